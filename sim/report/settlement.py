"""What `settle` found, in plain sentences."""

from collections.abc import Sequence

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import Doubt, counted

from ..game.rules import RULES
from ..hub.game_of import game_of
from ..hub.records.driven import PAID_BY_PLACE, Driven, goes_by_waiting
from .page import Table
from .run.sharing import changing_hands, rule_in_words
from .words import eur, percent

DOUBTED = "The file may have been misread: look into the warnings above. The bills are marked as provisional."
_MOST_CARRIERS = 20


def answer(driven: Driven, settlement: pd.DataFrame, scenario: Scenario) -> list[str]:
    """Return what was saved, how it was shared, and who owes what."""
    trucks, platoons = driven
    if not len(platoons):
        return ["No two trucks share a platoon, so nothing was saved and nothing is owed."]
    together = trucks[trucks["role"] != "solo"]
    trips = together["trip"].nunique() if "trip" in together else len(together)
    sentences = [
        f"{counted(trips, 'truck')} drove in {counted(len(platoons), 'platoon')} and saved "
        f"{eur(together['saved_eur'].sum())} in all, which is shared by {rule_in_words(scenario)}."
    ]
    if misled := int((platoons["lost_eur"] > 1e-9).sum()):
        sentences.append(_tell_loss(misled, platoons["lost_eur"].sum(), scenario))
    unknown = len(together) - together["waiting_cost_eur"].count() if "waiting_cost_eur" in together else len(together)
    if unknown and goes_by_waiting(scenario.negotiation.rule):
        sentences.append(f"This rule makes up for waiting, but counts none in {counted(unknown, 'row')} without it.")
    if unstable := int((~platoons["in_core"]).sum()):
        sentences.append(
            f"In {counted(unstable, 'platoon')} the rule's offer for the best order is outside the core: some would "
            "have done better on their own."
        )
    if (trucks["carrier"] == "").all():
        return [*sentences, "The file names no carriers. In trucks.csv, transfer_eur is what each truck receives."]
    return [*sentences, changing_hands(settlement), *_list_accounts(settlement)]


def terms(trucks: pd.DataFrame, scenario: Scenario) -> list[str]:
    """Return the terms by which the trucks of `read_platoons` are billed, each with its key, as lines of a table."""
    together = trucks[trucks["role"] != "solo"]
    if together.empty:
        return []
    rows = [*_terms_of_sharing(scenario), *_terms_of_saving(together["saving_from"], scenario)]
    table = Table(["Term", "Value", "From"], rows, labels=3)
    return ["The bills rest on these terms. If yours differ, or those of your advice, use --set.", *table.as_lines()]


def _terms_of_sharing(scenario: Scenario) -> list[list[str]]:
    negotiation, places = scenario.negotiation, scenario.places
    rows = [["Rule", negotiation.rule, "negotiation.rule"]]
    if negotiation.players == "carriers":
        rows.append(["Shared among", "carriers", "negotiation.players"])
    if negotiation.xi is not None and "xi" in RULES.entry(negotiation.rule).options:
        rows.append(["Share handed to the leader", percent(negotiation.xi), "negotiation.xi"])
    if goes_by_waiting(negotiation.rule):
        per_hour = f"{eur(scenario.fleet.waiting_cost)} an hour"
        rows.append(["Waiting, where a row gives minutes", per_hour, "fleet.waiting_cost"])
    rows.append(["The leader saves", f"{percent(places.leader)} of its saving in the middle", "places.leader"])
    rows.append(["The last truck saves", f"{percent(places.tail)} of its saving in the middle", "places.tail"])
    return rows


def _terms_of_saving(saving_from: pd.Series, scenario: Scenario) -> list[list[str]]:
    """Return the terms that gave the savings in the middle. A row's own amount already allows for the coupled share."""
    rows = []
    if own := saving_from.isin(["amount", "rate"]).sum():
        rows.append(["Savings in the middle", f"as written in {counted(own, 'row')}", "the file"])
    if (saving_from == "type").any():
        keys = ["energy", "energy"] if scenario.energy else ["fleet.et_saving", "fleet.fpt_saving"]
        for kind, rate, key in zip(("ET", "FPT"), scenario.savings_per_km, keys, strict=True):
            rows.append([f"An {kind} saves in the middle", f"{rate:g} {scenario.report.currency} a km", key])
    if (saving_from != "amount").any():
        rows.append(["Distance in close formation", percent(scenario.route.coupled_share), "route.coupled_share"])
    return rows


def mark_doubted(table: pd.DataFrame, doubts: Sequence[Doubt]) -> pd.DataFrame:
    """Return a table whose rows say that they are provisional, and whose first says why. Without doubts, as it is."""
    if not doubts:
        return table
    marks = ["Provisional"] * len(table)
    if marks:
        marks[0] = " ".join(["Provisional: the file may have been misread.", *(doubt.text for doubt in doubts)])
    return table.assign(doubt=marks)


def _tell_loss(platoons: int, lost_eur: float, scenario: Scenario) -> str:
    """Return what was lost where trucks did not drive in the best order, and who bears it."""
    cause = "the two lowest savers did not drive first and last"
    if not game_of(scenario).tail_loss:
        cause = "the leader was not the lowest saver"
    remedy = "There the payoffs are scaled to what was really saved."
    if scenario.negotiation.rule in PAID_BY_PLACE:
        remedy = "The payoffs go by the places that the trucks really had."
    return f"In {counted(platoons, 'platoon')} {cause}, which lost {eur(lost_eur)} in all. {remedy}"


def _list_accounts(settlement: pd.DataFrame) -> list[str]:
    """Return a line for each of the carriers with the largest amounts, from the one that owes most."""
    largest = settlement.sort_values("receives_eur", key=abs, ascending=False, kind="stable")[:_MOST_CARRIERS]
    lines = [
        f"  {row.carrier or '(no carrier)'} {'receives' if row.receives_eur > 0 else 'owes'} "
        f"{eur(abs(row.receives_eur))}: it saved {eur(row.saved_eur)}, and its payoff is {eur(row.payoff_eur)}."
        for row in largest.sort_values("receives_eur", kind="stable").itertuples()
    ]
    if len(largest) < len(settlement):
        lines.append(f"  Those are the {len(largest)} largest amounts of {len(settlement):,}.")
    return lines
