"""The report on walk-outs and lies."""

import pandas as pd
import pytest

from platoonhub.sim.report import load_results, write_results
from platoonhub.sim.report.run.answer import first_screen
from support.running import assert_same, log_of, simulate


def blocks_of(results):
    return {block.name: block for block in first_screen(results).blocks}


def test_the_manuals_example_is_told_by_type(tmp_path):
    log = log_of(tmp_path, [0, 10, 12], type=["ET", "FPT", "FPT"])
    blocks = blocks_of(simulate(log | {"route.max_platoon": 2}, "agreements"))
    assert "One truck walked out" in blocks["walk-outs"].paragraphs[0]
    rows = {label: cells for label, *cells in [*blocks["walk-outs"].table.rows, *blocks["prediction"].table.rows]}
    assert rows["Gain by one walk-out"] == ["–", "€0.52"]
    assert rows["Times left by a diesel"] == ["1", "0"]
    assert rows["What that cost each of them"][0] in ("€7.80", "€7.81")  # 7.805
    assert rows["Of them, were in no platoon"] == ["100%", "–"]
    assert "nobody walked out" not in " ".join(blocks["sharing"].paragraphs)


def test_binding_agreements_are_called_so():
    block = blocks_of(simulate({"hours": 2, "release.max_walk_outs": 0}, "agreements"))["walk-outs"]
    assert ("binding" in block.paragraphs[0], block.table) == (True, None)


def test_what_a_liar_hid_is_not_told_as_a_change_of_its_offer():
    blocks = blocks_of(simulate({"hours": 2, "lying.share": 0.5, "lying.saving": 1.3}, "road"))
    assert blocks["sharing"].table is None
    assert [row[0] for row in blocks["lies"].table.rows] == ["Lied", "Told the truth"]


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("gate-log", {}),
        ("network", {"hours": 2, "route.max_platoon": 2}),
        ("day", {"hours": 1, "release.notice_min": 0}),
    ],
)
def test_a_folder_with_walk_outs_and_lies_opens_as_it_was_written(tmp_path, name, keys):
    results = simulate(keys | {"release.policy": "agreements", "lying.share": 0.3}, name)
    write_results(results, tmp_path)
    loaded = load_results(tmp_path)
    assert_same(loaded, results)
    pd.testing.assert_frame_equal(loaded.walk_outs, results.walk_outs, check_exact=True)
