"""Paying platoons that really drove."""

from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.game import PlatoonGame, rule_names
from platoonhub.sim.game.bound_rule import BoundRule
from platoonhub.sim.game.game import Game
from platoonhub.sim.hub.records.settlement import settlement_of
from platoonhub.sim.report.tables import write_csv
from support import brute_force
from support.bills import paid
from support.running import simulate

ROAD = {"places.leader": 0.4, "places.tail": 0.85}
GAMES = st.sampled_from(
    [ROAD, {}, {"negotiation.players": "carriers"}, {"places.leader": 0.9, "places.tail": 0.9}, {"places.tail": 0.5}]
)
RUNS = st.fixed_dictionaries(
    {
        "seed": st.integers(1, 1000),
        "route.max_platoon": st.sampled_from([4, 2, 3, 15]),
        "route.coupled_share": st.sampled_from([0.7, 1]),
        "fleet.saving_spread": st.sampled_from([0.3, 0]),
        "release.policy": st.sampled_from(["timetable", "deadline", "look-ahead"]),
        "negotiation.rounds": st.integers(0, 1),
    }
)


def pay(folder, header, rows, overrides):
    (folder / "p.csv").write_text("\n".join([header, *rows]))
    return paid(folder / "p.csv", overrides)[0]


@pytest.mark.parametrize("rule", rule_names())
@settings(max_examples=4)
@given(scenario=st.sampled_from(["day", "network"]), game=GAMES, run=RUNS, of_the_release=st.booleans())
def test_a_runs_trucks_settle_to_its_transfers_where_the_first_offer_stood(
    tmp_path_factory, rule, scenario, game, run, of_the_release
):
    told = game | {"negotiation.rule": rule}
    results = simulate(told | run | {"hours": 0.5, "carriers.enabled": True, "carriers.count": 4}, scenario)
    trucks, negotiations = results.trucks, results.negotiations
    file = tmp_path_factory.mktemp("run") / "trucks.csv"
    without_places = of_the_release and "places.tail" not in game
    write_csv(trucks.drop(columns=["place", "saved_eur"]) if without_places else trucks, file)
    settled, reading = paid(file, told)
    moved = negotiations["negotiation"][negotiations["defections"] + negotiations["rounds"] > 0]
    stood = ~trucks["negotiation"].isin(moved)
    for name in ("transfer_eur", "payoff_eur", "saved_eur", "shapley_eur"):
        assert settled[name][stood].tolist() == pytest.approx(trucks[name][stood].tolist(), abs=1e-9)
    assert settlement_of(settled)["trucks"].sum() == results.summary["trucks"]
    assert reading.warnings == []


def test_every_column_of_a_run_is_known(tmp_path):
    overrides = {"route.max_platoon": 2, "side_deals.pooled": True, "charging.share": 0.5, "carriers.enabled": True}
    write_csv(simulate(overrides, "gate-log").trucks, tmp_path / "trucks.csv")
    assert paid(tmp_path / "trucks.csv")[1].warnings == []


@settings(max_examples=10)
@given(st.lists(st.tuples(st.sampled_from([1.0, 14.4, 21.0, 33.33]), st.sampled_from("ABCD")), min_size=2, max_size=6))
def test_carriers_get_what_they_add_over_all_orders_of_joining(tmp_path_factory, trucks):
    def worth(carriers):
        return brute_force.value([saving for saving, carrier in trucks if carrier in carriers]) if carriers else 0

    orders = list(permutations({carrier for _, carrier in trucks}))
    rows = [f"1,{saving},{carrier}" for saving, carrier in trucks]
    table = pay(tmp_path_factory.mktemp("p"), "platoon,saving_eur,carrier", rows, {"negotiation.players": "carriers"})
    for carrier, payoff in table.groupby("carrier")["payoff_eur"].sum().items():
        added = [worth(order[: order.index(carrier) + 1]) - worth(order[: order.index(carrier)]) for order in orders]
        assert payoff == pytest.approx(sum(added) / len(orders))


@pytest.mark.parametrize(
    ("rule", "overrides", "transfers"),
    [
        ("keep-own", {}, [0, 0, 0]),
        ("keep-own", ROAD, [0, 0, 0]),
        ("keep-own", {"negotiation.players": "carriers"}, [0, 0, 0]),
        ("leader-share", {"negotiation.xi": 0.1}, [3, -1, -2]),
        ("leader-share", {}, [10, -10 / 3, -20 / 3]),
        ("leader-share", {"negotiation.players": "carriers"}, [10, 0, -10]),
        ("leader-share", ROAD | {"negotiation.xi": 0.1}, [2.7, -1, -1.7]),
        ("leader-share", {"places.leader": 0.2}, [4, -4 / 3, -8 / 3]),
        ("leader-share", ROAD, [0, 0, 0]),
        ("even", ROAD, [13 - 12, 13 - 10, 13 - 17]),
    ],
)
def test_when_the_highest_saver_leads_trucks_pay_by_what_they_really_saved(tmp_path, rule, overrides, transfers):
    rows = ["1,30,1,Elm", "1,10,2,Elm", "1,20,3,Oak"]
    trucks = pay(tmp_path, "platoon,saving_eur,place,carrier", rows, overrides | {"negotiation.rule": rule})
    assert trucks["transfer_eur"].tolist() == pytest.approx(transfers)


@pytest.mark.parametrize(("header", "waits"), [("wait_min", (10, 0)), ("waiting_cost_eur", (6, ""))])
def test_even_net_makes_up_for_the_waiting_in_the_file(tmp_path, header, waits):
    overrides = {"negotiation.rule": "even-net", "fleet.waiting_cost": 36}
    trucks = pay(tmp_path, f"platoon,saving_eur,{header}", [f"1,20,{wait}" for wait in waits], overrides)
    assert trucks["payoff_eur"].tolist() == pytest.approx([13, 7])


def test_a_platoon_that_saves_nothing_pays_nothing(tmp_path):
    trucks = pay(tmp_path, "platoon,type", ["1,ET", "1,FPT"], {"places.tail": 0})
    assert trucks["transfer_eur"].tolist() == [0, 0]


def by_the_kilometre(trucks, rule, leader, tail):
    """What each of the (saving a km, km, cost of waiting), in order of place, saves and is paid, a km at a time."""
    saved, payoffs = np.zeros(len(trucks)), np.zeros(len(trucks))
    road = [[n for n, (_, length, _) in enumerate(trucks) if length > km] for km in range(100)]
    road = [present for present in road if len(present) > 1]
    for present in road:
        rates = [trucks[n][0] for n in present]
        really = np.array([leader, *[1] * (len(present) - 2), tail]) * rates
        saved[present] += really
        if rule == "keep-own":
            payoffs[present] += really
        elif rule == "leader-share":
            handed = min(max(min(rates) - really[0], 0), really[1:].sum())
            payoffs[present] += [really[0] + handed, *(really[1:] * (1 - handed / really[1:].sum()))]
        else:
            ascending = sorted(present, key=lambda n: trucks[n][0])
            waiting = [SimpleNamespace(waited_eur=trucks[n][2] / sum(n in km for km in road)) for n in ascending]
            offers = BoundRule(rule, None, {}, Game(leader, tail), PlatoonGame)(tuple(sorted(rates)), waiting)
            best = brute_force.value(brute_force.Placed(rates, leader, tail))
            payoffs[ascending] += np.array(offers) * really.sum() / best
    return saved, payoffs


@pytest.mark.parametrize("rule", rule_names())
@pytest.mark.parametrize(("leader", "tail"), [(0, 1), (0.4, 0.85)])
@settings(max_examples=8)
@given(
    st.lists(
        st.tuples(st.integers(20, 200).map(lambda n: n / 1000), st.integers(1, 25), st.sampled_from([0, 0.3, 4])),
        min_size=2,
        max_size=5,
        unique_by=lambda truck: truck[0],
    )
)
def test_stretches_pay_what_each_kilometre_would(tmp_path_factory, rule, leader, tail, trucks):
    rows = [f"1,{place},{rate},{km},{waiting}" for place, (rate, km, waiting) in enumerate(trucks, 1)][::-1]
    terms = {"negotiation.rule": rule, "places.leader": leader, "places.tail": tail}
    table = pay(tmp_path_factory.mktemp("p"), "platoon,place,saving,distance_km,waiting_cost_eur", rows, terms)[::-1]
    saved, payoffs = by_the_kilometre(trucks, rule, leader, tail)
    assert table["saved_eur"].tolist() == pytest.approx(saved, abs=1e-8)
    assert table["payoff_eur"].tolist() == pytest.approx(payoffs, abs=1e-8)


def test_nobody_saves_on_road_without_a_partner(tmp_path):
    trucks = pay(tmp_path, "platoon,type,distance_km,role", ["1,FPT,20,leader", "1,FPT,400,follower"], {})
    assert trucks["saved_eur"].tolist() == pytest.approx([0, 1.4])
    assert trucks["payoff_eur"].tolist() == pytest.approx([0.7, 0.7])


def test_carriers_as_players_share_each_stretch(tmp_path):
    rows = ["1,FPT,100,1,Elm", "1,FPT,300,2,Oak", "1,FPT,300,3,Oak"]
    trucks = pay(tmp_path, "platoon,type,distance_km,place,carrier", rows, {"negotiation.players": "carriers"})
    # Elm adds 7 on the first 100 km, and gets half. Oak's two save 7 there and 14 further on without it.
    assert trucks.groupby("carrier")["payoff_eur"].sum().tolist() == pytest.approx([3.5, 24.5])
