"""How close each clustering method comes to the basins of a known density."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment

from ldtools._core.types import Floats, Seed
from ldtools.distributions import Distribution
from ldtools.modes.cluster import cluster
from ldtools.modes.clustering import Clustering
from ldtools.modes.depth_clustering import depth_clustering
from ldtools.modes.diagram import mode_diagram
from ldtools.modes.flow import basins
from ldtools.modes.mean_shift import mean_shift
from ldtools.studies._known_law import check_sizes
from ldtools.studies.replicates import tabulate

_METHODS: dict[str, Callable[[Floats], Clustering]] = {
    "mean_shift": mean_shift,
    "depth_clustering": depth_clustering,
    "mode_diagram": mode_diagram,
    "cluster": cluster,
}
_N_PROBES = 1000


def distance_in_probability(first: ArrayLike, second: ArrayLike) -> float:
    """Measure how much two clusterings of the same points disagree.

    The clusters of the two are matched one to one so that as many points as possible agree, and the
    distance is the share of points that still disagree. In symbols it is ½ min Σ P(C_i Δ D_σ(i)),
    where the minimum is over the matchings σ, and a cluster with no partner is matched with the
    empty set.

    Parameters
    ----------
    first, second : array_like of shape (n,)
        Each point's label in each clustering. The two need not use the same labels.

    Returns
    -------
    float
        The distance, which is 0 for the same clusters and always less than 1.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.studies.distance_in_probability([0, 0, 1, 1], ["b", "b", "a", "c"])
    0.25
    """
    one, other = np.asarray(first), np.asarray(second)
    if one.shape != other.shape or one.ndim != 1 or not len(one):
        raise ValueError(
            "first and second must be flat lists of labels for the same points, "
            f"not of shapes {one.shape} and {other.shape}."
        )
    rows, columns = (pd.factorize(labels, use_na_sentinel=False)[0] for labels in (one, other))
    shared = np.zeros((rows.max() + 1, columns.max() + 1))
    np.add.at(shared, (rows, columns), 1)
    return float(1 - shared[linear_sum_assignment(shared, maximize=True)].sum() / len(one))


def clustering_accuracy(
    distribution: Distribution,
    *,
    n: ArrayLike = 500,
    methods: Mapping[str, Callable[[Floats], Clustering]] | None = None,
    replicates: int = 20,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> pd.DataFrame:
    """Measure how well clustering methods find the modes and basins of a known density.

    Parameters
    ----------
    distribution : Distribution
        The law to sample, from `ldtools.distributions`.
    n : int or sequence of int, default 500
        The sample sizes.
    methods : dict of str to callable, optional
        The methods by name. Each takes a sample, and returns a result with `n_clusters` and
        `predict`. The default is ldtools' `mean_shift`, `depth_clustering`, `mode_diagram` and
        `cluster`, each at its own defaults. All methods get the same samples.
    replicates : int, default 20
        The number of samples of each size.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    DataFrame
        One row for each replicate, size and method, with these columns:

        - `replicate`, `n`: the replicate's number, from 0, and the sample size.
        - `method`: the method's name.
        - `n_modes`: the number of clusters found.
        - `correct`: whether that equals the true number of modes.
        - `distance`: the distance in probability between the clusters and the true basins, measured
          on 1,000 further draws.

    See Also
    --------
    distance_in_probability : The definition of `distance`.

    Examples
    --------
    >>> import ldtools as ld
    >>> table = ld.studies.clustering_accuracy(ld.distributions.two_bumps(), replicates=5)
    >>> bool(table.groupby("method").distance.mean()["cluster"] < 0.02)
    True
    """
    sizes, n_true = check_sizes(distribution, n), len(distribution.modes)
    probes = distribution.sample(_N_PROBES, rng=0)
    truth = basins(distribution, probes)

    def measure(size: int, random: np.random.Generator) -> list[dict[str, Any]]:
        data = distribution.sample(size, random)
        results = {name: method(data) for name, method in (methods or _METHODS).items()}
        return [
            {
                "method": name,
                "n_modes": result.n_clusters,
                "correct": result.n_clusters == n_true,
                "distance": distance_in_probability(truth, result.predict(probes)),
            }
            for name, result in results.items()
        ]

    return tabulate(measure, sizes, replicates, rng, n_jobs)
