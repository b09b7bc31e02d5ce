"""Tables with random spellings, orders and units are read back as written, and broken cells become findings."""

import csv
import io
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.reading import UnsettledError
from platoonhub.scenarios.roles import guess_file
from platoonhub.scenarios.settings.arrivals import Arrivals
from platoonhub.scenarios.settings.network import Network
from platoonhub.scenarios.tables.fields import FIELDS, KINDS
from platoonhub.scenarios.tables.fits import TYPES
from platoonhub.scenarios.tables.opening import open_table
from platoonhub.scenarios.tables.parsing import PARSERS, parse
from platoonhub.scenarios.tables.times.instants import parse_times
from platoonhub.scenarios.traffic.files.platoons import read_platoons
from platoonhub.scenarios.traffic.prepare import prepare_arrivals

pytestmark = pytest.mark.filterwarnings("error")
one_of = st.sampled_from
DAY = datetime(2024, 3, 14)
KM_IN = {"km": 1, "mi": 1.609344, "m": 0.001}
FUELS = [("ET", "FPT"), ("electric", "Diesel"), ("BEV", "ICE"), ("Elektro", "Diesel"), ("電気", "軽油")]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y/%m/%d"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%H:%M:%S.000"]
NAMES = ["Köln", "Oak & Sons", "O'Neil, Ltd", "東京", "Ash"]


def write(data, path, columns):
    """Save the columns in a random order, with a random style of header, separator, decimal mark and encoding."""
    separator = data.draw(one_of(",;\t|"))
    mark = "." if separator == "," else data.draw(one_of(".,"))
    style = data.draw(one_of([str, str.upper, str.title, lambda header: header.replace(" ", "_")]))
    headers = data.draw(st.permutations(list(columns)))
    text = io.StringIO()
    text.write(data.draw(one_of(["", "", "Exported from the gate\n\n"])))
    writer = csv.writer(text, delimiter=separator, lineterminator=data.draw(one_of(["\n", "\r\n"])))
    writer.writerow(map(style, headers))
    for row in zip(*(columns[header] for header in headers), strict=True):
        writer.writerow(f"{cell:.6f}".replace(".", mark) if isinstance(cell, float) else cell for cell in row)
    path.write_bytes(text.getvalue().encode(data.draw(one_of(["utf-8", "utf-8-sig", "utf-16"]))))
    return str(path)


def spell_times(data, moments, headers):
    date, clock = data.draw(one_of(DATES)), data.draw(one_of(CLOCKS))
    header = data.draw(one_of(headers))
    if data.draw(st.booleans()):
        return {header: [f"{moment:{date} {clock}}" for moment in moments]}
    dates = {data.draw(one_of(["date", "Datum", "local date"])): [f"{moment:{date}}" for moment in moments]}
    return dates | {header: [f"{moment:{clock}}" for moment in moments]}


def spell_trucks(data, size):
    """Return columns of single trucks, and whether each is electric, its kilometres and its carrier."""
    cells = st.tuples(st.booleans(), st.integers(20, 900), one_of(NAMES))
    electric, km, carriers = zip(*data.draw(st.lists(cells, min_size=size, max_size=size)), strict=True)
    words, unit = data.draw(one_of(FUELS)), data.draw(one_of(list(KM_IN)))
    distance = data.draw(one_of(["distance {}", "trip distance ({})", "Entfernung [{}]"])).format(unit)
    columns = {
        data.draw(one_of(["truck", "plate", "vehicle id", "Kennzeichen"])): [f"T{n}" for n in range(size)],
        data.draw(one_of(["type", "fuel", "powertrain", "Antrieb"])): [words[not each] for each in electric],
        distance: [each / KM_IN[unit] for each in km],
        data.draw(one_of(["carrier", "haulier", "Spedition", "carrier name"])): carriers,
    }
    return columns, list(electric), list(km), list(carriers)


def read_traffic(path, kind):
    assert guess_file(path).kind == kind
    process = prepare_arrivals(load_scenario("day", {"arrivals.file": path, "arrivals.kind": kind}))
    assert not process.reading.doubts
    return process


@settings(max_examples=40)
@given(st.data(), st.lists(st.integers(0, 3 * 1440), min_size=2, max_size=12, unique=True))
def test_a_log(tmp_path, data, minutes):
    columns, electric, km, carriers = spell_trucks(data, len(minutes))
    moments = [DAY + timedelta(minutes=minute) for minute in minutes]
    columns |= spell_times(data, moments, ["arrival", "gate in", "Ankunft", "timestamp", "actual arrival time"])
    log, order = read_traffic(write(data, tmp_path / "a.csv", columns), "log"), np.argsort(minutes)
    assert log.clock.labels(log.arrival_min).tolist() == [moment.isoformat() for moment in sorted(moments)]
    assert log.known["type"].tolist() == [electric[n] for n in order]
    assert log.known["distance_km"] == pytest.approx([km[n] for n in order])
    assert log.known["carrier"].tolist() == [carriers[n] for n in order]


@settings(max_examples=40)
@given(st.data(), one_of([5, 15, 30, 60]), st.lists(st.integers(1, 60), min_size=4, max_size=12), st.booleans())
def test_counts(tmp_path, data, step_min, counts, as_rates):
    rows = data.draw(st.permutations(range(len(counts))))
    starts = [DAY + timedelta(hours=6, minutes=step_min * row) for row in rows]
    header = data.draw(one_of(["trucks", "HGVs", "number of lorries", "heavy vehicles"]))
    counts[0] = 7  # Multiples of 4 alone would look like rates.
    numbers = [counts[row] * (60 // step_min if as_rates else 1) for row in rows]
    columns = spell_times(data, starts, ["time", "start", "Zeit"]) | {header + " per hour" * as_rates: numbers}
    read = read_traffic(write(data, tmp_path / "a.csv", columns), "counts")
    assert read.counts.tolist() == counts
    assert read.start_min.tolist() == [360 + step_min * row for row in range(len(counts))]
    assert set(read.length_min) == {step_min}


@settings(max_examples=25)
@given(st.data(), st.lists(st.integers(1, 99), min_size=24, max_size=24), one_of([1, 0.01, 0.0001]))
def test_a_profile(tmp_path, data, weights, scale):
    hours = data.draw(st.permutations(range(24)))
    spell = data.draw(one_of([str, "{:02}:00".format, "{}h".format, lambda hour: f"{hour:02}-{hour + 1:02}"]))
    columns = {
        data.draw(one_of(["hour", "hour of day", "Stunde"])): list(map(spell, hours)),
        data.draw(one_of(["weight", "share", "fraction", "Anteil"])): [weights[hour] * scale for hour in hours],
    }
    rates = read_traffic(write(data, tmp_path / "a.csv", columns), "profile").per_hour
    assert rates / rates.sum() == pytest.approx(np.divide(weights, sum(weights)))


@settings(max_examples=40)
@given(st.data(), st.lists(st.integers(2, 4), min_size=1, max_size=3))
def test_platoons(tmp_path, data, sizes):
    members = [(platoon, place) for platoon, size in enumerate(sizes) for place in range(1, size + 1)]
    members = data.draw(st.permutations(members))
    columns, electric, km, carriers = spell_trucks(data, len(members))
    first = data.draw(one_of([0, 1]))
    columns[data.draw(one_of(["platoon", "convoy id", "Konvoi"]))] = [f"P{platoon + 1}" for platoon, _ in members]
    columns[data.draw(one_of(["place", "position"]))] = [place - 1 + first for _, place in members]
    starts = [DAY + timedelta(hours=5 * platoon) for platoon, _ in members]
    path = write(data, tmp_path / "a.csv", columns | spell_times(data, starts, ["departure", "Abfahrt"]))
    assert guess_file(path).kind == "platoons"
    trucks, reading = read_platoons(load_scenario("day", {"arrivals.file": path}))
    assert not reading.doubts
    assert list(zip(trucks["platoon"], trucks["place"], strict=True)) == [(f"P{p + 1}", n) for p, n in members]
    assert ((trucks["type"] == "ET").tolist(), trucks["carrier"].tolist()) == (electric, carriers)
    assert trucks["distance_km"].tolist() == pytest.approx(km)


PIECES = [*"0123456789:-/., T+%€$²٣e", "00", "24", "2024", "e400", "Mar", " PM", "km", "mi", "h", "SEK", "nan", "inf"]
BROKEN = st.one_of(st.lists(one_of(PIECES), max_size=8).map("".join), st.text(max_size=5))
PARSED = [
    (kind.name, field.name)
    for kind in KINDS.values()
    for field in kind.fields.values()
    if field.type in (*PARSERS, "time")
]


@settings(max_examples=400)
@given(one_of(PARSED), st.lists(BROKEN.filter(lambda text: "\0" not in text), min_size=1, max_size=4))
def test_any_text_gives_each_parser_values_or_a_finding(tmp_path, parsed, cells):
    kind, name = parsed
    with (tmp_path / "a.csv").open("w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([["truck", "date", "cell"], *(["A", "", c] for c in cells)])
    network = Network() if KINDS[kind].section == "network" else None
    with suppress(UnsettledError):
        table = open_table(kind, Arrivals(file=str(tmp_path / "a.csv")), network)
        column = table.columns[-1]
        if table.kind.fields[name].type == "time":
            values = parse_times(table, column, None).local_us
        else:
            values = parse(table, column, name)
        assert len(values) == len(table.kept)
        assert values.dtype == object or not np.isinf(values).any()


def test_every_field_has_a_known_type_and_belongs_to_a_kind():
    assert {field.type for field in FIELDS.values()} <= set(TYPES)
    assert {field.name for field in FIELDS.values()} == {name for kind in KINDS.values() for name in kind.fields}
