"""The fifth question, and hints that fit the numbers: on the reference cases, and with other names and sizes."""

import json
import shlex
from datetime import datetime, timedelta

import numpy as np
import pytest

from support.files import flags_for, inspected, open_questions, sure

DAY = datetime(2025, 2, 3)
RNG = np.random.default_rng(7)


@pytest.fixture
def look(tmp_path):
    return lambda content, flags="": inspected(tmp_path, content, flags)


@pytest.fixture
def case(reference, tmp_path):
    def read(name, flags=""):
        (path,) = (reference / "faults/readers" / name).iterdir()
        return inspected(tmp_path, path.read_bytes(), flags)

    return read


def codes(found):
    return [doubt.code for doubt in open_questions(found)]


def offered(found):
    return [choice.settings for doubt in found.doubts for choice in doubt.choices]


@pytest.mark.parametrize(
    ("name", "choice", "trucks", "period"),
    [
        ("record_stamp_as_arrival", "barrier_hhmm", 8, ("06:04", "12:41")),
        ("batch_stamp_named_timestamp", "barrier_opened", 7, ("2024-11-05 06:19", "2024-11-05 13:09")),
        ("counter_down_zeros", "missing", 509, ("2024-06-11 00:00", "2024-06-14 00:00")),
        ("several_gates_in_log", "one hub", 8, ("2024-09-17 07:01:12", "2024-09-17 07:14:09")),
        ("hint_adds_group_to_parts", "To add up", 155, ("2024-03-19 06:00", "2024-03-19 12:00")),
    ],
)
def test_a_reference_case_is_doubted_and_a_hint_gives_its_right_reading(case, name, choice, trucks, period):
    assert len(codes(case(name))) == 1
    assert sure(case(name, flags_for(case(name), choice))) == (trucks, *period)


@pytest.mark.parametrize(
    ("name", "trucks"),
    [("coordinates_taken_for_hubs", 110), ("heavy_is_not_a_class", 76), ("hints_for_wrong_column", 6)],
)
def test_a_reference_case_needs_no_question(case, name, trucks):
    assert sure(case(name))[0] == trucks
    assert offered(case(name)) == [{"arrivals.ignore": True}]


def test_inspect_refuses_none_of_the_reference_cases_of_traffic(cli, reference):
    folder = reference / "faults/readers"
    for about in json.loads((folder / "cases.json").read_text()):
        verb, *names = shlex.split(about["command"])
        if verb == "inspect" and about["measure"] in ("trucks", "no_doubt"):
            assert cli("inspect", str(folder / about["case"] / names[0])).code == 0


@pytest.mark.parametrize(("trucks", "days"), [(4, 1), (60, 1), (3000, 1), (900, 9)])
@pytest.mark.parametrize(("stored", "other"), [("Timestamp", "Passed"), ("Imported", "Boom up"), ("Zeit", "Schranke")])
def test_the_time_at_which_records_were_stored_is_no_arrival(look, stored, other, trucks, days):
    seconds = np.sort(RNG.choice(np.arange(5 * 3600, 21 * 3600, 15), trucks, replace=False))
    lines = [f"{stored},{other}"]
    for n, second in enumerate(seconds.tolist()):
        day = DAY + timedelta(days=n % days)
        lines.append(f"{day + timedelta(hours=23, minutes=30, seconds=58 + n // 2)},{day + timedelta(seconds=second)}")
    found = look(lines)
    assert codes(found) in (["batch-stamps"], ["several-columns"])
    assert look(lines, flags_for(found, f"'{other}'")).by_hour == tuple(np.bincount(seconds // 3600, minlength=24))


def test_a_busy_gate_is_no_batch(look):
    times = [DAY + timedelta(seconds=int(second)) for second in np.cumsum(RNG.exponential(20, 500))]
    assert sure(look(["Arrival,Left", *(f"{t},{t + timedelta(minutes=int(RNG.integers(5, 90)))}" for t in times)]))


def counter(days, step_min, rate, is_zero):
    times = [DAY + timedelta(minutes=minute) for minute in range(0, 1440 * days, step_min)]
    counts = [0 if is_zero(t) else int(RNG.poisson(rate * step_min / 60)) for t in times]
    return ["Time,HGVs", *(f"{t},{n}" for t, n in zip(times, counts, strict=True))], sum(counts)


@pytest.mark.parametrize(
    ("days", "step_min", "rate", "hours"),
    [(2, 60, 4, range(24)), (3, 15, 30, range(9, 13)), (40, 30, 12, range(6, 14)), (5, 1440, 10, range(24))],
)
def test_hours_of_zeros_that_are_busy_on_other_days_are_doubted(look, days, step_min, rate, hours):
    lines, trucks = counter(days, step_min, rate, lambda t: t.date() == DAY.date().replace(day=4) and t.hour in hours)
    found = look(lines)
    (doubt,) = open_questions(found)
    assert (doubt.code, doubt.column) == ("dead-hours", "HGVs")
    assert 2 + (1440 + 60 * hours[-1]) // step_min in doubt.rows
    missing, quiet = (look(lines, choice.flags) for choice in doubt.choices)
    assert sure(missing)[0] == sure(quiet)[0] == trucks
    assert ("left out" in missing.warnings[0], quiet.warnings) == (True, [])


@pytest.mark.parametrize(
    ("days", "rate", "is_zero"),
    [(5, 40, lambda t: t.hour < 6), (21, 40, lambda t: t.weekday() == 6), (10, 0.4, lambda t: False)],
    ids=["closed at night", "closed on Sundays", "thin"],
)
def test_zeros_that_are_usual_are_no_doubt(look, days, rate, is_zero):
    lines, trucks = counter(days, 60, rate, is_zero)
    assert sure(look(lines))[0] == trucks


@pytest.mark.parametrize("header", ["Gate", "gantry_no", "Weigh station", "Zählstelle", "SiteName", "entry_plaza_id"])
@pytest.mark.parametrize("sites", [["North", "South"], list(range(101, 131))])
def test_trucks_of_several_sites_are_not_pooled_in_silence(look, header, sites):
    rows = [f"{DAY + timedelta(seconds=97 * n + n * n)},{sites[n % len(sites)]}" for n in range(90)]
    lines = [f"Time,{header}", *rows]
    found = look(lines, "arrivals.ignore=true")
    assert [(doubt.code, doubt.column) for doubt in found.doubts] == [("several-sites", header)]
    assert sure(look(lines, flags_for(found, "alone")))[0] == 90 // len(sites)
    assert sure(look(lines, flags_for(found, "one hub")))[0] == 90


def test_sites_that_were_counted_on_different_days_are_doubted(look):
    rows = [f"{DAY + timedelta(hours=hour)},{'AB'[hour // 24]},{5 + hour % 7}" for hour in range(48)]
    assert codes(look(["Time,Station,Trucks", *rows])) == ["several-sites"]


@pytest.mark.parametrize("header", ["Lane", "Destination terminal", "Gate out"])
def test_lanes_and_other_places_are_no_sites(look, header):
    assert sure(look([f"Time,{header}", *(f"06:{n * n:02},{'AB'[n % 2]}" for n in range(7))]))[0] == 7


@pytest.mark.parametrize(
    "header",
    ["cars,rigid,buses,artics,HGV", "HGV,artics,cars,buses,rigid", "buses,HGV,rigid,cars,artics"],
)
@pytest.mark.parametrize("rows", [5, 400])
def test_no_hint_adds_a_group_to_its_parts(look, header, rows):
    parts = {name: RNG.integers(2, 30, rows) for name in ("rigid", "buses", "artics")}
    numbers = parts | {"HGV": sum(parts.values()), "cars": RNG.integers(200, 400, rows)}
    cells = np.column_stack([numbers[name] for name in header.split(",")])
    lines = [
        f"time,{header}",
        *(f"{DAY + timedelta(hours=n)},{','.join(map(str, row))}" for n, row in enumerate(cells)),
    ]
    (doubt,) = open_questions(look(lines))
    readings = [look(lines, choice.flags).trucks for choice in doubt.choices]
    assert readings[0] == (parts["rigid"] + parts["artics"]).sum()
    assert max(readings) == numbers["HGV"].sum()


@pytest.mark.parametrize("states", [("light", "moderate", "heavy"), ("free", "heavy", "jam")])
def test_words_for_the_traffic_are_no_classes(look, states):
    lines = ["time,trucks,Lage", *(f"{6 + n}:00,{5 + n * n % 7},{states[n % 3]}" for n in range(9))]
    assert not open_questions(look(lines))


@pytest.mark.parametrize(
    ("header", "cells"),
    [("plate_match", ("0.9", "0.75")), ("plate_confidence", ("97", "88")), ("dest_ok", ("true", "false"))],
)
def test_a_column_is_offered_only_for_what_its_values_could_be(look, header, cells):
    found = look([f"time,{header}", *(f"06:{n * n:02},{cells[n % 2]}" for n in range(6))])
    assert offered(found) == [{"arrivals.ignore": True}]


CLASSES = {2: 50, 3: 20, 5: 11, 6: 4, 8: 2, 9: 7, 13: 1, 14: 3}


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Time,Class",
            *(
                f"06:{n // 2:02}:{n * 7 % 60:02},{c}"
                for n, c in enumerate(np.repeat(*zip(*CLASSES.items(), strict=True)))
            ),
        ],
        ["Time,Class,Count", *(f"{hour}:00,{c},{n * (hour == 6)}" for hour in (6, 7) for c, n in CLASSES.items())],
        [
            f"Time,{','.join(f'Class {c}' for c in CLASSES)}",
            *(f"{hour}:00,{','.join(str(n * (hour == 6)) for n in CLASSES.values())}" for hour in range(6, 14)),
        ],
    ],
    ids=lambda lines: lines[0],
)
def test_fhwa_classes_are_offered_as_all_trucks_and_as_tractor_trailers_with_their_counts(look, lines):
    all_trucks, with_trailers, *_ = open_questions(look(lines))[0].choices
    assert ("(25 in all)" in all_trucks.meaning, "(10 in all)" in with_trailers.meaning) == (True, True)
    assert [sure(look(lines, choice.flags))[0] for choice in (all_trucks, with_trailers)] == [25, 10]


def test_the_roadside_counters_tractor_trailers_are_offered(look, reference):
    found = look((reference / "traffic/roadside_counter.txt").read_bytes(), "arrivals.date_order=mdy")
    assert flags_for(found, "(887 in all)") == '--set "arrivals.where.Class={min=8,max=13}"'


def test_arrivals_are_a_count_and_arrival_s_is_seconds(look):
    assert sure(look("Period ending,Arrivals\n07:00,13\n08:00,20\n09:00,4")) == (37, "06:00", "09:00")
    assert sure(look("arrival_s\n60\n3600")) == (2, "00:01", "01:00")


@pytest.mark.parametrize(("header", "start"), [("In Time", "{:%H%M}"), ("From", "{:%H:%M}"), ("Hour", "{:%H:%M}")])
def test_a_start_is_preferred_to_an_end(look, header, start):
    times = [DAY + timedelta(minutes=300 + 7 * n * n) for n in range(9)]
    lines = [f"End time,{header}", *(f"{t + timedelta(minutes=50):%H:%M},{start.format(t)}" for t in times)]
    assert sure(look(lines))[:2] == (9, "05:00")
