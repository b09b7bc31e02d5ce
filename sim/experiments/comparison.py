"""A finished comparison, and its tables."""

from dataclasses import dataclass, field
from math import nan
from typing import Any

import pandas as pd

from ..display import notebook_html
from .design.grid import Design
from .findings import Findings

_FIGURES = ("floating", "integer", "mixed-integer-float", "boolean", "empty")


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """What `platoonhub compare` and `advise` write. In a notebook it shows its answer.

    Attributes:
        runs: A row for each run, with its settings and its summary.
        comparison: Each cell's mean of each metric, and its difference from the baseline, with 95% intervals.
        ranking: The cells from the best, within each circumstance.
        sensitivity: How much each guess moves the result, and the gap between the two best choices.
        verdict: The recommended `choice`, what it nets and what was `assumed`, as in verdict.json.
        carriers: What each carrier nets together with the others and alone. Only from `advise`, and otherwise None.
        destinations: Likewise, what a trip to each of several destinations nets.
        sharing: Likewise, at one hub, how each rule bears up to side deals, free agreements and understated savings.

    Example:
        >>> from platoonhub.scenarios import load_scenario
        >>> from platoonhub.sim.experiments import compare
        >>> result = compare(load_scenario("paper"), {"negotiation.rule": ["even", "nucleolus"]}, workers=1)
        >>> result.verdict["choice"]
        {'negotiation.rule': 'nucleolus'}
    """

    runs: pd.DataFrame
    comparison: pd.DataFrame
    ranking: pd.DataFrame = field(default_factory=pd.DataFrame)
    sensitivity: pd.DataFrame = field(default_factory=pd.DataFrame)
    _findings: Findings | None = None
    verdict: dict[str, Any] = field(default_factory=dict)
    carriers: pd.DataFrame | None = None
    destinations: pd.DataFrame | None = None
    sharing: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.runs):,} runs>"

    def _repr_html_(self) -> str:
        return notebook_html(self)


def has_findings(result: Comparison) -> bool:
    """Return whether the comparison knows its design, as one that was loaded or built from its tables does not."""
    return result._findings is not None


def findings_of(result: Comparison) -> Findings:
    """Return what a report is made from. Refuse a comparison that has only its tables."""
    if not result._findings:
        raise TypeError(
            "This Comparison has only its tables. A report needs one that compare() or advise() returned; given the "
            "folder's scenario.toml and its finished_runs.jsonl as `checkpoint`, compare() reruns nothing."
        )
    return result._findings


def tabulate(design: Design, summaries: pd.DataFrame) -> Comparison:
    """Return the comparison of these summaries, which have a row for each run, cell by cell."""
    labels = [
        {**cell.values, "replication": k + 1, "seed": seed}
        for cell in design.cells
        for k, seed in enumerate(design.seeds)
    ]
    runs = pd.concat([pd.DataFrame(labels), summaries], axis=1)
    runs = runs.assign(**{key: guess.values * len(design.cells) for key, guess in design.guesses.items()})
    findings = Findings(design, runs)
    return Comparison(
        runs=runs,
        comparison=_tabulate_intervals(findings, metrics_in(summaries)),
        ranking=_tabulate_ranking(findings),
        sensitivity=_tabulate_sensitivity(findings),
        _findings=findings,
        verdict=findings.make_verdict(),
    )


def metrics_in(summaries: pd.DataFrame) -> list[str]:
    """Return the columns that are figures. A user's model may add text to its summary."""
    names = [name for name in summaries if name not in ("format", "version")]
    return [name for name in names if pd.api.types.infer_dtype(summaries[name]) in _FIGURES]


def _tabulate_intervals(findings: Findings, names: list[str]) -> pd.DataFrame:
    design = findings.design
    differences = {name: findings.differences(name) for name in names if findings.has(name)}
    rows = []
    for index, cell in enumerate(design.cells):
        for name in differences:
            own, paired = findings.means(name)[index], differences[name][index]
            figures = [own.mean, own.low, own.high, paired.mean, paired.low, paired.high, own.n, paired.n]
            rows.append([*cell.values.values(), name, *figures])
    columns = ["metric", "mean", "ci_low", "ci_high", "diff", "diff_ci_low", "diff_ci_high", "n", "diff_n"]
    return pd.DataFrame(rows, columns=[*design.grid, *columns])


def _tabulate_ranking(findings: Findings) -> pd.DataFrame:
    design = findings.design
    rows = []
    for contest in findings.contests:
        for cell in sorted(contest.cells, key=contest.place):
            standing: list[Any] = [None, False, nan, nan, nan]
            if found := contest.standing.get(cell):
                standing = [found.place, found.among_best, found.behind, found.low, found.high]
            values = design.cells[cell].values.values()
            rows.append([*values, findings.mean(cell), *standing, cell in findings.recommended])
    columns = ["mean", "place", "among_best", "behind", "behind_ci_low", "behind_ci_high", "recommended"]
    return pd.DataFrame(rows, columns=[*design.grid, *columns]).astype({"place": "Int64"})


def _tabulate_sensitivity(findings: Findings) -> pd.DataFrame:
    design, keys = findings.design, findings.design.circumstance_keys
    rows = []
    for contest, of_contest in zip(findings.contests, findings.sensitivities, strict=True):
        circumstance = [design.cells[contest.cells[0]].values[key] for key in keys]
        for found in of_contest:
            on_value = findings.value_effects[findings.pick(contest)][found.key]
            rows.append([found.key, found.effect.influence, found.flips_at, *circumstance, on_value.influence])
    return pd.DataFrame(rows, columns=["key", "influence", "flips_at", *keys, "value_influence"])
