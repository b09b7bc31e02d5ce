"""What `compare` says and writes."""

import re
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.sim.report import load_results
from support.comparisons import unfolded_text
from support.running import flags

QUICK = ["--set", "hours=4", "--replications", 4, "--workers", 1, "--out", "o"]


@pytest.fixture(autouse=True)
def _blank_figures(request, monkeypatch):
    """Rendering takes most of a small comparison's time, so only the tests about drawing do it."""
    if "draws" not in request.node.name:
        monkeypatch.setattr("platoonhub.sim.report.page.figure_bytes", lambda figure, kind: b"")


def test_of_the_rules_that_tie_it_recommends_the_kindest_to_the_trucks(cli):
    told = cli(
        "compare", *QUICK, "--set", "hours=24", "--vary", "negotiation.rule=even,keep-own,nucleolus,closest-core"
    ).out
    report = unfolded_text(Path("o/report.html"))
    reason = "3 choices net the same. “closest-core” was picked for the fewest trucks left worse off"
    assert all(part in told and part in report for part in ("Trucks defected from some groups under “even”", reason))
    runs = pd.read_csv("o/runs.csv")
    worse_off = runs.groupby("negotiation.rule")["worse_off_share"].mean()["keep-own"]
    assert re.search(f"keep-own .* {worse_off:.1%}", told)
    assert list(runs)[:5] == ["negotiation.rule", "replication", "seed", "format", "version"]
    assert " ".join(pd.read_csv("o/comparison.csv")).endswith(
        "metric mean ci_low ci_high diff diff_ci_low diff_ci_high n diff_n"
    )
    ranking = pd.read_csv("o/ranking.csv")
    assert " ".join(ranking) == "negotiation.rule mean place among_best behind behind_ci_low behind_ci_high recommended"
    assert ranking.query("recommended")["negotiation.rule"].tolist() == ["closest-core"]
    assert {path.stem for path in Path("o").glob("*.png")} == {"ranking", "differences", "tradeoff"}


def test_guesses_are_written_and_repeated_from_the_saved_scenario(cli):
    told = cli(
        *("compare", "--set", "hours=12", "--vary", "release.every_min=5,20", "--workers", 1, "--out", "o"),
        *("--uncertain", "fleet.waiting_cost=10:70", "--uncertain", "fleet.min_gain_eur=0:1", "--margin", 0.01),
    ).out
    assert "Check the cost of waiting first" in told
    assert re.search(r"(Above|Below) about €\d.* an hour, to every", Path("o/report.html").read_text("utf-8"))
    assert list(pd.read_csv("o/sensitivity.csv")) == ["key", "influence", "flips_at", "value_influence"]
    assert Path("o/sensitivity.png").exists()
    cli("compare", "o/scenario.toml", "--workers", 1, "--out", "again")
    for name in ("runs.csv", "ranking.csv", "sensitivity.csv", "verdict.json"):
        assert Path("again", name).read_bytes() == Path("o", name).read_bytes()


@pytest.mark.parametrize(
    ("arguments", "figures", "told"),
    [
        (
            "--vary negotiation.rule=even,shapley --vary fleet.electric_share=0:1:0.5",
            "circumstances lines differences tradeoff",
            "electric share 50%   shapley",
        ),
        (
            "--vary release.every_min=5,15 --vary arrivals.per_hour=0,30",
            "heatmaps differences tradeoff",
            "30 trucks an hour  every 15 min",
        ),
        (
            "gate-log --vary release.policy=timetable,adaptive --hindsight",
            "ranking differences tradeoff",
            "On this log only",
        ),
        (
            "network --vary negotiation.rule=even,nucleolus --rank-by broken_share",
            "ranking differences tradeoff",
            "ranking is by “Groups broken up”",
        ),
        (
            "--vary release.every_min=5,9,15 --vary fleet.waiting_cost=9,30,50 --vary arrivals.per_hour=2,4,6,8,9",
            "lines differences",
            "Platooning does not pay with “cost of waiting €50 an hour, 2 trucks an hour”",
        ),
        ("--vary route.max_platoon=1", "", "Platooning does not pay here"),
        ("--set arrivals.per_hour=0", "", "nothing to rank"),
    ],
)
def test_compare_draws_and_says_what_suits_the_grid(cli, arguments, figures, told):
    ended = cli("compare", *QUICK, *arguments.split())
    assert (told in ended.out, len(ended.out.splitlines()) < 25) == (True, True), ended.out
    assert {path.stem for path in Path("o").glob("*.png")} == set(figures.split())


def test_choose_goes_from_a_file_to_an_answer_and_a_key_that_is_set_is_no_guess(cli):
    Path("g.csv").write_text(
        "arrival_min\n" + "\n".join(str(day * 1440 + k * k / 9) for day in range(3) for k in range(20 + day))
    )
    ended = cli(
        "compare",
        "choose",
        "--arrivals",
        "g.csv",
        "--set",
        "fleet.waiting_cost=30",
        "--replications",
        2,
        "--workers",
        1,
        "--out",
        "o",
    )
    assert ("Choose " in ended.out, "Warning" in ended.err) == (True, False)
    assert "days like the 3 in the file" in Path("o/report.html").read_text("utf-8")
    assert pd.read_csv("o/sensitivity.csv")["key"].tolist() == [
        f"fleet.{name}" for name in ("min_gain_eur", "electric_share", "fpt_saving", "et_saving")
    ]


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


def test_a_networks_files_count_by_content_and_are_never_replaced(cli):
    def compared(roads):
        files = flags({"network.roads": roads, "arrivals.kind": "flows", "arrivals.file": "flows.csv"})
        return cli("compare", *QUICK, *files, "--vary", "negotiation.rule=even")

    Path("flows.csv").write_text("origin,destination,weight\nA,C,1")
    for name, km in (("roads.csv", 90), ("same.csv", 90), ("longer.csv", 95)):
        Path(name).write_text(f"from,to,km\nA,B,{km}\nB,C,50")
    assert compared("roads.csv").code == 0
    assert "4 were finished before" in compared("same.csv").out
    assert "Not used: 4 saved runs" in compared("longer.csv").out
    Path("o/ranking.csv").write_text(Path("roads.csv").read_text())
    assert (compared("o/ranking.csv").code, Path("o/ranking.csv").read_text()[:4]) == (2, "from")


def test_a_key_that_is_set_narrows_the_scenarios_grid_or_is_said_to_have_no_effect(cli):
    Path("s.toml").write_text('[compare.vary]\n"release.policy" = ["quorum", "adaptive"]\n"hours" = [1, 2]')
    assert not cli("compare", "s.toml", *QUICK, "--set", "release.policy=deadline").err
    assert pd.read_csv("o/ranking.csv").iloc[:, :2].to_numpy().tolist() == [["deadline", 4]]
    assert "--set hours has no effect" in cli("compare", "s.toml", *QUICK, "--vary", "hours=1,2").err


def test_a_fault_in_the_file_is_blamed_on_a_cell_only_if_the_cell_reads_it_otherwise(cli):
    Path("g.csv").write_text("arrival\n11/6/2023 08:01\n11/7/2023 08:02")
    assert cli("compare", "choose", "--arrivals", "g.csv").err.startswith("Error: g.csv")
    Path("ok.csv").write_text("arrival\n08:01")
    assert "with arrivals.file = " in cli("compare", "--vary", "arrivals.file=ok.csv,g.csv").err


def test_run_repeats_a_replication_of_a_plugin_that_uses_the_global_generators(cli):
    Path("dice.py").write_text(
        "import random, numpy\nfrom platoonhub.sim.hub import register_policy\n"
        "register_policy('dice')(lambda pool: pool.now_min + 3 * random.random() + 3 * numpy.random.random())"
    )
    cli("compare", *QUICK, "--plugin", "dice.py", "--vary", "release.policy=dice")
    last = pd.read_csv("o/runs.csv").iloc[-1]
    cli("run", "--plugin", "dice.py", *flags({"hours": 4, "release.policy": "dice", "seed": last["seed"]}))
    assert load_results("outputs/day").summary["net_eur"] == pytest.approx(last["net_eur"])


@pytest.mark.parametrize("command", [["run"], ["compare", "--vary", "negotiation.rule=even", "--workers", 1]])
def test_a_setting_that_the_log_overrules_is_pointed_out(cli, command):
    warning = "fleet.electric_share has no effect, since the log gives"
    assert warning in cli(*command, "gate-log", "--set", "fleet.electric_share=0.9", "--out", "o").err
    assert warning in Path("o/report.html").read_text("utf-8")


def test_prices_settle_the_guesses_of_savings(cli):
    settings = {"hours": 1, "release.policy": "deadline", "energy.diesel_eur_per_litre": 1.6}
    cli("compare", "choose", *flags(settings), "--replications", 1, "--workers", 1, "--out", "o")
    guessed = [key for key in pd.read_csv("o/runs.csv") if key.startswith("fleet.")]
    assert guessed == ["fleet.waiting_cost", "fleet.min_gain_eur", "fleet.electric_share"]


def test_guesses_with_nothing_to_rank_say_so(cli):
    no_trucks = ["--set", "hours=1", "--set", "arrivals.per_hour=0.0001", "--vary", "negotiation.rule=even,shapley"]
    ended = cli("compare", *no_trucks, "--uncertain", "fleet.waiting_cost=10:70", "--workers", 1, "--replications", 4)
    assert (ended.code, "No truck arrived in any run, so there is nothing to rank." in ended.out) == (0, True)
