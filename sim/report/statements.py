"""A statement for each carrier, whose lines add up to its row of settlement.csv."""

import sys
import unicodedata
from collections.abc import Iterable
from itertools import count

import pandas as pd

from platoonhub.scenarios import Scenario

from ..hub.records.settlement import round_to_total

_FACTS = (
    *("carrier", "row", "time", "time_min", "truck", "trip", "type", "platoon", "platoon_trucks", "role", "place"),
    *("distance_km", "saving_eur", "waiting_cost_eur", "declared_saving_eur", "declared_waiting_cost"),
    *("platoon_saved_eur", "rule", "currency"),
)
_LONGEST_NAME = 50
"""In characters, each of which may take four of a file name's 255 bytes."""


def statements_of(trucks: pd.DataFrame, settlement: pd.DataFrame, scenario: Scenario) -> dict[str, pd.DataFrame]:
    """Return each carrier's statement under the name of its file; none if the trucks have no carriers.

    A line is one of its trucks in one platoon. The amounts are whole cents, and `balance_eur` is the sum of
    `receives_eur` so far.
    """
    if (trucks["carrier"] == "").all():
        return {}
    platoons = trucks[trucks["role"] != "solo"].groupby("platoon")["saved_eur"]
    facts = trucks.assign(
        platoon_trucks=platoons.transform("size").astype("Int64"),
        platoon_saved_eur=platoons.transform("sum"),
        rule=scenario.negotiation.rule,
        currency=scenario.report.currency,
    )
    facts = facts[[name for name in _FACTS if name in facts]].round(4)
    rows_of = trucks.groupby("carrier").indices
    saved_cents, transfer_cents = (100 * trucks[name].to_numpy() for name in ("saved_eur", "transfer_eur"))
    statements = {}
    for file, account in zip(_file_names(settlement["carrier"]), settlement.itertuples(), strict=True):
        rows = rows_of[account.carrier]
        saved = round_to_total(saved_cents[rows], round(100 * account.saved_eur))
        receives = round_to_total(transfer_cents[rows], round(100 * account.receives_eur))
        statements[file] = facts.iloc[rows].assign(
            saved_eur=saved / 100,
            payoff_eur=(saved + receives) / 100,
            receives_eur=receives / 100,
            balance_eur=receives.cumsum() / 100,
        )
    return statements


def _file_names(carriers: Iterable[str]) -> list[str]:
    """Return a name of letters, digits and hyphens for each, and no two that a system blind to case takes for one."""
    names: dict[str, str] = {}
    for carrier in carriers:
        words = _words_in(carrier or "no carrier") or _words_in(_spell_out(carrier))
        stem = name = "-".join(["statement", *words])[:_LONGEST_NAME]
        numbers = count(2)
        while name.upper().casefold() in names:
            name = f"{stem}-{next(numbers)}"
        names[name.upper().casefold()] = f"{name}.csv"
    return list(names.values())


def _words_in(name: str) -> list[str]:
    """Return the runs of letters and digits that a file's name can hold, with their marks, such as Hindi's vowels."""
    encoding = sys.getfilesystemencoding()
    writable = unicodedata.normalize("NFKC", name).encode(encoding, "ignore").decode(encoding)
    kept = "".join(sign if unicodedata.category(sign)[0] in "LNM" else " " for sign in writable)
    return [word for word in kept.split() if any(map(str.isalnum, word))]


def _spell_out(name: str) -> str:
    """Return Unicode's names for the signs: 'ampersand' for &."""
    return " ".join(unicodedata.name(sign, f"{ord(sign):x}") for sign in name).lower()
