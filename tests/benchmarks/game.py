"""The closed forms, beside enumeration and beside a general library."""

import numpy as np

from platoonhub.sim.game import PlatoonGame, rule_names
from platoonhub.sim.paper import data as paper_data
from support import brute_force

from .measuring import Figure, Skipped, ratio, seconds


def sweep():
    savings = [14.4] * 5 + [21.0] * 10
    payoffs = PlatoonGame(savings).allocate("leader-share", xi=0.1)
    figures = paper_data.fig2, paper_data.fig3, paper_data.fig5
    points = sum(len(figure()) for figure in figures)
    faster = ratio(
        lambda: brute_force.stability_probability(savings, payoffs),
        lambda: [figure() for figure in figures],
        times=(10, 1),
    )
    yield Figure("enumeration / the paper's stability sweeps, a point", faster * points, at_least=1000)


def tucoopy():
    try:
        import tucoopy
    except ImportError:
        raise Skipped("tucoopy is not installed") from None
    savings = [14.4] * 5 + [21.0] * 10
    theirs = tucoopy.Game.from_value_function(
        n_players=15, value_fn=lambda members: brute_force.value(savings, members)
    )
    fair = PlatoonGame(savings).allocate("shapley")
    tasks = {
        "Shapley value": (lambda: tucoopy.shapley_value(theirs), lambda: PlatoonGame(savings).allocate("shapley")),
        "core test": (lambda: tucoopy.diagnostics.is_in_core(theirs, fair), lambda: PlatoonGame(savings).in_core(fair)),
        "nucleolus": (lambda: tucoopy.nucleolus(theirs).x, lambda: PlatoonGame(savings).allocate("nucleolus")),
    }
    for name, (general, closed) in tasks.items():
        answers = []
        slow = seconds(lambda general=general, answers=answers: answers.append(general()))
        np.testing.assert_allclose(answers[0], closed(), atol=1e-6)
        yield Figure(f"tucoopy / platoonhub, {name} for 15 trucks", slow / seconds(closed, 5000), at_least=1000)


def rules():
    def allocating(rule, trucks):
        savings = np.random.default_rng(1).uniform(10, 25, trucks).tolist()
        return lambda: PlatoonGame(savings).allocate(rule)

    ratios = {rule: ratio(allocating(rule, 1000), allocating(rule, 100), times=(50, 500)) for rule in rule_names()}
    worst = max(ratios, key=ratios.get)
    yield Figure(f"1,000 trucks / 100, for the worst rule ({worst})", ratios[worst], at_most=20)


BENCHMARKS = [sweep, tucoopy, rules]
