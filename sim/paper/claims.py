"""The paper's claims, each checked on every group in its range."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from math import comb, isclose
from typing import NamedTuple

from platoonhub.scenarios.reading import counted

from ..game import PlatoonGame, shapley_coalition_condition, shapley_ratio_condition, xi_star
from .data import DISTANCE_KM, ET_SAVING, FIG2_FPT_SAVINGS, FIG6_FPT_SAVING, FPT_SAVING, TRUCKS, two_type_game

SAVINGS = [(ET_SAVING, fpt_saving) for fpt_saving in (*FIG2_FPT_SAVINGS, FIG6_FPT_SAVING)]
SAVINGS += [(tenths * FPT_SAVING / 10, FPT_SAVING) for tenths in range(9, 0, -1)]
"""The paper's five pairs of savings, and nine of the ratios that its Figure 5 spans."""

_STEPS = [step / 20 for step in range(1, 21)]


@dataclass(frozen=True)
class Case:
    """A group of two types, with their savings in euros a kilometre."""

    n_et: int
    n_fpt: int
    et_saving: float
    fpt_saving: float

    @cached_property
    def game(self) -> PlatoonGame:
        return two_type_game(*self.numbers)

    @property
    def numbers(self) -> tuple[int, int, float, float]:
        return self.n_et, self.n_fpt, self.et_saving, self.fpt_saving

    @property
    def n(self) -> int:
        return self.n_et + self.n_fpt

    @property
    def mixed(self) -> bool:
        return bool(self.n_et and self.n_fpt)

    def xi_star(self) -> float:
        return xi_star(*self.numbers)

    @cached_property
    def values(self) -> dict[tuple[int, int], float]:
        """What each subgroup saves, by its numbers of ETs and FPTs."""
        make_ups = product(range(self.n_et + 1), range(self.n_fpt + 1))
        return {(ets, fpts): self.game.value(range(self.n_et - ets, self.n_et + fpts)) for ets, fpts in make_ups}

    def is_stable(self, rule: str, xi: float | None = None) -> bool:
        return self.game.in_core(self.game.allocate(rule, xi))

    def deviation(self, rule: str, xi: float | None = None) -> float:
        return self.game.shapley_deviation(self.game.allocate(rule, xi))

    def __str__(self) -> str:
        ets, fpts = counted(self.n_et, "ET"), counted(self.n_fpt, "FPT")
        return f"{ets} and {fpts}, saving {self.et_saving:.3g} and {self.fpt_saving:.3g} €/km"


class Claim(NamedTuple):
    """`objections` gives, in words, each way in which a case that the claim `covers` contradicts it."""

    name: str
    statement: str
    covers: Callable[[Case], bool]
    objections: Callable[[Case], Iterator[str]]


class Verdict(NamedTuple):
    claim: str
    statement: str
    holds: bool
    cases: int
    failures: int
    failures_with_one_et: int
    counterexample: str


def check(claim: Claim) -> Verdict:
    """Check the claim on every case that it covers. Cases come by size, so the first failure is the smallest."""
    cases = [
        Case(n_et, n - n_et, *savings) for n in range(2, TRUCKS + 1) for savings in SAVINGS for n_et in range(n + 1)
    ]
    covered = list(filter(claim.covers, cases))
    failures = [(case, why) for case in covered for why in islice(claim.objections(case), 1)]
    with_one_et = sum(case.n_et == 1 for case, _ in failures)
    example = "{}: {}".format(*failures[0]) if failures else ""
    return Verdict(claim.name, claim.statement, not failures, len(covered), len(failures), with_one_et, example)


def _superadditive(case: Case) -> Iterator[str]:
    for (ets, fpts), value in case.values.items():
        if value + case.values[case.n_et - ets, case.n_fpt - fpts] > case.values[case.n_et, case.n_fpt] * (1 + 1e-12):
            yield f"splitting off {ets} ETs and {fpts} FPTs saves more."


def _stable_up_to(bound: Callable[[Case], float]) -> Callable[[Case], Iterator[str]]:
    def objections(case: Case) -> Iterator[str]:
        shares = [step * bound(case) for step in _STEPS]
        return (f"ξ = {xi:.4g} is outside the core." for xi in shares if not case.is_stable("leader-share", xi))

    return objections


def _stable(rule: str) -> Callable[[Case], Iterator[str]]:
    return lambda case: iter([] if case.is_stable(rule) else [f"{rule} is outside the core."])


def _is_share_one_over_n(rule: str) -> Callable[[Case], Iterator[str]]:
    def objections(case: Case) -> Iterator[str]:
        if not all(map(isclose, case.game.allocate(rule), case.game.allocate("leader-share", 1 / case.n))):
            yield f"{rule} differs from x(1/N)."

    return objections


def _equation_18(case: Case) -> Iterator[str]:
    """Check it against the definition, equation 17, summed by make-up; and against the game's own closed form."""
    n_et, n_fpt, n = case.n_et, case.n_fpt, case.n
    et_eur, fpt_eur = case.et_saving * DISTANCE_KM, case.fpt_saving * DISTANCE_KM
    for is_et, is_fpt in ((1, 0), (0, 1)):
        if n_et >= is_et and n_fpt >= is_fpt:
            defined = sum(
                comb(n_et - is_et, ets)
                * comb(n_fpt - is_fpt, fpts)
                / (n * comb(n - 1, ets + fpts))
                * (case.values[ets + is_et, fpts + is_fpt] - case.values[ets, fpts])
                for ets in range(n_et - is_et + 1)
                for fpts in range(n_fpt - is_fpt + 1)
            )
            published = (1 - 1 / n_et) * et_eur + n_fpt / (n * n_et) * fpt_eur if is_et else (1 - 1 / n) * fpt_eur
            if not (isclose(defined, published) and isclose(case.game.allocate("shapley")[-is_fpt], published)):
                yield f"the definition gives {defined:.6g}, and equation 18 gives {published:.6g}."


def _needs_equation_25(case: Case) -> Iterator[str]:
    if not shapley_coalition_condition(*case.numbers):
        ratio = case.et_saving / case.fpt_saving
        yield (
            f"the Shapley value is in the core, though the ratio of {ratio:.3g} is below the bound of "
            f"{case.n_fpt / case.n:.3g}."
        )


def _least_deviation(case: Case) -> Iterator[str]:
    bound = case.xi_star()
    least = case.deviation("leader-share", bound)
    for xi in [1 / case.n, *_STEPS, *(step * bound for step in _STEPS)]:
        deviation = case.deviation("leader-share", xi)
        if deviation < least - 1e-12 and case.is_stable("leader-share", xi):
            yield (
                f"ξ = {xi:.3g} is stable and deviates by {deviation:.3f}, where ξ* = {bound:.3g} deviates by "
                f"{least:.3f}."
            )


def _deviation_below_one(case: Case) -> Iterator[str]:
    deviation = case.deviation("leader-share", case.xi_star())
    if deviation >= 1:
        yield f"the deviation is {deviation:.3f}."


def _always(case: Case) -> bool:
    return True


def _one_type(case: Case) -> bool:
    return not case.mixed


def _meets_28(case: Case) -> bool:
    return case.mixed and shapley_ratio_condition(*case.numbers)


def _misses_28(case: Case) -> bool:
    return case.mixed and not shapley_ratio_condition(*case.numbers)


CLAIMS = [
    Claim("Lemma 1", "Two groups together save at least what they save apart.", _always, _superadditive),
    Claim("Theorem 1", "A leader's share ξ within equation 8 is stable.", _always, _stable_up_to(Case.xi_star)),
    Claim(
        "Corollary 1",
        "With one type of truck, any ξ up to 1/(N − 1) is stable.",
        _one_type,
        _stable_up_to(lambda case: 1 / (case.n - 1)),
    ),
    Claim(
        "Remark 3, the share",
        "With one type of truck, the even split is ξ = 1/N.",
        _one_type,
        _is_share_one_over_n("even"),
    ),
    Claim("Remark 3, stability", "With one type of truck, the even split is stable.", _one_type, _stable("even")),
    Claim("Proposition 1", "Equation 18 is the Shapley value.", _always, _equation_18),
    Claim(
        "Proposition 2(i)",
        "With one type of truck or one ET, the Shapley value is ξ = 1/N.",
        lambda case: not case.mixed or case.n_et == 1,
        _is_share_one_over_n("shapley"),
    ),
    Claim(
        "Proposition 2(ii)",
        "It is then stable: with one ET, if the ratio of savings is at least (N − 1)/N.",
        lambda case: not case.mixed or (case.n_et == 1 and _meets_28(case)),
        _stable("shapley"),
    ),
    Claim(
        "Lemma 2, if",
        "Where equation 25 holds, the Shapley value is stable.",
        lambda case: case.mixed and shapley_coalition_condition(*case.numbers),
        _stable("shapley"),
    ),
    Claim(
        "Lemma 2, only if",
        "Where the Shapley value is stable, equation 25 holds.",
        lambda case: case.mixed and case.is_stable("shapley"),
        _needs_equation_25,
    ),
    Claim("Theorem 2", "Where condition 28 holds, the Shapley value is stable.", _meets_28, _stable("shapley")),
    Claim("Theorem 3(i), stability", "Where condition 28 fails, ξ* is stable.", _misses_28, _stable("leader-share")),
    Claim(
        "Theorem 3(i), minimum", "No other stable ξ is then nearer to the Shapley value.", _misses_28, _least_deviation
    ),
    Claim("Theorem 3(ii)", "Its deviation from the Shapley value is then below 1.", _misses_28, _deviation_below_one),
    Claim(
        "Remark 6, stability",
        "The Shapley value under condition 28, and ξ* otherwise, is always stable.",
        _always,
        _stable("stable-fair"),
    ),
    Claim(
        "Remark 6, fairness",
        "Where it falls back on ξ*, that is the least unfair stable ξ.",
        _misses_28,
        _least_deviation,
    ),
]
