"""A column of a user's table, and what its cells look like."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np

from ..clock import Flags, Floats, Ints, Texts
from .formats.cells import as_bytes, as_texts, factorize, is_packed
from .times.stamps import Stamps, read_by_format, read_stamps
from .vocabulary import NO_VALUE

Content = Literal["date", "clock", "date and clock", "number", "other"]
LAST_EPOCH_YEAR = 1904
"""Spreadsheets show a clock time alone as a moment of 1899, 1900 or 1904."""

_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+|\d+|(?=[{mark}]\d))(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}


@dataclass(eq=False)
class Column:
    """It may be made of `parts` of the file, and have a `time_format` that says how its times are spelled."""

    name: str
    cells: np.ndarray
    parts: tuple["Column", ...] = ()
    time_format: str | None = None
    unit: str = ""

    @property
    def heading(self) -> str:
        """The name, with the `unit` from the row below it."""
        return f"{self.name} {self.unit}".strip()

    @cached_property
    def texts(self) -> Texts:
        """The cells without padding."""
        return as_texts(self.cells)

    @cached_property
    def distinct(self) -> tuple[Ints, list[str]]:
        """Each row's index into the column's different texts, so that each is interpreted only once."""
        codes, firsts = factorize(self.cells)
        return codes, as_texts(self.cells[firsts]).tolist()

    @property
    def empty(self) -> Flags:
        """Which cells have no text."""
        empty: Flags = self.cells == (b"" if is_packed(self.cells) else "")
        return empty

    @cached_property
    def blank(self) -> Flags:
        """Which cells are empty, or say that they have no value."""
        codes, texts = self.distinct
        return np.array([text.casefold() in NO_VALUE for text in texts])[codes]

    def values(self, rows: Flags) -> list[str]:
        """Return the different texts of these rows, in the order in which the file has them."""
        codes, texts = self.distinct
        return [texts[code] for code in np.flatnonzero(np.bincount(codes[rows]))]

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that have a value."""
        return list(islice((text for text in self.filled() if text.casefold() not in NO_VALUE), 300))

    def filled(self) -> Iterator[str]:
        """The texts that are not empty, a few at a time."""
        for start in range(0, len(self.cells), 1000):
            block = self.cells[start : start + 1000]
            yield from filter(None, as_texts(block[block != (b"" if is_packed(block) else "")]))

    def equal_to(self, text: str, rows: Ints) -> Ints:
        """Those of the rows that have this text."""
        if is_packed(self.cells):  # Few are left to strip once the first bytes are compared.
            firsts = as_bytes(self.cells)[rows, 0]
            rows = rows[(firsts <= ord(" ")) | (firsts == (text or " ").encode()[0])]
        return rows.compress(as_texts(self.cells[rows]) == text)

    @cached_property
    def sample_numbers(self) -> Floats:
        """The sample's numbers, to judge a column by. There are none unless it holds numbers."""
        numbers = np.array([number_in(text.replace(",", "."), ".") for text in self.sample])
        found: Floats = numbers[np.isfinite(numbers) & (self.content == "number")]
        return found

    @cached_property
    def content(self) -> Content:
        """What most of the sample is."""
        stamps = self.stamps(np.array(self.sample, object))
        dated = stamps.dated & (stamps.open | stamps.days("dmy")[1])
        if self.time_format:
            return "clock" if not dated.any() else "date and clock" if stamps.clock_us.any() else "date"
        dated &= (stamps.year > LAST_EPOCH_YEAR) & (stamps.year < 2200)
        with_date: Content = "date and clock" if stamps.clock_us[dated].any() else "date"
        contents: list[Content] = [
            with_date if has_date else "number" if _is_number(text) else "clock" if has_clock else "other"
            for text, has_date, has_clock in zip(self.sample, dated, stamps.timed, strict=True)
        ]
        return Counter(contents).most_common(1)[0][0] if contents else "other"

    @property
    def has_clock_times(self) -> bool:
        return self.content in ("clock", "date and clock")

    def stamps(self, texts: Texts | None = None) -> Stamps:
        cells = self.cells if texts is None else texts
        return read_by_format(as_texts(cells), self.time_format) if self.time_format else read_stamps(cells)

    def respelled(self, spell: Callable[[str], str]) -> "Column":
        codes, texts = self.distinct
        return Column(self.name, np.array(list(map(spell, texts)), object)[codes], (self,))


def number_in(text: str, mark: str) -> float:
    """The number that a text spells with this decimal mark, or else NaN."""
    if not _SPELLINGS[mark].fullmatch(text):
        return np.nan
    return float(text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", "."))


def _is_number(text: str) -> bool:
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())
