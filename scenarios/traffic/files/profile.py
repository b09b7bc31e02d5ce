"""A profile: a weight for each hour of a day, or of a week from Monday."""

import numpy as np

from ...clock import MINUTE_US, Floats
from ...errors import ScenarioError
from ...reading import Reading, listed
from ...settings.arrivals import HOURS_IN_A_CYCLE, Arrivals
from ...tables.numbers import read_numbers
from ...tables.table import Column, Table
from ...tables.times.doubts import counts_from_one
from ...tables.times.parts import plain_times
from ...tables.vocabulary import HEADERS, HOUR_HEADERS, weekday_numbers
from .weights import read_weights, weight_column


def read_profile(settings: Arrivals) -> tuple[Floats, Reading, str]:
    """Return the weights from the file, or else from `arrivals.weights`, with their reading and the file's hash."""
    if not settings.file:
        return np.array(settings.weights, float), Reading(), ""
    with Table(settings).accounting() as table:
        return _read_weights(table), table.close(), table.digest


def _read_weights(table: Table) -> Floats:
    unfolded, settings = table.unfold(), table.settings
    plain_times(table)
    hours = _read_hours(table)
    only_weights = len(table.columns) == 1 and hours is None and not settings.columns.weight
    only = table.columns if only_weights else unfolded
    weights = read_weights(table, only[0] if len(only) == 1 else weight_column(table), "an hour")[table.kept]
    if hours is None:
        table.reading.notes.append("No column gives the hour, so the rows are the hours in order, from midnight.")
        hours = np.arange(len(weights), dtype=float)
    else:
        hours = hours[table.kept]

    cycle = HOURS_IN_A_CYCLE[bool(hours.max(initial=0) >= HOURS_IN_A_CYCLE[0])]
    if sorted(hours) != list(range(cycle)):
        missing = sorted(set(range(cycle)) - set(hours))
        raise ScenarioError(
            f"{table.name} has {len(hours)} rows, but a profile needs one for each of the 24 hours of a day or the 168 "
            f"of a week.{f' Missing hours: {listed(missing)}.' if missing else ''}"
        )
    if not weights.any():
        raise ScenarioError(f"{table.name}: every weight is 0. For no arrivals, set arrivals.per_hour = 0.")
    return weights[np.argsort(hours)]


def _read_hours(table: Table) -> Floats | None:
    header = table.settings.columns.time
    found = table.given("time") or table.matching(HOUR_HEADERS)
    found = found or [column for column in table.matching(HEADERS["time"]) if column.content in ("clock", "number")]
    found = found or [column for column in table.columns if column.content == "clock"]
    if len(found) > 1:
        raise table.torn_between(found, "time")
    if header == "" or (not found and len(table.columns) == 1):
        return None
    if not found:
        raise ScenarioError(
            f"{table.name}: no column is known to hold the hour. Name it with arrivals.columns.time, or set that to '' "
            f"if the rows are in order from midnight. {table.contents()}"
        )
    column = table.use(found[0], "hour")
    if column.content == "clock":
        stamps = column.stamps()
        table.leave_out(stamps.blank, "without an hour")
        hours = np.where(stamps.timed, stamps.clock_us / (60 * MINUTE_US), np.nan)
    else:
        hours = read_numbers(table, column)
        table.leave_out(np.isnan(hours), "without an hour")
        hours = hours - any(counts_from_one(table, hours, last) for last in HOURS_IN_A_CYCLE)
    table.reject(hours % 1 != 0, column, "is not a whole hour")
    if hours[table.kept].max(initial=0) > 24 and not (column.content == "clock" and hours[table.kept].max() < 48):
        return hours
    # 24:00 is the next day's midnight.
    days = table.find("date")
    return (hours + 24 * _read_weekdays(table, days)) % 168 if days else hours % 24


def _read_weekdays(table: Table, column: Column) -> Floats:
    numbers = dict(zip(column.sample, weekday_numbers(column.sample), strict=False))
    days = column.each(lambda text: numbers.get(text, next(iter(weekday_numbers([text])), np.nan)), float)
    table.reject(np.isnan(days), column, "is not the name of a weekday")
    return days
