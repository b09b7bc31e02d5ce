"""Counts and logs in the layouts that road authorities publish."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from support.files import flags_for, inspected, open_questions, sure

ALL_TRUCKS = """--set 'arrivals.columns.vehicle_class=""'"""
RNG = np.random.default_rng(5)
TRUCKS, CARS = RNG.integers(1, 40, 96).tolist(), RNG.integers(100, 400, 96).tolist()
DAY = datetime(2024, 3, 14)
WHOLE_DAY = ("2024-03-14 00:00", "2024-03-15 00:00")
QUARTERS = [DAY + timedelta(minutes=15 * n) for n in range(96)]
MOMENTS = [DAY + timedelta(seconds=int(second)) for second in np.sort(RNG.choice(86400, 40, replace=False))]
SPAN = tuple(f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(":00") for moment in (MOMENTS[0], MOMENTS[-1]))


@pytest.fixture
def look(tmp_path):
    return lambda content, flags="": inspected(tmp_path, content, flags)


def quarters(header, row, shift_s=0):
    """`row` is a format of the time t, its interval's end e, the trucks n and the cars c."""
    times = [start + timedelta(seconds=shift_s) for start in QUARTERS]
    cells = zip(times, TRUCKS, CARS, strict=True)
    return [header, *(row.format(t=t, e=t + timedelta(minutes=15), n=n, c=c, r=4 * n, s=n + c) for t, n, c in cells)]


def log(header, row):
    return [header] * bool(header) + [row.format(t=t, n=n) for n, t in enumerate(MOMENTS)]


@pytest.mark.parametrize(
    "lines",
    [
        quarters("Zeit;Pkw;Lkw", "{t:%d.%m.%Y %H:%M};{c};{n}"),
        quarters("ID,Site,Time,Count", "7,A,{t},{n}"),
        quarters("Fecha|Hora|Ligeros|Pesados", "{t:%d/%m/%Y}|{t:%H:%M}|{c}|{n}"),
        quarters("日付,時刻,小型車,大型車", "{t:%Y/%m/%d},{t:%H:%M},{c},{n}"),
        quarters("Year,Month,Day,Hour,Minute,Number of HGVs", "{t.year},{t.month},{t.day},{t.hour},{t.minute},{n}"),
        quarters("Date,From,To,Trucks", "{t:%F},{t:%H:%M},{e:%H:%M},{n}"),
        quarters("Time,Trucks", "{t:%F %H:%M}-{e:%H:%M},{n}"),
        quarters("Time,Trucks", "{t:%d.%m.%Y %H:%M} – {e:%H:%M},{n}"),
        quarters("Date,Time,Trucks", "{t:%F},{t:%I:%M}-{e:%I:%M %p},{n}"),
        quarters("Date,Time,Trucks", "{t:%F},{t:%T}-{e:%T},{n}"),
        quarters("Date,Time,Trucks", "{t:%F},{t:%H%M},{n}"),
        quarters("Date,Time,Trucks", "{t:%d%m%Y},{t:%H:%M},{n}"),
        quarters("Time,Trucks", "{t},{n}", 14 * 60),
        quarters("Time,Trucks", "{t},{n}", 14 * 60 + 59),
        quarters("Interval end,Trucks", "{e},{n}"),
        quarters("Datum;Ende;Lkw", "{t:%F};{e:%H:%M};{n}"),
        [line.replace(",00:00,", ",24:00,") for line in quarters("Date,Time,Trucks", "{t:%F},{e:%H:%M},{n}")],
        quarters("Zeit;Lkw/h", "{t};{r}"),
        quarters("Time\tTrucks per hour", "{t}\t{r}"),
        quarters("Time,truck_flow_vph", "{t},{r}"),
    ],
    ids=lambda lines: f"{lines[0]} {lines[1]}",
)
def test_counts_that_leave_no_doubt_need_no_settings(look, lines):
    found = look(lines)
    assert sure(found) == (sum(TRUCKS), *WHOLE_DAY)
    assert found.by_hour == tuple(np.reshape(TRUCKS, (24, 4)).sum(axis=1))


@pytest.mark.parametrize(
    ("lines", "choice"),
    [
        (quarters("Czas;Krótkie;Długie", "{t};{c};{n}"), "For 'Długie'"),
        (quarters("Time,From,To,Short,Long", "{t},Elm St,Oak St,{c},{n}"), "For 'Long'"),
        (quarters("Aika;Raskaat", "{t};{n}"), "For 'Raskaat'"),
        (quarters("", "{t},{c},{n}")[1:], "For 'column 3'"),
        (quarters("Time,Volume,>12.5m", "{t},{s},{n}"), "For '>12.5m'"),
        (quarters("Time,Total flow,12", "{t},{s},{n}"), "For '12'"),
        (quarters("Time,Trucks", "{t},{r}"), "If it is a rate"),
        (quarters("Time,Trucks", "{e},{n}"), "If they end them"),
        (quarters("Datum;Zeit;Lkw", "{t:%y%m%d};{t:%H:%M};{n}"), "year first"),
        (quarters("Time,Trucks", "{t:%d%m%y %H:%M},{n}"), "day first"),
    ],
    ids=lambda given: given if isinstance(given, str) else given[0],
)
def test_doubtful_counts_are_settled_by_the_flags_that_are_offered(look, lines, choice):
    assert sure(look(lines, flags_for(look(lines), choice))) == (sum(TRUCKS), *WHOLE_DAY)


def test_a_few_numbers_under_a_word_for_one_truck_are_doubted(look):
    lines = "Zeit;Lkw\n06:00;14\n07:00;31\n08:00;25"
    assert sure(look(lines, flags_for(look(lines), "For 'Lkw'")))[0] == 70


def test_classes_are_doubted_as_rows_of_counts_but_not_as_their_columns(look):
    lines = ["Time,Class,Count", *(f"{t},{row}" for t in QUARTERS for row in ("2,50", "9,3"))]
    assert sure(look(lines, flags_for(look(lines), "FHWA")))[0] == 3 * 96
    wide = quarters("Time,Class A,Class B", "{t},{c},{n}")
    assert sure(look(wide, "'arrivals.columns.count=Class B'"))[0] == sum(TRUCKS)


def test_counts_with_many_gaps_are_doubted_as_a_log(look):
    header, *rows = quarters("Time,Short,Long", "{t},{c},{n}")
    assert flags_for(look([header, *(row for n, row in enumerate(rows) if n % 5 in (0, 1, 3))]), "For 'Long'")


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("Tarih;Time\n240314;06:00\n240315;07:00", "arrivals.columns.date=Tarih arrivals.date_order=ymd"),
        ("d,m,y,Time\n14,3,2024,06:00\n15,3,2024,07:00", """'arrivals.columns.date=["d","m","y"]'"""),
        ("Gün,Hour,Trucks\n14,22,1\n14,23,0\n15,0,0\n15,1,1", "arrivals.columns.date=Gün"),
    ],
)
def test_days_under_unknown_headers_do_not_merge_in_silence(look, content, flags):
    assert repr(re.split("[,;]", content)[0]) in " ".join(map(str, look(content).doubts))
    assert sure(look(content, flags))[2].startswith(("2024-03-15", "day 2"))


def test_a_named_count_column_makes_counts_unless_a_kind_was_given(look):
    lines = ["When,Long", "06:00,4", "06:10,5", "06:35,6"]
    assert look(lines, "--set arrivals.columns.count=Long").trucks == 15
    as_log = look(lines, "--set arrivals.columns.count=Long --set arrivals.kind=log")
    assert (as_log.trucks, flags_for(as_log, "To read counts")) == (3, "--set arrivals.kind=counts")


@pytest.mark.parametrize(
    "lines",
    [
        quarters("Arrival,Plate,Pallets,Crates", "{t},P{t:%H%M},{n},{c}"),
        quarters("Arrival,Fuel,Pallets", "{t},Diesel,{n}"),
        quarters("Arrival,Speed,Weight", "{t},{n},{c}"),
        ["Lkw;Ankunft", *(f"{1000 + 7 * n};{t}" for n, t in enumerate(QUARTERS))],
    ],
    ids=lambda lines: lines[0],
)
def test_trucks_in_even_slots_are_still_a_log(look, lines):
    assert sure(look(lines))[0] == 96


def test_several_count_columns_are_added_and_their_total_is_doubted(look):
    lines = quarters("Zeit;Lkw;Lkw mit Anhänger;Alle", "{t};{n};{c};{s}")
    assert sure(look(lines, flags_for(look(lines), "To add up")))[0] == sum(TRUCKS) + sum(CARS)
    twice = look(lines, """--set 'arrivals.columns.count=["Lkw","Lkw mit Anhänger","Alle"]'""")
    assert sure(look(lines, flags_for(twice, "once")))[0] == sum(TRUCKS) + sum(CARS)


def twelve(hour):
    return hour % 12 or 12


@pytest.mark.parametrize(
    "header",
    [
        "h{}".format,
        "{:02}".format,
        "{:02}00".format,
        "{:02}:00:00".format,
        lambda hour: f"Stunde {hour + 1}",
        lambda hour: f"{hour}-{hour + 1} Uhr",
        lambda hour: f"{hour}:00-{hour + 1}:00",
        lambda hour: f"h{hour:02}_{hour + 1:02}",
        lambda hour: f"{twelve(hour)} {'AP'[hour > 11]}M",
        lambda hour: f"{twelve(hour)}:00-{twelve(hour + 1)}:00{' ' * (hour == 0)}{'AP'[10 < hour < 23]}M",
        lambda hour: f"_{twelve(hour)}_00_{twelve(hour + 1)}_00_{'ap'[10 < hour < 23]}m",
        "{}時台".format,
    ],
    ids=lambda header: header(13),
)
def test_a_column_for_each_hour(look, header):
    days = np.reshape(TRUCKS[:48], (2, 24))
    rows = [f"S1;{14 + n}.03.2024;{';'.join(map(str, day))};{day.sum()}" for n, day in enumerate(days)]
    found = look(["Site 1", "", f"Site;Datum;{';'.join(map(header, range(24)))};Total", *rows], ALL_TRUCKS)
    assert sure(found) == (days.sum(), "2024-03-14 00:00", "2024-03-16 00:00")
    assert found.by_hour == tuple(days.sum(axis=0))


@pytest.mark.parametrize(
    ("headers", "period"),
    [
        ("Mon,Tue,Wed,Thu", ("00:00", "day 5, 00:00")),
        ("14/03/2024,15/03/2024,16/03/2024,17/03/2024", ("2024-03-14 00:00", "2024-03-18 00:00")),
    ],
)
def test_a_column_for_each_day(look, headers, period):
    hours = np.reshape(TRUCKS, (24, 4))
    found = look([f"Time,{headers}", *(f"{n}:00,{','.join(map(str, row))}" for n, row in enumerate(hours))], ALL_TRUCKS)
    assert (sure(found), found.by_hour) == ((hours.sum(), *period), tuple(hours.sum(axis=1)))


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Time,Lane,Trucks", ["1,{a}", "2,{b}", "0,{ab}"]),
        ("Time,Suunta,Trucks", ["Molemmat,{ab}", "Itä,{a}", "Länsi,{b}"]),
        ("Time,Side,Trucks", ["N,{a}", "S,{b}", ",{ab}"]),
        ("Time,Trucks", ["{a}", "{b}", "{ab}"]),
        ("Time,Side,Trucks", ["N,{ab}", "Total,{ab}"]),
        ("Time,Way,Lane,Trucks", ["N,1,{a}", "N,2,1", "N,Σ,{a1}", "S,1,{b_1}", "S,2,0", "S,Σ,{b_1}", "X,Σ,{ab}"]),
    ],
)
def test_rows_of_totals_are_left_out_whatever_they_are_called(look, header, rows):
    numbers = [{"a": a, "b": b, "ab": a + b, "a1": a + 1, "b_1": b - 1} for a, b in zip(TRUCKS, CARS, strict=True)]
    lines = [f"{t},{row.format(**counts)}" for t, counts in zip(QUARTERS, numbers, strict=True) for row in rows]
    assert sure(look([header, *lines]))[0] == sum(TRUCKS) + sum(CARS)


def test_totals_over_time_are_left_out(look):
    assert sure(look("Time,Trucks\n06:00-07:00,3\n07:00-08:00,4\n06:00-08:00,7\n08:00-09:00,5"))[0] == 12
    days = "Date,Time,Trucks\n2024-03-14,22:00,3\n2024-03-14,23:00,4\n2024-03-14,Total,7\n2024-03-15,00:00,5"
    assert sure(look(days))[0] == 12


def test_lanes_that_are_equal_are_no_totals_and_a_total_that_is_no_sum_is_doubted(look):
    assert sure(look(["Time,Lane,Trucks", *(f"{t},{lane},{t.minute}" for t in QUARTERS for lane in "AB")]))[0] == 4320
    lines = ["Time,Lane,Trucks", *(f"{t},{row}" for t in QUARTERS for row in ("A,1", "B,2", "All lanes,5"))]
    assert [sure(look(lines, flags_for(look(lines), choice)))[0] for choice in ("leave", "only", "add all")] == [
        3 * 96,
        5 * 96,
        8 * 96,
    ]


@pytest.mark.parametrize(
    ("lines", "flags"),
    [
        (log("Jahr;Monat;Tag;Stunde;Minute;Sekunde", "{t:%y;%m;%d;%H;%M;%S}"), ""),
        (log("sec,min,hr,day,month,year", "{t.second},{t.minute},{t.hour},{t:%d,%b,%Y}"), ""),
        (log("Date,Hour,Minute,Second", "{t:%F},{t.hour}.0,{t.minute}.0,{t.second}.0"), ""),
        (log("Year,Day of year,Time", "{t:%Y,%j,%T}"), ""),
        (log("Date,Time,AM/PM", "{t:%F,%I:%M:%S,%p}"), ""),
        (log("a,b,c", "{n},{t:%F,%T}"), """--set 'arrivals.columns.time=["b","c"]'"""),
        (log("a,b,c", "{n},{t:%F,%H%M%S}"), """--set 'arrivals.columns.time=["b","c"]'"""),
        (
            log("", "31 ,{t:%y,%j},{t.hour},{t.minute},{t.second},5"),
            """--set 'arrivals.columns.time=["column 2","column 3","column 4","column 5","column 6"]' """
            "--set 'arrivals.time_format=%y %j %H %M %S'",
        ),
        (log("Arrival", "{t:%y%m%d%H%M%S}"), "--set arrivals.time_format=%y%m%d%H%M%S"),
        (
            log("일시", "{t:%Y년 %m월 %d일 %H시 %M분 %S초}"),
            "--set 'arrivals.time_format=%Y년 %m월 %d일 %H시 %M분 %S초'",
        ),
        (log("Date,Time", "{t:%F},{t.hour}{t:%M%S}"), "--set arrivals.time_format=%H%M%S"),
        (log("Date,Time", "{t:%y%j,%T}"), "--set arrivals.time_format=%y%j"),
        (log("Date,Time", "{t:%y%j},{t.hour}{t:%M%S}"), "--set 'arrivals.time_format=%y%j %H%M%S'"),
    ],
    ids=lambda given: given if isinstance(given, str) else given[0],
)
def test_a_time_in_parts_or_by_a_format(look, lines, flags):
    found = look(lines, f"{flags} {ALL_TRUCKS}")
    assert sure(found) == (40, *SPAN)
    assert found.by_hour == tuple(np.bincount([moment.hour for moment in MOMENTS], minlength=24))


@pytest.mark.parametrize("header", ["", "Stacja,R,M,D,G,Mi,S"])
def test_parts_of_a_time_are_suggested_by_their_ranges(look, header):
    lines = log(header, "31,{t.year},{t.month},{t.day},{t.hour},{t.minute},{t.second}")
    assert sure(look(lines, f"{flags_for(look(lines), 'second')} {ALL_TRUCKS}")) == (40, *SPAN)


def test_a_format_keeps_offsets_and_hour_24(look):
    found = look(
        "Time\n14|03|24 06.00+0100\n14|03|24 06.00+0200".replace("|", "~"),
        "--set 'arrivals.time_format=%d~%m~%y %H.%M%z'",
    )
    assert found.period == ("2024-03-14 06:00:00+02:00", "2024-03-14 06:00:00+01:00")
    hours = ["Time,Trucks", *(f"240314{hour:02},2" for hour in range(1, 25))]
    assert sure(look(hours, "--set arrivals.time_format=%y%m%d%H --set arrivals.time_marks=end")) == (48, *WHOLE_DAY)


@pytest.mark.parametrize(
    ("content", "period"),
    [
        ("Day,Time\nMonday,08:00\nWednesday,07:00", ("08:00", "day 3, 07:00")),
        ("Wochentag;Zeit\nDi;08:00\nMo;09:00\nDo;07:00", ("09:00", "day 4, 07:00")),
        ("Jour;Heure\ndim.;08:00\nlun.;09:00", ("08:00", "day 2, 09:00")),
        ("Arrival\nSat 23:50\nSun 00:10", ("23:50", "day 2, 00:10")),
        ("曜日,時刻\n月,08:00\n火,07:00", ("08:00", "day 2, 07:00")),
        ("Day,Time\n1,08:00\n9,07:00", ("08:00", "day 9, 07:00")),
        ("Weekday,Hour,Trucks\nMon,22-23,5\nMon,23-24,5\nTue,0-1,5", ("22:00", "day 2, 01:00")),
    ],
)
def test_days_in_place_of_dates(look, content, period):
    assert sure(look(content))[1:] == period


def test_weekdays_of_several_weeks_are_doubted(look):
    days = ["Mon", "Wed", "Fri", "Mon"]
    assert "several weeks" in look(["Day,Time", *(f"{day},08:0{n}" for n, day in enumerate(days))]).doubts[0].text


@pytest.mark.parametrize(
    ("content", "period"),
    [
        ("Time\n2024-03-14 06:00-07:00\n2024-03-14 06:40-07:00", ("06:00:00-07:00", "06:40:00-07:00")),
        ("Time\n2024-03-14T06:00-07:00", ("06:00:00-07:00", "06:00:00-07:00")),
        ("Time,Count\n2024-03-14 03:00-04:00,1\n2024-03-14 04:00-04:00,1", ("03:00:00-04:00", "05:00:00-04:00")),
        ("Date,Time\n2024-03-14,08:00-05:00\n2024-03-14,09:10-05:00", ("08:00:00-05:00", "09:10:00-05:00")),
        ("Time,Count\n2024-03-14 00:00-06:00,1\n2024-03-14 06:00-09:00,1", ("00:00:00", "09:00:00")),
    ],
)
def test_a_column_decides_between_offsets_and_intervals(look, content, period):
    assert tuple(moment[11:] for moment in look(content).period) == period


def test_one_time_that_is_an_offset_or_an_interval_is_asked_about(look):
    content = "Time,Count\n2024-03-14 06:00-07:00,9\n2024-03-15 06:00-07:00,9"
    assert look(content, flags_for(look(content), "interval")).period[1] == "2024-03-15 07:00:00"
    assert look(content, flags_for(look(content), "offset")).period[1] == "2024-03-16 06:00:00-07:00"


@pytest.mark.parametrize(
    ("name", "flags", "expected"),
    [
        ("counts-read-as-log", "'arrivals.columns.count=Over 12 m'", (565, "2025-04-15 05:00", "2025-04-15 15:00")),
        ("count-column-named-but-ignored", "arrivals.columns.count=Long", (407,)),
        ("times-end-their-interval", "", (531, "2025-02-18 00:00", "2025-02-18 12:00")),
        ("trucks-in-several-columns", f"'arrivals.columns.count={[f'Class {n}' for n in range(5, 14)]}'", (473,)),
        ("column-for-each-hour", ALL_TRUCKS, (2392, "2025-07-01 00:00", "2025-07-22 00:00")),
        ("total-rows-among-lanes", "", (569,)),
        ("hourly-rate-taken-for-count", "", (288,)),
        ("six-digit-date", "arrivals.date_order=ymd", (989, "2023-03-14 00:00", "2023-03-16 00:00")),
        ("interval-not-offset", "", (60, "2024-03-14 06:00", "2024-03-14 09:00")),
        ("offset-not-interval", "", (2, "2024-11-03 01:55:00-04", "2024-11-03 01:05:00-05")),
        ("cars-taken-for-trucks", "arrivals.where.Class={min=5,max=13}", (18,)),
        ("trucks-by-threshold", "arrivals.where.Length.min=8", (22,)),
        ("time-split-over-columns", "", (50, "2025-01-21 22:32:42", "2025-01-22 01:14:28")),
        ("hhmm-arrival-passed-over", "", (30, "2025-12-15 08:22", "2025-12-15 12:19")),
        ("body-type-taken-for-fuel", "", (30,)),
        ("destination-column-not-noticed", "", (40,)),
        (
            "../traffic/webtris_january_2018",
            "'arrivals.columns.count=1160+ cm'",
            (18_858, "2018-01-01 00:00", "2018-02-01 00:00"),
        ),
    ],
)
def test_the_reference_layouts_have_their_right_readings(look, reference, name, flags, expected):
    content = (reference / "layouts" / f"{name}.csv").read_bytes()
    assert (
        sure(look(content, flags.replace("'Class", '"Class').replace("', ", '", ').replace("']", '"]')))[
            : len(expected)
        ]
        == expected
    )
    unaided = look(content)
    assert open_questions(unaided) or unaided.trucks == expected[0]
