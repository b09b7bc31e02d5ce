"""Whole runs, against terms that are read afresh from their tables and settings."""

import numpy as np
import pandas as pd
import pytest

from platoonhub.agents import Truck
from support.deals import Case, all_deals, best_partition
from support.reference import roadside
from support.running import hub_of, log_of, simulate


class Impatient(Truck):
    def __init__(self, model, visit):
        super().__init__(model, visit)
        if self.type == "ET":
            self.waiting_cost, self.max_wait_min = 60.0, 4.0


class Aloof(Truck):
    def takes_part(self):
        return self.number % 4 != 1


@pytest.mark.parametrize(
    ("settings", "truck_class"),
    [
        ({"release.policy": "look-ahead", "places.leader": 0.4, "places.tail": 0.85}, Truck),
        ({"release.partners": "own", "route.coupled_share": 0.7}, Truck),
        ({"fleet.max_delay_share": 0.02, "negotiation.rule": "keep-own"}, Truck),
        ({"negotiation.rule": "even"}, Impatient),
        ({"release.policy": "adaptive"}, Aloof),
    ],
)
def test_side_deals_and_hindsight_go_by_each_trucks_own_terms(tmp_path, settings, truck_class):
    log = log_of(
        tmp_path,
        [0, 1, 3, 4, 7, 8, 12, 16, 17, 21],
        type="EDDEDDEDDE",
        destination="AAABAAABAA",
        carrier=["x", "y", "x", "x", "y", "", "x", "x", "", "y"],
        charge_min=[6, 0, 0, 9, 0, 0, 0, 0, 0, 2],
        distance_km=[300, 150, 400, 300, 250, 300, 350, 300, 100, 300],
    )
    asked = {"side_deals.enabled": True, "hindsight.enabled": True, "route.max_platoon": 3}
    results = simulate(log | asked | settings, model_class=hub_of(truck_class))
    trucks, scenario = results.trucks, results.scenario
    impatient = (trucks["type"] == "ET") & (truck_class is Impatient)
    wait_min = np.where(impatient, 4, 30)
    if "fleet.max_delay_share" in settings:
        wait_min = 0.02 * 60 * trucks["distance_km"] / scenario.network.speed_kmh
    pool = trucks["destination"]
    if "release.partners" in settings:
        pool = pool + trucks["carrier"].where(trucks["carrier"] != "", trucks["truck"].map(str))
    terms = {"ready_min": trucks["ready_min"], "deadline_min": trucks["ready_min"] + wait_min, "pool": pool}
    case = Case(scenario, trucks, terms | {"eur_per_min": np.where(impatient, 1, 0.4)})

    deals = all_deals(case, [number for number in range(10) if truck_class is not Aloof or number % 4 != 1])
    gains = {deal: (worth - trucks["net_eur"][list(deal)].sum()) / len(deal) for deal, worth in deals.items()}
    best = pd.Series([max([0, *(gain for deal, gain in gains.items() if truck in deal)]) for truck in range(10)])
    assert best.max() > 0.1
    assert trucks["side_deal_eur"].tolist() == pytest.approx(best.tolist(), abs=1e-8)
    assert results.summary["side_deal_per_truck_eur"] == pytest.approx(best.mean())
    assert results.summary["tempted_share"] == (best > 1 + 1e-9).mean()
    assert results.summary["hindsight_net_eur"] == pytest.approx(best_partition(case))


def test_measuring_side_deals_changes_no_decision():
    plain, pooled = (simulate({"hours": 2, "side_deals.pooled": asked}).trucks for asked in (False, True))
    pd.testing.assert_frame_equal(pooled[plain.columns], plain)
    assert set(pooled) - set(plain) == {"side_deal_eur", "in_largest_deal", "pooled_net_eur"}


@pytest.mark.parametrize(
    ("size", "policy", "net", "subsidy", "margin", "moved"),
    [
        (2, "look-ahead", 9.139, 0.373, 0.378, 0.38),
        (3, "look-ahead", 11.634, 0.385, 0.391, 0.56),
        pytest.param(3, "adaptive", 10.985, 1.034, 1.052, 0.83, marks=pytest.mark.slow),
        pytest.param(15, "look-ahead", 13.352, 0.010, 0.010, 0.41, marks=pytest.mark.slow),
    ],
)
def test_the_roadside_log_settles_as_by_adding_deals_one_by_one(reference, size, policy, net, subsidy, margin, moved):
    """The figures are from another implementation, which added violated deals to its programs."""
    chosen = {"route.max_platoon": size, "release.policy": policy, "negotiation.rule": "even-net"}
    results = simulate(roadside(reference) | chosen | {"side_deals.pooled": True, "hindsight.enabled": True})
    summary, trucks = results.summary, results.trucks
    found = summary["net_per_truck_eur"], summary["subsidy_eur"] / 887, summary["pooled_side_deal_eur"]
    assert found == pytest.approx((net, subsidy, margin), abs=0.001)
    assert (trucks["pooled_net_eur"] - trucks["net_eur"]).abs().mean() / 2 == pytest.approx(moved, abs=0.005)
    assert summary["hindsight_optimal"]
    assert summary["hindsight_net_eur"] <= summary["net_eur"] + summary["subsidy_eur"] + 1e-5
