"""Input in scikit-learn's manner, and the default that the halfspace estimators share."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import issparse
from sklearn.utils.validation import check_is_fitted, validate_data

from ldtools._core.input import as_array, as_dataframe, as_points, as_sample, unpack
from ldtools._core.metrics import Metric, check_latitude_first
from ldtools._core.types import Floats, Table

# float32 is let through, so that ldtools can restore its decimals.
AS_FLOATS = {"dtype": [np.float64, np.float32]}
_MAX_EXACT_COLUMNS = 2
_DIRECTIONS = 500


class MetricMixin:
    """Has cross-validation cut a table of distances by its columns as well as its rows."""

    metric: Metric

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags


def for_scikit_learn(table: Any) -> Any:
    """scikit-learn drops masks, and each release knows the names of different kinds of table."""
    if issparse(table) or isinstance(table, pd.DataFrame | pd.Series):
        return table
    shape, names, columns = unpack(table, "X")
    if names is not None and len(shape) == 2:
        return as_dataframe(dict(zip(names, columns, strict=True)))
    return table if type(table) is np.ndarray else as_array(table, "X")


def training_rows(estimator: Any, table: Table) -> Floats:
    rows = validate_data(estimator, for_scikit_learn(table), ensure_min_samples=2, **AS_FLOATS)
    if getattr(estimator, "metric", None) == "haversine" and rows.shape[1] == 2:
        check_latitude_first(tuple(getattr(estimator, "feature_names_in_", ())))
    return as_sample(rows).values


def new_rows(estimator: Any, table: Table) -> Floats:
    check_is_fitted(estimator)
    rows = validate_data(estimator, for_scikit_learn(table), reset=False, **AS_FLOATS)
    return as_points(rows, estimator.n_features_in_)


def chosen_directions(directions: Any, d: int) -> Any:
    """Exact depth takes n^(d−1) steps at each point, too many for a search over parameters."""
    if isinstance(directions, str) and directions == "auto":
        return None if d <= _MAX_EXACT_COLUMNS else _DIRECTIONS
    return directions
