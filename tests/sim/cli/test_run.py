import csv
import html
import json
import re
import subprocess
import sys
from pathlib import Path

import matplotlib
import pandas as pd
import pytest

from platoonhub.scenarios.settings.loading import bundled_scenarios
from platoonhub.sim.cli import terminal
from support.reference import roadside
from support.running import flags, simulate

PROMISED = {
    "trucks": "truck type destination arrival_min departure_min negotiation platoon role saving_eur offered_eur "
    "shapley_eur payoff_eur waiting_cost_eur net_eur defected",
    "platoons": "platoon negotiation departure_min n_et n_fpt leader value_eur in_core",
    "negotiations": "negotiation time_min n_et n_fpt value_eur realised_eur in_core stability_probability defections",
    "defections": "negotiation time_min n_et n_fpt surplus_eur",
}
EVERYTHING = {"hours": 6, "charging.share": 0.5, "carriers.enabled": "true", "energy.carbon_eur_per_tonne": 200}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_the_paper_under_even_is_told_and_written(cli):
    ended = cli("run", "paper", "--set", "negotiation.rule=even")
    page = Path("outputs/paper/report.html").read_text("utf-8")
    for told in ("saved €63.00", "−€14.40", "€77.40", "−€15.48"):
        assert told in ended.out
        assert told in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert page.count("<img") == len(list(Path("outputs/paper").glob("*.png"))) == 4
    for name, columns in PROMISED.items():
        assert list(pd.read_csv(f"outputs/paper/{name}.csv"))[: len(columns.split())] == columns.split()
    summary = json.loads(Path("outputs/paper/summary.json").read_text())
    assert (summary["format"], summary["defections"], summary["hindsight_net_eur"]) == (1, 1, None)
    with Path("outputs/paper/trucks.csv").open() as file:
        assert [row["platoon"] for row in csv.DictReader(file)] == ["1", "", "1", "1", "1"]


@pytest.mark.parametrize("arguments", [["gate-log"], ["--hindsight", *flags(EVERYTHING)]])
@pytest.mark.usefixtures("blank_figures")
def test_the_written_scenario_gives_the_same_tables(cli, arguments):
    assert cli("run", *arguments, "--out", "one").code == cli("run", "one/scenario.toml", "--out", "two").code == 0
    one, two = contents("one"), contents("two")
    assert {name for name in one if one[name] != two[name]} == {"report.html", ".platoonhub.json"}


@pytest.mark.usefixtures("blank_figures")
def test_money_keeps_its_full_precision(cli):
    cli("run", "--out", "o", "--set", "hours=2")
    written = pd.read_csv("o/trucks.csv", converters={"net_eur": float})
    assert written["net_eur"].tolist() == simulate({"hours": 2}).trucks["net_eur"].tolist()


@pytest.mark.usefixtures("blank_figures")
def test_the_report_has_a_section_for_each_part_that_is_on(cli):
    told = cli("run", "--hindsight", *flags(EVERYTHING), "--out", "o").out
    assert "went to timing" in told
    assert "not been calibrated" in told
    assert {"charging.png", "participation.png", "hindsight.png"} < set(contents("o"))
    hurried = {"hours": 6, "fleet.saving_spread": 0.3, "hindsight.time_limit_s": 0}
    assert "upper bound, not the optimum" in cli("run", "--hindsight", *flags(hurried), "--out", "o").out
    assert "charging.png" not in contents("o")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (flags({"arrivals.per_hour": 0, "hindsight.enabled": "true", "carriers.enabled": "true"}), "No truck arrived"),
        (["paper", "--hindsight", *flags({"arrivals.et": 1, "arrivals.fpt": 0})], "no other truck arrived"),
        (flags({"fleet.electric_share": 1, "seed": 0}), "nobody walked out"),
        (flags({"fleet.electric_share": 0}), "nobody walked out"),
        (flags({"fleet.et_saving": 0.07, "negotiation.rule": "even"}), "nobody walked out"),
        (flags({"fleet.et_saving": 0.2}), "FPTs that lost"),
        (flags({"fleet.max_wait_min": 0}), "fleet.max_wait_min"),
        (flags({"route.max_platoon": 1}), "route.max_platoon is 1"),
        (["paper", *flags({"arrivals.et": 300, "arrivals.fpt": 700, "route.max_platoon": 1000})], "formed 1 platoon"),
        (["quiet-hub"], "at a hub (fleet.max_wait_min = 30, release.every_min = 15)"),
        (flags({"fleet.fpt_saving": 21}), "euros a kilometre"),
        (["carbon-price"], "ETs that lost"),
    ],
)
def test_corner_cases_run_and_explain_themselves(cli, arguments, told):
    ended = cli("run", *arguments, "--out", "o")
    assert (ended.code, told in ended.out) == (0, True)
    assert told in html.unescape(Path("o/report.html").read_text("utf-8"))


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["--set", "negotiation.rule=shaply"], "Did you mean 'shapley'"),
        (["--set", "fleet.waiting_costs=3"], "Did you mean 'fleet.waiting_cost'"),
        (["--set", "hours=nan"], "finite"),
        (["--set", "negotiation.xi=2"], "negotiation.xi"),
        (["--set", "hours"], "KEY=VALUE"),
        (["dya"], "Did you mean 'day'"),
        (["--arrivals", "lost.csv"], "lost.csv: there is no such file"),
        (["--arrivals", "empty.csv"], "empty.csv is empty"),
        (["empty.csv"], "--arrivals empty.csv"),
        (["--plugin", "broken.py"], "broken.py, line 2: ZeroDivisionError"),
        (["--out", "empty.csv/o"], "cannot be written"),
    ],
)
def test_a_mistake_ends_with_2_before_any_work(cli, arguments, told):
    Path("empty.csv").touch()
    Path("broken.py").write_text("\n1 / 0")
    ended = cli("run", *arguments)
    assert (ended.code, ended.out, told in ended.err) == (2, "", True)
    assert not Path("outputs").exists()


@pytest.mark.usefixtures("blank_figures")
def test_the_users_files_are_never_replaced(cli):
    Path("o").mkdir()
    Path("o/notes.txt").write_text("mine")
    assert cli("run", "paper", "--out", "o").code == cli("run", "paper", "--out", "o").code == 0
    assert "results of `platoonhub run`" in cli("compare", "paper", "--out", "o").err
    assert "input" in cli("run", "--arrivals", "o/trucks.csv", "--out", "o").err
    Path("o/trucks.csv").write_text("edited")
    before = contents("o")
    assert "has been changed" in cli("run", "paper", "--out", "o").err
    assert contents("o") == before
    assert before["notes.txt"] == b"mine"
    Path("report.html").write_text("mine")
    assert "not written by platoonhub" in cli("run", "paper", "--out", ".").err


def test_text_stays_text(cli):
    rows = ["=1+1,08:01,<b>", "007,08:02,<b>", "@x,08:03,$x$", "-2,08:04,=1+1", "a,08:05,[red]\x1b[2J"]
    Path("<i>.csv").write_text("\n".join(["truck,arrival,destination", *rows, "b,08:06,[RED]\x1b[2J"]))
    ended = cli("run", "--arrivals", "<i>.csv", "--out", "o")
    trucks = pd.read_csv("o/trucks.csv", dtype=str)
    assert trucks["truck"].tolist()[:4] == ["'=1+1", "007", "'@x", "'-2"]
    assert trucks["destination"].tolist()[:4] == ["<b>", "<b>", "$x$", "'=1+1"]
    assert set(pd.read_csv("o/platoons.csv", dtype=str)["leader"]) <= {"'=1+1", "007", "a", "b"}
    page = Path("o/report.html").read_text("utf-8")
    assert "<td>&lt;b&gt;</td>" in page
    assert not re.search("<[bi]>", page)
    assert "[red]\\x1b[2J" in ended.err


def test_no_euro_is_left_in_another_currency(cli, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")  # So that a figure's words can be read.
    bargaining = {"negotiation.rule": "even", "negotiation.rounds": 1, "negotiation.round_min": 1}
    told = {"report.currency": "SEK", "report.figure_formats": "svg", "side_deals.pooled": "true", "hours": 3}
    ended = cli("run", "--hindsight", *flags(EVERYTHING | bargaining | told), "--out", "o")
    figures = {path.stem: path.read_text("utf-8") for path in Path("o").glob("*.svg")}
    assert set(figures) >= {"payoffs", "bargaining", "breakups", "waiting", "charging", "participation", "hindsight"}
    page = re.sub(r'src=".*?"|<pre>.*</pre>', "", Path("o/report.html").read_text("utf-8"), flags=re.DOTALL)
    assert all("SEK" in text for text in (ended.out, page, figures["payoffs"], figures["hindsight"]))
    assert not re.search(r"€|\beuros?\b|EUR", " ".join([ended.out, ended.err, page, *figures.values()]))


@pytest.mark.usefixtures("blank_figures")
def test_a_pooled_settlement_shows_its_steps_and_each_warning_is_given_once(cli, monkeypatch):
    monkeypatch.setattr(terminal, "_QUIET_S", 0)
    losing = {"hours": 1, "fleet.waiting_cost": 900, "side_deals.pooled": "true", "report.days_a_year": 300}
    ended = cli("run", *flags(losing), "--out", "o")
    (of_the_run,) = simulate(losing | {"side_deals.pooled": True}).warnings
    page = html.unescape(Path("o/report.html").read_text("utf-8"))
    for warning in (of_the_run, "report.days_a_year has no effect"):
        assert (ended.err.count(warning), page.count(warning)) == (1, 1)
    assert "Pooled settlement, step 1 of 3" in ended.err


@pytest.mark.usefixtures("blank_figures")
def test_figures_are_saved_in_the_formats_asked_but_never_over_a_users_file(cli):
    formats = ["--set", "report.figure_formats=svg,pdf"]
    assert cli("run", "paper", *formats, "--out", "o").code == 0
    assert sorted(path.suffix for path in Path("o").glob("waiting.*")) == [".pdf", ".svg"]
    Path("waiting.pdf").write_text("mine")
    ended = cli("run", "paper", *formats, "--out", ".")
    assert (ended.out, "waiting.pdf was not written by platoonhub" in ended.err) == ("", True)


def test_a_stray_year_does_not_stop_the_report(cli):
    Path("g.csv").write_text("arrival\n1899-12-30 00:00\n2024-03-14 08:01\n2024-03-14 08:02\n2024-03-14 09:00")
    assert "far from all the others" in cli("run", "--arrivals", "g.csv").err
    assert "Not shown: 1 truck" in Path("outputs/g/report.html").read_text("utf-8")


@pytest.mark.usefixtures("blank_figures")
def test_a_long_run_shows_progress(cli, monkeypatch):
    monkeypatch.setattr(terminal, "_QUIET_S", 0)
    assert re.search(r"[\d,]+ of [\d,]+ trucks, about \d+ s left", cli("run", "--set", "hours=300").err)


@pytest.mark.usefixtures("blank_figures")
def test_the_real_counter_runs(cli, reference):
    settings = roadside(reference)
    file = settings.pop("arrivals.file")
    del settings["arrivals.kind"]
    assert "887 trucks formed" in cli("run", "--arrivals", file, *flags(settings)).out


def test_scenarios_are_listed_and_printed(cli):
    blocks = cli("scenarios").out.split("\n\n")
    first, more, studies = ([line.split()[0] for line in block.splitlines()[1:]] for block in blocks)
    assert first == ["paper", "day", "road", "agreements", "gate-log", "network"]
    assert studies == [name for name in bundled_scenarios() if name.startswith("study-")]
    assert sorted(first + more + studies) == sorted(bundled_scenarios())
    assert 'kind = "batch"' in cli("scenarios", "paper").out
    assert cli("scenarios", "nope").code == 2


@pytest.mark.parametrize("arguments", [["--help"], ["allocate", "--et", "2", "--fpt", "3"]])
def test_quick_commands_load_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-c", "from platoonhub.sim.cli import main; main()", *arguments]
    imported = {
        line.split("|")[-1].strip()
        for line in subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    }
    assert "typer" in imported
    assert not imported & {"mesa", "pandas", "numpy", "matplotlib"}
