import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.agents import Truck
from platoonhub.scenarios import ScenarioError
from platoonhub.sim.game import register_rule
from platoonhub.sim.game.core import even_net_point
from platoonhub.sim.game.game import Game
from platoonhub.sim.hub.release import own_plan
from support.networks import network_settings, sweden
from support.reference import AUTHORS
from support.running import hub_of, log_of, simulate

OWN_PLAN = {"release.policy": "own-plan", "fleet.electric_share": 0, "negotiation.rule": "even"}


def test_in_sweden_every_wait_is_the_authors(reference):
    results = simulate(sweden(reference, "trips") | AUTHORS | OWN_PLAN)
    assert results.summary["net_eur"] == pytest.approx(44_567, rel=0.001)
    assert results.summary["follower_km_share"] == pytest.approx(0.298, abs=0.0005)
    theirs = pd.read_csv(reference / "network/sweden_trips/authors_waits.csv", dtype={"truck": str})
    both = theirs.merge(results.trucks, on=["truck", "leg"])
    assert (both["wait_min_x"] - both["wait_min_y"]).abs().lt(0.01).sum() == 2170


def test_in_sweden_trucks_that_never_wait_net_what_the_trips_alone_give(reference):
    summary = simulate(sweden(reference, "trips") | AUTHORS | {"fleet.max_wait_min": 0}).summary
    assert (summary["trucks"], summary["legs"], round(summary["net_eur"])) == (1000, 2170, 6401)


@pytest.mark.parametrize(
    ("overrides", "carriers", "wait_min"),
    [
        ({}, "AB", 0),  # Half of €21 does not pay for 28 minutes.
        ({}, "AA", 28),  # A carrier counts its other truck's half too.
        ({"fleet.waiting_cost": 22}, "AB", 28),
        ({"fleet.waiting_cost": 22.5}, "AB", 0),  # Among equals, the earliest.
        ({"fleet.waiting_cost": 1, "negotiation.rule": "keep-own"}, "AB", 0),  # It would lead for nothing.
        ({"negotiation.rule": "even-net"}, "AB", 28),
        ({"fleet.max_wait_min": 27}, "AA", 0),
        ({"route.max_platoon": 1}, "AA", 0),
    ],
)
def test_a_truck_waits_only_for_what_the_rule_will_pay(tmp_path, overrides, carriers, wait_min):
    trucks = simulate(OWN_PLAN | log_of(tmp_path, [0, 28], carrier=carriers) | overrides).trucks
    assert trucks["wait_min"].tolist() == [wait_min, 0]


def test_trucks_in_one_pool_leave_at_their_own_times(tmp_path):
    log = log_of(tmp_path, [0, 1, 2, 3, 4, 5]) | {"route.max_platoon": 2}
    assert simulate(OWN_PLAN | log).trucks["departure_min"].tolist() == [1, 1, 3, 3, 5, 5]


@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.integers(0, 2), st.integers(1, 25)), max_size=6, unique_by=lambda other: other[0]),
    st.sampled_from([6, 30]),
    st.sampled_from([0.1, 1]),
)
def test_its_plan_is_the_best_of_all_that_its_limits_allow(tmp_path, others, limit, share):
    """One truck drives the whole line, past trucks that each drive one road and, having planned later, join it."""
    hubs, km, base = ["Aarhus", "Bonn", "Celle", "Delft"], [100, 60, 40], [0, 75, 120]

    def best(leg, delay):
        if leg == 3:
            return -0.1 * delay
        joinable = [late for road, late in others if road == leg and delay <= late <= min(delay + limit, 150 * share)]
        return max([best(leg + 1, delay), *(0.035 * km[leg] + best(leg + 1, late) for late in joinable)])

    rows = "".join(f"{base[road] + late},{hubs[road]},{hubs[road + 1]}\n" for road, late in others)
    overrides = network_settings(tmp_path, f"arrival_min,origin,destination\n0,Aarhus,Delft\n{rows}") | OWN_PLAN
    overrides |= {"fleet.max_wait_min": limit, "fleet.max_delay_share": share, "fleet.waiting_cost": 6}
    assert simulate(overrides | {"release.notice_min": 500}).trips["net_eur"][0] >= best(0, 0) - 1e-9


@pytest.mark.parametrize("scenario", ["day", "network"])
def test_a_users_rule_sees_trucks_as_they_would_stand_at_the_departure(scenario):
    @register_rule("by-the-clock")
    def by_the_clock(savings, trucks):
        assert all(isinstance(truck, Truck) and not truck.loyal for truck in trucks)
        assert savings == pytest.approx([truck.distance_km * truck.saving_per_km for truck in trucks])
        return even_net_point(Game(), savings, [0.4 * (truck.model.now_min - truck.ready_min) for truck in trucks])

    given = {"release.policy": "own-plan", "hours": 6, "fleet.saving_spread": 0.3, "charging.share": 0.3}
    own, bundled = (simulate(given | {"negotiation.rule": rule}, scenario) for rule in ("by-the-clock", "even-net"))
    assert own.summary["mean_wait_min"] > 0
    assert own.trucks["departure_min"].tolist() == pytest.approx(bundled.trucks["departure_min"].tolist())


def test_a_rule_that_needs_a_constructor_to_have_run_is_told_so():
    class Ranked(Truck):
        def __init__(self, model, visit):
            super().__init__(model, visit)
            self.rank = 0

    register_rule("ranked")(lambda savings, trucks: [sum(truck.rank for truck in trucks), *savings[1:]])
    with pytest.raises(ScenarioError, match=r"negotiation.rule = ranked reads a truck's rank, but release.policy"):
        simulate(OWN_PLAN | {"negotiation.rule": "ranked"}, model_class=hub_of(Ranked))


def test_without_limits_or_costs_a_truck_still_weighs_only_so_many_departures(tmp_path, monkeypatch):
    monkeypatch.setattr(own_plan, "MOST_DEPARTURES", 3)
    free = OWN_PLAN | {"fleet.waiting_cost": 0, "fleet.max_wait_min": 1e9, "release.notice_min": 1e9}
    for savings, waited_until in (([1, 1, 2, 3, 1], 3), ([1, 1, 2, 1, 3], 2)):
        assert simulate(free | log_of(tmp_path, range(5), saving=savings)).trucks["departure_min"][0] == waited_until


def test_it_needs_exact_announcements():
    with pytest.raises(ScenarioError, match=r"release.policy = own-plan .* release.notice_error_min"):
        simulate(OWN_PLAN | {"release.notice_error_min": 1})
