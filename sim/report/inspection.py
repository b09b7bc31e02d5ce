"""How the files of traffic and of a network are read: the findings as plain data, and as text."""

import json
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.classify import GUESSED_KIND, guess_traffic
from platoonhub.scenarios.clock import Clock, Floats, time_label
from platoonhub.scenarios.network.files import read_network
from platoonhub.scenarios.reading import ColumnUse, Finding, Reading, UnsettledError, counted, joined
from platoonhub.scenarios.settings.keys import split_key
from platoonhub.scenarios.settings.paths import change_paths, portable
from platoonhub.scenarios.tables.account import COLUMNS, FORM
from platoonhub.scenarios.traffic.draw import Stream
from platoonhub.scenarios.traffic.files.platoons import read_platoons
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.scenarios.traffic.processes import Counted, Poisson, Process

_BAR_WIDTH = 40
_CELL_WIDTH = 48


@dataclass(frozen=True)
class Inspection:
    """What was found of a scenario's files. `scenario` has the kind that its traffic was read as.

    If the file cannot be read, `error` says why, with the choices that would let it, and there are no trucks.
    `by_hour` has the seed's trucks in each hour of the day.
    """

    scenario: Scenario
    reading: Reading
    error: Finding | None = None
    trucks: int = 0
    period: tuple[str, str] | None = None
    by_hour: tuple[int, ...] = ()

    @property
    def columns(self) -> list[ColumnUse]:
        return self.reading.columns

    @property
    def notes(self) -> list[str]:
        return self.reading.notes

    @property
    def warnings(self) -> list[str]:
        """Those that are no `doubts`."""
        return [str(finding) for finding in self.reading.findings if finding.level == "warning"]

    @property
    def doubts(self) -> list[Finding]:
        return self.reading.doubts


def inspect_file(scenario: Scenario) -> Inspection:
    """Read the scenario's files as a run would, without simulating. A fault in one is a finding, not an exception.

    A network needs no traffic for this.
    """
    scenario, guess = guess_traffic(scenario)
    try:
        if scenario.network.roads and not scenario.arrivals.file:
            return Inspection(scenario, joined(read_network(scenario.network).readings))
        found = findings(scenario, prepare_arrivals(scenario))
    except ScenarioError as error:
        found = _refused(scenario, error)
    found.reading.findings += guess.findings
    return found


def inspect_bill(scenario: Scenario) -> Inspection:
    """Read `arrivals.file` as `settle` would."""
    try:
        found = Inspection(scenario, read_platoons(scenario)[1])
    except ScenarioError as error:
        found = _refused(scenario, error)
    text = "It was taken for platoons that drove, as a guess, and read as `settle` does. arrivals.kind overrules that."
    found.reading.note(GUESSED_KIND, text)
    return found


def _refused(scenario: Scenario, error: ScenarioError) -> Inspection:
    finding = error.finding if isinstance(error, UnsettledError) else Finding("refused", "error", str(error))
    return Inspection(scenario, error.reading or Reading(), error=finding)


def findings(scenario: Scenario, process: Process) -> Inspection:
    """Return the findings about traffic that has been read."""
    minutes, _ = process.draw(Stream.ARRIVALS.generator(scenario.seed))
    if not len(minutes):
        return Inspection(scenario, process.reading)
    first, last = minutes[0], minutes[-1]
    if isinstance(process, Counted):
        first, last = process.start_min[0], (process.start_min + process.length_min).max()
    elif isinstance(process, Poisson):
        first, last = process.start_min, process.end_min
    period = time_label(first, process.clock), time_label(last, process.clock)
    by_hour = tuple(np.bincount(_hours_of_day(minutes, process.clock), minlength=24).tolist())
    return Inspection(scenario, process.reading, trucks=len(minutes), period=period, by_hour=by_hour)


def as_text(found: Inspection) -> list[str]:
    """Return paragraphs for a terminal, without the error."""
    notes = [finding for finding in found.reading.findings if finding.level == "note" and finding.code != COLUMNS]
    # The columns are those of the last file that was opened.
    opened = max((number for number, note in enumerate(notes) if note.code == FORM), default=0)
    lines = [*map(str, notes[: opened + 1]), *_column_lines(found), *map(str, notes[opened + 1 :])]
    if found.period:
        most = max(found.by_hour)
        lines += ["", f"{counted(found.trucks, 'truck')}, by hour of the day:"]
        lines += [
            f"  {hour:02}:00 {trucks:{len(f'{most:,}') + 1},} {'#' * -(-_BAR_WIDTH * trucks // most)}".rstrip()
            for hour, trucks in enumerate(found.by_hour)
        ]
    if lines and lines[-1]:
        lines.append("")
    lines += [*(f"Warning: {warning}" for warning in found.warnings), *(f"Doubt: {d}" for d in found.doubts)]
    if not found.error and not found.doubts:
        lines.append("No doubt was found about how to read it.")
    return lines


def starting_scenario(found: Inspection) -> str:
    """Return a scenario file that reads the file in the same way, with each open choice as a comment."""
    given = found.scenario.model_dump(exclude_unset=True, exclude_defaults=True)
    change_paths(given, portable)
    command = "platoonhub run my.toml" if found.scenario.arrivals.file else "platoonhub run my.toml --arrivals TRIPS"
    lines = [f"# A scenario to start from. Save it as my.toml, then: {command}", *_assignments(given)]
    for choice in (choice for doubt in filter(None, [found.error, *found.doubts]) for choice in doubt.choices):
        lines.append(f"# {choice.meaning}:")
        for key, value in choice.settings.items():
            lines += [f"#   {line}" for line in _assignments(value, *split_key(key))]
    return "\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda c: f"\\u{ord(c[0]):04x}", line) for line in lines)


def _assignments(value: Any, *path: str) -> list[str]:
    """Return lines of TOML with dotted keys and no tables, so that a line can be added anywhere."""
    if isinstance(value, dict):
        return [line for key, item in value.items() for line in _assignments(item, *path, key)]
    key = ".".join(part if re.fullmatch(r"[\w-]+", part, re.ASCII) else _spelled(part) for part in path)
    return [f"{key} = {_spelled(value)}"]


def _spelled(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _hours_of_day(minutes: Floats, clock: Clock | None) -> np.ndarray:
    if clock and clock.offsets_min:
        which = np.maximum(np.searchsorted(clock.changes_min, minutes, side="right") - 1, 0)
        minutes = minutes + np.array(clock.offsets_min)[which] - clock.offsets_min[0]
    return (minutes // 60 % 24).astype(int)


def _column_lines(found: Inspection) -> list[str]:
    unused = "" if found.error else "not used"
    rows = [("Column", "Taken for", "Values")]
    rows += [(column.name, column.role or unused, " | ".join(column.values)) for column in found.columns]
    rows = [(_cut(name), role, _cut(values)) for name, role, values in rows]
    widths = [max(len(row[n]) for row in rows) for n in (0, 1)]
    table = [f"  {name:{widths[0]}}  {role:{widths[1]}}  {values}".rstrip() for name, role, values in rows]
    return ["", *table, ""] if found.columns else []


def _cut(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _CELL_WIDTH else f"{text[: _CELL_WIDTH - 3]}..."
