"""From a scenario and what is asked of it to a checked design."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import fields
from itertools import product
from math import prod
from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.classify import with_kind_of_file
from platoonhub.scenarios.errors import did_you_mean
from platoonhub.scenarios.reading import joined
from platoonhub.scenarios.settings.loading import require_scenario, with_overrides
from platoonhub.scenarios.traffic.draw import Traffic, draw_traffic
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from platoonhub.scenarios.traffic.processes import Process

from ...game import rule_names
from ...hub.effects import idle_settings, may_use, overruled
from ...hub.records.metrics import BUNDLED_METRICS, METRICS, lower_is_better
from ...hub.registries import check_names
from ..running.own_code import find_patches
from .grid import Cell, Design, describe
from .guesses import draw_guesses, setting, without_guesses
from .values import MAX_CELLS, plain_key, uncertain_range, varied_values

MAX_RUNS = 200_000
_FEWEST_SEEDS_TRIED = 20


def plan(
    scenario: Scenario,
    vary: Mapping[str, Any] | None = None,
    replications: int | None = None,
    uncertain: Mapping[str, Any] | None = None,
    rank_by: str | None = None,
    margin: float | None = None,
    traffic: dict[str, Process] | None = None,
) -> Design:
    """Build and check every cell, and read each traffic file once. Plans that share `traffic` share that reading."""
    require_scenario(scenario)
    scenario = _as_asked(scenario, vary or {}, replications, uncertain or {}, rank_by, margin)
    asked, sign = scenario.compare, _sign(scenario.compare.rank_by)
    size = prod(map(len, asked.vary.values()))
    if size > MAX_CELLS or size * asked.replications > MAX_RUNS:
        raise ScenarioError(
            f"{size:,} cells with {asked.replications:,} replications are past the limit of {MAX_CELLS:,} cells and "
            f"{MAX_RUNS:,} runs. Vary fewer values, or lower --replications."
        )
    planner = _Planner(scenario, {} if traffic is None else traffic)
    cells = [planner.make_cell(dict(zip(asked.vary, values, strict=True))) for values in product(*asked.vary.values())]
    _require_metric(asked.rank_by, cells)
    reading = joined([cell.arrivals.reading for cell in cells])
    for warning in _unused_settings(scenario, cells):
        reading.warn("no-effect", warning)
    guess_seed = scenario.seed if asked.guess_seed is None else asked.guess_seed
    guesses = draw_guesses(cells[0].scenario, asked, guess_seed)
    return Design(scenario, cells, planner.seeds[: asked.replications], guesses, sign, list(METRICS.entries), reading)


def replication_seeds(seed: int, replications: int) -> list[int]:
    """Return seeds, a list that more replications extend. Their 48 bits still fit a spreadsheet's 15 digits."""
    return [int(state) >> 16 for state in np.random.SeedSequence(seed).generate_state(replications, np.uint64)]


def _as_asked(
    scenario: Scenario,
    vary: Mapping[str, Any],
    replications: int | None,
    uncertain: Mapping[str, Any],
    rank_by: str | None,
    margin: float | None,
) -> Scenario:
    """Return the scenario with the caller's grid in place of its own, and the caller's guesses added."""
    stored = scenario.compare
    given = vary or stored.vary or {"negotiation.rule": rule_names()}
    grid = {plain_key(key): varied_values(key, values) for key, values in given.items()}
    if vary:
        scenario = without_guesses(scenario, grid)
    kept = scenario.compare.uncertain
    ranges = {plain_key(key): uncertain_range(key, ends) for key, ends in (kept | dict(uncertain)).items()}
    if both := sorted(grid.keys() & ranges.keys()):
        raise ScenarioError(f"{both[0]} is both varied and uncertain. Give it to --vary or to --uncertain.")
    if margin is None and rank_by not in (None, stored.rank_by):
        margin = 0  # The scenario's is in another metric's unit.
    changes = {"vary": grid, "uncertain": ranges, "replications": replications, "rank_by": rank_by, "margin": margin}
    return with_overrides(scenario, {f"compare.{key}": value for key, value in changes.items() if value is not None})


def _sign(metric: str) -> int:
    """Return 1 if more of the metric is better and −1 if less is. Refuse one that cannot rank."""
    ranking = [name for name in (*BUNDLED_METRICS, *METRICS.entries) if lower_is_better(name) is not None]
    if metric in ranking:
        return -1 if lower_is_better(metric) else 1
    problem = f"there is no metric '{metric}'.{did_you_mean(metric, ranking)}"
    if metric in BUNDLED_METRICS:
        problem = f"neither more nor less of {metric} is better."
    raise ScenarioError(f"compare.rank_by: {problem} Choose from: {', '.join(ranking)}.")


def _require_metric(metric: str, cells: list[Cell]) -> None:
    """Refuse to rank by a figure of side deals that no cell works out."""
    if metric in METRICS.entries:
        return
    deals = [cell.scenario.side_deals for cell in cells]
    if metric in ("side_deal_per_truck_eur", "tempted_share") and not any(each.are_measured for each in deals):
        raise ScenarioError(f"compare.rank_by = {metric} needs side deals: add --set side_deals.enabled=true")
    if metric in ("subsidy_eur", "pooled_side_deal_eur") and not any(each.pooled for each in deals):
        raise ScenarioError(f"compare.rank_by = {metric} needs pooling: add --set side_deals.pooled=true")


def _unused_settings(scenario: Scenario, cells: list[Cell]) -> Iterator[str]:
    """Yield a warning for each setting or guess that no cell uses. What is varied is judged by its results."""
    asked = scenario.compare
    highs = {key: high for key, (_, high) in asked.uncertain.items()}
    probes = [with_overrides(cell.scenario, highs) if highs else cell.scenario for cell in cells]
    for sentence in idle_settings(probes[0], cells[0].arrivals):
        key = sentence.partition(" ")[0]
        pairs = zip(probes, cells, strict=True)
        used = (may_use(key, probe) and key not in overruled(probe, cell.arrivals) for probe, cell in pairs)
        if key not in asked.vary and not any(used):
            yield sentence
    for key in asked.uncertain:
        given = setting(scenario, key)
        if given not in (None, setting(Scenario(), key)):
            yield f"{key} = {given} is not used, since the key is uncertain."


class _Planner:
    """Makes cells, and remembers the work that they share."""

    def __init__(self, scenario: Scenario, traffic: dict[str, Process]) -> None:
        asked = scenario.compare
        self.base = with_overrides(scenario, {"compare": None})
        self.seeds = replication_seeds(scenario.seed, max(asked.replications, _FEWEST_SEEDS_TRIED))
        self.ends = [{key: ends[side] for key, ends in asked.uncertain.items()} for side in (0, 1)]
        if not asked.uncertain:
            del self.ends[1]
        self.traffic = traffic
        self.patched = bool(find_patches())  # Then any key may have an effect.
        self.kinds: dict[str, str] = {}

    def make_cell(self, values: dict[str, Any]) -> Cell:
        """Return the checked cell with these values of the varied keys."""
        applied = dict(values)
        variants = self._make_variants(applied)
        for key in values:  # One at a time, since each of two keys may be idle only because of the other.
            if not self.patched and not any(may_use(key, variant) for variant in variants):
                del applied[key]
                variants = self._make_variants(applied)
        for variant, guessed in zip(variants, self.ends, strict=True):
            source = traffic_key(variant)
            if source not in self.traffic:
                with nullcontext() if source == traffic_key(self.base) else _naming(values | guessed):
                    self.traffic[source] = prepare_arrivals(variant)
        scenario, arrivals = variants[0], self.traffic[traffic_key(variants[0])]
        idle = [key for key in values if key not in applied]
        return Cell(values, scenario, arrivals, idle, bool(self.ends[0]) or self._draws_anything(scenario, arrivals))

    def _make_variants(self, values: dict[str, Any]) -> list[Scenario]:
        """Return the scenario with all guesses low and, if there are any, with all high."""
        variants = []
        for guessed in self.ends:
            with _naming(values | guessed):
                variant = with_overrides(self.base, values | guessed)
                check_names(variant)
                variants.append(self._find_kind(variant) if "arrivals.file" in values else variant)
        return variants

    def _find_kind(self, scenario: Scenario) -> Scenario:
        """Return the scenario with the kind of arrivals that its file shows."""
        source = traffic_key(scenario)
        if source not in self.kinds:
            self.kinds[source] = with_kind_of_file(scenario).arrivals.kind
        return with_overrides(scenario, {"arrivals.kind": self.kinds[source]})

    def _draws_anything(self, scenario: Scenario, arrivals: Process) -> bool:
        """Return whether seeds give the bundled model other luck, or other trucks than the same at a later hour."""
        errs = scenario.release.notice_error_min and may_use("release.notice_error_min", scenario)
        if errs or scenario.negotiation.search == "random" or scenario.carriers.enabled:
            return True
        if scenario.network.roads and scenario.network.time_spread:
            return True
        drawn = (draw_traffic(scenario.model_copy(update={"seed": seed}), arrivals) for seed in self.seeds)
        first = next(drawn)
        return not all(_same_trucks(first, other) for other in drawn)


def _same_trucks(one: Traffic, other: Traffic) -> bool:
    """Return whether two draws differ at most by a shift in time. Reluctance counts only where carriers learn."""
    names = [field.name for field in fields(one) if field.name not in ("reluctance", "arrival_min")]
    arrays = [name for name in names if isinstance(getattr(one, name), np.ndarray)]
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in arrays) and np.allclose(
        np.diff(one.arrival_min), np.diff(other.arrival_min), rtol=0, atol=1e-6
    )


@contextmanager
def _naming(settings: Mapping[str, Any]) -> Iterator[None]:
    """Name these settings in any mistake that is found within the block."""
    try:
        yield
    except ScenarioError as error:
        raise ScenarioError(f"with {describe(settings)}: {error}") from None


def settle_keys(scenario: Scenario, known: Collection[str]) -> Scenario:
    """Return the scenario with the `known` keys no longer among its guesses, and with one value each in its grid."""
    settled = set(known)
    if any(key.partition(".")[0] == "energy" for key in known):
        settled |= {"fleet.fpt_saving", "fleet.et_saving"}
    varied = scenario.compare.vary
    grid = {key: [setting(scenario, key)] if key in known else values for key, values in varied.items()}
    return with_overrides(without_guesses(scenario, settled), {"compare.vary": grid})
