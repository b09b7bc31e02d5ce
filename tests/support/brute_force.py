"""The game by its definitions, over every subset. It shares no code with the product, and works on fractions too."""

from itertools import combinations, permutations
from math import factorial

import numpy as np
from scipy.optimize import linprog


def subsets(players):
    players = list(players)
    return [members for size in range(len(players) + 1) for members in combinations(players, size)]


def proper_subsets(n):
    return subsets(range(n))[1:-1]


class Placed(list):
    """Savings, with the shares of them that a leader and a last truck save. A plain list is the paper's game."""

    def __init__(self, savings, leader, tail):
        super().__init__(savings)
        self.leader, self.tail = leader, tail


def value(savings, members=None):
    own = list(savings) if members is None else [savings[i] for i in members]
    if isinstance(savings, Placed):
        losses = [(1 - savings.leader) * first + (1 - savings.tail) * last for first, last in permutations(own, 2)]
        return sum(own) - min(losses) if losses else 0
    return sum(own) - min(own) if own else 0


def excess(savings, payoffs, members):
    return value(savings, members) - sum(payoffs[i] for i in members)


def shapley(savings):
    return shapley_of(len(savings), lambda members: value(savings, members))


def shapley_of(n, worth):
    return [
        sum(
            (worth((*others, i)) - worth(others)) * factorial(len(others)) * factorial(n - len(others) - 1)
            for others in subsets(set(range(n)) - {i})
        )
        / factorial(n)
        for i in range(n)
    ]


def stability_probability(savings, payoffs, slack=1e-9):
    groups = proper_subsets(len(savings))
    return 1 - sum(excess(savings, payoffs, members) > slack for members in groups) / len(groups)


def best_objection(savings, payoffs, threshold=0, loyal=()):
    """The largest surplus over the thresholds; among equals, the fewest trucks, then the earliest."""
    surpluses = {
        members: excess(savings, payoffs, members) - threshold * len(members)
        for members in proper_subsets(len(savings))
        if not set(members) & set(loyal)
    }
    best = max(surpluses.values(), default=0)
    return next(members for members, surplus in surpluses.items() if surplus > best - 1e-9) if best > 1e-9 else None


def _coalitions(savings):
    groups = proper_subsets(len(savings))
    return np.array([[i in members for i in range(len(savings))] for members in groups], float), np.array(
        [value(savings, members) for members in groups]
    )


def core_range(savings, truck):
    rows, values = _coalitions(savings)
    n = len(savings)
    ends = [
        linprog(sign * np.eye(n)[truck], -rows, -values, [np.ones(n)], [value(savings)], (None, None))
        for sign in (1, -1)
    ]
    return [end.x[truck] for end in ends]


def least_deviation_in_core(savings):
    rows, values = _coalitions(savings)
    n, fair = len(savings), np.array(shapley(savings))
    eye = np.eye(n)
    limits = np.block([[-rows, np.zeros_like(rows)], [eye, -eye], [-eye, -eye]])
    cost = np.concatenate([np.zeros(n), 1 / fair / n])
    return linprog(
        cost, limits, np.concatenate([-values, fair, -fair]), [[1] * n + [0] * n], [value(savings)], (None, None)
    ).fun


def nucleolus(savings):
    """Minimise the largest excess, fix the coalitions that then bind, and repeat."""
    rows, values = _coalitions(savings)
    n = len(savings)
    fixed, targets = [np.ones(n)], [value(savings)]
    while len(rows):
        limits = np.column_stack([-rows, -np.ones(len(rows))])
        result = linprog(
            [0] * n + [1], limits, -values, np.column_stack([fixed, np.zeros(len(fixed))]), targets, (None, None)
        )
        binding = result.ineqlin.marginals < -1e-9
        fixed += list(rows[binding])
        targets += list(values[binding] - result.fun)
        free = [np.linalg.matrix_rank([*fixed, row]) > np.linalg.matrix_rank(fixed) for row in rows]
        rows, values = rows[free], values[free]
    return list(result.x[:n])


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for i in range(len(rest)):
            yield [*rest[:i], [items[0], *rest[i]], *rest[i + 1 :]]


def even_net(savings, sunk):
    """Raise the worst net result as far as the core allows, fix the trucks that then cannot do better, and repeat."""
    rows, values = _coalitions(savings)
    n, fixed = len(savings), {}
    while len(fixed) < n:
        free = [i for i in range(n) if i not in fixed]
        limits = np.block([[-rows, np.zeros((len(rows), 1))], [-np.eye(n)[free], np.ones((len(free), 1))]])
        bounds = [(fixed[i] - 1e-9, None) if i in fixed else (None, None) for i in range(n + 1)]
        most = np.concatenate([-values, [-sunk[i] for i in free]])
        result = linprog([0] * n + [-1], limits, most, [[1] * n + [0]], [value(savings)], bounds)
        prices = result.ineqlin.marginals[len(rows) :]
        fixed |= {i: result.x[i] for i, price in zip(free, prices, strict=True) if price < -1e-9}
    return [fixed[i] for i in range(n)]
