"""The origin, destination and route in each row of a log or of flows."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..clock import Flags, Ints, Texts
from ..errors import ScenarioError
from ..reading import Choice, setting
from ..tables.table import Column, Table
from .limits import MAX_LEGS, check_size
from .roads import Route
from .routes import RouteError, Router

_WRITE_A_ROUTE = "Write every hub on the way, as A > B > C; for the shortest route, leave the cell empty"


def read_routes(table: Table, router: Router) -> tuple[Ints, list[Route]]:
    """Each kept row's index into a list of routes. A trip that goes nowhere is left out."""
    columns = {role: table.find(role) for role in ("origin", "destination", "route")}
    codes, parsed = np.zeros(len(table.kept), np.int64), [None]
    if written := columns["route"]:
        unread = setting(f"If '{written.name}' is not for that", {"route": ""})
        codes, parsed = _interpret(table, written, router.parse, _WRITE_A_ROUTE, unread)
    origin, destination = (
        _read_end(table, router, columns, role, _objects([found[0][at] if found else "" for found in parsed])[codes])
        for role, at in (("origin", 0), ("destination", -1))
    )
    routes: list[Route] = [found[1] if found else () for found in parsed]
    unrouted = _legs(routes)[codes] == 0
    table.leave_out(unrouted & (origin == destination), "with a trip to its own origin")

    unrouted &= table.kept
    if unrouted.any() and (column := columns["destination"]):
        which = f"Trips without a route ({table.numbers_of(unrouted)})" if written else "Trips"
        table.reading.notes.append(f"{which} take the route of fewest kilometres.")
        pairs, shortest = _shortest_routes(table, router, origin[unrouted], destination[unrouted])
        codes = codes.copy()
        codes[unrouted] = len(routes) + pairs
        routes += shortest
        stranded = (_legs(routes)[codes] == 0) & table.kept
        problem = f"cannot be reached from '{origin[stranded.argmax()]}' by network.roads"
        table.reject(stranded, column, problem, "Add the missing road")
    return codes, routes


def known_of(routes: list[Route], codes: Ints) -> dict[str, np.ndarray]:
    """What `Process.known` holds of trucks with these of the routes. Trucks share one route's tuple."""
    return {
        "route": _objects(routes)[codes],
        "destination": _objects([route[-1].next_hub if route else "" for route in routes])[codes],
        "distance_km": np.array([sum(road.km for road in route) for route in routes], float)[codes],
    }


def route_log(router: Router, table: Table, known: dict[str, np.ndarray]) -> None:
    """Add each truck's route to what a log says of it."""
    if "distance_km" in known:
        table.warn("its distances have no effect, since each truck drives the kilometres of network.roads.")
    codes, routes = read_routes(table, router)
    legs = int(_legs(routes)[codes[table.kept]].sum())
    check_size(legs, MAX_LEGS, "legs", table.name, "Pick a period with arrivals.start and arrivals.end.")
    known |= known_of(routes, codes)


def _read_end(table: Table, router: Router, columns: dict[str, Column | None], role: str, by_route: Texts) -> Texts:
    """Each row's origin or destination: as its column has it, or else as its route does."""
    column, written = columns[role], columns["route"]
    if column is None:
        if written is None:
            raise ScenarioError(f"network.roads needs each trip's origin and destination. {table.lacks(role)}")
        table.reject(by_route == "", written, f"is no route, and no column gives the {role}")
        return by_route
    codes, hubs = _interpret(table, column, router.hub, "Correct it")
    stated = _objects([hub or "" for hub in hubs])[codes]
    table.reject((stated == "") & (by_route == ""), column, f"is no {role}", "Name a hub")
    if written and (astray := (stated != by_route) & (stated != "") & (by_route != "") & table.kept).any():
        verb = "start" if role == "origin" else "end"
        table.reject(astray, written, f"does not {verb} at its {role}, '{stated[astray.argmax()]}'", _WRITE_A_ROUTE)
    return np.where(stated == "", by_route, stated)


def _interpret(
    table: Table, column: Column, read: Callable[[str], Any], remedy: str, *choices: Choice
) -> tuple[Ints, list[Any]]:
    """Each row's index into the meanings of the column's texts. One that is empty, or in no kept row, means None."""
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


def _shortest_routes(table: Table, router: Router, origin: Texts, destination: Texts) -> tuple[Ints, list[Route]]:
    """Each trip's index into a list of routes, in which an empty one stands for no way."""
    (starts, origins), (ends, destinations) = pd.factorize(origin), pd.factorize(destination)
    pairs, codes = np.unique(ends * len(origins) + starts, return_inverse=True)
    routes: list[Route] = []
    legs = 0
    for end, group in pd.Series(pairs).groupby(pairs // len(origins)):
        for route in router.shortest(origins[group.to_numpy() % len(origins)], destinations[end]):
            routes.append(route or ())
            legs += len(routes[-1])
            if legs > MAX_LEGS:
                raise ScenarioError(
                    f"{table.name}: its different routes alone are past the limit of {MAX_LEGS:,} legs. "
                    "Keep fewer rows, or fewer hubs."
                )
    return codes, routes


def _objects(items: list[Any]) -> Texts:
    return np.fromiter(items, object, len(items))


def _legs(routes: list[Route]) -> Ints:
    return np.array(list(map(len, routes)))
