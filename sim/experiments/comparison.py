"""A finished comparison, and its tables."""

from dataclasses import dataclass, field
from html import escape
from math import nan

import numpy as np
import pandas as pd

from .design.grid import Design
from .statistics.choosing import Advice, advise
from .statistics.intervals import gaps, t_interval
from .statistics.ranking import Contest, Sensitivity, contests, sensitivities

_ROWS_SHOWN = 12
_FIGURES = ("floating", "integer", "mixed-integer-float", "boolean", "empty")


@dataclass(frozen=True)
class Findings:
    """What a report tells. `sensitivities` has a list for each of the `contests`."""

    design: Design
    contests: list[Contest]
    advice: list[Advice]
    sensitivities: list[list[Sensitivity]]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """The tables that `platoonhub compare` writes; docs/reference.md explains them."""

    runs: pd.DataFrame
    comparison: pd.DataFrame
    ranking: pd.DataFrame = field(default_factory=pd.DataFrame)
    sensitivity: pd.DataFrame = field(default_factory=pd.DataFrame)
    _findings: Findings | None = None

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.runs):,} runs>"

    def _repr_html_(self) -> str | None:
        if not self._findings:
            return None
        design = self._findings.design
        lines = [
            *(f"Check: {warning}" for warning in design.reading.warnings),
            f"A comparison of {len(design.cells):,} cells in {len(self.runs):,} runs, ranked by {design.rank_by}."
            + " Nothing is drawn, so the order holds for these arrivals only."
            * (not any(cell.drawn for cell in design.cells))
            + f" These are the first {_ROWS_SHOWN} rows of its ranking." * (len(self.ranking) > _ROWS_SHOWN),
        ]
        table: str = self.ranking.head(_ROWS_SHOWN).to_html(index=False, na_rep="", float_format="{:,.3f}".format)
        return "".join(f"<p>{escape(line)}</p>" for line in lines) + table


def findings_of(result: Comparison) -> Findings:
    if not result._findings:
        raise TypeError("This Comparison has only its tables. A report needs one that compare() returned.")
    return result._findings


def tabulate(design: Design, summaries: pd.DataFrame) -> Comparison:
    """`summaries` has a row for each run, cell by cell."""
    labels = [
        {**cell.values, "replication": k + 1, "seed": seed}
        for cell in design.cells
        for k, seed in enumerate(design.seeds)
    ]
    guessed = pd.DataFrame({key: guess.values * len(design.cells) for key, guess in design.guesses.items()})
    runs = pd.concat([pd.DataFrame(labels), summaries, *[guessed] * bool(design.guesses)], axis=1)
    scores = design.sign * design.by_cell(runs, design.rank_by)
    ranked = contests(design, scores)
    sensitive = [sensitivities(design, scores, contest) for contest in ranked]
    findings = Findings(design, ranked, advise(design, runs, ranked), sensitive)
    return Comparison(runs, _intervals(design, summaries), _ranking(findings, runs), _sensitivity(findings), findings)


def metrics_in(summaries: pd.DataFrame) -> list[str]:
    """A user's model may add text to its summary."""
    names = [name for name in summaries if name not in ("format", "version")]
    return [name for name in names if pd.api.types.infer_dtype(summaries[name]) in _FIGURES]


def _intervals(design: Design, summaries: pd.DataFrame) -> pd.DataFrame:
    metrics = {name: design.by_cell(summaries, name) for name in metrics_in(summaries)}
    metrics = {name: values for name, values in metrics.items() if not np.isnan(values).all()}
    rows = []
    for index, cell in enumerate(design.cells):
        baseline = design.baseline(index)
        for name, values in metrics.items():
            own = t_interval(values[index], cell.drawn)
            paired = t_interval(gaps(values[index], values[baseline]), cell.drawn or design.cells[baseline].drawn)
            rows.append([*cell.values.values(), name, *own[:3], *paired[:3], own.n, paired.n])
    columns = ["metric", "mean", "ci_low", "ci_high", "diff", "diff_ci_low", "diff_ci_high", "n", "diff_n"]
    return pd.DataFrame(rows, columns=[*design.grid, *columns])


def _ranking(findings: Findings, runs: pd.DataFrame) -> pd.DataFrame:
    design = findings.design
    values = design.by_cell(runs, design.rank_by)
    recommended = {cell for advice in findings.advice for cell in advice.cells}
    rows = []
    for contest in findings.contests:
        standing = contest.standing
        for cell in sorted(contest.cells, key=lambda cell: standing[cell].place if cell in standing else np.inf):
            found = standing[cell][:5] if cell in standing else (None, False, nan, nan, nan)
            rows.append(
                [*design.cells[cell].values.values(), t_interval(values[cell]).mean, *found, cell in recommended]
            )
    columns = ["mean", "place", "among_best", "behind", "behind_ci_low", "behind_ci_high", "recommended"]
    return pd.DataFrame(rows, columns=[*design.grid, *columns]).astype({"place": "Int64"})


def _sensitivity(findings: Findings) -> pd.DataFrame:
    design, keys = findings.design, findings.design.circumstance_keys
    rows = [
        [found.key, found.effect.influence, found.flips_at, *map(design.cells[contest.cells[0]].values.get, keys)]
        for contest, all_found in zip(findings.contests, findings.sensitivities, strict=True)
        for found in all_found
    ]
    return pd.DataFrame(rows, columns=["key", "influence", "flips_at", *keys])
