"""A self-contained HTML page of sections, with its figures also saved beside it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.loading import to_toml

from ..hub.records.summary import version
from ..safe_files import naming, write_text


class Table(NamedTuple):
    """The first `labels` columns are words; the others are figures, and are set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


@dataclass
class Section:
    """Its figure is saved as `name`.png."""

    name: str
    title: str
    paragraphs: Sequence[str] = ()
    figure: Figure | None = None
    table: Table | None = None


def write_page(
    folder: Path,
    title: str,
    answer: Sequence[str],
    sections: Sequence[Section],
    warnings: Sequence[str] = (),
    scenario: Scenario | None = None,
) -> None:
    """Write report.html. All text is escaped."""
    images = {}
    for section in sections:
        if section.figure:
            path = folder / f"{section.name}.png"
            with naming(path):
                section.figure.savefig(path)
            images[section.name] = base64.b64encode(path.read_bytes()).decode()
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    page = templates.get_template("report.html").render(
        title=title,
        answer=answer,
        warnings=warnings,
        sections=sections,
        images=images,
        settings=scenario and to_toml(scenario),
        version=version(),
    )
    write_text(folder / "report.html", page)
