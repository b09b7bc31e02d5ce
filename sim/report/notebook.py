"""What a notebook shows of a run's results, or of a comparison."""

from ..experiments import Comparison
from ..hub import Results
from .comparison.report import comparison_html
from .run.answer import first_screen


def html_of(shown: object) -> str:
    """Return the answer of either, as a fragment of HTML."""
    if isinstance(shown, Comparison):
        return comparison_html(shown)
    assert isinstance(shown, Results)
    return results_html(shown)


def results_html(results: Results) -> str:
    """Return the report's first screen as a fragment of HTML."""
    return first_screen(results, with_setting=True).as_html()
