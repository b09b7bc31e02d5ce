"""All side deals at once, as a few linear constraints.

The deals that leave at one time fill one lead, one tail and up to K − 2 middle places, each truck at most one. That is
a bipartite matching, whose linear program is exact. So its dual, with a variable for each kind of place and for each
truck, says that none of those deals gains, however many they are.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from platoonhub.scenarios.clock import Floats

from .day import Day
from .search import search_block


class Choices(NamedTuple):
    """Each pair of a truck and a slot at which it could leave with others, and its worth there in the middle."""

    truck: np.ndarray
    slot: np.ndarray
    worth_eur: Floats

    def select(self, chosen: np.ndarray) -> "Choices":
        """Return only the chosen ones."""
        return Choices(self.truck[chosen], self.slot[chosen], self.worth_eur[chosen])


class Places(NamedTuple):
    """The linear program of who takes which place: a column for each choice in each kind of place, and for each slot.

    A slot's column counts the platoons that leave then. `uses` has a row for each truck, whose sum is at most 1. The
    rows of `filled` are 0, and those of `fits` at most 0. The plan is worth `worth_eur` times the columns.

    The rows of `on_time`, at most 0, let a platoon leave only as one of its trucks becomes ready. They change no
    optimum, but spare an integer program the search among platoons that wait for nothing.
    """

    worth_eur: Floats
    uses: sparse.csr_array
    filled: sparse.csr_array
    fits: sparse.csr_array
    on_time: sparse.csr_array


def list_choices(day: Day) -> Choices:
    """Return the filled cells of the day's blocks."""
    parts = [Choices(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    for block in day.split_into_blocks():
        row, column = np.nonzero(block.worth_eur > -np.inf)
        parts.append(Choices(block.truck[row, column], block.slot[row], block.worth_eur[row, column]))
    return Choices(*map(np.concatenate, zip(*parts, strict=True)))


def find_surpluses(day: Day, net_eur: Floats) -> Floats:
    """Return, for each of the day's choices, the largest surplus of a deal in which that truck leaves then."""
    parts = [np.zeros(0)]
    for block in day.split_into_blocks():
        surplus_eur = np.full(block.truck.shape, -np.inf)
        for deals in search_block(day, block, net_eur):
            np.maximum(surplus_eur, deals.surplus_eur, out=surplus_eur)
        parts.append(surplus_eur[block.worth_eur > -np.inf])
    return np.concatenate(parts)


def build_places(day: Day, choices: Choices) -> Places:
    """Return the linear program over these choices."""
    pairs = len(choices.truck)
    slots, slot = np.unique(choices.slot, return_inverse=True)
    of_truck = sparse.csr_array((np.ones(pairs), (choices.truck, np.arange(pairs))), shape=(len(day), pairs))
    at_slot = sparse.csr_array((np.ones(pairs), (slot, np.arange(pairs))), shape=(len(slots), pairs))

    # In the paper's game the tail is like the middle, and a leader without followers is rightly worth nothing.
    losses = [day.game.leader_loss] if day.game.is_papers else [day.game.leader_loss, day.game.tail_loss]
    ends, room = len(losses), [1] * len(losses)
    middles = min(day.max_platoon, len(day)) - ends
    if middles > 0:
        losses.append(0.0)
        room.append(middles)

    each_slot = sparse.eye_array(len(slots))
    taken = sparse.hstack(
        [sparse.block_diag([at_slot] * len(losses)), sparse.vstack([-k * each_slot for k in room])],
        format="csr",
    )
    just_ready = day.ready_min[choices.truck] == day.slots.time_min[choices.slot]
    once_in_a_platoon = sparse.hstack([*[sparse.eye_array(pairs)] * len(losses), -at_slot.T])
    in_place_eur = choices.worth_eur - np.outer(losses, day.saving_eur[choices.truck])
    return Places(
        worth_eur=np.append(in_place_eur, np.zeros(len(slots))),
        uses=sparse.hstack([*[of_truck] * len(losses), sparse.csr_array((len(day), len(slots)))], format="csr"),
        filled=taken[: ends * len(slots)],
        fits=sparse.vstack([taken[ends * len(slots) :], once_in_a_platoon], format="csr"),
        on_time=sparse.hstack([*[-at_slot.multiply(just_ready)] * len(losses), each_slot], format="csr"),
    )
