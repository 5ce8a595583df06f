"""Nearest neighbours, found in batches that can be interrupted."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints

_NEIGHBOURS_AT_ONCE = 2**20
_SECONDS_AT_ONCE = 0.05


def neighbour_batches(tree: KDTree, points: Floats, k: int) -> Iterator[tuple[slice, Floats, Ints]]:
    """Distances to and numbers of the k nearest, nearest first, in batches of bounded size."""
    k = min(k, tree.n)
    step = max(1, _NEIGHBOURS_AT_ONCE // max(k, 32))
    for start in range(0, max(len(points), 1), step):
        rows = slice(start, start + step)
        yield rows, *_query(tree, points[rows], k)


def _query(tree: KDTree, points: Floats, k: int) -> tuple[Floats, Ints]:
    """SciPy's own threads outlive an interrupt and crash, so the runner's are used instead."""
    distances, numbers = np.empty((len(points), k)), np.empty((len(points), k), dtype=np.int64)
    # In many dimensions a tree prunes nothing, and a query reads every row.
    seconds_each = 2e-7 * k + 2e-9 * tree.m * min(tree.n, k * 3.0 ** min(tree.m, 30))
    step = max(1, int(_SECONDS_AT_ONCE / seconds_each))

    def search(chunk: slice, stop: Ints) -> None:
        for start in range(chunk.start, chunk.stop, step):
            if stop[0]:
                return
            rows = slice(start, min(start + step, chunk.stop))
            found = tree.query(points[rows], k)
            distances[rows], numbers[rows] = (np.reshape(part, (-1, k)) for part in found)

    run_chunks(search, len(points), "neighbours", len(points) * seconds_each)
    return distances, numbers


def nearest_neighbours(tree: KDTree, points: Floats, k: int) -> tuple[Floats, Ints]:
    _, distances, numbers = zip(*neighbour_batches(tree, points, k), strict=True)
    return np.concatenate(distances), np.concatenate(numbers)
