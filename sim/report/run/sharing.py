"""How a run's negotiations went, and who owes what."""

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..words import eur
from .side_deals import side_deal_sentence
from .trips import by_truck


def rule_in_words(scenario: Scenario) -> str:
    """Return 'the rule even', or 'the rule even among carriers'."""
    rule = f"the rule {scenario.negotiation.rule}"
    return f"{rule} among carriers" if scenario.negotiation.players == "carriers" else rule


def how_it_held(results: Results) -> Section:
    """Return the first screen's block on defections, bargaining and side deals, with who lost and gained."""
    told = [_defections(results), _bargaining(results), side_deal_sentence(results)]
    table, notes = _against_first_offers(results), []
    if results.summary["defections"]:
        left = results.defections
        each_eur = left["surplus_eur"].sum() / (left["n_et"] + left["n_fpt"]).sum()
        notes.append(
            f"The trucks that walked out gained {eur(each_eur)} each by it, on average, at a threshold of "
            f"{eur(results.scenario.fleet.min_gain_eur)} (fleet.min_gain_eur)."
        )
    return Section("sharing", "How the sharing held", list(filter(None, told)), table=table, notes=notes)


def each_group_alone(results: Results) -> str:
    """Return the caveat that goes with "in the core", unless all trucks were in one group."""
    if results.trucks["negotiation"].nunique(dropna=False) == 1:
        return ""
    return (
        " The core (offers that no trucks gain by walking out on) is about each group alone: trucks of different "
        "groups might still gain by leaving together."
    )


def _averted(negotiations: pd.DataFrame) -> pd.Series:
    """Return which groups were predicted to break up, and held after a concession."""
    return ~negotiations["in_core"] & (negotiations["defections"] == 0) & (negotiations.get("conceded_eur", 0) > 0)


def _defections(results: Results) -> str:
    groups, rule = results.negotiations, rule_in_words(results.scenario)
    if groups.empty:
        return ""
    broken, predicted = groups["defections"] > 0, ~groups["in_core"]
    if not broken.any() and not predicted.any():
        return f"Under {rule} nobody walked out, as the core predicts.{each_group_alone(results)}"
    told = f"Under {rule}, {broken.sum():,} of {counted(len(groups), 'group')} broke up; the core predicts "
    told += f"{predicted.sum():,}."
    if held := (predicted & ~broken & ~_averted(groups)).sum():
        told += f" Of those, {held:,} held through loyalty, a threshold, or an objection that was not found."
    return told + each_group_alone(results)


def _bargaining(results: Results) -> str:
    """Say what the counter-offers averted and cost, if there were any."""
    summary, groups = results.summary, results.negotiations
    if not summary.get("counter_offers"):
        return ""
    cost = "no waiting (negotiation.round_min is 0)"
    if results.scenario.negotiation.round_min:
        cost = f"{eur(summary['bargaining_cost_eur'])} of waiting in all"
    return (
        f"Bargaining averted {_averted(groups).sum():,} of {counted((~groups['in_core']).sum(), 'predicted break-up')}"
        f", and trucks conceded {eur(summary['conceded_eur'])} in all. Its "
        f"{counted(summary['counter_offers'], 'round')} cost {cost}."
    )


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
    if not receives.any():
        return "No money changes hands between carriers."
    together = " The trucks without a carrier count as one." if (settlement["carrier"] == "").any() else ""
    return (
        f"Between carriers, {eur(receives[receives > 0].sum())} changes hands in all: from {(receives < 0).sum():,} of "
        f"them to {(receives > 0).sum():,}. settlement.csv says who owes what.{together}"
    )
