"""Results as CSV, JSON and TOML files."""

import json
from pathlib import Path

import pandas as pd

from platoonhub.scenarios.settings.loading import to_toml

from ..hub import Results
from ..safe_files import naming, write_text

TABLES = ("trucks", "platoons", "negotiations", "defections")
RESULT_FILES = (*(f"{name}.csv" for name in TABLES), "summary.json", "scenario.toml")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_results(results: Results, folder: Path) -> None:
    for name in TABLES:
        write_csv(getattr(results, name), folder / f"{name}.csv")
    write_text(folder / "summary.json", json.dumps(results.summary, indent=2, allow_nan=False) + "\n")
    write_text(folder / "scenario.toml", to_toml(results.scenario))


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it, the spreadsheets' mark for text."""
    texts = [name for name, dtype in table.dtypes.items() if dtype.kind == "O"]
    risky = [name for name in texts if any(map(_is_formula, table[name].tolist()))]
    safe = table.assign(
        **{name: table[name].map(lambda cell: f"'{cell}" if _is_formula(cell) else cell) for name in risky}
    )
    with naming(path):
        safe.to_csv(path, index=False, lineterminator="\n", errors="backslashreplace")


def _is_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith(_FORMULA_STARTS)
