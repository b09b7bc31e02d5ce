"""Dates and clock times in their usual spellings.

Libraries that accept many spellings guess between day and month, and are slow. Here, cells that differ only in their
digits share a shape. One cell of each shape is matched, and the digits of all are then read from the same places.
"""

import re

import numpy as np
import pandas as pd

from ..clock import MINUTE_US, Flags, Ints, Texts
from .vocabulary import NO_VALUE, ZONE_HOURS, month_number

_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = (
    r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?",
    r"(?P<day>\d\d?)(?P<open>[-/.]) ?(?P<month>\d\d?)(?P=open) ?" + _YEAR + r"\.?",
    rf"{_DAY}[-/\s]*{_NAME}[-/,\s]*{_YEAR}",
    rf"{_NAME}[-/\s]*{_DAY}[-/,\s]+{_YEAR}",
    rf"(?P<year>\d{{4}})[-/\s]{_NAME}[-/\s]{_DAY}",
)
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:h]|\.(?=\d\d\.\d\d|\d\d\s*[ap]|(?<=\D\d\.)|(?<=\D\d\d\.)))(?P<minute>\d\d?)"
    r"(?:[:.](?P<second>\d\d?)(?:[.,](?P<fraction>\d{1,6})\d*)?)?|(?=\s*[ap]\.?m))"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|uhr|h)?"
)
_ZONE = rf"\s*(?P<zone>{'|'.join(ZONE_HOURS)})?\s*(?:(?P<sign>[-+−])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?)?"
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,?\s+)??"
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        *(rf"{_WEEKDAY}{date}(?:(?:[,_T\s]+|\s+(?:at|-)\s+){_CLOCK}{_ZONE})?" for date in _DATES),
        rf"{_WEEKDAY}{_NAME}\s+{_DAY}\s+{_CLOCK}{_ZONE}\s+(?P<year>\d{{4}})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:[T\s_]?(?P<hour>\d\d):?(?P<minute>\d\d):?(?P<second>\d\d)?"
        rf"{_ZONE})?",
        rf"{_CLOCK}\s*[-–]\s*(?P<end_hour>\d\d?):(?P<end_minute>\d\d)",  # An interval, such as 08:00-08:15.
        rf"{_CLOCK}{_ZONE}",
    )
]
_FIELDS = (
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "second",
    "fraction",
    "zone_hour",
    "zone_minute",
    "end_hour",
    "end_minute",
)
_SAME_DIGIT = bytes.maketrans(b"123456789", b"000000000")


class Stamps:
    """For each cell, the parts that it has. In an `open` date, day and month stand as written, and may swap."""

    def __init__(self, cells: int) -> None:
        self.blank, self.dated, self.timed, self.zoned, self.open, self.may_start_with_year = np.zeros((6, cells), bool)
        self.year, self.month, self.day, self.clock_us, self.offset_min = np.zeros((5, cells), np.int64)
        self.end_us = np.full(cells, -1)

    def days(self, order: str) -> tuple[Ints, Flags]:
        """Days since 1970 with open dates read in this order, and whether each date exists."""
        year, month, day = self.year, self.month, self.day
        if order == "mdy":
            month, day = np.where(self.open, day, month), np.where(self.open, month, day)
        elif order == "ymd":
            year, day = np.where(self.open, _full_year(day), year), np.where(self.open, year % 100, day)
        months = np.clip(year, 1, 9999) * 12 + np.clip(month, 1, 12) - 1 - 1970 * 12
        earliest = months.min(initial=0)
        firsts = np.arange(earliest, months.max(initial=0) + 2).astype("datetime64[M]").astype("datetime64[D]")
        starts = firsts.astype(np.int64)
        days = starts[months - earliest] + day - 1
        exists = (
            self.dated & (year > 0) & (month > 0) & (month < 13) & (day > 0) & (days < starts[months - earliest + 1])
        )
        return days, exists


def looks_like_time(text: str) -> bool:
    """Whether a cell is spelled as a date or a clock time. A bare number is not."""
    return not text.isdigit() and _match(text) is not None


def read_stamps(texts: Texts) -> Stamps:
    """Read cells that have no padding. One that cannot be read is neither blank, dated nor timed."""
    stamps = Stamps(len(texts))
    if not len(texts):
        return stamps
    joined = "\0".join(texts.tolist()).encode("latin-1", "replace")
    characters = np.frombuffer(joined, np.uint8)
    starts = np.concatenate(([0], np.flatnonzero(characters == 0) + 1))
    shapes, _ = pd.factorize(np.array(joined.translate(_SAME_DIGIT).split(b"\0"), object))
    for rows in np.split(np.argsort(shapes, kind="stable"), np.cumsum(np.bincount(shapes))[:-1]):
        sample = texts[rows[0]]
        if sample.casefold() in NO_VALUE:
            stamps.blank[rows] = True
        elif match := _match(sample):
            places = starts[rows]
            found = match.groupdict()
            digits = {name: _digits(characters, places, *match.span(name)) for name in _FIELDS if found.get(name)}
            _fill(stamps, rows, found, digits)
    return stamps


def _match(text: str) -> re.Match[str] | None:
    if len(text) < 80 and not re.search(r"(?![0-9])\d", text):
        for pattern in _PATTERNS:
            match = pattern.fullmatch(text)
            if match and ((name := match.groupdict().get("name")) is None or month_number(name)):
                return match
    return None


def _digits(characters: np.ndarray, places: Ints, start: int, end: int) -> Ints:
    number = np.zeros(len(places), np.int64)
    for position in range(start, end):
        number *= 10
        number += characters[position:][places] - 48
    return number


def _fill(stamps: Stamps, rows: Ints, found: dict[str, str], digits: dict[str, Ints]) -> None:
    valid = np.ones(len(rows), bool)
    if "hour" in digits:
        hour, minute, second = digits["hour"], digits.get("minute", 0), digits.get("second", 0)
        if half := found.get("half"):
            valid &= (hour <= 12) | (half.lower() == "p")
            hour = np.where(hour <= 12, hour % 12 + 12 * (half.lower() == "p"), hour)
        clock = (hour * 60 + minute) * MINUTE_US + second * 1_000_000
        if "fraction" in digits:
            clock += digits["fraction"] * 10 ** (6 - len(found["fraction"]))
        # Timetables count on past midnight, as 25:10; beside a date, only 24:00 is usual.
        valid &= (minute < 60) & (second <= 60) & ((clock <= 1440 * MINUTE_US) | ("year" not in digits))
        if found.get("sign"):
            offset = digits["zone_hour"] * 60 + digits.get("zone_minute", 0)
            valid &= offset <= 14 * 60
            stamps.offset_min[rows] = offset if found["sign"] == "+" else -offset
        elif found.get("zone"):
            stamps.offset_min[rows] = 60 * ZONE_HOURS[found["zone"].lower()]
        stamps.zoned[rows] = bool(found.get("sign") or found.get("zone"))
        stamps.clock_us[rows] = clock
        stamps.timed[rows] = valid
        if "end_hour" in digits:
            stamps.end_us[rows] = (digits["end_hour"] * 60 + digits["end_minute"]) * MINUTE_US
    if "year" in digits:
        short = len(found["year"]) == 2
        stamps.year[rows] = _full_year(digits["year"]) if short else digits["year"]
        stamps.month[rows] = digits["month"] if "month" in digits else month_number(found["name"])
        stamps.day[rows] = digits["day"]
        stamps.open[rows] = bool(found.get("open"))
        stamps.may_start_with_year[rows] = short and found.get("open") == "-"
        stamps.dated[rows] = valid


def _full_year(year: Ints) -> Ints:
    """POSIX's reading of two digits: 1969 to 2068."""
    return np.where(year < 69, 2000 + year, 1900 + year)
