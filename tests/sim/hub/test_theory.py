"""The simulation against formulas."""

from math import factorial

import numpy as np
import pytest
from scipy import stats

from support import brute_force
from support.running import log_of, simulate

E, D = 14.4, 21.0


def poisson_breakup_share(breaks):
    """A quarter of an hour brings independent Poisson numbers of ETs and FPTs."""
    chances = {
        (e, f): stats.poisson.pmf(e, 2.25) * stats.poisson.pmf(f, 5.25)
        for e in range(25)
        for f in range(35)
        if e + f > 1
    }
    return sum(chance for group, chance in chances.items() if breaks(*group)) / sum(chances.values())


@pytest.mark.parametrize(
    ("rule", "breaks", "near"),
    [
        ("even", lambda e, f: e > 1 and ((e - 1) * E + f * D) / (e + f) > E, 0.59),
        ("shapley", lambda e, f: e > 1 and f / (e + f) > E / D, 0.23),
        ("stable-fair", lambda e, f: False, 0),
    ],
)
def test_waits_and_breakups_meet_poisson_sums(rule, breaks, near):
    summary = simulate({"hours": 1500, "route.max_platoon": 100, "negotiation.rule": rule}).summary
    expected = poisson_breakup_share(breaks)
    assert expected == pytest.approx(near, abs=0.005)
    assert summary["broken_share"] == pytest.approx(
        expected, abs=3.5 * np.sqrt(expected * (1 - expected) / summary["negotiations"])
    )
    assert summary["mean_wait_min"] == pytest.approx(7.5, abs=3.5 * 15 / np.sqrt(12 * summary["trucks"]))


@pytest.mark.parametrize(("ets", "fpts", "xi", "tries"), [(2, 3, 0.5, 1), (2, 3, 0.3, 4), (0, 3, 0.9, 2)])
def test_under_random_search_an_offer_stands_with_p_core_to_the_tries(ets, fpts, xi, tries):
    savings = [E] * ets + [D] * fpts
    offers = [xi * brute_force.value(savings)] + [(1 - xi) * saving for saving in savings[1:]]
    group = {"arrivals.et": ets, "arrivals.fpt": fpts, "arrivals.rounds": 4000}
    search = {"negotiation.search": "random", "negotiation.tries": tries}
    negotiations = simulate(
        group | search | {"negotiation.rule": "leader-share", "negotiation.xi": xi}, "paper"
    ).negotiations
    stood = int((negotiations["defections"] == 0).sum())
    assert stats.binomtest(stood, 4000, brute_force.stability_probability(savings, offers) ** tries).pvalue > 0.001


def test_a_quorum_nets_what_the_formula_says():
    steady = {"hours": 600, "fleet.electric_share": 0, "fleet.max_wait_min": 1000, "release.policy": "quorum"}
    assert simulate(steady).summary["net_per_truck_eur"] == pytest.approx(21 * 6 / 7 - 24 * 6 / (2 * 30), abs=0.07)


@pytest.mark.parametrize(("chargers", "per_hour"), [(1, 1.0), (3, 4.0)])
def test_the_charging_queue_meets_the_mmc_formula(chargers, per_hour):
    load = per_hour * 0.5
    busy = load**chargers / factorial(chargers) / (1 - load / chargers)
    erlang_c = busy / (sum(load**k / factorial(k) for k in range(chargers)) + busy)
    charging = {
        "charging.share": 0.5,
        "charging.chargers": chargers,
        "charging.mean_min": 30,
        "fleet.electric_share": 1,
    }
    results = simulate(
        charging
        | {
            "arrivals.per_hour": 2 * per_hour,
            "hours": 40_000 / per_hour,
            "release.policy": "deadline",
            "fleet.max_wait_min": 600,
        }
    )
    assert results.summary["mean_queue_min"] == pytest.approx(erlang_c * 30 / (chargers - load), rel=0.1)
    assert (results.trucks.query("charge_min > 0")["queue_min"] > 0).mean() == pytest.approx(erlang_c, abs=0.02)


def test_waiting_starts_when_a_truck_has_charged(tmp_path):
    log = log_of(tmp_path, [0, 5, 6, 90], type="EEDD", charge_min=[40, 20, 0, 0])
    trucks = simulate(log | {"charging.chargers": 1, "release.policy": "deadline"}).trucks
    assert trucks["ready_min"].tolist() == [40, 60, 6, 90]
    assert trucks["queue_min"].tolist() == [0, 35, 0, 0]
    assert trucks["departure_min"].tolist() == [70, 70, 36, 120]
    assert trucks["waiting_cost_eur"].tolist() == pytest.approx([12, 4, 12, 12])


def test_prices_give_savings_litres_and_co2():
    prices = {"diesel_eur_per_litre": 2, "electricity_eur_per_kwh": 0.25, "carbon_eur_per_tonne": 100}
    results = simulate({"energy": prices}, "paper")
    et, fpt = 40.2 * 0.25, 12 * (2 + 0.269)
    assert results.trucks["saving_eur"].tolist() == pytest.approx([et] * 2 + [fpt] * 3)
    assert [results.summary[key] for key in ("litres_saved", "kwh_saved", "co2_saved_kg")] == pytest.approx(
        [36, 40.2, 36 * 2.69]
    )


def test_the_default_prices_are_the_papers_savings():
    assert simulate({"energy": {}}, "paper").summary["value_eur"] == pytest.approx(77.4)
