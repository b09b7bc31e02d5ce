"""How a sentence tells its reader to change a setting: by a flag of the command line, or by a control of the page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from platoonhub.scenarios.shell import as_flag

_CONTROL_OF: ContextVar[Callable[[str], str] | None] = ContextVar("control_of", default=None)


@contextmanager
def with_controls(control_of: Callable[[str], str]) -> Iterator[None]:
    """Within the block, name no flag. `control_of` says where a key is set instead."""
    token = _CONTROL_OF.set(control_of)
    try:
        yield
    finally:
        _CONTROL_OF.reset(token)


def has_flags() -> bool:
    """Return whether the reader has a command line."""
    return _CONTROL_OF.get() is None


def how_to_set(key: str, example: Any) -> str:
    """Return the flag that sets a key to this value, or else its control."""
    control_of = _CONTROL_OF.get()
    return control_of(key) if control_of else as_flag(key, example)
