"""The result that every clustering method returns."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.wording import abridged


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

    def _settings(self) -> str:
        return ""

    def __repr__(self) -> str:
        sizes = abridged(np.bincount(self.labels).tolist(), 8)
        name = type(self).__name__
        summary = f"{name}({self._settings()}n_clusters={self.n_clusters}, sizes=[{sizes}])"
        return f"{summary}\n{self.note}".strip()
