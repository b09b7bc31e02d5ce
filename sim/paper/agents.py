"""Truck agents that negotiate in the paper's setting, beside its formulas."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from scipy.stats import binomtest

from platoonhub.scenarios import Scenario, load_scenario
from platoonhub.scenarios.settings.loading import with_overrides

from ..game import xi_star
from ..hub import HubModel
from .data import ET_SAVING, FPT_SAVING, MIXED, TRUCKS, exact_ratio_bound, exact_xi_bound, two_type_game

ROUNDS = 1000
RANDOM_N_ET = 5
_HALVINGS = 20


def exact_boundaries() -> pd.DataFrame:
    """Return where groups start to break under exact search, found by bisection on runs of the hub alone."""
    paper = load_scenario("paper")
    rows = []
    for n_et in MIXED:
        n_fpt = TRUCKS - n_et
        group = with_overrides(paper, {"arrivals.et": n_et, "arrivals.fpt": n_fpt})
        xi = _last_to_stand(partial(_stands, group, _at_xi), stands=0, breaks=1)
        ratio = _last_to_stand(partial(_stands, group, _at_ratio), stands=1, breaks=0)
        bounds = xi_star(n_et, n_fpt, ET_SAVING, FPT_SAVING), exact_xi_bound(two_type_game(n_et, n_fpt))
        rows += [("xi", n_et, xi, *bounds), ("ratio", n_et, ratio, n_fpt / TRUCKS, exact_ratio_bound(n_et))]
    return pd.DataFrame(rows, columns=["parameter", "n_et", "agents", "paper_bound", "exact_bound"])


def random_search_rates() -> pd.DataFrame:
    """Return how often a first offer stands one random try, with an exact 95% interval, beside equation 37."""
    make_up = {"arrivals.et": RANDOM_N_ET, "arrivals.fpt": TRUCKS - RANDOM_N_ET}
    group = load_scenario("paper", make_up | {"arrivals.rounds": ROUNDS, "negotiation.search": "random"})
    points = [("xi", step / 50, _at_xi(step / 50)) for step in range(1, 8)]
    points += [("ratio", step / 10, _at_ratio(step / 10)) for step in range(1, 8)]
    rows = []
    for seed, (parameter, value, settings) in enumerate(points):
        model = HubModel(with_overrides(group, settings | {"seed": seed}))
        model.run_model()
        negotiations = model.results().negotiations
        stood = int((negotiations["defections"] == 0).sum())
        interval = binomtest(stood, ROUNDS).proportion_ci()
        rows.append(
            (parameter, value, stood / ROUNDS, interval.low, interval.high, negotiations["stability_probability"][0])
        )
    return pd.DataFrame(rows, columns=["parameter", "value", "agents", "ci_low", "ci_high", "stability_probability"])


def _at_xi(xi: float) -> dict[str, Any]:
    return {"negotiation.rule": "leader-share", "negotiation.xi": xi}


def _at_ratio(ratio: float) -> dict[str, Any]:
    return {"negotiation.rule": "shapley", "fleet.et_saving": ratio * FPT_SAVING}


def _stands(group: Scenario, settings: Callable[[float], dict[str, Any]], value: float) -> bool:
    model = HubModel(with_overrides(group, settings(value)))
    model.run_model()
    return not model.totals.broken


def _last_to_stand(is_standing: Callable[[float], bool], stands: float, breaks: float) -> float:
    """Bisect between a value at which the group stands and one at which it breaks."""
    for _ in range(_HALVINGS):
        middle = (stands + breaks) / 2
        stands, breaks = (middle, breaks) if is_standing(middle) else (stands, middle)
    return stands
