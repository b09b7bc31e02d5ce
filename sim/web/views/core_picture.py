"""What a triangle on the page shows: of three trucks that a student sets, or of a negotiation."""

from collections.abc import Mapping, Sequence
from itertools import islice
from math import fsum
from typing import NamedTuple

from ...report.core.triangle import Triangle
from .telling import Teller
from .yard import shorten

_SIDE_IN_A_NEGOTIATION = 130


class CorePicture(NamedTuple):
    """The trucks' `names` stand at the corners, the rules' `splits` are points, and `payoffs` is the ring."""

    triangle: Triangle
    names: Sequence[str]
    splits: Mapping[str, Sequence[float]]
    payoffs: Sequence[float]


def picture_negotiation(teller: Teller, move: int | None) -> CorePicture | None:
    """Return the picture of three trucks that negotiate for themselves, with the last offer to all up to this move."""
    story = teller.story
    if story.size != 3 or teller.by_carrier:
        return None
    moves_before_the_end = story.move_count - 1
    told = islice(teller.tell_moves(), moves_before_the_end if move is None else move + 1)
    offers_to_all = [each.offers for each in told if each.together]
    most_eur = [member.core_max_eur for member in story.members]
    return CorePicture(
        triangle=Triangle(fsum(teller.first_offers), most_eur, _SIDE_IN_A_NEGOTIATION),
        names=[shorten(f"{member.type} {member.truck}", 12) for member in story.members],
        splits={teller.rule: teller.first_offers, "shapley": [member.shapley_eur for member in story.members]},
        payoffs=offers_to_all[-1],
    )
