"""From `arrivals.kind` to its process."""

import numpy as np

from ..clock import Floats, time_label
from ..errors import ScenarioError
from ..limits import check_trucks
from ..reading import Reading, counted, setting
from ..settings.arrivals import Arrivals
from ..settings.schema import Scenario
from ..tables.times.period import period_min
from .files.counts import read_counts
from .files.log import Routing, read_log
from .files.profile import read_profile
from .processes import Listed, Poisson, Process

_BATCH_INTERVAL_MIN = 60.0


def arrival_process(scenario: Scenario, routing: Routing | None = None) -> Process:
    """Return the process of `arrivals.kind`, with its file read."""
    settings = scenario.arrivals
    process: Process
    match settings.kind:
        case "log":
            process = read_log(settings, routing, scenario.report.currency)
        case "counts":
            process = read_counts(settings)
        case "flows":
            raise ScenarioError("arrivals.kind = 'flows' needs a network. Give a file of roads as network.roads.")
        case "batch":
            process = _batch(settings)
        case "poisson":
            process = poisson(scenario, np.ones(1), scenario.hours, Reading())
        case "profile":
            weights, reading, digest = read_profile(settings)
            hours = scenario.hours if "hours" in scenario.model_fields_set else len(weights)
            process = poisson(scenario, weights, hours, reading)
            process.digest = digest
    if settings.file and not settings.reads_file:
        unread = f"arrivals.file is not read, because arrivals.kind is '{settings.kind}'."
        if "kind" in settings.model_fields_set:
            process.reading.warn("no-effect", unread)
        else:
            choices = [setting(f"To read it as {kind}", kind=kind) for kind in ("log", "counts")]
            process.reading.doubt("unread-file", unread, *choices)
    if settings.length_unit and "distance_km" not in process.known:
        process.reading.warn("no-effect", "arrivals.length_unit has no effect: no column of distances is read.")
    if settings.reads_file and "type" not in process.known:
        charging = " A truck that charges is an ET." if "charge_min" in process.known else ""
        process.reading.note(
            "types", f"The file gives no truck types, so they were drawn by fleet.electric_share.{charging}"
        )
    return process


def _batch(settings: Arrivals) -> Listed:
    size = settings.et + settings.fpt
    check_trucks(size * settings.rounds, "arrivals.et, arrivals.fpt and arrivals.rounds", "Lower one of them.")
    times = np.repeat(np.arange(settings.rounds) * (settings.interval_min or _BATCH_INTERVAL_MIN), size)
    electric = np.tile(np.arange(size) < settings.et, settings.rounds)
    return Listed(times, known={"type": electric.astype(float)})


def poisson(scenario: Scenario, weights: Floats, hours: float, reading: Reading) -> Poisson:
    """Return Poisson arrivals whose rate follows a cycle of hourly weights, with a mean of `arrivals.per_hour`."""
    settings = scenario.arrivals
    start, end = period_min(settings)
    end = start + 60 * hours if end is None else end
    process = Poisson(settings.per_hour * weights / weights.mean(), start, end, reading=reading)
    expected = process.expected_by(end) - process.expected_by(start)
    check_trucks(expected, "hours and arrivals.per_hour", "Lower one of them.")
    if settings.kind == "profile":
        reading.note(
            "period",
            f"Period: {time_label(start, None)} to {time_label(end, None)}, on a cycle of {len(weights)} hours with a "
            f"mean of {settings.per_hour:g} trucks an hour: {counted(expected, 'truck')} expected.",
        )
    return process
