"""Any combination of features conserves trucks and money, or is refused by a message that names the keys."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.game import rule_names
from platoonhub.sim.hub import HubModel, policy_names
from support import brute_force
from support.networks import network_settings
from support.running import assert_same, file_settings, finish, simulate

one_of = st.sampled_from
ROADS = {
    ("A", "B"): (100, 70),
    ("B", "C"): (60, 45),
    ("C", "D"): (0.5, 0.4),
    ("B", "E"): (150, 99),
    ("E", "D"): (30, 30),
}
ROUTES = ["A > B > C > D", "A > B", "B > C > D", "A > B > E > D", "D > C > B", "B > C > B > C"]
FEATURES = {
    "seed": st.integers(0, 2**40),
    "route.max_platoon": one_of([15, 3, 1]),
    "fleet.saving_spread": one_of([0, 0.5]),
    "fleet.waiting_cost": one_of([24, 6, 0]),
    "fleet.max_wait_min": one_of([30, 7.5, 0]),
    "fleet.max_delay_share": one_of([None, 0.1]),
    "fleet.loyal_share": one_of([0, 0.3]),
    "fleet.min_gain_eur": one_of([0, 0.1]),
    "fleet.stubborn_share": one_of([0, 0.4]),
    "release.policy": one_of(policy_names()[::-1]),
    "release.notice_min": one_of([60, 5, 0]),
    "release.notice_error_min": one_of([0, 0, 3]),
    "negotiation.rule": one_of(["even", "even", *rule_names()]),
    "negotiation.search": one_of(["exact", "random"]),
    "negotiation.tries": st.just(20),
    "negotiation.rounds": one_of([2, 0]),
    "negotiation.round_min": one_of([4, 0]),
    "negotiation.players": one_of(["trucks", "carriers"]),
    "charging.share": one_of([0, 0.5]),
    "charging.chargers": one_of([1, 4]),
    "carriers.enabled": st.booleans(),
    "carriers.count": st.just(4),
    "arrivals.resample": one_of([False, False, True]),
    "hindsight.enabled": one_of([False] * 9 + [True]),
    "hindsight.time_limit_s": st.just(0),
    "places.leader": one_of([0, 0, 0.4]),
    "places.tail": one_of([1, 1, 0.85]),
    "route.coupled_share": one_of([1, 0.6]),
    "fleet.equipped_share": one_of([1, 0.7]),
    "network.stops": one_of([None, "origins"]),
    "network.time_spread": one_of([0, 0, 0.2]),
    "side_deals.enabled": one_of([False, False, False, True]),
    "lying.share": one_of([0, 0, 0.3]),
    "lying.waiting_cost": one_of([1, 2]),
}


def traffic(folder, kind, seed):
    rng = np.random.default_rng(seed)
    roads = "from,to,km,minutes\n" + "".join(f"{a},{b},{km},{minutes}\n" for (a, b), (km, minutes) in ROADS.items())
    rows = [(f"T{k:02}", rng.integers(300, 420), rng.choice(ROUTES)) for k in range(40)]
    if kind == "trips":
        lines = "".join(f"{name},{minute},{route[0]},{route[-1]},{route}\n" for name, minute, route in rows)
        return network_settings(folder, f"truck,arrival_min,origin,destination,route\n{lines}", roads)
    if kind == "flows":
        return network_settings(folder, "origin,destination,weight\nA,D,2\nB,D,1\nE,C,1\n", roads, kind=kind) | {
            "hours": 1.5
        }
    if kind == "log":
        lines = "".join(f"{name},{minute},{route[-1]}\n" for name, minute, route in rows)
        return file_settings(folder, f"truck,arrival_min,destination\n{lines}")
    return {"arrivals.kind": kind, "hours": 1.5, "arrivals.rounds": 3}


@settings(max_examples=130)
@given(st.fixed_dictionaries(FEATURES), one_of(["trips", "flows", "log", "poisson", "batch"]))
def test_every_combination_conserves_trucks_and_money_or_is_refused_by_its_keys(tmp_path, features, kind):
    overrides = features | traffic(tmp_path, kind, features["seed"])
    try:
        model = HubModel("day", **overrides)
    except ScenarioError as error:
        named = set(re.findall(r"\w+\.\w+", str(error))) & {key for key, value in overrides.items() if value}
        if len(named) < 2:
            raise
        return
    results = finish(model)
    assert results.summary["trucks"] == model.totals.trucks == model.truck_count
    assert len(model.agents) == len(model.carriers)
    check_money(results)
    check_limits(results, overrides)
    if results.trips is not None and not overrides["network.stops"] and not overrides["network.time_spread"]:
        check_routes(results, model.traffic.route)


def check_money(results):
    legs, summary, places = results.trucks, results.summary, results.scenario.places
    assert legs.loc[legs["platoon"].isna(), "payoff_eur"].eq(0).all()
    assert legs["platoon"].nunique() == len(results.platoons)
    for platoon, (_, members) in zip(results.platoons.itertuples(), legs.groupby("platoon"), strict=True):
        declared = members.get("declared_saving_eur", members["saving_eur"])
        value = brute_force.value(brute_force.Placed(declared, places.leader, places.tail))
        as_declared = members["saved_eur"] * declared / members["saving_eur"]
        assert ((members["transfer_eur"] + as_declared).sum(), as_declared.sum()) == pytest.approx((value, value))
        assert members["payoff_eur"].sum() == pytest.approx(members["saved_eur"].sum())
        assert sorted(members["place"]) == list(range(1, len(members) + 1))
        assert (members["payoff_eur"].sum(), members["transfer_eur"].sum()) == pytest.approx(
            (platoon.value_eur, 0), abs=1e-9
        )
        assert (len(members), (members["type"] == "ET").sum()) == (platoon.n_et + platoon.n_fpt, platoon.n_et)
        assert declared[members["role"] == "leader"].tolist() == [declared.min()]
        together = [name for name in ("departure_min", "hub", "next_hub") if name in legs]
        assert members[together].drop_duplicates().to_numpy().tolist() == [
            [getattr(platoon, name) for name in together]
        ]
    trips = legs if results.trips is None else results.trips
    assert summary["net_eur"] == pytest.approx(trips["net_eur"].sum(), abs=1e-9)
    assert legs["offered_eur"].sum() == pytest.approx(legs["shapley_eur"].sum())
    assert "lied" in legs or summary["value_eur"] == pytest.approx(legs["offered_eur"].sum())
    assert summary["waiting_cost_eur"] == pytest.approx(
        trips["wait_min"].sum() * results.scenario.fleet.waiting_cost / 60
    )


def check_limits(results, overrides):
    legs = results.trucks
    rounds = legs["negotiation"].map(results.negotiations.set_index("negotiation")["rounds"]).fillna(0).astype(float)
    rounds *= legs["released_by"] != "no stop"
    in_pool = legs["wait_min"] - rounds * overrides["negotiation.round_min"]
    assert rounds.le(overrides["negotiation.rounds"]).all()
    assert in_pool.between(-1e-6, overrides["fleet.max_wait_min"] + 1e-6).all()
    assert legs.groupby("negotiation").size().le(overrides["route.max_platoon"]).all()
    if overrides["fleet.max_delay_share"] and (results.trips is None or not overrides["network.stops"]):
        driving = (
            legs["distance_km"] * 0.75
            if results.trips is None
            else pd.Series(list(map(road, legs["hub"], legs["next_hub"]))).str[1]
        )
        trip = legs.get("trip", legs.index)
        assert (in_pool.groupby(trip).sum() <= 0.1 * driving.groupby(trip).sum() + 1e-6).all()


def check_routes(results, routes):
    for trip, route, (_, legs) in zip(results.trips.itertuples(), routes, results.trucks.groupby("trip"), strict=True):
        assert legs["leg"].tolist() == list(range(1, len(route) + 1))
        assert list(zip(legs["hub"], legs["next_hub"], strict=True)) == [driven[:2] for driven in route]
        km, minutes = np.transpose(list(map(road, legs["hub"], legs["next_hub"])))
        assert legs["distance_km"].tolist() == km.tolist()
        assert (legs["departure_min"] + minutes).tolist() == pytest.approx([*legs["arrival_min"][1:], trip.end_min])
        assert (legs["saving_eur"] / km).tolist() == pytest.approx([legs["saving_eur"].iloc[0] / km[0]] * len(km))
        assert (trip.origin, trip.destination, trip.distance_km) == (
            route[0].hub,
            route[-1].next_hub,
            pytest.approx(km.sum()),
        )


def road(hub, next_hub):
    return ROADS.get((hub, next_hub)) or ROADS[next_hub, hub]


@pytest.mark.parametrize("policy", policy_names())
def test_one_hub_is_the_network_whose_roads_all_start_there(tmp_path, policy):
    rng = np.random.default_rng(1)
    rows = [
        (round(minute, 1), *[("North", 300), ("South", 150)][rng.integers(2)]) for minute in rng.uniform(0, 400, 120)
    ]
    shared = {"release.policy": policy, "negotiation.rule": "even", "negotiation.rounds": 1, "charging.share": 0.4}
    log = "arrival_min,destination,distance_km\n" + "".join(f"{minute},{place},{km}\n" for minute, place, km in rows)
    trips = "arrival_min,origin,destination\n" + "".join(f"{minute},O,{place}\n" for minute, place, _ in rows)
    one = simulate(shared | file_settings(tmp_path, log))
    star = simulate(shared | network_settings(tmp_path, trips, "from,to,km\nO,North,300\nO,South,150\n"))
    pd.testing.assert_frame_equal(star.trucks[list(one.trucks)], one.trucks)
    assert star.summary == pytest.approx(one.summary)


def test_each_hub_has_its_own_chargers(tmp_path):
    trips = "arrival_min,origin,destination,charge_min\n0,Aarhus,Celle,30\n1,Aarhus,Celle,30\n2,Bonn,Celle,30\n"
    legs = simulate(network_settings(tmp_path, trips) | {"charging.chargers": 1}).trucks
    assert legs[["charge_min", "queue_min"]].to_numpy().tolist() == [[30, 0], [0, 0], [30, 29], [0, 0], [30, 0]]


@settings(max_examples=15)
@given(st.fixed_dictionaries(FEATURES), st.lists(st.floats(0, 200), max_size=8))
def test_on_a_network_too_the_results_do_not_depend_on_the_stepping(tmp_path, features, jumps):
    overrides = features | traffic(tmp_path, "trips", 0) | {"hindsight.enabled": False, "release.notice_error_min": 0}
    overrides |= {"side_deals.enabled": False, "negotiation.players": "trucks"}
    if overrides["release.policy"] == "own-plan":
        overrides["network.time_spread"] = 0
    model = HubModel("day", **overrides)
    for jump in jumps:
        model.advance_to(model.now_min + jump)
        assert model.results().summary["legs"] == model.totals.legs
    assert_same(finish(model), simulate(overrides))
