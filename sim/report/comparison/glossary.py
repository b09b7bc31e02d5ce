"""What a comparison's words mean, for a reader who has not met them."""

from itertools import product
from operator import attrgetter

from platoonhub.sim.hub.registries import CHOSEN_BY

from ..page import Section, Table
from .view import View

_TERMS = {
    "Release policy": "When the waiting trucks leave together.",
    "Rule": "How a platoon's trucks share what they save. The leader itself saves nothing.",
    "Net benefit": "A truck's share of its platoon's savings, less the cost of its waiting. Driving on alone is 0.",
    "Worse off": "With a net benefit below 0, so that the truck has reason not to come again.",
    "Shapley value": "The usual measure of a fair share: what a truck adds, averaged over all orders of joining.",
    "Stable": "No trucks of a group gain by refusing the offer and leaving on their own. Otherwise it is broken up.",
    "Cell": "One combination of the varied settings.",
    "Replication": "One draw of the traffic and of the guesses, on which every cell is run.",
}


def meaning(view: View, cells: list[int]) -> list[str]:
    """What the rule, the policy and the model that were chosen in these cells do."""
    sentences = [f"The {name}: {text}" for name, text in _described(view, cells).items()]
    return [" ".join(sentences)] if sentences else []


def glossary(view: View) -> Section:
    named = _described(view, view.distinct)
    rows = [*_TERMS.items(), *((f"The {name}", text) for name, text in sorted(named.items()))]
    return Section("words", "What the words mean", table=Table(["", "Meaning"], rows, 2))


def _described(view: View, cells: list[int]) -> dict[str, str]:
    """Only what is varied, takes effect and has a docstring."""
    described = {}
    for cell, key in product(cells, view.design.grid):
        if (registry := CHOSEN_BY.get(key)) and key not in view.design.cells[cell].idle:
            name = attrgetter(key)(view.design.cells[cell].scenario)
            if name in registry.entries and (text := registry.describe(name)):
                described[f"{registry.noun} {name}"] = text
    return described
