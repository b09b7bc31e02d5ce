"""Tables, figures, sentences and pages, made from results."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .public import core_figure, figures, load_results, write_results

__all__ = ["core_figure", "figures", "load_results", "write_results"]


def __getattr__(name: str) -> object:
    """Import a public name only when it is asked for, so that `allocate` can use `words` and start quickly."""
    if name in __all__:
        return getattr(import_module(".public", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
