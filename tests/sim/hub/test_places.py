"""Savings by place, and the coupled and equipped shares, in whole runs."""

import numpy as np
import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.hub import HubModel
from support.networks import network_settings
from support.running import file_settings, finish, log_of, simulate

PLACES = {"places.leader": 0.4, "places.tail": 0.85}


def test_each_truck_saves_money_and_energy_by_its_place(tmp_path):
    log = log_of(tmp_path, [1, 2, 3, 20], type=["FPT", "ET", "FPT", "FPT"])
    model, heard = HubModel(**log, **PLACES, **{"route.coupled_share": 0.5, "negotiation.rule": "even"}), []
    model.on_departure(lambda departure: heard.append((departure.place, departure.saved_eur)))
    trucks = finish(model).trucks
    shares = np.array([0.85, 0.4, 1, 0])
    assert trucks["place"].tolist() == [3, 1, 2, pd.NA]
    assert trucks["saving_eur"].tolist() == pytest.approx([10.5, 7.2, 10.5, 10.5])
    assert trucks["saved_eur"].tolist() == pytest.approx(shares * [10.5, 7.2, 10.5, 10.5])
    assert trucks["transfer_eur"][:3].tolist() == pytest.approx([7.435 - 8.925, 7.435 - 2.88, 7.435 - 10.5])
    assert trucks["litres_saved"].tolist() == pytest.approx(shares * [6, 0, 6, 6])
    assert trucks["kwh_saved"].tolist() == pytest.approx([0, 0.4 * 20.1, 0, 0])
    assert trucks["co2_saved_kg"].sum() == pytest.approx(1.85 * 6 * 2.69)
    assert heard == [([1, 3, 2], pytest.approx([2.88, 8.925, 10.5])), ([0], [0])]


def test_with_places_groups_break_just_where_the_core_predicts():
    results = simulate(PLACES | {"negotiation.rule": "even"})
    assert results.summary["defections"] > 0
    assert (results.negotiations["in_core"] == (results.negotiations["defections"] == 0)).all()


def test_a_pair_that_saves_nothing_is_paid_nothing():
    summary = simulate({"places.tail": 0, "route.max_platoon": 2, "hours": 2}).summary
    assert (summary["realised_eur"], summary["defections"], summary["shapley_deviation"]) == (0, 0, None)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"places.leader": 0.9, "places.tail": 0.5}, r"places\.leader = 0\.9 is above places\.tail = 0\.5, but"),
        ({"places.tail": 1.1}, r"places\.tail should be from 0 to 1 .*no stable way"),
        ({"route.coupled_share": 0}, r"route\.coupled_share should be greater than 0"),
        (PLACES | {"negotiation.players": "carriers"}, r"negotiation\.players .* places\.leader"),
    ],
)
def test_places_for_which_the_game_does_not_hold_are_refused(keys, message):
    with pytest.raises(ScenarioError, match=message):
        load_scenario("day", keys)


@pytest.mark.parametrize("kind", ["poisson", "batch", "profile", "log", "counts", "flows"])
def test_a_higher_equipped_share_keeps_the_same_trucks_and_adds_more(tmp_path, kind):
    traffic = {"hours": 10, "fleet.saving_spread": 0.3, "arrivals.kind": kind}
    if kind == "batch":
        traffic["arrivals.rounds"] = 60
    elif kind == "profile":
        traffic["arrivals.weights"] = [1] * 24
    elif kind == "log":
        traffic |= log_of(tmp_path, range(300))
    elif kind == "counts":
        traffic |= file_settings(tmp_path, "time,count\n06:00,150\n07:00,150\n", kind)
    elif kind == "flows":
        traffic |= network_settings(tmp_path, "origin,destination,weight\nAarhus,Bonn,1\nBonn,Celle,1\n", kind=kind)
    runs = [simulate(traffic | {"fleet.equipped_share": share}) for share in (0, 0.3, 0.6, 1)]
    none, few, more, everyone = (
        set(run.trucks[["truck", "type", "arrival_min", "saving_eur"]].itertuples(index=False)) for run in runs
    )
    assert none < few < more < everyone
    assert [len(none), len(few), len(more)] == pytest.approx(np.array([0, 0.3, 0.6]) * len(everyone), abs=30)
    assert runs[1].summary["net_per_truck_eur"] == pytest.approx(runs[1].summary["net_eur"] / len(few))


def test_an_equipped_truck_keeps_its_error_of_notice():
    def announced(share):
        model = HubModel(**{"fleet.equipped_share": share, "release.notice_error_min": 5})
        return {(truck.name, truck.time_min) for truck in model.announced()}

    assert set() < announced(0.5) < announced(1)


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize("rule", ["even", "shapley"])
def test_in_platoons_of_the_size_of_road_trials_no_group_of_the_bundled_day_breaks(rule, size):
    assert simulate({"negotiation.rule": rule, "route.max_platoon": size}).summary["defections"] == 0
