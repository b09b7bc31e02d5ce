"""The origin, destination and route in each row of a log or of flows."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..clock import Flags, Ints
from ..errors import ScenarioError
from ..reading import Choice, counted, listed, setting
from ..settings.network import Network
from ..tables.fields import KINDS
from ..tables.table import Column, Table
from ..tables.vocabulary import WORDS, has_word, name_key
from .files import NetworkFiles
from .routing.legs import Routes, make_legs
from .routing.paths import END, Paths, chained, one_after_another, shifted
from .routing.routes import RouteError, Router

_WRITE_A_ROUTE = "Write every hub on the way, as A > B > C; for the shortest route, leave the cell empty"
_NO_HUB = -1


class Trips(NamedTuple):
    """For each kept row, the number of its route, and of its origin and its destination among the file's hubs."""

    routes: Routes
    codes: Ints
    origins: Ints
    destinations: Ints


def read_trips(table: Table, files: NetworkFiles, router: Router, settings: Network, *, is_matrix: bool) -> Trips:
    """Return the kept rows' routes. A trip that goes nowhere is left out: with a warning, unless it `is_matrix`."""
    written = table.find("route")
    columns = find_ends(table)
    codes, parsed = np.zeros(len(table.kept), np.int64), [None]
    if written:
        unread = setting(f"If '{written.name}' is not for that", {"route": ""})
        codes, parsed = _interpret(table, written, router.parse_route, _WRITE_A_ROUTE, unread)
    paths, firsts = _chain_written([found[1] if found else [] for found in parsed])
    firsts = firsts[codes]
    find_hub = _hub_finder(table, files, router, columns)
    origins, destinations = (
        _read_end(table, router, role, find_hub, np.array([p[0][at] if p else _NO_HUB for p in parsed])[codes])
        for role, at in (("origin", 0), ("destination", -1))
    )
    table.leave_out((firsts == END) & (origins == destinations), "with a trip to its own origin", warn=not is_matrix)

    unrouted = (firsts == END) & table.kept
    if unrouted.any() and columns[1]:
        which = f"Trips without a route ({table.numbers_of(unrouted)})" if written else "Trips"
        table.note("shortest", f"{which} take the route of fewest kilometres.")
        shortest, own_firsts = router.find_shortest(origins[unrouted], destinations[unrouted], table.name)
        firsts[unrouted] = shifted(own_firsts, len(paths.road))
        paths = one_after_another([paths, shortest]) if len(paths.road) else shortest
        if (stranded := (firsts == END) & table.kept).any():
            problem = _tell_unreachable(files, origins[stranded.argmax()])
            table.reject(stranded, columns[1], problem, "Add the missing road")
    has_no_length = np.array([road.km == 0 for road in router.network.roads])
    if has_no_length.any():
        table.leave_out(paths.skip(has_no_length, firsts) == END, "with a trip of no length")

    origins, destinations = origins[table.kept], destinations[table.kept]
    codes, firsts = pd.factorize(firsts[table.kept])
    starts, ends = ({router.network.hubs[hub] for hub in pd.unique(hubs).tolist()} for hubs in (origins, destinations))
    stops = _choose_stops(settings, files, router, starts)
    routes = make_legs(files.network, paths, firsts, stops, starts | ends)
    if stops is not None:
        table.note("stops", _describe_stops(routes, settings))
    return Trips(routes, codes, origins, destinations)


def find_ends(table: Table) -> tuple[Column | None, Column | None]:
    """Return the columns of origins and destinations. Without routes, looser headers count, such as `source`."""
    fields = KINDS["log" if table.find("route") else "flows"].fields
    ends = {name: replace(fields[name], if_empty="") for name in ("origin", "destination")}
    table.kind = replace(table.kind, fields=table.kind.fields | ends)
    return table.find("origin"), table.find("destination")


def _tell_unreachable(files: NetworkFiles, origin: int) -> str:
    problem = f"cannot be reached from '{files.network.hubs[origin]}' by network.roads"
    if files.network.one_way:
        problem += f", with its {counted(len(files.network.one_way), 'one-way road')}"
    if files.centroids:
        problem += ", without passing through a zone's centroid"
    return problem


def _chain_written(routes: list[list[int]]) -> tuple[Paths, Ints]:
    """Return the paths of the written routes, and each one's first step. Spellings and order do not matter."""
    different = sorted(set(map(tuple, routes)))
    paths, firsts = chained(different)
    first_of = dict(zip(different, firsts.tolist(), strict=True))
    return paths, np.array([first_of[tuple(route)] for route in routes], np.int64)


def _choose_stops(settings: Network, files: NetworkFiles, router: Router, origins: set[str]) -> set[str] | None:
    """Return the hubs where trucks may wait, or None for all."""
    stops = settings.stops
    if stops is None:
        stops = "origins" if files.is_published else "all"
    if isinstance(stops, str):
        return origins if stops == "origins" else None
    chosen = set()
    for name in stops:
        try:
            chosen.add(router.network.hubs[router.find_hub(name)])
        except RouteError as error:
            raise ScenarioError(f"network.stops: '{name[:80]}' {error.problem()}.") from None
    return chosen


def _describe_stops(routes: Routes, settings: Network) -> str:
    network = routes.network
    if not isinstance(settings.stops, list):
        return f"Trucks may wait only where trips start: at {counted(len(network.stops), 'hub')} (network.stops)."
    passed = {leg.hub for leg in routes.legs if leg}
    note = f"Trucks may wait at {counted(len(network.stops & passed), 'hub')} (network.stops)."
    idle = sorted(network.stops - passed)
    return f"{note} No route leaves {listed(idle)}, so a stop there has no effect." if idle else note


def _hub_finder(
    table: Table, files: NetworkFiles, router: Router, columns: tuple[Column | None, Column | None]
) -> Callable[[str], int]:
    """Return what reads a trip's end: as a zone of GMNS where the headers or the names show that, or else as a hub."""
    given = [column for column in columns if column]
    zones = files.zones
    if zones is None or not given:
        return router.find_hub

    def find_zone(name: str) -> int:
        key = name_key(name)
        if key not in zones and key not in router.spellings:
            raise RouteError("is neither the zone_id nor the node_id of any node that an open road reaches")
        return router.find_hub(zones.get(key, name))

    names = {name_key(text): text for column in given for text in column.values(table.kept) if text}
    says_zones = any(has_word(column.name, WORDS["zone"]) for column in given)
    are_zones = names.keys() <= zones.keys()
    if (says_zones and zones) or (are_zones and not names.keys() <= router.spellings.keys()):
        _point_out_nodes_for_zones(table, [names[key] for key in names if key not in zones], zones, router)
        return find_zone
    differ = are_zones and any(name_key(zones[name]) != name for name in names)
    if (says_zones or differ) and not has_word(given[0].name, ("node",)) and not table.is_settled("origin"):
        remedy = "For zones, head the columns o_zone_id and d_zone_id, and keep node.csv beside the file of links."
        table.doubt(
            "zones",
            f"'{given[0].name}' was read as nodes, but may hold zones. {remedy}",
            setting("If they are nodes", {"origin": given[0].name}),
        )
    return router.find_hub


def _point_out_nodes_for_zones(table: Table, names: list[str], zones: dict[str, str], router: Router) -> None:
    """Say which zones no node has, so that the node of that id stands in. Doubt it if other zones are not so named."""
    nodes = [repr(name) for name in names if name_key(name) in router.spellings]
    if not nodes:
        return
    text = f"no node has the zone_id {listed(nodes)}, so the node with that node_id stands for the zone."
    if all(name_key(hub) == zone for zone, hub in zones.items()) or table.is_settled("origin"):
        table.note("zones", f"{table.name}: {text}")
    elif origin := table.column_for("origin"):
        choice = setting("If that is right", {"origin": origin.name})
        table.doubt("zones", f"{text} Other zones have nodes with other ids.", choice)


def _read_end(table: Table, router: Router, role: str, find_hub: Callable[[str], int], by_route: Ints) -> Ints:
    """Return each row's origin or destination: as its column has it, or else as its route does."""
    column, written = table.column_for(role), table.column_for("route")
    if column is None:
        if written is None:
            raise ScenarioError(f"network.roads needs each trip's origin and destination. {table.lacks(role)}")
        table.reject(by_route == _NO_HUB, written, f"is no route, and no column gives the {role}")
        return by_route
    codes, hubs = _interpret(table, column, find_hub, "Correct it")
    stated = np.array([_NO_HUB if hub is None else hub for hub in hubs])[codes]
    is_stated, is_routed = stated != _NO_HUB, by_route != _NO_HUB
    table.reject(~is_stated & ~is_routed, column, f"is no {role}", "Name a hub")
    astray = is_stated & is_routed & (stated != by_route) & table.kept
    if written and astray.any():
        verb, hub = "start" if role == "origin" else "end", router.network.hubs[stated[astray.argmax()]]
        table.reject(astray, written, f"does not {verb} at its {role}, '{hub}'", _WRITE_A_ROUTE)
    return np.where(is_stated, stated, by_route)


def _interpret(
    table: Table, column: Column, read: Callable[[str], Any], remedy: str, *choices: Choice
) -> tuple[Ints, list[Any]]:
    """Return each row's index into the meanings of the column's texts. One that is empty, or not kept, means None."""
    codes, texts = column.distinct
    meanings: list[Any] = [None] * len(texts)
    bad: Flags = np.zeros(len(texts), bool)
    problem = ""
    for code in pd.unique(codes[table.kept]).tolist():
        try:
            meanings[code] = read(texts[code]) if texts[code] else None
        except RouteError as error:
            bad[code], problem = True, problem or error.problem()
    table.reject(bad[codes], column, problem, remedy, *choices)
    return codes, meanings
