"""The one way by which results reach up into the report: a notebook asks them to show themselves."""


def notebook_html(shown: object) -> str:
    """Return the answer of a run's `Results` or of a `Comparison`, as a fragment of HTML."""
    from .report.notebook import html_of  # The report imports both, and nothing else needs it here.

    return html_of(shown)
