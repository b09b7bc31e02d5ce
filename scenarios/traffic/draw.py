"""One seed's trucks: when they arrive, and all that is theirs before any policy meets them."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..clock import Clock, Flags, Floats, Texts
from ..network.roads import RoadNetwork
from ..reading import Reading
from ..settings.schema import Scenario
from .processes import Process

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

    def generator(self, seed: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(int(self),)))


@dataclass(frozen=True)
class Traffic:
    """One entry a truck, in the order of arrival.

    `distance_km` and `saving_eur`, as a follower, are those of its first road, and `load` scales its consumption. It
    takes part if its `reluctance`, uniform on 0 to 1, is below its carrier's participation. What no truck has is None.
    """

    truck: np.ndarray
    arrival_min: Floats
    electric: Flags
    destination: Texts
    distance_km: Floats
    saving_eur: Floats
    saving_per_km: Floats
    load: Floats
    route: np.ndarray | None
    max_delay_min: Floats | None
    loyal: Flags
    stubborn: Flags | None
    charge_min: Floats | None
    carrier: Texts | None
    reluctance: Floats
    clock: Clock | None
    reading: Reading
    network: RoadNetwork | None

    def __len__(self) -> int:
        return len(self.arrival_min)


def draw_traffic(scenario: Scenario, process: Process) -> Traffic:
    """Draw the arrivals, and whatever the process does not know of each truck."""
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
    route = known["route"] if process.network else None
    distance_km = known_or("distance_km", scenario.route.distance_km)
    if route is not None:
        distance_km = np.array([roads[0].km for roads in route], float)
    load = 1 + fleet.saving_spread * (2 * uniform(Stream.LOAD) - 1)
    if "saving" in known:
        load[~np.isnan(known["saving"])] = 1
    per_km = known_or("saving", np.where(electric, *scenario.savings_per_km))
    # On a network, each leg is rounded alike, so that equal trucks on one road save exactly the same.
    saving_eur = per_km * distance_km * load if route is None else per_km * load * distance_km

    charging, charge_min = scenario.charging, None
    if "charge_min" in known or (charging.share and scenario.arrivals.kind != "batch"):
        lengths = -np.log1p(-uniform(Stream.CHARGE_TIME)) if charging.distribution == "exponential" else 1.0
        drawn = (uniform(Stream.CHARGES) < charging.share) * charging.mean_min * lengths
        charge_min = known_or("charge_min", drawn) * electric

    carrier = known.get("carrier")
    if carrier is None and scenario.draws_carriers:
        carrier = _draw_carriers(scenario.carriers.count, electric, uniform(Stream.CARRIER))

    truck = np.arange(1, n + 1)
    if "truck" in known:
        unnamed = np.flatnonzero(known["truck"] == "")
        truck = known["truck"].copy()
        truck[unnamed] = [f"#{index + 1}" for index in unnamed]
    return Traffic(
        truck=truck,
        arrival_min=arrival_min,
        electric=electric,
        destination=known.get("destination", np.repeat(np.array([DEFAULT_DESTINATION], object), n)),
        distance_km=distance_km,
        saving_eur=saving_eur,
        saving_per_km=per_km * load,
        load=load,
        route=route,
        max_delay_min=_max_delay_min(scenario, distance_km, route),
        stubborn=uniform(Stream.STUBBORNNESS) < fleet.stubborn_share if fleet.stubborn_share else None,
        loyal=uniform(Stream.LOYALTY) < fleet.loyal_share,
        charge_min=charge_min,
        carrier=carrier,
        reluctance=uniform(Stream.RELUCTANCE),
        clock=process.clock,
        reading=process.reading,
        network=process.network,
    )


def _max_delay_min(scenario: Scenario, distance_km: Floats, route: np.ndarray | None) -> Floats | None:
    share = scenario.fleet.max_delay_share
    if share is None:
        return None
    if route is None:
        return share * 60 * distance_km / scenario.network.speed_kmh
    return np.array([share * sum([road.minutes for road in roads]) for roads in route], float)


def _draw_carriers(count: int, electric: Flags, draws: Floats) -> Texts:
    """Each carrier runs one type of truck, and the types have carriers in proportion to their trucks."""
    share = electric.sum() / max(len(electric), 1)
    with_ets = int(np.clip(round(count * share), electric.any(), count - (not electric.all())))
    index = np.where(electric, draws * with_ets, with_ets + draws * (count - with_ets)).astype(np.int64)
    return np.array([f"C{number}" for number in range(1, count + 1)], object)[np.minimum(index, count - 1)]
