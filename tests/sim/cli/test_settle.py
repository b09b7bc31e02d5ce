"""`platoonhub settle`: what it says and writes."""

import json
import shlex
from pathlib import Path

import pytest

from platoonhub.sim.game import register_rule
from support.bills import settle, written
from support.running import flags


def test_under_another_leader_the_payoffs_are_scaled_and_the_loss_is_told(cli):
    told = settle(
        cli, "1,a,A,ET,follower", "1,b,B,FPT,leader", "1,c,,FPT,", ",d,,FPT,", options=["--rule", "proportional"]
    ).out
    assert "not the lowest saver, which lost €6.60 in all. There the payoffs are scaled" in told
    assert written("trucks", "role") == ["follower", "leader", "follower", "solo"]
    assert written("trucks", "payoff_eur") == pytest.approx([x * 35.4 / 56.4 for x in (14.4, 21, 21, 0)])
    assert written("settlement", "carrier") == ["", "A", "B"]
    assert written("settlement", "trucks") == [2, 1, 1]
    assert written("settlement", "receives_eur") == [-7.82, -5.36, 13.18]


def test_a_diesel_that_leads_is_paid_only_what_the_rule_says(cli):
    rows = "1,a,Oak,diesel,leader", "1,b,Elm,electric,follower"
    told = settle(cli, *rows, options=["--rule", "keep-own"]).out
    assert ("No money changes hands" in told, "scaled" in told) == (True, False)
    assert "Elm owes €1.44" in settle(cli, *rows, options=["--rule", "leader-share", "--set", "negotiation.xi=0.1"]).out


@pytest.mark.parametrize(("header", "roles"), [("role", ["F", "Lead"]), ("position", "21"), ("is_leader", "01")])
def test_among_equals_the_named_leader_leads_at_no_loss(cli, header, roles):
    rows = [f"1,diesel,{role}" for role in roles]
    told = settle(cli, *rows, header=f"platoon,type,{header}", options=["--rule", "keep-own"]).out
    assert (written("trucks", "payoff_eur"), "lost" in told) == (pytest.approx([21, 0]), False)


def test_its_own_trucks_settle_to_the_same_bills_without_a_warning(cli):
    header = "platoon,truck,carrier,saving,distance_km,wait_min,leg,place,date"
    rows = ["1,a,=Elm,0.07,120,5,1,1,2.5.25", "1,,Oak,0.05,120,0,1,3,2.5.25", "1,c,Oak,0.06,120,9,1,2,2.5.25"]
    rows += ["1,a,=Elm,0.07,80,0,2,2,3.5.25", "1,c,Oak,0.06,80,3,2,1,3.5.25", ",d,Oak,0.06,,0,1,,3.5.25"]
    options = flags(
        {"places.leader": 0.4, "places.tail": 0.85, "negotiation.rule": "even-net", "report.currency": "SEK"}
    )
    first = settle(cli, *rows, header=header, options=[*options, "--set", "arrivals.columns.date=date"])
    again = cli("settle", "o/trucks.csv", "--out", "again", *options)
    assert (first.err, again.err, written("settlement", "trucks")) == ("", "", [1, 3])
    assert ("3 trucks drove in 2 platoons and saved SEK " in again.out, "€" in again.out) == (True, False)
    for name in ("settlement.csv", "trucks.csv", "statement-Elm.csv"):
        assert Path("again", name).read_text() == Path("o", name).read_text()


def test_a_refused_file_leaves_nothing(cli):
    ended = settle(cli, "1,a,A,ET,", "1,b,B,,")
    assert (ended.code, "row 3" in ended.err, Path("o").exists()) == (2, True, False)


@pytest.mark.parametrize(("header", "role"), [("truck,type", "platoon"), ("platoon,truck", "type")])
def test_a_missing_column_is_named(cli, header, role):
    assert f"arrivals.columns.{role}" in settle(cli, "1,ET", "2,FPT", header=header).err


def test_nothing_is_drawn_and_what_has_no_effect_is_pointed_out(cli):
    idle = {"fleet.saving_spread": 0.5, "negotiation.xi": 0.2, "route.distance_km": 50, "fleet.waiting_cost": 9}
    options = flags(idle | {"fleet.et_saving": 0.01})
    ended = settle(cli, "1,ET,300", "1,FPT,300", header="platoon,type,distance_km", options=options)
    assert written("trucks", "saving_eur") == pytest.approx([3, 21])
    assert sorted(line.split()[1] for line in ended.err.splitlines()) == sorted(idle)


def test_a_rule_that_would_go_by_what_the_file_lacks_says_so(cli):
    register_rule("mine")(lambda savings, trucks=None: [0, *savings[1:]])
    rows = "1,a,A,ET,", "1,b,B,FPT,"
    assert "counts none in 2 rows" in settle(cli, *rows, options=["--rule", "even-net"]).out
    assert "mine is given no trucks" in settle(cli, *rows, options=["--rule", "mine"]).err


def test_the_file_itself_is_never_replaced(cli):
    Path("trucks.csv").write_text("platoon,type\n1,ET\n1,FPT")
    assert "input" in cli("settle", "trucks.csv", "--out", ".").err


def test_a_doubt_is_told_before_any_amount(cli):
    ended = settle(cli, "1,ET,80", "1,FPT,80", header="platoon,type,Gefahrene Entfernung")
    assert "may have been misread" in ended.out.partition("€")[0]
    assert "arrivals.columns.distance_km=" in ended.err


def test_an_unknown_fuel_is_offered_only_what_settle_can_do(cli):
    told = settle(cli, "1,LNG", "1,ET", header="platoon,type").err
    assert ("arrivals.types.LNG=FPT" in told, "draw" in told) == (True, False)


def test_a_doubt_stands_in_every_file_until_it_is_ended(cli):
    rows = "0,a,Elm,ET,", "0,b,Oak,FPT,", "0,c,Oak,FPT,"
    settle(cli, *rows)
    for name in ("trucks", "settlement", "statement-Elm", "statement-Oak"):
        first, *others = written(name, "doubt")
        assert (first.startswith("Provisional"), "the id '0'" in first) == (True, True)
        assert set(others) <= {"Provisional"}
    assert "'doubt'" in cli("settle", "o/trucks.csv", "--out", "again", "--set", "arrivals.solo_ids=[]").err
    settle(cli, *rows, options=["--set", "arrivals.solo_ids=[]"])
    assert not any("doubt" in file.read_text() for file in Path("o").glob("*.csv"))


def test_the_terms_are_stated_with_their_keys(cli):
    terms = {"places.leader": 0.4, "places.tail": 0.85, "route.coupled_share": 0.6, "fleet.fpt_saving": 0.09}
    told = settle(cli, "1,a,A,ET,", "1,b,B,FPT,", options=[*flags(terms), "--rule", "even"]).out
    stated = {line.split()[-1]: line for line in told.partition("these terms")[2].splitlines() if line}
    values = {"negotiation.rule": "even", "places.leader": "40%", "places.tail": "85%", "route.coupled_share": "60%"}
    for key, value in (values | {"fleet.fpt_saving": "0.09 EUR a km", "fleet.et_saving": "0.048 EUR a km"}).items():
        assert f" {value} " in stated[key]


def test_terms_that_the_file_overrules_are_not_stated(cli):
    told = settle(cli, "1,10", "1,20", ",", header="platoon,saving_eur").out
    assert ("as written in 2 rows" in told, "fleet." in told, "coupled" in told) == (True, False, False)


def test_its_own_trucks_settle_to_the_same_bills_after_stretches(cli):
    rows = "1,a,Elm,ET,100,1", "1,b,Oak,FPT,300,2", "1,c,Ash,FPT,250,3"
    options = flags({"places.leader": 0.4, "places.tail": 0.85})
    settle(cli, *rows, header="platoon,truck,carrier,type,distance_km,place", options=options)
    cli("settle", "o/trucks.csv", "--out", "again", *options)
    assert Path("again/settlement.csv").read_text() == Path("o/settlement.csv").read_text()


@pytest.mark.parametrize(
    "name",
    [
        "follower_outlasts_leader",
        "places_from_zero",
        "lead_changes_by_leg",
        "compact_departure_times",
        "departure_over_midnight",
    ],
)
def test_the_reference_bills_are_right(cli, reference, name):
    folder = reference / "faults/readers"
    (case,) = [case for case in json.loads((folder / "cases.json").read_text("utf-8")) if case["case"] == name]
    command, file, *options = shlex.split(case["command"])
    assert cli(command, str(folder / name / file), *options, "--out", "o").code == 0
    assert sum(written("trucks", "saved_eur")) == pytest.approx(case["value"])


def test_only_the_settings_that_cannot_change_a_bill_are_pointed_out(cli):
    used = {"places.tail": 0.9, "route.coupled_share": 0.5, "energy.saved_share": 0.2, "arrivals.columns.type": "type"}
    idle = {"fleet.loyal_share": 0.5, "release.quorum": 3, "arrivals.time_marks": "end"}
    told = settle(cli, "1,a,A,ET,leader", "1,b,B,FPT,follower", options=flags(used | idle))
    warnings = [line for line in told.err.splitlines() if "no effect on platoons that have already driven" in line]
    assert {line.split()[1] for line in warnings} == set(idle)
