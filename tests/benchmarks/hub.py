"""The model's time and memory."""

from functools import partial

import mesa

from platoonhub.sim.hub import HubModel
from support.running import finish, simulate

from .measuring import Figure, python, ratio

HOURS = 3000
PRELUDE = """
import resource, sys
from platoonhub.scenarios import load_scenario
from platoonhub.sim.hub import HubModel

def run(**overrides):
    model = HubModel(load_scenario("day", overrides))
    model.run_model()
    return model.results()

def peak_mb():
    try:  # On Linux, getrusage would count the parent's peak too.
        return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
"""


class Bare(mesa.Model):
    def step(self):
        for agent in [mesa.Agent(self) for _ in range(10)]:
            agent.remove()


def _bare():
    model = Bare(rng=1)
    for _ in range(HOURS * 30 // 10):
        model.step()


def _day(hours=HOURS, keys=None):
    return lambda: simulate({"hours": hours} | (keys or {}))


def model():
    yield Figure("90,000 trucks / a bare Mesa model", ratio(_day(), _bare, 7, (1, 3)), at_most=3)
    yield Figure(
        "with saving_spread = 0.3 / without", ratio(_day(keys={"fleet.saving_spread": 0.3}), _day(), 3), at_most=5
    )


def features():
    for rule in ("shapley", "even"):
        plain = {"negotiation.rule": rule}
        bargaining = plain | {"negotiation.rounds": 3, "negotiation.round_min": 1, "fleet.stubborn_share": 0.1}
        yield Figure(
            f"counter-offers under {rule} / without", ratio(_day(1000, bargaining), _day(1000, plain)), at_most=2
        )
    for error_min in (0, 5):
        planned = {"release.policy": "look-ahead", "release.notice_error_min": error_min}
        yield Figure(
            f"look-ahead with an error of {error_min} / timetable",
            ratio(_day(500, planned), _day(500)),
            at_most=5 if error_min else 10,
        )


def agreements():
    def road(hours=72, **keys):
        return lambda: simulate({"hours": hours, "side_deals.enabled": False} | keys, "road")

    agreeing = {"release.policy": "agreements"}
    yield Figure("agreements on road / look-ahead", ratio(road(**agreeing), road(), 3, (1, 3)), at_most=10)
    yield Figure("ten times the trucks", ratio(road(240, **agreeing), road(24, **agreeing), 3, (1, 3)), at_most=12)
    net_eur = [road(240, **keys)().summary["net_eur"] for keys in (agreeing, {})]
    yield Figure("its net result / look-ahead's, with 5 minutes' error", net_eur[0] / net_eur[1], at_least=0.9)


def on_demand():
    """What is kept only once somebody asks for it has to earn that."""

    def after_asking(ask):
        model = HubModel(hours=1000)
        ask(model)
        finish(model)

    asks = {"announcements": HubModel.announced}
    if mesa.__version__.startswith("3.3."):
        asks["Mesa's sets of agents"] = lambda model: model.agents
    for what, ask in asks.items():
        yield Figure(f"a run that keeps {what} / not", ratio(partial(after_asking, ask), _day(1000), 9), at_least=1.1)


def scale():
    yield Figure("900,000 trucks / 90,000", ratio(_day(10 * HOURS), _day(), 3, (1, 4)), at_most=12)
    peak = python(f"{PRELUDE}\nassert len(run(hours=33_500).trucks) > 1e6\nprint(peak_mb())")
    yield Figure("peak memory for a million trucks / 1 GB", float(peak) / 1000, at_most=1)


def memory():
    runs = "for seed in range(2000):\n    run(hours=2, seed=seed)\n    if seed in (99, 1999): print(peak_mb())"
    early, late = map(float, python(f"{PRELUDE}\n{runs}").split())
    yield Figure("peak memory after 2,000 short runs / after 100", late / early, at_most=1.03)


BENCHMARKS = [model, features, agreements, on_demand, scale, memory]
