"""In what unit? Lengths, durations and money, in the unit that a key, a header, a cell or a column of units shows."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from ..clock import Floats
from ..reading import Choice, listed
from .column import Column
from .filters import where
from .numbers import read_numbers
from .table import Table
from .vocabulary import CURRENCIES, NO_MONEY_WORDS, has_word, header_words, plain

LONG_KM = 5000
_SHORT_KM = 2
_FARTHEST_KM = 20_000
"""Half way round the earth."""
_UNIT_HEADERS = ("unit", "units", "uom", "einheit", "unite", "unidad", "eenheid", "enhet")


class Unit(NamedTuple):
    """A unit as a key spells it, its name in a sentence, its size in km or minutes, and its spellings in files."""

    key: str
    name: str
    size: float
    words: str


LENGTHS = (
    Unit("km", "kilometres", 1.0, "kms?|kilomet(?:re|er)s?"),
    Unit("mi", "miles", 1.609344, "mi|miles?|mileage|meilen"),
    Unit("ft", "feet", 0.0003048, "ft|feet|foot"),
    Unit("m", "metres", 0.001, "m|met(?:re|er|ro)s?"),
)
DURATIONS = (
    Unit("minutes", "minutes", 1.0, "mins?|minut(?:es?|en|os|er)"),
    Unit("hours", "hours", 60.0, "h|hrs?|hours?|std|stunden"),
    Unit("seconds", "seconds", 1 / 60, "s|secs?|seconds?|sek|sekunden"),
)


def unit_in(text: str, units: tuple[Unit, ...]) -> Unit | None:
    """Return the first of the units that a header or a setting names."""
    words = header_words(text)
    return next((unit for unit in units if any(re.fullmatch(unit.words, word) for word in words)), None)


def read_kilometres(
    table: Table, column: Column, *, zero: bool = True, most: float = 1e9, by_format: str | None = None
) -> Floats:
    """Return a column's lengths in kilometres, and NaN where a cell is empty. A unit that nothing shows is a doubt.

    Args:
        table: The file, whose `length_unit` key overrules a header.
        column: The lengths.
        zero: Whether a length may be 0.
        most: The largest length, in kilometres.
        by_format: The unit that the file's format gives to a header without one, such as "m".
    """
    km, unshown = _read_in_units(table, column, LENGTHS, table.keys.length_unit, by_format, zero, most)
    lengths = km[table.kept & (km > 0)]
    if table.keys.length_unit or not len(lengths):
        return km
    # The manual says that a traffic file's `distance`, and the column named as `distance_km`, are in kilometres.
    is_named = table.is_settled("distance_km") and not re.search(r"[(\[]", column.heading)  # Brackets hold a unit.
    says_km = unit_in(column.heading, LENGTHS) == LENGTHS[0] or (unshown and is_named)
    choices = [table.keys.choice(f"If it is in {unit.name}", length_unit=unit.key) for unit in LENGTHS]
    if unshown and not (says_km or (table.is_traffic and plain(column.heading) == "distance")):
        table.doubt(f"'{column.name}' shows no unit, and was read as kilometres.", *choices)
    elif table.is_traffic and np.median(lengths) <= LONG_KM and lengths.max() > _FARTHEST_KM:
        far = table.numbers_of(table.kept & (km > _FARTHEST_KM))
        table.doubt(f"'{column.name}' is over {_FARTHEST_KM:,} km in {far}. Correct it.", choices[0])
    elif np.median(lengths) > LONG_KM or (table.is_traffic and lengths.max() <= _SHORT_KM and not (unshown or says_km)):
        text = f"'{column.name}' was read as lengths of about {np.median(lengths):,.6g} km, which is unlikely."
        if says_km and lengths.max() <= _FARTHEST_KM:
            table.warn(text)
        else:
            table.doubt(text, *choices)
    return km


def read_minutes(
    table: Table, column: Column, *, unit: str | None = None, zero: bool = True, most: float = 1e6
) -> Floats:
    """Return a column's durations in minutes: by the `unit` that a key sets, else as the file shows, else as given."""
    return _read_in_units(table, column, DURATIONS, unit, None, zero, most)[0]


def read_money(table: Table, column: Column, currency: str, *, zero: bool = True, least: float = 0) -> Floats:
    """Return a column's amounts. Nothing is converted, so another currency than the scenario's is a doubt."""
    signs = "|".join(map(re.escape, [*CURRENCIES, currency]))
    amounts = read_numbers(table, column, unit=f"(?:{signs})(?: ?/ ?km)?", zero=zero, least=least)
    shown = {_currency_in(text) for text in column.values(table.kept) if text.strip("0123456789.,-")}
    if not re.fullmatch("[a-z_]+_eur", column.heading):  # Our own columns keep their names in any currency.
        shown.add(_currency_in(column.heading))
    beside = next((other for other in table.columns if _holds_currencies(other)), None)
    if beside:
        shown |= set(map(_currency_in, table.use(beside, "currency").values(table.kept)))
    found = sorted(shown - {""})
    unread = table.keys.choice("To leave it unread", {table.role_of(column): ""})
    if has_word(column.heading, NO_MONEY_WORDS):
        table.doubt(f"'{column.heading}' was read as money in {currency}, but names another unit. Convert it.", unread)
    elif len(found) > 1:
        rows = [where(f"For the rows in {v}", beside, [v]) for v in beside.values(table.kept)] if beside else []
        table.doubt(f"'{column.name}' mixes the currencies {listed(found)}, which were not converted.", *rows, unread)
    elif found and found[0] != (_currency_in(currency) or currency):
        table.doubt(
            f"'{column.name}' is in {found[0]}, but the scenario's money is in {currency}. Nothing was converted.",
            Choice(f"If all its prices and costs are in {found[0]}", {"report.currency": found[0]}),
        )
    return amounts


def _currency_in(text: str) -> str:
    """Return the code of the currency that a text names, or ""."""
    return next((CURRENCIES[word] for word in re.findall(r"[^\W\d_]+|\S", text.upper()) if word in CURRENCIES), "")


def _holds_currencies(column: Column) -> bool:
    return bool(column.sample) and all(text.upper() in CURRENCIES for text in column.sample)


def _read_in_units(
    table: Table,
    column: Column,
    units: tuple[Unit, ...],
    is_set: str | None,
    by_format: str | None,
    zero: bool,
    most: float,
) -> tuple[Floats, bool]:
    """Return the numbers in the first of the units, and whether some kept row shows no unit."""
    by_key, by_header = unit_in(is_set or "", units), unit_in(column.heading, units)
    if by_key and by_header and by_key != by_header:
        table.warn(f"'{column.heading}' was read in {by_key.name}, as set, though its header says {by_header.name}.")
    usual = by_key or by_header or unit_in(by_format or "", units)
    sizes = _sizes_in_cells(column, units)
    if beside := _column_of_units(table, column, units, must_adjoin=bool(by_header)):
        stated = _sizes_in_cells(table.use(beside, "unit"), units)
        table.reject(np.isnan(stated) & ~beside.blank, beside, f"is none of {listed([unit.key for unit in units])}")
        sizes = np.where(np.isnan(sizes), stated, sizes)
    bare = np.isnan(sizes)
    sizes[bare] = (usual or units[0]).size
    # A column without a unit may be in the smallest, and is then doubted and not refused.
    limit = most / (sizes.min() if usual else min(unit.size for unit in units))
    numbers = read_numbers(table, column, unit="|".join(unit.words for unit in units), zero=zero, most=limit)
    if others := [unit.name for unit in units[1:] if (sizes[table.kept] == unit.size).any()]:
        table.reading.notes.append(
            f"'{column.name}' has {' and '.join(others)}, which were turned into {units[0].name}."
        )
    converted = np.where(sizes < 1, numbers / (1 / sizes), numbers * sizes)
    return converted, not usual and bool((bare & table.kept & (numbers > 0)).any())


def _sizes_in_cells(column: Column, units: tuple[Unit, ...]) -> Floats:
    """Return the size of the unit that each cell names, or NaN."""
    size_of = cache(lambda word: getattr(unit_in(word, units), "size", np.nan))
    return column.each(lambda text: size_of(text.strip("0123456789.,+- ")), float)


def _column_of_units(table: Table, column: Column, units: tuple[Unit, ...], must_adjoin: bool) -> Column | None:
    """Return the unused column that names each row's unit. Beside a header with a unit, it has to come next."""
    after = table.columns[table.columns.index(column) + 1 :] if column in table.columns else []
    spelling = re.compile("|".join(unit.words for unit in units), re.IGNORECASE)
    for other in after[:1] if must_adjoin else [*after, *table.columns]:
        texts = set(other.texts[:300]) - {""}
        known = {text for text in texts if spelling.fullmatch(text.rstrip("."))}
        is_headed = has_word(other.name, _UNIT_HEADERS)
        is_plain = known == texts and any(len(text) > 1 and text.islower() for text in known)  # MI is a state.
        if known and other in table.unused() and (is_headed or is_plain):
            return other
    return None
