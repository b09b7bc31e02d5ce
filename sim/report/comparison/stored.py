"""Reading a comparison's folder back."""

import json
import tomllib
from contextlib import suppress
from math import nan, prod
from pathlib import Path
from typing import Any

import pandas as pd

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.experiments import Comparison
from platoonhub.sim.hub.records.metrics import BUNDLED_METRICS

from ..stored import blaming, require_files, require_format
from ..tables import unmarked

_ALWAYS = ("runs.csv", "comparison.csv", "scenario.toml")
_TEXTS = ("version", "metric", "key", "carrier", "destination", "rule")
_KNOWN_BY = {
    "runs": "seed",
    "comparison": "metric",
    "ranking": "place",
    "sensitivity": "key",
    "carriers": "carrier",
    "destinations": "destination",
    "sharing": "rule",
}


def load_comparison(folder: Path) -> Comparison:
    """Return the tables and the verdict that `compare` or `advise` wrote. What an earlier release did not is empty."""
    require_files(folder, _ALWAYS, "a whole comparison")
    with blaming(path := folder / "scenario.toml"):
        grid = dict(tomllib.loads(path.read_text("utf-8-sig"))["compare"]["vary"])
    tables = {}
    for name, column in _KNOWN_BY.items():
        if (path := folder / f"{name}.csv").exists():
            with blaming(path):
                tables[name] = _read_table(path, grid, column)
    with blaming(path := folder / "verdict.json"):
        verdict = dict(json.loads(path.read_bytes())) if path.exists() else {}
    _require_all_runs(tables["runs"], prod(map(len, grid.values())), folder / "runs.csv")
    return Comparison(**tables, verdict=verdict)


def _require_all_runs(runs: pd.DataFrame, cells: int, path: Path) -> None:
    require_format(path, runs.get("format", [None]))
    if not len(runs) or len(runs) != cells * runs["seed"].nunique():
        raise ScenarioError(
            f"{path} has {len(runs):,} rows, which is not one for each seed in each of {cells:,} cells."
        )


def _read_table(path: Path, grid: dict[str, list[Any]], required: str) -> pd.DataFrame:
    """Return a table with its text as it was, and with the grid's own values where those are not numbers."""
    cells = pd.read_csv(path, dtype=object, keep_default_na=False)
    if required not in cells:
        raise ValueError(f"it has no column {required!r}")
    columns: dict[str, Any] = {}
    for name in cells:
        texts = list(map(unmarked, cells[name].fillna("")))
        if name in _TEXTS or not all(isinstance(value, int | float) for value in grid.get(name, ())):
            spelled = {str(value): value for value in grid.get(name, ())}
            columns[name] = [spelled.get(text, text) for text in texts]
        else:
            columns[name] = list(map(_as_figure, texts))
            words = [cell for cell in columns[name] if isinstance(cell, str)]
            if words and (name in BUNDLED_METRICS or required != "seed"):  # A user's model may add text to its runs.
                raise ValueError(f"{name} has {words[0][:40]!r}, which is no number")
    table = pd.DataFrame(columns)
    return table.astype({"place": "Int64"}) if required == "place" else table


def _as_figure(text: str) -> object:
    """Return the number or truth value that a cell spells, or else its text. pandas' parser can lose a last digit."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"": nan, "true": True, "false": False}.get(text.lower(), text)
