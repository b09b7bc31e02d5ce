"""`platoonhub allocate`."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.limits import MAX_PLATOON

from ..game import GameError, PlatoonGame, rule_names
from ..report import allocation
from ..report.allocation import Allocation, check_split, describe, introduce, judge, name_trucks
from ..report.core.subgroups import MOST_EXPLAINED, list_joinings, list_subgroups
from ..report.words import eur, percent, sentence_case
from .terminal import say

_JSON_KEYS = ("payoffs", "in_core", "stability_probability", "shapley_deviation")
_FIGURE_KINDS = ("png", "svg", "pdf")


class Request(NamedTuple):
    """What is asked about the group, by the command's options."""

    rule: str | None
    xi: float | None
    payoffs: str | None
    figure: Path | None
    explain: bool
    as_json: bool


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


def allocate(game: PlatoonGame, types: list[str] | None, request: Request) -> None:
    """Print what one rule, every rule or the user's own split pays the group."""
    if request.explain and len(game.savings) > MOST_EXPLAINED:
        raise ScenarioError(
            f"--explain lists every order of joining, for up to {MOST_EXPLAINED} trucks, not {len(game.savings):,}."
        )
    own = _judge_own_split(game, request.payoffs)
    rules = [describe(game, types, name, request.xi) for name in ([request.rule] if request.rule else rule_names())]
    if request.figure:
        _save_figure(game, types, rules, own, request.figure)
    if request.as_json:
        print(json.dumps(_as_json(game, rules, own, request.explain), indent=2))
        return
    say(introduce(game, types))
    if types and len(set(types)) > 1 and (own or request.explain):
        say(allocation.say("numbering"))
    if len(game.savings) > 1:
        if own:
            _print_allocations([own, *rules] if request.rule else [own])
        else:
            _print_allocations(rules)
        if request.explain:
            _print_subgroups(game, own)
            _print_joinings(game, types)
    if request.figure:
        say(f"Figure: {request.figure}")


def _judge_own_split(game: PlatoonGame, typed: str | None) -> Allocation | None:
    """Its trucks go by their numbers, since two of one type may be paid differently."""
    if typed is None:
        return None
    try:
        return judge(game, None, "your split", check_split(game, typed.split(",")))
    except GameError as error:
        raise ScenarioError(f"--payoffs {typed}: {error}") from None


def _save_figure(
    game: PlatoonGame, types: list[str] | None, rules: list[Allocation], own: Allocation | None, path: Path
) -> None:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FIGURE_KINDS:
        raise ScenarioError(f"--figure {path}: the name must end in .png, .svg or .pdf.")

    from ..report.core.figure import draw_core
    from ..report.plotting import figure_bytes, house_style
    from ..safe_files import naming

    splits = {found.rule: found.payoffs for found in rules}
    figure = draw_core(game, name_trucks(game, types), splits, own.payoffs if own else None)
    with house_style(), naming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(figure_bytes(figure, kind))


def _as_json(game: PlatoonGame, rules: list[Allocation], own: Allocation | None, explain: bool) -> dict[str, Any]:
    def figures_of(found: Allocation) -> dict[str, Any]:
        return {key: getattr(found, key) for key in _JSON_KEYS}

    shown: dict[str, Any] = {
        "value_eur": game.value(),
        "leader": game.leader,
        "rules": {found.rule: figures_of(found) for found in rules},
        "places": game.places(),
        "saved_eur": game.saved(),
    }
    if own:
        objection = game.best_objection(own.payoffs)
        shown["split"] = figures_of(own) | {"objection": objection._asdict() if objection else None}
    if explain:
        shown["subgroups"] = [subgroup._asdict() for subgroup in list_subgroups(game)]
        shown["joinings"] = [joining._asdict() for joining in list_joinings(game)]
    return shown


def _print_allocations(allocations: list[Allocation]) -> None:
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


def _print_subgroups(game: PlatoonGame, own: Allocation | None) -> None:
    rows = []
    for subgroup in list_subgroups(game):
        rows.append([_number(subgroup.members), eur(subgroup.value_eur)])
        if own:
            rows[-1].append(eur(subgroup.offered_eur(own.payoffs)))
    say(allocation.say("subgroups"))
    _print_amounts(["Trucks", "Save", "Your split offers"] if own else ["Trucks", "Save"], rows)


def _print_joinings(game: PlatoonGame, types: list[str] | None) -> None:
    rows = [[_number(order), *map(eur, adds_eur)] for order, adds_eur in list_joinings(game)]
    say(allocation.say("joinings"))
    titles = ["Order", *(f"{sentence_case(name)} adds" for name in name_trucks(game, types))]
    _print_amounts(titles, rows, footer=["Mean", *map(eur, game.allocate("shapley"))])


def _print_amounts(titles: list[str], rows: list[list[str]], footer: list[str] | None = None) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    amounts = [Column(title, justify="right") for title in titles[1:]]
    table = Table(titles[0], *amounts, box=box.HORIZONTALS, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    if footer:
        table.add_section()
        table.add_row(*footer)
    Console(markup=False, emoji=False, highlight=False).print(table)


def _number(trucks: tuple[int, ...]) -> str:
    return ", ".join(str(truck + 1) for truck in trucks)
