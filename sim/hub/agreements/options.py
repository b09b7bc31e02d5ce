"""The agreements that a truck could propose."""

from bisect import bisect_left, insort
from itertools import combinations

from .terms import Agreement, Member, Terms

NEIGHBOURS = 8
"""A truck looks for partners among this many trucks, the nearest to it in time."""


def in_billionths(amount: float) -> int:
    """Return euros or minutes as they are compared, so that a difference of rounding is none."""
    return round(amount * 1e9)


class Timeline:
    """The members of a pool, in the order of time and then of announcement."""

    def __init__(self) -> None:
        self._members: list[Member] = []

    def add(self, member: Member) -> None:
        insort(self._members, member, key=_by_time)

    def remove(self, member: Member) -> None:
        del self._members[bisect_left(self._members, _by_time(member), key=_by_time)]

    def nearest_to(self, member: Member) -> list[Member]:
        """Return a member's neighbours. Among equally near ones, they are the earliest to be announced."""
        members = self._members
        place = bisect_left(members, _by_time(member), key=_by_time)
        start = max(0, place - NEIGHBOURS)
        # Those who share the time of the first were announced before it, and so may displace it.
        tied = bisect_left(members, (members[start].time_min, -1), key=_by_time)
        near = members[tied : min(start, tied + NEIGHBOURS)] + members[start:place]
        near += members[place + 1 : place + 1 + NEIGHBOURS]
        near.sort(key=lambda other: (in_billionths(abs(other.time_min - member.time_min)), other.order))
        return near[:NEIGHBOURS]


def _by_time(member: Member) -> tuple[float, int]:
    return member.time_min, member.order


def list_line_ups(proposer: Member, neighbours: list[Member], most: int) -> list[Agreement]:
    """Return the new agreements of a truck with one or two of its neighbours, or with the whole agreement of one."""
    near = sorted([proposer, *neighbours], key=Member.by_saving)
    line_ups = [line_up for size in (2, 3) for line_up in combinations(near, size) if proposer in line_up]
    for other in neighbours:
        if proposer not in other.agreement:
            line_ups.append(tuple(sorted([proposer, *other.agreement], key=Member.by_saving)))
    return [line_up for line_up in dict.fromkeys(line_ups) if len(line_up) <= most and line_up != proposer.agreement]


def rank(options: list[Terms], proposer: Member) -> list[Terms]:
    """Return the options by the proposer's prospect, then by the sum of all, and then by the trucks' numbers."""

    def best_first(terms: Terms) -> tuple[int, int, list[int]]:
        numbers = sorted([truck.number for truck in terms.trucks])
        return -in_billionths(terms.prospect_of(proposer)), -in_billionths(terms.declared_eur), numbers

    return sorted(options, key=best_first)
