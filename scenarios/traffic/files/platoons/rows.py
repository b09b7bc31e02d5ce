"""Telling of some trucks by their rows. A frame of trucks is indexed by their positions in the file's table."""

import pandas as pd

from ....clock import Flags
from ....reading import Choice, Doubt, UnsettledError
from ....tables.table import Table


def flag_rows(table: Table, among: pd.Series) -> Flags:
    """Return a flag for each row of the file, from flags for some of its trucks."""
    return table.flags(among.index[among].to_numpy())


def refuse(table: Table, among: pd.Series, problem: str, *choices: Choice) -> None:
    """Refuse the file if any of the trucks is flagged, and name their rows."""
    if among.any():
        text = f"{table.name}, {table.numbers_of(flag_rows(table, among))}: {problem}"
        raise UnsettledError(Doubt(text, choices))


def warn(table: Table, among: pd.Series, problem: str) -> None:
    """Warn if any of the trucks is flagged, and name their rows."""
    if among.any():
        table.reading.warnings.append(f"{table.name}, {table.numbers_of(flag_rows(table, among))}: {problem}")
