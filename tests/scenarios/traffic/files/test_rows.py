"""Rows and numbers that are not what they seem: other vehicles, other sites, other events and other units."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from support.files import flags_for, inspected, sure

ALL_TRUCKS = """--set 'arrivals.columns.vehicle_class=""'"""
DAY = datetime(2024, 3, 14)
TRUCKS = np.random.default_rng(3).integers(1, 40, 24).tolist()
HOURS = [(DAY + timedelta(hours=hour), trucks) for hour, trucks in enumerate(TRUCKS)]
MOMENTS = [DAY + timedelta(hours=5, seconds=437 * n + n * n) for n in range(30)]


@pytest.fixture
def look(tmp_path):
    return lambda content, flags="": inspected(tmp_path, content, flags)


def hourly(header, *rows):
    """Each row is a format of the time t, its end e and the trucks n."""
    return [header, *(row.format(t=t, e=t + timedelta(hours=1), n=n) for t, n in HOURS for row in rows)]


def log(header, *rows):
    """Each row is a format of the time t, the time e three hours later, and the truck's number n."""
    cells = [{"t": t, "e": t + timedelta(hours=3), "n": n} for n, t in enumerate(MOMENTS)]
    return [header, *(row.format(**of_a_truck) for of_a_truck in cells for row in rows)]


@pytest.mark.parametrize(
    ("lines", "choice"),
    [
        (hourly("Time,Volume", "{t},{n}"), "counts all trucks"),
        (hourly("Time,Class,Flow", "{t},All,{n}"), "counts all trucks"),
        (hourly("Time,Count,Trucks %", "{t},{n},12.5"), "counts all trucks"),
        (hourly("Time,Station,Trucks", "{t},Elm,{n}", "{t},Oak,70"), "'Elm' alone"),
        (hourly("Time,Kind,Count", "{t},HV,{n}", "{t},LV,300"), "'HV' alone"),
        (hourly("Date,HE,Trucks", "{t:%F},{t.hour},{n}", "2024-03-15,{t.hour},0"), "If these are hours"),
        (hourly("Date,HE,Trucks", "{t:%F},{t.hour},{n}"), "For 'HE'"),
        ([*hourly("Time,Trucks", "{t},{n}"), "2024-03-15 00:00,9999"], "If it is:"),
    ],
    ids=lambda given: given if isinstance(given, str) else given[0],
)
def test_counts_that_may_be_of_something_else_are_doubted(look, lines, choice):
    found = look(lines, f"{flags_for(look(lines), choice)} arrivals.zero_counts=quiet")
    assert (sure(found)[0], found.by_hour) == (sum(TRUCKS), tuple(TRUCKS))


def test_a_running_total_is_doubted(look):
    lines = ["Time,Trucks", *(f"{t},{total}" for (t, _), total in zip(HOURS, np.cumsum(TRUCKS), strict=True))]
    assert "running total" in look(lines).doubts[0].text
    assert sure(look(lines, flags_for(look(lines), "own trucks")))


def test_directions_are_added_with_a_warning_that_offers_one(look):
    found = look(hourly("Time,Direction,Speed,Count", "{t},N,{n},{n}", "{t},S,80,70"))
    assert sure(found)[0] == sum(TRUCKS) + 24 * 70
    assert "--set \"arrivals.where.Direction=['N']\"" in found.warnings[0]


@pytest.mark.parametrize(
    "lines",
    [
        hourly("Data;Fascia;Pesanti", "{t:%d/%m/%Y};{t:%H}-{e:%H};{n}"),
        hourly("年月日,時間帯,大型車", "{t:%Y/%m/%d},{t.hour}時台,{n}"),
        hourly("Date,Time,All HGVs", "{t:%F},{t:%H%M}-{e:%H%M},{n}"),
        hourly("Time,Trucks", "{t:%H:%M %d/%m/%Y},{n}"),
        hourly("Time,Trucks", "{t:%d%b%Y:%T},{n}"),
        [*hourly("Time,Trucks", "{t},{n}"), "", "Source: the road agency", "Printed 2024-04-01"],
        ["ts,trucks", *(f"{t.replace(tzinfo=UTC).timestamp():.0f},{n}" for t, n in HOURS)],
        ["ts,trucks", *(f"{t.replace(tzinfo=UTC).timestamp():.0f}000,{n}" for t, n in HOURS)],
    ],
    ids=lambda lines: lines[1],
)
def test_hours_in_other_spellings(look, lines):
    found = look(lines)
    assert (sure(found)[1][:16], found.by_hour) == ("2024-03-14 00:00", tuple(TRUCKS))


@pytest.mark.parametrize("cell", ["Mar 14 06:05:10", "1403140605"])
def test_a_time_that_only_resembles_a_known_spelling_is_refused(look, cell):
    assert look(["Time", cell, cell]).error


def test_clock_times_with_dots_or_without_marks(look):
    first = f"{MOMENTS[0]:%F %H:%M}"
    assert sure(look(log("Dato;Tid", "{t:%d.%m.%Y;%H.%M.%S}")))[:2] == (30, first)
    packed = log("Date,Time", "{t:%F},{t.hour}{t:%M%S}")
    assert sure(look(packed, flags_for(look(packed), "hhmmss")))[:2] == (30, first)
    assert "unix" not in str(look(packed).error)


def test_a_clock_without_am_and_pm_is_pointed_out(look):
    assert "AM and PM" in look(["Time", *(f"{t:%F %I:%M}" for t, _ in HOURS[6:18])]).warnings[0]


def test_columns_of_hours_go_on_past_midnight(look):
    found = look(["Date," + ",".join(f"{hour % 24}:00" for hour in range(7, 31)), f"2024-03-14{',2' * 24}"], ALL_TRUCKS)
    assert sure(found) == (48, "2024-03-14 07:00", "2024-03-15 07:00")


def test_a_column_for_each_weekday_is_one_week(look):
    assert sure(look(hourly("Hour,Mon,Tue,Wed,Thu,Fri,Sat,Sun", "{t.hour}" + ",{n}" * 7), ALL_TRUCKS))[0] == 7 * sum(
        TRUCKS
    )


@pytest.mark.parametrize(
    "lines",
    [
        hourly("Stunde;Anteil [%]", "{t.hour};{n},0"),
        hourly("Hour,% of daily trucks,Source", "{t:%H}-{e:%H},{n}%,survey"),
        hourly("hour,trucks", "{t.hour},0.0{n:02}"),
    ],
    ids=lambda lines: lines[0],
)
def test_shares_by_the_hour_are_a_profile(look, lines):
    rates = prepare_arrivals(look(lines).scenario).per_hour
    assert rates / rates.sum() == pytest.approx(np.divide(TRUCKS, sum(TRUCKS)))


@pytest.mark.parametrize(
    ("lines", "choice"),
    [
        (log("Time,Plate,Move", "{t},P{n},IN", "{e},P{n},OUT"), "To leave"),
        (log("Time,Status", "{t},Done", "{e},No-show"), "To leave"),
        (log("Time,Vehicle", "{t},truck", "{e},car"), "For truck"),
        (log("Time,Classe", "{t},4", "{e},1"), "4 and above"),
    ],
    ids=lambda given: given if isinstance(given, str) else given[0],
)
def test_rows_that_are_no_arrivals_of_trucks_are_doubted(look, lines, choice):
    assert sure(look(lines, flags_for(look(lines), choice)))[:2] == (30, f"{MOMENTS[0]:%F %H:%M}")


def test_trucks_that_come_again_at_once_are_doubted(look):
    lines = log("Time,Plate,Container", "{t},P{n},A{n}", "{t},P{n},B{n}")
    assert [sure(look(lines, flags_for(look(lines), choice)))[0] for choice in ("once", "each row")] == [30, 60]


@pytest.mark.parametrize(
    "lines",
    [
        log("Arrival,Departure,Destination", "{t},{e},Ulm"),
        log("Time,Plate", "{t},P{n}", "{t},UNREAD", "{e},P{n}"),
        log("Time,Container length,Odometer km,Speed km/h", "{t},20,900,80", "{e},40,950,70"),
        log("Time,Gross weight", "{t},31000", "{e},14000"),
    ],
    ids=lambda lines: lines[0],
)
def test_a_gates_own_log_raises_no_doubt(look, lines):
    assert sure(look(lines))[0] == len(lines) - 1


def test_flows_are_found_under_other_headers_and_years_are_not_added_in_silence(look, tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,km\nA,B,10\nB,C,10")
    lines, roads = "year,from,to,trips\n2019,A,B,1\n2019,A,C,3\n2030,A,C,9", f"'network.roads={tmp_path}/roads.csv'"
    found = look(lines, f"{roads} {flags_for(look(lines, roads), '2019')}")
    assert (found.doubts, prepare_arrivals(found.scenario).shares.tolist()) == ([], [0.25, 0.75])
