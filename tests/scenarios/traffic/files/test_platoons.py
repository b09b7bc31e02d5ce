"""Files of platoons with the faults of real ones. On 300 km an ET saves 14.40 and an FPT 21."""

import shlex

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.settings.keys import parse_value
from support.bills import paid

HEADER = "platoon,truck,carrier,type,distance_km"
PAIR = "7,k,Elm,ET,300|7,l,Oak,FPT,300"
TAIL = {"places.leader": 0.4, "places.tail": 0.85}


@pytest.fixture
def read(tmp_path):
    def read(rows, overrides=None, header=HEADER):
        (tmp_path / "p.csv").write_text("\n".join([header, *rows.split("|")]), "utf-8")
        return paid(tmp_path / "p.csv", overrides)

    return read


def hints(message):
    """The settings that each line of a message offers, as a shell would pass them."""
    lines = [shlex.split(line[line.index("--set") :])[1::2] for line in str(message).splitlines() if "--set" in line]
    return [{key: parse_value(value) for key, value in (word.split("=", 1) for word in line)} for line in lines]


def saved(trucks):
    return round(trucks["saved_eur"].sum(), 6)


@pytest.mark.parametrize("none", ["", "-1", "-1.0", "−1", "No platoon", "n/a", "SOLO", "single"])
def test_trucks_without_a_platoon_drove_alone(read, none):
    trucks, reading = read(f"{PAIR}|{none},m,Oak,FPT,300|{none},n,Ash,FPT,300")
    assert (saved(trucks), reading.warnings) == (21, [])


@pytest.mark.parametrize("none", ["0", "0.0", "000", "P0", "-99", "99", "9999", "?", "ensam", "not coupled"])
def test_an_id_that_may_mean_none_is_a_doubt_that_either_hint_ends(read, none):
    rows = f"{PAIR}|{none},m,Oak,FPT,300|{none},n,Ash,FPT,300"
    (doubt,) = read(rows)[1].doubts
    followed = [read(rows, hint) for hint in hints(doubt)]
    assert [(saved(trucks), reading.doubts) for trucks, reading in followed] == [(21, []), (42, [])]


@pytest.mark.parametrize("rows", ["0,ET,leader|0,FPT,follower|1,ET,|1,FPT,", "Red,ET,|Red,FPT,|Blue,ET,|Blue,FPT,"])
def test_ids_from_0_with_roles_and_ids_that_are_all_words_are_no_doubt(read, rows):
    trucks, reading = read(rows, header="platoon,type,role")
    assert (saved(trucks), reading.doubts) == (42, [])


@pytest.mark.parametrize(("one", "other"), [("K4", "k4"), ("K 4", "K4"), ("4", "4.0"), ("K4", '"K4,"')])
def test_spellings_of_an_id_or_a_carrier_are_one(read, one, other):
    trucks, _ = read(f"{one},k,{one},ET,300|{other},l,{other},FPT,300|{one},m,Ash,FPT,300|{other},n,Ash,FPT,300")
    assert (saved(trucks), trucks["carrier"].nunique()) == (63, 2)


@pytest.mark.parametrize("total", ["Sum of March,,,,600", "TOTAL,,,,", ",,,,600", ",Total,,,600", "7,Sum,,,600"])
def test_a_row_of_totals_is_no_truck(read, total):
    trucks, _ = read(f"{PAIR}|{total}")
    assert (saved(trucks), len(trucks)) == (21, 2)


@pytest.mark.parametrize(
    ("column", "rows", "cause"),
    [
        ("state", "7,k,Elm,ET,300,ok|7,l,Oak,FPT,300,ok|8,m,Elm,ET,300,VOID|8,n,Oak,FPT,300,VOID", "VOID"),
        ("remark", "7,k,Elm,ET,300,|7,l,Oak,FPT,300,|8,m,Elm,ET,300,canceled|8,n,Oak,FPT,300,canceled", "canceled"),
        ("cancelled", "7,k,Elm,ET,300,no|7,l,Oak,FPT,300,no|8,m,Elm,ET,300,yes|8,n,Oak,FPT,300,yes", "cancelled"),
        ("start", "7,k,Elm,ET,300,06:10|7,l,Oak,FPT,300,06:10|8,k,Elm,ET,300,06:10|8,l,Oak,FPT,300,06:10", "another"),
        ("time", "7,k,Elm,ET,300,06:10|7,l,Oak,FPT,300,06:10|8,K,Elm,ET,300,06:40|8,L,Oak,FPT,300,06:40", "another"),
        (
            "date",
            "7,k,Elm,ET,300,2.5.25|7,l,Oak,FPT,300,2.5.25|8,k,Elm,ET,300,2.5.25|8,l,Oak,FPT,300,2.5.25",
            "another",
        ),
    ],
)
def test_a_platoon_that_did_not_drive_is_a_doubt_whose_first_hint_leaves_it_out(read, column, rows, cause):
    header = f"{HEADER},{column}"
    doubt = read(rows, header=header)[1].doubts[0]
    trucks, reading = read(rows, hints(doubt)[0], header)
    assert (cause in doubt.text, saved(trucks), reading.doubts) == (True, 21, [])


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("platoon,Zugmaschine,type", "7,k,ET|7,l,FPT|7,l,FPT"),
        ("platoon,carrier,type", "7,Elm,ET|7,Elm,ET|7,Oak,FPT|7,Oak,FPT"),
    ],
)
def test_rows_that_come_again_without_a_trucks_id_are_a_doubt(read, header, rows):
    doubt = read(rows, header=header)[1].doubts[0]
    assert ("an earlier row" in doubt.text, saved(read(rows, hints(doubt)[0], header)[0])) == (True, 21)


def test_trucks_that_are_alike_and_trucks_that_meet_again_later_are_no_doubt(read):
    assert not read("7,Elm,ET|7,Oak,FPT|7,Oak,FPT|8,Oak,FPT|8,Oak,FPT", header="platoon,carrier,type")[1].warnings
    rows = "7,k,Elm,ET,300,06:10|7,l,Oak,FPT,300,06:10|8,k,Elm,ET,300,11:00|8,l,Oak,FPT,300,11:00"
    assert not read(rows, header=f"{HEADER},time")[1].warnings
    rows = "7,k,Elm,ET,300,06:10,1|7,l,Oak,FPT,300,06:10,1|8,k,Elm,ET,300,08:00,2|8,l,Oak,FPT,300,08:00,2"
    assert not read(rows, header=f"{HEADER},time,leg")[1].warnings


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("date", "2025-05-02", "2025-05-03"),
        ("Datum", "02.05.2025", "02.06.2025"),
        ("day", "Mon", "Tue"),
        ("date", "45779", "45780"),
        ("Coupled", "5/2/2025 8:00 AM", "5/13/2025 8:00 AM"),
        ("departure", "06:00", "15:30"),
        ("date,time", "2025-05-02,06:00", "2025-05-03,06:00"),
    ],
)
def test_an_id_that_is_used_again_is_refused_and_its_hints_give_two_platoons_or_one(read, column, first, second):
    rows = f"7,k,Elm,ET,300,{first}|7,l,Oak,FPT,300,{first}|7,m,Elm,ET,300,{second}|7,n,Oak,FPT,300,{second}"
    with pytest.raises(ScenarioError, match="rows 2, 3, 4, 5: the trucks of platoon '7' set out") as refusal:
        read(rows, header=f"{HEADER},{column}")
    assert [saved(read(rows, hint, f"{HEADER},{column}")[0]) for hint in hints(refusal.value)] == [42, 56.4]


def test_ids_may_start_anew_on_a_date_of_several_columns(read):
    rows, overrides = "7,ET,2,5|7,FPT,2,5|7,ET,2,6|7,FPT,2,6", {"arrivals.columns.date": ["day", "month"]}
    trucks, reading = read(rows, overrides, "platoon,type,day,month")
    assert (trucks["platoon"].tolist(), reading.warnings) == (["7 (1)", "7 (1)", "7 (2)", "7 (2)"], [])


def test_a_platoon_may_set_out_across_midnight(read):
    trucks, reading = read("7,ET,2025-05-31 23:59|7,FPT,2025-06-01 00:01", header="platoon,type,departure")
    assert (saved(trucks), reading.warnings) == (21, [])


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("7,k,Elm,ET,300|,l,Oak,FPT,300", "row 2: a platoon's id is written only once"),
        (",k,Elm,ET,300|7,l,Oak,FPT,300", "row 3: a platoon's id is written only once"),
        ("7,k,Elm,ET,300|-,l,Oak,FPT,300", "row 2: a platoon's id is written only once"),
        ("7,k,Elm,ET,|7,l,Oak,FPT,", "rows 2, 3: the distance is missing"),
        ("7,k,Elm,ET,300|ditto,l,Oak,FPT,300", "row 3: the platoon's id is a ditto mark"),
        ("7,k,Elm,ET,300|7,l,Oak,FPT,", "row 3: the distance is missing"),
        ("7,k,Elm,ET,0|7,l,Oak,FPT,120", "row 2: the distance is missing"),
        ("7,k,Elm,ET,300|7,l,Oak,,300", "row 3: the type is missing"),
        ("7,k,Elm,ET,300|7,l,Oak,coal,300", "row 3, column 'type'"),
        ("7,k,Elm,ET,300|8,k,Elm,ET,300|7,K,Elm,ET,200", "rows 2, 4: truck 'K' is twice in platoon '7'"),
    ],
)
def test_what_would_give_a_wrong_bill_is_refused_with_its_rows(read, rows, told):
    with pytest.raises(ScenarioError, match=told):
        read(rows)


@pytest.mark.parametrize(
    "rows", [f"{PAIR}|{PAIR}", f"{PAIR}|8,m,Elm,ET,300|,n,Oak,FPT,", "7,1,Elm,ET,300|7,1,Oak,FPT,300"]
)
def test_the_hint_of_a_refusal_gives_the_bill(read, rows):
    with pytest.raises(ScenarioError) as refusal:
        read(rows)
    assert saved(read(rows, hints(refusal.value)[0])[0]) == 21


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("saving,Währung", "7,0.05,EUR|7,0.8,NOK", "NOK"),
        ("Saving (DKK/km)", "7,0.4|7,0.5", "DKK"),
        ("Saving ($/km)", "7,0.05|7,0.08", "USD"),
        ("type,Saving (ct/km)", "7,ET,0.5|7,FPT,0.8", "ct/km"),
        ("saving", "7,14.4|7,21", "above 1"),
        ("Saving (EUR)", "7,0.048|7,0.07", "as small as that of a kilometre"),
        ("type,Gefahrene Entfernung", "7,ET,80|7,FPT,80", "Entfernung"),
        ("type,Function", "7,ET,follower|7,FPT,leader", "Function"),
        ("type,Owner", "7,ET,Elm|7,FPT,Oak", "arrivals.columns.carrier=Owner"),
    ],
)
def test_another_unit_or_an_unread_column_is_a_doubt_that_names_it(read, header, rows, cause):
    assert cause in str(read(rows, header=f"platoon,{header}")[1].doubts[0])


def test_the_default_savings_under_another_currency_are_pointed_out(read):
    assert "not converted to SEK" in read(PAIR, {"report.currency": "SEK"})[1].warnings[0]
    assert not read(PAIR, {"report.currency": "SEK", "fleet.fpt_saving": 0.72})[1].warnings


def test_a_trips_own_saving_comes_before_its_rate_and_only_rates_are_scaled_by_the_coupled_share(read):
    header, rows = "platoon,type,distance_km,saving,saving_eur", "7,ET,100,,|7,ET,100,0.1,|7,ET,100,0.1,30"
    trucks, _ = read(rows, {"route.coupled_share": 0.5}, header)
    assert trucks["saving_eur"].tolist() == pytest.approx([2.4, 5, 30])


@pytest.mark.parametrize(
    ("header", "cells", "places"),
    [
        ("place", "3|1|4|2", [3, 1, 4, 2]),
        ("position", "3.0|1.0|4.0|2.0", [3, 1, 4, 2]),
        ("position", "2|0|3|1", [3, 1, 4, 2]),
        ("role,place", "F,2.0|L,0.0|F,3.0|F,1.0", [3, 1, 4, 2]),
        ("role,position", "F,3|L,1|F,4|F,2", [3, 1, 4, 2]),
        ("role", "middle|Lead|tail|middle", [2, 1, 4, 3]),
        ("role", "follower|1|4|follower", [2, 1, 4, 3]),
    ],
)
def test_places_come_from_numbers_or_words(read, header, cells, places):
    rows = "|".join(f"7,{saving},{cell}" for saving, cell in zip((10, 20, 30, 40), cells.split("|"), strict=True))
    trucks, reading = read(rows, TAIL, f"platoon,saving_eur,{header}")
    assert (trucks["place"].tolist(), reading.warnings) == (places, [])


def test_the_lowest_saving_follower_was_last_which_is_a_doubt_where_that_place_saves_less(read):
    header, rows = "platoon,saving_eur,is_leader", "7,30,0|7,40,1|7,20,0|8,10,1|8,10,0"
    trucks, reading = read(rows, TAIL, header)
    assert (trucks["place"].tolist(), "last in rows 2, 4," in reading.doubts[0].text) == ([2, 1, 3, 1, 2], True)
    assert not read(rows, TAIL | hints(reading.doubts[0])[0], header)[1].doubts
    assert not read(rows, {"places.leader": 0.4}, header)[1].warnings


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("1,ET,leader,|1,ET,,|1,ET,leader,", "rows 2, 4: platoon '1' has more than one leader"),
        ("1,ET,follower,|1,FPT,follower,", "rows 2, 3: platoon '1' has no leader"),
        ("1,ET,,2|1,FPT,,3", "rows 2, 3: platoon '1' has no leader"),
        ("1,ET,leader,|l,ET,follower,", "row 3: a follower is alone"),
        ("1,ET,leader,|1,ET,solo,", "row 3: a truck that drove solo"),
        ("1,ET,0,|1,ET,1,", "row 2, column 'role': '0' is not a role"),
        ("1,ET,-1,|1,ET,2,", "row 2, column 'role': '-1' is not a role"),
        ("1,ET,,0|1,ET,,2", "row 2, column 'place': '0' is not a place"),
        ("1,ET,,0|1,ET,,1|2,ET,,1|2,ET,,2", "rows 4, 5: platoon '2' has no leader"),
        ("1,ET,follower,1|1,ET,leader,2", "rows 2, 3: the role and the place disagree"),
        ("1,ET,,1|1,ET,,2|1,FPT,,2", "rows 3, 4: two trucks of a platoon have the same place"),
    ],
)
def test_roles_and_places_that_do_not_fit_are_refused_with_their_rows(read, rows, told):
    with pytest.raises(ScenarioError, match=told):
        read(rows, header="platoon,type,role,place")


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("7,Elm,ET,300,1|7,Oak,FPT,300,3", "row 3: a place is beyond"),
        ("P1,Elm,ET,90,|P-01,Elm,ET,90,|P1,Oak,ET,90,|P-01,Oak,ET,90,", "'P-01' and 'P1'"),
        ("A,Elm,ET,90,|A,Oak,ET,90,|Individual,Elm,ET,90,|Individual,Oak,ET,90,", "It may mean none"),
        (
            "7,Elm,ET,90,|7,Oak,ET,90,|8,Elm,ET,90,|8,Oak,ET,90,|7,Ash,ET,90,|7,Fir,ET,90,",
            "again after other platoons in row 6",
        ),
        ("7,Elm,ET,300,1|7,,FPT,300,2", "row 3: the carrier is missing"),
        ("7,Elm,ET,100,1|7,Oak,FPT,300,2", "rows 2, 3: a platoon's trucks have different distances"),
        ("7,Elm,ET,300,1|8,Oak,FPT,300,1", "rows 2, 3: a platoon has only one truck"),
        ("|".join(f"7,Elm,ET,300,{place}" for place in range(1, 17)), "--set route.max_platoon=16"),
    ],
)
def test_an_odd_platoon_is_pointed_out(read, rows, told):
    (warning,) = read(rows, header="platoon,carrier,type,distance_km,place")[1].warnings
    assert told in warning


def test_what_trucks_saved_by_other_places_than_the_scenarios_is_a_doubt_that_offers_them(read):
    header, rows = "platoon,place,saving_eur,saved_eur", "7,1,10,4|7,2,30,30|7,3,20,17"
    (doubt,) = read(rows, header=header)[1].doubts
    assert hints(doubt)[0] == TAIL
    followed = [read(rows, hint, header) for hint in hints(doubt)]
    assert [(saved(trucks), reading.doubts) for trucks, reading in followed] == [(51, []), (50, [])]


@pytest.mark.parametrize(
    ("header", "cells"), [("trip", "A|B|A|B|C|D"), ("leg", "1|1|2|2|1|1"), ("trip,leg", "A,1|B,1|A,2|B,2|C,1|D,1")]
)
def test_legs_belong_to_trips(read, header, cells):
    rows = [f"{1 + n // 2},{'kl'[n % 2]},FPT,{cell}" for n, cell in enumerate(cells.split("|"))]
    assert read("|".join(rows), header=f"platoon,truck,type,{header}")[0]["trip"].tolist() == [1, 2, 1, 2, 3, 4]


def test_a_plate_typed_in_two_ways_is_not_billed_twice(read):
    rows = "7,AB-1,Elm,FPT,300|7,l,Oak,ET,300|7,ab 1,Elm,FPT,300"
    with pytest.raises(ScenarioError, match="twice in platoon") as refused:
        read(rows)
    assert saved(read(rows, hints(refused.value)[0])[0]) == 21


def test_an_id_used_again_is_seen_by_days_of_an_unusual_spelling(read):
    rows, header = "14.03.,1,ET|14.03.,1,FPT|15.03.,1,ET|15.03.,1,FPT", "Tour,platoon,type"
    with pytest.raises(ScenarioError, match="different dates") as refused:
        read(rows, header=header)
    assert saved(read(rows, hints(refused.value)[0], header)[0]) == 42


def test_litres_are_neither_offered_nor_taken_for_money(read):
    rows, header = "7,ET,9|7,FPT,15", "platoon,type,Fuel saved (l)"
    assert "saving_eur" not in str(read(rows, header=header)[1].doubts[0])
    assert "another unit" in read(rows, {"arrivals.columns.saving_eur": "Fuel saved (l)"}, header)[1].doubts[0].text


def test_a_place_of_0_for_trucks_that_drove_alone_does_not_shift_the_others(read):
    trucks, reading = read("7,FPT,1|7,ET,2|,FPT,", header="platoon,type,place")
    assert (saved(trucks), reading.warnings) == (14.4, [])
    trucks, reading = read("7,FPT,leader,1|7,ET,follower,2|,FPT,solo,0", header="platoon,type,role,place")
    assert (saved(trucks), reading.warnings) == (14.4, [])


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("departure", "0605", "0606"),
        ("departure", "959", "1001"),
        ("departure", "2359", "0001"),
        ("departure", "23:59", "00:01"),
        ("departure", "11:59 PM", "12:01 AM"),
        ("departure", "1746165900", "1746165960"),
        ("departure", "03/04/2024 23:59", "03/05/2024 00:00"),
        ("departure", "03/04/2024 23:59", "04/04/2024 00:00"),
        ("departure", "2025-05-02T06:00+00:00", "2025-05-02T10:01+04:00"),
        ("date,departure", "7/8/2024,2359", "7/9/2024,0000"),
    ],
)
def test_trucks_that_set_out_within_minutes_are_one_platoon_however_times_are_written(read, column, first, second):
    rows = f"7,k,Elm,FPT,300,{first}|7,l,Oak,FPT,300,{first}|7,m,Elm,FPT,300,{second}|7,n,Oak,FPT,300,{second}"
    trucks, _ = read(rows, {"arrivals.columns.time": "departure"}, f"{HEADER},{column}")
    assert (saved(trucks), trucks["platoon"].nunique()) == (63, 1)


def test_times_whose_readings_make_different_platoons_are_a_doubt_that_each_hint_ends(read):
    rows = "7,k,FPT,03/04/2024 23:59|7,l,FPT,03/04/2024 23:59|7,m,FPT,03/05/2024 00:00|7,n,FPT,03/05/2024 00:00"
    header, named = "platoon,truck,type,departure", {"arrivals.columns.time": "departure"}
    (doubt,) = read(rows, named, header)[1].doubts
    followed = [read(rows, named | hint, header) for hint in hints("\n".join(map(str, doubt.choices)))]
    assert [(saved(trucks), reading.doubts) for trucks, reading in followed] == [(42, []), (63, [])]


def test_a_truck_without_a_readable_time_stays_in_its_platoon(read):
    trucks, reading = read("|".join(["7,FPT,06:00"] * 9 + ["7,FPT,", "7,FPT,25:99"]), header="platoon,type,departure")
    assert (saved(trucks), len(reading.warnings), "row 12: the time cannot" in reading.warnings[0]) == (210, 1, True)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("truck,role", "k,leader|l,follower|l,leader|k,follower"),
        ("truck,role,time", "k,leader,06:00|l,follower,06:00|l,leader,11:00|k,follower,11:00"),
        ("truck,role,time", "k,leader,06:00|l,follower,06:00|l,leader,06:00|k,follower,06:00"),
        ("trip,place", "A,1|B,2|B,1|A,2"),
    ],
)
def test_each_leg_of_a_platoon_has_its_own_leader(read, header, rows):
    legs = ["7,1,FPT,100", "7,1,ET,100", "7,2,ET,200", "7,2,FPT,200"]
    rows = "|".join(map(",".join, zip(legs, rows.split("|"), strict=True)))
    trucks, reading = read(rows, header=f"platoon,leg,type,distance_km,{header}")
    assert (trucks["saved_eur"].tolist(), reading.warnings) == (pytest.approx([0, 4.8, 0, 14]), [])


@pytest.mark.parametrize(
    ("header", "cells", "eur"), [("trip", "A|B|C|D", 63), ("role", "L|F|F|F", 63), ("truck", "k|l|m|n", 42)]
)
def test_legs_are_each_trucks_own_where_they_cannot_be_the_platoons(read, header, cells, eur):
    rows = [f"7,FPT,{1 + n // 2},{cell}" for n, cell in enumerate(cells.split("|"))]
    assert saved(read("|".join(rows), header=f"platoon,type,leg,{header}")[0]) == eur


def test_the_lowest_saver_is_the_one_that_saves_least_a_kilometre(read):
    trucks, _ = read("7,k,Elm,FPT,100|7,l,Oak,ET,400")
    assert (trucks["role"].tolist(), saved(trucks)) == (["follower", "leader"], 7)


def test_a_guess_at_who_took_over_the_lead_is_a_doubt(read):
    header, rows = "platoon,type,distance_km,role", "7,FPT,100,leader|7,ET,300,follower|7,FPT,300,follower"
    (doubt,) = read(rows, header=header)[1].doubts
    assert "rows 3, 4 drove further than their leader" in doubt.text
    assert not read(rows, hints(doubt)[0], header)[1].doubts
