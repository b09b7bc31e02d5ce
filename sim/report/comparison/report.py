"""The report of a comparison."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from platoonhub.scenarios.settings.loading import to_toml
from platoonhub.sim.experiments.intervals import Interval

from ..page import Section, Table, write_page
from ..plotting import house_style
from ..tables import write_csv
from . import figures
from .answer import answer
from .view import METRICS, RANKED_BY, Metric, View

COMPARE_FILES = (
    "runs.csv",
    "comparison.csv",
    "scenario.toml",
    "report.html",
    "differences.png",
    "tradeoff.png",
    "lines.png",
    "heatmaps.png",
)
_MOST_TABLE_ROWS = 200


def write_comparison(view: View, name: str, folder: Path) -> None:
    write_csv(view.result.runs, folder / "runs.csv")
    write_csv(view.result.comparison, folder / "comparison.csv")
    (folder / "scenario.toml").write_text(to_toml(view.design.scenario), "utf-8")
    reading = view.design.reading
    with house_style():
        sections = [*_figures(view), *_tables(view)] if view.has(RANKED_BY) else []
        if reading.notes:
            sections.append(Section("reading", "How the arrivals were read", reading.notes))
        title = f"{name}: a comparison over {' and '.join(view.design.grid)}"
        write_page(folder, title, answer(view), sections, reading.warnings, view.design.scenario)


def _figures(view: View) -> Iterator[Section]:
    first_key, swept = next(iter(view.design.grid)), view.numeric_keys
    others = len(view.grouped([key for key in view.design.grid if key not in swept]))
    if len(swept) == 1:
        text = (
            f"Bands are 95% intervals of the mean. Tied lines lie on one another.{_only(figures.MOST_SERIES, others)}"
        )
        yield Section("lines", f"Along {swept[0]}", [text], figures.lines(view))
    if len(swept) == 2:
        text = f"Means over the replications.{_only(figures.MOST_MAPS, others)}"
        yield Section("heatmaps", f"Over {swept[0]} and {swept[1]}", [text], figures.heat_maps(view))
    if compared := len(figures.compared_cells(view)):
        text = (
            "The baseline is "
            f"{view.label(0, [first_key])}{', with the other keys equal' * (len(view.design.grid) > 1)}. Each "
            "difference is taken between runs with the same seed. A 95% interval that crosses the line is a tie."
        )
        yield Section(
            "differences", "Paired differences", [text + _only(figures.MOST_ROWS, compared)], figures.differences(view)
        )
    if view.has("broken_share"):
        text = "The best corner is the lower left: no group breaks up, and each truck gets its Shapley value."
        yield Section("tradeoff", "Stability against fairness", [text], figures.tradeoff(view))


def _tables(view: View) -> Iterator[Section]:
    metrics = [metric for metric in METRICS if view.has(metric)]
    money = [metric for metric in metrics if METRICS[metric].unit == "€"]
    shares = [metric for metric in metrics if METRICS[metric].unit == "%"]
    rest = [metric for metric in metrics if metric not in money + shares]
    text = f"Means, with the half-width of their 95% intervals.{_only(_MOST_TABLE_ROWS, len(view.cells))}"
    yield Section("money", "Money", [text], table=_table(view, money))
    yield Section("shares", "Stability and fairness", table=_table(view, shares))
    yield Section("traffic", "Platoons, waiting and CO2", table=_table(view, rest))


def _table(view: View, metrics: Sequence[str]) -> Table:
    means = {metric: view.means(metric) for metric in metrics}
    titles = [METRICS[metric].title for metric in metrics]
    if (view.values("hindsight_optimal") == 0).any():
        titles = [title.replace("Hindsight optimum", "Hindsight, upper bound") for title in titles]
    rows = [
        [view.label(cell), *(_cell(METRICS[metric], means[metric][cell]) for metric in metrics)]
        for cell in view.cells[:_MOST_TABLE_ROWS]
    ]
    return Table(["", *titles], rows)


def _cell(metric: Metric, interval: Interval) -> str:
    if not interval.n:
        return "–"
    return metric.show(interval.mean) + (
        f" ± {(interval.high - interval.mean) * metric.scale:,.2f}" if interval.n > 1 else ""
    )


def _only(shown: int, there_are: int) -> str:
    return f" Only the first {shown} of {there_are:,} are shown; comparison.csv has all." if there_are > shown else ""
