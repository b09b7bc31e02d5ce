import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import brute_force
from support.running import log_of, simulate, traffic_of

CARRIERS = {"negotiation.players": "carriers"}


def one_group(folder, savings, carriers, **keys):
    log = log_of(folder, range(1, len(savings) + 1), saving=savings, carrier=carriers)
    return simulate(log | CARRIERS | {"route.distance_km": 1} | {f"negotiation.{key}": keys[key] for key in keys})


def test_each_carriers_lowest_saver_negotiates_for_it(tmp_path):
    trucks = one_group(tmp_path, [21, 14.4, 21, 21, 14.4], "AAABC").trucks
    assert trucks["payoff_eur"].tolist() == pytest.approx([21, 10.7, 21, 14, 10.7])


@settings(max_examples=120)
@given(
    st.lists(
        st.tuples(st.sampled_from([3.0, 14.4, 21.0, 40.0]), st.sampled_from(["A", "B", "C", "D", ""])),
        min_size=2,
        max_size=8,
    ),
    st.sampled_from(["even", "shapley", "even-net"]),
    st.sampled_from([0, 3]),
)
def test_predictions_and_outcomes_are_those_of_the_game_over_carriers(tmp_path, group, rule, rounds):
    savings, names = zip(*group, strict=True)
    results = one_group(tmp_path, savings, names, rule=rule, rounds=rounds)
    trucks = results.trucks.assign(player=[name or f"#{k}" for k, name in enumerate(names)])

    def excesses(trucks, column):
        players = [own for _, own in trucks.groupby("player")]
        return [
            brute_force.value([saving for k in chosen for saving in players[k]["saving_eur"]])
            - sum(players[k][column].sum() for k in chosen)
            for chosen in brute_force.proper_subsets(len(players))
        ]

    own = trucks.groupby("player")["saving_eur"].agg(list).tolist()

    def worth(chosen):
        return brute_force.value([saving for k in chosen for saving in own[k]])

    sums, everyone = trucks.groupby("player").sum(numeric_only=True), set(range(len(own)))
    assert sums["shapley_eur"].tolist() == pytest.approx(brute_force.shapley_of(len(own), worth))
    assert sums["core_max_eur"].tolist() == pytest.approx([worth(everyone) - worth(everyone - {k}) for k in everyone])
    blocking = [excess > 1e-9 for excess in excesses(trucks, "offered_eur")]
    negotiation = results.negotiations.iloc[0]
    assert negotiation["in_core"] == (not any(blocking)) == (negotiation["defections"] + negotiation["rounds"] == 0)
    assert negotiation["stability_probability"] == pytest.approx(1 - sum(blocking) / max(1, len(blocking)))
    assert (trucks.groupby("player")["platoon"].nunique(dropna=False) == 1).all()
    for _, platoon in trucks.groupby("platoon"):
        assert max(excesses(platoon, "payoff_eur"), default=0) < 1e-9
        assert platoon["payoff_eur"].sum() == pytest.approx(brute_force.value(platoon["saving_eur"]))
    assert results.platoons["in_core"].all()


def test_one_carrier_has_nothing_to_negotiate(tmp_path):
    results = one_group(tmp_path, [21, 14.4, 21], "AAA", rule="even")
    assert results.trucks["transfer_eur"].tolist() == [0, 0, 0]
    assert (results.summary["realised_eur"], results.summary["shapley_deviation"]) == (42, 0)


def test_carriers_are_drawn_alike_whether_or_not_they_learn():
    trucks = simulate(CARRIERS).trucks
    assert trucks["carrier"].tolist() == traffic_of({"carriers.enabled": True}).carrier.tolist()
    assert "took_part" not in trucks
