"""`allocate`, `compare` and `paper`."""

import json
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.sim.game import rule_names

QUICK = ["--set", "hours=4", "--replications", 4, "--workers", 1, "--out", "o"]


def test_allocate_prints_json_in_the_order_given(cli):
    shown = json.loads(cli("allocate", "--et", 2, "--fpt", 3, "--json").out)
    assert (shown["value_eur"], list(shown["rules"])) == (pytest.approx(77.4), rule_names())
    assert shown["rules"]["even"] == {
        "payoffs": pytest.approx([15.48] * 5),
        "in_core": False,
        "stability_probability": pytest.approx(28 / 30),
        "shapley_deviation": pytest.approx((2 * 1.98 / 13.5 + 3 * 1.32 / 16.8) / 5),
    }
    given = json.loads(cli("allocate", "--savings", "30,10,20", "--rule", "leader-share", "--xi", 0.1, "--json").out)
    assert given["rules"]["leader-share"]["payoffs"] == pytest.approx([27, 5, 18])


def test_allocate_tells_who_pays_and_who_walks_out(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    told = cli("allocate", "--et", 2, "--fpt", 3).out
    for part in ("An ET leads", "pays €5.52", "receives €1.08", "1 ET and 3 FPTs would walk out", "€63.00, €1.08 more"):
        assert part in told
    assert "Trucks 1 and 3 would walk out" in cli("allocate", "--savings", "1,1,30").out
    assert "lone truck" in cli("allocate", "--fpt", 1).out


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "--et 0",
        "--et -1",
        "--et 1001",
        "--et 2 --savings 1,2",
        "--savings 1,x",
        "--savings 1,nan",
        "--savings 1,-2",
        "--et 2 --rule odd",
        "--et 2 --xi 2",
    ],
)
def test_allocate_refuses_mistakes(cli, arguments):
    ended = cli("allocate", *arguments.split())
    assert (ended.code, ended.out, "Error" in ended.err) == (2, "", True)


def test_compare_ranks_the_rules_and_calls_ties(cli):
    told = cli("compare", *QUICK, "--set", "hours=24").out
    assert "1. proportional, keep-own, leader-share, stable-fair, nucleolus and closest-core tie" in told
    assert "closest-core pays nearest to the Shapley value" in told
    assert "8. even" in told
    assert "8. even" in Path("o/report.html").read_text("utf-8")
    assert list(pd.read_csv("o/runs.csv"))[:5] == ["negotiation.rule", "replication", "seed", "format", "version"]
    assert list(pd.read_csv("o/comparison.csv"))[1:8] == [
        "metric",
        "mean",
        "ci_low",
        "ci_high",
        "diff",
        "diff_ci_low",
        "diff_ci_high",
    ]
    cli("compare", "o/scenario.toml", "--workers", 1, "--out", "again")
    assert Path("again/runs.csv").read_bytes() == Path("o/runs.csv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "figures", "told"),
    [
        (
            "--vary negotiation.rule=even,shapley --vary fleet.electric_share=0:1:0.5",
            "lines differences tradeoff",
            "electric_share = 0.0: all 2 tie",
        ),
        (
            "--vary release.every_min=5,15 --vary arrivals.per_hour=0,30",
            "heatmaps differences tradeoff",
            "first, every_min = 15",
        ),
        (
            "gate-log --vary release.policy=timetable,adaptive --hindsight",
            "differences tradeoff",
            "The log is replayed",
        ),
        (
            "--vary carriers.enabled=false,true --replications 1",
            "differences tradeoff",
            "One replication gives no interval",
        ),
        ("--vary release.quorum=3,5", "lines differences tradeoff", "release.quorum changed nothing"),
        (
            "--vary release.policy=deadline,quorum --vary release.quorum=1,2",
            "lines differences tradeoff",
            "1. deadline, at",
        ),
        ("--vary route.max_platoon=1", "", "1. max_platoon = 1"),
        ("--set arrivals.per_hour=0", "", "nothing to rank"),
    ],
)
def test_compare_draws_and_says_what_suits_the_grid(cli, arguments, figures, told):
    assert told in cli("compare", *QUICK, *arguments.split()).out
    assert {path.stem for path in Path("o").glob("*.png")} == set(figures.split())


def test_saved_runs_of_other_settings_are_counted_when_cells_share_runs(cli):
    cli("compare", "--vary", "release.policy=deadline,timetable", *QUICK)
    told = cli("compare", "--vary", "release.policy=deadline", "--vary", "release.quorum=2,3", *QUICK).out
    assert "8 runs, of which 8 were finished before. Not used: 4 saved runs" in told


def test_varied_files_are_read_as_logs(cli):
    Path("a.csv").write_text("arrival\n08:01\n08:02")
    Path("b.csv").write_text("arrival\n08:01\n08:02\n08:03")
    assert "changed nothing" not in cli("compare", "--vary", "arrivals.file=a.csv,b.csv", *QUICK).out
    assert pd.read_csv("o/runs.csv")["trucks"].tolist() == [2] * 4 + [3] * 4


def test_a_varied_text_is_no_formula_and_no_mathematics(cli):
    Path("g.csv").write_text("arrival,to\n08:01,=1+1\n08:02,=1+1\n08:03,$\\oops{$\n08:04,$\\oops{$")
    assert cli("compare", "--arrivals", "g.csv", "--vary", "arrivals.where.to==1+1,$\\oops{$", *QUICK).code == 0
    assert set(pd.read_csv("o/runs.csv")["arrivals.where.to"]) == {"'=1+1", "$\\oops{$"}


def test_paper_writes_every_table_and_figure_and_agents_meet_equation_37(cli):
    assert "13 of the 16" in cli("paper", "--out", "o").out
    sizes = {"table1": 16, "fig2": 16_800, "fig3": 7000, "fig4": 105, "fig5": 5600, "fig6": 7000}
    assert {name: len(pd.read_csv(f"o/{name}.csv")) for name in sizes} == sizes
    page = Path("o/report.html").read_text("utf-8")
    assert page.count("<img") == len(list(Path("o").glob("*.png"))) == 7
    assert "The smallest is 1 ET and 1 FPT" in page
    rates = pd.read_csv("o/agents_random.csv")
    assert rates["stability_probability"].between(rates["ci_low"], rates["ci_high"]).sum() >= 12
    assert rates["stability_probability"].min() < 0.7
