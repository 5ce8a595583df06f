"""Rules for the bandwidth of a Gaussian kernel. Each scales with the data."""

from __future__ import annotations

import math

import numpy as np

from ldtools._core.arguments import check_choice, check_positive
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Table

RULES = ("scott", "silverman", "gradient", "neighbors")
_PROBES = 1000


def select_bandwidth(data: Table, rule: str = "scott") -> float:
    """One bandwidth for all columns, in the data's units.

    With σ² the mean of the columns' variances, the rules are

    - "scott": σ n^(−1/(d+4));
    - "silverman": σ (4 / ((d+2) n))^(1/(d+4)), the best for the density of normal data;
    - "gradient": σ (4 / ((d+4) n))^(1/(d+6)), the best for its gradient;
    - "neighbors": half the median distance to the √n-th nearest distinct row. Unlike the
      others it follows the size of the clusters, not the distance between them.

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
        probes = sites[:: math.ceil(len(sites) / _PROBES)]
        distances = nearest_neighbours(cloud.tree, probes, round(math.sqrt(len(sites))) + 1)[0]
        # Among a handful of distinct rows, those distances are the gaps between clusters.
        width = float(np.median(distances[:, -1])) / 2 / cloud.unit
        return min(width, _by_rule(cloud, "scott")) if len(sites) < n else width
    centred = sites - cloud.copies @ sites / n
    sigma = math.sqrt((cloud.copies @ centred**2).mean() / (n - 1)) / cloud.unit
    factor, power = {"scott": (1, d + 4), "silverman": (4 / (d + 2), d + 4)}.get(
        rule, (4 / (d + 4), d + 6)
    )
    return float(sigma * (factor / n) ** (1 / power))
