"""The page and the tables of `platoonhub paper`."""

from pathlib import Path

import pandas as pd

from ..report.page import FirstScreen, Section, Table, write_page
from ..report.plotting import house_style
from ..report.sentences import Sentences
from ..report.tables import write_csv
from ..report.words import eur
from . import data as paper_data
from . import figures as paper_figures
from .agents import RANDOM_N_ET, ROUNDS, exact_boundaries, random_search_rates
from .claims import CLAIMS, SAVINGS, Verdict, check

say = Sentences(__file__)
_CAPTIONS = {
    "fig2": (
        "Figure 2: the leader's share in mixed platoons",
        "The stability probability is the share of subgroups that would not gain by leaving. It is 1 up to the "
        "paper's bound, and with one ET up to 1/(N − 1).",
    ),
    "fig3": ("Figure 3: the leader's share among FPTs", "Here the paper's bound is exact."),
    "fig4": (
        "Figure 4: Shapley values",
        "An FPT's value depends only on the platoon's size. An ET's rises with the number of FPTs, and equals an "
        "FPT's when it is the only ET.",
    ),
    "fig5": (
        "Figure 5: the stability of the Shapley value",
        "With two or more ETs, condition 28 is necessary as well as sufficient. With one, the Shapley value is stable "
        "at any ratio. At a ratio of 1/3 some subgroups gain exactly nothing by leaving. As equation 37 asks, they do "
        "not count as blocking here; the authors' numbers count them at five points.",
    ),
    "fig6": (
        "Figure 6: deviation from the Shapley value",
        f"An FPT saves {paper_data.FIG6_FPT_SAVING} €/km here. The line at ξ* is equation 29 as written. It differs "
        "from the published line, whose script pays the FPT followers at ξ = 0.99.",
    ),
    "agents_exact": (
        "Agents with exact search find the boundaries",
        "Each dot comes from runs of the hub alone, by bisection between a group that holds and one that breaks. The "
        "agents know none of the theorems.",
    ),
    "agents_random": (
        "Agents with random search find equation 37",
        f"Each dot is {ROUNDS:,} groups of {RANDOM_N_ET} ETs and {paper_data.TRUCKS - RANDOM_N_ET} FPTs, in which one "
        "subgroup drawn at random may object.",
    ),
}
"""Each figure's title and caption, under the name of its files and of its function in `figures`."""
PAPER_FILES = (
    "report.html",
    "table1.csv",
    "claims.csv",
    *(f"{n}.{kind}" for n in _CAPTIONS for kind in ("csv", "png")),
)


def write_paper(folder: Path) -> list[str]:
    """Compute and write everything, and return the findings."""
    verdicts = list(map(check, CLAIMS))
    data = {
        "table1": paper_data.table1(),
        "fig2": paper_data.fig2(),
        "fig3": paper_data.fig3(),
        "fig4": paper_data.fig4(),
        "fig5": paper_data.fig5(),
        "fig6": paper_data.fig6(),
        "claims": pd.DataFrame(verdicts),
        "agents_exact": exact_boundaries(),
        "agents_random": random_search_rates(),
    }
    for name, table in data.items():
        write_csv(table, folder / f"{name}.csv")
    findings = _findings(verdicts, data["agents_exact"], data["agents_random"])
    with house_style():
        write_page(
            folder, "The paper, recomputed", FirstScreen(findings, blocks=[_claims(verdicts), *_sections(data)]), []
        )
    return findings


def _findings(verdicts: list[Verdict], boundaries: pd.DataFrame, rates: pd.DataFrame) -> list[str]:
    failing = [verdict for verdict in verdicts if not verdict.holds]
    only_with_one_et = all(verdict.failures == verdict.failures_with_one_et for verdict in failing)
    gap = (boundaries["agents"] - boundaries["exact_bound"]).abs().max()
    covered = rates["stability_probability"].between(rates["ci_low"], rates["ci_high"]).sum()
    return [
        say("source"),
        say("claims", len(verdicts), [verdict.claim for verdict in failing], only_with_one_et),
        say("agents", gap, covered, len(rates)),
    ]


def _claims(verdicts: list[Verdict]) -> Section:
    text = say("how_checked", paper_data.TRUCKS, len(SAVINGS))
    rows = [[verdict.claim, verdict.statement, say("verdict", verdict)] for verdict in verdicts]
    return Section("claims", "The claims", [text], table=Table(["Claim", "In short", "Verdict"], rows, labels=3))


def _sections(data: dict[str, pd.DataFrame]) -> list[Section]:
    splits = Table(["Groups", "Saving"], [[structure, eur(value)] for structure, value in data["table1"].to_numpy()])
    title = "Table 1: the ways to split 2 ETs (E) and 3 FPTs (D)"
    sections = [Section("table1", title, ["One platoon of all five saves most."], table=splits)]
    for name, (title, caption) in _CAPTIONS.items():
        curves = [data["fig2"], data["fig5"]] if name == "agents_random" else []
        sections.append(Section(name, title, [caption], getattr(paper_figures, name)(data[name], *curves)))
    return sections
