"""The user's code: what they registered, and what they set on the model's own classes and modules.

It is packed once, with its state. Every run, here or on another machine, gets a copy of its own.
"""

import importlib
import pickle
import random
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from operator import attrgetter
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError

from ...hub.records.metrics import METRICS
from ...hub.registries import CHOSEN_BY, REGISTRIES
from . import pickling

_MODEL_PACKAGES = ("platoonhub.agents", "platoonhub.sim.game", "platoonhub.sim.hub")


class _Place(NamedTuple):
    """An attribute of a class in one of the model's modules, or, without `class_name`, of the module itself."""

    module: str
    class_name: str
    attribute: str

    def find_owner(self) -> object:
        module = importlib.import_module(self.module)
        return getattr(module, self.class_name) if self.class_name else module


class OwnCode(NamedTuple):
    """The user's code as a pickle, and a digest that changes with its code and values."""

    data: bytes
    digest: str


def pack_for(scenarios: list[Scenario]) -> list[OwnCode | None]:
    """Return the user's code for each scenario that uses any, else None. It gets all, as one part may call another."""
    tables = [
        {name: entry for name, entry in registry.entries.items() if not registry.is_bundled(name)}
        for registry in REGISTRIES
    ]
    patches = find_patches()
    meets = [
        bool(patches or METRICS.entries)
        or any(not registry.is_bundled(attrgetter(key)(scenario)) for key, registry in CHOSEN_BY.items())
        for scenario in scenarios
    ]
    if not any(meets):
        return [None] * len(scenarios)
    functions = [getattr(entry.function, "func", entry.function) for table in tables for entry in table.values()]
    modules = {str(getattr(function, "__module__", "")) for function in functions}
    homes = {name for name in modules if name.partition(".")[0] not in ("platoonhub", *sys.stdlib_module_names)}
    try:
        packed = OwnCode(*pickling.dumps((tables, patches), homes))
    except (pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
        raise ScenarioError(
            f"your own code cannot be copied for each run: {error}. Open files and start generators inside a function."
        ) from None
    return [packed if meeting else None for meeting in meets]


def find_patches() -> dict[_Place, Any]:
    """Return what the user has set on the model's classes and modules."""
    return {place: value for place, value in _attributes().items() if _is_patch(place, value)}


class Copy:
    """A private copy of the user's code, with its own states of the global random generators."""

    def __init__(self, own: OwnCode, seed: int) -> None:
        (self._tables, self._patches), self._modules = pickling.loads(own.data, seed)
        self._states: Any = random.Random(seed).getstate(), np.random.RandomState(divmod(seed, 2**32)).get_state()

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """Put it in place of the user's code. It goes on from where it last was."""
        with ExitStack() as undo:
            for registry, entries in zip(REGISTRIES, self._tables, strict=True):
                _set_for_now(registry, "entries", registry.entries | entries, undo)
            for place, value in self._patches.items():
                _set_for_now(place.find_owner(), place.attribute, value, undo)
            undo.callback(sys.modules.update, {name: sys.modules[name] for name in self._modules.keys() & sys.modules})
            for name, copy in self._modules.items():
                undo.callback(sys.modules.pop, name)
                sys.modules[name] = copy
            undo.callback(random.setstate, random.getstate())
            undo.callback(np.random.set_state, np.random.get_state())
            random.setstate(self._states[0])
            np.random.set_state(self._states[1])
            yield
            self._states = random.getstate(), np.random.get_state()


def _set_for_now(owner: object, name: str, value: object, undo: ExitStack) -> None:
    if name in vars(owner):
        undo.callback(setattr, owner, name, vars(owner)[name])
    else:
        undo.callback(delattr, owner, name)
    setattr(owner, name, value)


def _home(value: Any) -> str:
    """Return the module that defined a function or class, or the one within a partial or a property."""
    inner = getattr(value, "func", None) or getattr(value, "fget", None) or value
    return str(getattr(inner, "__globals__", {}).get("__name__") or getattr(inner, "__module__", ""))


def _attributes() -> dict[_Place, Any]:
    found = {}
    for path, module in sorted(sys.modules.copy().items()):
        if path.startswith(_MODEL_PACKAGES):
            for name, value in vars(module).items():
                found[_Place(path, "", name)] = value
                if isinstance(value, type) and value.__module__ == path:
                    found |= {_Place(path, name, attribute): held for attribute, held in vars(value).items()}
    return found


def _is_patch(place: _Place, value: Any) -> bool:
    """Return whether the user put this here. Python keeps notes of its own, under names with a leading underscore."""
    if isinstance(value, ModuleType):
        return False
    if pickling.is_own_module(_home(value)):
        return True
    if place in _AS_IMPORTED:
        return value is not _AS_IMPORTED[place] and not place.attribute.startswith("__")
    module_was_seen = _Place(place.module, "", "__name__") in _AS_IMPORTED
    return module_was_seen and not place.attribute.startswith("_")


_AS_IMPORTED = _attributes()
