"""How many days of traffic a run is, for its net result a day."""

import numpy as np
import pytest

from support.running import file_settings, log_of, simulate, traffic_of

WORKING_DAY = np.arange(360, 1081, 30)


@pytest.mark.parametrize(("hours", "days"), [(60, 2.5), (6, 1)])
def test_a_day_is_24_hours_and_a_shorter_period_counts_as_one(hours, days):
    summary = simulate({"hours": hours}).summary
    assert summary["net_per_day_eur"] == pytest.approx(summary["net_eur"] / days)


def test_batches_have_no_days():
    assert simulate(scenario="paper").summary["net_per_day_eur"] is None


def test_a_weekly_profile_leaves_out_its_empty_days():
    assert traffic_of({"arrivals.kind": "profile", "arrivals.weights": [1] * 120 + [0] * 48}).days == 5


@pytest.mark.parametrize(
    ("minutes", "days"),
    [
        (np.arange(720, 720 + 3.5 * 1440 + 1, 30), 3.5),
        (np.concatenate([WORKING_DAY + 1440 * day for day in range(5)]), 5),
        (np.concatenate([WORKING_DAY + 1440 * day for day in (0, 1, 4)]), 3),
    ],
    ids=["round the clock", "working hours", "a weekend"],
)
@pytest.mark.parametrize("resample", [False, True])
def test_a_log_has_the_days_of_its_period_that_have_traffic(tmp_path, minutes, days, resample):
    assert traffic_of(log_of(tmp_path, minutes) | {"arrivals.resample": resample}).days == pytest.approx(days)


def test_counts_leave_out_their_empty_days_and_may_be_drawn_from_in_part(tmp_path):
    rows = "".join(f"2026-03-{day:02} {hour:02}:00,{day % 3}\n" for day in range(1, 10) for hour in range(24))
    counts = file_settings(tmp_path, f"time,count\n{rows}", "counts")
    assert traffic_of(counts).days == 6
    shorter = traffic_of(counts | {"arrivals.resample": True, "arrivals.resample_days": 2})
    assert (shorter.days, len(shorter) in (48, 72, 96)) == (2, True)
