"""Results as CSV, JSON and TOML files."""

import csv
import json
import re
from pathlib import Path

import pandas as pd

from platoonhub.scenarios.settings.loading import to_toml

from ..hub import Results
from ..safe_files import naming, write_text

TABLES = ("trucks", "platoons", "negotiations", "defections")
"""Those of every run."""
RESULT_FILES = (*(f"{name}.csv" for name in TABLES), "summary.json", "scenario.toml")
_MARKED = re.compile(r"'*[=+\-@\t\r]")
"""What a spreadsheet would run as a formula, and what would be mistaken for such text once that is marked."""


def write_tables(results: Results, folder: Path) -> None:
    """Write the tables, the summary and the scenario, into a folder that needs no guarding."""
    for name in (*TABLES, "trips", "walk_outs", "settlement"):
        table = getattr(results, name)
        if table is not None:
            write_csv(table, folder / f"{name}.csv")
    write_text(folder / "summary.json", json.dumps(results.summary, indent=2, allow_nan=False) + "\n")
    write_text(folder / "scenario.toml", to_toml(results.scenario))


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe, its mark for text."""
    safe = table.copy(deep=False)
    quoting: int = csv.QUOTE_MINIMAL
    for name in (name for name, dtype in table.dtypes.items() if dtype.kind == "O"):
        lines = "\n".join(["", *map(str, table[name].tolist())])
        if re.search(f"\n{_MARKED.pattern}", lines):
            safe[name] = table[name].map(_marked)
        if "\r" in lines:  # It would end the row, and the csv module does not always quote it.
            quoting = csv.QUOTE_NONNUMERIC
    with naming(path):
        safe.to_csv(path, index=False, lineterminator="\n", quoting=quoting, errors="backslashreplace")


def unmarked(text: str) -> str:
    """Return a cell as it was before `write_csv`."""
    return text[1:] if text.startswith("'") and _MARKED.match(text) else text


def _marked(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _MARKED.match(cell) else cell
