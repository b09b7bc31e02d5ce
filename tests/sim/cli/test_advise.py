"""What `advise` says and writes."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from platoonhub.sim.report import load_results
from support.comparisons import unfolded_text

QUICK = ["--replications", 2, "--workers", 1, "--out", "o"]
NARROW = ["--set", "release.policy=adaptive", *QUICK]


@pytest.fixture
def gate(cli):
    rows = [f"{day * 1440 + k * k / 9},{['NA', '=1+1', '<b>C'][k % 3]}" for day in range(2) for k in range(20 + day)]
    Path("gate.csv").write_text("\n".join(["arrival_min,carrier", *rows]))
    return "gate.csv"


def test_without_a_file_it_warns_of_nothing_and_the_verdict_agrees_with_the_runs_and_the_report(cli, monkeypatch):
    monkeypatch.setattr("platoonhub.sim.report.page.figure_bytes", lambda figure, kind: b"")
    ended = cli("advise", "--set", "hours=2", *QUICK, "--replications", 8)
    assert (ended.code, "Warning" in ended.err, len(ended.out.splitlines()) < 25) == (0, False, True)
    verdict, runs = json.loads(Path("o/verdict.json").read_text()), pd.read_csv("o/runs.csv")
    chosen = runs[(runs[list(verdict["choice"])] == pd.Series(verdict["choice"])).all(axis=1)]
    nets = chosen["net_per_truck_eur"]
    figures = [verdict[name] for name in ("net_per_truck_eur", "low_eur", "high_eur")]
    assert (len(chosen), figures) == (8, pytest.approx([nets.mean(), *np.percentile(nets, [10, 90])]))
    assert (verdict["median_eur"], verdict["no_gain_share"]) == pytest.approx((nets.median(), (nets <= 0).mean()))
    assert verdict["net_per_year_eur"] == pytest.approx(250 * chosen["net_per_day_eur"].mean())
    report = unfolded_text(Path("o/report.html"))
    assert all(f"€{figure:.2f}" in report and f"€{figure:.2f}" in ended.out for figure in figures)
    guessed = [key for key, value in verdict["assumed"].items() if isinstance(value, list)]
    assert (len(guessed), sum(f"--set {key}=" in report for key in guessed)) == (8, 4)
    assert all(f"--set {key}=" in Path("o/report.html").read_text("utf-8") for key in guessed)
    assert len(report.split()) < 470
    assert not re.search(r"[a-z][._][a-z]", re.sub(r"--set \S+|\.toml|\.csv", "", report))


def test_carriers_are_written_and_a_report_key_reruns_nothing_and_leaves_no_euro(cli, gate):
    told = cli("advise", gate, *NARROW).out
    year = re.search(r"(€\S+) per year, for all equipped trucks", told)[1]
    assert "Together is better for all 3 carriers" in told
    assert re.search(rf" All €\S+ {year} ", unfolded_text(Path("o/report.html")))
    first = load_results("o")
    assert first.carriers["carrier"].tolist() == ["<b>C", "=1+1", "NA"]
    chosen = first.runs[first.runs["negotiation.rule"] == first.verdict["choice"]["negotiation.rule"]]
    assert first.carriers[["trucks", "net_eur"]].sum().tolist() == pytest.approx(chosen[["trucks", "net_eur"]].mean())

    saved = {path: path.read_bytes() for path in Path("o").glob("*.jsonl")}
    keys = ["report.currency=SEK", "report.days_a_year=125", "report.equipment_eur_a_year=900"]
    keys.append('report.figure_formats=["svg"]')
    ended = cli("advise", gate, *NARROW, *(f"--set={key}" for key in keys))
    assert (len(saved), {path: path.read_bytes() for path in saved}) == (2, saved)
    assert load_results("o").verdict["net_per_year_eur"] == pytest.approx(first.verdict["net_per_year_eur"] / 2)
    texts = [ended.out, *(path.read_text("utf-8") for path in [Path("o/report.html"), *Path("o").glob("*.svg")])]
    assert (len(texts) > 2, [text for text in texts if "€" in text]) == (True, [])
    assert ("pay for equipment at SEK 900 a year" in ended.out, "<b>C" in texts[1]) == (True, False)


def test_it_is_compare_on_the_bundled_scenario_and_its_saved_scenario_repeats_it(cli, gate, monkeypatch):
    monkeypatch.setattr("platoonhub.sim.report.page.figure_bytes", lambda figure, kind: b"")
    cli("advise", gate, *NARROW)
    for arguments in (["advice", "--arrivals", gate, *NARROW], ["o/scenario.toml", "--workers", 1]):
        cli("compare", *arguments, "--out", "again")
        assert Path("again/verdict.json").read_text() == Path("o/verdict.json").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.csv --arrivals b.csv", "given twice"),
        ("mine.toml", "mine.toml: there is no such file"),
        ("none.csv", "none.csv"),
    ],
)
def test_a_file_that_is_no_traffic_is_refused(cli, arguments, message):
    ended = cli("advise", *arguments.split())
    assert (ended.code, message in ended.err) == (2, True)
