"""What the rows of a traffic file show of their nature: single trucks, or even intervals."""

import numpy as np

from ...clock import DAY_US, MINUTE_US
from ...reading import setting
from ...tables.fields import Sign
from ...tables.fits import Fit
from ...tables.table import Column, Table
from ...tables.times.instants import Times
from ...tables.vocabulary import FUEL_NAMES, WORDS, plain
from .count_columns import count_choices, count_like, may_be_an_id

_OF_A_TRUCK = ("destination", "carrier", "distance_km", "saving", "charge_min")


def has_ids(log: Table) -> bool:
    """Return whether a column names single trucks. In counts, numbers under `ID` or `Lkw` are a site's or a count."""
    for column in log.given("truck") or log.holding("truck"):
        may_count = column.content == "number" and plain(column.name) in ("id", *WORDS["truck"])
        if not may_count and not column.has_clock_times and 2 * len(set(column.sample)) > len(column.sample):
            return True
    return False


def describes_trucks(log: Table) -> bool:
    """Return whether a column gives what single trucks have, such as a destination or a fuel."""
    matches = [log.match(name) for name in _OF_A_TRUCK]
    has_fuels = any(plain(column.sample[0]) in FUEL_NAMES for column in log.columns if column.sample)
    return has_fuels or any(match.columns and match.fit > Fit.NO for match in matches)


def headed_as_counts(table: Table, columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.sample and table.sign(column, "count") >= Sign.ALIKE]


def even_steps(table: Table, times: Times, share: float) -> int:
    """Return how many steps have one round length, if this share has and each time has as many rows; or else 0."""
    moments, rows = np.unique(times.local_us[table.kept], return_counts=True)
    steps, seen = np.unique(np.diff(moments), return_counts=True)
    if not len(steps):
        return 0
    step = steps[seen.argmax()]
    is_round = step % MINUTE_US == 0 and (DAY_US % step == 0 or step % DAY_US == 0)
    if seen[steps % (5 * MINUTE_US) == 0].sum() < 0.9 * seen.sum():  # Off that grid, gaps are no excuse.
        share = max(share, 0.7)
    is_even = seen.max() >= share * seen.sum() and np.bincount(rows).max() >= 0.6 * len(rows)
    return int(seen.max()) if is_round and is_even else 0


def doubt_a_log_of_counts(log: Table, times: Times) -> None:
    """Doubt a log that looks like counts. Call it once the log's own columns are in use."""
    for key in ("time_marks", "count_unit", "interval_min"):
        if getattr(log.settings, key):
            log.warn("no-effect", f"arrivals.{key} is not used, because arrivals.kind is 'log'.")
    as_log = setting("If each row is one truck", {"count": ""})
    if log.settings.columns.count:
        text = "arrivals.columns.count is not used, because arrivals.kind is 'log': each row was read as one truck."
        log.doubt("may-be-counts", text, setting("To read counts", kind="counts"), as_log)
    if log.is_settled("count"):
        return
    numbers = count_like(log)
    likely = [column for column in headed_as_counts(log, numbers) if not may_be_an_id(log, column)]
    if not likely and len(numbers) > describes_trucks(log) and not has_ids(log) and even_steps(log, times, 0.35) > 1:
        likely = numbers
    if likely:
        text = f"each row was read as one truck. If '{likely[0].name}' counts trucks, set arrivals.kind = counts."
        log.doubt("may-be-counts", text, *count_choices(log, likely, kind="counts"), as_log, column=likely[0])
