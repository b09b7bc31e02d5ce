"""How a run's negotiations went, and who owes what, in plain sentences."""

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..words import eur, joined, percent
from .trips import by_truck, on_network


def among_carriers(results: Results) -> bool:
    return results.scenario.negotiation.players == "carriers"


def rule_in_words(scenario: Scenario) -> str:
    negotiation = scenario.negotiation
    return f"the rule {negotiation.rule}{' among carriers' * (negotiation.players == 'carriers')}"


def averted(negotiations: pd.DataFrame) -> pd.Series:
    """The groups that were predicted to break up, and held after a concession."""
    return ~negotiations["in_core"] & (negotiations["defections"] == 0) & (negotiations.get("conceded_eur", 0) > 0)


def defections(results: Results) -> str:
    summary, negotiations = results.summary, results.negotiations
    if not len(negotiations):
        return ""
    rule = rule_in_words(results.scenario)
    broken, predicted = negotiations["defections"] > 0, ~negotiations["in_core"]
    if not broken.any() and not predicted.any():
        return f"Under {rule} nobody walked out, as the core predicts."
    groups, bargained = counted(len(negotiations), "group"), averted(negotiations)
    outcome = f"Under {rule}, {broken.sum():,} of {groups} broke up; the core predicts {predicted.sum():,}."
    if others := int((predicted & ~broken & ~bargained).sum()):
        which = f"Apart from bargaining, {others:,}" if bargained.any() else "The others"
        outcome += f" {which} held through loyalty, a threshold, or an objection that was not found."
    if not broken.any():
        return outcome
    return (
        f"{outcome} In all, {counted(summary['defections'], 'defection')} cost {eur(summary['lost_eur'])}, "
        f"{percent(summary['lost_eur'] / summary['value_eur'])} of the {eur(summary['value_eur'])} that the groups "
        f"could have saved. {_gain_by_leaving(results)}"
    )


def _gain_by_leaving(results: Results) -> str:
    left = results.defections
    each_eur = left["surplus_eur"].sum() / (left["n_et"] + left["n_fpt"]).sum()
    threshold_eur = results.scenario.fleet.min_gain_eur
    return (
        f"The trucks that walked out gained {eur(each_eur)} each by it, on average, at a threshold of "
        f"{eur(threshold_eur)} (fleet.min_gain_eur)."
    )


def bargaining(results: Results) -> str:
    summary, negotiations = results.summary, results.negotiations
    if not summary.get("counter_offers"):
        return ""
    predicted, rounds = int((~negotiations["in_core"]).sum()), counted(summary["counter_offers"], "round")
    cost = f"cost {eur(summary['bargaining_cost_eur'])} in waiting"
    return (
        f"Bargaining averted {averted(negotiations).sum():,} of {counted(predicted, 'predicted break-up')}, and trucks "
        f"conceded {eur(summary['conceded_eur'])}. Its {rounds} "
        f"{cost if results.scenario.negotiation.round_min else 'cost no waiting (negotiation.round_min is 0)'}."
    )


def losers(results: Results) -> str:
    if not results.summary["defections"] and not results.summary.get("conceded_eur"):
        return ""
    trucks = by_truck(results)
    change = trucks["change_eur"]
    losing, gaining = change < -1e-9, change > 1e-9
    if not losing.any():
        return ""
    lost = [
        f"{counted(len(losses), str(kind))} lost {eur(-losses.sum())}"
        for kind, losses in change[losing].groupby(trucks["type"][losing])
    ]
    stranded = int((losing & (trucks["stranded"] > 0)).sum())
    alone = f" ({stranded:,} of them had to drive {'a leg ' * on_network(results)}alone)" if stranded else ""
    return (
        f"Against their first offers, {joined(lost)}{alone}, while {counted(gaining.sum(), 'truck')} gained "
        f"{eur(change[gaining].sum())}."
    )


def debts(results: Results) -> str:
    settlement = results.settlement
    return "" if settlement is None or len(settlement) < 2 else changing_hands(settlement)


def changing_hands(settlement: pd.DataFrame) -> str:
    receives = settlement["receives_eur"]
    if not receives.any():
        return "No money changes hands between carriers."
    together = " The trucks without a carrier count as one." * bool((settlement["carrier"] == "").any())
    return (
        f"Between carriers, {eur(receives[receives > 0].sum())} changes hands: from {(receives < 0).sum():,} of them "
        f"to {(receives > 0).sum():,}. settlement.csv says who owes what.{together}"
    )
