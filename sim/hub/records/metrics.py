"""Users' own metrics, and which way each metric is better."""

from collections.abc import Callable
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from platoonhub.scenarios import ScenarioError
from platoonhub.sim.registry import Registry

Metric = Callable[..., float | None]
METRICS: Registry[Metric] = Registry("metric", ScenarioError)

_HIGHER = """platoons value_eur realised_eur net_eur net_per_truck_eur net_per_et_eur net_per_fpt_eur mean_platoon_size
    platooned_share litres_saved kwh_saved co2_saved_kg participation participation_et participation_fpt
    hindsight_net_eur follower_km_share averted net_per_day_eur honest_net_eur"""
_LOWER = """defections broken_share predicted_broken_share waiting_cost_eur shapley_deviation lost_eur mean_wait_min
    worse_off_share mean_queue_min counter_offers bargaining_cost_eur side_deal_per_truck_eur
    tempted_share subsidy_eur pooled_side_deal_eur walk_outs walked_out_share let_down_share"""
_NEITHER = """format version trucks negotiations n_et n_fpt hindsight_optimal legs conceded_eur groups
    released_by_policy_share released_full_share released_at_limit_share liar_net_eur"""
BUNDLED_METRICS: dict[str, bool | None] = {
    name: lower for names, lower in ((_HIGHER, False), (_LOWER, True), (_NEITHER, None)) for name in names.split()
}
"""Each key of the summary, and whether lower is better; None where neither way is."""
_LATER = """net_per_day_eur side_deal_per_truck_eur tempted_share subsidy_eur pooled_side_deal_eur walk_outs
    walked_out_share let_down_share liar_net_eur honest_net_eur"""
"""Users could register metrics under these names before the summary had them, so theirs take their place."""
_TAKEN = {*BUNDLED_METRICS, "replication", "seed", "hours", "model"} - set(_LATER.split())


def register_metric(name: str, lower_is_better: bool = False) -> Callable[[Metric], Metric]:
    """Return a decorator that registers `metric(results) -> float`, for every summary and comparison.

    A metric returns None or NaN where it is undefined.

    Args:
        name: Its key in the summary.
        lower_is_better: Which way a comparison ranks by it.

    >>> from platoonhub.sim.hub import HubModel
    >>> @register_metric("longest_wait_min", lower_is_better=True)
    ... def longest_wait_min(results):
    ...     return results.trucks["wait_min"].max()
    >>> model = HubModel("paper")
    >>> model.run_model()
    >>> model.summary()["longest_wait_min"]
    0.0
    """
    if isinstance(name, str) and (name in _TAKEN or "." in name):
        raise ScenarioError(f"'{name}' would be mistaken for a bundled metric or a key; give yours another name")
    return METRICS.register(name, lower_is_better=lower_is_better)


def lower_is_better(name: str) -> bool | None:
    """Return whether less of a metric is better; None for one that only describes a run, as its number of trucks."""
    if name in BUNDLED_METRICS and name not in METRICS.entries:
        return BUNDLED_METRICS[name]
    return METRICS.entry(name).lower_is_better


def own_metrics(results: Any) -> dict[str, float | None]:
    """Return each of the user's metrics of these results."""
    figures = {}
    for name in METRICS.entries:
        figure = METRICS.bind(name, results.scenario.own)(results)
        if figure is not None and not isinstance(figure, Real | np.bool_):
            raise ScenarioError(f"the metric '{name}' must return one number or None, not {type(figure).__name__}.")
        figures[name] = float(figure) if figure is not None and isfinite(figure) else None
    return figures
