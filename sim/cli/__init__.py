"""The `platoonhub` command. A command imports what it needs only when it runs, so that `--help` is quick."""

import io
import sys
from typing import NoReturn

from ..game import GameError
from .app import app


def main() -> None:
    """Run the command line. A user's mistake ends with 2, and a failure of the machine with 1, without a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # An old console has no € or ξ.
    try:
        app(prog_name="platoonhub")
    except MemoryError:
        pass  # Only once this block has ended is the memory freed, and telling needs some.
    except OSError as error:
        _end(1, f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}.")
    except ValueError as error:
        from platoonhub.scenarios import ScenarioError

        if not isinstance(error, ScenarioError | GameError):
            raise
        _end(2, str(error))
    _end(1, "there is not enough memory. Close other programs, or run a shorter period or a smaller file.")


def _end(code: int, message: str) -> NoReturn:
    from .terminal import say

    say(f"Error: {message}", file=sys.stderr)
    sys.exit(code)
