"""Faults of real traffic files, each in several spellings, and the hints that are offered for them."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.classify import with_kind_of_file
from support.files import flags_for, inspected, open_questions, sure

RNG = np.random.default_rng(8)
SMALL, LARGE, CARS = RNG.integers(1, 9, 6), RNG.integers(2, 20, 6), RNG.integers(200, 400, 6)
TRUCKS = int(SMALL.sum() + LARGE.sum())
EVENING = datetime(2021, 5, 3, 21)


@pytest.fixture
def look(tmp_path):
    return lambda content, flags="": inspected(tmp_path, content, flags)


def hours(header, row):
    """Six hours through midnight: a format of the time t, its end e, small and large trucks, cars, and sums."""
    times = [EVENING + timedelta(hours=hour) for hour in range(7)]
    cells = zip(times, times[1:], SMALL, LARGE, CARS, strict=False)
    return [header, *(row.format(t=t, e=e, s=s, l=big, c=c, n=s + big, a=s + big + c) for t, e, s, big, c in cells)]


def vehicles(row, cars, truck):
    """Thirty vehicles without a header, of which every fifth is a truck."""
    kinds = [truck if n % 5 == 0 else cars[n % len(cars)] for n in range(30)]
    return [
        row.format(t=EVENING + timedelta(seconds=97 * n + n * n), v=70 + 7 * n % 23, k=k) for n, k in enumerate(kinds)
    ]


@pytest.mark.parametrize(
    "lines",
    [
        vehicles("{t:%F %T};{v:03};{k:02}", [4, 5], 17),
        vehicles("{t:%F},{t:%T},{k},{v}", [412, 455, 498], 1650),
        vehicles("{t:%F %T}\t{k}\t{v}", [14, 16.5], 68),
        vehicles("{t:%F} {t:%T} {v} {k}", [2, 2, 2, 3], 9),
        vehicles("{t:%F %T},{k},{v}", ["car", "van"], "lorry"),
    ],
    ids=lambda lines: lines[0],
)
def test_cars_in_a_file_without_a_header_are_a_doubt_whose_hint_keeps_the_trucks(look, lines):
    assert sure(look(lines, flags_for(look(lines), "arrivals.where")))[0] == 6


def test_any_file_without_a_header_is_a_doubt(look):
    lines = vehicles("{t:%F %T};{v}", [0], 0)
    assert "no header" in look(lines).doubts[0].text
    assert sure(look(lines, flags_for(look(lines), "If all are trucks")))[0] == 30


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("crew_no,start_time,end_time,on_road", "{n},{t:%T},{e:%T},{on}"),
        ("Fahrzeug;Beginn;Ende;Zustand", "F{n};{t:%d.%m.%Y %H:%M};{e:%d.%m.%Y %H:%M};{on}"),
        ("vehicle,state,time,until", "V{n},{on},{t:%T},{last:%T}"),
        ("unit,start,minutes,active", "{n},{t:%H:%M},{minutes},{on}"),
    ],
)
@pytest.mark.parametrize("by_time", [False, True])
def test_spells_of_vehicles_days_are_a_doubt(look, header, row, by_time):
    spells = []
    for n in range(8):
        edges = [datetime(2021, 5, 23) + timedelta(minutes=m) for m in (0, 200 + 37 * n, 700 + 53 * n, 1439)]
        for on, t, e in zip((0, 1, 0), edges, edges[1:], strict=False):
            cells = {
                "n": n,
                "on": on,
                "t": t,
                "e": e,
                "last": e - timedelta(seconds=1),
                "minutes": (e - t).seconds // 60,
            }
            spells.append((t if by_time else n, row.format(**cells)))
    lines = [header, *(line for _, line in sorted(spells, key=lambda spell: spell[0]))]
    assert "spells of 8 vehicles' days" in str(open_questions(look(lines))[0])
    assert sure(look(lines, flags_for(look(lines), "becomes 1")))[0] == 8


@pytest.mark.parametrize(
    ("label", "header", "is_shown"),
    [
        ("High St", "{}:00", False),
        ("Truck Route 9 at Elm St", "h{}", False),
        ("HGV", "{}:00", True),
        ("A", "hgv_{}:00", True),
    ],
)
def test_bare_columns_of_hours_do_not_show_trucks(look, label, header, is_shown):
    found = look([f"What,Date,{','.join(map(header.format, range(6, 14)))}", f"{label},2021-05-23{',50' * 8}"])
    assert (found.trucks, not open_questions(found)) == (400, is_shown)


@pytest.mark.parametrize(
    "lines",
    [
        hours("time,cars,hgv_rigid,hgv_artic,all_hgv", "{t},{c},{s},{l},{n}"),
        hours("time,Heavy,Rigid,Artic,Cars,Total", "{t},{n},{s},{l},{c},{a}"),
        hours("Zeit;Kfz;Lkw;Sattelzug;Schwerverkehr", "{t};{a};{s};{l};{n}"),
        hours("time,Single-unit trucks,Combination trucks,Trucks in all classes", "{t},{s},{l},{n}"),
        hours("Zeit;SV;davon Sattelzüge", "{t};{n};{l}"),
        hours("time,pkw,lkw,sz", "{t},{c},{s},{l}"),
        hours("time,Volume,Rigids,Artics", "{t},{a},{s},{l}"),
        hours("Date,Time,Cycles,Cars,3-axle bus,3 Axle Single,5+ axles", "{t:%m/%d/%Y,%I:%M %p},1,{c},{s},{s},{l}"),
        hours("Date,Time,Cars & Trailers,2 Axle 6 Tire,Five-axle", "{t:%d/%m/%Y,%H:%M},{c},{s},{l}"),
        hours("time,< 5.2 m,5.2-11.6 m,> 11.6 m,Total", "{t},{c},{s},{n},{a}"),
    ],
    ids=lambda lines: lines[0],
)
def test_the_first_hint_counts_each_truck_once_and_none_counts_more(look, lines):
    found = look(lines)
    hints = [
        choice.flags
        for doubt in open_questions(found)
        for choice in doubt.choices
        if "one truck" not in choice.meaning and "only those" not in choice.meaning
    ]
    assert sure(look(lines, hints[0]) if hints else found) == (TRUCKS, "2021-05-03 21:00", "2021-05-04 03:00")
    assert all(look(lines, hint).trucks == TRUCKS for hint in hints)


@pytest.mark.parametrize(
    "lines",
    [
        hours("periode_start,periode_slut,trucks", "{t:%F %H:%M},{e:%F %H:%M},{n}"),
        hours("date,loppu,alku,trucks", "{t:%F},{e:%H:%M},{t:%H:%M},{n}"),
        hours("date,t0,t1,trucks", "{t:%F},{t:%H:%M},{t:%H}:59,{n}"),
        hours("od;do;trucks", "{t};{e};{n}"),
    ],
    ids=lambda lines: lines[0],
)
def test_a_column_of_ends_that_are_the_next_starts_needs_no_question(look, lines):
    found = look(lines)
    assert (sure(found), found.doubts) == ((TRUCKS, "2021-05-03 21:00", "2021-05-04 03:00"), [])


@pytest.mark.parametrize(("header", "labels"), [("arm", "123"), ("Ramo", "NSW")])
def test_a_block_for_each_stream_is_one_day(look, header, labels):
    rows = [
        f"{label},{7 + n}:00,{CARS[n]},{SMALL[n] + k},{LARGE[n]}" for k, label in enumerate(labels) for n in range(6)
    ]
    lines = [f"{header},zeit,pkw,lkw,sz", *rows]
    assert len(open_questions(look(lines))) == 1
    assert sure(look(lines, flags_for(look(lines), "To add up"))) == (3 * TRUCKS + 18, "07:00", "13:00")


def test_dates_of_counts_are_asked_about_unless_the_hours_run_on(look):
    lines = ["Date,Time,Trucks", *(f"{day}/5/2021,{hour}:00,{hour}" for day in (3, 4) for hour in (7, 8, 9))]
    assert "both ways" in look(lines).error.text


@pytest.mark.parametrize(
    ("content", "on_a_network", "kind"),
    [
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n 2 : 10.0;", False, "flows"),
        ("Origin 1\n 2 : 10.0;  3 : 4.0;", False, "flows"),
        ("o_zone_id,d_zone_id,volume\n1,2,5", False, "flows"),
        ("origin,Ash,Bay\nAsh,0,5\nBay,4,0", False, "flows"),
        ("\n".join(",".join(map(str, [row or "", *range(1, 25)])) for row in range(25)), True, "flows"),
        ("O,D,trucks_per_day\nA,B,10", True, "flows"),
        ("origin,destination,period,trucks\nA,B,AM,60\nA,B,PM,40", True, "flows"),
        ("origin,destination,time,trips\nA,B,06:00,60\nA,B,07:00,40", True, "flows"),
        ("origin,destination,time,weight\nA,B,06:00,24\nA,B,07:10,31", True, "log"),
        ("origin,destination,arrival_min\nA,B,5", True, "log"),
        ("truck,origin,destination,Wjazd\na,A,B,0605", True, "log"),
    ],
)
def test_flows_are_told_from_a_log(tmp_path, content, on_a_network, kind):
    (tmp_path / "trips.txt").write_text(content)
    settings = {"arrivals.file": tmp_path / "trips.txt", "network.roads": "roads.csv" if on_a_network else None}
    assert with_kind_of_file(load_scenario("day", settings)).arrivals.kind == kind


@pytest.mark.parametrize(
    ("name", "choice", "trucks"),
    [
        ("headerless_cars.txt", "8 m and more", 4),
        ("duty_spells.csv", "becomes 1", 24),
        ("wide_all_vehicles.csv", "only those", 6000),
        ("hint_adds_total.csv", None, 48),
        ("start_and_end.csv", None, 40),
        ("blocks_two_truck_columns.csv", "To add up", 198),
        ("axle_columns_dates.csv", "To add up", 30),
    ],
)
def test_the_reference_faults_have_their_right_readings(look, reference, name, choice, trucks):
    content = (reference / "faults/traffic" / name).read_bytes()
    found = look(content)
    assert bool(open_questions(found)) == bool(choice)
    assert look(content, flags_for(found, choice) if choice else "").trucks == trucks


def test_every_doubt_of_the_reference_files_is_short_and_each_of_its_settings_ends_it(look, reference):
    paths = [*(reference / "layouts").iterdir(), *(reference / "faults/traffic").iterdir()]
    doubted = [(path.read_bytes(), doubt) for path in paths for doubt in look(path.read_bytes()).doubts]
    assert len(doubted) > 10
    for content, doubt in doubted:
        assert doubt.choices
        assert len(doubt.text) < 200
        for choice in doubt.choices:
            assert doubt.text not in [left.text for left in look(content, choice.flags).doubts]
