"""Dates and clock times in their usual spellings.

Libraries that accept many spellings guess between day and month, and are slow. Here, cells that differ only in their
digits share a shape. One cell of each shape is matched, and the digits of all are then read from the same places.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from ...clock import DAY_US, MINUTE_US, Flags, Ints, Texts
from ..vocabulary import NO_VALUE, ZONE_HOURS, month_number

MAX_OFFSET_MIN = 14 * 60
DATE_CODES, CLOCK_CODES = "%[dj]", "%[HIMS]"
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
_END = (
    r"\s*(?:[-–~]|to|bis)\s*(?P<end_hour>\d\d?)[:.h](?P<end_minute>\d\d)(?::\d\d)?"
    r"\s*(?:(?P<end_half>[ap])\.?m\.?|uhr|h)?"
)
_SUFFIX = rf"(?:{_ZONE}|{_END})"
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,?\s+)??"
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        *(rf"{_WEEKDAY}{date}(?:(?:[,_T\s]+|(?<=\d{{4}}):|\s+(?:at|-)\s+){_CLOCK}{_SUFFIX})?" for date in _DATES),
        rf"{_WEEKDAY}{_NAME}\s+{_DAY}\s+{_CLOCK}{_ZONE}\s+(?P<year>\d{{4}})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?:[T\s_]?(?P<hour>\d\d):?(?P<minute>\d\d):?(?P<second>\d\d)?"
        rf"{_ZONE})?",
        rf"(?P<day>\d\d)(?P<packed>)(?P<month>\d\d)(?P<year>\d\d)[T\s_]{_CLOCK}{_SUFFIX}",
        rf"{_CLOCK}{_SUFFIX}",
        *(rf"{_CLOCK},?\s+{date}" for date in _DATES[:3]),
    )
]
_FIELDS = ["year", "month", "day", "hour", "minute", "second", "fraction"]
_FIELDS += ["zone_hour", "zone_minute", "end_hour", "end_minute"]
_LONGEST = 80
_SAME_DIGIT = bytes.maketrans(b"123456789", b"000000000")
_Rows = Ints | slice


class Stamps:
    """The parts of each cell's date and time. In an `open` date, day and month stand as written, and may swap.

    A cell such as 06:00-07:00 is `zoned` and has an `end_us` too. Only its column can tell which is meant.
    """

    def __init__(self, cells: int) -> None:
        self.blank, self.dated, self.timed, self.zoned, self.open, self.may_start_with_year = np.zeros((6, cells), bool)
        self.year, self.month, self.day, self.clock_us, self.offset_min = np.zeros((5, cells), np.int64)
        self.end_us = np.full(cells, -1)

    def days(self, order: str) -> tuple[Ints, Flags]:
        """Return the days since 1970 with open dates read in this order, and whether each date exists."""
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
    """Return whether a cell is spelled as a date or a clock time. A bare number is not."""
    return not text.isdigit() and _match(re.sub("[1-9]", "0", text[:_LONGEST])) is not None


def read_stamps(texts: Texts) -> Stamps:
    """Return the dates and clock times of some cells. One that cannot be read is neither blank, dated nor timed."""
    stamps = Stamps(len(texts))
    if not len(texts):
        return stamps
    joined = "\0".join(texts.tolist()).encode(errors="replace")
    characters = np.frombuffer(joined, np.uint8)
    starts = np.append(0, np.flatnonzero(characters == 0) + 1)
    for rows in _group_by_shape(joined):
        sample = texts[rows][0]
        if sample.strip().casefold() in NO_VALUE:
            stamps.blank[rows] = True
        elif match := _match(sample[:_LONGEST]):
            found, digits = match.groupdict(), {}
            for name in filter(found.get, _FIELDS):
                places = starts[rows] + len(sample[: match.start(name)].encode())
                digits[name] = np.zeros(len(places), np.int64)
                for place in range(len(found[name])):
                    digits[name] *= 10
                    digits[name] += characters[place:].take(places) - ord("0")
            valid = _fill_clock(stamps, rows, sample.strip(), found, digits) if "hour" in digits else True
            if "year" in digits:
                _fill_date(stamps, rows, found, digits)
                stamps.dated[rows] = valid
    return stamps


def _group_by_shape(joined: bytes) -> Sequence[_Rows]:
    """Return the rows of each shape, of cells that are joined by zero bytes. Most columns have only one."""
    shapes = joined.translate(_SAME_DIGIT) + b"\0"
    first = shapes[: shapes.index(0) + 1]
    if shapes == first * (len(shapes) // len(first)):
        return [slice(None)]
    codes = pd.factorize(np.array(shapes.split(b"\0")[:-1], object))[0]
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def read_by_format(texts: Texts, time_format: str) -> Stamps:
    """Read cells as `strptime` does."""
    stamps = Stamps(len(texts))
    stamps.blank[:] = [text.casefold() in NO_VALUE for text in texts]
    cells = pd.Series(np.where(np.isin(texts, ["now", "today"]), "", texts), dtype=object)  # pandas would read these.
    times = instants = pd.to_datetime(cells, format=time_format, errors="coerce", utc=True)
    if "%H" in time_format and (again := times.isna()).any():  # strptime knows no hour 24.
        late = pd.to_datetime(cells[again], format=time_format.replace("%H", "24"), errors="coerce", utc=True)
        times = instants = times.where(~again, late + pd.Timedelta(days=1))
    valid = times.notna().to_numpy()
    if "%z" in time_format:
        local = pd.to_datetime(cells, format=time_format.split("%z")[0], errors="coerce", exact=False, utc=True)
        times = local.fillna(instants) if time_format.endswith("%z") else instants
        stamps.zoned[:] = valid
        stamps.offset_min[valid] = (times - instants)[valid].dt.total_seconds() // 60
    parts = times[valid].dt
    stamps.timed[:] = valid & bool(re.search(CLOCK_CODES, time_format))
    stamps.clock_us[valid] = (times[valid] - parts.normalize()) // pd.Timedelta(microseconds=1)
    if re.search(DATE_CODES, time_format):
        stamps.dated[:] = valid
        stamps.year[valid], stamps.month[valid], stamps.day[valid] = parts.year, parts.month, parts.day
    else:
        stamps.clock_us[valid] += (parts.day.to_numpy(np.int64) - 1) * DAY_US
    return stamps


@lru_cache(4096)
def _match(text: str) -> re.Match[str] | None:
    if len(text.strip()) < _LONGEST and not re.search(r"(?![0-9])\d", text):
        for pattern in _PATTERNS:
            match = pattern.fullmatch(text, len(text) - len(text.lstrip()), len(text.rstrip()))
            if match and ((name := match.groupdict().get("name")) is None or month_number(name)):
                return match
    return None


def _fill_clock(stamps: Stamps, rows: _Rows, text: str, found: dict[str, str], digits: dict[str, Ints]) -> Flags:
    """Fill in the clock times, offsets and ends of cells of one shape, and return which are valid."""
    hour, minute, second = digits["hour"], digits.get("minute", 0), digits.get("second", 0)
    valid = np.ones(len(hour), bool)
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
        if found["sign"] == "-" and not found.get("zone") and re.search(r"-\d+:\d\d$", text):
            stamps.end_us[rows] = offset * MINUTE_US
        valid &= offset <= np.where(stamps.end_us[rows] < 0, MAX_OFFSET_MIN, 1440)
        stamps.offset_min[rows] = offset if found["sign"] == "+" else -offset
    elif found.get("zone"):
        stamps.offset_min[rows] = 60 * ZONE_HOURS[found["zone"].lower()]
    stamps.zoned[rows] = bool(found.get("sign") or found.get("zone"))
    if "end_hour" in digits:
        end_hour, end_half = digits["end_hour"], found.get("end_half")
        end_hour = end_hour % 12 + 12 * (end_half.lower() == "p") if end_half else end_hour
        stamps.end_us[rows] = end = (end_hour * 60 + digits["end_minute"]) * MINUTE_US
        if end_half and not half:  # 11:00-12:00 PM starts in the morning.
            clock = (end - (end - clock) % (DAY_US // 2)) % DAY_US
    stamps.clock_us[rows], stamps.timed[rows] = clock, valid
    return valid


def _fill_date(stamps: Stamps, rows: _Rows, found: dict[str, str], digits: dict[str, Ints]) -> None:
    short = len(found["year"]) == 2
    stamps.year[rows] = _full_year(digits["year"]) if short else digits["year"]
    stamps.month[rows] = digits["month"] if "month" in digits else month_number(found["name"])
    stamps.day[rows] = digits["day"]
    stamps.open[rows] = bool(found.get("open")) or "packed" in found
    stamps.may_start_with_year[rows] = short and (found.get("open") == "-" or "packed" in found)


def _full_year(year: Ints) -> Ints:
    """Return the year of two digits as POSIX does: 1969 to 2068."""
    return np.where(year < 69, 2000 + year, 1900 + year)
