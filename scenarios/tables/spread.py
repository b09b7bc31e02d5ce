"""Headers that spread one series over a column for each hour, or for each day."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from .times.stamps import read_stamps
from .vocabulary import WORDS, header_words, weekday_numbers

_TIME = r"(\d\d??)(?:[:.h]?(\d\d)(?::\d\d)?|_00)?[\s_]*(?:([ap])\.?m\b\.?)?"
_HOUR = re.compile(rf"(\D*?){_TIME}(?:h?\s*(?:[-–_~]|to|bis)\s*h?{_TIME})?(\D*)", re.IGNORECASE | re.ASCII)
_CLOCK_LIKE = re.compile(r"\d(:\d|\s*[ap]\.?m)|^\d+ ?- ?\d+$", re.IGNORECASE)


class Spread(NamedTuple):
    """What the headers give, a label for each step, and for each series the positions of its columns."""

    role: Literal["time", "date"]
    labels: list[str]
    series: list[list[int]]


def find_spread(headers: Sequence[str]) -> Spread | None:
    """Return the hours or days that the headers give, if they do."""
    if len(headers) < 5:
        return None
    if spread := _by_the_hour(headers):
        return spread
    stamps = read_stamps(np.array(headers, object))
    days = np.flatnonzero(stamps.dated & (stamps.clock_us == 0) & ~np.char.isdigit(np.array(headers))).tolist()
    days = days or [n for n, header in enumerate(headers) if len(header) > 1 and weekday_numbers([header])]
    labels = [headers[n] for n in days]
    # A row of data has clock times or numbers beside its dates.
    if len(set(labels)) == len(days) > 3 and sum(bool(re.match(r"\d", header)) for header in headers) <= len(days):
        return Spread("date", labels, [days])
    return None


def start_of_hour(text: str) -> int | None:
    """Return the minute of the day in `hour_06`, `0600`, `6-7 Uhr` or `12:00-1:00 AM`."""
    if not (found := _HOUR.fullmatch(text)):
        return None
    start = _minute(*found.group(2, 3, 4))
    if found[7] and not found[4]:
        end = _minute(*found.group(5, 6, 7))
        return (end - (end - start) % 720) % 1440
    return start


def _minute(hour: str, minute: str | None, half: str | None) -> int:
    return 60 * (int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)) + int(minute or 0)


def _by_the_hour(headers: Sequence[str]) -> Spread | None:
    """Return the hours of 24 numbered columns, or of six or more that say so, as `Class 1` to `Class 13` do not."""
    groups: dict[tuple[str, ...], list[tuple[int, int]]] = {}
    for position, header in enumerate(headers):
        if len(header) < 60 and (found := _HOUR.fullmatch(header)):
            words = header_words(f"{found[1]} {found[8]}")
            groups.setdefault(words, []).append((start_of_hour(header) or 0, position))
    series: dict[tuple[int, ...], list[list[int]]] = {}
    for words, group in groups.items():
        falls = [n for n in range(1, len(group)) if group[n][0] < group[n - 1][0]]
        if past_midnight := len(falls) == 1 and falls[0] > 1 and group[falls[0]][0] == 0 and group[-1][0] < group[0][0]:
            group[falls[0] :] = [(minute + 1440, position) for minute, position in group[falls[0] :]]
        minutes, positions = zip(*sorted(group), strict=True)
        steps = set(np.diff(minutes).tolist())
        says_so = set(words).intersection(WORDS["hour_mark"]) or _CLOCK_LIKE.search(headers[positions[0]])
        if len(steps) == 1 and (step := steps.pop()) and 120 % step == 0 and (minutes[-1] <= 1440 or past_midnight):
            fits = len(group) >= 6 if says_so else len(group) * step == 1440 and step <= 60
            if fits:
                series.setdefault(minutes, []).append(list(positions))
    if len(series) != 1:
        return None
    minutes, found_series = series.popitem()
    return Spread("time", [f"{minute // 60:02}:{minute % 60:02}" for minute in minutes], found_series)
