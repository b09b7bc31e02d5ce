"""A comparison's folder opens as the comparison that was written."""

import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.experiments import compare
from platoonhub.sim.report import load_results, write_results


@pytest.fixture
def written(tmp_path, monkeypatch):
    monkeypatch.setattr("platoonhub.sim.report.page.figure_bytes", lambda figure, kind: b"")
    (tmp_path / "g.csv").write_text("arrival_min,to\n1,007\n2,007\n3,NA\n4,NA\n5,=1\n6,=1")
    log = load_scenario("day", {"arrivals.kind": "log", "arrivals.file": tmp_path / "g.csv"})
    vary = {"arrivals.where.to": ["007", "NA", ["=1", "NA"], "=1"], "release.every_min": [2.5, 10]}
    result = compare(log, vary, uncertain={"fleet.waiting_cost": (1, 9)}, replications=2, workers=1)
    write_results(result, tmp_path / "o")
    (tmp_path / "g.csv").unlink()
    return result


def test_the_tables_and_the_verdict_come_back_exactly_without_the_traffic_file(written, tmp_path):
    loaded = load_results(tmp_path / "o")
    for name in ("runs", "comparison", "ranking", "sensitivity"):
        tables = (getattr(result, name).dropna(axis=1, how="all") for result in (loaded, written))
        pd.testing.assert_frame_equal(*tables, check_exact=True)
    assert (loaded.verdict, loaded.carriers, "recommended" in loaded._repr_html_()) == (written.verdict, None, True)


def test_a_folder_without_a_verdict_opens_and_a_damaged_one_is_refused(written, tmp_path):
    folder = tmp_path / "o"
    (folder / "verdict.json").unlink()
    assert load_results(folder).verdict == {}
    whole = (folder / "runs.csv").read_text()
    damaged = {whole.rsplit("\n", 2)[0]: "15 rows", "a;b\n1;2": "not as platoonhub", "": "not as platoonhub"}
    damaged[whole.replace(",0.0,", ",#REF!,", 1)] = "'#REF!', which is no number"
    for text, message in damaged.items():
        (folder / "runs.csv").write_text(text)
        with pytest.raises(ScenarioError, match=message):
            load_results(folder)
