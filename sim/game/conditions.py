"""The paper's own conditions, as published, for a group of two or more trucks of two types.

The paper assumes that ETs save less than FPTs. Where they save more, pass the FPTs as the ETs. Savings may be in any
one unit. These conditions are sufficient for stability in the paper's game; `PlatoonGame.in_core` is the exact test.
"""

from .game import RELATIVE_TOLERANCE, GameError


def xi_star(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> float:
    """Return the largest leader's share that Theorem 1 guarantees (equation 30); 1/(N − 1) without ETs.

    Args:
        n_et, n_fpt: The numbers of electric and fuel-powered trucks.
        et_saving, fpt_saving: What one of each saves as a follower.

    >>> round(xi_star(2, 3, 0.048, 0.07), 4)
    0.186
    """
    _check_group(n_et, n_fpt, et_saving, fpt_saving)
    return et_saving / (et_saving * (n_et - 1) + fpt_saving * n_fpt) if n_et else 1 / (n_fpt - 1)


def xi_condition(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float, xi: float) -> bool:
    """Return whether Theorem 1 guarantees that a leader's share is stable (equation 8).

    Args:
        n_et, n_fpt, et_saving, fpt_saving: As for `xi_star`.
        xi: The leader's share of the value.

    >>> xi_condition(2, 3, 0.048, 0.07, xi=0.2)
    False
    """
    return xi > 0 and _is_at_least(xi_star(n_et, n_fpt, et_saving, fpt_saving), xi)


def shapley_coalition_condition(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> bool:
    """Return whether equation 25 of Lemma 2 holds for every coalition that lacks an ET.

    Args:
        n_et, n_fpt, et_saving, fpt_saving: As for `xi_star`.

    >>> shapley_coalition_condition(2, 3, 0.048, 0.07)
    True
    """
    _check_group(n_et, n_fpt, et_saving, fpt_saving)
    return all(
        _is_at_least(et_saving / fpt_saving, (fpts * n_et - n_fpt * ets) / ((n_et + n_fpt) * (n_et - ets)))
        for ets in range(n_et)
        for fpts in range(n_fpt + 1)
    )


def shapley_ratio_condition(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> bool:
    """Return whether the ratio of the savings is at least the FPTs' share of the group (equation 28, Theorem 2).

    Args:
        n_et, n_fpt, et_saving, fpt_saving: As for `xi_star`.

    >>> shapley_ratio_condition(2, 8, 0.048, 0.07)
    False
    """
    _check_group(n_et, n_fpt, et_saving, fpt_saving)
    return _is_at_least(et_saving / fpt_saving, n_fpt / (n_et + n_fpt))


def _is_at_least(left: float, right: float) -> bool:
    return left >= right - RELATIVE_TOLERANCE * abs(right)


def _check_group(n_et: int, n_fpt: int, et_saving: float, fpt_saving: float) -> None:
    if min(n_et, n_fpt) < 0 or n_et + n_fpt < 2:
        raise GameError(f"the conditions need two or more trucks, not {n_et} ETs and {n_fpt} FPTs")
    if not 0 < et_saving <= fpt_saving < float("inf"):
        raise GameError(f"the conditions need 0 < ET saving ≤ FPT saving, not {et_saving} and {fpt_saving}")
