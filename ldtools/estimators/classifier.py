"""The DD-classifier."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from ldtools._core.arguments import check_choice
from ldtools._core.types import Table
from ldtools.estimators._checking import AS_FLOATS, chosen_directions, new_rows
from ldtools.halfspace.classifier import dd_classifier

_MIN_TAIL_ROWS = 20


class DepthClassifier(ClassifierMixin, BaseEstimator):
    """`ldtools.dd_classifier`, kept as `rule_`.

    `depth` is "refined", "empirical" or "auto", which is refined unless a class has under 20
    distinct rows to fit its tail on; `depth_` is the one used. `k` and `tail` are those of refined
    depth, and `directions` is as in `DepthOutlierDetector`.
    """

    def __init__(
        self,
        depth: str = "auto",
        *,
        k: int | None = None,
        tail: str = "auto",
        directions: int | str | None = "auto",
    ) -> None:
        self.depth, self.k, self.tail, self.directions = depth, k, tail, directions

    def fit(self, X: Table, y: ArrayLike) -> Self:
        rows, labels = validate_data(self, X, y, ensure_min_samples=2, **AS_FLOATS)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        self.depth_ = check_choice("depth", self.depth, ("auto", "refined", "empirical"))
        if self.depth_ == "auto":
            fewest = min(len(np.unique(rows[labels == name], axis=0)) for name in self.classes_)
            self.depth_ = "refined" if fewest >= _MIN_TAIL_ROWS else "empirical"
        options: dict[str, Any] = {"directions": chosen_directions(self.directions, rows.shape[1])}
        options |= {"k": self.k, "tail": self.tail} if self.depth_ == "refined" else {}
        self.rule_ = dd_classifier(rows, labels, depth=self.depth_, **options)
        return self

    def predict(self, X: Table) -> NDArray[Any]:
        points = new_rows(self, X)
        return self.rule_.predict(points).astype(self.classes_.dtype)
