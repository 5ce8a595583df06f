"""Lens and spherical depth from distances alone."""

import math

import numpy as np

from ldtools._core.cells import as_cell
from ldtools._core.metrics import Metric, Space, as_space
from ldtools._core.runner import run_chunks, with_progress
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.work_limit import check_work_limit, is_affordable
from ldtools._kernels.depth.metric_pairs import metric_counts

_BLOCK_CELLS = 2**20
_SECONDS_A_TEST = 3e-10
_PROBED_BLOCKS, _PROBED_ROWS = 4, 256


def space_for_pairs(
    data: Table, metric: Metric, kind: str, beta: float | None, size: str = "diameter"
) -> Space:
    """Check the data, the metric and the kind together."""
    if kind in ("skeleton", "simplicial", "half-region"):
        raise ValueError(
            f"The cells of kind={kind!r} are made from coordinates, so it takes no metric but the "
            "Euclidean. The kinds 'lens' and 'spherical' need only distances."
        )
    as_cell(kind, 2, beta, size)
    return as_space(data, metric)


def depth_in_space(space: Space, points: Floats, kind: str, taus: Floats) -> Floats:
    """`local_depth` for checked input, a block of points at a time."""
    longest = space.widened(taus.ravel())
    reach = float(space.widened(longest.max(initial=0)))
    counts = np.zeros((len(longest), len(points)), dtype=np.int64)
    _check_work(space, len(points), len(points) * space.n * space.seconds_each)
    blocks = _blocks(space, points)
    _check_work(space, len(points), _seconds(space, points, blocks, reach, len(longest)))
    for block in with_progress(blocks, len(blocks), "local depth"):
        near = np.vstack([each for _, each in space.strips(points[block], space.rows, "distances")])
        rows = np.flatnonzero(near.min(axis=0) <= reach)
        near = _as_compared(space, near.take(rows, axis=1), kind)
        for start, lengths in space.pair_strips(rows, "pairs"):
            widened = _as_compared(space, space.widened(lengths), kind)
            for level, tau in enumerate(longest):
                short = np.where(lengths <= tau, widened, -1.0)
                counts[level, block] += _count(near, start, short, kind == "spherical")
    return (counts / math.comb(space.n, 2)).reshape(*taus.shape, len(points))


def _as_compared(space: Space, distances: Floats, kind: str) -> Floats:
    """Spherical depth compares squares, which are scaled lest they overflow."""
    with np.errstate(over="ignore"):
        return (distances / space.typical) ** 2 if kind == "spherical" else distances


def _count(near: Floats, start: int, lengths: Floats, adds: bool) -> Ints:
    def count(chunk: slice, stop: Ints) -> Ints:
        return metric_counts(near[chunk], start, lengths, adds, stop)

    seconds = len(near) * lengths.size * _SECONDS_A_TEST
    return np.concatenate(run_chunks(count, len(near), "counting", seconds))


def _blocks(space: Space, points: Floats) -> list[Ints]:
    """Groups of points that lie together, so that few rows are within reach of a group."""
    size = max(1, _BLOCK_CELLS // space.n)
    if len(points) <= size:
        return [np.arange(len(points))] if len(points) else []
    pivots = space.rows[:: max(1, space.n * size // (2 * len(points)))]
    nearest = np.concatenate([d.argmin(axis=1) for _, d in space.strips(points, pivots, "sorting")])
    order = np.argsort(nearest, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(nearest[order])) + 1)
    return [block for group in groups for block in np.array_split(group, -(-len(group) // size))]


def _seconds(space: Space, points: Floats, blocks: list[Ints], reach: float, n_taus: int) -> float:
    """The time if every row is within reach; if that is too long, as judged from a few blocks."""

    def of_block(n_points: int, is_near: Bools) -> float:
        n_rows, n_near = space.n * is_near.max(axis=0).mean(), space.n * is_near.mean()
        tests = n_taus * n_points * n_near * n_rows / 2
        return float(
            (n_points * space.n + n_rows**2 / 2) * space.seconds_each + tests * _SECONDS_A_TEST
        )

    if is_affordable(most := sum(of_block(len(block), np.ones((1, 1), bool)) for block in blocks)):
        return most
    rows = space.rows[:: -(-space.n // _PROBED_ROWS)]
    probed = blocks[:: -(-len(blocks) // _PROBED_BLOCKS)]
    times = [of_block(len(b), space.distances(points[b], rows) <= reach) for b in probed]
    return sum(times) * len(points) / sum(map(len, probed))


def _check_work(space: Space, n_points: int, seconds: float) -> None:
    work = f"Exact depth at {n_points:,} points in {space.n:,} rows, with this metric,"
    check_work_limit(seconds, work, "A smaller tau, fewer points or fewer rows take less.")
