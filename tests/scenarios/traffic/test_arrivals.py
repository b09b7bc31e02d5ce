"""Generated arrivals: Poisson, profiles and counts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.settings.loading import to_toml
from support.reference import a40
from support.running import file_settings, traffic_of

WEIGHTS = [0] * 6 + [1, 4, 2.5] + [1] * 9 + [0.5] * 6


def assert_follows(traffic, weights, expected):
    weights = np.array(weights)
    seen = np.bincount((traffic.arrival_min // 60 % len(weights)).astype(int), minlength=len(weights))
    assert not seen[weights == 0].any()
    assert stats.chisquare(seen[weights > 0], len(traffic) * weights[weights > 0] / weights.sum()).pvalue > 0.001
    assert len(traffic) == pytest.approx(expected, abs=3.5 * expected**0.5)


def test_poisson_gaps_are_exponential_and_attributes_have_their_shares():
    traffic = traffic_of({"hours": 500, "fleet.saving_spread": 0.2, "fleet.loyal_share": 0.1})
    assert stats.kstest(np.diff(traffic.arrival_min), stats.expon(scale=2).cdf).pvalue > 0.001
    assert stats.kstest(traffic.saving_eur[~traffic.electric] / 21, stats.uniform(0.8, 0.4).cdf).pvalue > 0.001
    assert stats.binomtest(int(traffic.electric.sum()), len(traffic), 0.3).pvalue > 0.001
    assert stats.binomtest(int(traffic.loyal[traffic.electric].sum()), int(traffic.electric.sum()), 0.1).pvalue > 0.001


def test_a_longer_run_starts_with_the_same_trucks():
    short, long = traffic_of({"hours": 5}), traffic_of({"hours": 50})
    assert short.arrival_min.tolist() == long.arrival_min[long.arrival_min < 300].tolist()
    assert short.electric.tolist() == long.electric[: len(short)].tolist()


@pytest.mark.parametrize(
    "overrides", [{"hours": 1e6}, {"arrivals.per_hour": 1e9}, {"arrivals.kind": "batch", "arrivals.rounds": 5_000_000}]
)
def test_too_many_generated_trucks_are_refused(overrides):
    with pytest.raises(ScenarioError, match="past the limit of 5,000,000"):
        traffic_of(overrides)


def test_a_profile_shapes_the_rate_and_keeps_the_mean():
    profile = {"arrivals.kind": "profile", "arrivals.weights": WEIGHTS}
    assert_follows(traffic_of(profile | {"hours": 480}), WEIGHTS, 30 * 480)
    morning = traffic_of(profile | {"arrivals.start": "07:00", "arrivals.end": "08:00"}).arrival_min
    assert 420 <= morning.min() < morning.max() < 480


@pytest.mark.parametrize(
    "content",
    [
        "hour,weight\n" + "\n".join(f"{hour},{weight}" for hour, weight in reversed(list(enumerate(WEIGHTS)))),
        "Hour;Share\n" + "\n".join(f"{hour};{weight} %".replace(".", ",") for hour, weight in enumerate(WEIGHTS, 1)),
        "Time\tTrucks\n" + "\n".join(f"{hour:02}:00-{hour + 1:02}:00\t{weight}" for hour, weight in enumerate(WEIGHTS)),
        "Time,Weight\n" + "\n".join(f"{hour % 24},{WEIGHTS[hour % 24]}" for hour in range(6, 30)),
        "Time,Weight\n" + "\n".join(f"{hour:02}:00,{WEIGHTS[hour % 24]}" for hour in range(1, 25)),
        "\n".join(map(str, WEIGHTS)),
    ],
)
def test_a_profile_file_is_the_same_as_the_list(tmp_path, content):
    listed = traffic_of({"arrivals.kind": "profile", "arrivals.weights": WEIGHTS})
    assert traffic_of(file_settings(tmp_path, content, "profile")).arrival_min.tolist() == listed.arrival_min.tolist()


def test_a_weekly_profile_brings_its_own_span_also_when_written_out(tmp_path):
    days = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]
    rows = [f"{day},{hour},{int(day == 'Sun')}" for day in days for hour in range(24)]
    settings = file_settings(tmp_path, "\n".join(["weekday,hour,weight", *rows]), "profile")
    assert_follows(traffic_of(settings), [0] * 144 + [1] * 24, 30 * 168)
    assert "hours" not in to_toml(load_scenario("day", settings)).split("[")[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("hour,weight\n" + "\n".join(f"{hour},1" for hour in range(24) if hour != 5), "Missing hours: 5"),
        ("hour,weight\n" + "\n".join(f"{hour},0" for hour in range(24)), "every weight is 0"),
        ("slot,weight\n" + "\n".join(f"{hour},1" for hour in range(24)), "columns.time"),
        ("hour\n" + "\n".join(map(str, range(24))), "columns.weight"),
    ],
)
def test_an_incomplete_profile_is_refused(tmp_path, content, message):
    with pytest.raises(ScenarioError, match=message):
        traffic_of(file_settings(tmp_path, content, "profile"))


def test_counts_are_spread_evenly_within_their_intervals(tmp_path):
    traffic = traffic_of(file_settings(tmp_path, "time,count\n06:30,2000\n06:00,3\n06:15,0", "counts"))
    assert np.histogram(traffic.arrival_min, [360, 375, 390, 405])[0].tolist() == [3, 0, 2000]
    assert stats.kstest(traffic.arrival_min[3:], stats.uniform(390, 15).cdf).pvalue > 0.001
    assert not traffic.reading.warnings


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("date,hour,trucks\n2024-03-14,23,5\n2024-03-15,0,7", [1380, 1440, 1500]),
        ("day,count\n14 Mar 2024,5\n15 Mar 2024,7", [0, 1440, 2880]),
    ],
)
def test_counts_by_the_hour_or_the_day(tmp_path, content, edges):
    assert np.histogram(traffic_of(file_settings(tmp_path, content, "counts")).arrival_min, edges)[0].tolist() == [5, 7]


@pytest.mark.parametrize(
    ("content", "ends", "warning"),
    [
        ("time,count\n00:00-06:00,500\n06:00-09:00,500\n09:00-24:00,500", [360, 540, 1440], None),
        ("start,end,count\n06:00,06:15,500\n07:00,07:15,500", [375, 435], "1 gap without rows, 45 minutes"),
        ("start,end,count\n06:00,06:14,500\n06:15,06:29,500", [375, 390], None),
        ("hour,count\n" + "\n".join(f"{hour},500" for hour in range(1, 25)), list(range(60, 1441, 60)), "from 1 to 24"),
    ],
)
def test_stated_ends_are_kept(tmp_path, content, ends, warning):
    traffic = traffic_of(file_settings(tmp_path, content, "counts"))
    assert np.ceil(traffic.arrival_min.reshape(-1, 500).max(axis=1) / 15) * 15 == pytest.approx(ends)
    assert warning in traffic.reading.warnings[0] if warning else not traffic.reading.warnings


@pytest.mark.parametrize("header", ["Trucks (%),Total", "Vehicles,HGV"])
def test_a_doubtful_count_column_must_be_named(tmp_path, header):
    with pytest.raises(ScenarioError, match=r"arrivals\.columns\.count"):
        traffic_of(file_settings(tmp_path, f"time,{header}\n06:00,12,4\n07:00,8,9", "counts"))


def test_broken_counts_keep_their_mean(tmp_path):
    content = "\n".join(["arrival_min,count", *(f"{minute},0.25" for minute in range(4000))])
    assert stats.binomtest(len(traffic_of(file_settings(tmp_path, content, "counts"))), 4000, 0.25).pvalue > 0.001


def test_holes_in_the_counts_are_reported(tmp_path):
    content = "time,count\n06:00,1\n06:15,\n06:30,2\n06:30,3\n07:30,4"
    traffic = traffic_of(file_settings(tmp_path, content, "counts"))
    told = " ".join(traffic.reading.warnings)
    assert len(traffic) == 10
    for part in (
        "missing for 1 of 5 intervals (row 3)",
        "1 gap without rows, 45 minutes in all, from 06:45",
        "one time, from row",
    ):
        assert part in told


def test_too_many_counted_trucks_are_refused(tmp_path):
    with pytest.raises(ScenarioError, match="past the limit"):
        traffic_of(file_settings(tmp_path, "time,count\n06:00,900000000\n07:00,1", "counts"))


def test_the_a40_counts_read_as_they_were_saved(reference):
    traffic = traffic_of(a40(reference) | {"arrivals.ignore": True})
    assert len(traffic) == 415_668
    assert len(traffic.reading.warnings) == 1
    assert "missing for 3,175 of 35,040 intervals" in traffic.reading.warnings[0]
    assert "2014-01-01 00:00:00 to 2015-01-01 00:00:00" in " ".join(traffic.reading.notes)


def test_the_terminal_profile_reads_as_it_was_saved(reference):
    path = reference / "traffic/terminal_hour_of_week.csv"
    weights = pd.read_csv(path)["fraction"]
    assert (len(weights), (weights == 0).sum()) == (168, 40)
    assert_follows(traffic_of({"arrivals.kind": "profile", "arrivals.file": path, "hours": 1680}), weights, 30 * 1680)
