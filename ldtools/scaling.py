"""Puts columns on a common scale."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
from narwhals.stable.v2.dependencies import is_pandas_dataframe, is_pandas_series

from ldtools._core.frame import decimal_factor
from ldtools._core.input import ScaleWarning, as_narwhals, as_sample, spread, unpack
from ldtools._core.types import Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded


@guarded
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
    table
        The rescaled `points`, or `data` if none were given. A data frame, a series, a record array
        or a dict stays one and keeps its labels; a lazy frame is collected. Anything else becomes
        an array of the same shape.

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
    data, points = _collected(data), _collected(points)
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


def _collected(table: Any) -> Any:
    """A lazy frame is run once, and not each time that it is looked at."""
    frame = None if is_pandas_dataframe(table) else as_narwhals(table)
    return table if frame is None else frame.to_native()


def _shaped_like(original: Any, values: Any, names: Any) -> Any:
    shape, own_names, _ = unpack(original, "points")
    labels: Any = list(names or own_names or ())
    if is_pandas_dataframe(original):
        columns = labels if names else original.columns
        return type(original)(values, index=original.index, columns=columns)
    if is_pandas_series(original):
        is_named_row = values.shape[1] > 1 and set(labels) == set(original.index)
        index = labels if is_named_row else original.index
        return type(original)(values.ravel(), index=index, name=original.name)
    wrapped = nw.from_native(original, allow_series=True, pass_through=True)
    if isinstance(wrapped, nw.Series) and len(shape) == 1:
        backend = wrapped.implementation
        return nw.new_series(wrapped.name, values.ravel(), backend=backend).to_native()
    if own_names is None:
        return values.reshape(shape)
    by_name = dict(zip(labels, values.T, strict=True))
    if isinstance(wrapped, nw.DataFrame):
        return nw.from_dict(by_name, backend=wrapped.implementation).to_native()
    return by_name if isinstance(original, Mapping) else np.rec.fromarrays(values.T, names=labels)
