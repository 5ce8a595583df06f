"""The four clustering methods."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar, Self

from sklearn.base import BaseEstimator, ClusterMixin

from ldtools._core.metrics import Metric
from ldtools._core.types import Ints, Table
from ldtools.estimators._checking import MetricMixin, new_rows, training_rows
from ldtools.modes.cluster import cluster
from ldtools.modes.clustering import Clustering
from ldtools.modes.depth_clustering import depth_clustering
from ldtools.modes.diagram import mode_diagram
from ldtools.modes.mean_shift import mean_shift


class _Clusterer(ClusterMixin, BaseEstimator):
    _method: ClassVar[Callable[..., Clustering]]

    def fit(self, X: Table, y: object = None) -> Self:
        """Cluster the training rows.

        Parameters
        ----------
        X : array_like of shape (n, d)
            The training rows.
        y : object, optional
            It is ignored, and is there for scikit-learn's pipelines.

        Returns
        -------
        self
            The estimator, with `labels_`, `cluster_centers_`, `n_clusters_` and `result_` set.
        """
        self.result_ = type(self)._method(training_rows(self, X), **self.get_params())
        self.labels_, self.cluster_centers_ = self.result_.labels, self.result_.modes
        self.n_clusters_ = self.result_.n_clusters
        return self

    def predict(self, X: Table) -> Ints:
        """Assign new rows to the fitted clusters, as `result_.predict` does.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The rows, with their columns in the order of training.

        Returns
        -------
        ndarray of int, shape (m,)
            The cluster of each row.
        """
        points = new_rows(self, X)
        return self.result_.predict(points)


class ModeClusterer(_Clusterer):
    """Cluster by the modes of the density, with nothing to tune.

    This is `ldtools.cluster` as a scikit-learn estimator. It measures distances, so put a
    scaler before it if the columns have different units.

    Parameters
    ----------
    n_clusters : int, optional
        The number of clusters, if it is known. By default the evidence decides.
    min_evidence : float, default 1.0
        The standard for a split, as a multiple of the dip that chance would make.

    Attributes
    ----------
    labels_ : ndarray of int, shape (n,)
        The cluster of each training row. Cluster 0 has the highest mode.
    cluster_centers_ : ndarray of shape (n_clusters_, d)
        The modes, highest first.
    n_clusters_ : int
        The number of clusters.
    result_ : Clustering
        The whole result of `ldtools.cluster`.

    See Also
    --------
    ldtools.cluster : The method and its sources.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.estimators.ModeClusterer().fit(faithful).n_clusters_
    2
    """

    _method = cluster

    def __init__(self, n_clusters: int | None = None, min_evidence: float = 1.0) -> None:
        self.n_clusters = n_clusters
        self.min_evidence = min_evidence


class MeanShiftClusterer(_Clusterer):
    """Cluster by moving each row uphill on a Gaussian kernel estimate.

    This is `ldtools.mean_shift` as a scikit-learn estimator. It measures distances, so put a
    scaler before it if the columns have different units.

    Parameters
    ----------
    bandwidth : float or str, optional
        The standard deviation of the kernel in the data's units, or the name of a rule of
        `ldtools.select_bandwidth`. The default is the rule "gradient".

    Attributes
    ----------
    labels_ : ndarray of int, shape (n,)
        The cluster of each training row. Cluster 0 has the highest mode.
    cluster_centers_ : ndarray of shape (n_clusters_, d)
        The modes, highest first.
    n_clusters_ : int
        The number of clusters.
    result_ : MeanShift
        The whole result of `ldtools.mean_shift`.

    See Also
    --------
    ldtools.mean_shift : The method, its formula and its sources.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.estimators.MeanShiftClusterer(bandwidth=0.3).fit(faithful).n_clusters_
    2
    """

    _method = mean_shift

    def __init__(self, bandwidth: float | str | None = None) -> None:
        self.bandwidth = bandwidth


class DepthClusterer(MetricMixin, _Clusterer):
    """Cluster by climbing local depth from row to row.

    This is `ldtools.depth_clustering` as a scikit-learn estimator. It measures distances, so
    put a scaler before it if the columns have different units.

    Parameters
    ----------
    tau : float, optional
        The largest size of a cell, in the data's units. The default is as in `ldtools.level_set`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `ldtools.local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    metric : str or callable, default "euclidean"
        The distance between two rows, as in `ldtools.local_depth`. With "precomputed", `X` holds
        the distances to the training rows.

    Attributes
    ----------
    labels_ : ndarray of int, shape (n,)
        The cluster of each training row. Cluster 0 has the highest mode.
    cluster_centers_ : ndarray of shape (n_clusters_, d)
        The modes, highest first.
    n_clusters_ : int
        The number of clusters.
    result_ : DepthClustering
        The whole result of `ldtools.depth_clustering`.

    See Also
    --------
    ldtools.depth_clustering : The method, its formula and its sources.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.estimators.DepthClusterer().fit(faithful).n_clusters_
    2
    """

    _method = depth_clustering

    def __init__(
        self,
        tau: float | None = None,
        *,
        kind: str = "lens",
        beta: float | None = None,
        metric: Metric = "euclidean",
    ) -> None:
        self.tau, self.kind, self.beta, self.metric = tau, kind, beta, metric


class ModeDiagramClusterer(_Clusterer):
    """Cluster around the rows that lie unusually far from any higher row.

    This is `ldtools.mode_diagram` as a scikit-learn estimator. It measures distances, so put a
    scaler before it if the columns have different units.

    Parameters
    ----------
    bandwidth : float or str, optional
        The standard deviation of the kernel in the data's units, or the name of a rule of
        `select_bandwidth`. The default is the rule "scott".
    m : float, default 3
        The number of scales by which a mode must lie above the diagram's line. A larger m gives
        fewer clusters.

    Attributes
    ----------
    labels_ : ndarray of int, shape (n,)
        The cluster of each training row. Cluster 0 has the highest mode.
    cluster_centers_ : ndarray of shape (n_clusters_, d)
        The modes, highest first.
    n_clusters_ : int
        The number of clusters.
    result_ : ModeDiagram
        The whole result of `ldtools.mode_diagram`.

    See Also
    --------
    ldtools.mode_diagram : The method, its formula and its sources.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.estimators.ModeDiagramClusterer().fit(faithful).n_clusters_
    2
    """

    _method = mode_diagram

    def __init__(self, bandwidth: float | str | None = None, *, m: float = 3) -> None:
        self.bandwidth, self.m = bandwidth, m
