"""A self-contained HTML page: the answer on its first screen, and the details folded below. All text is escaped."""

import base64
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.loading import to_toml

from ..hub.records.summary import version
from ..safe_files import naming, write_text
from .plotting import figure_bytes

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)


class Table(NamedTuple):
    """The first `labels` columns are words, and the others figures, set to the right. The `marked` rows are bold."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    marked: Sequence[int] = ()

    @classmethod
    def of_columns(cls, columns: Mapping[str, Iterable[str]], labels: int = 1) -> "Table":
        """Return the table that has these cells under each title."""
        return cls(list(columns), list(zip(*columns.values(), strict=True)), labels)

    def as_lines(self) -> list[str]:
        """Return the table as aligned, indented lines for a terminal."""
        rows = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        layout = "  ".join(f"{{:{'<' if at < self.labels else '>'}{width}}}" for at, width in enumerate(widths))
        return [f"  {layout.format(*row)}".rstrip() for row in rows]


class Headline(NamedTuple):
    """A figure in large type, what it is, and any small print: "€9.20", "a truck", "after waiting"."""

    figure: str
    label: str
    note: str = ""


@dataclass
class Section:
    """A title, then paragraphs, a figure, a table and `notes` in small print. The figure's files are called `name`."""

    name: str
    title: str
    paragraphs: Sequence[str] = ()
    figure: Figure | None = None
    table: Table | None = None
    notes: Sequence[str] = ()


@dataclass
class FirstScreen:
    """What is read without unfolding anything: `lead` sentences, headline figures, warnings, then short blocks."""

    lead: Sequence[str] = ()
    headlines: Sequence[Headline] = ()
    blocks: Sequence[Section] = ()
    warnings: Sequence[str] = ()

    def as_lines(self) -> list[str]:
        """Return it for a terminal, without titles, figures and warnings."""
        lines = list(self.lead)
        width = max((len(headline.figure) for headline in self.headlines), default=0)
        lines += [f"  {figure:>{width}} {label} {note}".rstrip() for figure, label, note in self.headlines]
        for block in self.blocks:
            lines += ["", *block.paragraphs, *(block.table.as_lines() if block.table else ()), *block.notes]
        return lines

    def as_html(self) -> str:
        """Return a fragment with its own style, for a notebook or another page. Call it within `house_style`."""
        images = {name: _base64(figure_bytes(figure, "png")) for name, figure in _figures_of(self.blocks)}
        return _TEMPLATES.get_template("first_screen.html").render(screen=self, images=images)


def figure_files(names: Iterable[str], scenario: Scenario) -> list[str]:
    """Return the files in which `write_page` saves the figures of these names."""
    return [f"{name}.{kind}" for name in names for kind in scenario.report.figure_formats]


def write_page(
    folder: Path,
    title: str,
    screen: FirstScreen,
    sections: Sequence[Section],
    warnings: Sequence[str] = (),
    scenario: Scenario | None = None,
) -> None:
    """Write report.html with the `sections` folded, and its figures as files. Call it within `house_style`."""
    screen = replace(screen, warnings=list(dict.fromkeys([*screen.warnings, *warnings])))
    formats = scenario.report.figure_formats if scenario else ["png"]
    images = {}
    for name, figure in _figures_of([*screen.blocks, *sections]):
        png = figure_bytes(figure, "png")
        images[name] = _base64(png)
        for kind in formats:
            with naming(folder / f"{name}.{kind}"):
                (folder / f"{name}.{kind}").write_bytes(png if kind == "png" else figure_bytes(figure, kind))
    page = _TEMPLATES.get_template("report.html").render(
        title=title,
        screen=screen,
        sections=sections,
        images=images,
        settings=scenario and to_toml(scenario),
        version=version(),
    )
    write_text(folder / "report.html", page)


def _figures_of(sections: Iterable[Section]) -> Iterator[tuple[str, Figure]]:
    return ((section.name, section.figure) for section in sections if section.figure)


def _base64(png: bytes) -> str:
    return base64.b64encode(png).decode()
