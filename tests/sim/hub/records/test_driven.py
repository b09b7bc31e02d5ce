"""Paying platoons that really drove."""

from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.game import rule_names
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
