import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.agents import Truck
from platoonhub.sim.hub import HubModel
from support import brute_force
from support.running import TABLES, hub_of, log_of, simulate

BARGAINING = {"negotiation.rule": "even", "negotiation.rounds": 9}


@pytest.mark.parametrize(
    ("n_et", "n_fpt", "rule", "rounds", "et_eur", "fpt_eur"),
    [
        (2, 3, "even", 2, 14.4, 16.2),
        (2, 8, "even", 2, 14.4, 19.2),
        (2, 8, "shapley", 2, 14.4, 19.2),
        (5, 10, "even", 2, 14.4, 19.56),
        (5, 10, "shapley", 0, 14.32, 19.6),
    ],
)
def test_bargaining_ends_where_the_theory_says(n_et, n_fpt, rule, rounds, et_eur, fpt_eur):
    results = simulate(BARGAINING | {"negotiation.rule": rule, "arrivals.et": n_et, "arrivals.fpt": n_fpt}, "paper")
    assert results.trucks["payoff_eur"].tolist() == pytest.approx([et_eur] * n_et + [fpt_eur] * n_fpt)
    assert [results.summary[key] for key in ("counter_offers", "averted", "defections")] == [rounds, rounds > 0, 0]


@pytest.mark.parametrize("search", ["exact", "random"])
def test_trucks_that_all_concede_reach_the_core_without_being_told_of_it(search):
    overrides = {"fleet.saving_spread": 0.6, "route.max_platoon": 5, "hours": 6, "negotiation.rounds": 500}
    results = simulate(BARGAINING | overrides | {"negotiation.search": search, "negotiation.tries": 400})
    assert results.summary["averted"] > 10
    for _, platoon in results.trucks.groupby("platoon"):
        assert brute_force.best_objection(platoon["saving_eur"].tolist(), platoon["payoff_eur"].tolist()) is None


def test_rounds_count_as_waiting_past_any_limit(tmp_path):
    log = log_of(tmp_path, [1] * 5, type=["ET", "ET", "FPT", "FPT", "FPT"])
    model = HubModel("day", **log | BARGAINING | {"negotiation.round_min": 4, "fleet.max_wait_min": 2})
    model.advance_to(10)
    assert (len(model.agents), len(model.bargaining), len(model.results().trucks)) == (5, 1, 0)
    model.step()
    results = model.results()
    assert (model.now_min, results.negotiations["time_min"].tolist()) == (11, [3])
    assert results.trucks["wait_min"].tolist() == [10] * 5
    assert results.summary["bargaining_cost_eur"] == pytest.approx(5 * 8 * 0.4)


def test_a_truck_decides_by_its_counter_offer_and_its_fallback():
    asked = []

    class Proud(Truck):
        def concedes(self, counter_eur, fallback_eur):
            asked.append((self.number, counter_eur, fallback_eur))
            return False

    summary = simulate(BARGAINING, "paper", hub_of(Proud)).summary
    assert asked == [(1, pytest.approx(14.4), 0)]
    assert (summary["counter_offers"], summary["conceded_eur"], summary["realised_eur"]) == pytest.approx((1, 0, 63))


@settings(max_examples=40)
@given(
    st.fixed_dictionaries(
        {
            "seed": st.integers(0, 999),
            "hours": st.just(3),
            "negotiation.rule": st.sampled_from(["even", "shapley"]),
            "negotiation.search": st.sampled_from(["exact", "random"]),
            "negotiation.tries": st.just(30),
            "negotiation.players": st.sampled_from(["trucks", "carriers"]),
            "fleet.saving_spread": st.sampled_from([0.5, 0]),
            "fleet.loyal_share": st.sampled_from([0, 0.2]),
            "fleet.min_gain_eur": st.sampled_from([0, 0.1]),
        }
    ),
    st.integers(1, 3),
    st.sampled_from([20, 1, 0]),
)
def test_stubborn_trucks_change_nothing_but_time(overrides, rounds, round_min):
    plain = simulate(overrides)
    stubborn = simulate(
        overrides | {"fleet.stubborn_share": 1, "negotiation.rounds": rounds, "negotiation.round_min": round_min}
    )
    of_time = ["departure_min", "wait_min", "waiting_cost_eur", "net_eur", "rounds"]
    for name in TABLES:
        pd.testing.assert_frame_equal(
            *(getattr(run, name).drop(columns=of_time, errors="ignore") for run in (plain, stubborn))
        )
    used = plain.negotiations.set_index("negotiation")["defections"].clip(upper=rounds)
    delay = plain.trucks["negotiation"].map(used).fillna(0) * round_min
    assert stubborn.trucks["departure_min"].tolist() == pytest.approx((plain.trucks["departure_min"] + delay).tolist())
