"""Whether each row of a log is one arrival, as those of a tracker, a booking system or a file of trips may not be."""

import numpy as np
import pandas as pd

from ...clock import DAY_US, MINUTE_US
from ...reading import listed, setting
from ...tables.filters import where
from ...tables.table import Table
from ...tables.times.instants import Times
from ...tables.vocabulary import LEAVING_WORDS, NO_VISIT_WORDS, has_word, plain
from .vehicles import tells_vehicles_apart

_ROWS_JUDGED = 2000
_SOON_MIN = 30


def point_out_other_rows(table: Table, times: Times, known: dict[str, np.ndarray]) -> None:
    if not doubt_other_events(table) and "truck" in known:
        _point_out_returns(table, times, known["truck"])
    if "destination" in known and table.kept.any():
        _point_out_trip_ends(table, times)


def doubt_other_events(table: Table) -> bool:
    """A column of a few words, of which some say that the truck left, or never came."""
    for column in table.unused():
        if 1 < len(set(column.sample)) <= 10 and any(plain(text) in NO_VISIT_WORDS for text in set(column.sample)):
            values = sorted(set(column.distinct[1]))
            others = [value for value in values if plain(value) in NO_VISIT_WORDS]
            table.doubt(
                f"every row was taken for an arrival, but '{column.name}' has {listed(list(map(repr, others)))}.",
                where("To leave those rows out", column, [value for value in values if value not in others]),
                where("If all are arrivals", column, values),
            )
            return True
    return False


def _point_out_returns(table: Table, times: Times, ids: np.ndarray) -> None:
    """A truck that has set out on a trip is not back within minutes."""
    rows = np.flatnonzero(table.kept)[:_ROWS_JUDGED]
    seen = pd.DataFrame({"id": ids[rows], "us": times.local_us[rows]}, rows).sort_values("us", kind="stable")
    seen = seen[seen["id"] != ""]
    again = seen[seen.groupby("id")["us"].diff() <= _SOON_MIN * MINUTE_US]
    # One id among many others stands for the plates that could not be read.
    is_usual = len(again) >= max(3, len(rows) / 10) and again["id"].nunique() >= min(2, seen["id"].nunique())
    if is_usual and (column := table.column_for("truck")) and not tells_vehicles_apart(column):
        table.doubt_unless_settled(
            "truck",
            f"each row was read as a truck of its own, but trucks come again within {_SOON_MIN} minutes, as "
            f"'{again['id'].iloc[0]}' does in row {table.row_numbers[again.index[0]]}. If the rows are positions, "
            "events or containers, keep one for each visit.",
            setting("If each row is one visit", {"truck": column.name}),
        )


def _point_out_trip_ends(table: Table, times: Times) -> None:
    """An arrival that comes after its departure is the one at the destination."""
    time, rows = times.columns[-1], np.flatnonzero(table.kept)[:_ROWS_JUDGED]
    for column in table.unused():
        if column.has_clock_times and has_word(column.name, LEAVING_WORDS) and not table.is_settled("time"):
            left = column.stamps(column.texts[rows])
            since = (times.local_us[rows] - left.clock_us) % DAY_US
            earlier = (since > 0) & (since < DAY_US / 2)
            if times.dated and column.content != "clock":
                by_order = (left.days(order)[0] * DAY_US + left.clock_us for order in ("dmy", "mdy", "ymd"))
                earlier = min((times.local_us[rows] - us for us in by_order), key=lambda us: np.median(abs(us))) > 0
            if 2 * (earlier & left.timed).sum() > left.timed.sum():
                table.doubt(
                    f"'{time.name}' was taken for the time at the hub, but it comes after '{column.name}', "
                    "so it may be the time at the destination.",
                    setting("If the trips start at the hub", {"time": column.name}),
                    setting("If the trucks reach the hub then", {"time": time.name}),
                )
                return
