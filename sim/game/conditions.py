"""The paper's own conditions, as published, for a group of two or more trucks of two types.

The paper assumes that ETs save less than FPTs. Where they save more, pass the FPTs as the ETs. Savings may be in any
one unit. These conditions are sufficient for stability; `PlatoonGame.in_core` is the exact test.
"""

from .errors import GameError
from .value import RELATIVE_TOLERANCE


def xi_star(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> float:
    """Equation 30: the largest leader's share that Theorem 1 guarantees; 1/(N − 1) without ETs."""
    _check(n_et, n_fpt, et_saving, fpt_saving)
    return et_saving / (et_saving * (n_et - 1) + fpt_saving * n_fpt) if n_et else 1 / (n_fpt - 1)


def xi_condition(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float, xi: float) -> bool:
    """Equation 8: whether Theorem 1 guarantees that a leader's share of `xi` is stable."""
    return xi > 0 and _at_least(xi_star(n_et, n_fpt, et_saving, fpt_saving), xi)


def shapley_coalition_condition(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> bool:
    """Equation 25 of Lemma 2: whether it holds for every coalition that lacks an ET."""
    _check(n_et, n_fpt, et_saving, fpt_saving)
    return all(
        _at_least(et_saving / fpt_saving, (fpts * n_et - n_fpt * ets) / ((n_et + n_fpt) * (n_et - ets)))
        for ets in range(n_et)
        for fpts in range(n_fpt + 1)
    )


def shapley_ratio_condition(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> bool:
    """Equation 28 of Theorem 2: whether the ratio of the savings is at least the FPTs' share of the group."""
    _check(n_et, n_fpt, et_saving, fpt_saving)
    return _at_least(et_saving / fpt_saving, n_fpt / (n_et + n_fpt))


def _at_least(left: float, right: float) -> bool:
    return left >= right - RELATIVE_TOLERANCE * abs(right)


def _check(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> None:
    if min(n_et, n_fpt) < 0 or n_et + n_fpt < 2:
        raise GameError(f"the conditions need two or more trucks, not {n_et} ETs and {n_fpt} FPTs")
    if not 0 < et_saving <= fpt_saving < float("inf"):
        raise GameError(f"the conditions need 0 < ET saving ≤ FPT saving, not {et_saving} and {fpt_saving}")
