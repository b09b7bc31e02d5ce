"""The user's code: what they registered, and what they set on the model's own classes and modules.

It is packed once, with its state. Every run, here or on another machine, gets a copy of its own.
"""

import importlib
import pickle
import random
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from operator import attrgetter
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from platoonhub.scenarios import Scenario, ScenarioError

from ...hub.records.metrics import METRICS
from ...hub.registries import CHOSEN_BY, REGISTRIES
from . import pickling

_MODEL_PACKAGES = ("platoonhub.agents", "platoonhub.sim.game", "platoonhub.sim.hub")
_ABSENT = object()

_Place = tuple[str, str, str]
"""A module's name, a class in it or else "", and an attribute of that."""


class OwnCode(NamedTuple):
    data: bytes
    digest: str


def pack_for(scenarios: list[Scenario]) -> list[OwnCode | None]:
    """The user's code for each scenario that meets any. It gets all, since one function may call on another by name."""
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
    homes = {home for function in functions if _may_be_copied(home := str(getattr(function, "__module__", "")))}
    try:
        packed = OwnCode(*pickling.dumps((tables, patches), homes))
    except (pickle.PicklingError, TypeError, ValueError, AttributeError) as error:
        raise ScenarioError(
            f"your own code cannot be copied for each run: {error}. Open files and start generators inside a function."
        ) from None
    return [packed if meeting else None for meeting in meets]


def find_patches() -> dict[_Place, Any]:
    """What the user has set on the model's classes and modules."""
    return {place: value for place, value in _attributes().items() if _is_patch(place, value)}


class Copy:
    """The user's code as first loaded. The global random generators are module state too, so it has their states."""

    def __init__(self, own: OwnCode, seed: int) -> None:
        (self._tables, self._patches), self._modules = pickling.loads(own.data, seed)
        self._states: Any = random.Random(seed).getstate(), np.random.RandomState(divmod(seed, 2**32)).get_state()

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """Put it in place of the user's code. It goes on from where it last was."""
        with ExitStack() as undo:
            for registry, entries in zip(REGISTRIES, self._tables, strict=True):
                undo.callback(setattr, registry, "entries", registry.entries)
                registry.entries = registry.entries | entries
            for name, copy in self._modules.items():
                undo.callback(sys.modules.update, {name: sys.modules[name]} if name in sys.modules else {})
                undo.callback(sys.modules.pop, name)
                sys.modules[name] = copy
            for (module, inner, name), value in self._patches.items():
                owner = getattr(importlib.import_module(module), inner) if inner else importlib.import_module(module)
                before = vars(owner).get(name, _ABSENT)
                undo.callback(*((delattr, owner, name) if before is _ABSENT else (setattr, owner, name, before)))
                setattr(owner, name, value)
            undo.callback(random.setstate, random.getstate())
            undo.callback(np.random.set_state, np.random.get_state())
            random.setstate(self._states[0])
            np.random.set_state(self._states[1])
            yield
            self._states = random.getstate(), np.random.get_state()


def fresh_copy(own: OwnCode, seed: int) -> AbstractContextManager[None]:
    return Copy(own, seed).in_place()


def _home(value: Any) -> str:
    """The module that defined a function or class, or the one within a partial or a property."""
    inner = getattr(value, "func", None) or getattr(value, "fget", None) or value
    return str(getattr(inner, "__globals__", {}).get("__name__") or getattr(inner, "__module__", ""))


def _may_be_copied(module: str) -> bool:
    return module.partition(".")[0] not in ("platoonhub", *sys.stdlib_module_names)


def _attributes() -> dict[_Place, Any]:
    found = {}
    for path, module in sorted(sys.modules.copy().items()):
        if path.startswith(_MODEL_PACKAGES):
            for name, value in vars(module).items():
                found[path, "", name] = value
                if isinstance(value, type) and value.__module__ == path:
                    found |= {(path, name, attribute): held for attribute, held in vars(value).items()}
    return found


def _is_patch(place: _Place, value: Any) -> bool:
    """Python keeps notes of its own on classes and modules, under names with a leading underscore."""
    if isinstance(value, ModuleType):
        return False
    if pickling.is_own_module(_home(value)):
        return True
    before = _AS_IMPORTED.get(place, _ABSENT)
    is_new = before is _ABSENT and (place[0], "", "__name__") in _AS_IMPORTED and not place[2].startswith("_")
    return is_new or (before is not _ABSENT and before is not value and not place[2].startswith("__"))


_AS_IMPORTED = _attributes()
