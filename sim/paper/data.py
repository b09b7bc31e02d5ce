"""The table and figures of the paper's numerical section (arXiv:2507.16923, section 6), on the authors' grids."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..game import PlatoonGame

DISTANCE_KM = 300
TRUCKS = 15
ET_SAVING = 0.048
FPT_SAVING = 0.07
FIG2_FPT_SAVINGS = (0.07, 0.10, 0.13, 0.16)
FIG6_FPT_SAVING = 0.72
MIXED = range(1, TRUCKS)
"""The numbers of ETs in a mixed group of `TRUCKS`."""

MakeUp = tuple[int, int]


def two_type_game(n_et: int, n_fpt: int, et_saving: float = ET_SAVING, fpt_saving: float = FPT_SAVING) -> PlatoonGame:
    """Return the game of these trucks, ETs first. The savings are in euros a kilometre."""
    return PlatoonGame([et_saving * DISTANCE_KM] * n_et + [fpt_saving * DISTANCE_KM] * n_fpt)


def structures(n_et: int, n_fpt: int, largest: MakeUp | None = None) -> Iterator[list[MakeUp]]:
    """Yield each way to split the trucks into groups once: a group's make-up is at most that of the one before."""
    if n_et + n_fpt == 0:
        yield []
    for ets in range(n_et, -1, -1):
        for fpts in range(n_fpt, -1, -1):
            if ets + fpts and (largest is None or (ets, fpts) <= largest):
                yield from ([(ets, fpts), *rest] for rest in structures(n_et - ets, n_fpt - fpts, (ets, fpts)))


def table1() -> pd.DataFrame:
    """Return the value of each way to split 2 ETs (E) and 3 FPTs (D)."""
    rows = [
        (
            ",".join(f"({'E' * ets}{'D' * fpts})" for ets, fpts in sorted(groups, key=sum)),
            sum(two_type_game(*group).value() for group in groups),
        )
        for groups in sorted(structures(2, 3), key=len)
    ]
    return pd.DataFrame(rows, columns=["structure", "value_eur"])


def fig2() -> pd.DataFrame:
    """Return the stability of the leader's share ξ in mixed groups."""
    rows = [
        (fpt_saving, n_et, xi, game.stability_probability(game.allocate("leader-share", xi)))
        for fpt_saving in FIG2_FPT_SAVINGS
        for n_et in MIXED
        for game in [two_type_game(n_et, TRUCKS - n_et, fpt_saving=fpt_saving)]
        for xi in _grid(0.15, 300)
    ]
    return pd.DataFrame(rows, columns=["fpt_saving", "n_et", "xi", "stability_probability"])


def fig3() -> pd.DataFrame:
    """Return the stability of the leader's share ξ among FPTs alone."""
    rows = [
        (n, xi, game.stability_probability(game.allocate("leader-share", xi)))
        for n in range(2, TRUCKS + 1)
        for game in [two_type_game(0, n)]
        for xi in _grid(1, 500)
    ]
    return pd.DataFrame(rows, columns=["n", "xi", "stability_probability"])


def fig4() -> pd.DataFrame:
    """Return the Shapley values of an ET and of an FPT."""
    rows = [
        (n, n_fpt, payoffs[0], payoffs[-1])
        for n in range(2, TRUCKS + 1)
        for n_fpt in range(1, n)
        for payoffs in [two_type_game(n - n_fpt, n_fpt).allocate("shapley")]
    ]
    return pd.DataFrame(rows, columns=["n", "n_fpt", "et_payoff", "fpt_payoff"])


def fig5() -> pd.DataFrame:
    """Return the stability of the Shapley value, by the ratio of the savings."""
    rows = [
        (n_et, ratio, game.stability_probability(game.allocate("shapley")))
        for n_et in MIXED
        for ratio in _grid(0.99, 400)
        for game in [two_type_game(n_et, TRUCKS - n_et, et_saving=ratio * FPT_SAVING)]
    ]
    return pd.DataFrame(rows, columns=["n_et", "ratio", "stability_probability"])


def fig6() -> pd.DataFrame:
    """Return the deviation of the leader's share ξ from the Shapley value."""
    rows = [
        (n_et, xi, game.shapley_deviation(game.allocate("leader-share", xi)))
        for n_et in MIXED
        for game in [two_type_game(n_et, TRUCKS - n_et, fpt_saving=FIG6_FPT_SAVING)]
        for xi in _grid(0.99, 500)
    ]
    return pd.DataFrame(rows, columns=["n_et", "xi", "deviation"])


def exact_xi_bound(game: PlatoonGame) -> float:
    """Return the largest stable ξ: the leader may get at most its marginal contribution."""
    return game.core_bounds()[1][game.leader] / game.value()


def exact_ratio_bound(n_et: int) -> float:
    """Return the least ratio of savings at which the Shapley value of `TRUCKS` is stable: with one ET, any."""
    return (TRUCKS - n_et) / TRUCKS if n_et > 1 else 0.0


def _grid(stop: float, points: int) -> list[float]:
    return [float(point) for point in np.linspace(0.005, stop, points)]
