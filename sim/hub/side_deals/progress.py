"""A way to follow the pooled settlement from outside the model."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[int, int, str], None]
listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_progress(tell: Listener) -> Iterator[None]:
    """Within this block, call `tell(done, total, doing)` several times a second during a pooled settlement.

    `done` of `total` steps are finished, and `doing` says what is being worked out. If `tell` raises, the work stops.
    """
    token = listener.set(tell)
    try:
        yield
    finally:
        listener.reset(token)
