"""A log: one row for each truck."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..clock import Floats, Ints, time_label
from ..errors import ScenarioError
from ..limits import check_trucks
from ..reading import counted
from ..settings.arrivals import Arrivals
from ..tables.names import name_key, read_names
from ..tables.numbers import read_numbers
from ..tables.table import Column, Table
from ..tables.time_columns import content_of
from ..tables.times import read_times
from ..tables.vocabulary import ELECTRIC_WORDS, FUEL_WORDS, HEADERS, NO_VALUE, NO_WORDS, YES_WORDS, plain
from .processes import Listed

_WHERE_EMPTY = {
    "truck": "they are named by their place in the order of arrival",
    "type": "it was drawn by fleet.electric_share",
    "destination": "they platoon only with each other",
    "distance_km": "they drive route.distance_km",
    "saving": "they save what their type does",
    "carrier": "they belong to none, and always take part",
}

Routing = Callable[[Table, dict[str, np.ndarray]], None]
"""On a network, it reads where the trucks start and go: it adds to what is known of each row, or leaves rows out."""


def read_log(settings: Arrivals, routing: Routing | None = None) -> Listed:
    """The trucks of a log, in the order of their arrival."""
    table = Table(settings)
    times = read_times(table)
    check_trucks(int(table.kept.sum()), table.name, "Pick a period with arrivals.start and arrivals.end.")
    known = read_attributes(table, with_destination=routing is None)
    if routing:
        routing(table, known)
    else:
        _point_out_a_network(table, known)
    for role, values in known.items():
        if (
            role in _WHERE_EMPTY
            and (empty := (values == "" if values.dtype == object else np.isnan(values)) & table.kept).any()
        ):
            table.reading.warnings.append(
                f"{table.name} has no {role} in {table.numbers_of(empty)}: {_WHERE_EMPTY[role]}."
            )
    _point_out_oddities(table, known)

    minutes, clock = times.on_run_clock(table.kept)
    known = {role: values[table.kept] for role, values in known.items()}
    order = _arrival_order(minutes, known)
    reading = table.close()
    if len(minutes):
        reading.notes.append(f"Period: {time_label(minutes.min(), clock)} to {time_label(minutes.max(), clock)}.")
    if "type" in known:
        electric, fuel = (known["type"] == 1).sum(), (known["type"] == 0).sum()
        reading.notes.append(f"Types come from the file: {counted(electric, 'ET')} and {counted(fuel, 'FPT')}.")
    known = {role: values[order] for role, values in known.items()}
    return Listed(minutes[order], reading=reading, clock=clock, digest=table.digest, known=known)


def read_attributes(table: Table, *, with_destination: bool = True) -> dict[str, np.ndarray]:
    """What the file says of the truck in each row, kept or not, by role. An empty cell is "" or NaN."""
    known: dict[str, np.ndarray] = {}
    for role in ("truck", "destination", "carrier"):
        if (with_destination or role != "destination") and (column := table.find(role)):
            known[role] = column.texts if role == "truck" else read_names(table, column)
            if role == "destination" and content_of(column) in ("clock", "date and clock"):
                raise ScenarioError(
                    f"{table.name}: '{column.name}' holds times, not places. Set arrivals.columns.destination = ''."
                )
    if column := table.find("type"):
        known["type"] = _read_types(table, column)
    if column := table.find("distance_km"):
        known["distance_km"] = read_numbers(table, column, unit="km", zero=False)
    if column := table.find("saving"):
        known["saving"] = read_numbers(table, column, unit="(?:€|EUR)(?:/km)?", zero=False)
    if column := table.find("charge_min"):
        known["charge_min"] = read_numbers(table, column, unit="min", most=1e6)
    return known


def _read_types(table: Table, column: Column) -> Floats:
    """1 for an ET, 0 for an FPT, and NaN where the cell is empty."""
    electric, fuel = ELECTRIC_WORDS, FUEL_WORDS
    if plain(column.name) in ("electric", "iselectric", "ev", "isev"):
        electric, fuel = electric + YES_WORDS, fuel + NO_WORDS
    usual = dict.fromkeys(electric, 1.0) | dict.fromkeys(fuel, 0.0)
    own = {word.strip().casefold(): float(kind == "ET") for word, kind in table.settings.types.items()}
    codes, texts = column.distinct
    types = np.array([own.get(text.casefold(), usual.get(plain(text), np.nan)) for text in texts])
    unknown = np.isnan(types) & np.array([text.casefold() not in NO_VALUE for text in texts])
    word = texts[codes[(unknown[codes] & table.kept).argmax()]][:80]
    remedy = f'Map it, as in arrivals.types."{word}" = "FPT" or "ET", set arrivals.columns.type = "" to draw the types'
    table.reject(unknown[codes], column, "is not a known word for diesel or electric", remedy)
    return types[codes]


def _point_out_oddities(table: Table, known: dict[str, np.ndarray]) -> None:
    warn = table.reading.warnings.append
    counts = [
        column
        for column in table.matching(HEADERS["count"])
        if column in table.unused() and content_of(column) == "number"
    ]
    if counts and table.settings.columns.count is None:
        warn(
            f"{table.name}: each row was read as one truck. If '{counts[0].name}' counts trucks, set arrivals.kind = "
            "counts."
        )
    if "saving" in known and (large := (known["saving"] > 1) & table.kept).any():
        warn(f"{table.name}: savings are read as euros a kilometre, and are above 1 in {table.numbers_of(large)}.")
    if "charge_min" in known and "type" in known:
        charging = (known["charge_min"] > 0) & (known["type"] == 0) & table.kept
        if charging.any():
            warn(f"{table.name}: an FPT does not charge, so charge_min is not used in {table.numbers_of(charging)}.")


def _point_out_a_network(table: Table, known: dict[str, np.ndarray]) -> None:
    """At one hub, all trucks start there, and a destination is one distance away."""
    warn = table.reading.warnings.append
    for role in ("origin", "route"):
        for column in table.candidates(role):
            codes, texts = column.distinct
            places = [texts[code] for code in pd.unique(codes[table.kept]) if role == "origin" or ">" in texts[code]]
            if len(origins := {name_key(place.partition(">")[0]) for place in places} - {""}) > 1:
                warn(
                    f"{table.name}: '{column.name}' has {len(origins):,} origins, but all trucks were taken to meet at "
                    "one hub. To drive them from hub to hub, give a file of roads as network.roads."
                )
                return
    if "distance_km" in known:
        destinations = known["destination"][table.kept] if "destination" in known else np.zeros(table.kept.sum())
        if (pd.Series(known["distance_km"][table.kept]).groupby(destinations).nunique() > 1).any():
            warn(f"{table.name}: trucks for one destination have different distances. Each saves over its own.")


def _arrival_order(minutes: Floats, known: dict[str, np.ndarray]) -> Ints:
    """By time, and within one instant by id and the other columns, so that the order of the rows never matters."""
    order = np.argsort(minutes, kind="stable")
    same = np.diff(minutes[order]) == 0
    if known and same.any():
        tied = np.append(same, False) | np.append(False, same)
        rows = order[tied]
        keys = [minutes[rows]]
        for values in known.values():
            if isinstance(values[rows[0]], tuple):
                keys.append(pd.factorize(values[rows], sort=True)[0])
            elif values.dtype == object:
                # Shorter ids first, so that T2 comes before T10.
                lengths = np.fromiter(map(len, values[rows]), np.int64, len(rows))
                keys += [lengths, values[rows].astype(f"U{np.clip(lengths.max(), 1, 40)}")]
            else:
                keys.append(values[rows])
        order[tied] = rows[np.lexsort(keys[::-1])]
    return order
