"""A comparison's answer in each of its forms: a folder with a report, a terminal, and a notebook."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from platoonhub.scenarios.settings.loading import to_toml
from platoonhub.sim.experiments.comparison import Comparison, has_findings
from platoonhub.sim.experiments.design.grid import Design
from platoonhub.sim.experiments.handover import recommended_scenario
from platoonhub.sim.safe_files import write_text

from ..page import FirstScreen, Table, figure_files, write_page
from ..plotting import house_style
from ..remedies import has_flags
from ..tables import write_csv
from ..words import in_currency
from .answer import first_screen, title
from .assumptions import every_assumption
from .choices import WHAT_IT_DOES
from .details import details
from .next_steps import RECOMMENDED, next_block, recommended_text
from .view import View

_TABLES = ("runs", "comparison", "ranking", "sensitivity", "carriers", "destinations", "sharing")
_FIGURES = ("assumptions", "circumstances", "ranking", "sensitivity", "differences", "tradeoff", "lines", "heatmaps")
_TABLES_IN_A_TERMINAL = ("rules", "circumstances", "destinations", "sharing", "assumptions", "timing", "carriers")
_ONLY_OF_ADVICE = ("destinations", "sharing")
_GUESSES_IN_A_TERMINAL = 4
_ROWS_OF_A_LOADED_RANKING = 12


def comparison_files(design: Design) -> list[str]:
    """Return the files that `Report.write` may write."""
    tables = [f"{name}.csv" for name in _TABLES if design.is_advice or name not in _ONLY_OF_ADVICE]
    scenarios = ["scenario.toml", RECOMMENDED] if design.is_advice else ["scenario.toml"]
    return [*tables, *figure_files(_FIGURES, design.scenario), "verdict.json", *scenarios, "report.html"]


class Report:
    """A comparison's answer. Its first screen is made once, and each form shows that one."""

    def __init__(self, result: Comparison) -> None:
        self._view = View(result)
        self.recommended = recommended_scenario(result) if self._view.design.is_advice else None
        with self._styled():
            self.screen = first_screen(self._view)

    def write(self, name: str, folder: Path) -> None:
        """Write the tables, the verdict and the page, for traffic of this name, into a folder that needs no guard."""
        view, result, design = self._view, self._view.result, self._view.design
        for table in _TABLES:
            if getattr(result, table) is not None and (table != "sensitivity" or design.guesses):
                write_csv(getattr(result, table), folder / f"{table}.csv")
        write_text(folder / "verdict.json", json.dumps(result.verdict, indent=2, allow_nan=False) + "\n")
        write_text(folder / "scenario.toml", to_toml(design.scenario))
        screen = self.screen
        if self.recommended:
            write_text(folder / RECOMMENDED, recommended_text(result, self.recommended))
            screen = replace(screen, blocks=[*screen.blocks, next_block()])
        with self._styled():
            sections = list(details(view))
            write_page(folder, title(view, name), screen, sections, design.reading.warnings, design.scenario)

    def figures(self) -> dict[str, Figure]:
        """Return the page's figures by name."""
        with self._styled():
            sections = [*self.screen.blocks, *details(self._view)]
        return {section.name: section.figure for section in sections if section.figure}

    def as_html(self) -> str:
        """Return the first screen as a fragment of HTML."""
        reading = self._view.design.reading
        of_files = reading.warnings
        if not has_flags():
            of_files = [finding.text for finding in reading.findings if finding.level != "note"]
        warnings = [*self.screen.warnings, *of_files]
        with self._styled():
            return replace(self.screen, warnings=warnings).as_html()

    def as_lines(self, most_lines: int) -> list[str]:
        """Return the answer, then as many blocks' sentences as fit, and then as much of their tables."""
        tables = {block.name: _without_meanings(block.table) for block in self.screen.blocks if block.table}
        with self._styled():
            with_figures = every_assumption(self._view).table
        if with_figures and "assumptions" in tables:  # A terminal has no chart.
            tables["assumptions"] = with_figures._replace(rows=with_figures.rows[:_GUESSES_IN_A_TERMINAL])
        names = [block.name for block in self.screen.blocks]
        shown: dict[str, Table | None] = {}
        wishes: list[tuple[str, Table | None]] = [(name, None) for name in names]
        for name in filter(tables.__contains__, _TABLES_IN_A_TERMINAL):
            rows = tables[name].rows
            counts = range(min(len(rows), 2), len(rows) + 1)
            wishes += [(name, tables[name]._replace(rows=rows[:count])) for count in counts]
        for name, table in wishes:
            if len(_as_lines(self.screen, shown | {name: table})) <= most_lines:
                shown[name] = table
        return _as_lines(self.screen, shown)

    @contextmanager
    def _styled(self) -> Iterator[None]:
        """Put the comparison's currency and the figures' look in force."""
        with house_style(), in_currency(self._view.design.scenario.report.currency):
            yield


def comparison_html(result: Comparison) -> str:
    """Return the first screen as a fragment of HTML. Of a loaded comparison, return its verdict and its ranking."""
    if has_findings(result):
        return Report(result).as_html()
    verdict = "".join(f"<p>{escape(f'{key}: {value}')}</p>" for key, value in result.verdict.items())
    table = result.comparison if result.ranking.empty else result.ranking
    return verdict + str(table.to_html(index=False, na_rep="", max_rows=_ROWS_OF_A_LOADED_RANKING))


def _without_meanings(table: Table) -> Table:
    """Return a table that is narrow enough for a terminal."""
    if WHAT_IT_DOES not in table.header:
        return table
    header, *rows = ([row[0], *row[2:]] for row in (table.header, *table.rows))
    return Table(header, rows)


def _as_lines(screen: FirstScreen, tables: dict[str, Table | None]) -> list[str]:
    """Return the answer, and the blocks that `tables` names, each with the table that it gives."""
    lines = list(screen.lead)
    lines += [f"  {each.figure} {each.label}" + (f" ({each.note})" if each.note else "") for each in screen.headlines]
    lines += [f"Check: {warning}" for warning in screen.warnings]
    for block in (block for block in screen.blocks if block.name in tables):
        table, text = tables[block.name], " ".join(block.paragraphs)
        if table and len(table.rows) < len(block.table.rows if block.table else ()):
            text += " The report has the whole table."
        if table or text:
            lines.append(f"{block.title}. {text.strip()}".rstrip())
        if table:
            lines += table.as_lines()
    return lines
