"""One name, typed in several ways."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ..clock import Ints, Texts
from ..reading import listed
from .column import Column
from .table import Table
from .vocabulary import NO_VALUE, name_key, strip_marks

_NO_NAME = NO_VALUE - {"na", "nan", "nat"} | {"?", "unknown", "tbd"}
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")


def read_names(table: Table, column: Column, role: str = "") -> Texts:
    """Return each row's name in its commonest spelling, of equals the first in the alphabet. The others are told.

    For a `role` that a key can name, names that may be one as well, such as P-01 and P1, are a doubt.
    """
    codes, texts = column.distinct
    uses = Counter(dict(zip(texts, np.bincount(codes[table.kept], minlength=len(texts)).tolist(), strict=True)))
    spellings: dict[str, list[str]] = {}
    for text in sorted(uses, key=lambda text: (-uses[text], text)):
        spellings.setdefault(name_key(text), []).append(text)
    in_use = ([repr(name) for name in names if uses[name]] for names in spellings.values())
    if merged := [" = ".join(names) for names in in_use if len(names) > 1]:
        table.warn(
            "merged-names",
            f"names in '{column.name}' that differ only in case, form, spacing or punctuation were taken as one: "
            f"{listed(merged, 5)}.",
            column=column,
        )
    if blanks := [repr(text) for text, rows in uses.items() if rows and text and text.casefold() in _NO_NAME]:
        text = f"{listed(blanks)} in '{column.name}' counts as a name like any other. For none, empty those cells."
        table.warn("blank-name", text, column=column)
    if role:
        _doubt_like_names(table, column, role, {key: names[0] for key, names in spellings.items() if uses[names[0]]})
    usual = {text: names[0] for names in spellings.values() for text in names}
    return column.each(usual.get, object)


def _doubt_like_names(table: Table, column: Column, role: str, names: dict[str, str]) -> None:
    """Doubt names that have the same letters and numbers. Each stands under its `name_key`."""
    spellings: dict[str, list[str]] = {}
    for key, name in names.items():
        spellings.setdefault(_LEADING_ZEROS.sub("", strip_marks(key)), []).append(name)
    if alike := [" and ".join(map(repr, sorted(same))) for same in spellings.values() if len(same) > 1]:
        table.doubt_unless_settled(
            role,
            "like-names",
            f"these were taken for different {role}s. If they are one, spell them alike: {listed(alike, 5)}.",
            table.choice("If they are different", {role: column.name}),
        )


def same_names(column: Column) -> Ints:
    """Return a number for each row, which is the same for all spellings of one name."""
    codes, texts = column.distinct
    numbers: Ints = pd.factorize(np.array(list(map(name_key, texts)), object))[0][codes]
    return numbers
