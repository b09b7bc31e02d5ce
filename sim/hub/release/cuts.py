"""Cutting a list of trucks into platoons, by dynamic programming.

A plan loses each leader's saving, a lone truck's included, and pays for the waiting. Past the end of what is known,
trucks are taken to come at a steady rate, and the last platoon may stay open for them.
"""

from collections.abc import Sequence
from math import floor, inf, sqrt
from typing import NamedTuple

from platoonhub.scenarios.network.roads import Route

from .pool import SAME_INSTANT_MIN

_EQUAL_EUR = 1e-9


class Queue(NamedTuple):
    """Columns for trucks in the order of time. The first `waiting` of them are in the pool, and leave together.

    `onward_eur_per_km` is what it is worth that a truck leaves with another whose `onward` roads begin as its own.
    """

    waiting: int
    time_min: Sequence[float]
    deadline_min: Sequence[float]
    eur_per_min: Sequence[float]
    saving_eur: Sequence[float]
    onward: Sequence[Route]
    onward_eur_per_km: Sequence[float]


def first_cut(queue: Queue, most: int, known_until_min: float, per_min: float) -> int | None:
    """How many trucks the first platoon of the best plan has. None if it takes all, and stays open for more."""
    waiting, times, deadlines, costs, savings, onward, onward_eur_per_km = queue
    n, cut = len(times), None
    loss_from, bonus = [0.0] * (n + 1), [0.0] * n
    # A further cut costs at most this. Where a platoon's first trucks would spend more on waiting, `latest` ends it.
    cut_eur = inf if any(onward) else max(savings)
    for first in range(n - 1, -1, -1):
        end = first + most if first + most < n else n
        if onward[first]:
            for later in range(max(first + 1, waiting), end):
                bonus[later] = max(bonus[later], _shared_km(onward[first], onward[later]) * onward_eur_per_km[later])
        if 0 < first < waiting:
            continue
        time, lead, least = times[first], savings[first], inf
        deadline = latest = inf
        loss, eur_per_min = bonus[first], 0.0
        for last in range(first, end):
            if times[last] > latest:
                break
            loss += eur_per_min * (times[last] - time) - bonus[last]
            time, eur_per_min = times[last], eur_per_min + costs[last]
            if deadlines[last] < deadline:
                deadline = deadlines[last]
                latest = min(latest, deadline + SAME_INSTANT_MIN)
            if savings[last] < lead:
                lead = savings[last]
            if last + 1 >= waiting:
                if (total := loss + lead + loss_from[last + 1]) < least - _EQUAL_EUR:
                    least, cut = total, last + 1
                if eur_per_min * (latest - time) > (spare_eur := cut_eur + least - total):
                    latest = time + spare_eur / eur_per_min if eur_per_min else -inf
        else:
            unknown_min, size = max(known_until_min, time), n - first
            if size < most and (room := min(most - size, per_min * (deadline - unknown_min))) > 0:
                gain = _gain_from_more(size, room, eur_per_min / size / per_min, lead)
                if (total := loss + eur_per_min * (unknown_min - time) + lead - gain) < least - _EQUAL_EUR:
                    least, cut = total, None
        loss_from[first] = least
    return cut


def _gain_from_more(size: int, room: float, gap_eur: float, lead_eur: float) -> float:
    """What a platoon gains by staying open for up to `room` more trucks, if waiting for the next costs `gap_eur`.

    Under the best quorum n, a truck loses lead_eur/n + gap_eur·(n − 1)/2. Each that joins is spared that, while those
    present wait for it.
    """
    quorum = size + (room if room > 1.0 else 1.0)
    if gap_eur and (best := floor(sqrt(2 * lead_eur / gap_eur + 0.25) + 0.5)) < quorum:
        quorum = best
    spared_eur = lead_eur / quorum + gap_eur * (quorum - 1) / 2
    gain = 0.0
    while room > 0 and spared_eur > gap_eur * size:
        gain += (spared_eur - gap_eur * size) * (room if room < 1.0 else 1.0)
        size, room = size + 1, room - 1
    return gain


def _shared_km(one: Route, other: Route) -> float:
    km = 0.0
    for road, its in zip(one, other, strict=False):
        if road != its:
            break
        km += road.km
    return km
