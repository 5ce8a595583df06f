"""The result that every clustering method returns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.wording import abridged


@dataclass(frozen=True, eq=False, repr=False)
class Clustering:
    """`labels` gives each row's cluster, and `modes[label]` its peak; 0 is the highest."""

    labels: Ints
    modes: Floats
    _cloud: Cloud

    @property
    def n_clusters(self) -> int:
        return len(self.modes)

    @property
    def data(self) -> Floats:
        return self._cloud.sample.values

    def predict(self, points: Table) -> Ints:
        """The cluster of the row nearest to each point."""
        cloud = self._cloud
        return self.labels[cloud.row_of[cloud.nearest_site(cloud.sample.query(points))]]

    def _settings(self) -> str:
        return ""

    def __repr__(self) -> str:
        sizes = abridged(np.bincount(self.labels).tolist(), 8)
        name = type(self).__name__
        return f"{name}({self._settings()}n_clusters={self.n_clusters}, sizes=[{sizes}])"
