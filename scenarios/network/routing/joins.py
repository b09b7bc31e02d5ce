"""Roads of no length, whose ends are one place."""

from collections.abc import Collection, Sequence

from ..roads import Road

_SHORTEST_KM = 1e-6


def join_ends(
    roads: Sequence[Road], driven: Collection[int], preferred: Collection[str]
) -> tuple[list[Road], dict[str, str]]:
    """Return the roads between places, in the same order, and the place of each hub.

    A road that has become a loop is to be dropped. Routes are found before this, so a joined road opens no new way.
    Two ends stay apart, by a millimetre, where joining them would make a loop or twins of roads that are `driven`.
    A place is named after one of the `preferred` hubs, if it has one.
    """
    import networkx as nx  # It takes longer to import than most networks take to read.

    graph = nx.DiGraph()
    graph.add_nodes_from(hub for road in roads for hub in (road.hub, road.next_hub))
    graph.add_edges_from((roads[n].hub, roads[n].next_hub, {"km": roads[n].km}) for n in driven)
    places = {hub: hub for hub in graph}
    members = {hub: [hub] for hub in graph}
    for number in sorted((n for n, road in enumerate(roads) if road.km == 0), key=lambda n: n not in driven):
        ends = places[roads[number].hub], places[roads[number].next_hub]
        kept, joined = sorted(ends, key=lambda hub: (hub not in preferred, hub))
        makes_a_loop = any(graph.get_edge_data(*pair, {"km": 0})["km"] for pair in (ends, ends[::-1]))
        makes_twins = any(side[kept].keys() & side[joined].keys() for side in (graph.succ, graph.pred))
        if kept != joined and not makes_a_loop and not makes_twins:
            nx.contracted_nodes(graph, kept, joined, self_loops=False, copy=False)
            places.update(dict.fromkeys(members[joined], kept))
            members[kept] += members.pop(joined)
    between = [
        Road(places[road.hub], places[road.next_hub], road.km or _SHORTEST_KM, road.minutes or _SHORTEST_KM)
        for road in roads
    ]
    return between, places
