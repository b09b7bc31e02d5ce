"""What `settle` found, in plain sentences."""

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import counted

from ..hub.records.driven import Driven
from .run.sharing import changing_hands, rule_in_words
from .words import eur

_MOST_CARRIERS = 20


def answer(driven: Driven, settlement: pd.DataFrame, scenario: Scenario) -> list[str]:
    trucks, platoons = driven
    if not len(platoons):
        return ["No two trucks share a platoon, so nothing was saved and nothing is owed."]
    saved_eur = (platoons["value_eur"] - platoons["lost_eur"]).sum()
    sentences = [
        f"{counted((trucks['role'] != 'solo').sum(), 'truck')} drove in {counted(len(platoons), 'platoon')} and saved "
        f"{eur(saved_eur)}, which is shared by {rule_in_words(scenario)}."
    ]
    if misled := int((platoons["lost_eur"] > 1e-9).sum()):
        sentences.append(
            f"In {counted(misled, 'platoon')} the leader was not the lowest saver, which lost "
            f"{eur(platoons['lost_eur'].sum())}. There the payoffs are scaled to what was really saved."
        )
    if unstable := int((~platoons["in_core"]).sum()):
        sentences.append(
            f"In {counted(unstable, 'platoon')} the rule's offer is outside the core: some would have done better on "
            "their own."
        )
    if not trucks["carrier"].any():
        return [*sentences, "The file names no carriers. In trucks.csv, transfer_eur is what each truck receives."]
    return [*sentences, changing_hands(settlement), *_accounts(settlement)]


def _accounts(settlement: pd.DataFrame) -> list[str]:
    largest = settlement.sort_values("receives_eur", key=abs, ascending=False, kind="stable")[:_MOST_CARRIERS]
    lines = [
        f"  {row.carrier or '(no carrier)'} {'receives' if row.receives_eur > 0 else 'owes'} "
        f"{eur(abs(row.receives_eur))}: it saved {eur(row.saved_eur)}, and its payoff is {eur(row.payoff_eur)}."
        for row in largest.sort_values("receives_eur", kind="stable").itertuples()
    ]
    return lines + [f"  Those are the {len(lines)} largest amounts of {len(settlement):,}."] * (
        len(lines) < len(settlement)
    )
