"""What a notebook shows of a run's results, or of a comparison."""

from dataclasses import replace

from ..experiments import Comparison
from ..hub import Results
from .comparison.report import comparison_html
from .run.answer import first_screen
from .run.release import policy_in_words


def html_of(shown: object) -> str:
    """Return the answer of either, as a fragment of HTML."""
    if isinstance(shown, Comparison):
        return comparison_html(shown)
    assert isinstance(shown, Results)
    return results_html(shown)


def results_html(results: Results) -> str:
    """Return the report's first screen as a fragment of HTML. A sentence stands in for the report's title."""
    screen = first_screen(results)
    setting = f"The rule was {results.scenario.negotiation.rule}, with {policy_in_words(results)}."
    return replace(screen, lead=[*screen.lead, setting]).as_html()
