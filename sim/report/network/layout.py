"""Where the hubs stand on a map. Points are complex numbers: east, and north as the imaginary part."""

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, diags
from scipy.sparse.csgraph import dijkstra, laplacian
from scipy.sparse.linalg import spsolve

from platoonhub.scenarios.clock import Floats, Ints
from platoonhub.scenarios.network.roads import EARTH_KM, RoadNetwork

Points = NDArray[np.complex128]

_MOST_LAID_OUT = 200
"""Kamada and Kawai's method takes time with the square of this."""


def hub_positions(network: RoadNetwork) -> dict[str, tuple[float, float]]:
    """Return each hub's x and y, the same on every call: in kilometres, unless the file's coordinates are plane.

    A hub with coordinates stands at them, with north up. The others go where distances by road suggest.
    """
    hubs = network.hubs
    placed = np.flatnonzero([hub in network.places for hub in hubs])
    north, east = np.array([network.places[hubs[index]] for index in placed]).reshape(-1, 2).T
    points = east + 1j * north if network.is_plane else _project(np.radians(north), np.radians(east))
    if len(placed) < len(hubs):
        graph = _road_lengths(network)
        points = _fit(_sketch(graph), graph, placed, points) if len(placed) else _sketch(graph)
    return {hub: (point.real, point.imag) for hub, point in zip(hubs, points.tolist(), strict=True)}


def _project(lat: Floats, lon: Floats) -> Points:
    """Return the sinusoidal projection, about the places' mean longitude."""
    bearings = np.exp(1j * lon)
    points: Points = EARTH_KM * (np.angle(bearings * bearings.sum().conjugate()) * np.cos(lat) + 1j * lat)
    return points


def _road_lengths(network: RoadNetwork) -> csr_matrix:
    """Return the kilometres between neighbours, whichever way their road runs."""
    number = {hub: index for index, hub in enumerate(network.hubs)}
    ends = np.array([(number[road.hub], number[road.next_hub]) for road in network.roads]).T
    graph = csr_matrix(([max(road.km, 1e-3) for road in network.roads], tuple(ends)), shape=(len(number),) * 2)
    return graph.maximum(graph.T)


def _sketch(graph: csr_matrix) -> Points:
    """Return points whose distances are near those by road. Of many hubs, a sample is laid out."""
    rng, size = np.random.default_rng(0), graph.shape[0]
    sample = np.sort(rng.permutation(size)[:_MOST_LAID_OUT])
    km = np.array([dijkstra(graph, indices=hub)[sample] for hub in sample])
    km = np.minimum(km, 1.2 * km[np.isfinite(km)].max() or graph.max())  # Parts that no road joins stand apart.
    nearness = nx.from_numpy_array(np.exp(-2 * km / km.max()))
    # A slight scatter parts hubs that have the same distances.
    start = {hub: xy + rng.normal(0, 0.05, 2) for hub, xy in nx.spectral_layout(nearness).items()}
    lengths = {hub: dict(enumerate(row)) for hub, row in enumerate((2 * km / km.max()).tolist())}
    laid_out = np.array(list(nx.kamada_kawai_layout(nearness, lengths, start).values())) @ [1, 1j]
    laid_out *= km.sum() / np.abs(laid_out[:, None] - laid_out).sum()
    return _spread_between(graph, sample, laid_out)


def _spread_between(graph: csr_matrix, pinned: Ints, values: Points) -> Points:
    """Return a value for every hub: its own if it is pinned, and otherwise the mean of its neighbours', by nearness."""
    spread = np.zeros(graph.shape[0], complex)
    spread[pinned] = values
    free = np.setdiff1d(np.arange(len(spread)), pinned)
    if len(free):
        pulls = laplacian(graph.power(-1.0)).tocsr()[free]
        slack = diags(1e-9 * pulls[:, free].diagonal())  # For a part in which nothing is pinned.
        spread[free] = spsolve((pulls[:, free] + slack).astype(complex), -(pulls @ spread))
    return spread


def _fit(sketch: Points, graph: csr_matrix, placed: Ints, places: Points) -> Points:
    """Return the sketch turned, mirrored and scaled to the known places, and then bent to pass through them."""
    known, fits = places - places.mean(), []
    for own in (sketch - sketch[placed].mean(), np.conj(sketch - sketch[placed].mean())):
        spread = np.vdot(own[placed], own[placed])
        turn = np.vdot(own[placed], known) / spread if known.any() and spread else 1
        fits.append(turn * own + places.mean())
    best = min(fits, key=lambda points: np.abs(points[placed] - places).sum())
    points: Points = best + _spread_between(graph, placed, places - best[placed])
    return points
