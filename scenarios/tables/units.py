"""In what unit? Lengths, durations and money, in the unit that a key, a header, a cell or a column of units shows."""

import re
from functools import cache

import numpy as np

from ..clock import Floats
from ..reading import Choice, listed
from .fields import Field
from .filters import where
from .numbers import read_numbers
from .table import Column, Table
from .vocabulary import CURRENCIES, DURATIONS, LENGTHS, WORDS, Unit, has_word, plain, unit_in

LENGTH_UNIT = "length-unit"
"""The code of every doubt about the unit of lengths."""
_LONG_KM = 5000
_SHORT_KM = 2
_FARTHEST_KM = 20_000
"""Half way round the earth."""
_LONGEST_MIN = 1e6


def read_kilometres(table: Table, column: Column, field: Field) -> Floats:
    """Return a column's lengths in kilometres, and NaN where a cell is empty. A unit that nothing shows is a doubt."""
    km, is_unshown = _read_in_units(table, column, field, LENGTHS, table.keys.length_unit, field.most)
    lengths = km[table.kept & (km > 0)]
    if table.keys.length_unit or not len(lengths):
        return km
    # The manual says that a traffic file's `distance`, and the column named as `distance_km`, are in kilometres.
    is_named = table.is_settled("distance_km") and not re.search(r"[(\[]", column.heading)  # Brackets hold a unit.
    says_km = unit_in(column.heading, LENGTHS) == LENGTHS[0] or (is_unshown and is_named)
    is_usual = table.is_traffic and plain(column.heading) == "distance"
    middle, longest = np.median(lengths), lengths.max()
    is_short = table.is_traffic and longest <= _SHORT_KM and not (is_unshown or says_km)
    choices = [table.choice(f"If it is in {unit.name}", length_unit=unit.key) for unit in LENGTHS]
    unlikely = f"'{column.name}' was read as lengths of about {middle:,.6g} km, which is unlikely."
    if is_unshown and not (says_km or is_usual):
        table.doubt(LENGTH_UNIT, f"'{column.name}' shows no unit, and was read as kilometres.", *choices, column=column)
    elif middle > _LONG_KM and says_km and longest <= _FARTHEST_KM:
        table.warn(LENGTH_UNIT, unlikely, column=column)
    elif middle > _LONG_KM or is_short:
        table.doubt(LENGTH_UNIT, unlikely, *choices, column=column)
    elif table.is_traffic and longest > _FARTHEST_KM:
        far = table.kept & (km > _FARTHEST_KM)
        text = f"'{column.name}' is over {_FARTHEST_KM:,} km in {table.numbers_of(far)}. Correct it."
        table.doubt("too-far", text, choices[0], rows=far, column=column)
    return km


def read_minutes(table: Table, column: Column, field: Field) -> Floats:
    """Return a column's durations in minutes. The `time_unit` of traffic is that of its times, and no duration's."""
    unit = None if table.is_traffic else table.keys.time_unit
    return _read_in_units(table, column, field, DURATIONS, unit, min(field.most, _LONGEST_MIN))[0]


def read_money(table: Table, column: Column, field: Field) -> Floats:
    """Return a column's amounts. Nothing is converted, so another currency than the scenario's is a doubt."""
    currency = table.currency
    signs = "|".join(map(re.escape, [*CURRENCIES, currency]))
    amounts = read_numbers(table, column, unit=f"(?:{signs})(?: ?/ ?km)?", zero=field.zero)
    shown = {_currency_in(text) for text in column.values(table.kept) if text.strip("0123456789.,-")}
    if not re.fullmatch("[a-z_]+_eur", column.heading):  # Our own columns keep their names in any currency.
        shown.add(_currency_in(column.heading))
    filters = []
    for beside in table.holding("currency")[:1]:
        values = table.use(beside, "currency").values(table.kept)
        shown |= set(map(_currency_in, values))
        filters = [where(f"For the rows in {value}", beside, [value]) for value in values]
    found = sorted(shown - {""})
    unread = table.choice("To leave it unread", {field.name: ""})
    if has_word(column.heading, WORDS["no_money"]):
        text = f"'{column.heading}' was read as money in {currency}, but names another unit. Convert it."
        table.doubt("no-money", text, unread, column=column)
    elif len(found) > 1:
        text = f"'{column.name}' mixes the currencies {listed(found)}, which were not converted."
        table.doubt("currency", text, *filters, unread, column=column)
    elif found and found[0] != (_currency_in(currency) or currency):
        text = f"'{column.name}' is in {found[0]}, but the scenario's money is in {currency}. Nothing was converted."
        choice = Choice(f"If all its prices and costs are in {found[0]}", {"report.currency": found[0]})
        table.doubt("currency", text, choice, column=column)
    return amounts


def _currency_in(text: str) -> str:
    """Return the code of the currency that a text names, or ""."""
    return next((CURRENCIES[word] for word in re.findall(r"[^\W\d_]+|\S", text.upper()) if word in CURRENCIES), "")


def _read_in_units(
    table: Table, column: Column, field: Field, units: tuple[Unit, ...], is_set: str | None, most: float
) -> tuple[Floats, bool]:
    """Return the numbers in the first of the units, and whether some kept row shows no unit."""
    by_key, by_header = unit_in(is_set or "", units), unit_in(column.heading, units)
    if by_key and by_header and by_key != by_header:
        text = f"'{column.heading}' was read in {by_key.name}, as set, though its header says {by_header.name}."
        table.warn("unit-overruled", text, column=column)
    usual = by_key or by_header or unit_in(field.unit or "", units)
    sizes = _sizes_in_cells(column, units)
    if beside := _column_of_units(table, column, f"unit_of_{field.type}", must_adjoin=bool(by_header)):
        stated = _sizes_in_cells(table.use(beside, "unit"), units)
        table.reject(np.isnan(stated) & ~beside.blank, beside, f"is none of {listed([unit.key for unit in units])}")
        sizes = np.where(np.isnan(sizes), stated, sizes)
    bare = np.isnan(sizes)
    sizes[bare] = (usual or units[0]).size
    # A column without a unit may be in the smallest, and is then doubted and not refused.
    limit = most / (sizes.min() if usual else min(unit.size for unit in units))
    numbers = read_numbers(table, column, unit="|".join(unit.words for unit in units), zero=field.zero, most=limit)
    if others := [unit.name for unit in units[1:] if (sizes[table.kept] == unit.size).any()]:
        text = f"'{column.name}' has {' and '.join(others)}, which were turned into {units[0].name}."
        table.note("converted", text, column=column)
    converted = np.where(sizes < 1, numbers / (1 / sizes), numbers * sizes)
    return converted, not usual and bool((bare & table.kept & (numbers > 0)).any())


def _sizes_in_cells(column: Column, units: tuple[Unit, ...]) -> Floats:
    """Return the size of the unit that each cell names, or NaN."""
    size_of = cache(lambda word: getattr(unit_in(word, units), "size", np.nan))
    return column.each(lambda text: size_of(text.strip("0123456789.,+- ")), float)


def _column_of_units(table: Table, column: Column, name: str, must_adjoin: bool) -> Column | None:
    """Return the unused column that names each row's unit. Beside a header with a unit, it has to come next."""
    after = table.columns[table.columns.index(column) + 1 :] if column in table.columns else []
    free = set(table.holding(name)).intersection(table.unused())
    return next((other for other in (after[:1] if must_adjoin else [*after, *table.columns]) if other in free), None)
