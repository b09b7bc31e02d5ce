"""How many days of traffic a run is, for its net result a day."""

import numpy as np
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from support.running import file_settings, log_of, simulate, traffic_of

WORKING_DAY = np.arange(360, 1081, 30)
WEEK = np.concatenate([WORKING_DAY + 1440 * day for day in range(5)])
SATURDAY = 5 * 1440 + WORKING_DAY[4:10]


@pytest.mark.parametrize(("hours", "days"), [(60, 2.5), (6, 1)])
def test_a_day_is_24_hours_and_a_shorter_period_counts_as_one(hours, days):
    summary = simulate({"hours": hours}).summary
    assert summary["net_per_day_eur"] == pytest.approx(summary["net_eur"] / days)


def test_batches_have_no_days():
    assert simulate(scenario="paper").summary["net_per_day_eur"] is None


@pytest.mark.parametrize("weekend", [0, 0.2])
def test_a_weekly_profile_leaves_out_its_empty_and_thin_days(weekend):
    assert traffic_of({"arrivals.kind": "profile", "arrivals.weights": [1] * 120 + [weekend] * 48}).days == 5


@pytest.mark.parametrize(
    ("minutes", "days"),
    [
        (np.arange(720, 720 + 3.5 * 1440 + 1, 30), 3.5),
        (WEEK, 5),
        (np.concatenate([WORKING_DAY + 1440 * day for day in (0, 1, 4)]), 3),
        (WEEK[:-15], 5),
        (WEEK[10:-15], 5),
        (np.append(WEEK, SATURDAY), 5),
        (np.append(np.arange(0, 5 * 1440, 10), SATURDAY), 5),
        (WEEK[:-15] + 720, 5),
    ],
    ids=[
        "round the clock",
        "working hours",
        "a weekend",
        "short Friday",
        "late Monday",
        "Saturday",
        "nights too",
        "late shift",
    ],
)
@pytest.mark.parametrize("resample", [False, True])
def test_a_log_has_the_days_of_its_period_that_have_traffic(tmp_path, minutes, days, resample):
    assert traffic_of(log_of(tmp_path, minutes) | {"arrivals.resample": resample}).days == pytest.approx(days)


@pytest.mark.parametrize("drawn", [1, 2, 5])
def test_a_thin_date_adds_its_trucks_to_the_days_however_many_are_drawn(tmp_path, drawn):
    log = log_of(tmp_path, np.append(WEEK, SATURDAY)) | {"arrivals.resample": True, "arrivals.resample_days": drawn}
    process = prepare_arrivals(load_scenario("day", log))
    trucks = [len(process.arrival_times(np.random.default_rng(seed))) for seed in range(500)]
    assert set(trucks) <= {25 * drawn, 25 * drawn + 6}
    assert np.mean(trucks) / process.count_days() == pytest.approx(25 + 6 / 5, abs=0.3)


def test_one_day_drawn_from_a_period_of_broken_days_stands_for_its_share_of_them(tmp_path):
    log = log_of(tmp_path, np.arange(0, 3.5 * 1440 + 1, 30)) | {"arrivals.resample": True, "arrivals.resample_days": 1}
    summary = simulate(log).summary
    assert summary["net_per_day_eur"] == pytest.approx(summary["net_eur"] * 4 / 3.5)


def test_counts_of_working_hours_have_whole_days(tmp_path):
    hours = [(day, hour) for day in range(2, 7) for hour in range(6, 18) if (day, hour) < (6, 11)]
    rows = "".join(f"2026-03-{day:02} {hour:02}:00,{10 + hour % 3}\n" for day, hour in hours)
    assert traffic_of(file_settings(tmp_path, f"time,count\n{rows}", "counts")).days == 5


def test_counts_leave_out_their_empty_days_and_may_be_drawn_from_in_part(tmp_path):
    rows = "".join(f"2026-03-{day:02} {hour:02}:00,{day % 3}\n" for day in range(1, 10) for hour in range(24))
    counts = file_settings(tmp_path, f"time,count\n{rows}", "counts")
    assert traffic_of(counts).days == 6
    shorter = traffic_of(counts | {"arrivals.resample": True, "arrivals.resample_days": 2})
    assert (shorter.days, len(shorter) in (48, 72, 96)) == (2, True)
