"""`platoonhub inspect`."""

from collections.abc import Sequence

from platoonhub.scenarios import ScenarioError

from ..report.inspection import as_text, inspect_file, starting_scenario
from .inputs import Inputs
from .terminal import say


def inspect(file: str, assignments: Sequence[str]) -> None:
    """Show how a file would be read. One that a run would refuse ends in the same error, after what was found."""
    found = inspect_file(Inputs("day", file, assignments, []).load())
    if found.columns:
        say(*as_text(found), "")
        print(starting_scenario(found), flush=True)  # Wrapping would break it.
    if found.error:
        raise ScenarioError(str(found.error))
