"""A negotiation in words, move by move, for someone who has never heard of the core."""

from collections.abc import Iterator, Sequence
from math import fsum
from typing import NamedTuple

from platoonhub.scenarios.settings.hub import Negotiation

from ...report.sentences import Sentences
from ...report.words import HALF_A_CENT, eur, joined, make_up, sentence_case
from ..state.story import Story, Turn

_MOST_NAMED = 3
_LEFT_IN_TURN = "walked out, then was left"
say = Sentences(__file__)


class Players(NamedTuple):
    """Some trucks or their carriers, `named` as in 'ET 2' or '4 carriers'."""

    named: str
    are_many: bool

    @property
    def subject(self) -> str:
        """The name at the start of a sentence."""
        return sentence_case(self.named)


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
        self.everyone = range(story.size)
        self.first_offers = [member.offered_eur for member in story.members]

    def tell_moves(self) -> Iterator[Move]:
        """Yield the story's `move_count` moves, from the first offer to the departure."""
        story, offers, together = self.story, self.first_offers, True
        group = self._list_types(self.everyone)
        value_eur = fsum(offers) if story.lies else story.figures.value_eur
        yield Move(say("offer", group, value_eur, self.rule, self._is_one_player(), story.lies), offers, {}, {})
        walked_out: set[int] = set()
        for index, turn in enumerate(story.turns):
            objectors, objecting = self._name(turn.objectors), dict.fromkeys(turn.objectors, "objects")
            yield Move(say("objection", objectors, turn), offers, {}, objecting, together)
            if turn.refusing:
                notes = (
                    objecting | dict.fromkeys(turn.payers, "would concede") | dict.fromkeys(turn.refusing, "refuses")
                )
                yield Move(say("refusal", self._name(turn.refusing), turn), offers, turn.changes, notes, together)
            elif turn.counter:
                offers = _apply_changes(offers, turn.changes)
                notes = dict.fromkeys(turn.objectors, "stays") | dict.fromkeys(turn.payers, "concedes")
                sentence = say("concession", self._name(turn.payers), self._name(turn.takers), turn)
                yield Move(sentence, offers, turn.changes, notes, together)
            if turn.defected:
                changes = self._find_new_offers(turn, story.turns[index + 1 :])
                offers, together = _apply_changes(offers, changes), False
                notes = dict.fromkeys(turn.others, "left behind")
                notes |= dict.fromkeys(walked_out.intersection(turn.others), _LEFT_IN_TURN)
                notes |= dict.fromkeys(turn.objectors, "walks out")
                walked_out.update(turn.objectors)
                yield Move(say("walk_out", objectors, self._name(turn.others), turn), offers, changes, notes, together)
        yield self.tell_ending()

    def tell_ending(self) -> Move:
        """Return the whole negotiation in one sentence, beside the first offer."""
        story = self.story
        if story.defections:
            first = story.defections[0]
            defected = [truck for truck in self.everyone if story.members[truck].defected]
            notes = dict.fromkeys(self.everyone, "left behind")
            notes |= dict.fromkeys(defected, _LEFT_IN_TURN)
            notes |= dict.fromkeys(story.walked_out, "walked out")
            return Move(say("break_up", story, first, self._list_types(first.others)), self.first_offers, {}, notes)
        player = "carrier" if self.by_carrier else "truck"
        sentence = say("agreement", story, self._list_types(self.everyone), player, self._is_one_player())
        conceded = [truck for turn in story.turns for truck in turn.payers]
        return Move(sentence, self.first_offers, {}, dict.fromkeys(conceded, "conceded"))

    def tell_losers(self) -> str:
        """Return who got less than the first offer through a break-up, and who is worse off than alone."""
        members = self.story.members
        agreed = zip(members, self.story.agreed_eur, strict=True)
        shortfalls = {f"{m.type} {m.truck}": m.offered_eur - last for m, last in agreed if self.story.defections}
        losses = {f"{m.type} {m.truck}": -m.net_eur for m in members if m.is_worse_off}
        return say("losers", _list_amounts(shortfalls), _list_amounts(losses), self.story.lies)

    def tell_lies(self) -> str:
        """Return who lied, and which of the figures go by the declarations. It is "" if nobody did."""
        members = self.story.members
        told = [say("lie", members[truck], lie) for truck, lie in self.story.lies.items()]
        return say("lies", told[:_MOST_NAMED], len(told[_MOST_NAMED:]))

    def _find_new_offers(self, turn: Turn, later: Sequence[Turn]) -> dict[int, float]:
        """Return how a walk-out changes each offer: to the next that is objected to, or else to the truck's last."""
        new = {truck: self.story.agreed_eur[truck] for truck in turn.offers}
        for other in reversed(later):
            new |= other.offers
        return {truck: new[truck] - offer for truck, offer in turn.offers.items()}

    def _name(self, trucks: Sequence[int]) -> Players:
        """Return these trucks' players, by name if they are few, and else by number."""
        players = list(dict.fromkeys(self._name_player(truck) for truck in trucks))
        if len(players) <= _MOST_NAMED:
            return Players(joined(players), are_many=len(players) > 1)
        if self.by_carrier:
            return Players(f"{len(players)} carriers", are_many=True)
        return Players(make_up(self._list_types(trucks)), are_many=True)

    def _name_player(self, truck: int) -> str:
        member = self.story.members[truck]
        if self.by_carrier and member.carrier:
            return f"carrier {member.carrier}"
        return f"{member.type} {member.truck}"

    def _list_types(self, trucks: Sequence[int]) -> list[str]:
        return [self.story.members[truck].type for truck in trucks]

    def _is_one_player(self) -> bool:
        return self.by_carrier and not self._name(self.everyone).are_many


def headline(number: int, story: Story, clock: str) -> str:
    """Return a negotiation's name in the list."""
    outcome = "held"
    if story.defections:
        outcome = "broke up"
    elif story.turns:
        outcome = "held by conceding"
    return f"{number}. {clock}, {story.size} trucks, {outcome}"


def name_places(story: Story) -> dict[int, str]:
    """Return each truck's place in words, in the order in which they drove off."""
    names: dict[int, str] = {}
    for part in story.parts:
        names |= dict.fromkeys(part, "middle") | {part[-1]: "last"}
        names[part[0]] = "leads" if len(part) > 1 else "alone"
    return names


def _list_amounts(amounts_eur: dict[str, float]) -> list[str]:
    """Return the trucks that lose a cent or more, each with its loss, from the largest."""
    largest = sorted(amounts_eur, key=amounts_eur.__getitem__, reverse=True)
    return [f"{truck} ({eur(amounts_eur[truck])})" for truck in largest if amounts_eur[truck] >= HALF_A_CENT]


def _apply_changes(offers: list[float], changes: dict[int, float]) -> list[float]:
    return [offer + changes.get(truck, 0) for truck, offer in enumerate(offers)]
