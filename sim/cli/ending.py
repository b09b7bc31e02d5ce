"""The entry point, and how each kind of failure ends."""

import io
import sys

from ..game import GameError
from .app import app


def main() -> None:
    """Run the command line. A user's mistake ends with 2, and a failure of the machine with 1, without a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # An old console has no € or ξ.
    try:
        app(prog_name="platoonhub")
    except (ValueError, OSError) as error:
        from platoonhub.scenarios import ScenarioError

        from .terminal import say

        if not isinstance(error, ScenarioError | GameError | OSError):
            raise
        say(f"Error: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, OSError) else 2)
