"""Functions looked up by name: the allocation rules, and the hub's release policies."""

import inspect
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any, Generic, TypeVar

from .game.errors import GameError

Function = TypeVar("Function", bound=Callable[..., Any])


class Registry(Generic[Function]):
    """Named functions in the order of their registration."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.functions: dict[str, Function] = {}

    def register(self, name: str) -> Callable[[Function], Function]:
        """Return a decorator. A user's function can be registered again, as a notebook does; a bundled one cannot."""
        if not isinstance(name, str) or not name:
            raise GameError(f'a {self.noun} is registered under a name, as in @register_{self.noun}("my-{self.noun}")')
        if name in self.functions and self.is_bundled(name):
            raise GameError(f"'{name}' is a bundled {self.noun}; give yours another name")

        def add(function: Function) -> Function:
            self.functions[name] = function
            return function

        return add

    def __getitem__(self, name: str) -> Function:
        if name not in self.functions:
            hint = "".join(f" Did you mean '{near}'?" for near in get_close_matches(name, self.functions, 1))
            raise GameError(f"there is no {self.noun} '{name}'.{hint} Choose from: {', '.join(self.functions)}.")
        return self.functions[name]

    def is_bundled(self, name: str) -> bool:
        return str(getattr(self[name], "__module__", "")).startswith("platoonhub.")

    def describe(self, name: str) -> str:
        """The first line of the function's docstring."""
        return (inspect.getdoc(self[name]) or "").partition("\n")[0]
