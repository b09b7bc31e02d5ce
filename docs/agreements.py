"""Print the manual's table of agreements from the runs of the study.

platoonhub compare study-agreements && python docs/agreements.py outputs/study-agreements-compare
"""

import sys
from pathlib import Path

import pandas as pd
from scipy import stats

KEYS = ["arrivals.per_hour", "negotiation.rule", "release.policy", "release.max_walk_outs", "lying.share", "seed"]
COLUMNS = ["Trucks per hour", "Rule", "Kept, binding", "Kept, free", "Tempted", "Walked out"]
COLUMNS += ["Liars, planned", "Liars, binding", "Liars, free"]


def percent(shares, sign=""):
    """Return the mean over the seeds in percent, with its 95% interval."""
    half = stats.t.ppf(0.975, len(shares) - 1) * stats.sem(shares)
    return f"{100 * shares.mean():{sign}.1f} ± {100 * half:.1f}".replace("-", "−")


def describe(runs):
    """Return the cells of one rule at one hub."""
    planned, binding, free = runs.loc["look-ahead", 0], runs.loc["agreements", 0], runs.loc["agreements", 2]
    cells = [percent(way.loc[0, "net_eur"] / planned.loc[0, "net_eur"]) for way in (binding, free)]
    cells += [percent(planned.loc[0, "tempted_share"]), percent(free.loc[0, "walked_out_share"])]
    for way in (planned, binding, free):
        lying = way.loc[0.2]
        cells.append(percent(lying["liar_net_eur"] / lying["honest_net_eur"] - 1, sign="+"))
    return cells


if __name__ == "__main__":
    all_runs = pd.read_csv(Path(sys.argv[1], "runs.csv")).sort_values(KEYS[0], kind="stable")
    print(f"| {' | '.join(COLUMNS)} |")
    print("|---" * len(COLUMNS) + "|")
    for (per_hour, rule), of_rule in all_runs.groupby(KEYS[:2], sort=False):
        cells = describe(of_rule.set_index(KEYS[2:]).sort_index())
        print(f"| {per_hour} | `{rule}` | {' | '.join(cells)} |")
