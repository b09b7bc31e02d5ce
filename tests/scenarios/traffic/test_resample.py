from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare, kstest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from support.networks import network_settings
from support.reference import roadside
from support.running import file_settings, log_of, simulate

DAYS = {"a": [5.0, 480.0, 1435.0], "b": [600.0], "c": [0.0, 0.0, 700.0, 1430.0]}


def prepared(settings, resample=True):
    return prepare_arrivals(load_scenario("day", settings | {"arrivals.resample": resample}))


def draws(process, seeds=300):
    return [process.draw(np.random.default_rng(seed)) for seed in range(seeds)]


@pytest.fixture
def three_days(tmp_path):
    rows = [(1440 * day + minute, name, minute + 1) for day, name in enumerate(DAYS) for minute in DAYS[name]]
    minutes, carriers, km = zip(*rows, strict=True)
    return prepared(log_of(tmp_path, minutes, carrier=carriers, km=km))


def test_whole_days_are_drawn_with_replacement_and_shifted_by_up_to_an_hour(three_days):
    """A truck's carrier tells its day in the file, and its distance its minute."""
    orders, shifts = Counter(), []
    for minutes, known in draws(three_days, 1000):
        assert (np.diff(minutes) >= 0).all()
        day, shift = np.divmod(minutes - (known["distance_km"] - 1), 1440)
        assert shift == pytest.approx(shift[0])
        order = "".join(known["carrier"][day == place][0] for place in range(3))
        assert list(zip(known["carrier"], known["distance_km"] - 1, strict=True)) == [
            (name, minute) for name in order for minute in DAYS[name]
        ]
        orders[order] += 1
        shifts.append(shift[0])
    assert len(orders) == 27
    assert chisquare(list(orders.values())).pvalue > 0.001
    assert kstest(shifts, "uniform", (0, 60)).pvalue > 0.001


def test_days_without_trucks_stay_empty(tmp_path):
    process = prepared(log_of(tmp_path, [1440 + 500, 4 * 1440 + 600, 4 * 1440 + 700]))
    assert {tuple(np.unique(minutes // 1440)) for minutes, _ in draws(process)} == {(1, 4)}
    assert "2 days without trucks stayed empty" in process.reading.notes[-1]


def test_a_first_afternoon_and_a_last_morning_make_one_day(tmp_path):
    process = prepared(log_of(tmp_path, range(720, 720 + 3 * 1440, 60)))
    for minutes, _ in draws(process, 20):
        assert np.diff(minutes) == pytest.approx(np.full(71, 60))
    assert "draws 3 days" in process.reading.notes[-1]
    assert "count as one" in process.reading.notes[-1]


def test_one_day_is_only_shifted_even_across_midnight(tmp_path):
    process = prepared(log_of(tmp_path, [1400, 1430, 1450]))
    drawn = [minutes for minutes, _ in draws(process, 20)]
    assert all(minutes - minutes[0] == pytest.approx([0, 30, 50]) for minutes in drawn)
    assert len({minutes[0] for minutes in drawn}) == 20
    assert "only one day" in process.reading.warnings[0]


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ("2024-03-04 00:00,4\n2024-03-04 12:00,5\n2024-03-05 00:00,10\n2024-03-05 12:00,20", {18, 39, 60}),
        ("2024-03-04,9\n2024-03-05,0\n2024-03-06,30", {18, 39, 60}),
        ("2024-03-04,20\n2024-03-05,1\n2024-03-06,30", {41, 51, 61}),
    ],
)
def test_counts_are_drawn_by_the_day(tmp_path, rows, totals):
    process = prepared(file_settings(tmp_path, f"time,count\n{rows}", "counts"))
    assert {len(minutes) for minutes, _ in draws(process, 50)} == totals


def test_one_day_of_many_has_all_its_counts_though_intervals_cross_midnight(tmp_path):
    rows = "2024-03-04 12:00,100\n2024-03-05 12:00,300\n2024-03-06 12:00,900"
    process = prepared(file_settings(tmp_path, f"time,count\n{rows}", "counts") | {"arrivals.resample_days": 1})
    sizes = np.array([len(minutes) for minutes, _ in draws(process)])
    days = [sizes[(low <= sizes) & (sizes < high)].mean() for low, high in ((0, 350), (350, 550), (550, 999))]
    assert days == pytest.approx([(100 + 300) / 2, (900 + 100) / 2, (300 + 900) / 2], rel=0.02)


def test_an_interval_longer_than_a_day_loses_none_of_its_days(tmp_path):
    process = prepared(file_settings(tmp_path, "date,count\n2024-03-04,570\n2024-03-11,200", "counts"))
    assert len(process.days) == 14
    assert np.mean([len(minutes) for minutes, _ in draws(process)]) == pytest.approx(770, rel=0.05)


def test_on_a_network_each_truck_keeps_its_route_and_the_results_have_no_dates(tmp_path):
    log = "truck,arrival,from,to\nA,2024-03-04 08:00,Aarhus,Delft\nB,2024-03-05 09:00,Celle,Bonn"
    settings = network_settings(tmp_path, log, resample=True)
    runs = [simulate(settings | {"seed": seed}) for seed in range(12)]
    assert {"".join(results.trips["truck"]) for results in runs} == {"AA", "AB", "BA", "BB"}
    for results in runs:
        assert list(results.trips["distance_km"]) == [{"A": 200, "B": 60}[name] for name in results.trips["truck"]]
        assert "arrival_time" not in results.trucks


def test_a_log_is_random_only_if_resampled(tmp_path):
    settings = log_of(tmp_path, [10, 2000])
    assert [prepared(settings, resample).is_random for resample in (False, True)] == [False, True]


@pytest.mark.parametrize("kind", ["poisson", "batch"])
def test_generated_arrivals_are_left_alone_with_a_warning(kind):
    plain, resampled = (prepared({"arrivals.kind": kind}, resample) for resample in (False, True))
    assert list(draws(plain, 1)[0][0]) == list(draws(resampled, 1)[0][0])
    assert "arrivals.resample has no effect" in resampled.reading.warnings[0]


def test_a_file_with_no_trucks_left_stays_empty(tmp_path):
    process = prepared(log_of(tmp_path, [10]) | {"arrivals.start": "12:00"})
    assert not len(draws(process, 1)[0][0])


def test_the_roadside_log_keeps_its_mean_traffic_and_its_bunching(reference):
    def close_behind(minutes):
        return (np.diff(minutes) < 3).sum()

    given = prepared(roadside(reference), resample=False).arrival_min
    drawn = [minutes for minutes, _ in draws(prepared(roadside(reference)))]
    assert np.mean(list(map(len, drawn))) == pytest.approx(887, rel=0.02)
    assert np.mean(list(map(close_behind, drawn))) == pytest.approx(close_behind(given), rel=0.02)
