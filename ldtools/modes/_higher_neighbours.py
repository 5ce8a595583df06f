"""The nearest higher point, and the diameter of a sample, in O(n) memory."""

import numpy as np
from scipy.spatial.distance import cdist

from ldtools._core.cloud import Cloud
from ldtools._core.neighbours import neighbour_batches
from ldtools._core.types import Floats, Ints

_DISTANCES_AT_ONCE = 2**20


def nearest_higher(cloud: Cloud, ranks: Ints) -> tuple[Floats, Ints]:
    """For each site, the distance to the nearest of lower rank, and that site.

    Of equally near ones the highest is taken. The top site gets the diameter, and itself.
    """
    sites, n = cloud.sites, len(ranks)
    delta, parents = np.full(n, diameter(sites)), np.arange(n)
    # Nearly every point has a higher one among its first few neighbours.
    seeking, k = np.flatnonzero(ranks > 0), 8
    while len(seeking):
        is_found = np.zeros(len(seeking), dtype=bool)
        for batch, distances, near in neighbour_batches(cloud.tree, sites[seeking], k):
            own = seeking[batch]
            reach = np.where(ranks[near] < ranks[own, None], distances, np.inf)
            least = reach.min(axis=1)
            is_nearest = reach <= least[:, None] * (1 + 1e-12)
            choice = np.where(is_nearest, ranks[near], n).argmin(axis=1)
            delta[own], parents[own] = least, near[np.arange(len(own)), choice]
            is_found[batch] = (least * (1 + 1e-12) < distances[:, -1]) | (k >= n)
        seeking, k = seeking[~is_found], 6 * k
    return delta, parents


def diameter(points: Floats) -> float:
    """A pair can beat the best so far only if its distances from the centre add up to more."""
    radii = np.linalg.norm(points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1)
    order = np.argsort(-radii)
    points, radii = points[order], radii[order]
    best, start = 0.0, 0
    while start < len(points):
        end = int(np.searchsorted(-radii, radii[start] - best, side="right"))
        if end <= start + 1:
            break
        size = max(1, min(start, _DISTANCES_AT_ONCE // (end - start)))
        best = max(best, float(cdist(points[start : start + size], points[start:end]).max()))
        start += size
    return best
