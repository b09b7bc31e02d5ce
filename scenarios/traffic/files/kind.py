"""Whether a file is a log, counts, a profile or flows, where nobody has said."""

import os
import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...clock import DAY_US, MINUTE_US
from ...errors import ScenarioError
from ...reading import setting
from ...settings.arrivals import FILE_KINDS, HOURS_IN_A_CYCLE, Arrivals
from ...settings.loading import with_overrides
from ...settings.schema import Scenario
from ...tables.table import Column, Table
from ...tables.times.instants import Times, read_times
from ...tables.vocabulary import FUEL_NAMES, HEADERS, HOUR_HEADERS, TRUCK_WORDS, WEIGHT_WORDS, has_word, is_about, plain
from .count_columns import count_choices, count_like, may_be_an_id, names_trucks
from .weights import FLOW_WORDS, weight_like

_OF_A_TRUCK = ("truck", "destination", "carrier", "distance_km", "saving", "charge_min")
_TNTP_TRIPS = re.compile(rb"(?im)<NUMBER OF ZONES>|^\s*Origin\s+\d+\s+\d+\s*:")
_GMNS_ORIGIN = re.compile("(o|orig|origin|from)(zone|taz)(id)?")


def with_kind_of_file(scenario: Scenario) -> Scenario:
    """Return the scenario with the kind that its `arrivals.file` shows, unless it has a kind that reads a file."""
    if scenario.arrivals.kind in FILE_KINDS or not scenario.arrivals.file:
        return scenario
    return with_overrides(scenario, {"arrivals.kind": _kind(scenario.arrivals, bool(scenario.network.roads))})


def time_columns(table: Table) -> list[Column]:
    """Return the columns whose headers name a time, in a file where `From` may also be a place."""
    return [column for column in table.candidates("time") if column not in table.candidates("origin")]


def doubt_a_log_of_counts(table: Table, times: Times) -> None:
    """Doubt a log that looks like counts. Call it once the log's own columns are in use."""
    for key in ("time_marks", "count_unit", "interval_min"):
        if getattr(table.settings, key):
            table.warn(f"arrivals.{key} is not used, because arrivals.kind is 'log'.")
    as_log = setting("If each row is one truck", {"count": ""})
    if table.settings.columns.count:
        text = "arrivals.columns.count is not used, because arrivals.kind is 'log': each row was read as one truck."
        table.doubt(text, setting("To read counts", kind="counts"), as_log)
    if table.is_settled("count"):
        return
    numbers, tells = count_like(table), _tells_of_trucks(table)
    named = [column for column in _named(numbers) if not may_be_an_id(column)]
    suggestive = len(numbers) > bool(tells) and "truck" not in tells
    if named or (suggestive and _even_steps(table, times, 0.35) > 1):
        likely = named or numbers
        text = f"each row was read as one truck. If '{likely[0].name}' counts trucks, set arrivals.kind = counts."
        table.doubt(text, *count_choices(likely, kind="counts"), as_log)


def _kind(settings: Arrivals, on_a_network: bool) -> str:
    """Return the file's kind. In doubt it is a log, whose reader then says what it doubts or what is wrong."""
    if settings.columns.count or settings.count_unit or settings.time_marks:
        return "counts"
    if not os.path.isfile(settings.file or ""):  # noqa: PTH113 - unlike Path.is_file, it never raises.
        return "log"  # A pipe can be read only once.
    with suppress(OSError), Path(settings.file or "").open("rb") as file:
        if settings.flow_period or _TNTP_TRIPS.search(file.read(4096)):
            return "flows"
    # The order of dates and the like do not bear on the kind, so any that fits will do.
    for order in [settings.date_order] if settings.date_order else [None, "dmy", "mdy", "ymd"]:
        lenient: dict[str, object] = {"kind": "counts", "date_order": order, "where": {}}
        lenient |= {"decimal": settings.decimal or ".", "skip_bad_rows": True}
        try:
            table = Table(settings.model_copy(update=lenient), glimpse=True)
        except ScenarioError:
            return "flows" if on_a_network else "log"
        with suppress(ScenarioError):
            if not on_a_network and table.unfold():
                return "counts"
            if _is_of_flows(table, on_a_network):
                return "flows"
            rows, times = table.kept.sum(), read_times(table, of_intervals=True)
            if 2 * table.kept.sum() > rows:
                return _kind_by_values(table, times)
    return "log"


def _is_of_flows(table: Table, on_a_network: bool) -> bool:
    """Return whether a table counts trips between places. On a network, any does that has neither times nor ids."""
    has_ends = bool(table.candidates("origin") and table.candidates("destination"))
    if "truck" in _tells_of_trucks(table):
        return False
    times = [column for column in time_columns(table) if re.search(r"\d", "".join(column.sample))]
    if times or any(column.has_clock_times for column in table.columns):
        flows = [column for column in weight_like(table) if has_word(column.name, FLOW_WORDS)]
        return on_a_network and any(not may_be_an_id(column) for column in flows)
    names = {column.name for column in table.columns}
    is_square = any(len(column.sample) > 1 and names.issuperset(column.sample) for column in table.columns[:2])
    weighted = table.candidates("weight") or (weight_like(table) and not table.matching(HOUR_HEADERS))
    is_gmns = any(_GMNS_ORIGIN.fullmatch(plain(name)) for name in names)
    return bool(weighted and has_ends) or is_square or is_gmns or (on_a_network and not table.matching(HOUR_HEADERS))


def _kind_by_values(table: Table, times: Times) -> str:
    steps = _even_steps(table, times, 0.7)
    if not steps or table.settings.columns.count == "" or _tells_of_trucks(table):
        return "log"
    numbers, weights = count_like(table), weight_like(table)
    is_cycle = not times.dated and steps + 1 == table.kept.sum() in HOURS_IN_A_CYCLE
    if is_cycle and len(weights) == 1 and 0 < weights[0].sample_numbers.max(initial=0) < 1:
        return "profile"
    surely = any(not may_be_an_id(c) or len(c.sample) > max(8, 1.2 * len(set(c.sample))) for c in _named(numbers))
    if surely or (len(numbers) > 1 and (_named(numbers) or any(map(names_trucks, numbers)) or steps >= 5)):
        return "counts"
    says_so = table.candidates("weight") or any(has_word(column.name, WEIGHT_WORDS) for column in weights)
    return "profile" if is_cycle and weights and (says_so or plain(times.columns[-1].name) in HOUR_HEADERS) else "log"


def _even_steps(table: Table, times: Times, share: float) -> int:
    """Return how many steps have one round length, if this share has and each time has as many rows; or else 0."""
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


def _tells_of_trucks(table: Table) -> set[str]:
    """Return the roles of the columns that give what single trucks have. In counts, `ID` is a site's."""
    roles = set()
    for column in [column for column in table.columns if column.sample and not column.has_clock_times]:
        name = plain(column.name)
        is_number = column.content == "number" and name in ("id", *TRUCK_WORDS)
        could_be_ids = not is_number and 2 * len(set(column.sample)) > len(column.sample)
        for role in _OF_A_TRUCK if could_be_ids else _OF_A_TRUCK[1:]:
            if name in HEADERS[role] or is_about(column.name, role) or table.keys.named_for(role) == [column.name]:
                roles.add(role)
        if plain(column.sample[0]) in FUEL_NAMES:
            roles.add("type")
    return roles
