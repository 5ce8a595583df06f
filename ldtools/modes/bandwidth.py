"""Rules for the bandwidth of a Gaussian kernel. Each scales with the data."""

from __future__ import annotations

import math

import numpy as np

from ldtools._core.arguments import check_choice, check_positive
from ldtools._core.bulk import is_in_clump
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.strays import outlyingness
from ldtools._core.types import Table
from ldtools._core.work_limit import guarded
from ldtools.examination import Examination

RULES = ("scott", "silverman", "gradient", "neighbors")
_FENCE = 8
_PROBES = 1000


@guarded
def select_bandwidth(data: Table, rule: str = "scott") -> float:
    """Choose the bandwidth of a Gaussian kernel by a rule of thumb.

    One bandwidth serves all columns. With σ² the mean of the columns' variances, the rules are

        scott       σ n^(−1/(d+4))
        silverman   σ (4 / ((d + 2) n))^(1/(d+4))
        gradient    σ (4 / ((d + 4) n))^(1/(d+6))
        neighbors   half the median distance to the √n-th nearest distinct row

    For a large sample from a spherical normal law, "silverman" is best for the density and
    "gradient" is best for its gradient. The first three rules treat the data as one bump, so
    they smooth too much when clusters lie far apart. "neighbors" follows the size of the
    clusters instead. If some rows are equal, it is capped at the value of "scott".

    Dirt does not decide a rule. σ and n leave out wild rows, such as a code of −9999: those over
    eight times as far from the median as three in four of the distinct rows are. "neighbors"
    leaves out clumps of near-copies. A table that was entered several times counts once.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    rule : {"scott", "silverman", "gradient", "neighbors"}, default "scott"
        The rule to apply.

    Returns
    -------
    float
        The standard deviation of the kernel, in the data's units.

    Raises
    ------
    ValueError
        If all rows are equal.

    See Also
    --------
    kde : The estimate that the bandwidth smooths.
    critical_bandwidth : The least bandwidth that leaves a given number of modes.

    References
    ----------
    Scott, D. W. (1992). Multivariate Density Estimation: Theory, Practice, and Visualization.
    Wiley, New York.

    Silverman, B. W. (1986). Density Estimation for Statistics and Data Analysis. Chapman and
    Hall, London.

    Examples
    --------
    >>> import ldtools as ld
    >>> round(ld.select_bandwidth(ld.datasets.old_faithful()["waiting"]), 2)
    4.43
    """
    return _by_rule(as_cloud(data), check_choice("rule", rule, RULES))


def resolve_bandwidth(cloud: Cloud, bandwidth: float | str | None) -> float:
    if bandwidth is None or (isinstance(bandwidth, str) and bandwidth in RULES):
        return _by_rule(cloud, bandwidth or "scott")
    try:
        return check_positive("bandwidth", bandwidth)
    except ValueError as error:
        raise ValueError(f"{error} It may also name a rule: {', '.join(RULES)}.") from None


def _by_rule(cloud: Cloud, rule: str) -> float:
    sites, n, d = cloud.sites, cloud.sample.n, cloud.sample.d
    if len(sites) == 1:
        raise ValueError("All rows of data are equal, so there is no spread to set a bandwidth by.")
    if rule == "neighbors":
        usual = sites[~is_in_clump(sites)]
        probes = usual[:: math.ceil(len(usual) / _PROBES)]
        distances = nearest_neighbours(cloud.tree, probes, round(math.sqrt(len(sites))) + 1)[0]
        # Among a handful of distinct rows, those distances are the gaps between clusters.
        width = float(np.median(distances[:, -1])) / 2 / cloud.unit
        return min(width, _by_rule(cloud, "scott")) if len(sites) < n else width
    # A standard deviation is trimmed of the far rows, be they strays or a heavy tail.
    scores = outlyingness(sites)
    fence = _FENCE * np.quantile(scores[~is_in_clump(sites)], 0.75, method="higher")
    copies = np.where(scores > fence, 0, cloud.copies)
    n = int(copies.sum())
    centred = sites - copies @ sites / n
    sigma = math.sqrt((copies @ centred**2).mean() / (n - 1)) / cloud.unit
    factor, power = {"scott": (1, d + 4), "silverman": (4 / (d + 2), d + 4)}.get(
        rule, (4 / (d + 4), d + 6)
    )
    n_distinct = n * (1 - Examination(cloud).n_repeats / cloud.sample.n)
    return float(sigma * (factor / n_distinct) ** (1 / power))
