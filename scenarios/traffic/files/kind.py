"""Whether a file is a log, counts, a profile or flows, where nobody has said."""

import os
import re
from contextlib import suppress

import numpy as np

from ...clock import DAY_US, MINUTE_US
from ...errors import ScenarioError
from ...reading import Choice, setting
from ...settings.arrivals import FILE_KINDS, HOURS_IN_A_CYCLE, Arrivals
from ...settings.loading import with_overrides
from ...settings.schema import Scenario
from ...tables.table import Column, Table
from ...tables.times.instants import Times, read_times
from ...tables.vocabulary import (
    ELECTRIC_WORDS,
    FUEL_WORDS,
    HEADERS,
    HOUR_HEADERS,
    TRAILER_WORDS,
    TRUCK_WORDS,
    WEIGHT_WORDS,
    has_word,
    is_about,
    plain,
)
from .weights import weight_like

_MEASURES = re.compile("speed|mph|km/?h|geschw|vitesse|veloci|snelheid|hastighet|temp|occup|%|percent|avg|mean|average")
_LABELS = (
    *("id", "no", "nr", "record", "site", "station", "lane", "channel", "direction", "gate", "dock", "bay", "interval"),
    *("class", "category", "type", "axles", "length", "weight", "load", "kg", "t", "year", "month", "day", "week"),
)
_OF_A_TRUCK = ("truck", "destination", "carrier", "distance_km", "saving", "charge_min")


def with_kind_of_file(scenario: Scenario) -> Scenario:
    """The scenario with the kind that its `arrivals.file` shows, unless it has a kind that reads a file."""
    if scenario.arrivals.kind in FILE_KINDS or not scenario.arrivals.file:
        return scenario
    return with_overrides(scenario, {"arrivals.kind": _kind(scenario.arrivals)})


def count_like(table: Table) -> list[Column]:
    """The unused columns of whole numbers that vary, and are not known to number rows or to measure something else."""
    found = []
    for column in [*table.unused(), *filter(None, [table.column_for("truck")])]:
        numbers, name = column.sample_numbers, column.name.casefold()
        steps = np.diff(numbers)
        is_serial = (len(steps) > 2 and (steps == 1).mean() > 0.9) or (_may_be_an_id(column) and (steps > 0).all())
        is_band = re.search(r"\d", name)  # `Class 5` counts, where `Class` labels.
        is_other = _MEASURES.search(name) or (has_word(column.name, _LABELS) and not is_band) or _may_be_an_id(column)
        varies = len(numbers) and np.ptp(numbers) and (numbers % 1 == 0).mean() > 0.5 and numbers.min() >= 0
        says_so = is_about(column.name, "count") and (len(numbers) or not column.sample)
        if not is_serial and (says_so or (varies and not is_other)):
            found.append(column)
    return found


def time_columns(table: Table) -> list[Column]:
    """Those whose headers say so, in a file where `From` may also be a place."""
    return [column for column in table.candidates("time") if column not in table.candidates("origin")]


def count_choices(columns: list[Column], **keys: str) -> list[Choice]:
    """Each column that could count the trucks, or the truck classes among columns for the FHWA's thirteen."""
    classes = {int(found[1]): c.name for c in columns if (found := re.fullmatch(r"\D*(\d\d?)", c.name))}
    if set(classes) >= {2, 3, 5, 9}:
        return [
            setting(meaning, {"count": [name for number, name in classes.items() if first <= number <= 13]}, **keys)
            for first, meaning in ((5, "For FHWA classes 5 to 13, all trucks"), (8, "For 8 to 13, those with trailers"))
        ]
    trucks = [column.name for column in columns if has_word(column.name, TRUCK_WORDS + TRAILER_WORDS)]
    choices = [setting(f"For '{column.name}'", {"count": column.name}, **keys) for column in columns[:12]]
    return choices + [setting("To add up those that name trucks", {"count": trucks}, **keys)] * (len(trucks) > 1)


def point_out_counts(table: Table, times: Times) -> None:
    """Doubt a log that looks like counts. Call it once the log's own columns are in use."""
    settings = table.settings
    if settings.columns.count:
        table.doubt(
            "arrivals.columns.count is not used, because arrivals.kind is 'log': each row was read as one truck.",
            setting("To read counts", kind="counts"),
            setting("If each row is one truck", {"count": ""}),
        )
    for key in ("time_marks", "count_unit", "interval_min"):
        if getattr(settings, key):
            table.warn(f"arrivals.{key} is not used, because arrivals.kind is 'log'.")
    if table.is_settled("count"):
        return
    numbers, tells = count_like(table), _tells_of_trucks(table)
    named = [column for column in _named(numbers) if not _may_be_an_id(column)]
    suggestive = len(numbers) > bool(tells) and "truck" not in tells
    if named or (suggestive and _even_steps(table, times, 0.35) > 1):
        table.doubt(
            f"each row was read as one truck. If '{(named or numbers)[0].name}' counts trucks, "
            "set arrivals.kind = counts.",
            *count_choices(named or numbers, kind="counts"),
            setting("If each row is one truck", {"count": ""}),
        )


def _kind(settings: Arrivals) -> str:
    """In doubt it is a log, whose reader then says what it doubts, or what is wrong with the file."""
    if settings.columns.count or settings.count_unit or settings.time_marks:
        return "counts"
    if not os.path.isfile(settings.file or ""):  # noqa: PTH113 - unlike Path.is_file, it never raises.
        return "log"  # A pipe can be read only once.
    # The order of dates and the like do not bear on the kind, so any that fits will do.
    for order in [settings.date_order] if settings.date_order else ["dmy", "mdy", "ymd"]:
        lenient = {"date_order": order, "decimal": settings.decimal or ".", "skip_bad_rows": True, "where": {}}
        with suppress(ScenarioError):
            table = Table(settings.model_copy(update=lenient), glimpse=True)
            if table.unfold():
                return "counts"
            if _is_of_flows(table):
                return "flows"
            rows, times = table.kept.sum(), read_times(table, of_intervals=True)
            if 2 * table.kept.sum() <= rows:
                continue
            return _kind_by_values(table, times)
        break
    return "log"


def _is_of_flows(table: Table) -> bool:
    if time_columns(table) or any(column.has_clock_times for column in table.columns):
        return False
    weighted = table.candidates("weight") or (weight_like(table) and not table.matching(HOUR_HEADERS))
    return bool(weighted and table.candidates("origin") and table.candidates("destination"))


def _kind_by_values(table: Table, times: Times) -> str:
    steps = _even_steps(table, times, 0.7)
    if not steps or table.settings.columns.count == "" or _tells_of_trucks(table):
        return "log"
    numbers, weights = count_like(table), weight_like(table)
    is_cycle = not times.dated and steps + 1 == table.kept.sum() in HOURS_IN_A_CYCLE
    if is_cycle and len(weights) == 1 and 0 < weights[0].sample_numbers.max(initial=0) < 1:
        return "profile"
    named = _named(numbers)
    surely = any(not _may_be_an_id(c) or len(c.sample) > max(8, 1.2 * len(set(c.sample))) for c in named)
    if surely or (len(numbers) > 1 and (named or steps >= 5)):
        return "counts"
    says_so = table.candidates("weight") or any(has_word(column.name, WEIGHT_WORDS) for column in weights)
    return "profile" if is_cycle and weights and (says_so or plain(times.columns[-1].name) in HOUR_HEADERS) else "log"


def _even_steps(table: Table, times: Times, share: float) -> int:
    """How many steps have one length, if this share has and the rest are gaps, with as many rows at each time; or 0."""
    moments, rows = np.unique(times.local_us[table.kept], return_counts=True)
    steps, seen = np.unique(np.diff(moments), return_counts=True)
    if not len(steps):
        return 0
    step = steps[seen.argmax()]
    is_round = step % MINUTE_US == 0 and (DAY_US % step == 0 or step % DAY_US == 0)
    on_a_grid = seen[steps % (5 * MINUTE_US) == 0].sum() >= 0.9 * seen.sum()
    even = seen.max() >= (share if on_a_grid else 0.7) * seen.sum() and np.bincount(rows).max() >= 0.6 * len(rows)
    return int(seen.max()) if is_round and even else 0


def _named(columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.sample and is_about(column.name, "count")]


def _may_be_an_id(column: Column) -> bool:
    """`Lkw` heads a truck's number in a log, and the number of trucks in counts."""
    return plain(column.name) in HEADERS["truck"]


def _tells_of_trucks(table: Table) -> set[str]:
    """The roles of the columns that give what single trucks have. In counts, `ID` is a site's and `To` a time."""
    roles = set()
    for column in [column for column in table.columns if column.sample and not column.has_clock_times]:
        name, given = plain(column.name), table.settings.columns
        for role in _OF_A_TRUCK:
            if name in HEADERS[role] or is_about(column.name, role) or given.headers(role) == [column.name]:
                is_number = column.content == "number" and name in ("id", *TRUCK_WORDS)
                if role != "truck" or (not is_number and 2 * len(set(column.sample)) > len(column.sample)):
                    roles.add(role)
        if plain(column.sample[0]) in set(ELECTRIC_WORDS + FUEL_WORDS) - {"d", "e"}:
            roles.add("type")
    return roles
