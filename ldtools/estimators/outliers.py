"""The refined control chart as an outlier detector."""

from __future__ import annotations

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, OutlierMixin

from ldtools._core.arguments import check_share
from ldtools._core.types import Floats, Ints, Table
from ldtools.estimators._checking import chosen_directions, new_rows, training_rows
from ldtools.halfspace.charts import control_chart


class DepthOutlierDetector(OutlierMixin, BaseEstimator):
    """`ldtools.control_chart` on refined depth, kept as `chart_`. Outliers are predicted as −1.

    `contamination` is the false-alarm rate. `directions` is None for exact central depths, a
    number of random directions, or "auto": exact up to two columns, and 500 beyond.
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
        rows = training_rows(self, X)
        self.chart_ = control_chart(
            rows,
            false_alarm_rate=check_share("contamination", self.contamination),
            k=self.k,
            tail=self.tail,
            directions=chosen_directions(self.directions, rows.shape[1]),
        )
        self.offset_ = self.chart_.threshold
        return self

    def score_samples(self, X: Table) -> Floats:
        """The refined depth. Past an estimated end point it goes on falling, below 0."""
        points = new_rows(self, X)
        return self.chart_.score(points)

    def decision_function(self, X: Table) -> Floats:
        return self.score_samples(X) - self.offset_

    def predict(self, X: Table) -> Ints:
        points = new_rows(self, X)
        return np.where(self.chart_.signals(points), -1, 1)
