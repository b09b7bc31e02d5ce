"""What the commands print. Users' text is never taken for markup or for a terminal's control codes."""

import errno
import os
import re
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from platoonhub.scenarios.reading import Reading

_QUIET_S = 1.0
_LOG_EVERY_S = 5.0
_NOBODY_READS = (errno.EPIPE, errno.EINVAL)  # Windows gives the second for a closed pipe.


def say(*paragraphs: str, file: TextIO | None = None) -> None:
    """Print each paragraph, wrapped if a person is reading. If nobody reads on, as with `head`, the work goes on."""
    file = file or sys.stdout
    for paragraph in paragraphs if file else ():
        text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], paragraph)
        if file.isatty():
            text = "\n".join(map(_wrapped, text.split("\n")))
        try:
            print(text, file=file, flush=True)
        except OSError as error:
            if error.errno not in _NOBODY_READS:
                raise OSError(error.errno, error.strerror, "the standard output") from None
            with open(os.devnull, "w") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), file.fileno())


def _wrapped(line: str) -> str:
    """Wrap a line to the terminal. An indented line with a flag stays whole, so that it can be pasted."""
    if line.startswith(" ") and " --" in line:
        return line
    width = min(shutil.get_terminal_size().columns, 120)
    return textwrap.fill(line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def warn(*warnings: str) -> None:
    """Print each warning to the standard error."""
    say(*(f"Warning: {warning}" for warning in warnings), file=sys.stderr)


def say_reading(reading: Reading, idle: Sequence[str] = ()) -> None:
    """Print how the files were read, and warn of what is doubtful and of the `idle` settings."""
    say(*reading.notes)
    warn(*reading.warnings, *idle)
    if reading.notes or reading.warnings or idle:
        say("")


def step_teller(work: str) -> Callable[[int, int, str], None]:
    """Return a function that says now and then which step the work has reached, where the time left is unknown."""
    due = time.monotonic() + _QUIET_S

    def tell(done: int, total: int, doing: str) -> None:
        nonlocal due
        if time.monotonic() >= due and done < total:
            say(f"{work}, step {done + 1} of {total}: {doing}", file=sys.stderr)
            due = time.monotonic() + _LOG_EVERY_S

    return tell


@contextmanager
def progress(total: int, noun: str) -> Iterator[Callable[[int], None]]:
    """Show how many are done and the time left, unless all are done within a second. A log gets lines, not a bar."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), f"{noun}, time left", TimeRemainingColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=total)
    due = time.monotonic() + _QUIET_S
    first = True

    def update(done: int) -> None:
        nonlocal due, first
        if first:  # Work that an earlier run did says nothing of this one's speed.
            bar.reset(task, completed=done)
            first = False
        bar.update(task, completed=done)
        if time.monotonic() >= due:
            if bar.console.is_terminal:
                bar.start()
            elif (left := bar.tasks[0].time_remaining) and done < total:
                say(f"{done:,} of {total:,} {noun}, about {left:,.0f} s left", file=sys.stderr)
                due = time.monotonic() + _LOG_EVERY_S

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
