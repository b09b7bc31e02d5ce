import warnings

import pytest
from matplotlib.font_manager import FontEntry, fontManager

from platoonhub.sim.report import fonts
from platoonhub.sim.report.plotting import figure_bytes, house_style, new_figure


@pytest.fixture(autouse=True)
def fresh_search():
    fonts._find_family_with.cache_clear()
    yield
    fonts._find_family_with.cache_clear()


def labelled(name):
    figure, axes = new_figure(1)
    axes.set_yticks([0], [name])
    axes.set_title(name)
    return figure


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
@pytest.mark.parametrize("name", ["Hub ⌖", "東京"])  # The first sign is in a font that comes with matplotlib.
def test_a_letter_that_the_usual_font_lacks_is_drawn_in_another(name, kind):
    if name == "東京" and not any("CJK" in font.name for font in fontManager.ttflist):
        pytest.skip("no font for Japanese is installed")
    with house_style(), warnings.catch_warnings():
        warnings.simplefilter("error")  # Matplotlib warns of each box that it draws.
        assert figure_bytes(labelled(name), kind)


def test_a_letter_that_no_font_has_does_no_harm_and_nor_does_a_font_that_is_gone(monkeypatch, caplog):
    usual = [font for font in fontManager.ttflist if font.name == "DejaVu Sans"]
    monkeypatch.setattr(fontManager, "ttflist", [FontEntry("gone.ttf", "A Sans"), *usual])
    with house_style():
        assert figure_bytes(labelled("東京"), "png").startswith(b"\x89PNG")
    assert not caplog.records
