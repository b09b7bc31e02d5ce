"""The model's time and memory on a network."""

from support.networks import sweden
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


BENCHMARKS = [legs, flows]
