"""The model's time and memory on a network."""

import pandas as pd
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from support.networks import published, sweden
from support.reference import reference_folder
from support.running import simulate

from .hub import PRELUDE
from .measuring import Figure, Skipped, python, ratio

MOST_BY_POLICY = {"timetable": 2, "own-plan": 15, "look-ahead": 15}


def _flows(hours):
    if reference_folder() is None:
        raise Skipped("PLATOONHUB_REFERENCE_DATA is not set")
    return {key: str(value) for key, value in sweden(reference_folder(), "flows").items()} | {"hours": hours}


def _leg_costs(name, scenario, overrides):
    at_one_hub = {"hours": 1000}
    trucks = simulate(at_one_hub).summary["legs"]
    for policy, most in MOST_BY_POLICY.items():
        settings = overrides | {"release.policy": policy}
        legs = simulate(settings, scenario).summary["legs"]
        times = ratio(lambda settings=settings: simulate(settings, scenario), lambda: simulate(at_one_hub), 3, (1, 2))
        yield Figure(f"a leg of {name} under {policy} / a truck at one hub", times * trucks / legs, at_most=most)


def legs():
    yield from _leg_costs("network", "network", {"hours": 300})
    yield from _leg_costs("sweden_flows", "day", _flows(200))


def flows():
    for policy, hours in (("timetable", 200), ("own-plan", 50), ("look-ahead", 50)):
        short, long = (_flows(factor * hours) | {"release.policy": policy} for factor in (1, 10))
        times = ratio(lambda long=long: simulate(long), lambda short=short: simulate(short), 3, (1, 3))
        yield Figure(f"{10 * hours:,} hours of sweden_flows / {hours}, under {policy}", times, at_most=12)
    peak = python(f"{PRELUDE}\nassert len(run(**{_flows(6800)}).trucks) > 1e6\nprint(peak_mb())")
    yield Figure("peak memory for a million legs of sweden_flows / 1 GB", float(peak) / 1000, at_most=1)


def chicago():
    if reference_folder() is None:
        raise Skipped("PLATOONHUB_REFERENCE_DATA is not set")
    settings = {key: str(value) for key, value in published(reference_folder(), "chicago").items()}
    scenario, folder = load_scenario("day", settings), reference_folder() / "network/chicago_sketch"

    def by_libraries():
        links, nodes, _ = (pd.read_csv(folder / f"{name}.csv") for name in ("link", "node", "demand"))
        graph = csr_matrix((links["length"], (links["from_node_id"], links["to_node_id"])))
        dijkstra(graph, indices=nodes.loc[nodes["zone_id"] > 0, "node_id"], return_predecessors=True)

    times = ratio(lambda: prepare_arrivals(scenario), by_libraries, 7, (1, 3))
    yield Figure("reading and routing Chicago's flows / pandas and Dijkstra", times, at_most=4)
    peak = python(
        f"{PRELUDE}\nassert len(run(**{settings | {'arrivals.per_hour': 500}}).trips) > 1e4\nprint(peak_mb())"
    )
    yield Figure("peak memory for 12,000 trips on Chicago / 1 GB", float(peak) / 1000, at_most=1)


BENCHMARKS = [legs, flows, chicago]
