"""`arrivals.where`: the rows to keep, by their values or by a range."""

import re

import numpy as np

from ..reading import Choice, listed
from .column import Column, number_in
from .numbers import read_numbers
from .table import Table
from .vocabulary import name_key

_NUMBER = r"(\d{1,9}(?:\.\d+)?)"
_UNIT = r"[cm]?m|ft|t|kg|lbs?|km/?h|mph|km"


def apply_filters(table: Table) -> None:
    """Keep the rows that have one of the wanted values, or a number in the wanted range."""
    for given, wanted in table.settings.where.items():
        header, _, end = given.rpartition(".")  # After --set, all that follows `where.` is one name, `.min` too.
        is_an_end = end in ("min", "max") and given not in table.grid.header.names and isinstance(wanted, list)
        if is_an_end and np.isfinite(bound := number_in(" ".join(wanted), ".")):
            header, wanted = header.strip("\"'"), {end: bound}
        else:
            header = given
        key = f"arrivals.where.{header}"
        column = table.named(header, key)
        table.filtered.append(column)
        if isinstance(wanted, list):
            _keep_values(table, column, key, wanted)
        else:
            _keep_range(table, column, key, wanted)


def _keep_range(table: Table, column: Column, key: str, wanted: dict[str, float]) -> None:
    numbers = read_numbers(table, column, unit=_UNIT, least=-1e15, most=1e15)
    table.leave_out(np.isnan(numbers), f"without a number under '{column.name}'")
    inside = (numbers >= wanted.get("min", -np.inf)) & (numbers <= wanted.get("max", np.inf))
    asked = " and ".join(f"at {'least' if end == 'min' else 'most'} {bound:g}" for end, bound in wanted.items())
    if table.kept.any() and not inside.any():
        table.doubt(
            "empty-filter",
            f"no row has {asked} under '{column.name}' ({key}). "
            f"Its numbers run from {np.nanmin(numbers):g} to {np.nanmax(numbers):g}.",
            column=column,
        )
    table.leave_out(~inside, f"where '{column.name}' is not {asked}", warn=False)


def where(meaning: str, column: Column, wanted: list[str] | dict[str, float]) -> Choice:
    """Return the choice of a filter. An = would end its key in --set, and the header is found without it."""
    return Choice(meaning, {f"arrivals.where.{column.name.replace('=', '')}": wanted})


def _keep_values(table: Table, column: Column, key: str, wanted: list[str]) -> None:
    codes, texts = column.distinct
    found = list(map(_comparable, texts))
    absent = [text for text in wanted if _comparable(text) not in found]
    # A band that this file happens to lack, as 11-15 beside 0-10, is a value like the others.
    for text in absent if column.content == "number" else ():
        if meant := _meant_by(text, texts):
            raise table.error(
                "range-as-text",
                f"no row has the text '{text}' under '{column.name}'. "
                "In arrivals.where, a range has a min or a max, and several values stand in brackets.",
                Choice("Write", {key: meant}),
                column=column,
            )
    accepted = set(map(_comparable, wanted))
    matches = np.array([text in accepted for text in found])
    if not matches.any():
        values = sorted(set(texts) - {""})
        table.doubt(
            "empty-filter",
            f"no row has {listed(wanted)} under '{column.name}' (arrivals.where). It holds {listed(values)}. "
            "Write several values as [A, B], and a range as {min = 5, max = 13}.",
            *(Choice(f"For {value}", {key: [value]}) for value in values if len(values) <= 4),
            column=column,
        )
    elif absent:
        table.note("absent-value", f"No row has {listed(absent)} under '{column.name}'.", column=column)
    table.leave_out(~matches[codes], f"where '{column.name}' is not {listed(wanted)}", warn=False)


def _meant_by(text: str, values: list[str]) -> list[float] | dict[str, float] | None:
    """Return what `5-13`, `>=8`, `8+` or `8,9,10` stands for."""
    text = re.sub(r"[\s\[\]]", "", text).replace("≥", ">=").replace("≤", "<=")
    if both := re.fullmatch(rf"{_NUMBER}(?:[-–:]|\.\.+|to){_NUMBER}", text):
        return dict(zip(("min", "max"), sorted(map(float, both.groups())), strict=True))
    if one := re.fullmatch(rf"(=?[<>]=?){_NUMBER}", re.sub(r"(.*)\+$", r">=\1", text)):
        sign, bound = (1 if ">" in one[1] else -1), float(one[2])
        if "=" not in one[1]:  # A range includes its ends, so it starts at the file's next value.
            beyond = [n for value in values if sign * (n := number_in(value.replace(",", "."), ".")) > sign * bound]
            bound = min(beyond, key=lambda number: sign * number, default=bound + sign)
        return {"min" if sign > 0 else "max": bound}
    is_list = re.fullmatch(r"\d{1,9}(,\d{1,9})+", text) and not any("," in value or "." in value for value in values)
    return list(map(float, text.split(","))) if is_list else None


def _comparable(text: str) -> str:
    """Return the same for a name however it is typed, and for 8, 08 and 8.0."""
    number = re.fullmatch(r"(\d+)(?:[.,](\d*))?", text.strip())
    return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}" if number else name_key(text)
