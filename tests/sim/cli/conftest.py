import pytest

from platoonhub.sim.report import page


@pytest.fixture
def blank_figures(monkeypatch):
    """Figures are made, and saved as empty files. Rendering them is most of the time of a small run."""
    monkeypatch.setattr(page, "figure_bytes", lambda figure, kind: b"")
