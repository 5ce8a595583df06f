"""The nearest neighbours of all the rows of a sample at once."""

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.modes.nearest_rows import Leaves, nearest_rows

_MIN_ROWS, _MAX_COLUMNS = 5000, 3
_MAX_BLOCK = 32


def own_neighbours(tree: KDTree, k: int) -> tuple[Floats, Ints]:
    """What `nearest_neighbours` gives at the tree's own rows, sooner if they and k are many."""
    if tree.n < max(_MIN_ROWS, k) or tree.m > _MAX_COLUMNS:
        return nearest_neighbours(tree, tree.data, k)
    leaves = _leaves(tree, k)
    distances, near = np.empty((tree.n, k)), np.empty((tree.n, k), dtype=np.int64)
    near[:, 0] = -1
    run_chunks(
        lambda blocks, stop: nearest_rows(leaves, blocks.start, blocks.stop, distances, near, stop),
        len(leaves.radii),
        "neighbours",
        3e-8 * near.size,
    )
    left = np.flatnonzero(near[:, 0] < 0)
    distances[left], near[left] = nearest_neighbours(tree, tree.data[left], k)
    return distances, near


def _leaves(tree: KDTree, k: int) -> Leaves:
    """The tree halves its rows again and again, so such halves of its order lie close together."""
    edges = np.array([0, tree.n], dtype=np.int64)
    while np.diff(edges).max() > _MAX_BLOCK:
        edges = np.union1d(edges, (edges[:-1] + edges[1:]) // 2)
    numbers, firsts = tree.indices.astype(np.int64), edges[:-1]
    rows = np.zeros((tree.n, _MAX_COLUMNS))
    rows[:, : tree.m] = tree.data[numbers]
    lows, highs = np.minimum.reduceat(rows, firsts), np.maximum.reduceat(rows, firsts)
    radii = nearest_neighbours(tree, tree.data[numbers[firsts]], k)[0][:, -1]
    return Leaves(rows.T.copy(), numbers, edges, lows, highs, radii.copy())
