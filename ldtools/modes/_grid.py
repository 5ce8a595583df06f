"""Covers the crowded parts of a sample with grids for Gaussian sums. Lengths are in bandwidths."""

import heapq
import math
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.lines import WIDTH
from ldtools._kernels.modes.gaussian_grid import LOST_WEIGHT, STEP, Patches, gather, spread
from ldtools._kernels.modes.gaussian_sums import BLOCK, direct_seconds

MAX_COLUMNS = 3
_MARGIN = 4.0  # A box reaches this far past its rows.
_REACH = WIDTH * STEP  # A row that lies farther from a box shares no node with it.
_DIRECT_REACH = 9.0
_MAX_NODES, _CACHED_NODES = 2**24, 2**17
_MAX_BOXES_TRIED, _MIN_ROWS = 500, 64
_NODE_SECONDS, _BOX_SECONDS = 2e-9, 3e-4
# To spread one row or to gather at one point, by the number of columns.
_WINDOW_SECONDS = {1: 3e-8, 2: 1e-7, 3: 2e-6}
# The lost weight lies about 5.4 away, so it tilts a sum by up to 12 times as much as it lowers it.
_ERROR, _ERROR_WITH_SHIFT = 5e-7, 4e-8


class _Box(NamedTuple):
    """`near` numbers the sites in reach, and `saving` is in seconds for a sum at each own site."""

    low: Floats
    high: Floats
    near: Ints
    saving: float


class Grid:
    """Planned when it is made, and filled when it is first used."""

    def __init__(self, sites: Floats, copies: Ints) -> None:
        self._sites, self._copies = sites, copies
        self._boxes = _crowded_boxes(np.array(sites.T, order="C"))
        self.point_seconds = _WINDOW_SECONDS[sites.shape[1]]
        self._saving = sum(box.saving for box in self._boxes) / len(sites)
        self.filling_seconds = sum(
            len(box.near) * self.point_seconds + _n_nodes(box.low, box.high) * _NODE_SECONDS
            for box in self._boxes
        )

    def pays_for(self, n_points: float) -> bool:
        """Whether so many sums, at points that lie as the sites do, repay the filling."""
        return n_points * self._saving > self.filling_seconds

    def sums(self, points: Floats, *, wants_shift: bool) -> Floats:
        """As `gaussian_sums`, with NaN where a point is off the grid or too far from the rows."""
        patches, error = self._patches, _ERROR_WITH_SHIFT if wants_shift else _ERROR
        order = _in_cache_order(points, len(patches.nodes))
        ordered = np.ascontiguousarray(points[order])
        parts = run_chunks(
            lambda rows, stop: gather(patches, ordered[rows], error, stop),
            len(points),
            "kernel sums",
            len(points) * self.point_seconds,
        )
        sums = np.empty((len(points), 2 + points.shape[1]))
        sums[order] = np.concatenate(parts)
        return sums

    @cached_property
    def _patches(self) -> Patches:
        boxes, d = self._boxes, self._sites.shape[1]
        sizes = [int(_n_nodes(box.low, box.high)) for box in boxes]
        patches = Patches(
            np.array([box.low for box in boxes]),
            np.array([box.high for box in boxes]),
            np.array([_shape(box.low, box.high) for box in boxes], dtype=np.int64),
            np.cumsum([0, *sizes], dtype=np.int64),
            np.array([d * LOST_WEIGHT * self._copies[box.near].sum() for box in boxes]),
            np.zeros(sum(sizes)),
        )

        def fill(chunk: slice, stop: Ints) -> None:
            for patch in range(chunk.start, chunk.stop):
                near = boxes[patch].near
                near = near[_in_cache_order(self._sites.take(near, axis=0), sizes[patch])]
                rows, copies = self._sites.take(near, axis=0), self._copies[near].astype(float)
                spread(patches, patch, rows, copies, stop)

        run_chunks(fill, len(boxes), "kernel grid", self.filling_seconds)
        return patches


def _shape(low: Floats, high: Floats) -> list[float]:
    """The same arithmetic as the kernel's, so that a point at `high` is sure to fit."""
    sides = (np.floor((high - low) * (1 / STEP)) + WIDTH).tolist()
    return [*[1.0] * (MAX_COLUMNS - len(sides)), *sides[:-1], sides[-1] + WIDTH]


def _n_nodes(low: Floats, high: Floats) -> float:
    return math.prod(_shape(low, high)) + WIDTH


def _in_cache_order(points: Floats, n_nodes: int) -> Ints | slice:
    """An order in which each point finds most of its nodes left in the cache by the one before."""
    if n_nodes <= _CACHED_NODES or points.shape[1] == 1:
        return slice(None)
    keys = np.zeros(len(points), dtype=np.int64)
    for column in points.T:
        keys = (keys << 16) + (np.clip(column / 4, -1e15, 1e15).astype(np.int64) & 0xFFFF)
    return np.argsort(keys)


def _crowded_boxes(columns: Floats) -> list[_Box]:
    """Halve the box with the most sites, until its nodes are few beside its sites, or cannot pay.

    What is left uncovered, such as a heavy tail, has few neighbours and is cheap to sum directly.
    """
    d, n = columns.shape
    boxes: list[_Box] = []
    window, room, ties = _WINDOW_SECONDS[d], float(_MAX_NODES), count()
    queue = [(-n, next(ties), columns, np.arange(n))]
    for _ in range(_MAX_BOXES_TRIED):
        if not queue:
            break
        _, _, own, near = heapq.heappop(queue)
        least, greatest, n_own = own.min(axis=1), own.max(axis=1), own.shape[1]
        low, high = least - _MARGIN, greatest + _MARGIN
        if n_own < len(near):
            for column, below, above in zip(columns, low - _REACH, high + _REACH, strict=True):
                values = column[near]
                near = near[(below <= values) & (values <= above)]
        saving = n_own * (_seconds_without_grid(own, columns, near) - window)
        if saving < _BOX_SECONDS + len(near) * window / 4:
            continue
        n_nodes, axis = _n_nodes(low, high), int(np.argmax(greatest - least))
        is_compact = n_nodes * _NODE_SECONDS <= _BOX_SECONDS + min(2 * n_own * window, saving)
        if is_compact and n_nodes <= room:
            boxes.append(_Box(low, high, near, saving))
            room -= n_nodes
        elif greatest[axis] - least[axis] > _REACH:
            is_lower = own[axis] - least[axis] < (greatest[axis] - least[axis]) / 2
            for half in (own.compress(is_lower, axis=1), own.compress(~is_lower, axis=1)):
                if half.shape[1] >= _MIN_ROWS:
                    heapq.heappush(queue, (-half.shape[1], next(ties), half, near))
    return boxes


def _seconds_without_grid(own: Floats, columns: Floats, near: Ints) -> float:
    """The time of a direct sum at one of a box's own sites, from a few of their distances."""
    probes, others = own[:, :: 1 + own.shape[1] // 32], columns[:, near[:: 1 + len(near) // 256]]
    share = np.mean(cdist(probes.T, others.T) < _DIRECT_REACH)
    return direct_seconds(len(columns), columns.shape[1], 1 + float(share) * len(near) / BLOCK)
