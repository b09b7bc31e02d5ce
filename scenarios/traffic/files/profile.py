"""A profile: a weight for each hour of a day, or of a week from Monday."""

import numpy as np

from ...clock import MINUTE_US, Floats
from ...reading import Reading, listed
from ...settings.arrivals import HOURS_IN_A_CYCLE, Arrivals
from ...tables.account import accounting, close
from ...tables.opening import open_table
from ...tables.parsing import parse
from ...tables.table import Column, Table
from ...tables.times.doubts import counts_from_one
from ...tables.times.instants import parse_times
from ...tables.times.parts import plain_times
from ...tables.unfolding import unfold


def read_profile(settings: Arrivals) -> tuple[Floats, Reading, str]:
    """Return the weights from the file, or else from `arrivals.weights`, with their reading and the file's hash."""
    if not settings.file:
        return np.array(settings.weights, float), Reading(), ""
    with accounting(open_table("profile", settings)) as table:
        return _read_cycle(table), close(table), table.digest


def read_weights(table: Table, column: Column, row: str) -> Floats:
    """Return the weights, of which every `row`, an hour or a flow, needs one."""
    weights = parse(table, table.use(column, "weight"), "weight")
    table.reject(np.isnan(weights), column, "is no weight", f"Write 0 for {row} without trucks")
    return weights


def _read_cycle(table: Table) -> Floats:
    only = unfold(table)
    plain_times(table)
    hours = _read_hours(table)
    if len(table.columns) == 1 and hours is None and not table.is_settled("weight"):
        only = table.columns
    weights = read_weights(table, only[0] if len(only) == 1 else table.require("weight"), "an hour")[table.kept]
    if hours is None:
        table.note("hours-in-order", "No column gives the hour, so the rows are the hours in order, from midnight.")
        hours = np.arange(len(weights), dtype=float)
    else:
        hours = hours[table.kept]

    day, week = HOURS_IN_A_CYCLE
    cycle = range(week if hours.max(initial=0) >= day else day)
    if sorted(hours) != list(cycle):
        text = f"{table.name} has {len(hours)} rows, but a profile needs one for each of the 24 hours of a day or the "
        text += "168 of a week."
        if missing := sorted(set(cycle) - set(hours)):
            text += f" Missing hours: {listed(missing)}."
        raise table.error("no-cycle", text)
    if not weights.any():
        raise table.error("no-weight", "every weight is 0. For no arrivals, set arrivals.per_hour = 0.")
    return weights[np.argsort(hours)]


def _read_hours(table: Table) -> Floats | None:
    """Return each row's hour of the day or the week, or None if the rows are in order."""
    found = table.given("time") or table.candidates("hour") or table.candidates("time")
    if table.settings.columns.time == "" or (not found and len(table.columns) == 1):
        return None
    if not found:
        raise table.lacks("time", [table.choice("If the rows are the hours in order from midnight", {"time": ""})])
    if len(found) > 1:
        raise table.torn_between(found, "time")
    column = table.use(found[0], "hour")
    if column.content not in ("number", "clock"):
        table.reject(~column.blank, column, "is not a whole hour")
    hours = parse_times(table, column, None, of_intervals=True).local_us / (60 * MINUTE_US)
    if column.content == "number" and any(counts_from_one(table, hours, last) for last in HOURS_IN_A_CYCLE):
        hours -= 1
    table.reject(hours % 1 != 0, column, "is not a whole hour")
    latest = hours[table.kept].max(initial=0)
    if latest > 24 and not (column.content == "clock" and latest < 48):  # 24:00 is the next day's midnight.
        return hours
    if days := table.find("date"):
        in_the_week: Floats = (hours + 24 * parse(table, days, "weekday")) % 168
        return in_the_week
    return hours % 24
