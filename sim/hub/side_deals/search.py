"""The best side deals, exactly and without enumeration.

The trucks that could leave at one time are assigned to the lead, the tail and the middle. The worth of an assignment
has gross substitutes (Kelso and Crawford, 1982), with two consequences. The best deal of each size is the best of one
size less and one more truck. And the best that holds a given truck differs from the best of all by one exchange.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platoonhub.scenarios.clock import Floats

from .day import Block, Day


class BestDeals(NamedTuple):
    """What each truck could gain by its best deal, and the trucks of the deal that gains most for each member."""

    gain_eur: Floats
    largest: np.ndarray


class DealsOfSize(NamedTuple):
    """For each row of a block the columns of its best deal, and for each cell the best surplus of a deal with it."""

    size: int
    members: np.ndarray
    surplus_eur: Floats


def find_best_deals(day: Day, net_eur: Floats) -> BestDeals:
    """Return the best side deals of trucks that have these net results. Driving alone is a deal too."""
    gain_eur = np.maximum(-net_eur, 0.0)
    largest_eur = gain_eur.max(initial=0)
    largest = np.flatnonzero(gain_eur == largest_eur)[:1]
    for block in day.split_into_blocks():
        each_eur = np.zeros(block.truck.shape)
        for size, members, surplus_eur in search_block(day, block, net_eur):
            np.maximum(each_eur, surplus_eur / size, out=each_eur)
            of_row_eur = surplus_eur[np.arange(len(members)), members[:, 0]] / size
            row = of_row_eur.argmax()
            if of_row_eur[row] > largest_eur:
                largest_eur, largest = of_row_eur[row], block.truck[row, members[row]]
        np.maximum.at(gain_eur, block.truck.ravel(), each_eur.ravel())
    return BestDeals(gain_eur, largest)


def search_block(day: Day, block: Block, net_eur: Floats) -> Iterator[DealsOfSize]:
    """Yield the best deals of each size from 2 up. A surplus is w(S) − x(S), or -inf if there is no such deal."""
    saving_eur = day.saving_eur[block.truck]
    brings_eur = block.worth_eur - net_eur[block.truck]
    outside_eur = brings_eur.copy()
    rows = np.arange(len(brings_eur))[:, None]

    def add_each_outsider(total_eur: Floats, lowest_eur: Floats) -> Floats:
        """Return the surplus of a group with each cell's truck, given what it brings and its two lowest savings."""
        leader_eur = np.minimum(saving_eur, lowest_eur[:, :1])
        tail_eur = np.maximum(saving_eur, lowest_eur[:, :1])
        if lowest_eur.shape[1] > 1:
            np.minimum(tail_eur, lowest_eur[:, 1:2], out=tail_eur)
        lost_eur = day.game.leader_loss * leader_eur + day.game.tail_loss * tail_eur
        surplus_eur: Floats = total_eur + outside_eur - lost_eur
        return surplus_eur

    members = (brings_eur - day.game.leader_loss * saving_eur).argmax(axis=1, keepdims=True)
    brought_eur = brings_eur[rows, members]
    outside_eur[rows, members] = -np.inf
    for size in range(2, min(day.max_platoon, brings_eur.shape[1]) + 1):
        total_eur = brought_eur.sum(axis=1, keepdims=True)
        grown_eur = add_each_outsider(total_eur, saving_eur[rows, members[:, :2]])
        newcomer = grown_eur.argmax(axis=1, keepdims=True)
        members = np.hstack([members, newcomer])
        brought_eur = np.hstack([brought_eur, outside_eur[rows, newcomer]])
        outside_eur[rows, newcomer] = -np.inf
        by_saving = saving_eur[rows, members].argsort(axis=1, kind="stable")
        members, brought_eur = members[rows, by_saving], brought_eur[rows, by_saving]

        # An outsider replaces the leader, the tail, or the truck in the middle that brings least.
        lowest_eur = saving_eur[rows, members[:, :3]]
        surplus_eur = np.full(brings_eur.shape, -np.inf)
        for place in range(min(size, 3)):
            if place < 2:
                kept_eur = np.delete(brought_eur, place, axis=1)
            else:
                kept_eur = np.hstack([brought_eur[:, :2], np.sort(brought_eur[:, 2:], axis=1)[:, 1:]])
            exchanged_eur = add_each_outsider(kept_eur.sum(axis=1, keepdims=True), np.delete(lowest_eur, place, axis=1))
            np.maximum(surplus_eur, exchanged_eur, out=surplus_eur)
        surplus_eur[rows, members] = grown_eur[rows, newcomer]
        yield DealsOfSize(size, members, surplus_eur)
