"""One seed's trucks: when they arrive, and all that is theirs before any policy meets them."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Any

import numpy as np
import pandas as pd

from ..clock import Clock, Flags, Floats, Ints, Texts
from ..errors import ScenarioError
from ..network.roads import Road, RoadNetwork
from ..reading import Reading
from ..settings.schema import Scenario
from .processes import Process

ONE_HUB = "O"
DEFAULT_DESTINATION = "D"


class Stream(IntEnum):
    """Each thing drawn has its own stream, so that no setting shifts another's draws. The numbers fix all results."""

    ARRIVALS = 0
    TYPE = 1
    LOAD = 2
    LOYALTY = 3
    NEGOTIATION = 4
    CHARGES = 5
    CHARGE_TIME = 6
    CARRIER = 7
    RELUCTANCE = 8
    STUBBORNNESS = 9
    NOTICE_ERROR = 10
    EQUIPMENT = 11
    ROAD_TIME = 12
    LYING = 13

    def generator(self, seed: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(int(self),)))


@dataclass(frozen=True)
class Traffic:
    """The equipped trucks, in the order of arrival. Each array has one entry a truck, and is None if no truck has it.

    Attributes:
        drawn_as: Its place among all trucks, equipped or not.
        route: Its legs. At one hub that is one road, to its destination.
        distance_km, saving_eur: Those of its first leg. The saving is that in the middle, after the coupled share.
        load: It scales its consumption.
        reluctance: It takes part if this, uniform on 0 to 1, is below its carrier's participation.
        time_factor: Not one a truck, but one a leg, starting at the truck's `first_factor`.
        days: How many days of traffic this is. Batches have none.
    """

    drawn_as: Ints
    truck: np.ndarray
    arrival_min: Floats
    electric: Flags
    destination: Texts
    route: np.ndarray
    distance_km: Floats
    saving_eur: Floats
    saving_per_km: Floats
    load: Floats
    max_delay_min: Floats | None
    loyal: Flags
    stubborn: Flags | None
    lies: Flags | None
    charge_min: Floats | None
    carrier: Texts | None
    reluctance: Floats
    first_factor: Ints | None
    time_factor: Floats | None
    days: float | None
    clock: Clock | None
    reading: Reading
    network: RoadNetwork | None

    def __len__(self) -> int:
        return len(self.arrival_min)

    def time_factor_of(self, number: Any, leg: Any) -> Any:
        """Return the factor on the planned time that a truck drew for a leg; or an array of them, for arrays."""
        assert self.time_factor is not None and self.first_factor is not None  # noqa: PT018
        return self.time_factor[self.first_factor[number] + leg - 1]

    def draw_notice_errors(self, seed: int) -> Floats:
        """Return the error of each truck's announcement, in standard deviations."""
        of_all = Stream.NOTICE_ERROR.generator(seed).standard_normal(int(self.drawn_as.max(initial=-1)) + 1)
        return of_all[self.drawn_as]

    def keep_trucks(self, kept: Flags) -> "Traffic":
        """Return the traffic of only these trucks."""
        values = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "time_factor"}
        arrays: dict[str, Any] = {name: each[kept] for name, each in values.items() if isinstance(each, np.ndarray)}
        return replace(self, **arrays)


def draw_traffic(scenario: Scenario, process: Process) -> Traffic:
    """Draw the arrivals, whatever the process does not know of each truck and, last, which trucks are equipped."""
    traffic = _draw_all_trucks(scenario, process)
    if scenario.release.partners == "own" and (traffic.carrier is None or (len(traffic) and not traffic.carrier.any())):
        raise ScenarioError(
            "release.partners = own keeps each carrier's trucks apart, but this traffic has no carriers. Name their "
            "column with arrivals.columns.carrier, or draw them with carriers.enabled = true."
        )
    if scenario.fleet.equipped_share == 1:
        return traffic
    chance = Stream.EQUIPMENT.generator(scenario.seed).random(len(traffic))
    return traffic.keep_trucks(chance < scenario.fleet.equipped_share)


def _draw_all_trucks(scenario: Scenario, process: Process) -> Traffic:
    fleet = scenario.fleet
    arrival_min, known = process.draw(Stream.ARRIVALS.generator(scenario.seed))
    n = len(arrival_min)

    def uniform(stream: Stream) -> Floats:
        return stream.generator(scenario.seed).random(n)

    def known_or(role: str, otherwise: float | np.ndarray) -> Floats:
        given = known.get(role, np.full(n, np.nan))
        return np.where(np.isnan(given), otherwise, given)

    seen_charging = known_or("charge_min", 0) > 0
    electric = known_or("type", seen_charging | (uniform(Stream.TYPE) < fleet.electric_share)) == 1
    load = 1 + fleet.saving_spread * (2 * uniform(Stream.LOAD) - 1)
    if "saving" in known:
        load[~np.isnan(known["saving"])] = 1
    per_km = known_or("saving", np.where(electric, *scenario.savings_per_km)) * scenario.route.coupled_share
    destination = known.get("destination", np.repeat(np.array([DEFAULT_DESTINATION], object), n))
    if process.network:
        route = known["route"]
        distance_km = np.array([roads[0].km for roads in route], float)
        saving_eur = per_km * load * distance_km  # Rounded as later legs are, so that equal trucks save the same.
    else:
        distance_km = known_or("distance_km", scenario.route.distance_km)
        route = _route_from_one_hub(destination, distance_km, scenario.network.speed_kmh)
        saving_eur = per_km * distance_km * load

    charging, charge_min = scenario.charging, None
    if "charge_min" in known or (charging.share and scenario.arrivals.kind != "batch"):
        lengths = -np.log1p(-uniform(Stream.CHARGE_TIME)) if charging.distribution == "exponential" else 1.0
        drawn = (uniform(Stream.CHARGES) < charging.share) * charging.mean_min * lengths
        charge_min = known_or("charge_min", drawn) * electric

    carrier = known.get("carrier")
    if carrier is None and scenario.draws_carriers:
        carrier = _draw_carriers(scenario.carriers.count, electric, uniform(Stream.CARRIER))

    max_delay_min = None
    if fleet.max_delay_share is not None:
        max_delay_min = fleet.max_delay_share * np.array([sum([road.minutes for road in roads]) for roads in route])
    first_factor, time_factor = _draw_time_factors(scenario, route)
    return Traffic(
        drawn_as=np.arange(n),
        truck=_name_trucks(known.get("truck"), n),
        arrival_min=arrival_min,
        electric=electric,
        destination=destination,
        route=route,
        distance_km=distance_km,
        saving_eur=saving_eur,
        saving_per_km=per_km * load,
        load=load,
        max_delay_min=max_delay_min,
        stubborn=uniform(Stream.STUBBORNNESS) < fleet.stubborn_share if fleet.stubborn_share else None,
        lies=uniform(Stream.LYING) < scenario.lying.share if scenario.lying.share else None,
        loyal=uniform(Stream.LOYALTY) < fleet.loyal_share,
        charge_min=charge_min,
        carrier=carrier,
        reluctance=uniform(Stream.RELUCTANCE),
        first_factor=first_factor,
        time_factor=time_factor,
        days=None if scenario.arrivals.kind == "batch" else process.count_days(),
        clock=process.clock,
        reading=process.reading,
        network=process.network,
    )


def _route_from_one_hub(destination: Texts, distance_km: Floats, speed_kmh: float) -> np.ndarray:
    """Return each truck's route of one road. Trucks that go alike share one."""
    kinds: Ints = pd.factorize(pd.factorize(destination)[0] * len(destination) + pd.factorize(distance_km)[0])[0]
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(kinds), prepend=-1))  # Kinds are numbered as they appear.
    trips = zip(destination[firsts].tolist(), distance_km[firsts].tolist(), strict=True)
    routes = ((Road(ONE_HUB, to, km, 60 * km / speed_kmh),) for to, km in trips)
    return np.fromiter(routes, object, len(firsts))[kinds]


def _name_trucks(given: np.ndarray | None, count: int) -> np.ndarray:
    """Return the names that a file gives, and numbers where it gives none."""
    if given is None:
        return np.arange(1, count + 1)
    names, unnamed = given.copy(), np.flatnonzero(given == "")
    names[unnamed] = [f"#{index + 1}" for index in unnamed]
    return names


def _draw_time_factors(scenario: Scenario, route: np.ndarray) -> tuple[Ints | None, Floats | None]:
    """Return where each truck's factors start, and a lognormal factor of mean 1 for each leg."""
    if not scenario.network.time_spread or not scenario.network.roads:
        return None, None
    legs = np.fromiter(map(len, route), np.int64, len(route))
    variance = np.log1p(scenario.network.time_spread**2)
    return legs.cumsum() - legs, Stream.ROAD_TIME.generator(scenario.seed).lognormal(
        -variance / 2, np.sqrt(variance), legs.sum()
    )


def _draw_carriers(count: int, electric: Flags, draws: Floats) -> Texts:
    """Return each truck's carrier. A carrier runs one type, and the types have carriers in proportion to trucks."""
    share = electric.sum() / max(len(electric), 1)
    with_ets = int(np.clip(round(count * share), electric.any(), count - (not electric.all())))
    index = np.where(electric, draws * with_ets, with_ets + draws * (count - with_ets)).astype(np.int64)
    return np.array([f"C{number}" for number in range(1, count + 1)], object)[np.minimum(index, count - 1)]
