"""The registry of models, and all four registries together."""

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any, TypeVar

from platoonhub.scenarios import Scenario, ScenarioError

from ..game import GameError
from ..game.rules import RULES
from ..registry import Registry
from .records.metrics import METRICS
from .release.policies import POLICIES

PLAIN_MODEL = "hub"
MODELS: Registry[Any] = Registry("model", ScenarioError)
CHOSEN_BY: dict[str, Registry[Any]] = {"negotiation.rule": RULES, "release.policy": POLICIES, "model": MODELS}
REGISTRIES: tuple[Registry[Any], ...] = (*CHOSEN_BY.values(), METRICS)

Model = TypeVar("Model", bound=type)


def register_model(name: str, keys: Iterable[str] | None = None) -> Callable[[Model], Model]:
    """Return a decorator that registers a subclass of `HubModel`.

    Args:
        name: What the scenario key `model` calls it.
        keys: The scenario keys that it reads for ends of its own, such as "own.fee".

    >>> from platoonhub.sim.hub import HubModel
    >>> @register_model("mine")
    ... class MyHub(HubModel):
    ...     pass
    >>> type(HubModel("paper", model="mine")).__name__
    'MyHub'
    """
    register = MODELS.register(name, keys)

    def add(model: Model) -> Model:
        if not isinstance(model, type) or not issubclass(model, MODELS[PLAIN_MODEL]):
            raise ScenarioError(f"the model '{name}' must be a subclass of HubModel, not {model!r}")
        register(model)
        return model

    return add


def check_names(scenario: Scenario) -> None:
    """Refuse a scenario whose rule, release policy or model is not registered, or lacks one of its `own` keys."""
    for key, registry in CHOSEN_BY.items():
        name = attrgetter(key)(scenario)
        try:
            if registry is MODELS:
                registry.entry(name)
            else:
                registry.bind(name, scenario.own)
        except (GameError, ScenarioError) as error:
            raise ScenarioError(f"{key}: {error}") from None
    for name in METRICS.entries:
        METRICS.bind(name, scenario.own)
