"""One log, saved in every usual way, is always the same trucks."""

import csv
import io
from datetime import datetime, timedelta, timezone

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.running import file_settings, traffic_of

TRUCKS = [
    ("007", datetime(2024, 3, 30, 0, 5, 10), False, "Malmö", 1250.5, 0.07),
    ("T2", datetime(2024, 3, 30, 12, 15), True, "Köln, Süd", 300, 0.048),
    ("T10", datetime(2024, 3, 30, 12, 15), False, "NA", 80.25, 0.081),
    ("007", datetime(2024, 3, 30, 23, 59, 59), True, "Malmö", 1250.5, 0.05),
    ("=1+1", datetime(2024, 4, 2, 0, 0), False, "Café; B", 300, 0.125),
    ("T6", datetime(2024, 4, 2, 9, 7, 3), False, "Malmö", 1250.5, 0.07),
]
MINUTES = [(row[1] - datetime(2024, 3, 30)) / timedelta(minutes=1) for row in TRUCKS]
SUMMER = datetime(2024, 3, 31, 2)
one_of = st.sampled_from
FORMS = st.fixed_dictionaries(
    {
        "container": one_of([",", ";", "\t", "|", ", ", "xlsx"]),
        "encoding": one_of(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
        "line_end": one_of(["\n", "\r\n", "\r"]),
        "quoting": one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "decimal": one_of(".,"),
        "titles": one_of([[], [["Arrivals"], []], [["Gate log", "north gate"], ["Date:", "2024-04-03 10:00"], []]]),
        "empty_rows": st.booleans(),
        "empty_columns": st.booleans(),
        "case": one_of([str, str.upper, str.title, " {} ".format]),
        "names": st.tuples(
            one_of(["truck", "Truck ID", "Licence plate"]),
            one_of(["arrival", "Gate in", "Timestamp", "time"]),
            one_of(["type", "Fuel", "Powertrain"]),
            one_of(["destination", "Dest."]),
            one_of(["distance_km", "Distance (km)"]),
            one_of(["saving", "Saving per km"]),
        ),
        "date": one_of(
            [
                "%Y-%m-%d",
                "%Y/%m/%d",
                "%d/%m/%Y",
                "%m/%d/%Y",
                "%d.%m.%y",
                "%d %b %Y",
                "%B %d, %Y",
                "%a %d-%b-%y",
                "typed",
            ]
        ),
        "clock": one_of(["%H:%M:%S", "%I:%M:%S %p", "%H:%M:%S.000"]),
        "layout": one_of(["together", "apart", "offsets"]),
        "words": one_of([("FPT", "ET"), ("diesel", "electric"), ("Diesel ", "BEV"), ("ICE", "EV")]),
        "rows": st.permutations(TRUCKS),
        "columns": st.permutations(range(7)),
    }
)


def cells_of(truck, form):
    name, time, electric, destination, distance, saving = truck
    typed = form["container"] == "xlsx" and form["date"] == "typed"
    date, clock = time.strftime(form["date"].replace("typed", "%Y-%m-%d")), time.strftime(form["clock"])
    if form["layout"] == "offsets":
        hours = 1 if time < SUMMER else 2
        when = [
            time.replace(tzinfo=timezone(timedelta(hours=1))).astimezone(timezone(timedelta(hours=hours))).isoformat(),
            "",
        ]
    elif form["layout"] == "apart":
        when = [time.time(), time.date()] if typed else [clock, date]
    else:
        when = [time if typed else f"{date} {clock}", ""]
    numbers = [number if typed else str(number).replace(".", form["decimal"]) for number in (distance, saving)]
    return [name, when[0], form["words"][electric], destination, *numbers, when[1]]


def saved(form):
    header = [*map(form["case"], form["names"]), form["case"]("date") if form["layout"] == "apart" else ""]
    rows = [[row[i] for i in form["columns"]] for row in [header, *(cells_of(truck, form) for truck in form["rows"])]]
    if form["empty_columns"]:
        rows = [["", *row, "", ""] for row in rows]
    if form["empty_rows"]:
        rows = [*rows[:3], [], [""] * len(rows[0]), *rows[3:], []]
    rows = form["titles"] + rows
    if form["container"] == "xlsx":
        book, data = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append([cell or None for cell in row])
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(data)
        return data.getvalue()
    text = io.StringIO()
    # The csv module takes one character, so a bell stands in for a comma and a space.
    separator, quoting = ("\a", csv.QUOTE_ALL) if form["container"] == ", " else (form["container"], form["quoting"])
    csv.writer(text, delimiter=separator, lineterminator=form["line_end"], quoting=quoting).writerows(rows)
    return text.getvalue().replace("\a", ", ").encode(form["encoding"])


@settings(max_examples=100)
@given(FORMS)
def test_any_mix_of_forms_gives_the_same_trucks(tmp_path, form):
    traffic = traffic_of(file_settings(tmp_path, saved(form)))
    names, _, electric, destinations, distances, savings = map(list, zip(*TRUCKS, strict=True))
    assert traffic.truck.tolist() == names
    assert traffic.arrival_min.tolist() == MINUTES
    assert traffic.electric.tolist() == electric
    assert traffic.destination.tolist() == destinations
    assert traffic.saving_eur.tolist() == pytest.approx(
        [km * saving for km, saving in zip(distances, savings, strict=True)]
    )
