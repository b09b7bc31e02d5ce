"""A negotiation in words, move by move, for someone who has never heard of the core."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.hub import Negotiation

from ...report.words import eur, joined, make_up
from ..state.story import Story, Turn

_MOST_NAMED = 3


class Move(NamedTuple):
    """A move's sentence, the offers that stand after it, and by truck the money that it moves and what each does.

    `together` is whether the group is still whole.
    """

    sentence: str
    offers: list[float]
    changes: dict[int, float]
    notes: dict[int, str]
    together: bool = True


class Teller:
    """Tells one negotiation, which was held under these rules."""

    def __init__(self, story: Story, rules: Negotiation) -> None:
        self.story, self.rule, self.by_carrier = story, rules.rule, rules.players == "carriers"
        self.everyone = range(len(story.members))
        self.first_offers = [member.offered_eur for member in story.members]

    def tell_moves(self) -> Iterator[Move]:
        """Yield the story's `move_count` moves, from the first offer to the departure."""
        story, offers, together = self.story, self.first_offers, True
        whose = "is all their carrier's" if self._is_one_player() else f"the rule {self.rule} shares out"
        group = self._list_types(self.everyone)
        yield Move(f"As one platoon, {group} would save {eur(story.value_eur)} in all, which {whose}.", offers, {}, {})
        for index, turn in enumerate(story.turns):
            objecting = dict.fromkeys(turn.objectors, "objects")
            payers = [truck for truck, change in turn.changes.items() if change < 0]
            yield Move(self._tell_objection(turn), offers, {}, objecting, together)
            if turn.refusing:
                notes = objecting | dict.fromkeys(payers, "would concede") | dict.fromkeys(turn.refusing, "refuses")
                yield Move(self._tell_refusal(turn, payers), offers, turn.changes, notes, together)
            elif turn.counter:
                offers = _apply_changes(offers, turn.changes)
                notes = dict.fromkeys(turn.objectors, "stays") | dict.fromkeys(payers, "concedes")
                yield Move(self._tell_concession(turn, payers), offers, turn.changes, notes, together)
            if turn.defected:
                changes = self._find_new_offers(turn, story.turns[index + 1 :])
                offers, together = _apply_changes(offers, changes), False
                notes = dict.fromkeys(turn.objectors, "walks out") | dict.fromkeys(turn.others, "left behind")
                yield Move(self._tell_walk_out(turn), offers, changes, notes, together)
        yield self.tell_ending()

    def tell_ending(self) -> Move:
        """Return the whole negotiation in one sentence, beside the first offer."""
        story = self.story
        if story.defections:
            notes = dict.fromkeys(self.everyone, "left behind") | dict.fromkeys(story.walked_out, "walked out")
            return Move(self._tell_break_up(), self.first_offers, {}, notes)
        conceded = [truck for turn in story.turns for truck, change in turn.changes.items() if change < 0]
        return Move(self._tell_agreement(), self.first_offers, {}, dict.fromkeys(conceded, "conceded"))

    def _tell_objection(self, turn: Turn) -> str:
        offered = sum(turn.offers[truck] for truck in turn.objectors)
        others = counted(len(turn.others), "truck").removeprefix("1 ")
        return (
            f"{self._say_who_does(turn.objectors, 'object')} to {eur(offered)}, since leaving without the other "
            f"{others} would bring {eur(offered + turn.surplus_eur)}."
        )

    def _tell_refusal(self, turn: Turn, payers: list[int]) -> str:
        amount = f"the {eur(turn.amount_eur)}"
        if payers != turn.refusing:
            amount = f"{eur(-sum(turn.changes.get(truck, 0) for truck in turn.refusing))} of {amount}"
        return f"{self._say_who_does(turn.refusing, 'refuse')} to give up {amount} that would keep the objectors."

    def _tell_concession(self, turn: Turn, payers: list[int]) -> str:
        takers = self._name_players([truck for truck, change in turn.changes.items() if change > 0])
        return f"{self._say_who_does(payers, 'concede')} {eur(turn.amount_eur)} to {takers}, so the objectors stay."

    def _tell_walk_out(self, turn: Turn) -> str:
        rest = f"the {len(turn.others)} trucks left behind get a new offer"
        if len(turn.others) == 1:
            rest = f"{self._name_players(turn.others)} drives alone"
        return f"{self._say_who_does(turn.objectors, 'walk')} out, and {rest}."

    def _tell_agreement(self) -> str:
        story = self.story
        if story.turns:
            conceded = eur(sum(turn.amount_eur for turn in story.turns))
            why = f"{counted(len(story.turns), 'counter-offer')} of {conceded} in all kept those who objected"
        elif self._is_one_player():
            why = f"All are of carrier {story.members[0].carrier}, so there was nothing to negotiate"
        elif story.in_core:
            player = "carrier" if self.by_carrier else "truck"
            why = f"No {player} was offered more than it adds, so no part of this group could gain by leaving"
        else:
            why = "Some were offered more than they add, but the others were loyal, wanted more or did not notice"
        return f"{why}: {self._list_types(self.everyone)} left together and saved {eur(story.value_eur)} in all."

    def _tell_break_up(self) -> str:
        story = self.story
        first, *later = story.defections
        left, kept = first.others, story.turns.index(first)
        offered = sum(first.offers[truck] for truck in left)
        lost = story.value_eur - sum(member.payoff_eur for member in story.members)
        was, adds, them = ("was", "adds", "it") if len(left) == 1 else ("were", "add", "them")
        before = f"After {counted(kept, 'accepted counter-offer')}, " if kept else ""
        refused = " and a counter-offer was refused," if first.refusing else ""
        again = f", and {counted(len(later), 'more split')} followed" if later else ""
        return (
            f"{before}{self._list_types(left)} {was} offered {eur(offered)} but {adds} only "
            f"{eur(offered - first.surplus_eur)} to the platoon,{refused} so the other {len(first.objectors)} left "
            f"without {them} to gain {eur(first.surplus_eur)}{again}: the break-up wasted {eur(lost)}."
        )

    def _find_new_offers(self, turn: Turn, later: Sequence[Turn]) -> dict[int, float]:
        """Return how a walk-out changes each offer: to the next that is objected to, or else to what the truck gets."""
        new = {truck: self.story.members[truck].payoff_eur for truck in turn.offers}
        for other in reversed(later):
            new |= other.offers
        return {truck: new[truck] - offer for truck, offer in turn.offers.items()}

    def _list_players(self, trucks: Sequence[int]) -> list[str]:
        members = [self.story.members[truck] for truck in trucks]
        if not self.by_carrier:
            return [f"{member.type} {member.name}" for member in members]
        return list(dict.fromkeys(f"carrier {m.carrier}" if m.carrier else f"{m.type} {m.name}" for m in members))

    def _name_players(self, trucks: Sequence[int]) -> str:
        """Return these trucks' players by name if they are few, and else by number."""
        players = self._list_players(trucks)
        if len(players) <= _MOST_NAMED:
            return joined(players)
        return f"{len(players)} carriers" if self.by_carrier else self._list_types(trucks)

    def _say_who_does(self, trucks: Sequence[int], verb: str) -> str:
        """Return the start of a sentence: 'ET 2 objects', or '4 carriers object'."""
        who = self._name_players(trucks)
        ending = "s" if len(self._list_players(trucks)) == 1 else ""
        return f"{who[0].upper()}{who[1:]} {verb}{ending}"

    def _list_types(self, trucks: Sequence[int]) -> str:
        return make_up([self.story.members[truck].type for truck in trucks])

    def _is_one_player(self) -> bool:
        return len(self._list_players(self.everyone)) == 1


def headline(number: int, story: Story, clock: str) -> str:
    """Return a negotiation's name in the list."""
    outcome = "held"
    if story.defections:
        outcome = "broke up"
    elif story.turns:
        outcome = "held by conceding"
    return f"{number}. {clock}, {len(story.members)} trucks, {outcome}"


def name_places(story: Story) -> dict[int, str]:
    """Return each truck's place in words, in the order in which they drove off."""
    names: dict[int, str] = {}
    for part in story.parts:
        names |= dict.fromkeys(part, "middle") | {part[-1]: "last"}
        names[part[0]] = "leads" if len(part) > 1 else "alone"
    return names


def _apply_changes(offers: list[float], changes: dict[int, float]) -> list[float]:
    return [offer + changes.get(truck, 0) for truck, offer in enumerate(offers)]
