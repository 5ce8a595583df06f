"""The result that every clustering method returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.cloud import Cloud
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._core.wording import abridged
from ldtools._core.work_limit import guarded
from ldtools.modes._stability import MIN_ROWS, Refit, mean_overlaps

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Split:
    """The evidence that two peaks belong to different clusters.

    Attributes
    ----------
    clusters : tuple of int
        The clusters of the two peaks. They are the same if the split was refused.
    peaks : ndarray of shape (2, d)
        Where the two peaks are.
    evidence : float
        The depth of the dip between them, as a multiple of what chance would make. Above 1 it is
        taken for real. It is infinite if no chain of near neighbours joins the two.
    """

    clusters: tuple[int, int]
    peaks: Floats
    evidence: float

    def __repr__(self) -> str:
        return f"Split(clusters={self.clusters}, evidence={self.evidence:.2f})"


@guarded
@dataclass(frozen=True, eq=False, repr=False)
class Clustering:
    """A division of the rows into clusters, each with a mode.

    `cluster` returns one, and the results of the other clustering methods extend it.

    Attributes
    ----------
    labels : ndarray of int, shape (n,)
        The cluster of each row. Cluster 0 has the highest mode.
    modes : ndarray of shape (n_clusters, d)
        The mode of each cluster, highest first.
    splits : tuple of Split
        From `cluster`, the evidence for each split that it kept, weakest first.
    refused : Split or None
        From `cluster`, the best split that it refused, if it weighed any.
    note : str
        Empty, unless the recording calls for a word: categories, a cap, heaps or a likely code.
    """

    labels: Ints
    modes: Floats
    _cloud: Cloud
    splits: tuple[Split, ...] = field(default=(), kw_only=True)
    refused: Split | None = field(default=None, kw_only=True)
    note: str = field(default="", kw_only=True)
    _refit: Refit | None = field(default=None, kw_only=True)

    @property
    def n_clusters(self) -> int:
        """The number of clusters."""
        return len(self.modes)

    @property
    def data(self) -> Floats:
        """The rows that were clustered, as an array of shape (n, d)."""
        return self._cloud.sample.values

    def predict(self, points: Table) -> Ints:
        """Assign new points to the clusters.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points, one in each row. On the line, a flat array will do.

        Returns
        -------
        ndarray of int, shape (m,)
            The cluster of the row nearest to each point.
        """
        cloud = self._cloud
        return self.labels[cloud.row_of[cloud.nearest_site(cloud.sample.query(points))]]

    def stability(self, *, subsamples: int = 50, rng: Seed = 0) -> Floats:
        """Measure how well each cluster comes back when half of the rows are clustered again.

        On each half, a cluster C is matched with the new cluster D that has the greatest Jaccard
        overlap with it, counting only the rows of that half:

            |C ∩ D| / |C ∪ D|

        Its stability is the mean overlap, over the halves that hold any of its rows. Near 1 the
        cluster always returns. At about 0.6 or below it is often cut up or merged with another.

        Parameters
        ----------
        subsamples : int, default 50
            The number of halves, at least 2. Each costs one fit to n/2 rows.
        rng : int or numpy.random.Generator, default 0
            The seed of the halves.

        Returns
        -------
        ndarray of shape (n_clusters,)
            The stability of each cluster, from 0 to 1.

        Raises
        ------
        ValueError
            If there are fewer than 20 rows, or the result did not come from a clustering method.

        See Also
        --------
        summary : A table with the sizes, modes and evidence too.

        Notes
        -----
        What you gave stays fixed, such as `tau`, `bandwidth` or `n_clusters`, and what the method
        chose is chosen again. A tree keeps its tau. Numbers of rows, such as `neighbors` in
        `depth_clustering`, are halved with the data. A `density` that was estimated from these
        rows is estimated again. Heights given as an array cannot be, so their noise is left out
        and the clusters look more stable than they are.

        Stable does not mean real. A single cluster is nearly always stable, and so can be the
        pieces of one long bump that was forced into `n_clusters`.

        References
        ----------
        Hennig, C. (2007). Cluster-wise assessment of cluster stability. Computational Statistics
        and Data Analysis 52(1), 258–271.

        Examples
        --------
        >>> import ldtools as ld
        >>> result = ld.cluster(ld.standardize(ld.datasets.old_faithful()))
        >>> result.stability() > 0.9
        array([ True,  True])
        """
        count, random = check_integer("subsamples", subsamples, least=2), check_rng(rng)
        if (refit := self._refit) is None:
            raise ValueError(
                "This Clustering was not made by a clustering method, so it cannot be fitted "
                "again. Stability needs the result of one, such as ldtools.cluster."
            )
        cloud, labels = self._cloud, self.labels
        if refit.source is not None:
            cloud, labels = refit.source, self.predict(refit.source.sample.values)
        return mean_overlaps(refit, cloud, labels, self.n_clusters, count, random)

    def summary(self, *, subsamples: int = 50, rng: Seed = 0) -> pd.DataFrame:
        """List the clusters, with how far each can be trusted.

        Parameters
        ----------
        subsamples : int, default 50
            The number of halves, as in `stability`.
        rng : int or numpy.random.Generator, default 0
            The seed of the halves.

        Returns
        -------
        pandas.DataFrame
            A row for each cluster, with its `size`, its mode in each column of the data, its
            `evidence` and its `stability`. The evidence is that of its weakest `Split` from another
            cluster, so 1 is the bar. It is NaN if there is no split, as with any method but
            `cluster`. The stability is NaN where `stability` would refuse the result.
        """
        import pandas as pd

        sample, count = self._cloud.sample, self.n_clusters
        names = sample.names or [f"x{column + 1}" for column in range(sample.d)]
        table = pd.DataFrame(self.modes, columns=[f"mode {name}" for name in names], copy=True)
        table.insert(0, "size", np.bincount(self.labels, minlength=count))
        table["evidence"] = [
            min((each.evidence for each in self.splits if label in each.clusters), default=np.nan)
            for label in range(count)
        ]
        can_refit = self._refit is not None and sample.n >= MIN_ROWS
        table["stability"] = self.stability(subsamples=subsamples, rng=rng) if can_refit else np.nan
        return table.rename_axis("cluster")

    def _settings(self) -> str:
        return ""

    def __repr__(self) -> str:
        sizes = abridged(np.bincount(self.labels).tolist(), 8)
        name = type(self).__name__
        summary = f"{name}({self._settings()}n_clusters={self.n_clusters}, sizes=[{sizes}])"
        return f"{summary}\n{self.note}".strip()
