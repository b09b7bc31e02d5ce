"""The one binder: which columns hold a field, by their headers and their values."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ..settings.arrivals import Arrivals
from .column import Column
from .fields import Field, Sign, sign_of
from .fits import TYPES, Fit
from .vocabulary import has_word, plain


class Match(NamedTuple):
    """Some columns, with the weakest sign of their headers and the weakest fit of their values."""

    columns: list[Column]
    sign: Sign = Sign.NONE
    fit: Fit = Fit.NO


_STEPS = (
    (Sign.USUAL, Fit.LIKELY),
    (Sign.ALIKE, Fit.LIKELY),
    (Sign.HINT, Fit.SURE),
    (Sign.NONE, Fit.SURE),
    (Sign.ALIKE, Fit.POSSIBLE),
    (Sign.USUAL, Fit.NO),
)
"""Ever weaker evidence. At the last step the parser will refuse the values, which is better than to pass them over."""


def matches(field: Field, columns: Sequence[Column], settings: Arrivals) -> Iterator[Match]:
    """Yield the columns that may hold a field, step by step from the best evidence, and by the most telling header."""
    signs = {column: sign_of(column.name, field) for column in columns}
    least = Sign.NONE if field.by_values else Sign.ALIKE
    fits = {column: TYPES[field.type](column, settings) for column in columns if signs[column] >= least}
    for sign, fit in _STEPS:
        found = [column for column in fits if signs[column] >= sign and fits[column] >= fit]
        if found:
            found.sort(key=lambda column: rank_of(column, field))
            yield Match(found, min(map(signs.__getitem__, found)), min(map(fits.__getitem__, found)))


def rank_of(column: Column, field: Field) -> int:
    """Return the place of a column's header, or else of a word in it, among the field's. 0 is the most telling."""
    name, headers = plain(column.name), field.headers + field.also
    if name in headers:
        return headers.index(name)
    places = [place for place, word in enumerate(field.words) if has_word(column.name, [word])]
    is_an_id = bool(places) and has_word(column.name, ["id"])  # `from zone id` is surer than `from zone name`.
    return len(headers) + 2 * min(places, default=len(field.words)) + (0 if is_an_id else 1)


def may_be_offered(column: Column, field: Field, settings: Arrivals) -> bool:
    """Return whether a column's header hints at a field and its values fit, or its values could be nothing else."""
    sign = sign_of(column.name, field)
    least = Fit.LIKELY if sign >= Sign.HINT or misspelt_header(column, field, settings) else Fit.SURE
    return sign != Sign.AGAINST and TYPES[field.type](column, settings) >= least


def misspelt_header(column: Column, field: Field, settings: Arrivals) -> str | None:
    """Return the usual header from which a column's differs by one slip of the hand, if its values may fit."""
    name = plain(column.name)
    header = next((header for header in field.headers if _is_a_slip(name, header)), None)
    return header if header and TYPES[field.type](column, settings) > Fit.NO else None


def _is_a_slip(typed: str, meant: str) -> bool:
    """Return whether one letter is missing, added, wrong or out of place. Among very short words, any would be."""
    if typed == meant or min(len(typed), len(meant)) < 2 or len(set(typed) ^ set(meant)) > 2:
        return False
    if len(meant) == 2:
        return set(typed) == set(meant)
    kept = sum(block.size for block in SequenceMatcher(None, typed, meant).get_matching_blocks())
    return kept >= max(len(typed), len(meant)) - 1
