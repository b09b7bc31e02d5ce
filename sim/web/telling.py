"""A negotiation in words, for someone who has never heard of the core."""

from ..report.words import eur, make_up
from .watched_hub import Member, Story


def sentence(story: Story) -> str:
    group = make_up([member.type for member in story.members])
    if not story.walkouts:
        why = (
            "No truck was offered more than it adds, so nobody could gain by leaving"
            if story.in_core
            else "Some were offered more than they add, but the others were loyal, wanted more or did not notice"
        )
        return f"{why}: {group} left together and saved {eur(story.value_eur)}."
    first, *later = story.walkouts
    gone = set(first.numbers)
    left = [member for member in story.members if member.record.number not in gone]
    offered = sum(member.record.offered_eur for member in left)
    lost = story.value_eur - sum(member.record.payoff_eur for member in story.members)
    was, adds, them = ("was", "adds", "it") if len(left) == 1 else ("were", "add", "them")
    again = f", and {len(later)} more split{'s' * (len(later) > 1)} followed" if later else ""
    return (
        f"{make_up([member.type for member in left])} {was} offered {eur(offered)} but {adds} only "
        f"{eur(offered - first.surplus_eur)} to the platoon, so the other {len(gone)} left without {them} to gain "
        f"{eur(first.surplus_eur)}{again}: the break-up wasted {eur(lost)}."
    )


def fate(member: Member, story: Story) -> str:
    record = member.record
    if not story.walkouts:
        return "leads" if record.leads else "follows"
    if not record.platoon:
        return "left behind, alone"
    return ("objected" if record.defected else "left behind") + (", leads" if record.leads else "")


def headline(number: int, story: Story, clock: str) -> str:
    """How a negotiation is named in the list."""
    return f"{number}. {clock}, {len(story.members)} trucks, {'broke up' if story.walkouts else 'held'}"
