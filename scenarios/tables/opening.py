"""From a file to the table of one kind: its sheet, without the rows that are no data or that the user leaves out."""

from collections.abc import Collection, Iterable

from ..errors import ScenarioError
from ..reading import setting
from ..settings.arrivals import Arrivals
from ..settings.network import Network
from .account import accounting, tell_form
from .fields import KINDS, Kind
from .filters import apply_filters
from .formats.opening import Opened, open_file
from .formats.square import unfold_square
from .table import Table, headers_given
from .tidy import leave_out_other_rows


def open_table(
    kind: str, settings: Arrivals, network: Network | None = None, *, currency: str = "EUR", hubs: Collection[str] = ()
) -> Table:
    """Return the table in `settings.file`, with `settings.where` applied.

    Args:
        kind: One of `KINDS`.
        settings: The file, and how its cells are spelled.
        network: The keys of a network's file. A traffic file's are the `settings`.
        currency: That of the scenario's money.
        hubs: The `name_key` of a network's hubs, which help to tell a square table of flows.
    """
    keys = network or settings
    is_cut = settings.where or settings.start or settings.end or settings.skip_bad_rows
    headers = known_headers([KINDS[kind]], settings, keys)
    opened = open_file(settings, headers, every_row_a_truck=kind == "log" and not is_cut)
    if kind in ("roads", "flows"):
        opened = opened._replace(
            sheets=[unfold_square(grid, kind, keys.ignore, hubs) or grid for grid in opened.sheets]
        )
    table = table_of(opened, kind, settings, keys)
    table.currency = currency
    return table


def table_of(opened: Opened, kind: str, settings: Arrivals, keys: Arrivals | Network) -> Table:
    """Return the table of a kind among an opened file's sheets, without the rows that are no data."""
    grid = opened.sheets[0]
    if kind == "hubs" and grid.metadata.nodes:
        opened = opened._replace(sheets=[grid.metadata.nodes])
    elif (holds := grid.metadata.holds) not in ("", kind):
        remedy = f"network.{holds}" if KINDS[holds].section == "network" else "arrivals.file, with network.roads"
        raise ScenarioError(f"{opened.name} is {grid.format} that holds {holds}, and no {kind}. Give it as {remedy}.")
    table = _choose_sheet(tables_of(opened, KINDS[kind], settings, keys))
    table.digest = opened.digest
    if not table.row_count:
        raise table.error("no-rows", f"{table.name} has no rows of data. Check that it is the right file.")
    with accounting(table):
        leave_out_other_rows(table)
        for column in table.beyond_header:
            problem = "stands beyond the header's last column"
            table.reject(~column.empty, column, problem, "Put a cell that holds the separator in quotes")
        apply_filters(table)
    return table


def known_headers(kinds: Iterable[Kind], settings: Arrivals, keys: Arrivals | Network) -> set[str]:
    """Return the headers by which the row of headers is told from titles and data: the usual ones, and the user's."""
    kinds = [*kinds, *(kind for kind in KINDS.values() if kind.section == "arrivals")]
    given = [header for kind in kinds for name in kind.fields for header in headers_given(keys, name)]
    return {*settings.where, *given}.union(*(kind.headers for kind in kinds))


def tables_of(opened: Opened, kind: Kind, settings: Arrivals, keys: Arrivals | Network) -> list[Table]:
    """Return a table for each of a file's sheets."""
    return [Table(opened.name, grid, kind, settings, keys) for grid in opened.sheets]


def _choose_sheet(tables: list[Table]) -> Table:
    """Return the one sheet that has usual headers or, of several, the one that has every required field."""
    likely = [table for table in tables if table.grid.header.known and table.row_count] or tables
    if len(likely) > 1:
        likely = list(filter(_has_what_is_required, likely)) or likely
    table, titles = likely[0], [table.grid.sheet for table in likely]
    if len(likely) > 1:
        problem = f"the sheets {titles} could each hold the table."
        if not table.is_traffic:
            raise table.error("several-sheets", f"{problem} Save the right one as a file of its own.")
        choices = [setting(f"For '{title}'", sheet=title) for title in titles]
        raise table.error("several-sheets", f"{problem} Choose with arrivals.sheet.", *choices)
    tell_form(table, [other.grid.sheet for other in tables if other is not table])
    return table


def _has_what_is_required(table: Table) -> bool:
    try:
        return all(map(table.candidates, table.kind.required))
    except ScenarioError:  # It lacks a column that the user named.
        return False
