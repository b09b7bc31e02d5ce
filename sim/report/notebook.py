"""What a notebook shows of a run's results."""

from dataclasses import replace

from ..hub import Results
from .run.answer import first_screen
from .run.release import policy_in_words


def results_html(results: Results) -> str:
    """Return the report's first screen as a fragment of HTML. A sentence stands in for the report's title."""
    screen = first_screen(results)
    setting = f"The rule was {results.scenario.negotiation.rule}, with {policy_in_words(results)}."
    return replace(screen, lead=[*screen.lead, setting]).as_html()
