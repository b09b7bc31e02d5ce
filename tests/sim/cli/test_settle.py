"""Money that changes hands, in runs and among platoons that really drove."""

import csv
from decimal import Decimal
from itertools import permutations
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.files.platoons import read_platoons
from platoonhub.sim.game import rule_names
from platoonhub.sim.hub.records.driven import pay
from platoonhub.sim.hub.records.settlement import settlement_of
from platoonhub.sim.report.tables import write_tables
from support import brute_force
from support.running import simulate

HEADER = "platoon,truck,carrier,type,role"


def settle(cli, *rows, header=HEADER, options=()):
    Path("p.csv").write_text("\n".join([header, *rows]))
    return cli("settle", "p.csv", "--out", "o", *options)


def written(name, column):
    return pd.read_csv(f"o/{name}.csv", keep_default_na=False)[column].tolist()


def paid(folder, trucks, **overrides):
    """For trucks of (saving in euros, carrier) in one platoon."""
    rows = [f"P,1,{saving},{carrier}" for saving, carrier in trucks]
    (folder / "p.csv").write_text("\n".join(["platoon,distance_km,saving,carrier", *rows]))
    scenario = load_scenario("day", {"arrivals.file": folder / "p.csv"} | overrides)
    return pay(read_platoons(scenario)[0], scenario).trucks


PLATOONS = st.lists(
    st.tuples(st.sampled_from([1.0, 14.4, 21.0, 33.33]), st.sampled_from("ABCD")), min_size=2, max_size=6
)


@settings(max_examples=25)
@given(PLATOONS)
def test_carriers_get_what_they_add_over_all_orders_of_joining(tmp_path_factory, trucks):
    def worth(carriers):
        return brute_force.value([saving for saving, carrier in trucks if carrier in carriers]) if carriers else 0

    orders = list(permutations({carrier for _, carrier in trucks}))
    table = paid(tmp_path_factory.mktemp("p"), trucks, **{"negotiation.players": "carriers"})
    for carrier, payoff in table.groupby("carrier")["payoff_eur"].sum().items():
        added = [worth(order[: order.index(carrier) + 1]) - worth(order[: order.index(carrier)]) for order in orders]
        assert payoff == pytest.approx(sum(added) / len(orders))


@settings(max_examples=60)
@given(st.lists(st.tuples(st.floats(0.001, 50), st.floats(0.01, 1), st.sampled_from(["", *"ABCDEFG"])), min_size=1))
def test_statements_are_whole_cents_near_the_truth_that_add_up_both_ways(rows):
    trucks = pd.DataFrame(rows, columns=["saving_eur", "share", "carrier"]).assign(role="follower")
    trucks["payoff_eur"] = trucks["saving_eur"].sum() * trucks["share"] / trucks["share"].sum()
    statements = settlement_of(trucks).set_index("carrier")
    saved, payoff, receives = (
        [Decimal(str(x)) for x in statements[f"{name}_eur"]] for name in ("saved", "payoff", "receives")
    )
    assert sum(receives) == 0
    assert [a + b for a, b in zip(saved, receives, strict=True)] == payoff
    assert all(100 * amount % 1 == 0 for amount in saved + receives)
    exact = trucks.assign(saved_eur=trucks["saving_eur"], receives_eur=trucks["payoff_eur"] - trucks["saving_eur"])
    for name in ("saved_eur", "payoff_eur", "receives_eur"):
        assert (statements[name] - exact.groupby("carrier")[name].sum()).abs().max() < 0.01


@pytest.mark.parametrize("scenario", ["day", "network"])
def test_a_runs_settlement_counts_trips_and_sums_its_transfers(tmp_path, scenario):
    overrides = {"hours": 6, "negotiation.players": "carriers", "negotiation.rounds": 1, "fleet.saving_spread": 0.3}
    results = simulate(overrides, scenario)
    write_tables(results, tmp_path)
    with (tmp_path / "settlement.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0]) == ["carrier", "trucks", "saved_eur", "payoff_eur", "receives_eur"]
    assert sum(Decimal(row["receives_eur"]) for row in rows) == 0
    assert sum(int(row["trucks"]) for row in rows) == results.summary["trucks"]
    transfers = results.trucks.groupby("carrier")["transfer_eur"].sum().to_dict()
    assert {row["carrier"]: float(row["receives_eur"]) for row in rows} == pytest.approx(transfers, abs=0.01)


@pytest.mark.parametrize("rule", [rule for rule in rule_names() if rule != "even-net"])
def test_a_runs_own_trucks_settle_as_the_run_did(tmp_path, rule):
    results = simulate({"negotiation.rule": rule, "fleet.loyal_share": 1}, "gate-log")
    write_tables(results, tmp_path)
    scenario = load_scenario("day", {"arrivals.file": tmp_path / "trucks.csv", "negotiation.rule": rule})
    trucks = pay(read_platoons(scenario)[0], scenario).trucks
    for name in ("payoff_eur", "shapley_eur", "transfer_eur"):
        assert trucks[name].tolist() == pytest.approx(results.trucks[name].tolist(), abs=1e-9)


def test_under_another_leader_the_payoffs_are_scaled_and_the_loss_is_told(cli):
    told = settle(
        cli, "1,a,A,ET,follower", "1,b,B,FPT,leader", "1,c,,FPT,", ",d,,FPT,", options=["--rule", "proportional"]
    ).out
    assert "not the lowest saver, which lost €6.60" in told
    assert written("trucks", "role") == ["follower", "leader", "follower", "solo"]
    assert written("trucks", "payoff_eur") == pytest.approx([x * 35.4 / 56.4 for x in (14.4, 21, 21, 0)])
    assert written("settlement", "carrier") == ["", "A", "B"]
    assert written("settlement", "trucks") == [2, 1, 1]
    assert written("settlement", "receives_eur") == [-7.82, -5.36, 13.18]


@pytest.mark.parametrize(("header", "roles"), [("role", ["F", "Lead"]), ("position", "21"), ("is_leader", "01")])
def test_among_equals_the_named_leader_leads_at_no_loss(cli, header, roles):
    rows = [f"1,diesel,{role}" for role in roles]
    told = settle(cli, *rows, header=f"platoon,type,{header}", options=["--rule", "keep-own"]).out
    assert (written("trucks", "payoff_eur"), "lost" in told) == (pytest.approx([21, 0]), False)


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        (["1,a,A,ET,", "1,b,B,,"], "row 3: the type is missing"),
        (["1,a,A,ET,", "1,b,B,coal,"], "row 3, column 'type'"),
        (["1,a,A,ET,", "2,a,A,ET,", "1,a,A,ET,"], "rows 2, 4: truck 'a' is twice in platoon '1'"),
        (["1,a,A,ET,leader", "1,b,A,ET,", "1,c,A,ET,leader"], "rows 2, 4: platoon '1' has more than one leader"),
        (["1,a,A,ET,follower", "1,b,A,ET,follower"], "rows 2, 3: platoon '1' has no leader"),
        (["1,a,A,ET,leader", "l,b,A,ET,follower"], "row 3: a follower is alone"),
        (["1,a,A,ET,leader", "1,b,A,ET,solo"], "row 3: a truck that drove solo"),
        (["1,a,A,ET,0", "1,b,A,ET,1"], "row 2, column 'role': '0' is not a role"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_rows(cli, rows, told):
    ended = settle(cli, *rows)
    assert (ended.code, told in ended.err, Path("o").exists()) == (2, True, False)


@pytest.mark.parametrize(("header", "role"), [("truck,type", "platoon"), ("platoon,truck", "type")])
def test_a_missing_column_is_named(cli, header, role):
    assert f"arrivals.columns.{role}" in settle(cli, "1,ET", "2,FPT", header=header).err


def test_nothing_is_drawn_and_what_has_no_effect_is_pointed_out(cli):
    options = ["--set", "fleet.saving_spread=0.5", "--set", "negotiation.xi=0.2", "--set", "fleet.et_saving=0.01"]
    ended = settle(cli, "1,ET,2024-03-04", "1,FPT,2024-03-05", header="platoon,type,date", options=options)
    assert written("trucks", "saving_eur") == pytest.approx([3, 21])
    for warning in ("fleet.saving_spread has no effect", "negotiation.xi has no effect", "several values under 'date'"):
        assert warning in ended.err
    assert ended.err.count("Warning") == 3


def test_the_file_itself_is_never_replaced(cli):
    Path("trucks.csv").write_text("platoon,type\n1,ET\n1,FPT")
    assert "input" in cli("settle", "trucks.csv", "--out", ".").err


def test_a_distance_that_was_not_read_is_doubted_before_any_amount(cli):
    ended = settle(cli, "1,ET,80", "1,FPT,80", header="platoon,type,Gefahrene Entfernung")
    assert "may have been misread" in ended.out.partition("€")[0]
    assert "arrivals.columns.distance_km=" in ended.err


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        ("Function", ["follower", "leader"], "role"),
        ("is_lead", ["0", "1"], "role"),
        ("Owner", "AB", "carrier"),
        ("km_in_platoon", ["80", "80"], "distance_km"),
    ],
)
def test_an_unread_column_that_would_move_money_is_doubted(cli, header, cells, role):
    rows, flag = [f"1,ET,{cells[0]}", f"1,FPT,{cells[1]}"], f"arrivals.columns.{role}={header}"
    assert flag in settle(cli, *rows, header=f"platoon,type,{header}").err
    assert not settle(cli, *rows, header=f"platoon,type,{header}", options=["--set", flag]).err


def test_trucks_said_to_be_alone_are_no_platoon_and_places_may_have_a_point(cli):
    settle(cli, "solo,ET,", "solo,FPT,", "-1,ET,", "-1,ET,", "7,FPT,1.0", "7,ET,2.0", header="platoon,type,position")
    assert written("trucks", "role") == ["solo"] * 4 + ["leader", "follower"]


def test_an_unknown_fuel_is_offered_only_what_settle_can_do(cli):
    told = settle(cli, "1,LNG", "1,ET", header="platoon,type").err
    assert ("arrivals.types.LNG=FPT" in told, "draw" in told) == (True, False)
