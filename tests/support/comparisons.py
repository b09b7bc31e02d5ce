"""Comparisons whose results are invented, and what their reports say."""

import html
import re
from functools import cache

import numpy as np
import pandas as pd

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments.comparison import tabulate
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.report.comparison.answer import first_screen
from platoonhub.sim.report.comparison.view import View

from .running import simulate

DAY = load_scenario("day", {"negotiation.rule": "closest-core"})
RULES = {"negotiation.rule": ["even", "shapley", "nucleolus"]}
TRAFFIC = np.array([10, 20, 30, 40.0])
NOISE = np.array([1, -1, 1, -1.0])


@cache
def _summary():
    return simulate(scenario="paper").summary | {"groups": 100}


def invented(vary, options=None, scenario=DAY, **metrics):
    """A comparison, by default of four replications, with a row or one value for each cell in each metric given."""
    design = plan(scenario, vary, **{"replications": 4} | (options or {}))
    summaries = pd.DataFrame([_summary()] * len(design.seeds) * len(design.cells))
    for name, rows in metrics.items():
        rows = rows(design) if callable(rows) else rows
        summaries[name] = np.ravel([np.broadcast_to(row, len(design.seeds)) for row in rows])
    return tabulate(design, summaries)


def text_of(sections):
    """Each paragraph, row and note on a line of its own, with a bar between cells."""
    lines = []
    for section in sections:
        rows = [section.table.header, *section.table.rows] if section.table else []
        lines += [section.title, *section.paragraphs, *map(" | ".join, rows), *section.notes]
    return "\n".join(lines)


def told(result):
    """The first screen as text."""
    screen = first_screen(View(result))
    return "\n".join([*screen.lead, *map(" ".join, screen.headlines), *screen.warnings, text_of(screen.blocks)])


def unfolded_text(report):
    """The words of a report.html that are seen before anything is unfolded."""
    body = report.read_text("utf-8").partition("<body>")[2].partition("<details")[0]
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", body)).split())


def recommended(result):
    return result.ranking.query("recommended")["negotiation.rule"].tolist()
