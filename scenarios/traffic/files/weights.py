"""The column of weights in a profile or in flows."""

import numpy as np

from ...clock import Floats
from ...reading import setting
from ...tables.numbers import read_numbers
from ...tables.table import Column, Table
from ...tables.vocabulary import HEADERS, TRUCK_WORDS, WEIGHT_WORDS, has_word

FLOW_WORDS = (*TRUCK_WORDS, "trips", "flow", "volume", "demand")


def weight_like(table: Table) -> list[Column]:
    """Return the columns that were named for weights or are usually so, or else unused ones that may hold some."""
    labels = [*table.candidates("origin"), *table.candidates("destination"), *table.matching(HEADERS["truck"])]
    numbers = [
        column
        for column in table.unused()
        if column not in labels
        if column.content == "number" or all(text.endswith("%") for text in column.sample or [""])
    ]
    worded = ([c for c in numbers if has_word(c.name, words)] for words in (WEIGHT_WORDS, FLOW_WORDS))
    return next(filter(None, [table.candidates("weight"), *worded]), numbers)


def weight_column(table: Table) -> Column:
    """Return the column whose header names weights. Otherwise the user has to choose."""
    if table.candidates("weight"):
        return table.require("weight")
    found = weight_like(table)
    if len(found) != 1 or not has_word(found[0].name, WEIGHT_WORDS + FLOW_WORDS):
        raise table.lacks("weight", [setting(f"For '{column.name}'", {"weight": column.name}) for column in found[:12]])
    return found[0]


def read_weights(table: Table, column: Column, row: str) -> Floats:
    """Return the weights, of which every `row`, an hour or a flow, needs one."""
    weights = read_numbers(table, table.use(column, "weight"), unit="%", most=1e12)
    table.reject(np.isnan(weights), column, "is no weight", f"Write 0 for {row} without trucks")
    return weights
