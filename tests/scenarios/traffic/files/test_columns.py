"""Which rows of a log are trucks, and which column is what."""

import unicodedata

import numpy as np
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from support.files import flags_for, inspected, sure
from support.running import file_settings, traffic_of

MINUTES = np.sort(np.random.default_rng(2).choice(np.arange(360, 900), 30, replace=False)).tolist()


@pytest.fixture
def look(tmp_path):
    return lambda content, flags="": inspected(tmp_path, content, flags)


@pytest.fixture
def read(tmp_path):
    return lambda lines, **arrivals: traffic_of(file_settings(tmp_path, "\n".join(lines), **arrivals))


def log(header, *cells):
    """Thirty rows, which go through the cells in turn."""
    return [f"Time;{header}", *(f"{m // 60}:{m % 60:02};{cells[n % len(cells)]}" for n, m in enumerate(MINUTES))]


@pytest.mark.parametrize(
    "lines",
    [
        log("VehClass", 2, 3, 9),
        log("Fahrzeugart", "Pkw", "Krad", "Lkw"),
        log("Vehicle type", "Car", "Van", "Artic"),
        log("Catégorie", "VL", "VL", "PL"),
        log("Rodzaj", "Car", "Bus", "Heavy truck"),
        log("Länge [cm]", 420, 610, 1650),
        log("Length_ft", 15, 19, 70),
        log("Pituus", "4,2", "4,7", "16,5"),
        log("Luokka", 2, 2, 9, 2, 3, 9, 2, 2, 8, 2),
        log("Axles", 2, 2, 5),
        log("Class (FHWA 13)", 2, 3, 9),
        log("Class (2=car)", 2, 3, 9),
    ],
    ids=lambda lines: lines[0],
)
def test_cars_among_the_trucks_are_doubted_with_a_filter_that_leaves_them_out(look, lines):
    found = look(lines)
    assert f"'{lines[0][5:]}'" in found.doubts[0].text
    assert sure(look(lines, flags_for(found, "arrivals.where")))[0] == (9 if "Luokka" in lines[0] else 10)
    assert sure(look(lines, flags_for(found, "If all are trucks")))[0] == 30


@pytest.mark.parametrize(
    "lines",
    [
        log("Emission class", "Euro 5", "Euro 6"),
        log("Carrier", "Van Dijk", "Heavy Haul"),
        log("Longitude", "8.1", "9.2"),
        log("Axles", 3, 5),
        log("Class", 9),
        log("Vehicle type", "Tanker", "Reefer", ""),
    ],
    ids=lambda lines: lines[0],
)
def test_a_log_of_trucks_raises_no_doubt(look, lines):
    assert sure(look(lines))[0] == 30


@pytest.mark.parametrize(
    ("wanted", "trucks"),
    [
        (">=8", 18),
        (">8", 12),
        ("<=8", 18),
        ("<8", 12),
        ("8+", 18),
        ("5-13", 18),
        ("5..9", 18),
        ("5 to 8", 12),
        ("2,9", 12),
    ],
)
def test_a_range_typed_as_text_gets_the_setting_that_was_meant(look, wanted, trucks):
    lines = log("Class", 2, 5, 8, 9, 14)
    refused = look(lines, f"--set 'arrivals.where.Class={wanted}'")
    assert refused.error
    assert sure(look(lines, flags_for(refused, "Write")))[0] == trucks


def test_a_range_includes_its_ends_and_a_band_is_a_value(read):
    lines = log("Length", "7,9", "8", "25 m", "25,1", "")
    assert [len(read(lines, where={"Length": ends})) for ends in ({"min": 8, "max": 25}, {"max": 8})] == [12, 12]
    assert len(read(log("Band", "0-5", "5-13"), where={"Band": ["5-13", "13-20"]})) == 15


@pytest.mark.parametrize("ends", [{}, {"min": "8"}, {"from": 8}, {"min": 9, "max": 8}, {"min": float("nan")}])
def test_a_range_that_is_none_is_refused(ends):
    with pytest.raises(ScenarioError, match=r"arrivals\.where\.Length should be a range"):
        load_scenario("day", {"arrivals.where.Length": ends})


@pytest.mark.parametrize(
    ("header", "km"),
    [
        ("Destination_Location;Trip_Distance_In_Km", 1),
        ("finalDestinationName;routeDistanceKm", 1),
        ("Zielort;Entfernung [km]", 1),
        ("目的地;距離(km)", 1),
        ("Dest city;Distance (miles)", 1.609344),
    ],
)
def test_a_role_is_found_among_idle_words(read, header, km):
    traffic = read(log(header, "Bonn;100", "Ulm;250"))
    assert traffic.destination[:2].tolist() == ["Bonn", "Ulm"]
    assert traffic.distance_km[:2] == pytest.approx([100 * km, 250 * km])
    assert not traffic.reading.warnings


@pytest.mark.parametrize(
    ("lines", "role"),
    [
        (log("Destination region", "North", "South"), "destination"),
        (log("Direction of travel", "NB", "SB"), "destination"),
        (log("Fleet owner", "Ash", "Oak"), "carrier"),
        (log("EV", "Y", "N"), "type"),
        (log("Estimated distance left", 100, 250), "distance_km"),
        (log("Moottori", "Diesel", "Electric"), "type"),
    ],
)
def test_an_unread_column_is_offered_for_the_role_that_it_suggests(look, lines, role):
    found = look(lines)
    assert role in [column.role for column in look(lines, flags_for(found, "gives the")).columns]
    assert not look(lines, flags_for(found, "If none")).doubts


def test_a_fuel_is_found_beside_a_body_type(read):
    assert read(log("Type;Vehicle type", "Tanker;Diesel", "Reefer;BEV")).electric[:2].tolist() == [False, True]


@pytest.mark.parametrize("header", ["Arrival", "Actual_Arrival_Time"])
def test_an_arrival_in_hhmm_is_not_passed_over_for_a_later_time(look, header):
    lines = [f"{header},Billed", *(f"{m // 60}{m % 60:02},{m // 60 + 2}:00" for m in MINUTES)]
    lines.append("Total,")
    found = look(lines)
    assert sure(found)[1] == f"{MINUTES[0] // 60:02}:{MINUTES[0] % 60:02}"


def test_a_distance_of_0_is_missing(read):
    traffic = read(log("km", 0, 120))
    assert traffic.distance_km[:2].tolist() == [300, 120]
    assert "counts as missing" in traffic.reading.warnings[0]


@pytest.mark.parametrize("date", ["", "2024-03-14 "])
def test_rows_sorted_by_vehicle_are_no_clock_that_jumps(read, date):
    rows = [f"{plate},{date}{hour}:1{n}" for n, plate in enumerate("ABC") for hour in (5, 9, 14, 22)]
    assert not read(["Plate,Time", *rows]).reading.warnings


def test_one_name_typed_in_several_ways_is_one_but_ids_stay(read):
    spellings = ["Köln", "Köln", "KÖLN", unicodedata.normalize("NFD", "Köln"), "Ｋöｌｎ", "Kö ln.", "Koln"]
    traffic = read(log("Truck;To;Carrier", *(f"{name};{name};{name}" for name in spellings)))
    assert set(traffic.destination) == set(traffic.carrier) == {"Köln", "Koln"}
    assert set(traffic.truck) == set(spellings)
    assert ["taken as one" in warning for warning in traffic.reading.warnings] == [True, True]
    assert len(read(log("To", *spellings[:6]), where={"To": "köln"})) == 30
