"""The sections that are folded below a comparison's answer."""

from collections.abc import Iterator, Sequence
from math import isclose, isnan

from platoonhub.sim.experiments.statistics.intervals import Interval

from ..page import Section, Table
from ..sentences import Sentences
from . import figures, sweeps
from .answer import folded_answer
from .assumptions import every_assumption
from .caveats import scope
from .certainty import MOST_TABLE_ROWS, guesses_section, ranking_section
from .metrics import METRICS, MONEY, Metric, metric_of
from .names import meaning_of, term_of
from .view import View

say = Sentences(__file__)

_WORDS = {
    "Net": "A truck's share of its platoon's savings, less the cost of its waiting. Driving on alone is 0.",
    "Worse off": "Netting less than 0, so that the truck has reason not to come again.",
    "Fair share": "The Shapley value: what a truck adds, averaged over all orders of joining.",
    "Walk-out": "Some trucks of a group refuse the offer, since they gain by leaving on their own. That breaks it up.",
    "Side deal": "Trucks of different platoons, or lone ones, that would each have gained by leaving together.",
    "Cell": "One combination of the varied settings.",
    "Replication, simulation": "One draw of the traffic and of the guesses, on which every cell is run.",
}


def details(view: View) -> Iterator[Section]:
    """Yield the folded sections, from those that bear most on the answer."""
    if view.picks:
        yield from folded_answer(view)
        yield Section("scope", "What the figures cover", scope(view))
        yield every_assumption(view)
        yield from ranking_section(view)
        yield from guesses_section(view)
        yield from _sweeps(view)
        yield from _pairs(view)
        yield from _tables(view)
        yield _glossary(view)
    if view.design.reading.notes:
        yield Section("reading", "How the traffic was read", view.design.reading.notes)


def _sweeps(view: View) -> Iterator[Section]:
    swept = view.numeric_keys
    nouns = [term_of(key).noun for key in swept]
    others = len(view.grouped([key for key in view.design.grid if key not in swept]))
    using_all = sum(set(swept).isdisjoint(cell.idle) for cell in view.design.cells)
    if len(swept) == 1 and 2 * using_all >= len(view.design.cells):
        text = say("lines", sweeps.MOST_SERIES, others)
        yield Section("lines", f"Along the {nouns[0]}", [text], sweeps.lines(view))
    if len(swept) == 2 and using_all:
        text = say("heat_maps", sweeps.MOST_MAPS, others)
        yield Section("heatmaps", f"Over the {nouns[0]} and the {nouns[1]}", [text], sweeps.heat_maps(view))
    if len(swept) > 2:
        text = say("panels", sweeps.MOST_PANELS, sweeps.MOST_SERIES)
        yield Section("lines", f"Along the {nouns[0]}", [text], sweeps.panels_by_circumstance(view))


def _pairs(view: View) -> Iterator[Section]:
    """Yield the figures that set cells against their baseline, and stability against fairness."""
    compared = len(figures.compared_cells(view))
    if compared:
        first_key, *other_keys = view.design.grid
        text = say("differences", view.label(0, [first_key]), other_keys, figures.MOST_ROWS, compared)
        yield Section("differences", "Paired differences", [text], figures.differences(view))
    tradeoff = figures.tradeoff(view) if view.findings.has("broken_share") else None
    if tradeoff:
        yield Section("tradeoff", "Stability against fairness", [say("tradeoff")], tradeoff)


def _tables(view: View) -> Iterator[Section]:
    metrics = list(filter(view.findings.has, dict.fromkeys([*METRICS, view.design.rank_by, *view.design.own_metrics])))
    money = [metric for metric in metrics if metric_of(metric).unit == MONEY]
    shares = [metric for metric in metrics if metric_of(metric).unit == "%"]
    rest = [metric for metric in metrics if metric not in money + shares]
    notes = [say("means", MOST_TABLE_ROWS, len(view.distinct))]
    yield Section("money", "Money", table=_table(view, money), notes=notes)
    yield Section("shares", "Stability and fairness", table=_table(view, shares), notes=notes)
    yield Section("traffic", "Platoons, waiting and more", table=_table(view, rest), notes=notes)


def _table(view: View, metrics: Sequence[str]) -> Table:
    titles = [metric_of(metric).title for metric in metrics]
    if (view.findings.values("hindsight_optimal") == 0).any():
        titles = [title.replace("Hindsight optimum", "Hindsight, upper bound") for title in titles]
    rows = [
        [view.name(cell), *(_with_interval(metric_of(metric), view.findings.means(metric)[cell]) for metric in metrics)]
        for cell in view.distinct[:MOST_TABLE_ROWS]
    ]
    return Table(["", *titles], rows)


def _with_interval(metric: Metric, interval: Interval) -> str:
    """Return a mean with its half-width or, for a rare share, with the far end of its interval."""
    mean, above, below = metric.show(interval.mean), interval.high - interval.mean, interval.mean - interval.low
    if isnan(above):
        return mean
    if metric.unit == "%" and not isclose(above, below, abs_tol=1e-9):
        return f"{mean} (to {metric.show(interval.high if above > below else interval.low)})"
    return f"{mean} ± {above * metric.scale:,.2f}" if metric.unit else f"{mean} ± {metric.show(above)}"


def _glossary(view: View) -> Section:
    varied = [(key, name) for key, names in view.design.grid.items() for name in names if isinstance(name, str)]
    meanings = [(name, f"{meaning_of(key, name)}.") for key, name in varied if meaning_of(key, name)]
    return Section("words", "What the words mean", table=Table(["", "Meaning"], [*_WORDS.items(), *meanings], 2))
