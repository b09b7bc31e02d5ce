"""The run over time, as lines in a view box of 100 by 100."""

from collections.abc import Callable, Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from ..report.words import eur
from .watch import Sample


class Series(NamedTuple):
    """`style` is a class in page.css, and `latest` the last value in words."""

    label: str
    style: str
    points: str
    latest: str


class Chart(NamedTuple):
    title: str
    low: str
    high: str
    series: list[Series]


_MEANS = "Mean payoff"
_CHARTS: list[tuple[str, Callable[[float], str], list[tuple[str, str, str]]]] = [
    ("Saving", eur, [("realised_eur", "realised", "good"), ("value_eur", "possible", "dashed")]),
    ("Break-ups", "{:,.0f}".format, [("broken", "happened", "bad"), ("predicted_broken", "predicted", "dashed")]),
    (
        _MEANS,
        eur,
        [
            ("et_payoff_eur", "ET", "ET"),
            ("et_shapley_eur", "Shapley", "ET dashed"),
            ("fpt_payoff_eur", "FPT", "FPT"),
            ("fpt_shapley_eur", "Shapley", "FPT dashed"),
        ],
    ),
]


def charts(samples: Sequence[Sample]) -> list[Chart]:
    """Each line is the figure of the totals, as it stood at each time. Sums are drawn from 0."""
    start, end = (samples[0].time_min, samples[-1].time_min) if samples else (0, 0)
    across = [100 * (sample.time_min - start) / (end - start or 1) for sample in samples]
    drawn = []
    for title, show, lines in _CHARTS:
        points = {
            field: [
                (x, y) for x, sample in zip(across, samples, strict=True) if (y := getattr(sample, field)) is not None
            ]
            for field, _, _ in lines
        }
        low, high = _scale([y for line in points.values() for _, y in line] + [0] * (title != _MEANS))
        series = [
            Series(
                label,
                style,
                " ".join(f"{x:.1f},{100 * (high - y) / (high - low):.1f}" for x, y in points[field]),
                show(points[field][-1][1]) if points[field] else "–",
            )
            for field, label, style in lines
        ]
        drawn.append(Chart(title, show(low).removesuffix(".00"), show(high).removesuffix(".00"), series))
    return drawn


def _scale(values: Sequence[float]) -> tuple[float, float]:
    """Round ends that take in all the values."""
    low, high = min(values, default=0), max(values, default=0)
    if high - low < 1:
        return floor(low), floor(low) + 1 + (high > floor(low) + 1)
    unit = 10 ** floor(log10(max(1, (high - low) / 2)))
    return unit * floor(low / unit), unit * ceil(high / unit)
