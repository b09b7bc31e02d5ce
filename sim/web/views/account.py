"""The account of how a draft's files are read, and the settings that its lists and checkboxes stand for."""

import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.reading import ColumnUse, Finding, Reading
from platoonhub.scenarios.settings.arrivals import FILE_KINDS, Arrivals
from platoonhub.scenarios.tables.fields import KINDS
from platoonhub.scenarios.tables.formats.opening import open_file

from ...report.words import joined
from ..state.draft import Draft
from ..state.files import File

_KINDS_IN_WORDS = {
    "log": "Traffic: a log of trucks",
    "counts": "Traffic: counts",
    "profile": "Traffic: a profile of hours",
    "flows": "Traffic: flows between hubs",
    "roads": "Roads",
    "hubs": "Hubs",
    "config": "Units (GMNS's config.csv)",
}


class Account:
    """What the tab Traffic tells of the latest files."""

    kinds = _KINDS_IN_WORDS

    def __init__(self, draft: Draft) -> None:
        self.draft, self.found = draft, draft.found
        self.scenario = draft.found.scenario if draft.found else draft.scenario
        self.settled = draft.files.settled(draft.files.latest)
        self.reading = Reading()
        if told := draft.found or draft.arrivals:
            self.reading = told.reading

    @property
    def name(self) -> str:
        """The names of the roads and the traffic."""
        return joined([Path(file).name for file in (self.scenario.network.roads, self.scenario.arrivals.file) if file])

    @property
    def doubts(self) -> list[Finding]:
        """What stops the reading, then what may have been misread."""
        error = self.found.error if self.found else None
        return [doubt for doubt in (error, *self.reading.doubts) if doubt]

    @property
    def sheets(self) -> tuple[str, ...]:
        """The titles of the traffic's sheets."""
        return _list_sheets(self.scenario.arrivals.file) if self.scenario.arrivals.file else ()

    def kind_of(self, file: File) -> str:
        """Return what a file is read as."""
        if file.role != "traffic":
            return file.role
        if file is self.draft.files.latest["traffic"]:
            return self.scenario.arrivals.kind
        kind = file.settled.get("arrivals.kind", file.guess.kind)
        return kind if kind in FILE_KINDS else "log"

    def roles_for(self, column: ColumnUse) -> dict[str, str]:
        """Return the roles that a column can be given, each with the key that does so."""
        kind = KINDS[column.kind]
        return {name: kind.fields[name].key for name in kind.required + kind.optional if kind.fields[name].key}

    def give_role(self, header: str, role: str) -> dict[str, Any]:
        """Return the settings that give a column this role, or with "" none. Several columns of counts add up."""
        columns = self.reading.columns
        column = next((column for column in columns if column.name == header), None)
        if column is None:
            raise ScenarioError(f"The file no longer has a column '{header}'.")
        keys = self.roles_for(column)
        others = [other for other in columns if other is not column]
        settings: dict[str, Any] = {}
        if column.role in keys:
            rest = [other.name for other in others if other.role == column.role]
            settings[keys[column.role]] = rest[0] if len(rest) == 1 else rest or ""
        if role == "count" and role in keys:
            settings[keys[role]] = [*(other.name for other in others if other.role == role), header]
        elif role in keys:
            settings[keys[role]] = header
        return settings

    def classes_of(self, column: ColumnUse) -> list[str]:
        """Return the values by which a traffic file's rows can be picked, with 9 before 10."""
        if KINDS[column.kind].section != "arrivals" or column.role in ("count", "weight"):
            return []
        return sorted(column.classes, key=lambda text: re.sub(r"\d+", lambda digits: digits[0].zfill(12), text))

    def kept(self, header: str) -> list[str]:
        """Return the values whose rows alone are kept, if a column has such a list."""
        wanted = self.scenario.arrivals.where.get(header)
        return wanted if isinstance(wanted, list) else []

    def keep_rows(self, header: str, value: str, is_kept: bool) -> dict[str, Any]:
        """Return the setting that adds a value to that list, or takes it out. With none left, all rows are kept."""
        values = [other for other in self.kept(header) if other != value]
        if is_kept:
            values.append(value)
        return {f"arrivals.where.{header}": values or None}


@lru_cache(maxsize=16)
def _list_sheets(path: str) -> tuple[str, ...]:
    try:
        return tuple(grid.sheet for grid in open_file(Arrivals(file=path), (), glimpse=True).sheets)
    except ScenarioError:
        return ()
