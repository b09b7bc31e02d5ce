"""The report of a comparison."""

from collections.abc import Iterator, Sequence
from math import isnan
from pathlib import Path

from matplotlib.figure import Figure

from platoonhub.scenarios.settings.loading import to_toml
from platoonhub.sim.experiments import Comparison
from platoonhub.sim.experiments.statistics.intervals import Interval
from platoonhub.sim.safe_files import write_text

from ..page import Section, Table, write_page
from ..plotting import house_style
from ..tables import write_csv
from ..words import joined
from . import figures, sweeps
from .answer import answer, order
from .glossary import glossary
from .guesses import guesses_table, has_gap, two_best
from .view import METRICS, Metric, View, metric_of

_TABLES = ("runs", "comparison", "ranking", "sensitivity")
_FIGURES = ("ranking", "sensitivity", "differences", "tradeoff", "lines", "heatmaps")
COMPARE_FILES = (
    *(f"{name}.csv" for name in _TABLES),
    *(f"{name}.png" for name in _FIGURES),
    "scenario.toml",
    "report.html",
)
_MOST_TABLE_ROWS = 200


def write_comparison(result: Comparison, name: str, folder: Path) -> None:
    view = View(result)
    for table in _TABLES:
        if table != "sensitivity" or view.design.guesses:
            write_csv(getattr(result, table), folder / f"{table}.csv")
    write_text(folder / "scenario.toml", to_toml(view.design.scenario))
    reading = view.design.reading
    with house_style():
        sections = []
        if view.has(view.design.rank_by):
            sections = [*_verdict(view), glossary(view), *_figures(view), *_tables(view)]
        if reading.notes:
            sections.append(Section("reading", "How the arrivals were read", reading.notes))
        title = f"{name}: a comparison over {joined(list(view.design.grid))}"
        write_page(
            folder,
            title,
            answer(view, with_order=not _has_ranking(view)),
            sections,
            reading.warnings,
            view.design.scenario,
        )


def comparison_figures(result: Comparison) -> dict[str, Figure]:
    """The report's figures by name. They are made within `house_style`."""
    view = View(result)
    sections = [*_verdict(view), *_figures(view)] if view.has(view.design.rank_by) else []
    return {section.name: section.figure for section in sections if section.figure}


def _has_ranking(view: View) -> bool:
    return len(view.findings.contests) == 1 and view.has_rivals


def _verdict(view: View) -> Iterator[Section]:
    """The figures of the ranking and of the guesses are for one circumstance; ranking.csv has any number."""
    contest, *others = view.findings.contests
    if _has_ranking(view):
        text = "In the figure, the best is at 0."
        if contest.drawn and len(view.design.seeds) > 1:
            text += " A choice whose 95% interval reaches 0 may be the best."
        text += _only(figures.MOST_ROWS, len(contest.ranked))
        yield Section("ranking", "The ranking", [*order(view), text], figures.ranking(view))
    if view.design.guesses and view.has_rivals:
        text = (
            "Each replication takes one value from each range, for all choices. A guess's influence is the share that "
            "it explains of the variance of the gap between the two best choices that differ. The rest is the "
            "traffic's chance, and guesses that act only together."
        )
        figure = None
        if not others and has_gap(view):
            first, second = map(view.choice, two_best(view, contest))
            text, figure = f"{text} The best is {first}, and the second {second}.", figures.sensitivity(view)
        yield Section("sensitivity", "How much the guesses matter", [text], figure, guesses_table(view))


def _figures(view: View) -> Iterator[Section]:
    first_key, swept = next(iter(view.design.grid)), view.numeric_keys
    others = len(view.grouped([key for key in view.design.grid if key not in swept]))
    if len(swept) == 1:
        text = f"Bands are 95% intervals of the mean. Tied lines lie on one another.{_only(sweeps.MOST_SERIES, others)}"
        yield Section("lines", f"Along {swept[0]}", [text], sweeps.lines(view))
    if len(swept) == 2 and any(set(swept).isdisjoint(cell.idle) for cell in view.design.cells):
        text = f"Means over the replications.{_only(sweeps.MOST_MAPS, others)}"
        yield Section("heatmaps", f"Over {swept[0]} and {swept[1]}", [text], sweeps.heat_maps(view))
    if len(swept) > 2:
        text = (
            "Bands are 95% intervals of the mean, and each panel has its own scale. At most "
            f"{sweeps.MOST_PANELS} panels and {sweeps.MOST_SERIES} lines are drawn; comparison.csv has every cell."
        )
        yield Section("lines", f"Along {swept[0]}", [text], sweeps.panels_by_circumstance(view))
    if compared := len(figures.compared_cells(view)):
        text = (
            "The baseline is "
            f"{view.label(0, [first_key])}{', with the other keys equal' * (len(view.design.grid) > 1)}. Each "
            "difference is taken between runs with the same seed. Its 95% interval is for that pair alone."
        )
        yield Section(
            "differences", "Paired differences", [text + _only(figures.MOST_ROWS, compared)], figures.differences(view)
        )
    if view.has("broken_share") and (tradeoff := figures.tradeoff(view)):
        text = "The best corner is the lower left: no group breaks up, and each truck gets its Shapley value."
        yield Section("tradeoff", "Stability against fairness", [text], tradeoff)


def _tables(view: View) -> Iterator[Section]:
    metrics = list(filter(view.has, dict.fromkeys([*METRICS, view.design.rank_by, *view.design.own_metrics])))
    money = [metric for metric in metrics if metric_of(metric).unit == "€"]
    shares = [metric for metric in metrics if metric_of(metric).unit == "%"]
    rest = [metric for metric in metrics if metric not in money + shares]
    text = f"Means, with the half-width of their 95% intervals.{_only(_MOST_TABLE_ROWS, len(view.distinct))}"
    yield Section("money", "Money", [text], table=_table(view, money))
    yield Section("shares", "Stability and fairness", table=_table(view, shares))
    yield Section("traffic", "Platoons, waiting and more", table=_table(view, rest))


def _table(view: View, metrics: Sequence[str]) -> Table:
    means = {metric: view.means(metric) for metric in metrics}
    titles = [metric_of(metric).title for metric in metrics]
    if (view.values("hindsight_optimal") == 0).any():
        titles = [title.replace("Hindsight optimum", "Hindsight, upper bound") for title in titles]
    rows = [
        [view.name(cell), *(_cell(metric_of(metric), means[metric][cell]) for metric in metrics)]
        for cell in view.distinct[:_MOST_TABLE_ROWS]
    ]
    return Table(["", *titles], rows)


def _cell(metric: Metric, interval: Interval) -> str:
    if not interval.n:
        return "–"
    half = (interval.high - interval.mean) * metric.scale
    return metric.show(interval.mean) + (
        "" if isnan(half) else f" ± {half:,.2f}" if metric.unit else f" ± {metric.show(half)}"
    )


def _only(shown: int, there_are: int) -> str:
    return f" Only the first {shown} of {there_are:,} are shown; comparison.csv has all." if there_are > shown else ""
