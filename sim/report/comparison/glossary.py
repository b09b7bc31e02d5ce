"""What a comparison's words mean, for a reader who has not met them."""

from platoonhub.sim.game.rules import RULES
from platoonhub.sim.hub.release.policies import POLICIES

from ..page import Section, Table
from .view import View

_TERMS = {
    "Net benefit": "A truck's share of its platoon's savings, less the cost of its waiting. Driving on alone is 0.",
    "Worse off": "With a net benefit below 0, so that the truck has reason not to come again.",
    "Shapley value": "The usual measure of a fair share: what a truck adds, averaged over all orders of joining.",
    "Broken up": "Some trucks of a group gained by refusing the offer, and left as a platoon of their own.",
    "Cell": "One combination of the varied settings.",
    "Replication": "One draw of the traffic and of the guesses, on which every cell is run.",
}


def glossary(view: View) -> Section:
    rows = []
    for noun, registry, names in (
        ("Rule", RULES, [cell.scenario.negotiation.rule for cell in view.design.cells]),
        ("Release policy", POLICIES, [cell.scenario.release.policy for cell in view.design.cells]),
    ):
        rows += [
            [f"{noun} {name}", registry.describe(name)] for name in dict.fromkeys(names) if name in registry.entries
        ]
    text = "A release policy says when the waiting trucks leave together. A rule says how they share what they save."
    return Section("words", "What the words mean", [text], table=Table(["", "Meaning"], [*rows, *_TERMS.items()], 2))
