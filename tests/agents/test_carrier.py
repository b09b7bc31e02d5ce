from math import exp

import mesa
import pandas as pd
import pytest

from platoonhub.agents import Carrier
from support.running import log_of, simulate

ON = {"carriers.enabled": True}


def test_participation_moves_towards_the_logistic_of_a_trips_worth():
    carrier = Carrier(mesa.Model(rng=0), "a", learning_rate=0.25, fairness_weight=2, scale_eur=4)
    for _ in range(3):
        carrier.learn(net_eur=3, shortfall_eur=5)
    target = 1 / (1 + exp(7 / 4))
    assert carrier.participation == pytest.approx(target + (1 - target) * 0.75**3)


def test_carriers_that_never_learn_change_nothing():
    plain = simulate().trucks
    pd.testing.assert_frame_equal(simulate(ON | {"carriers.learning_rate": 0}).trucks[plain.columns], plain)


def test_a_truck_that_opts_out_leaves_alone_at_once():
    trucks = simulate(ON | {"negotiation.rule": "keep-own"}).trucks
    out = trucks[~trucks["took_part"]]
    assert len(out) > 20
    assert (out["departure_min"] == out["arrival_min"]).all()
    assert out["negotiation"].isna().all()
    assert (out["net_eur"] == 0).all()


def test_each_drawn_carrier_runs_one_type():
    types = simulate(ON | {"carriers.count": 10}).trucks.groupby("carrier")["type"].unique()
    assert sorted(map(list, types)) == [["ET"]] * 3 + [["FPT"]] * 7


def test_a_logs_carrier_quits_after_leading_for_nothing_and_the_warm_up_is_left_out(tmp_path):
    log = log_of(tmp_path, [610, 611, 730, 731], type="EDED", carrier=["Volt", "Oil", "Volt", "Oil"])
    touchy = log | ON | {"negotiation.rule": "keep-own", "carriers.learning_rate": 1, "carriers.scale_eur": 0.01}
    results = simulate(touchy)
    assert results.trucks["took_part"].tolist() == [True, True, False, True]
    assert results.summary["participation_et"] == 0.5
    warmed = simulate(touchy | {"carriers.warm_up_hours": 1}).summary
    assert (warmed["participation_et"], warmed["participation_fpt"]) == (0, 1)
