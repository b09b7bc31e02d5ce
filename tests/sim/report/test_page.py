import pytest

from platoonhub.sim.report.page import FirstScreen, Headline, Section, Table, write_page
from platoonhub.sim.report.plotting import figure_bytes, house_style, new_figure


@pytest.mark.parametrize(("kind", "opening"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_figure_gives_the_same_file_on_another_day(monkeypatch, kind, opening):
    files = set()
    for day in range(2):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(day * 86_400))
        with house_style():
            files.add(figure_bytes(new_figure(1)[0], kind))
    (file,) = files
    assert file.startswith(opening)


def test_a_table_is_aligned_for_a_terminal():
    table = Table(["", "In all"], [["Saved", "1,000.00"], ["Waiting {}", "−2.50"]])
    assert table.as_lines() == ["                In all", "  Saved       1,000.00", "  Waiting {}     −2.50"]


def test_the_first_screen_is_open_the_rest_is_folded_and_all_text_stays_text(tmp_path):
    def section(name):
        return Section(name, "<b>", ["<b>"], table=Table(["<b>"], [["<b>"]]), notes=["<b>"])

    screen = FirstScreen(["<b>"], [Headline("<b>", "<b>", "<b>")], [section("first")], ["<b>"])
    write_page(tmp_path, "<b>", screen, [section("later")])
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index('<section id="first">') < page.index('<details id="later">')
    assert ("<b>" in page, screen.as_html() in page) == (False, True)
