"""Files as users stored them with each format. They are never regenerated: they must open in every later release."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import compare
from support.running import simulate

FORMATS = sorted(Path(__file__).parent.glob("stored/format-*"))
RUNS = sorted(path.parent for path in Path(__file__).parent.glob("stored/format-*/runs/*/scenario.toml"))


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_scenario_gives_its_stored_results(folder):
    stored = json.loads((folder / "summary.json").read_text())
    del stored["format"], stored["version"]
    summary = simulate(scenario=folder / "scenario.toml").summary
    assert {key: summary[key] for key in stored} == pytest.approx(stored)


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_comparison_opens_and_loses_no_run(folder, tmp_path):
    checkpoint = Path(shutil.copy(folder / "finished_runs.jsonl", tmp_path))
    stored = set(checkpoint.read_text().splitlines())
    compare(
        load_scenario("paper"), {"negotiation.rule": "even,shapley"}, replications=2, workers=1, checkpoint=checkpoint
    )
    assert stored < set(checkpoint.read_text().splitlines())


@pytest.mark.parametrize("folder", RUNS, ids=lambda folder: folder.name)
def test_a_stored_run_comes_out_again_with_its_columns_first_and_unchanged(folder, cli):
    assert cli("run", folder / "scenario.toml", "--out", "again").code == 0
    for table in sorted(folder.glob("*.csv")):
        stored, again = (pd.read_csv(path, dtype={"truck": str}) for path in (table, Path("again", table.name)))
        pd.testing.assert_frame_equal(again.iloc[:, : stored.shape[1]], stored, rtol=1e-12, atol=1e-12, obj=table.name)
    stored, again = (json.loads((place / "summary.json").read_text()) for place in (folder, Path("again")))
    assert list(again)[: len(stored)] == list(stored)
    del stored["version"]
    assert {key: again[key] for key in stored} == pytest.approx(stored, abs=1e-9)
