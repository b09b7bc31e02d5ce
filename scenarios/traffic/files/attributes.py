"""What a log or a bill says of each truck, apart from its time."""

import numpy as np

from ...clock import Floats
from ...reading import setting
from ...tables.parsing import read_fields
from ...tables.table import Table

_ATTRIBUTES = ("truck", "destination", "carrier", "type", "distance_km", "saving", "charge_min")


def read_attributes(table: Table, *, with_destination: bool) -> dict[str, np.ndarray]:
    """Return what the file says of the truck in each row, kept or not, by field. An empty cell is "" or NaN."""
    known = read_fields(table, [name for name in _ATTRIBUTES if with_destination or name != "destination"])
    if column := table.column_for("distance_km"):
        is_zero = known["distance_km"] < 1e-9  # Exports write 0 where they do not know.
        known["distance_km"][is_zero] = np.nan
        if (is_zero := is_zero & table.kept).any():
            text = f"'{column.name}' is 0 in {table.numbers_of(is_zero)}, which counts as missing."
            table.warn("zero-distance", text, rows=is_zero, column=column)
    if "saving" in known:
        _doubt_large_savings(table, known["saving"])
    return known


def _doubt_large_savings(table: Table, eur_per_km: Floats) -> None:
    large, column = (eur_per_km > 1) & table.kept, table.column_for("saving")
    if large.any() and column and not table.is_doubted(column):
        for_the_trip = {"saving_eur": column.name} if "saving_eur" in table.kind.fields else {}
        table.doubt_unless_settled(
            "saving",
            "large-savings",
            f"savings are read as amounts a kilometre, and are above 1 in {table.numbers_of(large)}.",
            setting("If they are for a kilometre", {"saving": column.name}),
            setting("If they are for the whole trip", for_the_trip | {"saving": ""}),
            rows=large,
        )
