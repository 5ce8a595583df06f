"""Projection depth."""

from __future__ import annotations

from ldtools._core.input import as_sample
from ldtools._core.strays import outlyingness
from ldtools._core.types import Floats, Table
from ldtools._core.work_limit import guarded


@guarded
def projection_depth(data: Table, points: Table | None = None) -> Floats:
    """Give projection depth, 1 / (1 + O), where O is Stahel and Donoho's outlyingness.

        O(x) = max over directions u of |u·x − median(u·X)| / MAD(u·X).

    The MAD is the median absolute deviation, with no factor. Unlike halfspace depth, this depth is
    positive beyond the hull, and nearly half the rows may be moved far away without hiding each
    other. `examine` finds its strays by the same outlyingness.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with a row for each point.
    points : array_like of shape (m, d), optional
        Where to evaluate the depth. By default, at the rows of the data.

    Returns
    -------
    ndarray of shape (m,)
        The depth of each point, above 0 and at most 1.

    See Also
    --------
    halfspace_depth : Counts rows, and so is 0 beyond their hull.
    examine : Names the rows whose outlyingness stands apart.

    Notes
    -----
    It is exact on the line. In more columns it is an upper bound, and only about affine invariant,
    since not every direction is tried. The directions are the columns, the point's own direction
    S⁻¹(x − m) for a robust centre m and covariance S, and S⁻¹(X_i − X_j) for 200 pairs of rows.
    With under four rows for each column, S is diagonal. In the plane, or above 2,000 rows, the own
    direction takes the greatest MAD of the 200. At most 10,000 rows are used to find those MADs.

    Where most rows share one value of a column, its MAD is taken over the other rows, and no
    projection's MAD falls below half the step that such ties hide. A point off a hyperplane that
    holds most of the rows otherwise has a depth of nearly 0.

    References
    ----------
    .. [1] Y. Zuo and R. Serfling (2000), "General notions of statistical depth function", Annals
       of Statistics 28, 461–482.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.projection_depth([1, 2, 3, 4, 102])
    array([0.33333333, 0.5       , 1.        , 0.5       , 0.01      ])
    """
    sample = as_sample(data)
    return 1 / (1 + outlyingness(sample.values, None if points is None else sample.query(points)))
