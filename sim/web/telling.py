"""A negotiation in words, move by move, for someone who has never heard of the core."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.schema import Negotiation

from ..report.words import eur, joined, make_up
from .story import Story, Turn

_MOST_NAMED = 3


class Beat(NamedTuple):
    """One move: its sentence, the offers that stand after it, and by place what it moves and what each truck does.

    `together` is whether the group is still whole.
    """

    sentence: str
    offers: list[float]
    changes: dict[int, float]
    notes: dict[int, str]
    together: bool = True


def beats(story: Story, rules: Negotiation) -> Iterator[Beat]:
    """From the first offer to the departure."""
    offers = first = [member.offered_eur for member in story.members]
    group, worth = _types(story, range(len(first))), eur(story.value_eur)
    whose = f"the rule {rules.rule} shares out"
    if _is_one_player(story, rules.players == "carriers"):
        whose = "is all their carrier's"
    yield Beat(f"As one platoon, {group} would save {worth}, which {whose}.", first, {}, {})
    together = True
    for index, turn in enumerate(story.turns):
        for sentence, changes, stands, notes in _moves(story, index, rules.players == "carriers"):
            if stands:
                offers = [offer + changes.get(place, 0) for place, offer in enumerate(offers)]
                together &= not turn.defected
            yield Beat(sentence, offers, changes, notes, together)
    yield ending(story, rules)


def beat_count(story: Story) -> int:
    return 2 + sum(1 + bool(turn.counter) + turn.defected for turn in story.turns)


def ending(story: Story, rules: Negotiation) -> Beat:
    """The whole negotiation in one sentence, beside the first offer."""
    told = _break_up(story) if story.defections else _agreement(story, rules.players == "carriers")
    return Beat(told, [member.offered_eur for member in story.members], {}, _fates(story))


def headline(number: int, story: Story, clock: str) -> str:
    """How a negotiation is named in the list."""
    outcome = "broke up" if story.defections else "held by conceding" if story.turns else "held"
    return f"{number}. {clock}, {len(story.members)} trucks, {outcome}"


def _moves(story: Story, index: int, by_carrier: bool) -> Iterator[tuple[str, dict[int, float], bool, dict[int, str]]]:
    """A turn's sentences, each with the money that it would move, whether that stands, and the notes."""
    turn = story.turns[index]

    def do(places: Sequence[int], one: str, several: str) -> str:
        name, count = _who(story, places, by_carrier)
        return f"{name[0].upper()}{name[1:]} {one if count == 1 else several}"

    offered = sum(turn.offers[place] for place in turn.objectors)
    objecting = dict.fromkeys(turn.objectors, "objects")
    objection = (
        f"{do(turn.objectors, 'objects', 'object')} to {eur(offered)}, since leaving without the other "
        f"{counted(len(turn.others), 'truck').removeprefix('1 ')} would bring {eur(offered + turn.surplus_eur)}."
    )
    yield objection, {}, False, objecting
    payers = [place for place, change in turn.changes.items() if change < 0]
    if turn.refusing:
        part = f"{eur(-sum(turn.changes.get(k, 0) for k in turn.refusing))} of " * (payers != turn.refusing)
        refusal = (
            f"{do(turn.refusing, 'refuses', 'refuse')} to give up {part}the {eur(turn.amount_eur)} that would keep "
            "the objectors."
        )
        notes = dict.fromkeys(payers, "would concede") | dict.fromkeys(turn.refusing, "refuses")
        yield refusal, turn.changes, False, objecting | notes
    elif turn.counter:
        takers = [place for place, change in turn.changes.items() if change > 0]
        concession = (
            f"{do(payers, 'concedes', 'concede')} {eur(turn.amount_eur)} to {_who(story, takers, by_carrier)[0]}, "
            "so the objectors stay."
        )
        yield concession, turn.changes, True, dict.fromkeys(turn.objectors, "stays") | dict.fromkeys(payers, "concedes")
    if turn.defected:
        rest = (
            f"{_who(story, turn.others, by_carrier)[0]} drives alone"
            if len(turn.others) == 1
            else f"the {len(turn.others)} trucks left behind get a new offer"
        )
        parting = f"{do(turn.objectors, 'walks', 'walk')} out, and {rest}."
        notes = dict.fromkeys(turn.objectors, "walks out") | dict.fromkeys(turn.others, "left behind")
        yield parting, _after_parting(story, turn, story.turns[index + 1 :]), True, notes


def _after_parting(story: Story, turn: Turn, later: Sequence[Turn]) -> dict[int, float]:
    """A truck's new offer is the next that is objected to, or else what it gets."""
    new = {place: story.members[place].payoff_eur for place in turn.offers}
    for other in reversed(later):
        new |= other.offers
    return {place: new[place] - offer for place, offer in turn.offers.items()}


def _who(story: Story, places: Sequence[int], by_carrier: bool) -> tuple[str, int]:
    """The players at these places, by name if they are few, and their number."""
    members = [story.members[place] for place in places]
    names = [f"carrier {m.carrier}" if by_carrier and m.carrier else f"{m.type} {m.name}" for m in members]
    names = list(dict.fromkeys(names)) if by_carrier else names
    if len(names) <= _MOST_NAMED:
        return joined(names), len(names)
    return f"{len(names)} carriers" if by_carrier else _types(story, places), len(names)


def _types(story: Story, places: Sequence[int]) -> str:
    return make_up([story.members[place].type for place in places])


def _is_one_player(story: Story, by_carrier: bool) -> bool:
    return by_carrier and _who(story, range(len(story.members)), by_carrier)[1] == 1


def _agreement(story: Story, by_carrier: bool) -> str:
    if story.turns:
        conceded = eur(sum(turn.amount_eur for turn in story.turns))
        why = f"{counted(len(story.turns), 'counter-offer')} of {conceded} in all kept those who objected"
    elif _is_one_player(story, by_carrier):
        why = f"All are of carrier {story.members[0].carrier}, so there was nothing to negotiate"
    elif story.in_core:
        why = (
            f"No {'carrier' if by_carrier else 'truck'} was offered more than it adds, so nobody could gain by leaving"
        )
    else:
        why = "Some were offered more than they add, but the others were loyal, wanted more or did not notice"
    return f"{why}: {_types(story, range(len(story.members)))} left together and saved {eur(story.value_eur)}."


def _break_up(story: Story) -> str:
    first, *later = story.defections
    left, kept = first.others, story.turns.index(first)
    offered = sum(first.offers[place] for place in left)
    lost = story.value_eur - sum(member.payoff_eur for member in story.members)
    was, adds, them = ("was", "adds", "it") if len(left) == 1 else ("were", "add", "them")
    before = f"After {counted(kept, 'accepted counter-offer')}, " if kept else ""
    refused = " and a counter-offer was refused," if first.refusing else ""
    again = f", and {counted(len(later), 'more split')} followed" if later else ""
    return (
        f"{before}{_types(story, left)} {was} offered {eur(offered)} but {adds} only "
        f"{eur(offered - first.surplus_eur)} to the platoon,{refused} so the other {len(first.objectors)} left without "
        f"{them} to gain {eur(first.surplus_eur)}{again}: the break-up wasted {eur(lost)}."
    )


def _fates(story: Story) -> dict[int, str]:
    gone, split = story.walked_out, bool(story.defections)
    conceded = {place for turn in story.turns for place, change in turn.changes.items() if change < 0}
    fates = {}
    for place, member in enumerate(story.members):
        did = ("walked out" if place in gone else "left behind") if split else "conceded" if place in conceded else ""
        role = "leads" if member.leads else "alone" if not member.platoon else "" if did else "follows"
        fates[place] = ", ".join(filter(None, [did, role]))
    return fates
