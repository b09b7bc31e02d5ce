"""Which columns of a file of counts count the trucks. No choice counts cars, or adds a total to its parts."""

import re
from itertools import combinations, product

import numpy as np

from ...reading import Choice, listed, setting
from ...tables.column import any_number_in
from ...tables.fields import Sign
from ...tables.table import Column, Table
from ...tables.vocabulary import PATTERNS, WORDS, has_word, plain
from .vehicles import FHWA_TRUCKS, labels_vehicles

_BAND = re.compile(r"([0-9]+(?:[.,][0-9]+)?)\+? ?(c?m|ft)\b")
_MOST_COMBINED = 10
_MOST_PARTS = 60


def choose_count_columns(table: Table, unfolded: list[Column]) -> list[Column]:
    """Use and return the columns that were named, or else the one that the headers show."""
    if named := table.given("count"):
        for total in [column for column in named if _parts_of(column, named)][:1]:
            text = f"'{total.name}' is the sum of other count columns, so their trucks were counted twice."
            once = setting("To count them once", {"count": [column.name for column in named if column is not total]})
            table.doubt("total-and-parts", text, once, column=total)
        return [table.use(column, "count") for column in named]
    found, numbers = unfolded or table.candidates("count"), count_like(table)
    is_usual = any(table.sign(column, "count") == Sign.USUAL for column in found)
    if not is_usual:
        found = list(filter(names_trucks, found)) or found
    trucks = list(filter(names_trucks, numbers))
    found = [column for column in found if column in trucks and _parts_of(column, trucks)][:1] or found
    if len(found) > 1 and unfolded:
        text = f"{table.name} has several series of hours. Keep the trucks' columns alone."
        raise table.error("several-columns", text)
    rivals = [column for column in numbers if found and not unfolded and _is_a_rival(column, found[0])]
    if len(found) != 1 or (rivals and not is_usual and not names_trucks(found[0])):
        as_log = setting("If each row is one truck", {"count": ""}, kind="log")
        hint = " Its rows were taken for counts. Columns in a list are added up."
        raise table.lacks("count", [*count_choices(table, numbers or found), as_log], hint)
    _doubt_the_choice(table, table.use(found[0], "count"), rivals)
    return found


def count_like(table: Table) -> list[Column]:
    """Return the columns that may hold counts, among the unused ones and that of the trucks' ids."""
    columns = [*table.unused(), *filter(None, [table.column_for("truck")])]
    return [column for column in columns if _may_count(table, column)]


def _may_count(table: Table, column: Column) -> bool:
    """Return whether a column has whole numbers that vary, and neither number the rows nor measure something else."""
    numbers, may_be_ids = column.sample_numbers, may_be_an_id(table, column)
    says_so = table.sign(column, "count") >= Sign.ALIKE
    if not len(numbers):
        return says_so and not column.sample
    is_label = has_word(column.name, WORDS["label"]) and not re.search(r"\d", column.name)  # `Class 5` counts.
    is_other = is_label or may_be_ids or PATTERNS["measure"].search(plain(column.name))
    are_counts = (numbers % 1 == 0).mean() > 0.5 and numbers.min() >= 0 and not is_other
    if are_counts and names_trucks(column):
        return True
    if says_so and not may_be_ids and numbers.min() > 1:  # Counts may rise by one by chance, but hardly from 1.
        return True
    steps = np.diff(numbers)
    is_serial = (len(steps) > 2 and (steps == 1).mean() > 0.9) or (may_be_ids and (steps > 0).all())
    return bool(says_so or (are_counts and np.ptp(numbers))) and not is_serial


def count_choices(table: Table, columns: list[Column], **keys: str) -> list[Choice]:
    """Return the ways in which these columns could count the trucks."""
    choices = []
    for meaning, chosen in (_by_class(table, columns) or _by_length(columns) or _by_name(table, columns)).items():
        headers = [column.name for column in chosen]
        choices.append(setting(meaning, {"count": headers if len(headers) > 1 else headers[0]}, **keys))
    return choices


def _by_class(table: Table, columns: list[Column]) -> dict[str, list[Column]]:
    """Return the trucks among columns that are numbered as FHWA's classes are."""
    classes = {int(found[1]): column for column in columns if (found := re.fullmatch(r"\D*(\d\d?)", column.name))}
    ways = {}
    for meaning, wanted in FHWA_TRUCKS.items() if set(classes) >= {2, 3, 5, 9} else ():
        chosen = [column for number, column in classes.items() if number in wanted]
        trucks = sum(np.nansum(column.each(any_number_in, float)[table.kept]) for column in chosen)
        ways[meaning.format(trucks)] = chosen
    return ways


def _by_length(columns: list[Column]) -> dict[str, list[Column]]:
    """Return the longest vehicles among columns that are bands of length."""
    bands = {c: float(found[1].replace(",", ".")) for c in columns[::-1] if (found := _BAND.search(c.name))}
    if len(bands) < 2:
        return {}
    longest = max(bands, key=bands.__getitem__)
    return {f"For '{longest.name}', the longest vehicles": [longest]}


def _by_name(table: Table, columns: list[Column]) -> dict[str, list[Column]]:
    """Return the columns that name trucks: their total or their sum. Without several, any that is not of cars."""
    trucks = list(filter(names_trucks, columns))
    if len(trucks) < 2:
        others = [column for column in columns if not has_word(column.name, WORDS["car"])]
        if len(others) < len(columns):
            others = [column for column in others if names_trucks(column) or not _parts_of(column, columns)]
        return {f"For '{column.name}'": [column] for column in others[:12]}
    numbers = [column for column in table.columns if column.content == "number"]
    sums = {column: parts for column in trucks if (parts := _parts_of(column, trucks) or _parts_of(column, numbers))}
    totals = list(sums) or [column for column in trucks if has_word(column.name, WORDS["all"])]
    if totals == trucks:  # As `Total rigid` and `Total artic`.
        totals = []
    single = [column for column in trucks if column not in totals]
    ways = {f"For '{column.name}'": [column] for column in totals}
    if not totals or any(set(parts) != set(single) for parts in sums.values()):
        ways = {"To add up the trucks, if no column includes another": single} | ways
    return ways


def names_trucks(column: Column) -> bool:
    """Return whether a header names trucks or a kind of them, and no other vehicles."""
    heading = column.parts[0].heading if column.parts else column.heading
    words = re.sub(r"\d+", " ", heading)
    of_trucks = has_word(words, WORDS["truck"] + WORDS["trailer"]) or PATTERNS["many_axles"].search(plain(heading))
    return bool(of_trucks) and not has_word(heading, WORDS["car"])


def may_be_an_id(table: Table, column: Column) -> bool:
    """Return whether a header may name a truck, as `Lkw` does in a log. In counts it is their number."""
    return table.sign(column, "truck") == Sign.USUAL


def _doubt_the_choice(table: Table, chosen: Column, rivals: list[Column]) -> None:
    """Doubt a count beside others that may count trucks, or one that nothing shows to be of trucks."""
    if names_trucks(chosen) and _parts_of(chosen, rivals):
        table.expect(rivals)
        return
    choices = count_choices(table, [chosen, *rivals] if names_trucks(chosen) else rivals)
    choices = [choice for choice in choices if chosen.name not in choice.settings.values()]
    confirmed = {"vehicle_class": ""} if chosen.parts else {"count": chosen.name}
    choices.append(setting("If it counts all trucks, and only those", confirmed))
    is_plain = plain(chosen.name) in WORDS["number"] and not any(map(names_trucks, table.unused()))
    if rivals:
        others = listed([repr(column.name) for column in rivals])
        text = f"'{chosen.name}' was taken for the trucks, but {others} may count them too, or instead."
        table.doubt("other-counts", text, *choices, column=chosen)
        table.expect(rivals)
    elif not (names_trucks(chosen) or is_plain or labels_vehicles(table)):
        text = f"nothing says that '{chosen.name}' counts trucks, and not all vehicles."
        table.doubt("other-vehicles", text, *choices, column=chosen)


def _is_a_rival(other: Column, chosen: Column) -> bool:
    """Return whether a column counts more trucks beside `Trucks`, or any part of a `Volume`."""
    if other is chosen or not (len(chosen.sample_numbers) and len(other.sample_numbers)):
        return False
    if names_trucks(chosen):
        return names_trucks(other) and not has_word(other.name, WORDS["part"])
    if names_trucks(other):
        return True
    return bool(other.sample_numbers.mean() < chosen.sample_numbers.mean() and len(set(other.sample)) > 2)


def _parts_of(column: Column, columns: list[Column]) -> list[Column]:
    """Return two or more of the other columns whose sum a column is in its first rows, or else none.

    Of a few columns any will do. Of many, only those that stand together are tried.
    """
    total = column.first_numbers
    cells = {other: other.first_numbers for other in columns[:_MOST_PARTS] if other is not column}
    telling = total > 0
    if telling.sum() < 3:
        return []
    smaller = [c for c, numbers in cells.items() if numbers.any() and (numbers <= total)[telling].mean() > 0.9]
    places = np.arange(len(smaller))
    if len(smaller) <= _MOST_COMBINED:
        subsets = np.array(list(product([False, True], repeat=len(smaller))))
    else:
        subsets = np.array([(first <= places) & (places <= last) for first, last in combinations(places, 2)])
    subsets = subsets[subsets.sum(axis=1) > 1]
    if not len(subsets):
        return []
    shares = (subsets @ np.array([cells[c][telling] for c in smaller]) == total[telling]).mean(axis=1)
    return [smaller[place] for place in places[subsets[shares.argmax()]]] if shares.max() > 0.9 else []
