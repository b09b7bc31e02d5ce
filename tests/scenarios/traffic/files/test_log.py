import io
import zipfile

import numpy as np
import openpyxl
import pytest

from platoonhub.scenarios import ScenarioError, limits
from platoonhub.scenarios.clock import time_label
from support.reference import roadside
from support.running import file_settings, traffic_of


@pytest.fixture
def read(tmp_path):
    return lambda content, **arrivals: traffic_of(file_settings(tmp_path, content, **arrivals))


def labels(traffic):
    return [time_label(minute, traffic.clock) for minute in traffic.arrival_min]


def book_of(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for place, value in cells.items():
            sheet[place] = value
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        ("12/31/2023 12:05 AM", {}, "2023-12-31 00:05:00"),
        ("12/31/2023 12:05 p.m.", {}, "2023-12-31 12:05:00"),
        ("3/14/24 6 PM", {}, "2024-03-14 18:00:00"),
        ("01/01/2024 8:00", {}, "2024-01-01 08:00:00"),
        ("06/11/2023 8:00", {"date_order": "dmy"}, "2023-11-06 08:00:00"),
        ("06/11/2023 8:00", {"date_order": "mdy"}, "2023-06-11 08:00:00"),
        ("23-11-06 8:00", {"date_order": "ymd"}, "2023-11-06 08:00:00"),
        ("2024-02-29 24:00", {}, "2024-03-01 00:00:00"),
        ("14. März 2024 06.30", {}, "2024-03-14 06:30:00"),
        ("March 1st 2024 at 6:30\u202fPM", {}, "2024-03-01 18:30:00"),
        ("Thu Mar 14 06:30:05 2024", {}, "2024-03-14 06:30:05"),
        ("20240314T063005Z", {}, "2024-03-14 06:30:05+00:00"),
        ("2024-03-14T06:30:05.123456789-0330", {}, "2024-03-14 06:30:05-03:30"),
        ("2024-07-14 06:30 CEST", {}, "2024-07-14 06:30:00+02:00"),
        ("25:10", {}, "day 2, 01:10"),
        ("1899-12-30 08:15:00", {}, "08:15"),
        ("45365.25", {"time_unit": "excel"}, "2024-03-14 06:00:00"),
        ("1710396000", {"time_unit": "unix"}, "2024-03-14 06:00:00+00:00"),
        ("0605", {"time_unit": "hhmm"}, "06:05"),
        ("14.30", {"time_unit": "hhmm"}, "14:30"),
        ("90", {"time_unit": "minutes"}, "01:30"),
    ],
)
def test_spellings_of_a_time(read, text, settings, expected):
    assert labels(read(f"truck,arrival\na,{text}\n", **settings)) == [expected]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("arrival\n06/11/2023 8:00\n07/11/2023 8:00", "both ways. Set arrivals.date_order"),
        ("arrival\n13/11/2023 8:00\n11/14/2023 8:00", "row 3 cannot be day first.*date_order"),
        ("arrival,timestamp\n08:00,08:01", "'arrival' and 'timestamp'.*columns.time"),
        ("Planned,Actual\n08:00,08:01", "'Planned' and 'Actual'.*columns.time"),
        ("Seen,End time\n08:00,08:01", "'Seen' and 'End time'.*columns.time"),
        ("Time,Made,Sent\n08:00,2024-03-14,2024-03-15", "columns.date"),
        ("colour,size\nred,4", "columns.time. Its columns are 'colour', 'size'"),
        ("arrival\n2024-03-14\n2024-03-15", "dates without clock times"),
        ("arrival\n480\n490", "arrivals.time_unit"),
        ("date,time\nEaster,08:00\nWhitsun,08:00", "row 2, column 'date': 'Easter'"),
        ("Title\n\ntruck,arrival\na,08:00\n\nb,soon\nc,09:00", "row 6, column 'arrival': 'soon'.*skip_bad_rows"),
        ("arrival\n2023-02-28 08:00\n2023-02-29 08:00", "row 3.*'2023-02-29 08:00'"),
        ("arrival\n08:00\n08:61\n09:00", "row 3.*'08:61'"),
        ("arrival\n2024-03-14 08:00Z\n2024-03-14 09:00Z\n2024-03-14 10:00", "row 4.*no UTC offset"),
        ("arrival,type\n08:00,LNG", "row 2, column 'type': 'LNG'.*arrivals.types"),
        ("arrival,distance\n08:00,-5", "row 2, column 'distance': '-5'"),
        ("arrival;distance\n08:00;1.250", "could be 1.25 or 1250. Set arrivals.decimal"),
        ("arrival,to\n08:00,Bonn\n08:05,Paris,Texas", "row 3.*beyond the header"),
        ("arrival,to\n" + "08:00,Bonn\n" * 300 + "08:05,Paris,Texas", "row 302.*beyond the header"),
        ('arrival,to\n08:00,"Bonn\n08:05,Rome', "row 2: a quotation mark"),
        ("arrival,to\n08:00,Köln\n08:01,Köln\n08:02,K".encode() + b"\xf6ln", "stray byte in line 4"),
        ("Date,Hour\n2024-03-14,600", "row 2, column 'Hour': '600' is not a number from 0 to 24"),
        ("Date,Time\n2024-03-14,23:50\n2024-03-14,23:55\n2024-03-14,2024-03-15 00:05", "row 4.*has a date"),
        ("Time,To\n06:00,06:30", "holds times, not places"),
        ("Time,Time\n06:00,06:30", "2 columns 'Time'. Rename"),
        ("truck,arrival\n", "no rows"),
        ("\n\n", "empty"),
        (",,\n,,\n", "no rows"),
        (b"PK\x03\x04broken", "workbook"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(read, content, message):
    with pytest.raises(ScenarioError, match=f"gate.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "settings", "trucks", "warning"),
    [
        ("truck,arrival\na,08:00\nb,\n\nc,n/a", {}, 1, "2 rows without a time: rows 3, 5"),
        ("arrival\n08:00\nsoon\n09:00", {"skip_bad_rows": True}, 2, "row 3. In the first, 'soon' is not a clock time"),
        ("arrival\n2024-03-14 08:00\n1899-12-30 00:00\n2024-03-14 09:00", {}, 3, "row 3 ('1899-12-30 00:00') is far"),
        ("arrival\n2024-03-14 08:00\n2024-03-15", {}, 2, "read as midnight in row 3"),
        ("arrival\n23:50\n00:10", {}, 2, "passes midnight"),
        ("arrival\n01:00\n00:10\n23:30\n22:00", {}, 4, "jumps within one day at row 4"),
        ("date,time\n" + "\n".join(f"2024-03-14,{t}" for t in ("22:10", "23:55", "00:05", "01:30")), {}, 4, "at row 4"),
        ("Month,DayOfMonth,Time\n3,14,06:00\n3,15,06:00", {}, 2, "not read in gate.csv: 'DayOfMonth', 'Month'"),
        ("Time,Booked\n06:00,2024-03-11", {}, 1, "'Booked' was taken for the date"),
        ("Date,Time\n2024-03-14,06:00\n,07:00\n2024-03-15,06:00", {}, 3, "row 3 took the date above"),
        ("Date,Time\n2024-03-14,06:00\n,07:00\n2024-03-14,08:00", {}, 2, "without a date: row 3"),
        ("Time,Trucks\n06:00,12", {}, 1, "set arrivals.kind = counts"),
        ("truck,arrival\na,06:00\nAverage,06:00", {}, 1, "totals or notes at the end: row 3"),
        ("Seen\n08:00", {}, 1, "'Seen' was taken for the time"),
        ("08:00\n08:10", {}, 2, "'column 1' was taken for the time"),
        ("arrival,type\n08:00,ET\n08:01,", {}, 2, "no type in row 3"),
        ("arrival,saving\n08:00,21", {}, 1, "amounts a kilometre"),
        ("arrival,to\n08:00,Bonn\n08:01,BONN", {}, 2, "were taken as one"),
        ("truck,arrival\na,08:00\ntruck,arrival\nb,09:00", {}, 2, "repeating the header: row 3"),
        ('arrival,to\n08:00,"Bonn\n08:05,"Rome\n08:06,Bonn', {}, 2, "quotation marks join 1 line"),
        ("arrival,class\n08:00,5", {"where": {"Class": 9}}, 0, "no row has 9 under 'class'"),
        ("arrival,to\n08:00,Köln".encode("cp1252"), {}, 1, "arrivals.encoding"),
    ],
)
def test_what_is_doubtful_is_pointed_out(read, content, settings, trucks, warning):
    traffic = read(content, **settings)
    assert len(traffic) == trucks
    assert warning in " ".join(traffic.reading.warnings)


def test_the_reading_tells_columns_rows_period_and_types(read):
    traffic = read(
        "Gate in,Gate out,Class\n08:00,08:30,09\n09:00,09:10,2\n10:00,10:20,8.0",
        where={"class": [8, 9]},
        ignore="gate out",
    )
    told = " ".join(traffic.reading.notes)
    for part in ("time from 'Gate in'", "Not used: 'Gate out'", "Kept 2 of 3 rows", "08:00 to 10:00", "drawn"):
        assert part in told
    assert not traffic.reading.warnings


def test_settings_name_columns_words_and_marks(read):
    content = "A;B;Kind;km;type\n08:00;09:00;H2;1.250;Semi\n08:10;09:10;lng;2.000;Rigid"
    traffic = read(content, columns={"time": "b", "type": "Kind"}, types={"H2": "ET", "LNG": "fpt"}, decimal=",")
    assert labels(traffic) == ["09:00", "09:10"]
    assert (traffic.electric.tolist(), traffic.distance_km.tolist()) == ([True, False], [1250, 2000])


@pytest.mark.parametrize(("place", "encoding", "told"), [("Москва", "cp1251", None), ("Łódź", "cp1250", "cp1250")])
def test_other_code_pages(read, place, encoding, told):
    assert read(f"arrival,to\n08:00,{place}".encode(encoding), encoding=told).destination.tolist() == [place]


def test_the_hour_that_autumn_repeats_keeps_its_order(read):
    traffic = read("truck,arrival\nlate,2024-10-27 02:10+01:00\nearly,2024-10-27 02:50+02:00")
    assert (traffic.truck.tolist(), traffic.arrival_min.tolist()) == (["early", "late"], [170, 190])


def test_the_period_has_its_start_but_not_its_end(read):
    content = "arrival\n2024-03-14 23:59\n2024-03-15 00:00\n2024-03-15 05:59\n2024-03-15 06:00"
    assert read(content, start="2024-03-15", end="2024-03-15 06:00").arrival_min.tolist() == [0, 359]
    assert read("arrival\n05:00\n06:00\n07:00", start="06:00", end=420).arrival_min.tolist() == [360]
    for bounds in ({"start": "06:00"}, {"start": "2024-03-15", "end": "2024-03-15"}, {"end": "2024-03-15T00:00Z"}):
        with pytest.raises(ScenarioError, match=r"arrivals\.(start|end)"):
            read(content, **bounds)


def test_a_sheet_is_found_or_chosen_but_not_guessed(read):
    north, south = {"A1": "arrival", "A2": "08:00"}, {"C3": "arrival", "C4": "09:00"}
    assert labels(read(book_of(Notes={"A1": "Exported by the gate"}, South=south))) == ["09:00"]
    both = book_of(North=north, South=south)
    assert labels(read(both, sheet="south")) == labels(read(both, sheet=2)) == ["09:00"]
    for sheet in (None, "East"):
        with pytest.raises(ScenarioError, match=r"arrivals\.sheet"):
            read(both, sheet=sheet)


def test_a_far_cell_in_a_workbook_is_refused_before_it_is_laid_out(read):
    with pytest.raises(ScenarioError, match="limit of 100,000,000 cells"):
        read(book_of(Log={"A1": "arrival", "A2": "08:00", "XFD1048576": "stray"}))


def test_the_limits_refuse_by_name(read, monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2**21)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    with pytest.raises(ScenarioError, match="unpacks to more than the limit of 1 MB"):
        read(packed.getvalue())
    monkeypatch.setattr(limits, "MAX_TRUCKS", 2)
    with pytest.raises(ScenarioError, match="3 trucks are past the limit"):
        read("arrival_min\n1\n2\n3")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(ScenarioError, match="past the limit of 1 MB"):
        read(" " * 2**21)


def test_the_roadside_counter_reads_as_it_was_saved(reference):
    trucks = traffic_of(roadside(reference))
    assert (len(trucks), *np.array(labels(trucks))[[0, -1]]) == (887, "2023-11-06 12:01:06", "2023-11-10 10:03:45")
    assert [warning.split("\n")[0] for warning in trucks.reading.warnings] == [
        "Columns not read in roadside_counter.txt: 'Channel', 'Speed'."
    ]
    assert [len(traffic_of(roadside(reference) | {"arrivals.where.Channel": channel})) for channel in (1, 2)] == [
        208,
        679,
    ]
    assert len(traffic_of(roadside(reference) | {"arrivals.where.Class": None})) == 58_418
    with pytest.raises(ScenarioError, match="date_order"):
        traffic_of(roadside(reference) | {"arrivals.date_order": None})
