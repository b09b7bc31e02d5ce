"""What `settle` found, in plain sentences."""

from collections.abc import Sequence

import pandas as pd

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import Finding, counted

from ..game.rules import RULES
from ..hub.game_of import game_of
from ..hub.records.driven import PAID_BY_PLACE, Driven, goes_by_waiting
from .page import Table
from .run.sharing import changing_hands, rule_in_words
from .sentences import Sentences
from .words import eur, percent

say = Sentences(__file__)

DOUBTED = "The file may have been misread: look into the warnings above. The bills are marked as provisional."
_MOST_CARRIERS = 20
_CENT_EUR = 0.01


def answer(driven: Driven, settlement: pd.DataFrame, scenario: Scenario) -> list[str]:
    """Return what was saved, how it was shared, and who owes what."""
    trucks, platoons = driven
    if not len(platoons):
        return [say("no_platoons")]
    together, rule = trucks[trucks["role"] != "solo"], scenario.negotiation.rule
    trips = together["trip"].nunique() if "trip" in together else len(together)
    sentences = [say("saved", trips, len(platoons), together["saved_eur"].sum(), rule_in_words(scenario))]
    if misled := (platoons["lost_eur"] > 1e-9).sum():
        tail_matters, by_place = bool(game_of(scenario).tail_loss), rule in PAID_BY_PLACE
        sentences.append(say("lost", misled, platoons["lost_eur"].sum(), tail_matters, by_place))
    with_waiting = together["waiting_cost_eur"].count() if "waiting_cost_eur" in together else 0
    if with_waiting < len(together) and goes_by_waiting(rule):
        sentences.append(say("waiting_unknown", len(together) - with_waiting))
    if unstable := (~platoons["in_core"]).sum():
        sentences.append(say("outside_the_core", unstable))
    if (trucks["carrier"] == "").all():
        return [*sentences, say("no_carriers")]
    return [*sentences, changing_hands(settlement), *_list_accounts(settlement)]


def other_transfers(trucks: pd.DataFrame, driven: Driven) -> list[str]:
    """Return a sentence, or none, that the file has other transfers than the bill, as a run's may."""
    if "stated_transfer_eur" not in trucks:
        return []
    differing = ((trucks["stated_transfer_eur"] - driven.trucks["transfer_eur"]).abs() > _CENT_EUR).sum()
    return [say("other_transfers", differing)] if differing else []


def terms(trucks: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """Return the terms by which the trucks of `read_platoons` are billed, each with its key."""
    together = trucks[trucks["role"] != "solo"]
    rows = []
    if len(together):
        rows = [*_terms_of_sharing(scenario), *_terms_of_saving(together["saving_from"], scenario)]
    if "declared_saving_eur" in trucks:
        rows.append(["Transfers go by", "what each truck declared", "the file"])
    return pd.DataFrame(rows, columns=["term", "value", "from"])


def terms_as_lines(table: pd.DataFrame, source: str) -> list[str]:
    """Return the terms for a terminal. They are those of the scenario `source`, if there is one."""
    if table.empty:
        return []
    return [say("terms", source), *Table(["Term", "Value", "From"], table.to_numpy().tolist(), labels=3).as_lines()]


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


def mark_doubted(table: pd.DataFrame, doubts: Sequence[Finding]) -> pd.DataFrame:
    """Return a table whose rows say that they are provisional, and whose first says why. Without doubts, as it is."""
    if not doubts:
        return table
    marks = ["Provisional"] * len(table)
    if marks:
        marks[0] = " ".join(["Provisional: the file may have been misread.", *(doubt.text for doubt in doubts)])
    return table.assign(doubt=marks)


def _list_accounts(settlement: pd.DataFrame) -> list[str]:
    """Return a line for each of the carriers with the largest amounts, from the one that owes most."""
    largest = settlement.sort_values("receives_eur", key=abs, ascending=False, kind="stable")[:_MOST_CARRIERS]
    lines = [say("account", row) for row in largest.sort_values("receives_eur", kind="stable").itertuples()]
    if len(largest) < len(settlement):
        lines.append(say("largest_accounts", len(largest), len(settlement)))
    return [f"  {line}" for line in lines]
