"""The one classifier: what kind of file this is, where nobody has said.

A kind scores a point for each column that one of its fields explains, and loses some for a required field that none
holds. `_SIGNS` add what the rows show. A key overrules the score.
"""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from .errors import ScenarioError
from .reading import Reading
from .settings.arrivals import FILE_KINDS, HOURS_IN_A_CYCLE, Arrivals
from .settings.loading import with_overrides
from .settings.network import Network
from .settings.schema import Scenario
from .tables.fields import KINDS, Sign
from .tables.fits import Fit
from .tables.formats.opening import open_file
from .tables.formats.square import unfold_square
from .tables.opening import known_headers, tables_of
from .tables.table import Column, Table
from .tables.tidy import leave_out_other_rows
from .tables.times.instants import Times, read_times
from .tables.unfolding import unfold
from .tables.vocabulary import LENGTHS, WORDS, has_word, unit_in
from .traffic.files.count_columns import count_like, may_be_an_id, names_trucks
from .traffic.files.shape import describes_trucks, even_steps, has_ids, headed_as_counts

GUESSED_KIND = "guessed-kind"
_IN_WORDS = {
    "log": "a log of single trucks",
    "counts": "counts by interval",
    "profile": "a profile of hours",
    "flows": "flows between hubs",
    "platoons": "platoons that drove, for `platoonhub settle`",
    "roads": "roads, for network.roads",
    "hubs": "hubs, for network.hubs",
    "config": "the units of a network",
}
_MISSING, _PRESET = -3, 10
_HEAD_START = {"counts": -10, "profile": -10}
"""Any table with a time could be these, so they need a sign."""


def with_kind_of_file(scenario: Scenario) -> Scenario:
    """Return the scenario with the kind that its `arrivals.file` shows, unless it has a kind that reads a file."""
    return guess_traffic(scenario)[0]


def guess_traffic(scenario: Scenario) -> tuple[Scenario, Reading]:
    """Return what `with_kind_of_file` does, with a note that says so if the kind was guessed."""
    settings, reading = scenario.arrivals, Reading()
    if settings.kind in FILE_KINDS or not settings.file:
        return scenario, reading
    scores = score_kinds(settings, on_a_network=bool(scenario.network.roads))
    kind = max(FILE_KINDS, key=lambda kind: scores.get(kind, -math.inf))
    text = f"{Path(settings.file).name} was taken for {_IN_WORDS[kind]}, as a guess. arrivals.kind overrules that."
    likeliest = best_of(scores)
    if likeliest not in FILE_KINDS:
        text += f" It looks more like {_IN_WORDS[likeliest]}."
    if len(scores) > 1:  # Otherwise a key or the format decided, or the file cannot be opened.
        reading.note(GUESSED_KIND, text)
    return with_overrides(scenario, {"arrivals.kind": kind}), reading


def score_kinds(settings: Arrivals, *, on_a_network: bool = False) -> dict[str, int]:
    """Return the score of each kind that `settings.file` may be. Among equals the first wins, which is the log.

    A file that cannot be opened is a log too, whose reader then says what is wrong.
    """
    if settings.columns.count or settings.count_unit or settings.time_marks:
        return {"counts": 0}
    if not os.path.isfile(settings.file or ""):  # noqa: PTH113 - unlike Path.is_file, it never raises.
        return {"log": 0}  # A pipe can be read only once.
    if settings.flow_period:
        return {"flows": 0}
    # What does not bear on the kind must not stop the reading.
    lenient = settings.model_copy(update={"decimal": settings.decimal or ".", "skip_bad_rows": True})
    sheets = []
    with suppress(ScenarioError):
        opened = open_file(lenient, known_headers(KINDS.values(), lenient, lenient), glimpse=True)
        if held := opened.sheets[0].metadata.holds:
            return {"flows": -10} | {held: 0}
        tables = tables_of(opened, KINDS["log"], lenient, lenient)
        sheets = [_score_sheet(_Sheet(table, on_a_network)) for table in tables if table.row_count]
    if any(best_of(scores) == "roads" for scores in sheets):  # A sheet of their hubs may come with them.
        sheets = [scores for scores in sheets if best_of(scores) != "hubs"]
    return max(sheets, key=lambda scores: max(scores.values()), default={"flows" if on_a_network else "log": 0})


def best_of(scores: dict[str, int]) -> str:
    """Return the kind with the highest score."""
    return max(scores, key=scores.__getitem__)


class _Sheet:
    """The first rows of one sheet, and what several signs ask of them."""

    def __init__(self, log: Table, on_a_network: bool) -> None:
        leave_out_other_rows(log)
        self.log, self.on_a_network = log, on_a_network

    def as_kind(self, kind: str) -> Table:
        return self.log.copy(KINDS[kind], Network() if KINDS[kind].section == "network" else None)

    @cached_property
    def timed(self) -> tuple[Table, Times] | None:
        """The sheet as counts, with its times read in any order of dates that fits."""
        given = self.log.settings.date_order
        for order in [given] if given else [None, "dmy", "mdy", "ymd"]:
            table = self.as_kind("counts")
            table.settings = table.settings.model_copy(update={"date_order": order})
            with suppress(ScenarioError):
                times = read_times(table, of_intervals=True)
                if 2 * table.kept.sum() > self.log.kept.sum():
                    return table, times
        return None

    @cached_property
    def steps(self) -> int:
        """How many even steps the times make, unless something says that each row is one truck."""
        if self.log.settings.columns.count == "" or has_ids(self.log) or describes_trucks(self.log):
            return 0
        return even_steps(*self.timed, share=0.7) if self.timed else 0

    @cached_property
    def weights(self) -> list[Column]:
        """The columns that may weigh the hours, if there is one row for each of a day or a week."""
        if not self.steps or not self.timed:
            return []
        table, times = self.timed
        if times.dated or self.steps + 1 != table.kept.sum() or table.kept.sum() not in HOURS_IN_A_CYCLE:
            return []
        return self.as_kind("profile").candidates("weight") or table.fitting("weight")


def _score_sheet(sheet: _Sheet) -> dict[str, int]:
    if square := unfold_square(sheet.log.grid, "flows", False):
        words = f"{square.metadata.title} {Path(sheet.log.name).stem}"
        is_of_trips = has_word(words, WORDS["traffic"]) and not unit_in(words, LENGTHS)
        return {"flows": 0} if is_of_trips else {"roads": 0, "flows": -2}
    scores = {kind: _score_fields(sheet.as_kind(kind)) + _HEAD_START.get(kind, 0) for kind in KINDS}
    for sign in _SIGNS:
        if sign.shows(sheet):
            scores = {kind: score + sign.points.get(kind, 0) for kind, score in scores.items()}
    return scores


def _score_fields(table: Table) -> int:
    """Return how well a kind's fields explain a table. A slip in one header does not count against it."""
    explained, score = set(), _PRESET if table.kind.preset else 0
    for name in table.kind.required + table.kind.optional:
        columns, _, fit = table.match(name)
        if columns and fit > Fit.NO:
            explained.add(columns[0])
        elif not columns and name in table.kind.required:
            score += 1 if table.misspelt(name) else _MISSING
    return score + len(explained)


def _has_a_column_for_each_hour(sheet: _Sheet) -> bool:
    return not sheet.on_a_network and bool(unfold(sheet.as_kind("counts")))


def _counts_even_intervals(sheet: _Sheet) -> bool:
    """A column is headed as a count, or several hold numbers. A few under `Lkw` may be ids, unless they repeat."""
    if not sheet.steps or not sheet.timed:
        return False
    table = sheet.timed[0]
    numbers = count_like(table)
    headed = headed_as_counts(table, numbers)
    for column in headed:
        if not may_be_an_id(table, column) or len(column.sample) > max(8, 1.2 * len(set(column.sample))):
            return True
    return len(numbers) > 1 and (bool(headed) or any(map(names_trucks, numbers)) or sheet.steps >= 5)


def _weighs_each_hour(sheet: _Sheet) -> bool:
    return bool(sheet.weights) and bool(sheet.as_kind("profile").candidates("weight") or _has_hours(sheet))


def _has_shares_of_each_hour(sheet: _Sheet) -> bool:
    return len(sheet.weights) == 1 and 0 < sheet.weights[0].sample_numbers.max(initial=0) < 1


def _has_hours(sheet: _Sheet) -> bool:
    return bool(sheet.log.candidates("hour"))


def _has_clock_times(sheet: _Sheet) -> bool:
    return any(column.has_clock_times for column in sheet.log.columns)


def _has_times(sheet: _Sheet) -> bool:
    """`From` may be a place, and `Period` may hold words such as `peak`."""
    times = [column for column in sheet.log.candidates("time") if column not in sheet.log.candidates("origin")]
    return _has_clock_times(sheet) or any(char.isdigit() for column in times for char in "".join(column.sample))


def _has_arrivals(sheet: _Sheet) -> bool:
    return sheet.log.match("time").sign >= Sign.ALIKE


def _speaks_of_traffic(sheet: _Sheet) -> bool:
    return any(has_word(column.name, WORDS["traffic"]) for column in sheet.log.columns)


def _calls_its_ends_as_trips_do(sheet: _Sheet) -> bool:
    return any(has_word(column.name, ["destination", "dest"]) for column in sheet.log.columns)


def _counts_trips_on_a_network(sheet: _Sheet) -> bool:
    """Any table does that has no times, and so does one with a column such as `trips`."""
    weights = [column for column in sheet.as_kind("flows").candidates("weight") if not may_be_an_id(sheet.log, column)]
    if _has_times(sheet):
        return sheet.on_a_network and any(has_word(column.name, WORDS["flow"]) for column in weights)
    return sheet.on_a_network and not _has_hours(sheet)


def _lacks_an_end(sheet: _Sheet) -> bool:
    flows = sheet.as_kind("flows")
    ends = [flows.candidates(end) or flows.misspelt(end) for end in ("origin", "destination")]
    return not sheet.on_a_network and not all(ends)


class _Sign(NamedTuple):
    """Something that a sheet may show, and the points that it gives to some kinds."""

    shows: Callable[[_Sheet], bool]
    points: dict[str, int]


_SIGNS = (
    _Sign(_has_a_column_for_each_hour, {"counts": 60}),
    _Sign(_has_shares_of_each_hour, {"profile": 40}),
    _Sign(_counts_even_intervals, {"counts": 30}),
    _Sign(_weighs_each_hour, {"profile": 20}),
    _Sign(_counts_trips_on_a_network, {"flows": 15}),
    _Sign(lambda sheet: has_ids(sheet.log), {"flows": -20}),
    _Sign(_lacks_an_end, {"flows": -10}),
    _Sign(_has_arrivals, {"platoons": -10}),
    _Sign(_has_times, {"flows": -3}),
    _Sign(_has_clock_times, {"roads": -3, "hubs": -3}),
    _Sign(_has_hours, {"hubs": -3}),
    _Sign(_speaks_of_traffic, {"roads": -2}),
    _Sign(_calls_its_ends_as_trips_do, {"roads": -2}),
)
