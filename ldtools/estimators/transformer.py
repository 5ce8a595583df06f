"""Local depth as a feature."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin

from ldtools._core.arguments import check_positives
from ldtools._core.metrics import Metric
from ldtools._core.types import Floats, Table
from ldtools.depth._left_out import left_out_depth
from ldtools.depth.local import local_depth
from ldtools.depth.quantile import tau_quantile
from ldtools.estimators._checking import MetricMixin, new_rows, training_rows


class DepthTransformer(
    MetricMixin, ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator
):
    """Turn each row into its local depth among the training rows.

    This is `ldtools.local_depth` as a scikit-learn transformer. The output has one column for
    each tau. It measures distances, so put a scaler before it if the columns have different
    units.

    Parameters
    ----------
    tau : float or sequence of float, optional
        The largest size of a cell, in the data's units. By default it is chosen by `quantile`.
    quantile : float or sequence of float, default 0.1
        If `tau` is None, each tau is this quantile of the sizes of the training rows' cells.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `ldtools.local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    metric : str or callable, default "euclidean"
        The distance between two rows, as in `ldtools.local_depth`. With "precomputed", `X` holds
        the distances to the training rows.
    leave_out : bool, default False
        Whether `fit_transform` drops each row from its own count. A row is a corner of cells that
        hold it, so otherwise the training rows are deeper than fresh ones. Use it in a pipeline.

    Attributes
    ----------
    tau_ : ndarray of shape (t,)
        The tau of each output column.
    data_ : ndarray of shape (n, d)
        The training rows.

    See Also
    --------
    ldtools.local_depth : The method, its formula and its sources.
    ldtools.tau_quantile : The choice of tau.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.estimators.DepthTransformer(quantile=[0.05, 0.2]).fit_transform(faithful).shape
    (272, 2)
    """

    def __init__(
        self,
        tau: ArrayLike | None = None,
        *,
        quantile: ArrayLike = 0.1,
        kind: str = "lens",
        beta: float | None = None,
        metric: Metric = "euclidean",
        leave_out: bool = False,
    ) -> None:
        self.tau, self.quantile, self.kind, self.beta = tau, quantile, kind, beta
        self.metric, self.leave_out = metric, leave_out

    def _cell(self) -> dict[str, Any]:
        return {"kind": self.kind, "beta": self.beta, "metric": self.metric}

    def fit(self, X: Table, y: object = None) -> Self:
        """Store the training rows, and choose tau from them if it was not given.

        Parameters
        ----------
        X : array_like of shape (n, d)
            The training rows.
        y : object, optional
            It is ignored, and is there for scikit-learn's pipelines.

        Returns
        -------
        self
            The transformer, with `data_` and `tau_` set.
        """
        self.data_, tau = training_rows(self, X), self.tau
        if tau is None:
            tau = [tau_quantile(self.data_, q, **self._cell()) for q in np.ravel(self.quantile)]
        self.tau_ = check_positives("tau", tau, allow_inf=True).ravel()
        self._n_features_out = len(self.tau_)
        return self

    def fit_transform(self, X: Table, y: object = None) -> Floats:
        """Fit, and compute the local depth of the training rows.

        Parameters
        ----------
        X : array_like of shape (n, d)
            The training rows.
        y : object, optional
            It is ignored, and is there for scikit-learn's pipelines.

        Returns
        -------
        ndarray of shape (n, t)
            The depth of each row among all the rows, or with `leave_out` among the others. The
            values of `tau_`, and any spreads that the metric needs, come from all the rows.
        """
        self.fit(X)
        if not self.leave_out:
            return self.transform(X)
        return left_out_depth(self.data_, self.tau_, **self._cell()).T

    def transform(self, X: Table) -> Floats:
        """Compute the local depth of rows among the training rows.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The rows, with their columns in the order of training.

        Returns
        -------
        ndarray of shape (m, t)
            The depth of each row at each value of `tau_`.
        """
        points = new_rows(self, X)
        return local_depth(self.data_, points, tau=self.tau_, **self._cell()).T
