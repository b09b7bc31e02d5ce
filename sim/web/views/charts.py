"""The run over time, as lines in a view box of 100 by 100."""

from collections.abc import Callable, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from ...report.words import eur
from ..state.watch import Sample


class Series(NamedTuple):
    """A drawn line. `style` is a class in page.css, and `latest` the last value in words."""

    label: str
    style: str
    points: str
    latest: str


class Chart(NamedTuple):
    """A drawn chart, with the ends of its scale in words."""

    title: str
    low: str
    high: str
    series: list[Series]


class _Plan(NamedTuple):
    """`lines` has a label and a style for each field of a sample that is drawn."""

    title: str
    show: Callable[[float], str]
    lines: dict[str, tuple[str, str]]
    from_zero: bool = True


_PLANS = [
    _Plan("Saving", eur, {"realised_eur": ("realised", ""), "value_eur": ("possible", "dashed")}),
    _Plan("Break-ups", "{:,.0f}".format, {"broken": ("happened", "bad"), "predicted_broken": ("predicted", "dashed")}),
    _Plan(
        "Mean payoff",
        eur,
        {
            "et_payoff_eur": ("ET", "ET"),
            "et_shapley_eur": ("Shapley", "ET dashed"),
            "fpt_payoff_eur": ("FPT", "FPT"),
            "fpt_shapley_eur": ("Shapley", "FPT dashed"),
        },
        from_zero=False,
    ),
]


def draw_charts(samples: Sequence[Sample]) -> list[Chart]:
    """Return the charts, in which each line is a figure of the totals as it stood at each time."""
    return [_draw_chart(plan, samples) for plan in _PLANS]


def _draw_chart(plan: _Plan, samples: Sequence[Sample]) -> Chart:
    known = {field: [s for s in samples if getattr(s, field) is not None] for field in plan.lines}
    values = [getattr(sample, field) for field in plan.lines for sample in known[field]]
    low, high = _round_scale([*values, 0] if plan.from_zero else values)

    span_min = samples[-1].time_min - samples[0].time_min if samples else 0

    def points(sample: Sample, field: str) -> str:
        y = 100 * (high - getattr(sample, field)) / (high - low)
        if not span_min:  # One moment would be an unseen dot.
            return f"0,{y:.1f} 100,{y:.1f}"
        return f"{100 * (sample.time_min - samples[0].time_min) / span_min:.1f},{y:.1f}"

    series = []
    for field, (label, style) in plan.lines.items():
        latest = plan.show(getattr(known[field][-1], field)) if known[field] else "–"
        drawn = known[field] if span_min else known[field][-1:]
        series.append(Series(label, style, " ".join(points(sample, field) for sample in drawn), latest))
    return Chart(plan.title, plan.show(low).removesuffix(".00"), plan.show(high).removesuffix(".00"), series)


def _round_scale(values: Sequence[float]) -> tuple[float, float]:
    """Return round ends that take in all the values."""
    low, high = min(values, default=0), max(values, default=0)
    if high - low < 1:
        return floor(low), max(floor(low) + 1, ceil(high))
    unit = 10 ** floor(log10(max(1, (high - low) / 2)))
    return unit * floor(low / unit), unit * ceil(high / unit)
