"""Three trucks whose savings a student sets, and a split that can be moved about their triangle."""

from functools import partial
from typing import Any

import solara

from platoonhub.scenarios import Scenario

from ...game import GameError, PlatoonGame
from ...report.allocation import check_split, name_trucks
from ...report.core.triangle import Triangle
from ...report.words import in_currency, money_unit, sentence_case
from . import panels
from .core_picture import CorePicture
from .widgets import SplitsView, box, component, panel, select, text_box

_OWN = "your own"
_LEAST_SAVING, _MOST_SAVING = 0.01, 1e6


@component
def ThreeTrucks(scenario: Scenario) -> Any:
    """A box for each saving, which starts as that of an ET and of two FPTs, and the splits of what they save."""
    coupled_km = scenario.route.distance_km * scenario.route.coupled_share
    et_eur, fpt_eur = (saving * coupled_km for saving in scenario.savings_per_km)
    savings = [et_eur, fpt_eur, fpt_eur]
    typed, set_typed = solara.use_state({})

    def type_saving(truck: int, entry: str | None) -> None:
        set_typed(lambda before: before | {truck: entry or ""})

    with in_currency(scenario.report.currency):
        unit = money_unit()
    boxes = []
    for truck in range(3):
        entry, error = f"{savings[truck]:g}", ""
        if truck in typed:
            entry = typed[truck]
            try:
                savings[truck] = _read_saving(entry)
            except ValueError:
                error = f"A number from {_LEAST_SAVING:g} to {_MOST_SAVING:,.0f}. Shown is {savings[truck]:g}."
        boxes.append(text_box(f"Truck {truck + 1} saves", entry, partial(type_saving, truck), "", error, suffix=unit))
    return Splits(savings, scenario, boxes)


def _read_saving(entry: str) -> float:
    saving = float(entry)
    if not _LEAST_SAVING <= saving <= _MOST_SAVING:
        raise ValueError(entry)
    return saving


@component
def Splits(savings: list[float], scenario: Scenario, saving_boxes: list[Any]) -> Any:
    """The triangle, and who would leave. The split is the typed one if that is right, else a rule's, else a point's."""
    game = PlatoonGame(savings, scenario.places.leader, scenario.places.tail)
    triangle = Triangle(game.value(), most_eur=game.core_bounds()[1])
    allocations, _ = solara.use_memo(lambda: panels.try_every_rule(game, None, scenario), [savings, scenario])
    splits = {found.rule: found.payoffs for found in allocations}
    typed, set_typed = solara.use_state("")
    rule, set_rule = solara.use_state("even")
    point, set_point = solara.use_state(sum(triangle.corners) / 3)

    def pick(name: str) -> None:
        set_typed("")
        set_rule(name)

    def move(to: list[float]) -> None:
        set_point(complex(*to))
        pick(_OWN)

    payoffs, chosen, error = splits.get(rule) or triangle.split_at(point), rule, ""
    if typed:
        try:
            payoffs, chosen = check_split(game, typed.split(",")), _OWN
        except GameError as refusal:
            error = sentence_case(str(refusal))
    with in_currency(scenario.report.currency):
        drawing = panels.splits_panel(CorePicture(triangle, name_trucks(game), splits, payoffs))
        subgroups = panels.subgroups_panel(game, payoffs)
    at = triangle.locate(payoffs)
    choice = box(
        "boxes",
        select("Split", chosen, [*splits, _OWN], pick),
        text_box("Or type three payoffs", typed, set_typed, "payoffs", error, placeholder="A, B, C"),
    )
    return box(
        "three",
        box("boxes savings", *saving_boxes),
        SplitsView(html=drawing, at=[at.real, at.imag], event_move=move, event_pick=pick),
        box("verdict", choice, panel(subgroups)),
    )
