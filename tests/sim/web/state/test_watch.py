import pytest

from support.running import log_of


def test_a_long_run_keeps_few_samples_spread_over_all_of_it(session_of):
    session = session_of({"hours": 300, "arrivals.per_hour": 8})
    session.play(1e9)
    times = [sample.time_min / 60 for sample in session.watch.samples]
    assert 120 <= len(times) <= 242
    assert times[0] < 1 < 299 < times[-1]
    assert times[len(times) // 2] == pytest.approx(150, abs=10)


def test_play_skips_the_hours_before_the_first_truck_or_its_notice(session_of, tmp_path):
    for policy, minute in (("timetable", 700), ("look-ahead", 640)):
        session = session_of(log_of(tmp_path, [700, 701]) | {"release.policy": policy})
        session.play(1)
        assert session.watch.model.now_min == minute
