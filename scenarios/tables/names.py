"""One name, typed in several ways."""

import unicodedata

import numpy as np
import pandas as pd

from ..clock import Texts
from ..reading import listed
from .table import Column, Table


def name_key(name: str) -> str:
    """The same for names that differ only in case, Unicode form or width, spaces or a closing full stop."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    visible = "".join(character for character in folded if unicodedata.category(character) != "Cf")
    # Turkish writes the capital of i as İ, which folds to an i with a second dot.
    return "".join(visible.replace("i\u0307", "i").split()).rstrip(".。") or name.strip()


def read_names(table: Table, column: Column) -> Texts:
    """Each row's name in its commonest spelling, of equals the first in the alphabet. Spellings joined are told."""
    codes, texts = column.distinct
    uses = pd.Series(np.bincount(codes[table.kept], minlength=len(texts))).groupby(texts).sum()
    spellings: dict[str, list[str]] = {}
    for text in uses.sort_values(ascending=False, kind="stable").index:
        spellings.setdefault(name_key(text), []).append(text)
    used = set(uses.index[uses > 0])
    if merged := [
        " = ".join(repr(n) for n in names if n in used) for names in spellings.values() if used & {*names[1:]}
    ]:
        table.reading.warnings.append(
            f"{table.name}: names in '{column.name}' that differ only in how they are typed were taken as one: "
            f"{listed(merged, 5)}."
        )
    usual = {text: names[0] for names in spellings.values() for text in names}
    return np.array([usual[text] for text in texts], object)[codes]
