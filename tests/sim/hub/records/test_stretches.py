"""The doubt of a run that pools trucks with unlike distances."""

import pytest

from support.running import simulate


@pytest.fixture
def run(tmp_path):
    def run(rows, overrides=None):
        (tmp_path / "log.csv").write_text("\n".join(["time,type,distance_km,destination", *rows]))
        return simulate({"arrivals.kind": "log", "arrivals.file": tmp_path / "log.csv"} | (overrides or {}))

    return run


def test_the_saving_on_unshared_road_is_given(run):
    (doubt,) = run(["06:01,FPT,20,A", "06:02,FPT,400,A"]).doubts
    assert "from 20 to 400 km" in doubt
    assert "Of the 28.00 EUR saved, 26.60 (95%) rests on road that they did not share" in doubt


def test_the_next_in_place_leads_on_and_places_count(run):
    rows = ["06:01,FPT,100,A", "06:02,FPT,200,A", "06:03,FPT,300,A"]
    (doubt,) = run(rows, {"places.leader": 0.5, "places.tail": 0.8}).doubts
    credited, shared = 0.5 * 7 + 0.8 * 14 + 21, (0.5 + 1 + 0.8) * 7 + (0.5 + 0.8) * 7
    assert f"Of the {credited:.2f} EUR saved, {credited - shared:.2f} " in doubt


@pytest.mark.parametrize("rows", [("300,A", "330,A"), ("20,A", "20,A", "400,B", "400,B")])
def test_distances_within_a_tenth_or_in_other_pools_are_no_doubt(run, rows):
    results = run([f"06:0{n + 1},FPT,{row}" for n, row in enumerate(rows)])
    assert (results.summary["realised_eur"] > 0, results.doubts) == (True, [])


def test_the_choice_credits_only_the_shared_road(run):
    rows = ["06:01,FPT,20,A", "06:02,FPT,400,A"]
    assert "route.distance_km=20" in run(rows).doubts[0]
    results = run(rows, {"arrivals.columns.distance_km": "", "route.distance_km": 20})
    assert (results.summary["realised_eur"], results.doubts) == (pytest.approx(1.4), [])
