"""Reading a run's folder back."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.network.roads import RoadNetwork

from ..hub import Results
from ..hub.records.summary import FORMAT
from .folder import MANIFEST
from .tables import RESULT_FILES, TABLES, unmarked

_IDS = ("truck", "leader")
_TEXTS = "type destination role carrier released_by hub next_hub origin".split()  # noqa: SIM905
_TIMES = "time arrival_time departure_time start_time end_time".split()  # noqa: SIM905
_KINDS: dict[str, Any] = {
    **dict.fromkeys((*_IDS, *_TEXTS, *_TIMES), object),
    **dict.fromkeys(("negotiation", "platoon", "n_et", "n_fpt", "defections", "rounds", "trip", "leg"), "int64"),
    **dict.fromkeys(("walk_outs", "let_down", "let_down_et", "let_down_fpt"), "int64"),
    **dict.fromkeys(("lied", "defected", "took_part", "in_core", "in_largest_deal"), bool),
}
_MAY_BE_EMPTY = {"trucks": {"negotiation": "Int64", "platoon": "Int64", "place": "Int64"}}
_UNITS = ("_eur", "_min", "_km", "_kg", "_saved", "_probability", "_cost")
_READING = ("notes", "warnings", "doubts")


def details_of(results: Results) -> dict[str, Any]:
    """Return what the tables cannot hold, to be kept in the folder's manifest."""
    details = {name: getattr(results, name) for name in _READING}
    if results.network:
        details["network"] = results.network.as_data()
    return details | {"may_be_misread": results.may_be_misread, "numbered": results.trucks["truck"].dtype.kind == "i"}


def load_run(path: Path) -> Results:
    """Return the results in a run's folder, with the same dtypes and the text as it was."""
    require_files(path, RESULT_FILES, "the results of a run")
    summary, details = _read_summary(path / "summary.json"), _read_details(path)
    tables = {name: _read_table(path / f"{name}.csv") for name in TABLES}
    if "trip" in tables["trucks"]:
        tables["trips"] = _read_table(path / "trips.csv")
    if "walk_outs" in tables["trucks"]:
        tables["walk_outs"] = _read_table(path / "walk_outs.csv")
    rows = summary | {"trips": summary.get("trucks"), "trucks": summary.get("legs", summary.get("trucks"))}
    for name, table in tables.items():
        if len(table) != rows.get(name):
            told = rows.get(name)
            raise ScenarioError(f"{path / name}.csv has {len(table):,} rows, where summary.json tells of {told}.")
    ids = tables.get("trips", tables["trucks"])["truck"].tolist()
    if details.get("numbered", ids == [str(number + 1) for number in range(len(ids))]):
        for name, table in tables.items():
            with blaming(path / f"{name}.csv"):
                tables[name] = table.astype({id: "int64" for id in _IDS if id in table})
    reading = {name: details.get(name, []) for name in _READING}
    # A folder of release 0.3 or before has only the doubts' sentences.
    was_misread = any(not doubt.startswith("Columns not read in ") for doubt in reading["doubts"])
    reading["may_be_misread"] = details.get("may_be_misread", was_misread)
    network = RoadNetwork.from_data(details["network"]) if details.get("network") else None
    return Results(load_scenario(path / "scenario.toml"), summary=summary, network=network, **tables, **reading)


def require_files(folder: Path, names: Iterable[str], what: str) -> None:
    """Refuse a folder that lacks one of the files of `what` it should hold."""
    for name in names:
        if not (folder / name).is_file():
            raise ScenarioError(f"{folder} does not hold {what}: it has no {name}.")


def require_format(path: Path, formats: Iterable[object]) -> None:
    """Refuse a file that states another format than this release's."""
    if any(stated != FORMAT for stated in formats):
        raise ScenarioError(f"{path} is not of format {FORMAT}. If a later platoonhub wrote it, install that one.")


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turn a failure to read this file within the block into an error that names it."""
    try:
        yield
    except (ValueError, TypeError, KeyError, FileNotFoundError) as error:
        raise ScenarioError(f"{path} is not as platoonhub wrote it: {error}.") from None


def _read_summary(path: Path) -> dict[str, Any]:
    with blaming(path):
        summary = dict(json.loads(path.read_bytes()))
    require_format(path, [summary.get("format")])
    return summary


def _read_details(folder: Path) -> dict[str, Any]:
    """Return the manifest's details. A folder of the first release has none, nor one copied without hidden files."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return dict(json.loads((folder / MANIFEST).read_bytes())["details"])
    return {}


def _read_table(path: Path) -> pd.DataFrame:
    """Read a table with the dtypes that it had. A column of a user's own gets the one that its values show."""
    with blaming(path):
        names = list(pd.read_csv(path, nrows=0))
        if names[0] not in (*_KINDS, "time_min"):
            raise ValueError(f"its first column is {names[0][:60]!r}")
        kinds = _KINDS | _MAY_BE_EMPTY.get(path.stem, {})
        # In some versions, pandas' own parser loses a float's last digit.
        exact = {name: lambda cell: float(cell or "nan") for name in names if name.endswith(_UNITS)}
        empty = {name: [""] for name in names if kinds.get(name) is not object}
        table = pd.read_csv(path, dtype=kinds, converters=exact, keep_default_na=False, na_values=empty)
        table = table.astype(dict.fromkeys(exact, float))
    return pd.DataFrame(
        {name: _as_it_was(cells) if cells.dtype.kind == "O" else cells for name, cells in table.items()}
    )


def _as_it_was(cells: pd.Series) -> np.ndarray:
    return np.array([unmarked(cell) if isinstance(cell, str) else cell for cell in cells.tolist()], object)
