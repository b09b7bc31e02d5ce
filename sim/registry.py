"""Things looked up by name: allocation rules, release policies, models and metrics."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


class Entry(NamedTuple):
    """`keys` are the scenario keys that the function says it reads; None if it has not said.

    `options` are its arguments after the first, each with its default or `REQUIRED`. `lower_is_better` is for metrics.
    """

    function: Any
    keys: frozenset[str] | None
    options: dict[str, Any]
    lower_is_better: bool = False


REQUIRED = inspect.Parameter.empty


class Registry(Generic[Function]):
    """Named functions in the order of their registration.

    The hub gives a function the arguments that are `supplied`, and no `own` key sets those. It gives those that are
    `supplied_unless_set` only where the user has no such key.
    """

    def __init__(
        self, noun: str, error: type[ValueError], supplied: Iterable[str] = (), supplied_unless_set: Iterable[str] = ()
    ) -> None:
        self.noun, self.error = noun, error
        self.supplied, self.supplied_unless_set = frozenset(supplied), frozenset(supplied_unless_set)
        self.entries: dict[str, Entry] = {}
        self._bundled: frozenset[str] = frozenset()
        self._yielding: dict[str, Entry] = {}

    def register(
        self, name: str, keys: Iterable[str] | None = None, lower_is_better: bool = False
    ) -> Callable[[Function], Function]:
        """Return a decorator. A user's function can be registered again, as a notebook does; a bundled one cannot."""
        noun = self.noun
        if not isinstance(name, str) or not name:
            raise self.error(f'a {noun} is registered under a name, as in @register_{noun}("my-{noun}")')
        if self.is_bundled(name) and name not in self._yielding:
            raise self.error(f"'{name}' is a bundled {noun}; give yours another name")
        if isinstance(keys, str):
            keys = [keys]
        declared = None if keys is None else frozenset(keys)

        def add(function: Function) -> Function:
            if not callable(function):
                raise self.error(f"the {noun} '{name}' must be something to call, not {function!r}")
            self.entries[name] = Entry(function, declared, _options(function), lower_is_better)
            return function

        return add

    def entry(self, name: str) -> Entry:
        """Return what is registered under a name, or raise an error that lists the names."""
        if name not in self.entries:
            hint = "".join(f" Did you mean '{near}'?" for near in get_close_matches(name, self.entries, 1))
            raise self.error(f"there is no {self.noun} '{name}'.{hint} Choose from: {', '.join(self.entries)}.")
        return self.entries[name]

    def __getitem__(self, name: str) -> Function:
        function: Function = self.entry(name).function
        return function

    def own_options(self, name: str, own: Iterable[str] = ()) -> dict[str, Any]:
        """Return the arguments that `own.NAME` sets, with their defaults, where the `own` keys given are these."""
        supplied = self.supplied | self.supplied_unless_set.difference(() if self.is_bundled(name) else own)
        return {key: default for key, default in self.entry(name).options.items() if key not in supplied}

    def bind(self, name: str, own: Mapping[str, Any]) -> "Portable":
        """Return the function with those of the `own` keys that it has an argument for."""
        options = self.own_options(name, own)
        for key, default in options.items():
            if default is REQUIRED and key not in own:
                raise self.error(
                    f"the {self.noun} '{name}' needs {key}. Set own.{key}, or give the argument a default."
                )
        return Portable(self[name], **{key: own[key] for key in options if key in own})

    def end_of_bundled(self, yielding: Iterable[str] = ()) -> None:
        """Take whatever is registered from here on for a user's, even if it wraps a bundled function.

        Users could take the `yielding` names before they were bundled, so theirs take their place.
        """
        self._bundled = frozenset(self.entries)
        self._yielding = {name: self.entries[name] for name in yielding}

    def is_bundled(self, name: str) -> bool:
        if name in self._yielding:
            return self.entries[name] is self._yielding[name]
        return name in self._bundled

    def describe(self, name: str) -> str:
        """Return the first line of the function's docstring."""
        function = self[name]
        return (inspect.getdoc(function.func if isinstance(function, partial) else function) or "").partition("\n")[0]


class Portable(partial[Any]):
    """A function that is pickled and copied with its state, even if it is a lambda or a closure."""

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        return _unpack, (cloudpickle.dumps((self.func, self.args, self.keywords)),)


def _unpack(packed: bytes) -> Portable:
    import pickle

    function, arguments, keywords = pickle.loads(packed)
    return Portable(function, *arguments, **keywords)


def _options(function: Callable[..., Any]) -> dict[str, Any]:
    try:
        parameters = list(inspect.signature(function).parameters.values())[1:]
    except ValueError:  # Some functions that are written in C have no signature.
        return {}
    return {p.name: p.default for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
