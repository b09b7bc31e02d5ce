"""Files as users stored them with each format. They are never regenerated: they must open in every later release."""

import json
import shutil
from pathlib import Path

import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import compare
from support.running import simulate

FORMATS = sorted(Path(__file__).parent.glob("stored/format-*"))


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
