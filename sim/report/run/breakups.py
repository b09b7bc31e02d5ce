"""The report's map of the make-ups that broke up, over those predicted to."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from platoonhub.scenarios import Scenario
from platoonhub.sim.game import GameError
from platoonhub.sim.game.bound_rule import BoundRule
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.game_of import game_of, rule_of

from ..page import Section
from ..plotting import ALARM, INK, new_figure
from ..sentences import Sentences
from ..words import money_unit

say = Sentences(__file__)


class _Shading(NamedTuple):
    """`unstable` has a row for each of `ets` and a column for each of `fpts`."""

    ets: np.ndarray
    fpts: np.ndarray
    unstable: np.ndarray


class _Savings(NamedTuple):
    """The median savings and distance of a run's trucks."""

    et_per_km: float
    fpt_per_km: float
    km: float
    trucks_differ: bool


def breakups(results: Results) -> Section:
    """Return the section, shaded by the rule itself where a make-up settles its offer."""
    groups = results.negotiations.assign(broken=results.negotiations["defections"] > 0).groupby(["n_et", "n_fpt"])
    seen = groups[["broken", "in_core"]].mean().assign(count=groups.size()).reset_index()
    savings, shading = None, _as_seen(seen)
    if rule := _rule_of_savings(results):
        savings = _typical_savings(results)
        shading = _by_the_rule(results.scenario, rule, savings, seen)
    text = say("breakups", savings, money_unit(), some_bargained=results.summary.get("counter_offers"))
    return Section("breakups", "Which groups broke up", [text], _figure(seen, shading))


def _rule_of_savings(results: Results) -> BoundRule | None:
    """Return the rule, unless it went by more than the true savings, or was in a plugin that is not loaded."""
    if "lied" in results.trucks:
        return None
    try:
        rule = rule_of(results.scenario)
    except GameError:
        return None
    return None if rule.sees_trucks or results.scenario.negotiation.players == "carriers" else rule


def _typical_savings(results: Results) -> _Savings:
    """Return the medians. For a type that did not come, the scenario's saving stands in."""
    legs, scenario = results.trucks, results.scenario
    per_km = legs["saving_eur"] / legs["distance_km"]
    medians = per_km.groupby(legs["type"]).median()
    et_per_km, fpt_per_km = np.multiply(scenario.savings_per_km, scenario.route.coupled_share)
    distances_differ = legs.groupby("negotiation")["distance_km"].nunique().max() > 1
    return _Savings(
        et_per_km=float(medians.get("ET", et_per_km)),
        fpt_per_km=float(medians.get("FPT", fpt_per_km)),
        km=float(legs["distance_km"].median()),
        trucks_differ=distances_differ or per_km.round(12).nunique() > len(medians),
    )


def _by_the_rule(scenario: Scenario, rule: BoundRule, typical: _Savings, seen: pd.DataFrame) -> _Shading:
    ets, fpts = _counts_up_to(seen["n_et"].max()), _counts_up_to(seen["n_fpt"].max())
    et_eur, fpt_eur = typical.et_per_km * typical.km, typical.fpt_per_km * typical.km
    unstable = np.zeros((len(ets), len(fpts)))
    for row, column in np.ndindex(unstable.shape):
        if 2 <= ets[row] + fpts[column] <= scenario.route.max_platoon:
            savings = tuple(sorted([et_eur] * ets[row] + [fpt_eur] * fpts[column]))
            unstable[row, column] = not game_of(scenario).in_core(savings, rule(savings))
    return _Shading(ets, fpts, unstable)


def _counts_up_to(most: int) -> np.ndarray:
    """Return numbers of trucks from 0 to a little past the most, in about 40 steps or fewer."""
    return np.arange(0, most + 3, most // 40 + 1)


def _as_seen(seen: pd.DataFrame) -> _Shading:
    ets, fpts = (np.arange(seen[name].max() + 3) for name in ("n_et", "n_fpt"))
    unstable = np.zeros((len(ets), len(fpts)))
    unstable[seen["n_et"], seen["n_fpt"]] = seen["in_core"] <= 0.5
    return _Shading(ets, fpts, unstable)


def _figure(seen: pd.DataFrame, shading: _Shading) -> Figure:
    ets, fpts, unstable = shading
    figure, axes = new_figure(5)
    axes.pcolormesh(fpts, ets, unstable, cmap=ListedColormap(["white", ALARM]), vmin=0, vmax=1, shading="nearest")
    largest = min(26, 250 / ets[-1], 480 / fpts[-1]) ** 2 + 6
    areas = 12 + largest * seen["count"] / seen["count"].max()
    dots = axes.scatter(
        seen["n_fpt"], seen["n_et"], areas, seen["broken"], cmap="Greys", vmin=0, vmax=1, edgecolors=INK
    )
    figure.colorbar(dots, ax=axes, label="Share of these groups that broke up", format=PercentFormatter(1))
    axes.set(xlabel="FPTs in the group", ylabel="ETs in the group")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(16, integer=True))
    circle: dict[str, Any] = {"marker": "o", "linestyle": "", "markeredgecolor": INK, "markersize": 10}
    key = [
        Patch(color=ALARM, label="Predicted unstable"),
        Line2D([], [], color="white", label="Held", **circle),
        Line2D([], [], color="black", label="Broke up", **circle),
        Patch(color="none", label=f"Largest circle: {seen['count'].max():,} of the groups"),
    ]
    figure.legend(handles=key, loc="outside upper left", ncols=4)
    return figure
