"""Whatever stands in a file, reading it gives trucks or a ScenarioError, and nothing else."""

import tomllib
from contextlib import suppress
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.tables.column import number_in
from platoonhub.scenarios.tables.formats.header import find_header
from platoonhub.scenarios.tables.times.stamps import read_stamps
from platoonhub.sim.report.inspection import as_text, starting_scenario
from support.files import inspected

pytestmark = pytest.mark.filterwarnings("error")
one_of = st.sampled_from
PIECES = one_of(
    [*"0123456789:-/., T+Z%h²٣", "00", "12", "24", "59", "2024", "9999", "e", "e400", "Mar", "Mon", " PM", "CET", "年"]
)
USUAL = one_of(
    [
        *("", "0", "1", "7", "24", "0605", "-3", "1,250", "1e9", "2024", "230314", "99999999999999999999", "n/a"),
        *("06:00", "06:15", "06:29", "24:00", "06:00-07:00", "6-7", "01:05:00-05:00", "Mon 06:00", "PM", "Tue"),
        *("2024-03-14", "03/04/24", "2024-03-14 06:00", "2024-03-14 07:00-08:00", "0001-01-01 00:00", "9999-12-31"),
        *("Total", "Car", "diesel", "A > B"),
    ]
)
CELLS = st.one_of(USUAL, USUAL, st.lists(PIECES, max_size=9).map("".join), st.text(max_size=6))
HEADERS = one_of(
    [
        *("Time", "Time", "Date", "Hour", "Minute", "Year", "Month", "Day", "End", "Period ending", "arrival_min"),
        *("Trucks", "Trucks", "Lkw/h", "Class", "Length", "Type", "To", "km", "Origin", "Lane", "Weight", "", "x"),
    ]
)
FLAGS = one_of(
    [
        *("kind=log", "kind=counts", "kind=counts", "kind=profile", "skip_bad_rows=true", "skip_bad_rows=true"),
        *("time_marks=end", "count_unit=per_hour", "interval_min=1e-9", "interval_min=15", "date_order=ymd"),
        *("time_unit=unix", "time_unit=excel", "time_unit=hhmm", "time_suffix=offset", "start=06:10"),
        *("time_format=%y%m%d", "time_format=%H%M", "time_format=%Y-%m-%d %H:%M%z", "where.Class={min=5}"),
        *('columns.time=["Date","Time"]', 'columns.count=["Trucks","x"]', "columns.time=[]", "where.Lane=>1"),
    ]
)


@st.composite
def tables(draw):
    """Most columns repeat a few cells, so that a reading gets past its first checks."""
    rows, columns = draw(st.integers(1, 5)), []
    for header in draw(st.lists(HEADERS, min_size=1, max_size=5)):
        columns.append(
            [
                header,
                *draw(st.lists(one_of(draw(st.lists(CELLS, min_size=1, max_size=3))), min_size=rows, max_size=rows)),
            ]
        )
    return "\n".join(map(";".join, zip(*columns, strict=True)))


@settings(max_examples=100)
@given(st.one_of(tables(), tables(), tables(), st.binary(max_size=40)), st.lists(FLAGS, max_size=3))
def test_any_file_is_read_or_refused(tmp_path, content, flags):
    with suppress(ScenarioError):  # The flags may not go together.
        found = inspected(tmp_path, content, " ".join(f"'arrivals.{flag}'" for flag in flags))
        assert found.error or sum(found.by_hour) == found.trucks
        assert len(as_text(found)) >= len(found.columns)
        assert tomllib.loads(starting_scenario(found))["arrivals"]["file"]


@given(st.lists(CELLS.filter(lambda cell: "\0" not in cell), max_size=8))
def test_a_cell_is_read_among_others_as_it_is_alone(cells):
    together = read_stamps(np.array(cells, object))
    for row, cell in enumerate(cells):
        alone = read_stamps(np.array([cell], object))
        assert (together.timed[row], together.dated[row]) == (alone.timed[0], alone.dated[0])
        assert not alone.timed[0] or together.clock_us[row] == alone.clock_us[0]


@given(st.datetimes(datetime(1000, 1, 1)), one_of(["%Y-%m-%d %H:%M:%S.%f", "%d %b %Y %I:%M:%S.%f %p"]))
def test_any_moment_is_read_as_it_was_written(moment, spelling):
    stamps = read_stamps(np.array([moment.strftime(spelling)], object))
    assert stamps.days("dmy")[0][0] * 86400 * 10**6 + stamps.clock_us[0] == np.datetime64(moment, "us").astype(int)


@given(st.floats(-1e12, 1e12), CELLS)
def test_a_number_is_read_as_it_was_written_and_any_text_gives_a_float(number, text):
    written = f"{number:,.3f}"
    assert number_in(written, ".") == number_in(written.translate(str.maketrans(".,", ",.")), ",") == round(number, 3)
    assert isinstance(number_in(text, ","), float)


@given(st.lists(st.lists(st.one_of(CELLS, HEADERS), max_size=7), max_size=4))
def test_a_header_is_one_of_the_rows_or_none(rows):
    names, first_data_row, *_ = find_header(rows, [])
    assert not names or len(names) == len(rows[first_data_row - 1])
