"""The account of a table: how it was saved, which column was read as what, and what was left unread."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import ScenarioError
from ..reading import UNREAD, Choice, ColumnUse, Finding, Reading, listed
from .binding import may_be_offered
from .table import Column, Table
from .vocabulary import plain

FORM, COLUMNS = "form", "columns"
"""The codes of the two notes that open a file's account."""
_FILTER = "the filter"
_FEW = 12
_MOST_CLASSES = 30


@contextmanager
def accounting(table: Table) -> Iterator[Table]:
    """Give an error the account so far, for `inspect` to show."""
    try:
        yield table
    except ScenarioError as error:
        table.reading.columns, error.reading = _column_uses(table), table.reading
        raise


def tell_form(table: Table, other_sheets: list[str]) -> None:
    """Say how the file was saved."""
    grid = table.grid
    header = f"the header in row {grid.header.first_data_row}" if table.has_header else "no header"
    unread = f" (not read: {', '.join(map(repr, other_sheets))})" if other_sheets else ""
    table.note(FORM, f"Read {table.name} as {grid.form}{unread}, with {header}.")
    for warning in grid.warnings:
        table.warn("format", warning)
    if grid.guessed_encoding:
        remedy = "set arrivals.encoding" if table.is_traffic else "save it as UTF-8"
        table.warn(
            "guessed-encoding",
            f"{table.name} is not Unicode, and was read as the code page {grid.guessed_encoding}. "
            f"If its names look wrong, {remedy}.",
        )


def close(table: Table) -> Reading:
    """Doubt the columns that were left unread, and return the whole account."""
    if table.keys.ignore is not True:
        _doubt_unread(table)
    reading = table.reading
    reading.columns = _column_uses(table)
    opening = _describe_traffic(table) if table.is_traffic else _describe_network_file(table)
    reading.withdraw(FORM)
    reading.findings[:0] = opening
    return reading


def _describe_traffic(table: Table) -> list[Finding]:
    """Return the notes on a traffic file's rows and columns. Warn if no row is left, or if `ignore` is idle."""
    unused = {plain(column.name) for column in table.unused()}
    ignored = table.keys.ignore if isinstance(table.keys.ignore, list) else []
    if idle := [repr(header) for header in ignored if plain(header) not in unused]:
        table.warn("no-effect", f"arrivals.ignore has no effect on {listed(idle)}: no such column is unread.")
    if not table.kept.any():
        table.warn("no-rows", "no row is left, so no truck arrives.")
    form = next(finding for finding in table.reading.findings if finding.code == FORM)
    kept = f"{form.text} It has 1 row."
    if table.row_count > 1:
        kept = f"{form.text} Kept {table.kept.sum():,} of {table.row_count:,} rows."
    if table.left_out:
        kept += f" Left out: {'; '.join(table.left_out)}."
    columns = "Columns: " + _list_columns(table, "{role} from '{header}'")
    return [form._replace(text=kept), Finding(COLUMNS, "note", columns, file=table.name)]


def _describe_network_file(table: Table) -> list[Finding]:
    """Return a note on the columns, unless they are a format's own, or the usual ones with nothing to spare."""
    if table.format:
        return [Finding(FORM, "note", f"Read {table.name} as {table.format}.", file=table.name)]
    usual = {header for field in table.kind.fields.values() for header in field.headers[:1]}
    if not table.unused() and all(plain(column.name) in usual for column in table.roles):
        return []
    columns = _list_columns(table, "'{header}' as {role}")
    return [Finding("network-columns", "note", f"{table.name}: {columns}", file=table.name)]


def _list_columns(table: Table, form: str) -> str:
    roles = dict.fromkeys(table.filtered, _FILTER) | table.roles
    text = ", ".join(dict.fromkeys(form.format(role=role, header=column.name) for column, role in roles.items())) + "."
    if unused := [repr(column.name) for column in table.unused()]:
        text += f" Not used: {listed(unused)}."
    return text


def _column_uses(table: Table) -> list[ColumnUse]:
    roles = dict.fromkeys(table.filtered, _FILTER) | table.uses()
    return [
        ColumnUse(
            name=column.name,
            values=tuple(dict.fromkeys(column.sample))[:4],
            role=roles.get(column, ""),
            kind=table.kind.name,
            classes=_list_classes(column),
        )
        for column in table.as_saved
    ]


def _list_classes(column: Column) -> tuple[str, ...]:
    """Return a column's different values, if they are few and repeat."""
    if len(set(column.sample)) > min(_MOST_CLASSES, len(column.sample) - 1):
        return ()
    values = tuple(filter(None, column.distinct[1]))
    return values if 1 < len(values) <= _MOST_CLASSES else ()


def _doubt_unread(table: Table) -> None:
    """Name the unread columns that have no doubt of their own, and offer each for the field that it suggests."""
    offers = {column: _offer(table, column) for column in table.unseen() if not table.is_doubted(column)}
    if not offers:
        return

    def unlikeliness(column: Column) -> tuple[bool, ...]:
        """After those with an offer come labels of a few values, and last what never varies."""
        values = len(set(column.sample))
        return offers[column] is None, values < 2, values > _FEW, column.content == "number"

    unread = sorted(offers, key=unlikeliness)
    choices = [offer for column in unread[:3] if (offer := offers[column])]
    choices.append(table.choice("If none of them matters", ignore=True))
    text = f"Columns not read in {table.name}: {listed([repr(column.name) for column in unread], 50)}."
    table.reading.findings.append(Finding(UNREAD, "doubt", text, tuple(choices), table.name))


def _offer(table: Table, column: Column) -> Choice | None:
    """Return the choice of a column for the first open field that it may hold, if there is one."""
    for name in table.kind.optional:
        field = table.kind.fields[name]
        is_open = field.hint and not field.by_values and not table.is_settled(name) and not table.column_for(name)
        if is_open and may_be_offered(column, field, table.settings):
            return table.choice(f"If '{column.name}' gives the {name}", {name: column.name})
    return None
