"""Saved runs are used only if they are whole, and accidents lose none."""

import json
import os
import sys
from contextlib import redirect_stdout

import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.cli import main
from platoonhub.sim.experiments import compare
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.running.journal import Journal, open_journal
from platoonhub.sim.experiments.running.runs import Runs
from platoonhub.sim.hub import register_metric

SHORT = load_scenario("day", {"hours": 1})
VARY = {"negotiation.rule": ["even", "shapley"]}
QUICK = ["compare", "--set", "hours=1", "--vary", "negotiation.rule=even", "--workers", "1", "--out", "o"]
posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX pipes and limits")


def with_summary(**changes):
    return lambda entry: entry | {"summary": entry["summary"] | changes}


@pytest.mark.parametrize(
    "damage",
    [
        lambda entry: [entry],
        lambda entry: None,
        lambda entry: entry | {"seed": str(entry["seed"])},
        lambda entry: entry | {"fingerprint": 7},
        lambda entry: entry | {"summary": None},
        lambda entry: entry | {"summary": {"trucks": 3}},
        with_summary(net_eur="12"),
        with_summary(net_eur=[1]),
        with_summary(net_eur=float("nan")),
        with_summary(net_eur=None),
        with_summary(net_per_truck_eur=None),
    ],
)
def test_a_line_of_the_wrong_shape_is_run_again(tmp_path, damage):
    saved = tmp_path / "saved.jsonl"
    whole = compare(SHORT, VARY, replications=2, workers=1, checkpoint=saved)
    lines = saved.read_text().splitlines()
    saved.write_text("\n".join([*lines[:-1], json.dumps(damage(json.loads(lines[-1])))]))
    assert compare(SHORT, VARY, replications=2, workers=1, checkpoint=saved).runs.equals(whole.runs)
    assert saved.read_text().splitlines() == lines


def test_a_comparison_that_is_stopped_early_has_pairs(tmp_path):
    def stop(finished):
        if finished == 4:
            raise KeyboardInterrupt

    design = plan(SHORT, VARY, 9)
    with open_journal(tmp_path / "saved.jsonl") as journal, pytest.raises(KeyboardInterrupt):
        Runs(design, journal).make(1, None, stop)
    assert [seed for _, seed in journal.summaries] == [design.seeds[k] for k in (0, 0, 1, 1)]


def test_a_second_comparison_is_refused_the_folder_and_the_checkpoint(cli, tmp_path, monkeypatch):
    make = Runs.make

    def while_running(*arguments):
        second = cli(*QUICK)
        assert (second.code, "another platoonhub command" in second.err) == (2, True)
        with pytest.raises(ScenarioError, match="another platoonhub command"):
            compare(SHORT, checkpoint="o/finished_runs.jsonl")
        return make(*arguments)

    monkeypatch.setattr(Runs, "make", while_running)
    assert cli(*QUICK, "--replications", 2).code == 0


@posix
def test_a_full_disk_names_the_journal_and_leaves_nothing_else(cli, tmp_path):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for size in (5000, 2000):  # While a run is added, and then while the file is written anew.
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
        try:
            ended = cli(*QUICK)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert (ended.code, "finished_runs.jsonl: File too large" in ended.err) == (1, True)
        assert [path.name for path in (tmp_path / "o").iterdir() if path.suffix != ".lock"] == ["finished_runs.jsonl"]
    assert "were finished before" in cli(*QUICK).out


@posix
def test_the_results_are_written_when_nobody_reads_on(tmp_path, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["platoonhub", *QUICK, "--replications", "2"])
    with os.fdopen(writer, "w") as pipe, redirect_stdout(pipe), pytest.raises(SystemExit) as end:
        main()
    assert (end.value.code, (tmp_path / "o/report.html").exists()) == (0, True)


def test_a_report_key_reruns_nothing_unless_the_users_code_reads_it():
    def saved_under(overrides, journal):
        runs = Runs(plan(load_scenario("day", {"hours": 1} | overrides), VARY, 2), journal)
        saved = runs.finished
        runs.summaries(1, None)
        return saved

    journal = Journal(None)
    told_otherwise = {"currency": "SEK", "days_a_year": 300, "equipment_eur_a_year": 900, "figure_formats": "svg"}
    assert [saved_under(overrides, journal) for overrides in ({}, {"report": told_otherwise})] == [0, 4]
    register_metric("yearly")(lambda results: results.summary["net_eur"] * results.scenario.report.days_a_year)
    changes = {}, {"report.currency": "SEK"}, {"report.days_a_year": 300}
    assert [saved_under(overrides, journal) for overrides in changes] == [0, 4, 0]


def test_runs_that_measure_more_are_saved_apart():
    def count_leaders(results):
        return {"leaders": int((results.trucks["role"] == "leader").sum())}

    design, journal = plan(SHORT, {"negotiation.rule": ["even"]}, 1), Journal(None)
    (plain,) = Runs(design, journal).summaries(1, None)
    (measured,) = Runs(design, journal, count_leaders).summaries(1, None)
    assert measured == plain | {"leaders": plain["platoons"]}


def test_runs_saved_under_other_guesses_stay_in_the_file_and_are_not_used(tmp_path):
    def runs(guess_seed, checkpoint=None):
        scenario = load_scenario("day", {"hours": 1, "compare.guess_seed": guess_seed})
        asked = {"uncertain": {"fleet.waiting_cost": (10, 70)}, "replications": 2, "workers": 1}
        return compare(scenario, {"negotiation.rule": ["even"]}, checkpoint=checkpoint, **asked).runs

    saved = tmp_path / "runs.jsonl"
    first, second = runs(1, saved), runs(2, saved)
    assert (second.equals(runs(2)), second["net_eur"].equals(first["net_eur"])) == (True, False)
    assert len(saved.read_text().splitlines()) == 1 + 2 + 2
