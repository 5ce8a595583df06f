"""A level set in the plane as a fine map, with one island for each component.

Components are found among the rows, and a picture of the estimate alone can differ from them: it
has specks that hold no row, and it misses the spikes at the rows and the gaps that are too narrow
to count. So the estimate is mended, as little as will do, until the two agree.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ldtools._core.types import Floats, Ints
from ldtools.depth.level_sets import LevelSet
from ldtools.plot.grid import Grid

_FINE_SIZE = 190
_ISLET_RADIUS = 2.2
_SHORE_SLOPE = 0.02


class Islands(NamedTuple):
    """`heights` reach alpha on the islands alone. `owner` is the nearest component."""

    grid: Grid
    heights: Floats
    owner: Ints


def islands(result: LevelSet, grid: Grid, heights: Floats) -> Islands:
    fine, alpha, family = Grid(grid.bounds, _FINE_SIZE), result.alpha, result.family
    zoomed = ndimage.zoom(heights, _FINE_SIZE / grid.size, order=1, mode="nearest")
    land = ndimage.gaussian_filter(zoomed, 0.3 * _FINE_SIZE / grid.size, mode="nearest")
    shares = (family.data - grid.bounds[0]) / np.ptp(grid.bounds, axis=0)
    nodes = (shares.clip(0, 1)[:, ::-1] * (_FINE_SIZE - 1)).round().astype(int)
    is_inside = (result.labels >= 0) & ((shares >= 0) & (shares <= 1)).all(axis=1)
    sunk = np.minimum(land, alpha * (1 - _SHORE_SLOPE))
    if not is_inside.any():
        return Islands(fine, sunk, np.full(land.shape, -1))

    marks, rows = np.full(land.shape, -1), tuple(nodes[is_inside].T)
    marks[rows] = result.labels[is_inside]
    raised, owner = _raised_round(marks, land, alpha)
    pieces = ndimage.label(raised >= alpha)[0]
    links = family._links[is_inside[family._links].all(axis=1)]
    bridges = _bridges(nodes[links], pieces.astype(np.int64))
    if len(bridges):
        for link in links[bridges]:
            start, end = nodes[link]
            steps = np.linspace(start, end, np.abs(end - start).max() + 1).round().astype(int)
            marks[tuple(steps.T)] = result.labels[link[0]]
        raised, owner = _raised_round(marks, land, alpha)
        pieces = ndimage.label(raised >= alpha)[0]
    is_empty = (pieces > 0) & ~np.isin(pieces, pieces[rows])
    return Islands(fine, np.where(is_empty, sunk, raised), owner)


def _raised_round(marks: Ints, land: Floats, alpha: float) -> tuple[Floats, Ints]:
    """The land with an islet at each mark, and a channel wherever two components meet."""
    distances, nearest = ndimage.distance_transform_edt(marks < 0, return_indices=True)
    owner = marks[tuple(nearest)]
    islets = alpha * (1 + _SHORE_SLOPE * (_ISLET_RADIUS - distances))
    raised = np.where(distances < _ISLET_RADIUS + 1.5, np.maximum(land, islets), land)
    is_border = ndimage.maximum_filter(owner, 3) != ndimage.minimum_filter(owner, 3)
    is_channel = is_border & (marks < 0)
    return np.where(is_channel, np.minimum(raised, alpha * (1 - _SHORE_SLOPE)), raised), owner


def _bridges(ends: Ints, pieces: Ints) -> Ints:
    """Which links to draw: the shortest between each two pieces that any link joins."""
    sides = np.sort(pieces[ends[..., 0], ends[..., 1]], axis=1)
    across = np.flatnonzero(sides[:, 0] != sides[:, 1])
    across = across[np.argsort(np.linalg.norm(ends[across, 0] - ends[across, 1], axis=1))]
    return across[np.unique(sides[across], axis=0, return_index=True)[1]]
