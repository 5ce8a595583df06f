"""Traces the components of a level set in the plane.

All components share one lattice, but each looks only at the nodes round its own rows, so the space
between them costs nothing. A node belongs to the component of the nearest row inside the set.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy import ndimage
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from ldtools._core.cells import Cell
from ldtools._core.polygons import cross
from ldtools._core.types import Bools, Floats, Ints
from ldtools._kernels.depth.skeleton import reach_factor
from ldtools.depth.polygon import Polygon

_STEPS_IN_TAU = 32
_MAX_NODES = 2**22
# The nodes in a disc of diameter tau/2, which is the narrowest gap that parts two components.
_PINHOLE = math.pi * (_STEPS_IN_TAU / 4) ** 2


def outlines(
    data: Floats,
    labels: Ints,
    links: Ints,
    contains: Callable[[Floats], Bools],
    cell: Cell,
    tau: float,
) -> list[Polygon]:
    """`links` are pairs of rows that join up each component, with the lower row first."""
    inside = np.flatnonzero(labels >= 0)
    if not len(inside):
        return []
    members = [inside[labels[inside] == label] for label in range(labels.max() + 1)]
    # No cell is longer than the data are wide.
    length = min(tau, math.hypot(*np.ptp(data, axis=0))) or tau
    reach = length * max(math.sqrt(2), reach_factor(cell.gamma))
    widest = max(np.prod((np.ptp(data[rows], axis=0) + 2 * reach) / length) for rows in members)
    step = length * max(1 / _STEPS_IN_TAU, math.sqrt(widest / _MAX_NODES))
    origin, margin = np.median(data[inside], axis=0), math.ceil(reach / step) + 2
    places = (data - origin) / step
    tree, owners, polygons = KDTree(places[inside]), np.append(labels[inside], -1), []
    for label, rows in enumerate(members):
        corner = np.floor(places[rows].min(axis=0)) - margin
        local = places - corner
        shape = np.ceil(local[rows].max(axis=0)).astype(int) + margin + 1
        nodes = np.moveaxis(np.indices(tuple(shape)), 0, -1) + corner
        owner = owners[tree.query(nodes, distance_upper_bound=margin)[1]]
        # Keeping a step from the border keeps the polygons apart.
        is_own = ndimage.binary_erosion(owner == label, np.ones((3, 3), dtype=bool))
        land = np.zeros_like(is_own)
        land[is_own] = contains(origin + step * nodes[is_own])
        land = _joined(land, is_own, local[rows], local[links[labels[links[:, 0]] == label]])
        land = _without_pinholes(land, local)
        for exterior, *holes in _traced(land):
            rings = [origin + step * (ring + corner) for ring in (exterior, *holes)]
            polygons.append(Polygon(rings[0], rings[1:], label))
    return polygons


def _round(places: Floats) -> tuple[Ints, Ints]:
    """The four nodes round each place, as an index whose last axis runs over them."""
    x, y = np.moveaxis(np.floor(places).astype(np.int64), -1, 0)[..., None]
    return x + np.array([0, 0, 1, 1]), y + np.array([0, 1, 0, 1])


def _joined(land: Bools, is_own: Bools, rows: Floats, links: Floats) -> Bools:
    """The pieces of land that hold rows, joined by the shortest links that will do."""
    land = land.copy()
    land[_round(rows)] = True
    pieces, count = ndimage.label(land)
    ends, joined = pieces[_round(links)][..., 0], DisjointSet(range(count + 1))
    lengths = np.linalg.norm(links[:, 0] - links[:, 1], axis=1)
    across = np.flatnonzero(ends[:, 0] != ends[:, 1])
    for link in across[np.argsort(lengths[across], kind="stable")]:
        if joined.merge(*ends[link].tolist()):
            path = np.linspace(links[link, 0], links[link, 1], math.ceil(2 * lengths[link]) + 1)
            land[_round(path)] = True
    pieces = ndimage.label(land & is_own)[0]
    return np.isin(pieces, pieces[_round(rows)]) & (pieces > 0)


def _without_pinholes(land: Bools, rows: Floats) -> Bools:
    """The land, with each small hole filled unless a row lies in it."""
    gaps = ndimage.label(~land, np.ones((3, 3), dtype=bool))[0]
    is_kept = np.bincount(gaps.ravel()) > _PINHOLE
    nearest = np.rint(rows[((rows >= 0) & (rows <= np.array(land.shape) - 1)).all(axis=1)])
    is_kept[gaps[tuple(nearest.astype(np.int64).T)]] = True
    is_kept[gaps[0, 0]] = True
    return np.asarray(land | ~is_kept[gaps])


def _traced(land: Bools) -> list[list[Floats]]:
    """For each piece, its outer ring and then its holes, halfway between the nodes."""
    from contourpy import contour_generator

    # Just over a half, so that nodes that meet only at a corner stay apart.
    tracer = contour_generator(z=land.T.astype(float), fill_type="OuterOffset")
    points, offsets = tracer.filled(0.501, 2)[:2]
    return [
        [_corners(np.asarray(piece)[start:end]) for start, end in pairwise(np.asarray(starts))]
        for piece, starts in zip(points, offsets, strict=True)
    ]


def _corners(ring: Floats) -> Floats:
    """The closed ring, without the points at which it runs straight on."""
    edges = np.diff(ring, axis=0)
    corners = ring[:-1][np.abs(cross(np.roll(edges, 1, axis=0), edges)) > 0.01]
    return np.vstack([corners, corners[:1]])
