"""GraphML, as networkx reads it."""

import io
import math
import re
import warnings
from typing import Any
from xml.etree.ElementTree import ParseError

from ...errors import ScenarioError
from ...limits import KEEP_A_PART, MAX_HUBS, MAX_ROADS, check_size
from .grid import Grid, Metadata, grid_of

START = r"(?s)(?=\s*<).*<graphml\b"
_POINT = re.compile(r"(-?[\d.]+) (-?[\d.]+)[^,)]*")
Record = dict[str, Any]


def read_graph(data: bytes, name: str) -> Grid:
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
    edges, unordered = [], []
    for position, (start, end, values) in enumerate(graph.edges(data=True)):
        edge = {"u": "", "v": "", **graph.graph["edge_default"], **values}
        # In an undirected graph, only an edge's own attributes can show which way it runs.
        if not graph.is_directed() and not {"from", "to"} <= edge.keys():
            is_backwards = _runs_backwards(str(edge.get("geometry")), graph.nodes[start], graph.nodes[end])
            if is_backwards is None:
                unordered.append(position)
            elif is_backwards:
                start, end = end, start
        edges.append(edge | {"u": names[start], "v": names[end]})
    nodes = _as_grid([values | {"hub": names[node]} for node, values in graph.nodes(data=True)])
    metadata = Metadata(is_directed=graph.is_directed(), unordered=tuple(unordered))
    if len(nodes.columns) > 2:
        metadata = metadata._replace(nodes=nodes._replace(form="GraphML", format="GraphML"))
    return _as_grid(edges)._replace(metadata=metadata)


def _runs_backwards(geometry: str, start: Record, end: Record) -> bool | None:
    """Return whether a `LINESTRING` begins nearer to an edge's end than to its start, or None if nothing shows."""
    try:
        first = list(map(float, _POINT.findall(geometry)[0]))
        to_start, to_end = (math.dist(first, (float(node["x"]), float(node["y"]))) for node in (start, end))
    except (LookupError, ValueError):
        return None
    return to_end < to_start


def _node_names(nodes: dict[str, Record]) -> dict[str, str]:
    """Return each node's name: its id, unless a program numbered the nodes n0, n1... and kept their names apart."""
    if all(re.fullmatch(r"n\d+", node) for node in nodes):
        for key in ("name", "label"):
            names = {node: str(values[key]) for node, values in nodes.items() if values.get(key)}
            if len(set(names.values())) == len(nodes):
                return names
    return {node: node for node in nodes}


def _as_grid(rows: list[Record]) -> Grid:
    """Return records as cells. An edge's `id` is GraphML's own, and no attribute."""
    headers = dict.fromkeys(header for row in rows for header in row if header != "id") or {"u": None}
    columns = {header: [str(row.get(header, "")) for row in rows] for header in headers}
    return grid_of(columns, range(1, len(rows) + 1), Metadata())
