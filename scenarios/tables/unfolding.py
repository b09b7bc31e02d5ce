"""A table with a column for each hour or day, as one with a row for each."""

import numpy as np

from .spread import find_spread
from .table import Column, Table


def unfold(table: Table) -> list[Column]:
    """Make a row of each cell of such columns, and return the new columns of their numbers: one for each series."""
    spread = find_spread([column.name for column in table.columns])
    if not spread or table.settings.columns.count or table.settings.columns.weight:
        return []
    series = [tuple(table.columns[position] for position in positions) for positions in spread.series]
    rest = [column for column in table.columns if not any(column in parts for parts in series)]
    if spread.role == "time" and any(column.has_clock_times for column in rest):
        return []
    steps, rows = len(spread.labels), len(table.kept)
    table.columns = [Column(column.name, np.repeat(column.texts, steps), (column,)) for column in rest]
    table.columns.append(Column(spread.role, np.tile(np.array(spread.labels, object), rows)))
    for parts in series:
        cells = np.column_stack([part.texts for part in parts]).ravel()
        table.columns.append(Column(f"{parts[0].name} to {parts[-1].name}", cells, parts))
    table.row_count += int(table.kept.sum()) * (steps - 1)
    table.row_numbers, table.kept = np.repeat(table.row_numbers, steps), np.repeat(table.kept, steps)
    first, last = series[0][0].name, series[0][-1].name
    text = f"The headers '{first}' to '{last}' give the {spread.role}, so each row was read as {steps} rows."
    table.note("unfolded", text)
    return table.columns[-len(series) :]
