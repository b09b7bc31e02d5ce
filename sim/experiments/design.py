"""The design of a comparison: a grid of scenarios, each run with the same seeds."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.reading import Reading
from platoonhub.scenarios.settings.arrivals import FILE_KINDS
from platoonhub.scenarios.settings.keys import parse_value, split_key
from platoonhub.scenarios.settings.loading import as_toml_value, require_scenario, with_overrides
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from platoonhub.scenarios.traffic.processes import Process

from ..game import rule_names
from ..game.rules import RULES, takes_xi
from ..hub.model import check_names
from ..hub.release.policies import POLICIES

MAX_CELLS = 10_000
MAX_RUNS = 200_000
_NUMBER = r"\s*(-?(?:0|[1-9]\d*|(?=\.))(?:\.\d+)?(?:e-?\d{1,2})?)\s*"


class Cell(NamedTuple):
    """One value of each varied key, the scenario that they make, and its traffic as read.

    `idle` are the varied keys that belong to another policy or rule of the grid. They are not applied, so cells that
    differ only in them are one scenario, and share their runs.
    """

    values: tuple[Any, ...]
    scenario: Scenario
    arrivals: Process
    idle: list[str]


@dataclass(frozen=True)
class Design:
    """`scenario` holds the grid as run. Cells are in the grid's order, with the first key changing slowest."""

    scenario: Scenario
    cells: list[Cell]
    seeds: list[int]

    @property
    def grid(self) -> dict[str, list[Any]]:
        return self.scenario.compare.vary

    @property
    def reading(self) -> Reading:
        """What was said of the cells' files, each thing once."""
        readings = [cell.arrivals.reading for cell in self.cells]
        return Reading(
            list(dict.fromkeys(note for reading in readings for note in reading.notes)),
            list(dict.fromkeys(warning for reading in readings for warning in reading.warnings)),
        )

    def baseline(self, cell: int) -> int:
        """The cell with the first value of the first key, and the other keys equal."""
        return cell % (len(self.cells) // len(next(iter(self.grid.values()))))


def plan(scenario: Scenario, vary: Mapping[str, Any] | None = None, replications: int | None = None) -> Design:
    """Build and check every cell, and read each traffic file once."""
    require_scenario(scenario)
    asked = vary or scenario.compare.vary or {"negotiation.rule": rule_names()}
    grid = {".".join(split_key(key)): _values(key, values) for key, values in asked.items()}
    scenario = with_overrides(scenario, {"compare.vary": grid})
    if replications is not None:
        scenario = with_overrides(scenario, {"compare.replications": replications})
    grid, replications = scenario.compare.vary, scenario.compare.replications
    size = prod(map(len, grid.values()))
    if size > MAX_CELLS or size * replications > MAX_RUNS:
        raise ScenarioError(
            f"{size:,} cells with {replications:,} replications are past the limit of {MAX_CELLS:,} cells and "
            f"{MAX_RUNS:,} runs. Vary fewer values, or lower --replications."
        )

    base = with_overrides(scenario, {"compare": None})
    as_log = {"arrivals.kind": "log"} if "arrivals.file" in grid and base.arrivals.kind not in FILE_KINDS else {}
    traffic: dict[str, Process] = {}
    cells = []
    for values in product(*grid.values()):
        settings = dict(zip(grid, values, strict=True))
        try:
            variant = with_overrides(base, as_log | settings)
            check_names(variant)
            if idle := _idle_keys(settings):
                variant = with_overrides(base, as_log | {key: settings[key] for key in grid if key not in idle})
            source = traffic_key(variant)
            if source not in traffic:
                traffic[source] = prepare_arrivals(variant)
        except ScenarioError as error:
            where = ", ".join(f"{key} = {value}" for key, value in settings.items())
            raise ScenarioError(f"with {where}: {error}") from None
        cells.append(Cell(values, variant, traffic[source], idle))
    return Design(scenario, cells, replication_seeds(scenario.seed, replications))


def replication_seeds(seed: int, replications: int) -> list[int]:
    """More replications extend the list. 48 bits keep seeds apart, and still fit a spreadsheet's 15 digits."""
    return [int(state) >> 16 for state in np.random.SeedSequence(seed).generate_state(replications, np.uint64)]


def _idle_keys(settings: Mapping[str, Any]) -> list[str]:
    idle = []
    if (policy := settings.get("release.policy")) and POLICIES.is_bundled(policy):
        idle += [
            key for key, user in (("release.every_min", "timetable"), ("release.quorum", "quorum")) if policy != user
        ]
    if (rule := settings.get("negotiation.rule")) and not takes_xi(RULES[rule]):
        idle.append("negotiation.xi")
    return [key for key in idle if key in settings]


def _values(key: str, given: Any) -> list[Any]:
    if split_key(key)[0] in ("seed", "compare"):
        raise ScenarioError(
            f"{key} cannot be varied: every cell gets the same seeds. Use --replications for more of them."
        )
    if isinstance(given, str):
        given = _parse(key, given)
    many = isinstance(given, Iterable) and not isinstance(given, Mapping)
    values = [as_toml_value(value) for value in (islice(given, MAX_CELLS + 1) if many else [given])]
    if len(values) > MAX_CELLS:
        raise ScenarioError(f"{key} has more values than the limit of {MAX_CELLS:,} cells. Take larger steps.")
    if not values or None in values:
        raise ScenarioError(f"{key} needs values to vary over, as A,B,C or start:stop:step.")
    if len({value if isinstance(value, int | float) else repr(value) for value in values}) < len(values):
        raise ScenarioError(f"{key} is given one value twice. List each once.")
    return values


def _parse(key: str, text: str) -> Iterable[Any]:
    """A list with commas, or a range that includes its stop. Decimals keep 0.1 + 0.2 at 0.3."""
    if (found := re.fullmatch(":".join([_NUMBER] * 3), text)) and all(found.groups()):
        start, stop, step = map(Decimal, found.groups())
        if not step or (stop - start) / step < 0:
            raise ScenarioError(f"{key} = {text}: steps of {step} never lead from {start} to {stop}.")
        kind = int if start == int(start) and step == int(step) else float
        return (kind(start + k * step) for k in range(int((stop - start) / step) + 1))
    values = parse_value(f"[{text}]")
    return values if isinstance(values, list) else [parse_value(part) for part in text.split(",") if part.strip()]
