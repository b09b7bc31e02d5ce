"""`platoonhub inspect`."""

from collections.abc import Sequence

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.scenarios.roles import sort_files
from platoonhub.scenarios.settings.keys import parse_value, split_assignment

from ..report.inspection import as_text, inspect_bill, inspect_file, starting_scenario
from .terminal import say


def inspect(files: str | Sequence[str], assignments: Sequence[str]) -> None:
    """Show how files would be read. One that a run would refuse ends in the same error, after what was found."""
    pairs = (split_assignment(assignment, "--set", "arrivals.date_order=dmy") for assignment in assignments)
    overrides = {key: parse_value(value) for key, value in pairs}
    paths = [files] if isinstance(files, str) else files
    sorting = sort_files(paths, overrides)
    scenario = load_scenario("day", overrides | sorting.keys)
    found = inspect_bill(scenario) if sorting.is_a_bill else inspect_file(scenario)
    found.reading.findings += sorting.reading.findings
    if found.columns or found.notes:
        say(*as_text(found), "")
        if not sorting.is_a_bill:
            print(starting_scenario(found), flush=True)  # Wrapping would break it.
    if found.error:
        raise ScenarioError(str(found.error))
