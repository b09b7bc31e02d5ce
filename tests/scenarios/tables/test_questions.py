"""The questions that every table is asked: in what unit, what was left unread, and is anything there twice."""

import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.settings.arrivals import Arrivals
from platoonhub.scenarios.settings.network import Network
from platoonhub.scenarios.tables.account import close
from platoonhub.scenarios.tables.opening import open_table
from platoonhub.scenarios.tables.parsing import parse
from platoonhub.scenarios.tables.vocabulary import name_key
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from support.files import flags_for, inspected, sure
from support.running import file_settings, traffic_of


@pytest.fixture
def look(tmp_path):
    return lambda content, flags="": inspected(tmp_path, content, flags)


@pytest.fixture
def read(tmp_path):
    return lambda content, **arrivals: traffic_of(file_settings(tmp_path, content, **arrivals))


@pytest.fixture
def roads(tmp_path):
    def opened(content, ignore=False, length_unit=None):
        (tmp_path / "roads.csv").write_text(content)
        keys = Network(ignore=ignore, length_unit=length_unit)
        return open_table("roads", Arrivals(file=str(tmp_path / "roads.csv")), keys)

    return opened


@pytest.mark.parametrize(
    "content",
    [
        "time\n06:00\n06:00\n06:07",
        "truck,arrival,type,destination,distance_km,saving,carrier,charge_min\na,06:00,ET,Ulm,1,0.05,Ash,20",
        "date,time,truck,origin,destination,distance\n2024-03-14,06:00,a,Bonn,Ulm,300\n2024-03-14,06:00,b,Bonn,Ulm,300",
        "time,count\n06:00,4\n07:00,9\n08:00,4",
        "time,count\n06:00,4\n07:00,5\n08:00,6\n09:00,7",
        "date,time,trucks\n2024-03-14,06:00,4\n2024-03-14,07:00,9",
        "hour,weight\n" + "\n".join(f"{hour},{1 + hour % 5}" for hour in range(24)),
    ],
)
def test_a_file_with_only_the_manuals_headers_raises_no_doubt(look, content):
    found = look(content)
    assert (found.error, found.doubts) == (None, [])


@pytest.mark.parametrize(
    ("content", "km"),
    [
        ("time,distance_m\n06:00,250000", 250),
        ("time,distance\n06:00,100 mi", 160.9344),
        ("time,distance\n06:00,50000 ft", 15.24),
        ("time,distance,unit\n06:00,100,mi", 160.9344),
        ("time,UOM,Trip distance\n06:00,M,80000", 80),
        ("time,distance,state\n06:00,100,MI", 100),
        ("time,distance\n,[mi]\n06:00,100", 160.9344),
        ("time,distance\n06:00,２５０", 250),
    ],
)
def test_distances_are_in_the_unit_that_the_file_shows(read, content, km):
    traffic = read(content)
    assert traffic.distance_km.tolist() == [pytest.approx(km)]
    assert not traffic.reading.may_be_misread


@pytest.mark.parametrize(
    ("header", "cell", "unit", "km"),
    [("Entfernung", 100, "mi", 160.9344), ("distance", 250000, "m", 250), ("distance (m)", 100, "mi", 160.9344)],
)
def test_a_unit_that_is_not_shown_or_not_likely_is_a_doubt_until_it_is_set(read, header, cell, unit, km):
    content = f"time,{header}\n06:00,{cell}"
    (doubt,) = read(content).reading.doubts
    assert {"arrivals.length_unit": unit} in [choice.settings for choice in doubt.choices]
    settled = read(content, length_unit=unit)
    assert (settled.distance_km.tolist(), settled.reading.doubts) == ([pytest.approx(km)], [])


def test_another_files_doubts_offer_its_own_keys(roads):
    table = roads("from,length,toll\nA,4200,1")
    table.require("from")
    assert parse(table, table.require("length"), "length").tolist() == [4200]
    offered = [choice.settings for doubt in close(table).doubts for choice in doubt.choices]
    assert offered == [*({"network.length_unit": unit} for unit in ("km", "mi", "ft", "m")), {"network.ignore": True}]
    table = roads("from,length,toll\nA,4200,1", ignore=["from", "Toll"], length_unit="m")
    assert (parse(table, table.require("length"), "length").tolist(), close(table).doubts) == ([4.2], [])


def test_each_row_may_have_its_own_unit_but_not_an_unknown_one(roads):
    table = roads("from,length,unit\nA,100,mi\nB,12000,m\nC,5,KM")
    assert parse(table, table.require("length"), "length") == pytest.approx([160.9344, 12, 5])
    table = roads("from,length,unit\nA,100,mi\nB,12000,yd")
    with pytest.raises(ScenarioError, match="row 3, column 'unit': 'yd' is none of km, mi, ft, m"):
        parse(table, table.require("length"), "length")


@pytest.mark.parametrize(
    ("content", "choice", "trucks"),
    [
        ("time,Saving (SEK/km)\n06:00,0.55\n06:05,0.8", "in SEK", 2),
        ("time,saving\n06:00,$0.05\n06:05,$0.08", "in USD", 2),
        ("time,saving,Währung\n06:00,0.05,EUR\n06:05,0.8,sek", "rows in EUR", 1),
        ("time,saving\n06:00,0.05 €\n06:05,0.8 SEK", "unread", 2),
        ("time,saving\n,l/km\n06:00,0.03\n06:05,0.02", "unread", 2),
        ("time,saving\n06:00,21\n06:05,14", "whole trip", 2),
    ],
)
def test_savings_in_another_unit_are_a_doubt(look, content, choice, trucks):
    assert look(content).reading.may_be_misread
    assert sure(look(content, flags_for(look(content), choice)))[0] == trucks


def test_minutes_at_a_charger_may_have_their_own_unit(tmp_path):
    settings = file_settings(tmp_path, "time,type,Laden (h)\n06:00,ET,0.5", columns={"charge_min": "Laden (h)"})
    assert traffic_of(settings | {"charging.chargers": 1}).charge_min.tolist() == [30]


def test_one_doubt_names_every_unread_column_with_the_likeliest_first(look):
    rows = (f"S1,{n * n},,{'NS'[n % 2]},{'AB'[n % 3 > 0]},06:{n:02}:{n:02}" for n in range(20))
    content = "\n".join(["Site,Ticket,Empty,Heading,Shift,Time", *rows])
    (doubt,) = look(content).doubts
    assert doubt.text == "Columns not read in gate.csv: 'Heading', 'Shift', 'Ticket', 'Site'."
    assert not doubt.withholds_advice
    assert not look(content, "arrivals.ignore=true").doubts
    seen = look(content, """'arrivals.ignore=["site","SHIFT","Heading","Tikket"]'""")
    assert [doubt.text for doubt in seen.doubts] == ["Columns not read in gate.csv: 'Ticket'."]
    assert "no effect on 'Tikket'" in seen.warnings[0]


def test_a_column_that_the_user_turned_off_is_no_doubt_but_ignoring_all_settles_no_other(look):
    assert not look("time,destination\n06:00,Ulm", """'arrivals.columns.destination=""'""").doubts
    assert look("time,Class\n06:00,2\n06:01,9", "arrivals.ignore=true").reading.may_be_misread


@pytest.mark.parametrize("ignore", [{"a": 1}, [["a"]]])
def test_what_is_no_list_of_columns_is_refused(ignore):
    with pytest.raises(ScenarioError, match=r"arrivals\.ignore"):
        load_scenario("day", {"arrivals.ignore": ignore})


VISITS = [f"06:{3 * n:02}:{n:02}" for n in range(12)]
HOURS = [f"2024-03-14 {hour}:00,{hour}" for hour in range(6, 10)]


@pytest.mark.parametrize(
    ("lines", "once", "each"),
    [
        (["time,plate", "06:00,AB 1", "06:05,CD 2", "06:00,ab1"], 2, 3),
        (["time", *VISITS, *VISITS[4:9]], 12, 17),
        (["time", *sorted(2 * VISITS)], 12, 24),
        (["time,trucks", *HOURS, HOURS[1]], 30, 37),
    ],
)
def test_what_is_there_twice_is_a_doubt_and_counts_once_if_asked(look, lines, once, each):
    assert [sure(look(lines, flags_for(look(lines), c)))[0] for c in ("once", "each row counts")] == [once, each]


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        (["Total balance,,,600"], 2),
        (["Saldo,,,600"], 2),
        ([",,,600"], 2),
        (["Sum Ash,,,600", "Ash,c,ET,300"], 3),
        (["Total Logistics,c,,300"], 3),
        (["Oak,,,500"], 3),
        (["Total,c,FPT,300"], 3),
    ],
)
def test_a_row_of_totals_is_left_out_and_no_other(roads, rows, kept):
    assert roads("\n".join(["from,truck,type,length", "Ash,a,ET,300", "Ash,b,ET,300", *rows])).kept.sum() == kept


@pytest.mark.parametrize("last", ["0,0.1,", "3,0.1,", "3,,"])
def test_a_truck_with_a_time_is_never_taken_for_a_sum(read, last):
    assert len(read(f"arrival_min,saving,carrier\n1,0.05,A\n2,0.05,A\n{last}")) == 3


def test_names_that_differ_only_in_their_typing_are_one():
    alike = [
        ["Birch", "birch,", " BIR CH ;"],
        ["-1", "-1.0", "-1,00"],
        ["1.1"],
        ["1.10"],
        ["10"],
        ["1", "1.0"],
        ["1.000"],
    ]
    keys = [{name_key(name) for name in names} for names in alike]
    assert len(set.union(*keys)) == sum(map(len, keys)) == len(alike)


@pytest.mark.parametrize(
    ("header", "day"),
    [
        ("Workday", "{} Mar"),
        ("Dt", "{}.03."),
        ("When", "3/{}"),
        ("Termin", "{} marca 2024"),
        ("Schicht", "D{}"),
        ("Run", "453{}"),
        ("Run", "{}.03"),
    ],
)
def test_days_in_an_unread_column_withhold_advice_until_they_are_read(look, header, day):
    lines = [f"{header},time", *(f"{day.format(14 + n % 3)},06:{n * n // 3:02}" for n in range(12))]
    assert look(lines, "arrivals.ignore=true").reading.may_be_misread
    apart = prepare_arrivals(look(lines, flags_for(look(lines), "If it does")).scenario)
    assert (apart.arrival_min // 1440).tolist() == [0] * 4 + [1] * 4 + [2] * 4
    assert sure(look(lines, flags_for(look(lines), "one day"))) == (12, "06:00", "06:40")


def test_dates_beside_minutes_of_one_day_are_not_passed_over(look):
    lines = "date,arrival_min\n2024-03-14,360\n2024-03-15,365"
    assert sure(look(lines, flags_for(look(lines), "If it does"))) == (2, "2024-03-14 06:00", "2024-03-15 06:05")


def test_a_spreadsheets_serial_days_are_dates(look):
    assert sure(look("date,time\n45365,06:00\n45367,06:05")) == (2, "2024-03-14 06:00", "2024-03-16 06:05")


@pytest.mark.parametrize(
    ("header", "good", "other"),
    [
        ("Cancelled", "N", "Y"),
        ("Arrived?", "yes", "no"),
        ("Remark", "", "Cancelled by carrier"),
        ("Status", "klar", "inställd"),
        ("is_truck", "1", "0"),
        ("Veh", "HGV", "PC"),
    ],
)
def test_rows_that_a_label_sets_apart_are_a_doubt_whose_first_hint_leaves_them_out(look, header, good, other):
    lines = [f"time,{header}", *(f"06:{n:02},{other if n % 4 == 3 else good}" for n in range(12))]
    assert sure(look(lines, look(lines).doubts[0].choices[0].flags))[0] == 9


def test_a_row_for_coming_and_one_for_going_are_seen_in_any_language(look):
    rows = [f"{6 + 2 * late:02}:{n:02},P{n},{'TL'[late]}" for late in (0, 1) for n in range(6)]
    lines = ["time,plate,tapahtuma", *rows]
    assert sure(look(lines, flags_for(look(lines), "leave those"))) == (6, "06:00", "06:05")


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("time,Trip (mls)\n06:00,100", "'arrivals.columns.distance_km=Trip (mls)'", "shows no unit"),
        ("time,distance_km\n06:00,300000", "", "unlikely"),
        ("time,distance_km\n06:00,300\n06:01,30000\n06:02,300", "", "row 3"),
        ('time,carrier\n06:00,Elm Ltd.\n06:01,"Elm, Ltd"', "", "different carriers"),
    ],
)
def test_unknown_units_impossible_lengths_and_like_names_are_doubts_that_a_hint_ends(look, content, flags, cause):
    (doubt,) = look(content, flags).doubts
    assert cause in doubt.text
    assert not look(content, f"{flags} {doubt.choices[0].flags}").doubts


def test_skipping_rows_is_not_offered_where_it_would_leave_none(look):
    assert "skip_bad_rows" not in str(look("time,charge_min\n06:00,long\n06:01,short").error)
    assert "skip_bad_rows" in str(look("time,charge_min\n06:00,long\n06:01,20").error)
