"""Local depth as a feature."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin

from ldtools._core.arguments import check_positives
from ldtools._core.types import Floats, Table
from ldtools.depth.local import local_depth
from ldtools.depth.quantile import tau_quantile
from ldtools.estimators._checking import new_rows, training_rows


class DepthTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """`ldtools.local_depth` in the training rows, with a column for each tau.

    If `tau` is None, `tau_` is `tau_quantile` at each `quantile`, and so has no units.
    """

    def __init__(
        self,
        tau: ArrayLike | None = None,
        *,
        quantile: ArrayLike = 0.1,
        kind: str = "lens",
        beta: float | None = None,
    ) -> None:
        self.tau, self.quantile, self.kind, self.beta = tau, quantile, kind, beta

    def _cell(self) -> dict[str, Any]:
        return {"kind": self.kind, "beta": self.beta}

    def fit(self, X: Table, y: object = None) -> Self:
        self.data_, tau = training_rows(self, X), self.tau
        if tau is None:
            tau = [tau_quantile(self.data_, q, **self._cell()) for q in np.ravel(self.quantile)]
        self.tau_ = check_positives("tau", tau, allow_inf=True).ravel()
        self._n_features_out = len(self.tau_)
        return self

    def transform(self, X: Table) -> Floats:
        points = new_rows(self, X)
        return local_depth(self.data_, points, tau=self.tau_, **self._cell()).T
