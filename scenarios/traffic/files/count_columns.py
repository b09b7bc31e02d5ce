"""Which columns of a file of counts count the trucks."""

import re
from itertools import combinations

import numpy as np

from ...reading import Choice, listed, setting
from ...tables.column import any_number_in
from ...tables.table import Column, Table
from ...tables.vocabulary import (
    ALL_WORDS,
    CAR_WORDS,
    HEADERS,
    NUMBER_WORDS,
    TRAILER_WORDS,
    TRUCK_WORDS,
    has_word,
    is_about,
    plain,
)
from .vehicles import labels_vehicles

_MEASURES = re.compile("speed|mph|km/?h|geschw|vitesse|veloci|snelheid|hastighet|temp|occup|%|percent|avg|mean|average")
_LABELS = (
    *("id", "no", "nr", "record", "site", "station", "lane", "channel", "direction", "gate", "dock", "bay", "interval"),
    *("class", "category", "type", "axles", "length", "weight", "load", "kg", "t", "year", "month", "day", "week"),
)
_MANY_AXLES = re.compile(
    r"[3-9](plus|ormore)?(ax|achs|essieu|eje)|axles?[3-9]|[26]ax.*(6|six)t[iy]re|(three|four|five|six)ax"
)
_PART_WORDS = ("which", "thereof", "davon", "dont", "waarvan", "varav")
_BAND = re.compile(r"([0-9]+(?:[.,][0-9]+)?)\+? ?(c?m|ft)\b")
_ROWS_JUDGED = 300


def choose_count_columns(table: Table, unfolded: list[Column]) -> list[Column]:
    """Use and return the columns that were named, or else the one that the headers show."""
    if named := table.given("count"):
        for total in [column for column in named if _is_the_sum(column, named)][:1]:
            text = f"'{total.name}' is the sum of other count columns, so their trucks were counted twice."
            table.doubt(text, setting("To count them once", {"count": [c.name for c in named if c is not total]}))
        return [table.use(column, "count") for column in named]
    found, numbers = unfolded or table.candidates("count"), count_like(table)
    if not any(plain(column.name) in HEADERS["count"] for column in found):
        found = list(filter(names_trucks, found)) or found
    trucks = list(filter(names_trucks, numbers))
    found = [column for column in found if column in trucks and _is_the_sum(column, trucks)][:1] or found
    if len(found) > 1 and unfolded:
        raise table.ask(f"{table.name} has several series of hours.", "Keep the trucks' columns alone.", [])
    rivals = [column for column in numbers if found and not unfolded and _is_a_rival(column, found[0])]
    if len(found) != 1 or (rivals and not names_trucks(found[0]) and plain(found[0].name) not in HEADERS["count"]):
        choices = [*count_choices(numbers or found), setting("If each row is one truck", {"count": ""}, kind="log")]
        raise table.lacks("count", choices, " Its rows were taken for counts. Columns in a list are added up.")
    _doubt_the_choice(table, table.use(found[0], "count"), rivals)
    return found


def count_like(table: Table) -> list[Column]:
    """Return the unused columns of whole numbers that vary, and neither number rows nor measure something else."""
    found = []
    for column in [*table.unused(), *filter(None, [table.column_for("truck")])]:
        numbers, name = column.sample_numbers, column.name.casefold()
        steps = np.diff(numbers)
        is_serial = (len(steps) > 2 and (steps == 1).mean() > 0.9) or (may_be_an_id(column) and (steps > 0).all())
        is_band = re.search(r"\d", name)  # `Class 5` counts, where `Class` labels.
        is_other = _MEASURES.search(name) or (has_word(column.name, _LABELS) and not is_band) or may_be_an_id(column)
        is_whole = len(numbers) and (numbers % 1 == 0).mean() > 0.5 and numbers.min() >= 0
        says_so = is_about(column.name, "count") and (len(numbers) or not column.sample)
        if says_so and not may_be_an_id(column) and numbers.min(initial=2) > 1:  # Counts may rise by one by chance.
            is_serial = False
        may_count = says_so or (is_whole and np.ptp(numbers) and not is_other)
        names_them = is_whole and not is_other and names_trucks(column)
        if names_them or (may_count and not is_serial):
            found.append(column)
    return found


def count_choices(columns: list[Column], **keys: str) -> list[Choice]:
    """Return the ways in which these columns could count the trucks. None counts cars, or a truck twice."""
    classes = {int(found[1]): c.name for c in columns if (found := re.fullmatch(r"\D*(\d\d?)", c.name))}
    if set(classes) >= {2, 3, 5, 9}:
        return [
            setting(meaning, {"count": [name for number, name in classes.items() if first <= number <= 13]}, **keys)
            for first, meaning in ((5, "For FHWA classes 5 to 13, all trucks"), (8, "For 8 to 13, those with trailers"))
        ]
    bands = {c: float(found[1].replace(",", ".")) for c in columns[::-1] if (found := _BAND.search(c.name))}
    if len(bands) > 1:
        longest = max(bands, key=bands.__getitem__)
        return [setting(f"For '{longest.name}', the longest vehicles", {"count": longest.name}, **keys)]
    trucks = list(filter(names_trucks, columns))
    totals = [column for column in trucks if _is_the_sum(column, trucks)]
    if not totals and not all(has_word(column.name, ALL_WORDS) for column in trucks):
        totals = [column for column in trucks if has_word(column.name, ALL_WORDS)]
    if len(trucks) > 1 and not totals:
        return [
            setting("To add up the trucks, if no column includes another", {"count": [c.name for c in trucks]}, **keys)
        ]
    others = [column for column in columns if not has_word(column.name, CAR_WORDS)]
    if len(others) < len(columns):
        others = [column for column in others if names_trucks(column) or not _is_the_sum(column, columns)]
    offered = totals if totals and len(trucks) > 1 else others
    return [setting(f"For '{column.name}'", {"count": column.name}, **keys) for column in offered[:12]]


def names_trucks(column: Column) -> bool:
    """Return whether a header names trucks or a kind of them, and no other vehicles."""
    heading = column.parts[0].heading if column.parts else column.heading
    words = re.sub(r"\d+", " ", heading)
    of_trucks = has_word(words, TRUCK_WORDS + TRAILER_WORDS) or _MANY_AXLES.search(plain(heading))
    return bool(of_trucks) and not has_word(heading, CAR_WORDS)


def may_be_an_id(column: Column) -> bool:
    """Return whether a header may name a truck, as `Lkw` does in a log. In counts it is their number."""
    return plain(column.name) in HEADERS["truck"]


def _doubt_the_choice(table: Table, chosen: Column, rivals: list[Column]) -> None:
    """Doubt a count beside others that may count trucks, or one that nothing shows to be of trucks."""
    if _is_the_sum(chosen, [chosen, *rivals]) and names_trucks(chosen):
        table.expect(column.name for column in rivals)
        return
    confirmed = {"vehicle_class": ""} if chosen.parts else {"count": chosen.name}
    choices = count_choices([chosen, *rivals] if names_trucks(chosen) else rivals)
    choices = [choice for choice in choices if chosen.name not in choice.settings.values()]
    choices.append(setting("If it counts all trucks, and only those", confirmed))
    is_plain = plain(chosen.name) in NUMBER_WORDS and table.has_header and not any(map(names_trucks, table.unused()))
    if rivals:
        others = listed([repr(column.name) for column in rivals])
        table.doubt(f"'{chosen.name}' was taken for the trucks, but {others} may count them too, or instead.", *choices)
    elif not (names_trucks(chosen) or is_plain or labels_vehicles(table)):
        table.doubt(f"nothing says that '{chosen.name}' counts trucks, and not all vehicles.", *choices)


def _is_a_rival(other: Column, chosen: Column) -> bool:
    """Return whether a column counts more trucks beside `Trucks`, or any part of a `Volume`."""
    if other is chosen or not (len(chosen.sample_numbers) and len(other.sample_numbers)):
        return False
    if names_trucks(chosen):
        return names_trucks(other) and not has_word(other.name, _PART_WORDS)
    if names_trucks(other):
        return True
    return bool(other.sample_numbers.mean() < chosen.sample_numbers.mean() and len(set(other.sample)) > 2)


def _is_the_sum(column: Column, columns: list[Column]) -> bool:
    """Return whether a column is, in its first rows, the sum of two or more of the others that stand together."""
    others = [other for other in columns[:60] if other is not column]
    total, *parts = np.nan_to_num([list(map(any_number_in, c.texts[:_ROWS_JUDGED])) for c in [column, *others]])
    parts = [part for part in parts if part.any()]
    running = np.cumsum([0 * total, *parts], axis=0)
    return bool(np.count_nonzero(total) > 2) and any(
        (running[end] - running[first] == total)[total > 0].mean() > 0.9
        for first, end in combinations(range(len(running)), 2)
        if end - first > 1
    )
