"""What `settle` found, in plain sentences."""

from collections.abc import Sequence

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import Doubt, counted

from ..hub.game_of import game_of
from ..hub.records.driven import PAID_BY_PLACE, Driven, goes_by_waiting
from .run.sharing import changing_hands, rule_in_words
from .words import eur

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
