"""The refined control chart as an outlier detector."""

from __future__ import annotations

from typing import Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, OutlierMixin

from ldtools._core.arguments import check_share
from ldtools._core.types import Floats, Ints, Table
from ldtools.estimators._checking import chosen_directions, new_rows, training_rows
from ldtools.halfspace.charts import control_chart


class DepthOutlierDetector(OutlierMixin, BaseEstimator):
    """The refined chart of `ldtools.control_chart`, as an outlier detector for scikit-learn.

    Parameters
    ----------
    contamination : float, default 0.0027
        The false-alarm rate: the share of ordinary new points to call outliers. As is usual in
        scikit-learn, at least this share of the training rows, rounded, are called outliers too,
        unless some rows are equal.
    k : int, optional
        The number of rows in each tail of refined depth.
    tail : {"auto", "heavy", "general"}, default "auto"
        The model of the tail, as in `ldtools.fit_refined_depth`.
    directions : int, None or "auto", default "auto"
        The number of directions to try, or None for exact central depths. "auto" is exact up to
        two columns, and takes 500 directions beyond.

    Attributes
    ----------
    chart_ : ControlChart
        The fitted chart.
    offset_ : float
        The score below which a point is an outlier.

    See Also
    --------
    ldtools.control_chart : The method.

    Examples
    --------
    >>> import ldtools as ld
    >>> rows = ld.distributions.normal(2).sample(200, rng=0)
    >>> ld.estimators.DepthOutlierDetector().fit(rows).predict([[1, 1], [9, 9]])
    array([ 1, -1])
    """

    def __init__(
        self,
        contamination: float = 0.0027,
        *,
        k: int | None = None,
        tail: str = "auto",
        directions: int | str | None = "auto",
    ) -> None:
        self.contamination, self.k, self.tail, self.directions = contamination, k, tail, directions

    def fit(self, X: Table, y: object = None) -> Self:
        """Build the chart.

        Parameters
        ----------
        X : array_like of shape (n, d)
            The reference rows.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted estimator.
        """
        rows = training_rows(self, X)
        self.chart_ = control_chart(
            pd.DataFrame(rows, columns=getattr(self, "feature_names_in_", None)),
            false_alarm_rate=check_share("contamination", self.contamination),
            k=self.k,
            tail=self.tail,
            directions=chosen_directions(self.directions, rows.shape[1]),
        )
        self.chart_ = self.chart_._signalling(rows, round(self.contamination * len(rows)))
        self.offset_ = self.chart_.threshold
        return self

    def score_samples(self, X: Table) -> Floats:
        """Score points: the lower, the stranger.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The points.

        Returns
        -------
        ndarray of shape (m,)
            The refined depth. Past the end point of a "general" tail, it goes on falling below 0.
        """
        points = new_rows(self, X)
        return self.chart_.score(points)

    def decision_function(self, X: Table) -> Floats:
        """Score points so that outliers are negative.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The points.

        Returns
        -------
        ndarray of shape (m,)
            The score less `offset_`.
        """
        return self.score_samples(X) - self.offset_

    def predict(self, X: Table) -> Ints:
        """Say which points are outliers.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The points.

        Returns
        -------
        ndarray of shape (m,)
            −1 for an outlier, and 1 for any other point.
        """
        points = new_rows(self, X)
        return np.where(self.chart_.signals(points), -1, 1)
