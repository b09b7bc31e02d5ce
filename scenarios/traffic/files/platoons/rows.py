"""Telling of some trucks by their rows. A frame of trucks is indexed by their positions in the file's table."""

import pandas as pd

from ....clock import Flags
from ....reading import Choice
from ....tables.table import Table


def flag_rows(table: Table, among: pd.Series) -> Flags:
    """Return a flag for each row of the file, from flags for some of its trucks."""
    return table.flags(among.index[among].to_numpy())


def refuse(table: Table, code: str, among: pd.Series, problem: str, *choices: Choice) -> None:
    """Refuse the file if any of the trucks is flagged, and name their rows."""
    if among.any():
        rows = flag_rows(table, among)
        raise table.error(code, f"{table.name}, {table.numbers_of(rows)}: {problem}", *choices, rows=rows)


def warn(table: Table, code: str, among: pd.Series, problem: str) -> None:
    """Warn if any of the trucks is flagged, and name their rows."""
    if among.any():
        rows = flag_rows(table, among)
        table.warn(code, f"{table.name}, {table.numbers_of(rows)}: {problem}", rows=rows)
