"""How a run's negotiations went, and who owes what."""

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..sentences import Sentences
from ..words import eur
from .side_deals import side_deal_sentence
from .trips import by_truck

say = Sentences(__file__)


def rule_in_words(scenario: Scenario) -> str:
    """Return 'the rule even', or 'the rule even among carriers'."""
    rule = f"the rule {scenario.negotiation.rule}"
    return f"{rule} among carriers" if scenario.negotiation.players == "carriers" else rule


def how_it_held(results: Results) -> Section:
    """Return the first screen's block on defections, bargaining and side deals, with who lost and gained."""
    told = [_defections(results), _bargaining(results), side_deal_sentence(results)]
    section = Section("sharing", "How the sharing held", list(filter(None, told)), table=_against_first_offers(results))
    if results.summary["defections"]:
        left = results.defections
        trucks = (left["n_et"] + left["n_fpt"]).sum()
        each_eur = left["surplus_eur"].sum() / trucks
        section.notes = [say("gain_by_walking_out", trucks, each_eur, results.scenario.fleet.min_gain_eur)]
    return section


def each_group_alone(results: Results) -> str:
    """Return the caveat that goes with "in the core", unless all trucks were in one group."""
    if results.trucks["negotiation"].nunique(dropna=False) == 1:
        return ""
    return say("each_group_alone")


def _defections(results: Results) -> str:
    groups = results.negotiations
    if groups.empty:
        return ""
    broken, predicted = groups["defections"] > 0, ~groups["in_core"]
    held = (predicted & ~broken).sum() - results.summary.get("averted", 0)
    rule, after_agreements = rule_in_words(results.scenario), results.walk_outs is not None
    told = say("defections", rule, len(groups), broken.sum(), predicted.sum(), held, after_agreements)
    if after_agreements:
        return told
    return f"{told} {each_group_alone(results)}".rstrip()


def _bargaining(results: Results) -> str:
    """Say what the counter-offers averted and cost, if there were any."""
    if not results.summary.get("counter_offers"):
        return ""
    predicted = (~results.negotiations["in_core"]).sum()
    return say("bargaining", results.summary, predicted, results.scenario.negotiation.round_min)


def _against_first_offers(results: Results) -> Table | None:
    """Return who ended with less or more than they were first offered, if anyone lost."""
    trucks = by_truck(results)
    change = trucks["change_eur"]
    lost = change < -1e-9
    if not lost.any():
        return None
    groups = {
        "ETs that lost": lost & (trucks["type"] == "ET"),
        "FPTs that lost": lost & (trucks["type"] == "FPT"),
        "Of these, left behind alone": lost & (trucks["stranded"] > 0),
        "Trucks that gained": change > 1e-9,
    }
    rows = [
        [label, f"{among.sum():,}", eur(change[among].sum()), eur(change[among].mean())]
        for label, among in groups.items()
        if among.any()
    ]
    return Table(["Against their first offers", "Trucks", "In all", "Each, on average"], rows)


def debts(results: Results) -> str:
    """Say how much changes hands, where there are several carriers."""
    settlement = results.settlement
    return "" if settlement is None or len(settlement) < 2 else changing_hands(settlement)


def changing_hands(settlement: pd.DataFrame) -> str:
    """Say how much money a settlement moves, and between how many carriers."""
    receives = settlement["receives_eur"]
    return say(
        "changing_hands",
        amount_eur=receives[receives > 0].sum(),
        owing=(receives < 0).sum(),
        receiving=(receives > 0).sum(),
        some_have_none=(settlement["carrier"] == "").any(),
    )
