"""One group under one rule, or under a split of the user's own, ready to be shown in the terminal or the browser."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import fsum
from typing import Any, NamedTuple

from platoonhub.scenarios.reading import counted

from ..game import GameError, PlatoonGame
from ..game.game import Game
from ..game.platoon_game import check_numbers
from .sentences import Sentences
from .words import percent

say = Sentences(__file__)


class Share(NamedTuple):
    """Trucks that are alike. `transfer_eur` is what each receives from the others, or pays them if negative."""

    trucks: str
    payoff_eur: float
    transfer_eur: float

    @property
    def transfer(self) -> str:
        return say("transfer", self.transfer_eur)


class Allocation(NamedTuple):
    rule: str
    payoffs: list[float]
    in_core: bool
    stability_probability: float | None
    shapley_deviation: float
    shares: list[Share]
    verdict: str

    @property
    def staying(self) -> str:
        """The stability probability: the share of subgroups that would stay."""
        return "too many to count" if self.stability_probability is None else percent(self.stability_probability)


def introduce(game: PlatoonGame, types: Sequence[str] | None) -> str:
    """Say what the group saves, and who gives up what for its place. Without `types`, trucks go by their numbers."""
    size = len(game.savings)
    if size == 1:
        return say("lone_truck")
    given_up = [saving - saved for saving, saved in zip(game.savings, game.saved(), strict=True)]
    return say("group", game, types, given_up, last=game.places().index(size), all_alike=len(set(game.savings)) == 1)


def describe(
    game: PlatoonGame, types: Sequence[str] | None, rule: str, xi: float | None, own: Mapping[str, Any] | None = None
) -> Allocation:
    """Return what a rule pays the group, and whether that would hold."""
    return judge(game, types, rule, game.allocate(rule, xi, own))


def judge(game: PlatoonGame, types: Sequence[str] | None, rule: str, payoffs: list[float]) -> Allocation:
    """Return who gets what of these payoffs, which go by the name `rule`, and whether they would hold."""
    return Allocation(
        rule=rule,
        payoffs=payoffs,
        in_core=game.in_core(payoffs),
        stability_probability=game.stability_probability(payoffs),
        shapley_deviation=game.shapley_deviation(payoffs),
        shares=_list_shares(game, types, payoffs),
        verdict=tell_verdict(game, types, payoffs),
    )


def name_trucks(game: PlatoonGame, types: Sequence[str] | None = None) -> list[str]:
    """Return each truck's number, from 1, after its type if it has one."""
    return [f"{kind} {number}" for number, kind in enumerate(types or ["truck"] * len(game.savings), 1)]


def check_split(game: PlatoonGame, payoffs: Iterable[float | str]) -> list[float]:
    """Return a user's payoffs as numbers, if there is one for each truck and they share out the group's value."""
    split = check_numbers(payoffs, "payoffs")
    if len(split) != len(game.savings):
        raise GameError(say("wrong_length", len(split), len(game.savings), game.value()))
    if abs(fsum(split) - game.value()) > tolerance_of(game):
        raise GameError(say("wrong_sum", fsum(split), game.value()))
    return split


def tolerance_of(game: PlatoonGame) -> float:
    """Return the largest amount that counts as nothing in this game, whatever its places."""
    return Game().tolerance(sorted(game.savings))


def _list_shares(game: PlatoonGame, types: Sequence[str] | None, payoffs: Sequence[float]) -> list[Share]:
    """Return the leader's share, then those of like followers, then the last truck's if its place matters."""
    names = types or name_trucks(game)
    saved = game.saved()

    def share_of(truck: int, place: str) -> Share:
        return Share(f"{names[truck]}, {place}", payoffs[truck], payoffs[truck] - saved[truck])

    followers = [i for i in range(len(payoffs)) if i != game.leader]
    in_full = Counter((names[i], saved[i], payoffs[i]) for i in followers if saved[i] == game.savings[i])
    shares = [share_of(game.leader, "leading")]
    for (name, saving, payoff), count in in_full.items():
        shares.append(Share(counted(count, name) if types else name, payoff, payoff - saving))
    return shares + [share_of(i, "last") for i in followers if saved[i] != game.savings[i]]


def tell_verdict(game: PlatoonGame, types: Sequence[str] | None, payoffs: Sequence[float]) -> str:
    """Say that the payoffs hold, or who gains most by leaving, and how much."""
    objection = game.best_objection(payoffs)
    if objection is None:
        return say("stable")
    members = objection.members
    of_members = [types[truck] for truck in members] if types else None
    numbers = [str(truck + 1) for truck in members]
    return say("walk_out", numbers, of_members, value=game.value(members), excess=objection.excess)
