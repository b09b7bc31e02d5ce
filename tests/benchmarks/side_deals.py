"""The time of side deals and of the pooled settlement."""

from platoonhub.scenarios import load_scenario
from support.reference import reference_folder, roadside
from support.running import simulate

from .measuring import Figure, Skipped, ratio, seconds

MEASURED = {"side_deals.enabled": True}


def _run(settings):
    return lambda: simulate({"release.policy": "look-ahead"} | settings)


def side_deals():
    plain = {"hours": 300, "route.max_platoon": 4, "places.leader": 0.4, "places.tail": 0.85}
    yield Figure("look-ahead in fours with side deals / without", ratio(_run(plain | MEASURED), _run(plain)), at_most=2)
    longer = ratio(_run(plain | MEASURED | {"hours": 3000}), _run(plain | MEASURED), 3, (1, 3))
    yield Figure("with side deals, ten times the hours", longer, at_most=12)


def pooled():
    if reference_folder() is None:
        raise Skipped("PLATOONHUB_REFERENCE_DATA is not set")
    limit_s = load_scenario("day").hindsight.time_limit_s
    settings = roadside(reference_folder()) | {"negotiation.rule": "even-net", "side_deals.pooled": True}
    for size, share in ((15, 1), (3, 0.1)):
        taken_s = seconds(_run(settings | {"route.max_platoon": size}))
        yield Figure(f"roadside log pooled, platoons of {size} / hindsight's limit", taken_s / limit_s, at_most=share)


BENCHMARKS = [side_deals, pooled]
