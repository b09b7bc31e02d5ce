"""From a table of links to roads: one for each direction that can be driven."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from ..errors import ScenarioError
from ..limits import MAX_TABLE_HUBS, check_size
from ..reading import counted
from ..tables.table import Table
from .roads import Ends, Road

_ENDS = ["hub", "next_hub"]


def roads_of(table: Table, links: pd.DataFrame, *, is_published: bool, is_of_distances: bool) -> list[Road]:
    """Return the roads, in the order of their hubs' names, and say what was dropped.

    Args:
        table: The file, whose rows index the links.
        links: `hub`, `next_hub`, `km`, `minutes` and `one_way` of each row that is kept.
        is_published: Whether loops, parallel roads and roads of no length are usual in its format. If not, they may
            be slips, and are warned of.
        is_of_distances: Whether it has the distance of every pair, also of those with other hubs between them.
    """
    tell = table.note if is_published or is_of_distances else table.warn

    def tell_of(rows: Collection[int], noun: str, fate: str) -> None:
        if len(rows):
            flags = table.flags(np.array(list(rows)))
            text = f"{table.name} has {counted(len(rows), noun)} ({table.numbers_of(flags)}). {fate}"
            tell("tidied", text, rows=flags)

    is_loop = links["hub"] == links["next_hub"]
    tell_of(links.index[is_loop], "loop", "A road from a hub to itself is dropped.")
    given = links.loc[~is_loop, [*_ENDS, "km", "minutes", "one_way"]].drop_duplicates()
    if given.empty:
        raise ScenarioError(f"{table.name} has no road between two hubs. Check that it is the right file.")
    two_way = given[~given["one_way"]]
    back = two_way.rename(columns={"hub": "next_hub", "next_hub": "hub"})
    # A two-way row's way back yields to another two-way row, which gives that direction its own length and time.
    listed = set(_pairs(two_way))
    back = back.loc[[pair not in listed for pair in _pairs(back)]]
    both = pd.concat([given, back]).sort_values(["km", "minutes"], kind="stable")
    is_parallel = both.duplicated(_ENDS)
    tell_of(set(both.index[is_parallel]), "parallel road", "Of roads with the same ends, the shortest is kept.")
    tell_of(given.index[given["km"] == 0], "zero-length road", "A road of no length joins its ends.")
    both = both[~is_parallel]
    if is_of_distances:
        both = _without_through_roads(table, both)
    roads = sorted(map(Road, *(both[name].tolist() for name in (*_ENDS, "km", "minutes"))))
    table.note("network", _describe(roads, len(back) > 0 and not is_of_distances))
    return roads


def _pairs(links: pd.DataFrame) -> Iterator[Ends]:
    return zip(links["hub"].tolist(), links["next_hub"].tolist(), strict=True)


def _without_through_roads(table: Table, links: pd.DataFrame) -> pd.DataFrame:
    """Drop each distance that is no shorter than by way of a third hub, so that trucks share the roads on the way."""
    codes, hubs = pd.factorize(links[_ENDS].to_numpy().T.ravel())
    starts, ends = codes.reshape(2, -1)
    check_size(len(hubs), MAX_TABLE_HUBS, "hubs in a table of distances", table.name, "List the roads instead.")
    km = np.full((len(hubs), len(hubs)), np.inf)
    km[starts, ends] = np.where(links["km"] > 0, links["km"], np.inf)
    by_a_third = np.array([(row[np.isfinite(row), None] + km[np.isfinite(row)]).min(0, initial=np.inf) for row in km])
    is_through = by_a_third[starts, ends] <= links["km"].to_numpy() + 1e-7
    if is_through.any():
        table.note(
            "through-roads",
            f"{table.name}: {is_through.sum():,} of the {len(links):,} distances are no shorter than by way of "
            "another hub, so trucks drive that way.",
        )
    return links[~is_through]


def _describe(roads: list[Road], has_ways_back: bool) -> str:
    """Return a note of how many hubs, roads and kilometres there are."""
    ends = {(road.hub, road.next_hub) for road in roads}
    hubs = {hub for pair in ends for hub in pair}
    one_way = sum((next_hub, hub) not in ends for hub, next_hub in ends)
    directions = f"{one_way:,} of them one-way" if one_way else "each open both ways"
    note = (
        f"Network: {counted(len(hubs), 'hub')} and {counted((len(ends) + one_way) // 2, 'road')}, {directions}. "
        f"That is {counted(len(ends), 'directed link')} between {len(hubs):,} nodes, of "
        f"{sum(road.km for road in roads):,.1f} km in all."
    )
    if has_ways_back:
        note += " A road that is listed in one direction serves both (network.directed)."
    return note
