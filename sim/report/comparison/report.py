"""A comparison's answer in each of its forms: a folder with a report, a terminal, and a notebook."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from platoonhub.scenarios.settings.loading import to_toml
from platoonhub.sim.experiments.comparison import Comparison, has_findings
from platoonhub.sim.experiments.design.grid import Design
from platoonhub.sim.safe_files import write_text

from ..page import FirstScreen, Table, figure_files, write_page
from ..plotting import house_style
from ..tables import write_csv
from ..words import in_currency
from .answer import first_screen, title
from .assumptions import every_assumption
from .choices import WHAT_IT_DOES
from .details import details
from .view import View

_TABLES = ("runs", "comparison", "ranking", "sensitivity", "carriers")
_FIGURES = ("assumptions", "circumstances", "ranking", "sensitivity", "differences", "tradeoff", "lines", "heatmaps")
_TABLES_IN_A_TERMINAL = ("circumstances", "assumptions", "timing", "sharing", "carriers", "example")
_GUESSES_IN_A_TERMINAL = 4
_ROWS_OF_A_LOADED_RANKING = 12


def comparison_files(design: Design) -> list[str]:
    """Return the files that `write_comparison` may write."""
    tables = [f"{name}.csv" for name in _TABLES]
    return [*tables, *figure_files(_FIGURES, design.scenario), "verdict.json", "scenario.toml", "report.html"]


def write_comparison(result: Comparison, name: str, folder: Path) -> None:
    """Write the tables, the verdict and the report, for traffic of this name, into a folder that needs no guarding."""
    with _viewing(result) as view:
        design = view.design
        for table in _TABLES:
            if getattr(result, table) is not None and (table != "sensitivity" or design.guesses):
                write_csv(getattr(result, table), folder / f"{table}.csv")
        write_text(folder / "verdict.json", json.dumps(result.verdict, indent=2, allow_nan=False) + "\n")
        write_text(folder / "scenario.toml", to_toml(design.scenario))
        screen, sections = first_screen(view), list(details(view))
        write_page(folder, title(view, name), screen, sections, design.reading.warnings, design.scenario)


def comparison_figures(result: Comparison) -> dict[str, Figure]:
    """Return the report's figures by name."""
    with _viewing(result) as view:
        sections = [*first_screen(view).blocks, *details(view)]
        return {section.name: section.figure for section in sections if section.figure}


def comparison_html(result: Comparison) -> str:
    """Return the first screen as a fragment of HTML. Of a loaded comparison, return its verdict and its ranking."""
    if not has_findings(result):
        verdict = "".join(f"<p>{escape(f'{key}: {value}')}</p>" for key, value in result.verdict.items())
        table = result.comparison if result.ranking.empty else result.ranking
        return verdict + str(table.to_html(index=False, na_rep="", max_rows=_ROWS_OF_A_LOADED_RANKING))
    with _viewing(result) as view:
        screen = first_screen(view)
        screen.warnings = [*screen.warnings, *view.design.reading.warnings]
        return screen.as_html()


def terminal_answer(result: Comparison, most_lines: int) -> list[str]:
    """Return the first screen's sentences, and as much of its tables as fits: the assumptions, then the choices."""
    with _viewing(result) as view:
        screen, with_figures = first_screen(view), every_assumption(view).table
    tables = {block.name: _without_meanings(block.table) for block in screen.blocks if block.table}
    if with_figures and "assumptions" in tables:  # A terminal has no chart.
        tables["assumptions"] = with_figures
    shown: dict[str, Table] = {}
    for name in filter(tables.__contains__, _TABLES_IN_A_TERMINAL):
        rows = tables[name].rows
        most = _GUESSES_IN_A_TERMINAL if name == "assumptions" else len(rows)
        for count in range(most, min(len(rows), 2) - 1, -1):
            with_it = shown | {name: tables[name]._replace(rows=rows[:count])}
            if len(_as_lines(screen, with_it)) <= most_lines:
                shown = with_it
                break
    return _as_lines(screen, shown)


def _without_meanings(table: Table) -> Table:
    """Return a table that is narrow enough for a terminal."""
    if WHAT_IT_DOES not in table.header:
        return table
    header, *rows = ([row[0], *row[2:]] for row in (table.header, *table.rows))
    return Table(header, rows)


def _as_lines(screen: FirstScreen, tables: dict[str, Table]) -> list[str]:
    lines = list(screen.lead)
    lines += [f"  {each.figure} {each.label}" + (f" ({each.note})" if each.note else "") for each in screen.headlines]
    lines += [f"Check: {warning}" for warning in screen.warnings]
    for block in screen.blocks:
        table, text = tables.get(block.name), " ".join(block.paragraphs)
        if table and len(table.rows) < len(block.table.rows if block.table else ()):
            text += " The report has the whole table."
        if table or text:
            lines.append(f"{block.title}. {text.strip()}".rstrip())
        if table:
            lines += table.as_lines()
    return lines


@contextmanager
def _viewing(result: Comparison) -> Iterator[View]:
    """Give the comparison's view, with its currency and the figures' look in force."""
    view = View(result)
    with house_style(), in_currency(view.design.scenario.report.currency):
        yield view
