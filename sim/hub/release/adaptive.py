"""A release policy that learns the traffic.

At a steady rate λ, with a saving s and a waiting cost c, a quorum of n ≥ 2 nets each truck s − R/n − c(n − 1)/(2λ),
where R is what a platoon's leader and tail do not save. One more truck improves on that while λ > c·n(n + 1)/(2R).

λ is estimated as trucks over minutes, pooled from two sources: the last `RECENT_MIN`, and what is usual at this time of
day. Every minute without an arrival adds to the minutes and lowers the estimate, which tells when to stop holding.
docs/model.md says how the constants were chosen.
"""

from bisect import bisect_right
from typing import NamedTuple

from .pool import Pool

RECENT_MIN = 90.0
SAME_TIME_OF_DAY_MIN = 60.0
DAYS = 7
USUAL_TRUCKS = 16
"""The usual rate never weighs more than this many recent trucks, so that an unusual day is still noticed."""


class Seen(NamedTuple):
    """The trucks and the minutes whose ratio estimates the rate. There are no minutes until time has passed."""

    trucks: float
    minutes: float


def adaptive(pool: Pool) -> float | None:
    """Hold while one more truck is expected to bring more than the waiting of those present costs."""
    return hold_until(pool, traffic_seen(pool.joined_min, pool.now_min, pool.watched_from_min))


def hold_until(pool: Pool, seen: Seen) -> float | None:
    """Return when the estimated rate, without another arrival, falls to where holding the pool no longer pays."""
    now = pool.now_min
    eur_per_min = sum([truck.declared_waiting_cost for truck in pool.trucks]) / 60
    if not eur_per_min or not seen.minutes:
        return None
    at_stake_eur = _find_stake(pool)
    if at_stake_eur <= 0:
        return now
    break_even_rate = eur_per_min * (len(pool.trucks) + 1) / (2 * at_stake_eur)
    return max(now, now + seen.trucks / break_even_rate - seen.minutes)


def _find_stake(pool: Pool) -> float:
    """Return R. A lone truck saves nothing, so its R is what the better of a pair and a trio brings for its wait."""
    game = pool.game
    savings = sorted(map(pool.expect_saving, pool.trucks))
    if len(savings) > 1:
        return game.loss(savings[0], savings[1])
    trio_share = (game.pair_share + 1) / 3 if pool.settings.route.max_platoon > 2 else 0.0
    return max(game.pair_share, trio_share) * savings[0]


def traffic_seen(joined: list[float], now: float, start_min: float) -> Seen:
    """Return what trucks that joined at these times show of the rate, on a clock that runs from `start_min`.

    The first of them does not count, since nobody would be asking if it had not come.
    """
    watched_min = now - start_min
    if len(joined) < 2:
        return Seen(0.0, watched_min)
    recent_trucks = len(joined) - bisect_right(joined, now - RECENT_MIN, lo=1)
    usual_trucks, usual_min = _count_usual(joined, now, start_min)
    return Seen(recent_trucks + usual_trucks, min(RECENT_MIN, watched_min) + usual_min)


def _count_usual(joined: list[float], now: float, start_min: float) -> tuple[float, float]:
    """Return the trucks and minutes about this time on earlier days, plus one truck at the overall rate."""
    trucks, minutes = 1, (now - start_min) / (len(joined) - 1)
    for day in range(1, DAYS + 1):
        start = now - 1440 * day - SAME_TIME_OF_DAY_MIN
        if start < start_min:
            break
        trucks += bisect_right(joined, start + 2 * SAME_TIME_OF_DAY_MIN) - bisect_right(joined, start)
        minutes += 2 * SAME_TIME_OF_DAY_MIN
    weight = min(1, USUAL_TRUCKS / trucks)
    return weight * trucks, weight * minutes
