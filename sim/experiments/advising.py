"""Advice on a file: the bundled scenario `advice`, fitted to the traffic and to the user's scenario."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario, load_scenario
from platoonhub.scenarios.classify import with_kind_of_file
from platoonhub.scenarios.settings.keys import tidy_keys
from platoonhub.scenarios.settings.loading import with_overrides
from platoonhub.scenarios.traffic.processes import Process
from platoonhub.scenarios.traffic.resample import ONE_DAY, Resampled

from .comparison import Comparison
from .design.assumptions import rests_on
from .design.grid import Design
from .design.guesses import without_guesses
from .design.planning import plan, settle_keys
from .follow_ups.running import count_follow_up_runs, follow_up
from .running.journal import open_journal
from .running.runs import Runs

ADVICE = "advice"
_TRUCKS_A_RUN = 1500
"""Of a longer file, each replication draws only so many days as hold about this many trucks."""


def advise(
    file: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    replications: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Find what platooning is worth on this traffic, when to send trucks off and how to share, as `advise` does.

    Args:
        file: A log, counts, a profile or a network's trips; or a scenario, whose name ends in .toml. By default,
            the steady traffic of `day`.
        overrides: Settings by dotted key. One that was a guess or a choice is then fixed.
        replications: Runs of each choice. By default, those of the bundled scenario `advice`.
        workers: Local processes. By default, one a core.
        scheduler: The address of a Dask cluster to run on instead.
        checkpoint: A file in which finished runs are saved, so that they are not made again.
        progress: Called with the number of finished runs and of all runs. It cancels the work by raising.

    Returns:
        The comparison, with its `verdict` and, where they apply, its `sharing`, `destinations` and `carriers`.

    Example:
        >>> result = advise(overrides={"hours": 2, "route.distance_km": 120}, replications=2, workers=1)
        >>> assumed = result.verdict["assumed"]
        >>> assumed["route.distance_km"], assumed["fleet.waiting_cost"]
        (120.0, [10, 70])
    """
    given, source = dict(overrides or {}), ADVICE
    if file is not None and is_scenario(file):
        source = os.fspath(file)
    elif file is not None:
        given["arrivals.file"] = file
    scenario = with_kind_of_file(load_advice(given, source))
    design = plan_advice(scenario, tidy_keys(given) | keys_fixed_by(source), replications=replications)
    design.reading.log_warnings()
    path = None if checkpoint is None else Path(checkpoint)
    tell = progress or (lambda finished, total: None)
    with open_journal(path) as journal:
        runs = Runs(design, journal)
        total = runs.total + count_follow_up_runs(design)
        result = runs.make(workers, scheduler, lambda finished: tell(finished, total))
    return follow_up(result, path, workers, scheduler, lambda finished: tell(runs.total + finished, total))


def is_scenario(file: str | os.PathLike[str]) -> bool:
    """Return whether `advise` takes a file for a scenario, and not for traffic."""
    return os.fspath(file).lower().endswith(".toml")


def load_advice(overrides: Mapping[str, Any], source: str = ADVICE) -> Scenario:
    """Return the bundled scenario `advice`, changed by the keys of the scenario `source` and then by `overrides`.

    On a network it measures no side deals.
    """
    settings = {**_read_keys(source), **overrides}
    if tidy_keys(settings) & {"network", "network.roads"}:
        settings = {"side_deals.enabled": False, **settings}
    return load_scenario(ADVICE, settings)


def keys_fixed_by(source: str) -> set[str]:
    """Return the keys that a scenario gives, and that advice therefore neither guesses nor chooses.

    Its own grid and guesses stay open, though the scenario.toml of a piece of advice has a value for every key.
    """
    given = _read_keys(source)
    fixed = set(given).difference(given.get("compare.vary", ()), given.get("compare.uncertain", ()))
    if given.get("arrivals.resample"):  # Advice does that unasked.
        fixed.remove("arrivals.resample")
    return fixed


def _read_keys(source: str) -> dict[str, Any]:
    """Return what a scenario gives, by dotted key. Without a grid of its own, its choices join those of `advice`."""
    if source == ADVICE:
        return {}
    scenario, advice = load_scenario(source), load_scenario(ADVICE)
    given: dict[str, Any] = {}
    for section, held in scenario.model_dump(exclude_unset=True).items():
        if isinstance(held, dict) and held and section != "own":
            given |= {f"{section}.{name}": value for name, value in held.items()}
        else:
            given[section] = held
    if not scenario.compare.vary:
        given["compare.vary"] = dict(advice.compare.vary)
        for key, values in advice.compare.vary.items():
            if key in given and given[key] not in values:
                given["compare.vary"][key] = [*values, given[key]]
    return given


def plan_advice(scenario: Scenario, known: set[str], vary: Mapping[str, Any] | None = None, **asked: Any) -> Design:
    """Plan as `plan` does, after fitting the scenario to its traffic. The `known` keys stay as the user set them.

    A file's days are resampled, and guesses and choices that no run would use are dropped.
    """
    scenario = settle_keys(scenario, known)
    resamples_unasked = scenario.arrivals.kind in ("log", "counts") and "arrivals.resample" not in known
    if resamples_unasked:
        scenario = with_overrides(scenario, {"arrivals.resample": True})
    traffic: dict[str, Process] = {}
    probe: dict[str, Any] = {"compare.uncertain": {}}
    if scenario.arrivals.resample and scenario.arrivals.resample_days is None:
        probe["arrivals.resample_days"] = 1  # Planning draws the traffic for each cell, which is slow for a whole year.
    cells = plan(with_overrides(scenario, probe), vary, 1, traffic=traffic).cells
    stored = scenario.compare
    unused = [key for key in stored.uncertain if not any(rests_on(key, cell) for cell in cells)]
    fitted: dict[str, Any] = {
        "compare.vary": {k: values for k, values in stored.vary.items() if any(k not in c.idle for c in cells)},
    }
    if scenario.arrivals.resample_days is None:
        fitted["arrivals.resample_days"] = _count_days_to_draw(cells[0].arrivals)
    design = plan(with_overrides(without_guesses(scenario, unused), fitted), vary, traffic=traffic, **asked)
    if resamples_unasked:
        design.reading.withdraw(ONE_DAY)  # The answer states it as an assumption.
    return replace(design, is_advice=True)


def _count_days_to_draw(arrivals: Process) -> int | None:
    """Return how many of a long file's days a replication draws, or None for all."""
    if not isinstance(arrivals, Resampled):
        return None
    trucks = len(arrivals.source.arrival_times(np.random.default_rng(0)))
    days = max(1, round(len(arrivals.days) * _TRUCKS_A_RUN / max(trucks, 1)))
    return days if days < len(arrivals.days) else None
