"""From the arguments that people and Mesa's tools give `HubModel` to a scenario and its traffic."""

import inspect
import os
from collections.abc import Mapping
from contextvars import ContextVar
from numbers import Integral
from typing import Any

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError, load_scenario
from platoonhub.scenarios.settings.keys import parse_value
from platoonhub.scenarios.settings.loading import with_overrides
from platoonhub.scenarios.traffic.prepare import prepare_arrivals, traffic_key
from platoonhub.scenarios.traffic.processes import Process

Source = Scenario | str | os.PathLike[str] | None
PREPARED: ContextVar[tuple[Scenario, Process] | None] = ContextVar("prepared", default=None)
"""Traffic that was read once for many runs. It goes round the constructor, whose arguments are a subclass's own."""


def scenario_from(source: Source, rng: Any, keys: Mapping[str, Any]) -> Scenario:
    """Return the scenario that a model's arguments describe. A seed of None, as from `batch_run`, is none given."""
    overrides = {key: value for key, value in keys.items() if key != "seed" or value is not None}
    if rng is not None:
        seed = rng if isinstance(rng, Integral | str) else np.random.default_rng(rng).integers(2**63)
        if overrides.setdefault("seed", seed) != seed:
            raise ScenarioError(f"seed = {overrides['seed']} and rng = {rng} disagree. rng stands for seed: give one.")
    if source is None or type(source).__module__.startswith("mesa."):
        source = _find_solaras_scenario() or "day"
    if not isinstance(source, Scenario | str | os.PathLike):
        raise TypeError(
            f"a Scenario, a bundled name or a file is needed, not {source!r}. For batch_run, put a Scenario in a list."
        )
    scenario = source if isinstance(source, Scenario) else load_scenario(source)
    if not overrides:
        return scenario
    try:
        return with_overrides(scenario, overrides)
    except ScenarioError:  # A text box gives a number as text.
        typed = {key: parse_value(value) for key, value in overrides.items() if isinstance(value, str)}
        return with_overrides(scenario, overrides | typed)


def arrivals_for(scenario: Scenario) -> tuple[Process, bool]:
    """Return the scenario's traffic, and whether it was read just now."""
    prepared = PREPARED.get()
    if prepared and (prepared[0] is scenario or traffic_key(prepared[0]) == traffic_key(scenario)):
        return prepared[1], False
    return prepare_arrivals(scenario), True


def _find_solaras_scenario() -> Any:
    """Return the scenario to keep when Mesa's `SolaraViz` resets a model, and otherwise None.

    Its Reset passes only `model_params` to the class, and Mesa 3.5 replaces a `scenario` among those with its own. It
    has no hook, so Mesa's own page could only ever show `day` if the scenario were not fetched from that call.
    """
    frame = inspect.currentframe()
    while frame and (frame.f_code.co_name != "do_reset" or not frame.f_globals["__name__"].startswith("mesa.")):
        frame = frame.f_back
    if frame is None:
        return None
    return frame.f_locals["model_parameters"].value.get("scenario") or frame.f_locals["model"].value.settings
