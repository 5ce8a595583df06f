"""Sums of Gaussian weights over a sample, made directly or on a grid, whichever costs less."""

import math
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.modes.gaussian_sums import BLOCK, GROUP, Blocks, direct_seconds, gaussian_sums
from ldtools.modes._grid import MAX_COLUMNS, Grid

# Work this brief is not worth planning a grid for, or the wait while its kernels compile.
_BRIEF_SECONDS = 0.01
_FEW_SITES, _NEARLY_EQUAL = 20, 1e-9


class GaussianSums:
    """Lengths are in bandwidths. The path depends on the call alone, and not on earlier calls."""

    def __init__(self, sites: Floats, copies: Ints) -> None:
        self._sites, self._copies = sites, copies

    def __reduce__(self) -> tuple[type, tuple[Floats, Ints]]:
        """A pickle leaves out the grid, which can be far larger than the sample."""
        return type(self), (self._sites, self._copies)

    def at(self, points: Floats, *, wants_shift: bool, gridded: bool | None = None) -> Floats:
        """A row for each point: log Σ weight, the blocks visited, then the weighted mean offset."""
        if not (self.is_gridded(len(points)) if gridded is None else gridded):
            return self._direct(points, wants_shift)
        sums = self._grid.sums(points, wants_shift=wants_shift)
        if not wants_shift:
            sums[self._sparse_ties(sums[:, 0]), 0] = np.nan
        if len(left := np.flatnonzero(np.isnan(sums[:, 0]))):
            sums[left] = self._direct(points[left], wants_shift)
        return sums

    def is_gridded(self, n_points: float) -> bool:
        """Whether the grid is the cheaper way to so many sums in all."""
        if self._sites.shape[1] > MAX_COLUMNS or self.max_seconds(n_points) < _BRIEF_SECONDS:
            return False
        return self._grid.pays_for(n_points)

    def max_seconds(self, n_points: float) -> float:
        n, d = self._sites.shape
        return n_points * direct_seconds(d, n, math.ceil(n / BLOCK))

    def seconds(self, probes: Floats, n_points: float, *, wants_shift: bool) -> float:
        """The time of so many sums, at points of which the `probes` are typical."""
        (n, d), gridded = self._sites.shape, self.is_gridded(n_points)
        visits = self.at(probes, wants_shift=wants_shift, gridded=gridded)[:, 1]
        each = sum(direct_seconds(d, n, count) for count in visits if count) / len(probes)
        if not gridded:
            return float(n_points * each)
        return float(n_points * (each + self._grid.point_seconds) + self._grid.filling_seconds)

    def _sparse_ties(self, log_sums: Floats) -> Ints:
        """The points with few rows in reach, whose sums nearly equal another's.

        Lone rows are equally high, and so are the two of a pair. The grid's slight ripple would
        rank them by chance. Among many rows it averages out. Heights are tied if they agree as
        shares of the highest, so that one goes with them.
        """
        sparse = np.flatnonzero(log_sums < math.log(_FEW_SITES * self._copies.max()))
        sparse = sparse[np.argsort(log_sums[sparse])]
        is_tied = np.diff(log_sums[sparse]) < _NEARLY_EQUAL
        tied = np.union1d(sparse[:-1][is_tied], sparse[1:][is_tied])
        return np.append(tied, np.nanargmax(log_sums)) if len(tied) else tied

    def _direct(self, points: Floats, wants_shift: bool) -> Floats:
        blocks = self._blocks

        def add_up(rows: slice, stop: Ints) -> Floats:
            return gaussian_sums(blocks, np.array(points[rows], order="C"), wants_shift, stop)

        seconds = self.max_seconds(len(points))
        return np.concatenate(run_chunks(add_up, len(points), "kernel sums", seconds))

    @cached_property
    def _grid(self) -> Grid:
        return Grid(self._sites, self._copies)

    @cached_property
    def _blocks(self) -> Blocks:
        sites = self._sites
        order = KDTree(sites, leafsize=BLOCK // 4).indices
        spare = -len(order) % BLOCK
        rows = sites[np.pad(order, (0, spare), mode="edge")].reshape(-1, BLOCK, sites.shape[1])
        columns = np.array(rows.swapaxes(1, 2), order="C")
        present = np.pad(self._copies[order].astype(float), (0, spare)).reshape(-1, BLOCK)
        corners, firsts = [], np.arange(0, len(columns), GROUP)
        for extreme in (np.minimum, np.maximum):
            own = extreme.reduce(columns, axis=2)
            corners.append(np.vstack([own, extreme.reduceat(own, firsts)]).T.copy())
        return Blocks(columns, present, *corners)
