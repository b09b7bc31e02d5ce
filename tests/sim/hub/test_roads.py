"""Junctions, uncertain driving times, and carriers that keep to themselves."""

import numpy as np
import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.hub import HubModel, policy_names
from support.networks import network_settings
from support.running import finish, log_of, simulate

OWN = {"release.partners": "own"}


def trips_of(rows):
    return "arrival_min,origin,destination\n" + "".join(f"{minute},{start},{end}\n" for minute, start, end in rows)


@pytest.mark.parametrize("policy", policy_names())
def test_at_a_junction_nobody_waits_and_those_who_come_together_go_on_together(tmp_path, policy):
    trips = trips_of([(0, "Aarhus", "Delft"), (0, "Aarhus", "Delft"), (0, "Aarhus", "Bonn")])
    results = simulate(network_settings(tmp_path, trips) | {"network.stops": "origins", "release.policy": policy})
    onward = results.trucks.query("hub == 'Bonn'")
    assert onward[["wait_min", "released_by"]].to_numpy().tolist() == [[0, "no stop"]] * 2
    assert sorted(onward["role"]) == ["follower", "leader"]
    assert results.summary["groups"] == 1


def test_driving_times_are_lognormal_with_the_given_spread_and_a_mean_of_one(tmp_path):
    trips = trips_of([(100 * k, "Aarhus", "Celle") for k in range(1500)])
    results = simulate(network_settings(tmp_path, trips) | {"network.time_spread": 0.2, "fleet.max_wait_min": 0})
    first, second = (results.trucks.query(f"leg == {leg}").reset_index() for leg in (1, 2))
    factors = np.array(
        [
            (second["arrival_min"] - first["departure_min"]) / 75,
            (results.trips["end_min"] - second["departure_min"]) / 45,
        ]
    )
    assert (factors.mean(), factors.std(), np.median(factors)) == pytest.approx((1, 0.2, 1.04**-0.5), abs=0.01)
    assert abs(np.corrcoef(factors)[0, 1]) < 0.08


def test_a_platoon_takes_its_leaders_time_and_announces_the_planned_one(tmp_path):
    trips = "arrival_min,origin,destination,type\n0,Aarhus,Celle,FPT\n0,Aarhus,Celle,ET\n"
    uncertain = network_settings(tmp_path, trips) | {"network.time_spread": 0.2, "fleet.max_wait_min": 0}
    model = HubModel(**uncertain)
    model.step()
    assert [truck.time_min for truck in model.announced("Bonn")] == pytest.approx([75, 75])
    together, apart = finish(model).trips["end_min"], simulate(uncertain | {"route.max_platoon": 1}).trips["end_min"]
    assert together.tolist() == pytest.approx([apart[1]] * 2)
    assert apart[0] != pytest.approx(apart[1])


@pytest.mark.parametrize("policy", ["timetable", "adaptive", "look-ahead", "own-plan"])
def test_carriers_that_keep_to_themselves_do_as_if_each_had_the_hub_alone(tmp_path, policy):
    rng = np.random.default_rng(3)
    minutes, carriers = np.sort(rng.uniform(0, 300, 90)).round(2), rng.choice(["Alder", "Birch", ""], 90)
    shared = {"release.policy": policy, "fleet.electric_share": 0}
    model = HubModel(**log_of(tmp_path, minutes, carrier=carriers), **shared, **OWN)
    trucks = finish(model).trucks
    assert set(model.pools) == {("D", "Alder"), ("D", "Birch")}
    assert trucks.loc[carriers == "", ["wait_min", "payoff_eur"]].eq(0).all(axis=None)
    first_min = minutes[carriers != ""][0]
    for name in ("Alder", "Birch"):
        own = minutes[carriers == name]
        # A truck for elsewhere starts the pools' clock when it started above.
        log = log_of(tmp_path, [first_min, *own], destination=["elsewhere"] + ["D"] * len(own))
        alone = simulate(log | shared).trucks.query("destination == 'D'")
        pd.testing.assert_series_equal(trucks.loc[carriers == name, "net_eur"], alone["net_eur"], check_index=False)


def test_own_partners_are_refused_for_traffic_without_carriers():
    with pytest.raises(ScenarioError, match=r"release\.partners = own .* no carriers"):
        HubModel(**OWN)
