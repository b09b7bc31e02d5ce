"""Flows: one row for each origin and destination, with its weight."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..clock import Floats, Ints
from ..errors import ScenarioError
from ..limits import KEEP_A_PART, MAX_FLOWS, MAX_LEGS, check_size
from ..reading import counted, listed, setting
from ..settings.loading import with_overrides
from ..settings.schema import Scenario
from ..tables.account import accounting, close
from ..tables.fields import Sign
from ..tables.filters import where
from ..tables.opening import open_table
from ..tables.parsing import read_fields
from ..tables.table import Column, Table
from ..tables.vocabulary import WORDS, has_word, plain
from ..traffic.arrivals import poisson
from ..traffic.files.profile import read_weights
from ..traffic.files.totals import point_out_added_rows
from ..traffic.files.vehicles import doubt_other_vehicles
from ..traffic.period import Period
from ..traffic.processes import Poisson, Process
from .checks import doubt_long_trips
from .files import NetworkFiles
from .routing.legs import Routes
from .routing.routes import Router
from .trips import Trips, find_ends, read_trips

_HOURS = {"hour": 1, "day": 24, "year": 365 * 24}
_MOST_PERIODS = 12


@dataclass
class Flows(Process):
    """Trips start at the times of `starts`, and each is of one flow, drawn by its share.

    A flow has the route with the number in `codes`. What is `known`, a type or a carrier, is known of each flow.
    """

    starts: Poisson
    routes: Routes
    codes: Ints
    shares: Floats

    def arrival_times(self, rng: np.random.Generator) -> Floats:
        """Return the minutes at which trips start."""
        return self.starts.arrival_times(rng)

    @cached_property
    def period(self) -> Period:
        """The days over which trips start."""
        return self.starts.period

    def draw(self, rng: np.random.Generator) -> tuple[Floats, dict[str, np.ndarray]]:
        """Return one seed's trips. Flows have a stream of their own, so that a longer run starts with the same."""
        minutes = self.arrival_times(rng)
        chosen = np.searchsorted(self.shares.cumsum()[:-1], rng.spawn(1)[0].random(len(minutes)), side="right")
        known = {role: values[chosen] for role, values in self.known.items()}
        return minutes, known | self.routes.describe_trips(self.codes[chosen])


def read_flows(scenario: Scenario, files: NetworkFiles, router: Router) -> tuple[Flows, Trips]:
    """Read `arrivals.file` as flows over the network."""
    table = open_table("flows", scenario.arrivals, hubs=router.spellings)
    with accounting(table):
        check_size(int(table.kept.sum()), MAX_FLOWS, "flows", table.name, KEEP_A_PART)
        ends = find_ends(table)
        is_by_zone = any(column and has_word(column.name, WORDS["zone"]) for column in ends)
        has_periods = _doubt_times(table)
        column = _weight_column(table, is_by_zone)
        weights = read_weights(table, column, "a flow")
        table.leave_out(weights == 0, "with a weight of 0", warn=False)
        known = read_fields(table, ["type", "carrier"])
        trips = read_trips(table, files, router, scenario.network, is_matrix=bool(table.format) or is_by_zone)
        if not table.kept.any():
            raise ScenarioError(f"{table.name}: no flow between two hubs, with a weight above 0, is left to draw from.")
        rows = np.flatnonzero(table.kept)
        doubt_other_vehicles(table, weights)
        if not has_periods:
            _point_out_repeats(table, column, trips.codes, known)
        km, legs = trips.routes.measure()
        order = _fixed_order(trips, [weights[rows], *(values[rows] for values in known.values())], files, legs.sum())
        order = order[table.kept[rows[order]]]
        rows, codes = rows[order], trips.codes[order]
        heading = f"{table.grid.metadata.title} {column.heading}"
        per_hour, rate_key = _trips_an_hour(table, scenario, heading, weights[rows].sum())

    reading = close(table)
    starts = poisson(with_overrides(scenario, {"arrivals.per_hour": per_hour}), np.ones(1), scenario.hours, reading)
    shares = weights[rows] / weights[rows].sum()
    expected = starts.expected_by(starts.end_min) - starts.expected_by(starts.start_min)
    mean_km, mean_legs = float(shares @ km[codes]), float(shares @ legs[codes])
    reading.findings += doubt_long_trips(km[codes], shares, files.unchecked_unit, scenario.network)
    check_size(expected * mean_legs, MAX_LEGS, "legs", f"hours and {rate_key}", "Lower one of them.")
    reading.note(
        "flows",
        f"Flows: {per_hour:g} trips an hour in all ({rate_key}), shared by weight among {counted(len(km), 'route')}: "
        f"{counted(expected, 'trip')} expected, of {mean_km:,.{0 if mean_km >= 100 else 1}f} km and "
        f"{mean_legs:.1f} legs on average.",
    )
    if "type" not in known and "carrier" in known:
        reading.note("types", "The file gives no truck types, so they were drawn by fleet.electric_share.")
    known = {role: values[rows] for role, values in known.items()}
    return Flows(starts, trips.routes, codes, shares, reading=reading, digest=table.digest, known=known), trips


def _weight_column(table: Table, is_by_zone: bool) -> Column:
    """Return the column of weights. Demand by zone has no fixed header, so its only other number will do."""
    found = table.fitting("weight")
    return found[0] if is_by_zone and not table.is_settled("weight") and len(found) == 1 else table.require("weight")


def _doubt_times(table: Table) -> bool:
    """Doubt a column of times, as a log has, or of periods. Return whether periods were added up with a doubt."""
    found = table.candidates("time") if table.match("time").sign >= Sign.ALIKE else []
    if not found and not table.is_settled("time"):
        found = table.candidates("hour")
    if not found or table.is_filtered(found[0]):
        return False
    time, as_log = found[0], setting("If each row is one trip", kind="log")
    table.expect([time])
    periods = time.values(table.kept)
    if time.content == "other" and len(periods) <= _MOST_PERIODS:
        if len(periods) > 1:
            choices = [where(f"For {period} alone", time, [period]) for period in periods[:4]]
            problem = f"flows are steady, so the periods in '{time.name}' ({listed(periods, 4)}) were added up."
            table.doubt("periods", problem, *choices, where("To add all", time, periods))
        return len(periods) > 1
    if not table.candidates("weight"):
        raise table.lacks("weight", [as_log])
    table.reading.doubt(
        "times-unused",
        f"{table.name} was read as flows, which are steady, so the times in '{time.name}' were not used.",
        as_log,
        setting("If they are flows", {"time": ""}),
    )
    return False


def _point_out_repeats(table: Table, weight: Column, codes: Ints, known: dict[str, np.ndarray]) -> None:
    """Say so where several rows have one route, type and carrier. Rows that are the same throughout may be dropped."""
    if codes.max() + 1 == len(codes):
        return
    rows = np.flatnonzero(table.kept)
    table.doubt_repeats(table.repeats())
    flows = pd.DataFrame({"route": codes} | {role: values[rows] for role, values in known.items()})[table.kept[rows]]
    groups = flows.groupby(list(flows), dropna=False, sort=False).ngroup().to_numpy()
    of_trucks = table.is_settled("vehicle_class") or has_word(weight.name, WORDS["truck"])
    point_out_added_rows(table, groups, "route", of_trucks=of_trucks)


def _fixed_order(trips: Trips, values: list[np.ndarray], files: NetworkFiles, all_legs: float) -> Ints:
    """Return the flows in an order that depends neither on that of the rows nor on how roads were cut.

    A seed's trips follow from it. That of a plain table is by the names along the routes, which stored runs rely on.
    Larger networks are put in order by the routes' ends, which spares spelling every route out.
    """
    routes = trips.routes
    if files.is_published or all_legs > MAX_LEGS:
        ranks = trips.origins * len(files.network.hubs) + trips.destinations
        if len(pd.unique(ranks)) == len(ranks):
            return np.argsort(ranks)
        keys = [routes.firsts[trips.codes], ranks]
    else:
        spelt = routes.spell_out(np.arange(len(routes.firsts)))
        keys = [np.argsort(sorted(range(len(spelt)), key=spelt.__getitem__))[trips.codes]]
    return np.lexsort([*(pd.factorize(column, sort=True)[0] for column in values), *keys])


def _trips_an_hour(table: Table, scenario: Scenario, heading: str, total: float) -> tuple[float, str]:
    """Return the rate of all trips, and the key that sets it. Doubt a `heading` that says more than was used."""
    settings = scenario.arrivals
    named = next((period for period in [*_HOURS, "other"] if has_word(heading, WORDS[f"per_{period}"])), None)
    is_given = "per_hour" in settings.model_fields_set
    if settings.flow_period is None:
        if named is not None and not is_given:
            choices = [setting(f"If the weights are trips in a {named}", flow_period=named)] if named in _HOURS else []
            table.doubt(
                "flow-period",
                f"'{heading.strip()}' names a period, but the weights only share out arrivals.per_hour, which is "
                f"{settings.per_hour:g}.",
                *choices,
                setting("To keep that rate", per_hour=settings.per_hour),
            )
        return settings.per_hour, "arrivals.per_hour"
    if settings.per_hour != Scenario().arrivals.per_hour:
        table.warn(
            "no-effect", "arrivals.per_hour has no effect, since arrivals.flow_period makes the weights set the rate."
        )
    if named not in (None, settings.flow_period):
        table.warn(
            "flow-period",
            f"'{heading.strip()}' names another period than arrivals.flow_period, {settings.flow_period}.",
        )
    weight = table.column_for("weight")
    are_trucks = has_word(heading, WORDS["truck"]) or table.is_settled("weight") or table.is_settled("vehicle_class")
    if weight and not are_trucks and plain(weight.name) != "weight" and not table.column_for("type"):
        table.doubt(
            "other-vehicles",
            f"'{weight.name}' sets the rate of trucks, but nothing says that it counts trucks and not all vehicles.",
            setting("If it counts trucks", {"weight": weight.name}),
        )
    return float(total) / _HOURS[settings.flow_period], "arrivals.flow_period"
