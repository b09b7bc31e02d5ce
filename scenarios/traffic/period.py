"""How many days a period of traffic is, which turns a run's result into that of a day and of a year."""

from typing import NamedTuple

import numpy as np

from ..clock import Floats, Ints

DAY_MIN = 1440
THIN_SHARE = 0.25
"""A date with less than this share of the median date's trucks is thin: it adds its trucks, and no day."""
_NIGHT_HOURS = 6
_NIGHT_SHARE = 0.05
"""A file is of working hours if its quietest `_NIGHT_HOURS` have less than this share of its mean rate."""
_CLOSED_SHARE = 0.1
"""The hours that would complete a last day count if they have less than this share of the mean rate."""


class Period(NamedTuple):
    """The `days` that count, and how many dates were too thin to.

    If a file has counted dates on all seven weekdays, `days_a_year` is how many days a year has at its pace.
    """

    days: float
    thin_dates: int = 0
    days_a_year: int | None = None


def measure_file(start_min: float, end_min: float, minutes: Floats, trucks: Floats) -> Period:
    """Return the period of a file in which so many `trucks` come at these `minutes`.

    In a file of working hours every date is a whole day. Otherwise the first and the last count by their hours.
    """
    if end_min - start_min < DAY_MIN:
        return Period((end_min - start_min) / DAY_MIN)
    night_min = _find_night(minutes, trucks)
    if night_min is None:
        dates, on_date = sum_by_date(minutes, trucks)
        usual = np.full(len(dates), np.median(on_date))
        # A part of a date is thin only beside what those hours usually have.
        usual[dates == start_min // DAY_MIN] *= 1 - _share_within(0, start_min % DAY_MIN, minutes, trucks)
        usual[dates == end_min // DAY_MIN] *= _share_within(0, end_min % DAY_MIN, minutes, trucks)
        counted = dates[on_date >= THIN_SHARE * usual]
        days = sum_days(start_min, end_min, counted)
        missing_min = (start_min - end_min) % DAY_MIN
        if _share_within(end_min, missing_min, minutes, trucks) < _CLOSED_SHARE * missing_min / DAY_MIN:
            days = float(np.ceil(days - 1e-9))
    else:
        dates, on_date = sum_by_date(minutes - night_min, trucks)  # So a shift across midnight is one date.
        counted = dates[~find_thin(on_date)]
        days = float(len(counted))
    days_a_year = None
    if len(np.unique(counted % 7)) == 7:
        not_counted = dates[-1] - dates[0] + 1 - len(counted)
        days_a_year = round(365 * days / (days + not_counted))
    return Period(max(days, 1.0), len(dates) - len(counted), days_a_year)


def sum_by_date(minutes: Floats, trucks: Floats) -> tuple[Ints, Floats]:
    """Return the dates, from 0, that have trucks, and the trucks of each."""
    dates, date_of = np.unique((minutes // DAY_MIN).astype(np.int64), return_inverse=True)
    return dates, np.bincount(date_of, trucks).astype(float)


def find_thin(on_date: Floats) -> np.ndarray:
    """Return which dates are thin, given the trucks of each."""
    return np.asarray(on_date < THIN_SHARE * np.median(on_date[on_date > 0]))


def sum_days(start_min: float, end_min: float, dates: Ints) -> float:
    """Return how much of these dates lies within a period, in days."""
    within_min = np.minimum((dates + 1) * DAY_MIN, end_min) - np.maximum(dates * DAY_MIN, start_min)
    return float(np.maximum(within_min, 0).sum() / DAY_MIN)


def _find_night(minutes: Floats, trucks: Floats) -> float | None:
    """Return a minute of the day in the middle of the hours at which the hub is closed, if it has such hours."""
    by_hour = np.bincount((minutes // 60 % 24).astype(np.int64), trucks, 24)
    from_hour = [np.roll(by_hour, -hour)[:_NIGHT_HOURS].sum() for hour in range(24)]
    if min(from_hour) >= _NIGHT_SHARE * _NIGHT_HOURS * by_hour.mean():
        return None
    return 60 * (int(np.argmin(from_hour)) + _NIGHT_HOURS / 2)


def _share_within(after_min: float, length_min: float, minutes: Floats, trucks: Floats) -> float:
    """Return the share of the trucks that come within so long after a time of day, on any date."""
    later_min = (minutes - after_min) % DAY_MIN
    return float(trucks[(later_min > 0) & (later_min < length_min)].sum() / trucks.sum())
