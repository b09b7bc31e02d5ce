"""One scenario, from advice to a dispatch list and a bill."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.report import load_results
from support.bills import settle, written
from support.running import flags

QUICK = ["--replications", 2, "--workers", 1]


@pytest.fixture(autouse=True)
def _no_pictures(monkeypatch):
    monkeypatch.setattr("platoonhub.sim.report.page.figure_bytes", lambda figure, kind: b"")


@pytest.fixture
def gate(cli):
    rows = [f"T{k},2026-03-{16 + k // 20} 06:{k * 7 % 60:02},{'ABC'[k % 3]},{'NS'[k % 7 == 0]}" for k in range(40)]
    Path("gate.csv").write_text("\n".join(["truck,time,carrier,destination", *rows]))
    return "gate.csv"


def test_the_commands_that_advice_ends_with_give_the_runs_own_bill(cli, gate):
    ended = cli("advise", gate, *QUICK, "--set", "report.days_a_year=300", "--out", "my advice")
    advice, recommended = load_results("my advice"), load_scenario("my advice/recommended.toml")
    assert (recommended.route.distance_km, recommended.fleet.fpt_saving) == (225, 0.065)
    assert (recommended.arrivals.resample, recommended.compare.uncertain) == (False, {})
    assert recommended.negotiation.rule == advice.verdict["choice"]["negotiation.rule"]
    assert recommended.release.policy == advice.verdict["choice"]["release.policy"]
    assert (len(ended.out.splitlines()) < 25, advice.destinations["destination"].tolist()) == (True, ["N", "S"])

    for line in ended.out.splitlines()[-2:]:
        done = cli(*shlex.split(line)[1:])
        assert (done.code, done.err) == (0, "")
    ran, billed = (pd.read_csv(f"my advice/{name}/settlement.csv") for name in ("run", "bill"))
    assert ran["saved_eur"].sum() > 0
    pd.testing.assert_frame_equal(billed, ran)
    terms = pd.read_csv("my advice/bill/terms.csv").set_index("from")["value"]
    assert terms["negotiation.rule"] == recommended.negotiation.rule


@pytest.mark.parametrize("settings", [{}, {"compare.uncertain": {}, "energy.saved_share": 0.1}])
def test_its_own_scenario_gives_the_same_advice(cli, gate, settings):
    cli("advise", gate, *QUICK, *flags(settings | {"release.policy": "adaptive"}), "--out", "o")
    assert cli("advise", "o/scenario.toml", "--workers", 1, "--out", "again").err == ""
    for name in ("verdict.json", "recommended.toml", "runs.csv", "carriers.csv", "sharing.csv"):
        assert Path("again", name).read_text() == Path("o", name).read_text()


def test_a_run_of_a_scenario_with_guesses_says_that_it_ignores_them(cli):
    assert "recommended.toml" in cli("run", "advice", "--set", "hours=1").err


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("[negotiation]\nrule = 'evn'", "negotiation.rule"),
        ("[fleet]\nwaiting_cots = 3", "fleet.waiting_cost"),
        ("[places]\nleader = 2", "places.leader"),
        ("[compare.uncertain]\n'route.coupled_share' = [0.5, 2]", "route.coupled_share"),
    ],
)
def test_a_scenario_that_cannot_be_used_is_refused_by_its_key_before_any_work(cli, text, key):
    Path("mine.toml").write_text(text)
    for ended in (
        cli("advise", "mine.toml", "--out", "o"),
        settle(cli, "1,a,A,ET,", "1,b,B,FPT,", options=["--scenario", "mine.toml"]),
    ):
        assert (ended.code, key in ended.err, Path("o").exists()) == (2, True, False)


def test_a_bill_takes_a_scenarios_terms_but_not_its_traffic_and_flags_win(cli):
    Path("mine.toml").write_text(
        "route = {coupled_share = 0.5, distance_km = 100, max_platoon = 2}\nplaces = {leader = 0.4}\n"
        "fleet = {fpt_saving = 0.1, et_saving = 0.2, loyal_share = 0.5}\nnegotiation = {rule = 'keep-own'}\n"
        "report = {currency = 'SEK'}\narrivals = {kind = 'log', file = 'gone.csv', where = {Class = [9]}}"
    )
    rows = "1,a,A,FPT,leader", "1,b,B,FPT,follower", "1,c,C,ET,follower"
    ended = settle(cli, *rows, options=["--scenario", "mine.toml"])
    assert (ended.err, "SEK 17.00" in ended.out) == ("", True)
    assert written("trucks", "payoff_eur") == pytest.approx([2, 5, 10])
    settle(cli, *rows, options=["--scenario", "mine.toml", "--rule", "even", "--set", "places.leader=0"])
    assert written("trucks", "payoff_eur") == pytest.approx([5, 5, 5])


def test_a_bill_is_refused_while_a_term_is_still_open(cli):
    Path("mine.toml").write_text("[compare.vary]\n'negotiation.rule' = ['even', 'shapley']\n'release.quorum' = [2, 3]")
    rows, options = ("1,a,A,ET,", "1,b,B,FPT,"), ["--scenario", "mine.toml"]
    assert "varies or guesses negotiation.rule, and" in settle(cli, *rows, options=options).err
    assert settle(cli, *rows, options=[*options, "--rule", "even"]).code == 0


@pytest.mark.parametrize("rule", ["even-net", "keep-own", "closest-core"])
@pytest.mark.parametrize(("name", "policy"), [("road", "look-ahead"), ("road", "agreements"), ("network", "adaptive")])
def test_a_run_with_liars_settles_to_its_own_bill(cli, name, policy, rule):
    settings = {"hours": 2, "release.policy": policy, "negotiation.rule": rule, "carriers.enabled": True}
    settings |= {"lying.share": 0.3, "lying.waiting_cost": 1.5, "route.max_platoon": 3, "places.leader": 0.4}
    cli("run", name, *flags(settings), "--out", "ran")
    ran = pd.read_csv("ran/trucks.csv")
    assert (ran["lied"] & ran["platoon"].notna()).any()
    for source, out in (("ran", "o"), ("o", "again")):
        ended = cli("settle", f"{source}/trucks.csv", "--scenario", "ran/scenario.toml", "--out", out)
        assert (ended.err, "differ" in ended.out) == ("", False)
        for column in ("transfer_eur", "saved_eur", "payoff_eur"):
            assert pd.read_csv(f"{out}/trucks.csv")[column].tolist() == pytest.approx(ran[column].tolist(), abs=1e-9)
        assert Path(out, "settlement.csv").read_text() == Path("ran/settlement.csv").read_text()


def test_a_bill_that_differs_from_the_files_own_transfers_says_so(cli):
    cli("run", "paper", "--set", "negotiation.rule=even", "--out", "ran")
    told = cli("settle", "ran/trucks.csv", "--scenario", "ran/scenario.toml", "--rule", "keep-own").out
    assert "In 4 rows the transfers differ from the file's own" in told
