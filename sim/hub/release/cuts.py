"""Cutting a list of trucks into platoons, by dynamic programming.

A plan loses what its lone trucks, leaders and tails do not save, and pays for the waiting. Past the end of what is
known, trucks are taken to come at a steady rate, and the last platoon may stay open for them.
"""

from collections.abc import Sequence
from math import floor, inf, sqrt
from typing import NamedTuple

from platoonhub.scenarios.network.roads import Route
from platoonhub.sim.game.game import Game

from .pool import SAME_INSTANT_MIN, shared_km

ONWARD_SHARE = 0.6
"""What counts of the road that a truck would share with an earlier member after their next stop."""

_EQUAL_EUR = 1e-9


class Queue(NamedTuple):
    """Columns for trucks in the order of time. The first `waiting` of them are in the pool, and leave together.

    `saving_eur` is for this road, which is `km` long, and `onward` has each truck's roads after it.
    """

    waiting: int
    km: float
    time_min: Sequence[float]
    deadline_min: Sequence[float]
    eur_per_min: Sequence[float]
    saving_eur: Sequence[float]
    onward: Sequence[Route]


class Beyond(NamedTuple):
    """From `from_min` on, unannounced trucks come at `per_min`, and share `reach` times this road's length."""

    from_min: float
    per_min: float
    reach: float


def find_first_cut(game: Game, queue: Queue, most: int, beyond: Beyond) -> int | None:
    """Return how many trucks the first platoon of the best plan has; None if it takes all, and stays open for more."""
    waiting, _, times, deadlines, costs, savings, onward = queue
    n, cut = len(times), None
    loss_from, bonus = [0.0] * (n + 1), [0.0] * n
    leader_loss, tail_loss = game.leader_loss, game.tail_loss
    # A further cut costs at most this. Where a platoon's first trucks would spend more on waiting, `latest` ends it.
    cut_eur = inf if any(onward) else max(savings) * max(leader_loss + tail_loss, game.pair_share)
    for first in range(n - 1, -1, -1):
        end = first + most if first + most < n else n
        if onward[first]:
            _raise_bonuses(game, queue, first, end, bonus)
        if 0 < first < waiting:
            continue
        # The first truck alone, and then with each later one.
        time, eur_per_min, deadline = times[first], costs[first], deadlines[first]
        lowest, second_lowest, unsaved = savings[first], inf, savings[first]
        latest, least, loss = deadline + SAME_INSTANT_MIN, inf, 0.0
        if first + 1 >= waiting:
            least, cut = unsaved + loss_from[first + 1], first + 1
        for last in range(first + 1, end):
            if times[last] > latest:
                break
            loss += eur_per_min * (times[last] - time) - bonus[last]
            time, eur_per_min = times[last], eur_per_min + costs[last]
            if deadlines[last] < deadline:
                deadline = deadlines[last]
                latest = min(latest, deadline + SAME_INSTANT_MIN)
            if savings[last] < second_lowest:
                second_lowest = savings[last]
                if second_lowest < lowest:
                    lowest, second_lowest = second_lowest, lowest
                unsaved = leader_loss * lowest + tail_loss * second_lowest
            if last + 1 >= waiting:
                total = loss + unsaved + loss_from[last + 1]
                if total < least - _EQUAL_EUR:
                    least, cut = total, last + 1
                elif eur_per_min * (latest - time) > cut_eur + least - total:
                    latest = time + (cut_eur + least - total) / eur_per_min if eur_per_min else -inf
        else:
            unknown_min, size = max(beyond.from_min, time), n - first
            if size < most and beyond.per_min and deadline > unknown_min:
                room = min(most - size, beyond.per_min * (deadline - unknown_min))
                gain = _gain_from_more(game, size, room, eur_per_min / size / beyond.per_min, lowest * beyond.reach)
                total = loss + eur_per_min * (unknown_min - time) + unsaved - gain
                if total < least - _EQUAL_EUR:
                    least, cut = total, None
        loss_from[first] = least
    return cut


def _raise_bonuses(game: Game, queue: Queue, first: int, end: int, bonus: list[float]) -> None:
    """Let each later truck up to `end` count what a pair saves on the further road that it shares with the first."""
    for later in range(max(first + 1, queue.waiting), end):
        km = shared_km(queue.onward[first], queue.onward[later], ONWARD_SHARE)
        bonus[later] = max(bonus[later], game.pair_share * queue.saving_eur[later] * km / queue.km)


def _gain_from_more(game: Game, size: int, room: float, gap_eur: float, saving_eur: float) -> float:
    """Return what a platoon gains by staying open for up to `room` more trucks, if waiting for one costs `gap_eur`.

    Under the best quorum n, a truck loses 1/n of what a platoon does not save, and gap_eur·(n − 1)/2. Each that joins
    is spared that, while those present wait for it. The first to join a lone truck also lets that one save.
    """
    unsaved_eur = game.loss(saving_eur, saving_eur)
    quorum = size + room if room > 1.0 else size + 1.0
    if gap_eur:
        best = floor(sqrt(2 * unsaved_eur / gap_eur + 0.25) + 0.5)
        if best < quorum:
            quorum = best if best > 2 else 2
    spared_eur = min(saving_eur, unsaved_eur / quorum + gap_eur * (quorum - 1) / 2)
    gain = 0.0
    if size == 1:
        gain = (spared_eur - gap_eur + (saving_eur - unsaved_eur)) * min(room, 1.0)
        size, room = 2, room - 1
    while room > 0 and spared_eur > gap_eur * size:
        gain += (spared_eur - gap_eur * size) * (room if room < 1.0 else 1.0)
        size, room = size + 1, room - 1
    return gain if gain > 0 else 0.0
