"""A log: one row for each truck."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...clock import Floats, Ints, time_label
from ...limits import PICK_FEWER, check_trucks
from ...reading import counted
from ...settings.arrivals import Arrivals
from ...tables.account import accounting, close
from ...tables.names import same_names
from ...tables.opening import open_table
from ...tables.table import Table
from ...tables.times.doubts import doubt_batch_stamps, point_out_merged_days
from ...tables.times.instants import keep_period, read_times
from ...tables.vocabulary import name_key
from ..processes import Listed
from .attributes import read_attributes
from .shape import doubt_a_log_of_counts
from .sites import doubt_several_sites
from .vehicles import doubt_other_vehicles
from .visits import doubt_other_rows

Routing = Callable[[Table, dict[str, np.ndarray]], None]
"""On a network, it reads where the trucks start and go: it adds to what is known of each row, or leaves rows out."""


def read_log(settings: Arrivals, routing: Routing | None = None, currency: str = "EUR") -> Listed:
    """Return the trucks of a log, in the order of their arrival."""
    with accounting(open_table("log", settings, currency=currency)) as table:
        try:
            times = read_times(table)
            point_out_merged_days(table, times.local_us, times.dated, times.columns[-1])
            doubt_batch_stamps(table, times.local_us, times.columns[-1])
            keep_period(table, times)
            check_trucks(int(table.kept.sum()), table.name, PICK_FEWER)
            known = read_attributes(table, with_destination=routing is None)
        finally:  # `inspect` shows this doubt beside an error too.
            doubt_other_vehicles(table)
        (routing or _point_out_a_network)(table, known)
        doubt_a_log_of_counts(table, times)
        doubt_other_rows(table, times)
        _point_out_oddities(table, known)

    minutes, clock = times.on_run_clock(table.kept)
    order, rows = _arrival_order(minutes, known, np.flatnonzero(table.kept))
    known = {name: values[rows] for name, values in known.items()}
    reading = close(table)
    if len(minutes):
        reading.note("period", f"Period: {time_label(minutes.min(), clock)} to {time_label(minutes.max(), clock)}.")
    if "type" in known:
        electric, fuel = (known["type"] == 1).sum(), (known["type"] == 0).sum()
        reading.note("types", f"Types come from the file: {counted(electric, 'ET')} and {counted(fuel, 'FPT')}.")
    return Listed(minutes[order], reading=reading, clock=clock, digest=table.digest, known=known)


def _point_out_oddities(table: Table, known: dict[str, np.ndarray]) -> None:
    for name, values in known.items():
        field = table.kind.fields.get(name)
        if field and field.if_empty and (column := table.column_for(name)):
            empty = (column.empty if values.dtype == object else np.isnan(values)) & table.kept
            if empty.any():
                text = f"{table.name} has no {name} in {table.numbers_of(empty)}: {field.if_empty}."
                table.warn("empty-cells", text, rows=empty, column=column)
    if "charge_min" in known and "type" in known:
        charging = (known["charge_min"] > 0) & (known["type"] == 0) & table.kept
        if charging.any():
            text = f"an FPT does not charge, so charge_min is not used in {table.numbers_of(charging)}."
            table.warn("no-effect", text, rows=charging)


def _point_out_a_network(table: Table, known: dict[str, np.ndarray]) -> None:
    """Point out what one hub does not have: several sites or origins, or several distances to one destination."""
    doubt_several_sites(table)
    for role in ("origin", "route"):
        for column in table.candidates(role):
            places = [place for place in column.values(table.kept) if role == "origin" or ">" in place]
            if len(origins := {name_key(place.partition(">")[0]) for place in places} - {""}) > 1:
                table.warn(
                    "several-origins",
                    f"'{column.name}' has {len(origins):,} origins, but all trucks were taken to meet at one hub. "
                    "To drive them from hub to hub, give a file of roads as network.roads.",
                    column=column,
                )
                return
    if "distance_km" in known:
        names = table.column_for("destination")
        given = table.kept & ~np.isnan(known["distance_km"])
        codes = same_names(names)[given] if names else np.zeros(given.sum(), np.int64)
        distances, one_of_each = known["distance_km"][given], np.zeros(codes.max(initial=0) + 1)
        one_of_each[codes] = distances
        if (one_of_each[codes] != distances).any():
            table.warn("distances", "trucks for one destination have different distances. Each saves over its own.")


def _arrival_order(minutes: Floats, known: dict[str, np.ndarray], kept: Ints) -> tuple[Ints, Ints]:
    """Return the order of arrival, as places among the rows `kept` and as rows of the table.

    Within one instant it goes by id and the other columns, so that the order of the rows never matters.
    """
    order = np.argsort(minutes, kind="stable")
    same = np.diff(minutes[order]) == 0
    if known and same.any():
        tied = np.append(same, False) | np.append(False, same)
        rows = order[tied]
        keys = [minutes[rows]]
        for values in (values[kept[rows]] for values in known.values()):
            if isinstance(values[0], tuple):
                keys.append(pd.factorize(values, sort=True)[0])
            elif values.dtype == object:
                # Shorter ids first, so that T2 comes before T10.
                lengths = np.fromiter(map(len, values), np.int64, len(rows))
                keys += [lengths, values.astype(f"U{np.clip(lengths.max(), 1, 40)}")]
            else:
                keys.append(values)
        order[tied] = rows[np.lexsort(keys[::-1])]
    return order, kept[order]
