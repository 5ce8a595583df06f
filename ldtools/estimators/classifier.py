"""The DD-classifier."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from ldtools._core.arguments import check_choice
from ldtools._core.geometry import is_flat
from ldtools._core.types import Floats, Table
from ldtools.estimators._checking import AS_FLOATS, chosen_directions, for_scikit_learn, new_rows
from ldtools.halfspace.classifier import dd_classifier

_MIN_TAIL_ROWS = 20


class DepthClassifier(ClassifierMixin, BaseEstimator):
    """The DD-classifier of `ldtools.dd_classifier`, for scikit-learn.

    Parameters
    ----------
    depth : {"auto", "refined", "empirical"}, default "auto"
        "auto" is refined depth, unless a class has under 20 distinct rows or lies in a subspace.
    k : int, optional
        The number of rows in each tail of refined depth.
    tail : {"auto", "heavy", "general"}, default "auto"
        The model of the tail, as in `ldtools.fit_refined_depth`.
    directions : int, None or "auto", default "auto"
        The number of directions to try, or None for exact central depths. "auto" is exact up to
        two columns, and takes some hundreds of directions beyond.

    Attributes
    ----------
    classes_ : ndarray
        The labels.
    depth_ : str
        The depth that was used.
    rule_ : DDClassifier
        The fitted rule.

    See Also
    --------
    ldtools.dd_classifier : The method.

    Examples
    --------
    >>> import ldtools as ld
    >>> iris = ld.datasets.iris()
    >>> flowers, species = iris.drop(columns="species"), iris["species"]
    >>> ld.estimators.DepthClassifier().fit(flowers, species).score(flowers, species) > 0.95
    True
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
        """Learn the rule.

        Parameters
        ----------
        X : array_like of shape (n, d)
            The training rows.
        y : array_like of shape (n,)
            Their labels.

        Returns
        -------
        self
            The fitted estimator.
        """
        X, y = for_scikit_learn(X), for_scikit_learn(y) if np.ma.is_masked(y) else y
        rows, labels = validate_data(self, X, y, ensure_min_samples=2, **AS_FLOATS)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        self.depth_ = check_choice("depth", self.depth, ("auto", "refined", "empirical"))
        if self.depth_ == "auto":
            groups = (np.unique(rows[labels == name], axis=0) for name in self.classes_)
            has_tails = all(len(own) >= _MIN_TAIL_ROWS and not is_flat(own) for own in groups)
            self.depth_ = "refined" if has_tails else "empirical"
        options: dict[str, Any] = {"directions": chosen_directions(self.directions, rows.shape[1])}
        if self.depth_ == "refined":
            is_default = self.tail == self.directions == "auto"
            options = {"k": self.k, "tail": self.tail} | ({} if is_default else options)
        self.rule_ = dd_classifier(rows, labels, depth=self.depth_, **options)
        return self

    def predict(self, X: Table) -> NDArray[Any]:
        """Label points.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The points.

        Returns
        -------
        ndarray of shape (m,)
            One of `classes_` for each point.
        """
        points = new_rows(self, X)
        return self.rule_.predict(points).astype(self.classes_.dtype)

    def decision_function(self, X: Table) -> Floats:
        """Score how strongly each point belongs to each class.

        Parameters
        ----------
        X : array_like of shape (m, d)
            The points.

        Returns
        -------
        ndarray of shape (m,) or (m, n_classes)
            For two classes, a score that is positive for the second. For more, a column for each.
        """
        points = new_rows(self, X)
        return self.rule_.decision_function(points)
