"""Puts columns on a common scale."""

from __future__ import annotations

from typing import Any

import numpy as np

from ldtools._core.frame import decimal_factor
from ldtools._core.input import ScaleWarning, as_sample, spread
from ldtools._core.types import Table
from ldtools._core.warn import warn


def standardize(data: Table, points: Table | None = None) -> Any:
    """Put the columns on a common scale, with mean 0 and standard deviation 1.

    Each value x becomes

        (x − mean of its column) / (standard deviation of its column)

    where the standard deviation has the divisor n − 1. Most methods measure distances in the
    data's units, so standardize first if the columns have different units.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    points : array_like of shape (m, d), optional
        Other points to rescale, by the means and standard deviations of `data`.

    Returns
    -------
    ndarray, pandas.DataFrame or pandas.Series
        The rescaled `points`, or `data` if none were given. A DataFrame or Series stays one and
        keeps its labels. Anything else becomes an array of the same shape.

    Raises
    ------
    ValueError
        If a column of `data` is constant.

    See Also
    --------
    ScaleWarning : The warning that columns differ widely in spread.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.standardize([[1, 100], [2, 300], [3, 200]])
    array([[-1., -1.],
           [ 0.,  1.],
           [ 1.,  0.]])
    """
    sample = as_sample(data)
    if note := sample.codes_note():
        warn(f"{note} It decides that column's scale, and squeezes the rest flat.", ScaleWarning)
    result = sample.query(points).copy()
    for column, values in enumerate(sample.values.T):
        # As integers, decimals lose a large offset exactly, and so keep their ties.
        factor = decimal_factor(values)
        if factor is not None:
            values = np.rint(values * factor)
            result[:, column] = values if points is None else result[:, column] * factor
        if np.ptp(values) == 0:
            raise ValueError(
                f"Column {sample.column_name(column)} is constant, so it has no spread to "
                "divide by. Drop it."
            )
        shifted = values - values.min()
        result[:, column] = (result[:, column] - values.min() - shifted.mean()) / spread(shifted)
    return _shaped_like(data if points is None else points, result, sample.names)


def _shaped_like(original: Any, values: Any, names: Any) -> Any:
    import pandas as pd

    if isinstance(original, pd.DataFrame):
        same_names = names is not None and set(names) == set(original.columns)
        columns = list(names) if same_names else original.columns
        return pd.DataFrame(values, index=original.index, columns=columns)
    if isinstance(original, pd.Series):
        is_named_row = values.shape[1] > 1 and set(names or ()) == set(original.index)
        index = list(names) if is_named_row else original.index
        return pd.Series(values.ravel(), index=index, name=original.name)
    return values.reshape(np.shape(original))
