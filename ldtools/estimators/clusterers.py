"""The four clustering methods."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar, Self

from sklearn.base import BaseEstimator, ClusterMixin

from ldtools._core.types import Ints, Table
from ldtools.estimators._checking import new_rows, training_rows
from ldtools.modes.cluster import cluster
from ldtools.modes.clustering import Clustering
from ldtools.modes.depth_clustering import depth_clustering
from ldtools.modes.diagram import mode_diagram
from ldtools.modes.mean_shift import mean_shift


class _Clusterer(ClusterMixin, BaseEstimator):
    _method: ClassVar[Callable[..., Clustering]]

    def fit(self, X: Table, y: object = None) -> Self:
        """Sets `labels_`, `cluster_centers_` (the modes), `n_clusters_` and the whole `result_`."""
        self.result_ = type(self)._method(training_rows(self, X), **self.get_params())
        self.labels_, self.cluster_centers_ = self.result_.labels, self.result_.modes
        self.n_clusters_ = self.result_.n_clusters
        return self

    def predict(self, X: Table) -> Ints:
        points = new_rows(self, X)
        return self.result_.predict(points)


class ModeClusterer(_Clusterer):
    """`ldtools.cluster`, which has nothing to tune."""

    _method = cluster


class MeanShiftClusterer(_Clusterer):
    """`ldtools.mean_shift`."""

    _method = mean_shift

    def __init__(self, bandwidth: float | str | None = None) -> None:
        self.bandwidth = bandwidth


class DepthClusterer(_Clusterer):
    """`ldtools.depth_clustering`."""

    _method = depth_clustering

    def __init__(
        self, tau: float | None = None, *, kind: str = "lens", beta: float | None = None
    ) -> None:
        self.tau, self.kind, self.beta = tau, kind, beta


class ModeDiagramClusterer(_Clusterer):
    """`ldtools.mode_diagram`."""

    _method = mode_diagram

    def __init__(self, bandwidth: float | str | None = None, *, m: float = 3) -> None:
        self.bandwidth, self.m = bandwidth, m
