"""Parquet files, which need the extra `parquet`."""

from typing import Any

import numpy as np

from ... import limits
from ...clock import Texts
from ...errors import ScenarioError
from .grid import Grid
from .header import Header

_GLIMPSE_ROWS = 20_000


def read_parquet(data: bytes, name: str, every_row_a_truck: bool, glimpse: bool) -> Grid:
    """Return the cells, with rows numbered as if the names stood in the first."""
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise ScenarioError(f"{name} is a Parquet file. To read it: pip install 'platoonhub[parquet]'") from None
    try:
        about = pq.read_metadata(pa.BufferReader(data))
        limits.check_cells(about.num_rows, about.num_columns, name)
        if every_row_a_truck:
            limits.check_trucks(about.num_rows, name, limits.PICK_FEWER)
        limits.check_unpacked(sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)), name)
        # As dictionaries, a long text that is repeated takes its room once.
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=list(range(about.num_columns)))
        table = next(file.iter_batches(_GLIMPSE_ROWS)) if glimpse and about.num_rows else file.read()
        columns = [_as_texts(pa.chunked_array(column).combine_chunks()) for column in table.columns]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise ScenarioError(f"{name} cannot be opened as Parquet ({error}). Save it again.") from None
    names = [" ".join(header.split()) for header in table.column_names]
    return Grid(Header(names, 1, 0), columns or [np.array([], object)], "Parquet", ".")


def _as_texts(column: Any) -> Texts:
    import pyarrow as pa

    if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
        return np.full(len(column), "", object)
    if pa.types.is_duration(column.type):
        column = column.cast("duration[us]", safe=False).cast("int64").cast("time64[us]")
    coded = column.dictionary_encode()
    values = coded.dictionary
    if pa.types.is_binary(values.type) or pa.types.is_fixed_size_binary(values.type):
        texts = [value.decode(errors="replace") for value in values.to_pylist()]
    else:
        texts = values.cast("string").to_pylist()
    cells = np.array([*(text.replace("\0", "") for text in texts), ""], object)
    found: Texts = cells[coded.indices.cast("int64").fill_null(-1).to_numpy()]
    return found
