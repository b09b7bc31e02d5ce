"""One group under one rule, ready to be shown in the terminal or the browser."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from platoonhub.scenarios.reading import counted

from ..game import PlatoonGame
from .words import eur, joined, make_up, percent


class Share(NamedTuple):
    """Trucks that are alike. `transfer_eur` is what each receives from the others, or pays them if negative."""

    trucks: str
    payoff_eur: float
    transfer_eur: float

    @property
    def transfer(self) -> str:
        if abs(self.transfer_eur) < 1e-9:
            return "no transfer"
        return f"{'receives' if self.transfer_eur > 0 else 'pays'} {eur(abs(self.transfer_eur))}"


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
    """What the group saves, and who leads. Without `types`, trucks are known by their numbers."""
    if len(game.savings) == 1:
        return "A lone truck saves nothing, so there is nothing to share."
    group = make_up(types) if types else counted(len(game.savings), "truck")
    leader = f"An {types[game.leader]}" if types else f"Truck {game.leader + 1}"
    reason = "as a follower it would save least" if len(set(game.savings)) > 1 else "any truck would do"
    return (
        f"{group} save {eur(game.value())} as one platoon. {leader} leads, and gives up {eur(min(game.savings))}: "
        f"{reason}."
    )


def describe(
    game: PlatoonGame, types: Sequence[str] | None, rule: str, xi: float | None, own: Mapping[str, Any] | None = None
) -> Allocation:
    payoffs = game.allocate(rule, xi, own)
    names = types or [f"truck {i}" for i in range(1, len(payoffs) + 1)]
    followers = Counter((names[i], game.savings[i], payoffs[i]) for i in range(len(payoffs)) if i != game.leader)
    shares = [Share(f"{names[game.leader]}, leading", payoffs[game.leader], payoffs[game.leader])]
    for (name, saving, payoff), count in followers.items():
        shares.append(Share(counted(count, name) if types else name, payoff, payoff - saving))

    verdict = "Stable: nobody gains by leaving."
    if objection := game.best_objection(payoffs):
        members = objection.members
        who = (
            make_up([types[i] for i in members])
            if types
            else f"Truck{'s' * (len(members) > 1)} {joined([str(i + 1) for i in members])}"
        )
        verdict = (
            f"{who} would walk out: on their own they save {eur(game.value(members))}, {eur(objection.excess)} more "
            "than they are offered."
        )
    return Allocation(
        rule,
        payoffs,
        game.in_core(payoffs),
        game.stability_probability(payoffs),
        game.shapley_deviation(payoffs),
        shares,
        verdict,
    )
