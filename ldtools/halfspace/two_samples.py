"""Comparing two samples by depth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.input import as_sample
from ldtools._core.runner import with_progress
from ldtools._core.strays import outlyingness
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools.examination import examine
from ldtools.halfspace.problems import TailWarning


@dataclass(frozen=True, eq=False)
class DepthTest:
    """The result of `depth_test`.

    Attributes
    ----------
    statistic : float
        Liu and Singh's index Q. It is low if y is shifted or more spread, and high if y is tighter.
    pvalue : float
        The two-sided permutation p-value.
    null_distribution : ndarray of shape (draws,)
        Q for each random split of the pooled rows.
    """

    statistic: float
    pvalue: float
    null_distribution: Floats

    def __repr__(self) -> str:
        return f"DepthTest(statistic={self.statistic:.3g}, pvalue={self.pvalue:.3g})"


@guarded
def depth_test(x: Table, y: Table, *, draws: int = 999, rng: Seed = 0) -> DepthTest:
    """Test whether two samples come from one law, by the depth of the second within the first.

        Q = the share of pairs (X_i, Y_j) with D(X_i) < D(Y_j),

    where D is projection depth in x, and ties count half. Under one law Q is near 1/2, and lower
    in many columns, since rows are deep in their own sample. Random splits of the pooled rows allow
    for that. Q sees a change of spread well, and a small shift poorly.

    Parameters
    ----------
    x : array_like of shape (n, d) or (n,)
        The reference sample.
    y : array_like of shape (m, d) or (m,)
        The other sample. Named columns are matched by name. All rows must be independent.
    draws : int, default 999
        The number of random splits. The least p-value is 2 / (draws + 1).
    rng : int or Generator, default 0
        Seeds the splits.

    Returns
    -------
    DepthTest
        The `statistic` Q and its `pvalue`.

    Warns
    -----
    TailWarning
        If the rows of either sample are in series.

    See Also
    --------
    ldtools.plot.dd_plot : Shows how the samples differ.
    projection_depth : The depth that is used.

    References
    ----------
    .. [1] R. Y. Liu and K. Singh (1993), "A quality index based on data depth and multivariate
       rank tests", Journal of the American Statistical Association 88, 252–260.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.depth_test(range(20), range(100, 120), draws=99)
    DepthTest(statistic=0, pvalue=0.02)
    """
    (first, second), draws = check_two_samples(x, y), check_integer("draws", draws)
    pooled, n, random = np.vstack([first, second]), len(first), check_rng(rng)
    for name, rows in (("x", first), ("y", second)):
        if examine(rows).autocorrelation:
            warn(
                f"The rows of {name} are in series, so shuffling them gives too small a p-value. "
                "ldtools.examine says how far to thin them.",
                TailWarning,
            )
    statistic = _quality_index(pooled, n)
    splits = with_progress(range(draws), draws, "permutations")
    null = np.array([_quality_index(random.permutation(pooled), n) for _ in splits])
    as_extreme = min(np.sum(null <= statistic), np.sum(null >= statistic))
    return DepthTest(statistic, min(1.0, float(2 * (as_extreme + 1) / (draws + 1))), null)


def check_two_samples(x: Table, y: Table) -> tuple[Floats, Floats]:
    """Both as arrays, with the columns of y in the order of those of x."""
    first, second = as_sample(x), as_sample(y)
    if first.d != second.d:
        raise ValueError(f"x has {first.d} column(s) and y has {second.d}; they must be the same.")
    return first.values, first.query(y)


def _quality_index(pooled: Floats, n: int) -> float:
    """The Mann–Whitney share, with the first n rows as the reference."""
    # Single precision keeps rounding from breaking ties.
    depths = -np.log1p(outlyingness(pooled[:n], pooled)).astype(np.float32)
    _, position, copies = np.unique(depths, return_inverse=True, return_counts=True)
    ranks = (copies.cumsum() - (copies - 1) / 2)[position]
    m = len(pooled) - n
    return float((ranks[n:].sum() - m * (m + 1) / 2) / (n * m))
