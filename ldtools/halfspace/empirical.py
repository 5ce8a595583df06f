"""Tukey's halfspace depth of a sample."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.cloud import Cloud
from ldtools._core.frame import EPS
from ldtools._core.input import Sample, as_sample
from ldtools._core.runner import run_chunks, with_progress
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._core.whitening import robust_mean_and_root
from ldtools._core.work_limit import check_work_limit, guarded
from ldtools._kernels.halfspace.counts import halfspace_counts
from ldtools.halfspace._search import turned_directions

_VALUES_AT_ONCE = 2**21
_ROWS_TO_SEARCH, _POINTS_AT_ONCE = 2000, 32


class Halfspaces:
    """A sample made ready for counting. `rows` are all its rows, in its cloud's coordinates."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.cloud = sample, Cloud(sample)
        self.n, self.d = sample.n, sample.d
        self.rows: Floats = np.repeat(self.cloud.sites, self.cloud.copies, axis=0)
        # Powers of two even out the columns with no rounding.
        low, high = np.quantile(self.rows, [0.1, 0.9], axis=0, method="nearest")
        widths = np.where(high > low, high - low, np.ptp(self.rows, axis=0))
        widths = np.where(widths > 0, widths, np.abs(self.cloud.frame.data[0]))
        self.stretch: Floats = np.ldexp(1.0, -np.frexp(widths)[1].clip(-500))

    def slack(self, points: Floats) -> Floats:
        """For points in the data's units: the rounding error of their stretched offsets."""
        return np.asarray((self.cloud.frame.place(points).slack * self.stretch).max(axis=1))

    def depths(self, points: Floats, normals: Floats | None = None) -> Floats:
        """Of checked points: exact, or the upper bound that these normals give."""
        return (self.counts(points) if normals is None else self.bounds(points, normals)) / self.n

    @property
    def seconds_each(self) -> float:
        """About how long the exact depth of one point takes."""
        return 3e-9 * (self.n + 100) * _n_projections(self.n, max(2, self.d))

    def counts(self, points: Floats) -> Ints:
        """n times the exact depth of checked points."""
        placed, slack = self.cloud.place(points) * self.stretch, self.slack(points)
        if self.d == 1:
            return _fewest_beyond(self.rows[:, 0] * self.stretch, placed[:, 0], slack)
        seconds = len(points) * self.seconds_each
        work = f"Exact halfspace depth of {len(points):,} points among {self.n:,} rows"
        advice = "directions=1000 gives an upper bound quickly."
        check_work_limit(seconds, f"{work} in {self.d} dimensions", advice)
        placed = np.ascontiguousarray(placed)

        def count(rows: slice, stop: Ints) -> Ints:
            return halfspace_counts(self._columns, placed[rows], slack[rows], stop)

        return np.concatenate(run_chunks(count, len(points), "halfspace depth", seconds))

    @cached_property
    def _columns(self) -> Floats:
        # Shuffled, so that the first few rows are a fair sample of them all.
        return np.ascontiguousarray(
            np.random.default_rng(0).permutation(self.rows * self.stretch).T
        )

    def directions(self, count: int, random: np.random.Generator) -> Floats:
        """Normals that would be uniform if the sample were made round; in the plane, even."""
        if self.d == 2:
            angles = 2 * np.pi * (np.arange(count) + random.random()) / count
            normals = np.column_stack([np.cos(angles), np.sin(angles)])
        else:
            normals = random.standard_normal((count, self.d))
        return np.asarray(normals @ self.whitening)

    @cached_property
    def _shape(self) -> tuple[Floats, Floats] | None:
        return robust_mean_and_root(self.cloud)

    @cached_property
    def whitening(self) -> Floats:
        """The matrix that makes the bulk of the sample round, or else evens out its columns."""
        shape = self._shape
        return np.diag(self.stretch) if shape is None else np.linalg.inv(shape[1]).astype(float)

    def bounds(self, points: Floats, normals: Floats) -> Ints:
        """The least count among the halfspaces with these normals, and their opposites."""
        placed, least = self.cloud.place(points), np.full(len(points), self.n)
        errors = self.cloud.frame.place(points).slack + 8 * EPS * np.abs(placed)
        for batch in self.batches(normals, len(points)):
            for parts in zip(
                batch @ self.rows.T, batch @ placed.T, np.abs(batch) @ errors.T, strict=True
            ):
                np.minimum(least, _fewest_beyond(np.sort(parts[0]), *parts[1:]), out=least)
        return least

    def searched_bounds(self, points: Floats) -> Ints:
        """The lesser count of two halfspaces: in each point's own direction, and once it is turned.

        The own direction of x is S⁻¹(x − m), which is the best one if the law is elliptical.
        """
        shape = self._shape
        center = np.median(self.rows, axis=0) if shape is None else shape[0]
        some = np.random.default_rng(0).permutation(self.rows)[:_ROWS_TO_SEARCH]
        placed, least = self.cloud.place(points), np.full(len(points), self.n)
        errors = self.cloud.frame.place(points).slack + 8 * self.d * EPS * np.abs(placed)
        rows, own = (
            np.clip((each - center) @ self.whitening.T, -1e50, 1e50) for each in (some, placed)
        )
        starts = range(0, len(points), _POINTS_AT_ONCE)
        for start in with_progress(starts, len(starts), "own directions"):
            part = slice(start, start + _POINTS_AT_ONCE)
            for found in (own[part], turned_directions(rows, own[part])):
                normals = found @ self.whitening
                ends = np.sum(normals * placed[part] - np.abs(normals) * errors[part], axis=1)
                counts = np.count_nonzero(normals @ self.rows.T >= ends[:, None], axis=1)
                least[part] = np.minimum(least[part], counts)
        return least

    def batches(self, normals: Floats, n_points: int = 0) -> Iterator[Floats]:
        count = min(len(normals), len(normals) * (self.n + n_points) // _VALUES_AT_ONCE + 1)
        return with_progress(np.array_split(normals, count), count, "directions")


def _n_projections(n: int, d: int) -> float:
    return float(min(math.comb(n, min(d - 2, n // 2)), 10**100))


def _fewest_beyond(ordered: Floats, x: Floats, slack: Floats) -> Ints:
    below = np.searchsorted(ordered, x + slack, side="right")
    return np.asarray(np.minimum(below, len(ordered) - np.searchsorted(ordered, x - slack)))


@guarded
def halfspace_depth(
    data: Table, points: Table | None = None, *, directions: int | None = None, rng: Seed = 0
) -> Floats:
    """Give Tukey's depth: the least share of the rows in a closed halfspace that holds a point.

        D_n(x) = min over directions u of #{i : u·X_i ≥ u·x} / n.

    It is about 1/2 in the middle of a symmetric cloud, and 0 outside the hull of the rows. The
    count is exact, for the decimals as typed, and takes time about n^(d−1) for each point.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with a row for each point.
    points : array_like of shape (m, d), optional
        Where to evaluate the depth. By default, at the rows of the data.
    directions : int, optional
        Try only this many random directions. That is quick, but gives an upper bound. Beyond the
        plane they miss the best one, so each point also tries its own, S⁻¹(x − m) for a robust
        covariance S and centre m, and turns it downhill. That takes time about n for each point.
    rng : int or Generator, default 0
        Seeds the directions.

    Returns
    -------
    ndarray of shape (m,)
        The depth of each point.

    Raises
    ------
    TooMuchWorkError
        If the exact count would pass the work limit.

    See Also
    --------
    refined_depth : Extends the depth beyond the hull.
    halfspace_region : The set of points that have at least a given depth.

    References
    ----------
    .. [1] J. W. Tukey (1975), "Mathematics and the picturing of data", Proceedings of the
       International Congress of Mathematicians, Vancouver, volume 2, 523–531.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.halfspace_depth([[0, 0], [2, 0], [0, 2], [2, 2]], [[1, 1], [1, 0], [3, 3]])
    array([0.5 , 0.25, 0.  ])
    """
    space, random = Halfspaces(as_sample(data)), check_rng(rng)
    query = space.sample.query(points)
    if directions is None:
        return space.depths(query)
    counts = space.bounds(query, space.directions(check_directions(directions), random))
    if space.d > 2:
        counts = np.minimum(counts, space.searched_bounds(query))
    return counts / space.n


def check_directions(directions: int) -> int:
    count = check_integer("directions", directions)
    if count > 10**6:
        raise ValueError(f"directions must be at most 1,000,000, not {count:,}.")
    return count
