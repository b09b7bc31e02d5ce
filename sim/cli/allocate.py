"""`platoonhub allocate`."""

import json

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.limits import MAX_PLATOON

from ..game import PlatoonGame, rule_names
from ..report.allocation import Allocation, describe, introduce
from ..report.words import eur, percent
from .terminal import say

_JSON_KEYS = ("payoffs", "in_core", "stability_probability", "shapley_deviation")


def group(
    scenario: Scenario, et: int | None, fpt: int | None, savings: str | None, leader: float = 0, tail: float = 1
) -> tuple[PlatoonGame, list[str] | None]:
    """Return the game that the options describe, and its trucks' types if they have any."""
    if (savings is None) == (et is None and fpt is None):
        raise ScenarioError("give the group either as --et 2 --fpt 3, or as --savings 14.4,14.4,21 in euros.")
    size = (et or 0) + (fpt or 0) if savings is None else savings.count(",") + 1
    if not 1 <= size <= MAX_PLATOON:
        raise ScenarioError(f"a group has 1 to {MAX_PLATOON:,} trucks, not {size:,}.")
    if savings is not None:
        try:
            amounts = PlatoonGame(map(float, savings.split(","))).savings
        except ValueError as error:
            raise ScenarioError(f"--savings {savings}: {error}. Write them as 14.4,14.4,21.") from None
        return PlatoonGame(amounts, leader, tail), None
    et_eur, fpt_eur = (saving * scenario.route.distance_km for saving in scenario.savings_per_km)
    types = ["ET"] * (et or 0) + ["FPT"] * (fpt or 0)
    return PlatoonGame([et_eur if kind == "ET" else fpt_eur for kind in types], leader, tail), types


def allocate(game: PlatoonGame, types: list[str] | None, rule: str | None, xi: float | None, as_json: bool) -> None:
    """Print what one rule, or every rule, pays the group."""
    allocations = [describe(game, types, name, xi) for name in ([rule] if rule else rule_names())]
    if as_json:
        rules = {found.rule: {key: getattr(found, key) for key in _JSON_KEYS} for found in allocations}
        found = {"value_eur": game.value(), "leader": game.leader, "rules": rules}
        print(json.dumps(found | {"places": game.places(), "saved_eur": game.saved()}, indent=2))
        return
    say(introduce(game, types))
    if len(game.savings) > 1:
        _print_table(allocations)


def _print_table(allocations: list[Allocation]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    columns = [Column(title, no_wrap=True) for title in ("Rule", "Trucks", "Each gets", "Transfer")]
    table = Table(
        *columns,
        Column("Would it hold?", max_width=56),
        box=box.HORIZONTALS,
        show_lines=True,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    for found in allocations:
        figures = f"Off Shapley by {percent(found.shapley_deviation)}."
        if not found.in_core:
            figures = f"Subgroups that would stay: {found.staying}. {figures}"
        table.add_row(
            found.rule,
            "\n".join(share.trucks for share in found.shares),
            "\n".join(eur(share.payoff_eur) for share in found.shares),
            "\n".join(share.transfer for share in found.shares),
            f"{found.verdict} {figures}",
        )
    Console(markup=False, emoji=False, highlight=False).print(table)
