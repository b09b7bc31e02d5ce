"""GraphML, as networkx reads it."""

import io
import re
import warnings
from typing import Any
from xml.etree.ElementTree import ParseError

from ...errors import ScenarioError
from ...tables.formats.grid import Grid
from ..limits import KEEP_A_PART, MAX_HUBS, MAX_ROADS, check_size
from .source import GRAPHML, Source, grid_of


def read_graph(data: bytes, name: str) -> Source:
    """Return a row for each edge, with a column for each of the edges' attributes; and likewise the nodes."""
    import networkx as nx  # It takes longer to import than most tables take to read.

    check_size(data.count(b"<edge "), MAX_ROADS, "roads", name, KEEP_A_PART)
    check_size(data.count(b"<node "), MAX_HUBS, "hubs", name, KEEP_A_PART)
    try:
        with warnings.catch_warnings(action="ignore"):  # Of ports, and of keys without a type.
            graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
    except (nx.NetworkXError, ParseError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise ScenarioError(f"{name} cannot be read as GraphML ({error}). Export it again.") from None
    names = _node_names(dict(graph.nodes(data=True)))
    edges = [
        {"u": "", "v": "", **graph.graph["edge_default"], **values} | {"u": names[start], "v": names[end]}
        for start, end, values in graph.edges(data=True)
    ]
    nodes = [values | {"hub": names[node]} for node, values in graph.nodes(data=True)]
    return Source(_as_grid(edges), GRAPHML, is_directed=graph.is_directed(), nodes=_as_grid(nodes))


def _node_names(nodes: dict[str, dict[str, Any]]) -> dict[str, str]:
    """Return each node's name: its id, unless a program numbered the nodes n0, n1... and kept their names apart."""
    if all(re.fullmatch(r"n\d+", node) for node in nodes):
        for key in ("name", "label"):
            names = {node: str(values[key]) for node, values in nodes.items() if values.get(key)}
            if len(set(names.values())) == len(nodes):
                return names
    return {node: node for node in nodes}


def _as_grid(rows: list[dict[str, Any]]) -> Grid:
    """Return records as cells. An edge's `id` is GraphML's own, and no attribute."""
    headers = dict.fromkeys(header for row in rows for header in row if header != "id") or {"u": None}
    columns = {header: [str(row.get(header, "")) for row in rows] for header in headers}
    return grid_of({**columns}, GRAPHML, range(1, len(rows) + 1))
