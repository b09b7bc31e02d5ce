"""A column of a user's table, and what its cells look like."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from ..clock import Flags, Floats, Ints, Texts
from .times.stamps import Stamps, read_by_format, read_stamps
from .vocabulary import NO_VALUE

Content = Literal["date", "clock", "date and clock", "number", "other"]
LAST_EPOCH_YEAR = 1904
"""Spreadsheets show a clock time alone as a moment of 1899, 1900 or 1904."""

_ROWS_JUDGED = 10_000
_SHORT_NUMBER = re.compile(r"-?[0-9]{1,5}(\.[0-9]+)?")
"""It has too few digits for a date."""
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+|\d+|(?=[{mark}]\d))(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}


@dataclass(eq=False)
class Column:
    """A header and its cells, without padding.

    It may be made of other `parts` of the file, have a `time_format`, and a `unit` from the row below the header.
    """

    name: str
    texts: Texts
    parts: tuple["Column", ...] = ()
    time_format: str | None = None
    unit: str = ""

    @property
    def heading(self) -> str:
        """The name with the unit."""
        return f"{self.name} {self.unit}".strip()

    @cached_property
    def distinct(self) -> tuple[Ints, list[str]]:
        """Each row's index into the column's different texts, so that each is interpreted only once."""
        codes, texts = pd.factorize(self.texts)
        return codes, texts.tolist()

    @cached_property
    def empty(self) -> Flags:
        """Which cells hold nothing."""
        empty: Flags = self.texts == ""
        return empty

    @cached_property
    def blank(self) -> Flags:
        """Which cells are empty, or say that they have no value."""
        return self.each(lambda text: text.casefold() in NO_VALUE, bool)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that have a value."""
        return list(islice((text for text in filter(None, self.texts) if text.casefold() not in NO_VALUE), 300))

    @cached_property
    def sample_numbers(self) -> Floats:
        """The sample's numbers, to judge a column by. There are none unless it holds numbers."""
        numbers = np.array([number_in(text.replace(",", "."), ".") for text in self.sample])
        found: Floats = numbers[np.isfinite(numbers) & (self.content == "number")]
        return found

    @cached_property
    def first_numbers(self) -> Floats:
        """The numbers of the first rows, with 0 for any other cell, to hold against another column's."""
        numbers: Floats = np.nan_to_num(np.array(list(map(any_number_in, self.texts[:300])), float))
        return numbers

    @cached_property
    def content(self) -> Content:
        """What most of the sample is."""
        if self.sample and not self.time_format and all(map(_SHORT_NUMBER.fullmatch, self.sample)):
            return "number"
        stamps = self.stamps(np.array(self.sample, object))
        dated = stamps.dated & (stamps.open | stamps.days("dmy")[1])
        if not self.time_format:
            dated &= (stamps.year > LAST_EPOCH_YEAR) & (stamps.year < 2200)
        with_date: Content = "date and clock" if stamps.clock_us[dated].any() else "date"
        if self.time_format:
            return with_date if dated.any() else "clock"
        is_number = [not np.isnan(any_number_in(text)) for text in self.sample]
        contents = np.select([dated, np.array(is_number, bool), stamps.timed], [with_date, "number", "clock"], "other")
        commonest: Content = Counter(contents.tolist() or ["other"]).most_common(1)[0][0]
        return commonest

    @property
    def has_clock_times(self) -> bool:
        return self.content in ("clock", "date and clock")

    def clear(self, rows: Flags) -> None:
        """Empty the cells of these rows, before the column is judged."""
        self.texts, self.empty = np.where(rows, "", self.texts), self.empty | rows
        vars(self).pop("distinct", None)

    def values(self, rows: Flags) -> list[str]:
        """Return the different texts of these rows, in the order in which the file has them."""
        codes, texts = self.distinct
        return [texts[code] for code in np.flatnonzero(np.bincount(codes[rows]))]

    def each(self, read: Callable[[str], object], dtype: type | None = None) -> np.ndarray:
        """Return what `read` makes of each row's text. It is called once for each different one."""
        codes, texts = self.distinct
        found: np.ndarray = np.array(list(map(read, texts)), dtype)[codes]
        return found

    def stamps(self, texts: Texts | None = None) -> Stamps:
        """Return the dates and clock times of the cells, or of some of their texts."""
        texts = self.texts if texts is None else texts
        return read_by_format(texts, self.time_format) if self.time_format else read_stamps(texts)

    def respelled(self, spell: Callable[[str], str]) -> "Column":
        """Return a column of this name with each text spelled anew."""
        return Column(self.name, self.each(spell, object), (self,))


def column_of(name: str, texts: Texts | ExtensionArray) -> Column:
    """Return a column of a file's cells, without their padding. Where they repeat, each text is handled only once."""
    cells = pd.Series(texts, dtype=texts.dtype)
    first = cells.iloc[:_ROWS_JUDGED]
    if first.nunique() > 0.9 * len(first):
        cells = cells.str.strip()
        column = Column(name, cells.to_numpy(object))
        column.empty = (cells == "").to_numpy()
        return column
    padded_codes, padded = cells.factorize()
    codes, different = pd.factorize(np.array([text.strip() for text in padded.tolist()], object))
    codes = codes[padded_codes]
    column = Column(name, different[codes])
    column.distinct, column.empty = (codes, different.tolist()), (different == "")[codes]
    return column


def number_in(text: str, mark: str) -> float:
    """Return the number that a text spells with this decimal mark, or else NaN."""
    if not _SPELLINGS[mark].fullmatch(text):
        return np.nan
    return float(text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", "."))


def any_number_in(text: str) -> float:
    """Return the number that a text spells with a decimal point or else with a comma, or else NaN."""
    return number_in(text, "." if _SPELLINGS["."].fullmatch(text) else ",")
