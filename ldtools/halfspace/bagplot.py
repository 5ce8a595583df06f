"""The bagplot, a box plot for two columns."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.work_limit import guarded
from ldtools.halfspace.empirical import Halfspaces
from ldtools.halfspace.regions import deep_point, in_data_units, region

_FACTOR = 3
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Bagplot:
    """The result of `bagplot`. Each polygon is an array of its corners, anticlockwise.

    Attributes
    ----------
    median : ndarray of shape (2,)
        The Tukey median.
    bag : ndarray of shape (m, 2)
        The polygon that holds about the deeper half of the rows.
    fence : ndarray of shape (m, 2)
        The bag, magnified three times about the median.
    loop : ndarray of shape (k, 2)
        The convex hull of the bag and the rows inside the fence.
    outliers : ndarray of int
        The positions of the rows outside the fence, counting from 0.
    data : ndarray of shape (n, 2)
        The rows.
    names : tuple or None
        The names of the columns, if they had any.
    """

    median: Floats
    bag: Floats
    fence: Floats
    loop: Floats
    outliers: Ints
    data: Floats
    names: tuple[Hashable, ...] | None

    def __repr__(self) -> str:
        return f"Bagplot(n={len(self.data)}, n_outliers={len(self.outliers)})"


@guarded
def bagplot(data: Table) -> Bagplot:
    """Summarise two columns by their Tukey median, a bag of half the rows, and the outliers.

    The bag is a weighted mean of two successive regions of halfspace depth, of which one holds at
    most half the rows and the other more. Magnified three times about the median it is the fence,
    and the rows outside that are the outliers. No affine map of the data changes which they are.

    Parameters
    ----------
    data : array_like of shape (n, 2)
        The sample, of at least 3 rows. The time grows as n².

    Returns
    -------
    Bagplot
        The `median`, `bag`, `fence`, `loop` and `outliers`.

    Raises
    ------
    ValueError
        If so many rows are tied, or on one line, that the bag does not surround the median.

    See Also
    --------
    ldtools.plot.bagplot : Draws it.
    examine : Names only the rows that even a heavy tail cannot explain.

    References
    ----------
    .. [1] P. J. Rousseeuw, I. Ruts and J. W. Tukey (1999), "The bagplot: a bivariate boxplot",
       The American Statistician 53, 382–387.

    Examples
    --------
    >>> import ldtools as ld
    >>> grid = [[x, y] for x in range(5) for y in range(5)]
    >>> ld.bagplot([*grid, [30, 2]]).outliers
    array([25])
    """
    sample = as_sample(data, least=3)
    if sample.d != 2:
        raise ValueError(
            f"A bagplot is drawn in the plane, but data has shape {sample.values.shape}; "
            "rows are points."
        )
    space, half = Halfspaces(sample), sample.n // 2
    counts = space.counts(sample.values)
    k = int(np.sort(counts)[-half - 1])
    n_inner, n_outer = int(np.sum(counts > k)), int(np.sum(counts >= k))
    median = space.cloud.restore(deep_point(space)[None])[0]
    outer = in_data_units(space, region(space, k)) - median
    if len(outer) < 3:
        raise _too_tied()
    inner = in_data_units(space, region(space, k + 1)) - median
    # Qhull and the allowance for rounding need columns of one size.
    unit, weight = np.ptp(outer, axis=0), (half - n_inner) / (n_outer - n_inner)
    weight = weight if len(inner) >= 3 else half / n_outer  # A flat region gives the bag no area.
    sums = weight * outer[:, None] + (1 - weight) * (inner if len(inner) else np.zeros((1, 2)))
    hull = ConvexHull(sums.reshape(-1, 2) / unit)
    normals, reaches = hull.equations[:, :2], -hull.equations[:, 2]
    if reaches.min() < _ROUNDING:
        raise _too_tied()
    bag, rows = hull.points[hull.vertices], (sample.values - median) / unit
    is_outside = (rows @ normals.T > _FACTOR * reaches + _ROUNDING).any(axis=1)
    kept = ConvexHull(np.vstack([bag, rows[~is_outside]]))
    bag, fence, loop = (median + unit * z for z in (bag, _FACTOR * bag, kept.points[kept.vertices]))
    outliers = np.flatnonzero(is_outside)
    return Bagplot(median, bag, fence, loop, outliers, sample.values, sample.names)


def _too_tied() -> ValueError:
    return ValueError(
        "So many rows of data are tied, or lie on one line, that the bag does not surround the "
        "median. A constant column does this too. Draw a box plot of each column instead."
    )
