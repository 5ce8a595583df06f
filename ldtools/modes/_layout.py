"""Coordinates whose Euclidean distances follow a metric, by classical multidimensional scaling.

The axes are found from a few landmark rows, and every row is placed by its distances to those
(de Silva and Tenenbaum's landmark scaling). Distances that are Euclidean are reproduced.
"""

import math

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.metrics import Space
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints

_LANDMARKS, _MAX_AXES = 300, 10
_ROUNDING = 1e-12
_FARTHEST = 1e4  # In local distances. The square of a wilder one would drown them in rounding.
# Squares make the direct way up to twice as long, and rounded distances a little longer.
_DETOUR = 1.5


def layout(space: Space, rows: Ints) -> Floats:
    """A point for each of these rows, of which at least two must be apart."""
    landmarks = rows[np.unique(np.linspace(0, len(rows) - 1, _LANDMARKS).astype(int))]
    strips = space.strips(space.own, landmarks, "layout")
    squares = np.vstack([table for _, table in strips])
    local = np.quantile(np.quantile(squares[landmarks], 0.1, axis=1), 0.75)
    np.minimum(squares, _FARTHEST * local, out=squares)
    squares /= squares.max()
    # "sqeuclidean", "cosine" and "correlation" are squares already, and break the inequality.
    if _obeys_triangle_inequality(squares[landmarks]):
        squares **= 2
    means = squares[landmarks].mean(axis=0)
    products = (means + means[:, None] - means.mean() - squares[landmarks]) / 2
    sizes, axes = np.linalg.eigh(products)
    # Negative eigenvalues measure how far from Euclidean the metric is. Smaller axes are no surer.
    count = np.count_nonzero(sizes > max(-sizes[0], _ROUNDING * sizes[-1]))
    kept = slice(None, -1 - int(np.clip(count, 1, _MAX_AXES)), -1)
    return np.asarray((means - squares[rows]) @ axes[:, kept] / (2 * np.sqrt(sizes[kept])))


def _obeys_triangle_inequality(table: Floats) -> bool:
    """Whether no way through a third row is much shorter than the direct one."""
    return all((table <= _DETOUR * (via + via[:, None]) + _ROUNDING).all() for via in table[::10])


def spread_over_cells(grid: Floats, sites: Ints) -> Floats:
    """The points `grid[sites]`, each moved at random by about half a step of the grid.

    A layout tilts a grid, so its columns no longer show that the rows were rounded.
    """
    # In the plane, the third neighbour lies across the longer side of a cell.
    step = np.median(nearest_neighbours(KDTree(grid), grid, 4)[0][:, -1])
    noise = np.random.default_rng(0).normal(size=(len(sites), grid.shape[1]))
    return np.asarray(grid[sites] + noise * step / math.sqrt(3 * grid.shape[1]))
