"""Where the hubs stand on a map. Points are complex numbers, in kilometres east and north."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import orthogonal_procrustes
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from platoonhub.scenarios.clock import Floats, Ints
from platoonhub.scenarios.network.roads import RoadNetwork

Points = NDArray[np.complex128]

_EARTH_KM = 6371
_MOST_LANDMARKS = 120
_STEPS = 100


def hub_positions(network: RoadNetwork) -> dict[str, tuple[float, float]]:
    """Each hub's x and y in kilometres, the same on every call.

    A hub with coordinates stands at them, with north up. The others go where distances by road suggest.
    """
    hubs = network.hubs
    placed = np.flatnonzero([hub in network.places for hub in hubs])
    points = _projected(np.array([network.places[hubs[index]] for index in placed]).reshape(-1, 2))
    if len(placed) < len(hubs):
        points = _laid_out(network, placed, points)
    return {hub: (point.real, point.imag) for hub, point in zip(hubs, points.tolist(), strict=True)}


def _projected(degrees: Floats) -> Points:
    """The sinusoidal projection, about the places' mean longitude."""
    lat, lon = np.radians(degrees.T)
    bearings = np.exp(1j * lon)
    points: Points = _EARTH_KM * (np.angle(bearings * bearings.sum().conjugate()) * np.cos(lat) + 1j * lat)
    return points


def _laid_out(network: RoadNetwork, placed: Ints, places: Points) -> Points:
    """Stress majorisation, with the placed hubs pinned. It measures from landmarks only, so that its cost is linear."""
    landmarks, km = _road_km_to_landmarks(network)
    points = _classical_scaling(km)
    if len(placed):
        points, scale = _fitted(points, placed, places)
        km *= scale
    weights = np.divide(1, km**2, out=np.zeros_like(km), where=km > 0)
    weights /= weights.sum(axis=1, keepdims=True)
    for _ in range(_STEPS):
        away = points[:, None] - points[landmarks]
        wanted = weights @ points[landmarks] + (weights * km / np.maximum(np.abs(away), 1e-12) * away).sum(axis=1)
        # Whole steps would make two hubs overshoot each other for ever.
        points = 0.2 * points + 0.8 * wanted
        points[placed] = places
    return points


def _road_km_to_landmarks(network: RoadNetwork) -> tuple[list[int], Floats]:
    """Each landmark is the hub furthest from those before it. Parts that no road joins stand a little apart."""
    number = {hub: index for index, hub in enumerate(network.hubs)}
    ends = np.array([(number[road.hub], number[road.next_hub]) for road in network.roads]).T
    graph = csr_matrix(([road.km for road in network.roads], tuple(ends)), shape=(len(number),) * 2)
    landmarks, columns, nearest_km = [], [], np.full(len(number), np.inf)
    for _ in range(min(len(number), _MOST_LANDMARKS)):
        landmarks.append(int(nearest_km.argmax()))
        columns.append(dijkstra(graph, directed=False, indices=landmarks[-1]))
        nearest_km = np.minimum(nearest_km, columns[-1])
    km = np.column_stack(columns)
    return landmarks, np.minimum(km, 1.2 * km[np.isfinite(km)].max())


def _classical_scaling(km: Floats) -> Points:
    """A first guess, with its longer side level. A slight scatter parts hubs that have the same distances."""
    squares = km**2 - (km**2).mean(axis=0)
    axes, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    # The sign of an axis is arbitrary, and differs between machines.
    flat = axes[:, :2] * np.sqrt(sizes[:2]) * np.where(axes[0, :2] > 0, -1, 1)
    flat = flat / np.ptp(flat[:, 0]) + np.random.default_rng(0).normal(0, 0.01, flat.shape)
    points: Points = km.max() * (flat @ [1, 1j])
    return points


def _fitted(points: Points, placed: Ints, places: Points) -> tuple[Points, float]:
    """The points moved, turned, mirrored and scaled to lie nearest to the known places, and the scale."""
    own, known = points - points[placed].mean(), places - places.mean()
    if np.abs(known).max() < 1e-6:
        return own + places.mean(), 1.0
    turn, _ = orthogonal_procrustes(_pairs(own[placed]), _pairs(known))
    scale = float(np.linalg.norm(known) / np.linalg.norm(own[placed]))
    return scale * (_pairs(own) @ turn @ [1, 1j]) + places.mean(), scale


def _pairs(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])
