from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pandas as pd
import pytest

from platoonhub.sim.game.rules import RULES
from platoonhub.sim.paper import agents as paper_agents
from platoonhub.sim.paper import claims as paper_claims
from platoonhub.sim.paper import data as paper_data
from support import brute_force

TIED_N_ET = [2, 4, 5, 6, 10]


def shares_at_one_third(n_et):
    """With exact fractions: the probability if ties do not block, and if those of each make-up did."""
    n_fpt, et, fpt = 15 - n_et, Fraction(1, 3), Fraction(1)
    et_pay, fpt_pay = (1 - Fraction(1, n_et)) * et + Fraction(n_fpt, 15 * n_et) * fpt, Fraction(14, 15) * fpt
    blocking, ties = 0, []
    for ets, fpts in product(range(n_et + 1), range(n_fpt + 1)):
        excess = brute_force.value([et] * ets + [fpt] * fpts) - ets * et_pay - fpts * fpt_pay
        ways = comb(n_et, ets) * comb(n_fpt, fpts) * (0 < ets + fpts < 15)
        blocking += ways * (excess > 0)
        ties += [ways] * (excess == 0 and ways > 0)
    return 1 - Fraction(blocking, 2**15 - 2), ties


def test_the_authors_numbers_agree_but_for_five_ties(reference):
    points, differing = 0, []
    for name in ("fig2", "fig3", "fig5", "fig6"):
        theirs, ours = pd.read_csv(reference / f"published/{name}.csv"), getattr(paper_data, name)()
        assert list(ours) == list(theirs)
        np.testing.assert_allclose(ours.iloc[:, :-1], theirs.iloc[:, :-1], rtol=1e-12)
        apart = ~((ours.iloc[:, -1] - theirs.iloc[:, -1]).abs() <= 1e-9)
        points += len(theirs)
        differing += [
            (name, *row, mine) for row, mine in zip(theirs[apart].to_numpy(), ours[apart].iloc[:, -1], strict=True)
        ]
    assert (points, points - len(differing)) == (36_400, 36_395)
    assert [row[:2] for row in differing] == [("fig5", n_et) for n_et in TIED_N_ET]

    grid = [Fraction(5, 1000) + k * Fraction(985, 1000) / 399 for k in range(400)]
    assert Fraction(1, 3) in grid
    for _, n_et, ratio, theirs, ours in differing:
        exact, ties = shares_at_one_third(int(n_et))
        assert ratio == pytest.approx(1 / 3)
        assert ours == float(exact)
        assert round((exact - theirs) * (2**15 - 2)) in {sum(some) for some in brute_force.subsets(ties)} - {0}


@pytest.mark.parametrize("n_et", TIED_N_ET)
def test_ties_at_one_third_do_not_block(n_et):
    exact, ties = shares_at_one_third(n_et)
    game = paper_data.two_type_game(n_et, 15 - n_et, et_saving=0.07 / 3)
    assert ties
    assert game.stability_probability(game.allocate("shapley")) == float(exact)
    assert (exact == 1) == (n_et == 10)


def test_table_1_is_every_partition_with_the_published_values():
    def shape(groups):
        return tuple(sorted("".join(sorted(group)) for group in groups))

    table = paper_data.table1()
    found = {shape(row.structure.strip("()").split("),(")): row.value_eur for row in table.itertuples()}
    savings = {"E": 14.4, "D": 21}
    expected = {
        shape(groups): sum(brute_force.value([savings[truck] for truck in group]) for group in groups)
        for groups in brute_force.partitions(list("EEDDD"))
    }
    assert len(table) == 16
    assert found == pytest.approx(expected)
    published = [77.4, 56.4, 63, 56.4, 63, 56.4, 42, 42, 35.4, 42, 42, 35.4, 21, 21, 14.4, 0]
    assert sorted(table["value_eur"]) == pytest.approx(sorted(published))


def test_figure_4_is_equation_18():
    n, n_fpt, et_payoff, fpt_payoff = paper_data.fig4().to_numpy().T
    assert len(n) == 105
    assert et_payoff == pytest.approx((1 - 1 / (n - n_fpt)) * 14.4 + n_fpt / (n * (n - n_fpt)) * 21)
    assert fpt_payoff == pytest.approx((1 - 1 / n) * 21)


@pytest.mark.parametrize(
    ("n_et", "by_equation_29", "by_the_script"),
    [(1, 0.124, 0.985), (2, 0.172, 0.972), (5, 0.258, 0.874), (14, 0.033, 0.097)],
)
def test_the_published_line_of_figure_6_pays_fpts_at_another_xi(n_et, by_equation_29, by_the_script):
    game = paper_data.two_type_game(n_et, 15 - n_et, fpt_saving=0.72)
    at_xi_star = game.allocate("leader-share")
    mixed = at_xi_star[:n_et] + game.allocate("leader-share", xi=0.99)[n_et:]
    assert game.shapley_deviation(at_xi_star) == pytest.approx(by_equation_29, abs=5e-4)
    assert game.shapley_deviation(mixed) == pytest.approx(by_the_script, abs=5e-4)


@pytest.mark.parametrize("claim", paper_claims.CLAIMS, ids=lambda claim: claim.name)
def test_each_claim_holds_unless_it_needs_two_ets(claim):
    verdict = paper_claims.check(claim)
    assert verdict.cases > 300
    assert verdict.holds == (claim.name not in ("Lemma 2, only if", "Theorem 3(i), minimum", "Remark 6, fairness"))
    assert verdict.failures == verdict.failures_with_one_et
    assert verdict.holds or verdict.counterexample.startswith("1 ET and 1 FPT, saving 0.048 and 0.1 ")


@pytest.mark.parametrize(
    ("rule", "claim"),
    [
        ("shapley", "Proposition 1"),
        ("shapley", "Theorem 2"),
        ("leader-share", "Theorem 1"),
        ("stable-fair", "Remark 6, stability"),
    ],
)
def test_a_verdict_follows_the_game_code(rule, claim):
    RULES.entries[rule] = RULES.entries["even"]
    assert not paper_claims.check(next(found for found in paper_claims.CLAIMS if found.name == claim)).holds


def test_agents_with_exact_search_find_the_theorems_boundaries():
    found = paper_agents.exact_boundaries().pivot(index="n_et", columns="parameter", values="agents")
    n_et = np.arange(2, 15)
    assert found["xi"].tolist() == pytest.approx(
        [1 / 14, *(0.048 / (0.048 * (n_et - 1) + 0.07 * (15 - n_et)))], abs=2e-6
    )
    assert found["ratio"].tolist() == pytest.approx([0, *((15 - n_et) / 15)], abs=2e-6)
