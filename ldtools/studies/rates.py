"""Reads a rate of convergence off a table."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positives


class Slope(NamedTuple):
    """The slope of a line on log-log axes, as returned by `loglog_slope`.

    Attributes
    ----------
    slope : float
        The fitted slope, which is p if y is proportional to x^p.
    standard_error : float
        The standard error of the slope, estimated from the residuals.
    """

    slope: float
    standard_error: float

    def __repr__(self) -> str:
        return f"slope {self.slope:.2f} ± {self.standard_error:.2f}"


def loglog_slope(x: ArrayLike, y: ArrayLike) -> Slope:
    """Fit a line to log y against log x by least squares, and give its slope.

    Parameters
    ----------
    x, y : array_like of shape (m,)
        At least three pairs of positive numbers. The values of `x` must not all be equal.

    Returns
    -------
    Slope
        A named pair of the `slope` and its `standard_error`, which comes from the residuals.

    See Also
    --------
    fitted_slopes : The slopes of a study's errors against n, for each method.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.studies.loglog_slope([1, 2, 4], [3, 12, 48])
    slope 2.00 ± 0.00
    """
    log_x, log_y = np.log(check_positives("x", x)), np.log(check_positives("y", y))
    if log_x.shape != log_y.shape or log_x.size < 3 or np.ptp(log_x) == 0:
        raise ValueError(
            "A slope needs x and y of the same length, at least 3, with x not constant; "
            f"they have lengths {log_x.size} and {log_y.size}."
        )
    log_x, log_y = log_x - log_x.mean(), log_y - log_y.mean()
    slope = log_x @ log_y / (log_x @ log_x)
    variance = np.sum((log_y - slope * log_x) ** 2) / (len(log_x) - 2)
    return Slope(float(slope), float(np.sqrt(variance / (log_x @ log_x))))


def rms_errors(errors: pd.DataFrame, column: str) -> pd.DataFrame:
    """Summarise a study by the root mean square of one column, for each n and method.

    Parameters
    ----------
    errors : DataFrame
        A table with the columns `n` and `method`, such as one from `ellipsoid_errors`,
        `interval_errors` or `boundary_errors`.
    column : str
        The column of errors. Rows in which it is NaN are left out.

    Returns
    -------
    DataFrame
        The root mean squares, with a row for each n and a column for each method.

    See Also
    --------
    fitted_slopes : The rate at which these fall.

    Examples
    --------
    >>> import pandas as pd
    >>> import ldtools as ld
    >>> errors = pd.DataFrame({"n": [1, 1, 4, 4], "method": "mean", "error": [2, -2, 1, -1]})
    >>> ld.studies.rms_errors(errors, "error").to_dict()
    {'mean': {1: 2.0, 4: 1.0}}
    """
    return pd.DataFrame(_squares(errors, column).mean().unstack("method") ** 0.5)


def fitted_slopes(errors: pd.DataFrame, column: str) -> pd.DataFrame:
    """Estimate each method's rate of convergence, as the slope of log RMS error on log n.

    A slope of −1/3 means that the root mean square (RMS) error falls like n^(−1/3).

    Parameters
    ----------
    errors : DataFrame
        A table with the columns `n` and `method` and at least two values of n, such as one from
        `ellipsoid_errors`, `interval_errors` or `boundary_errors`.
    column : str
        The column of errors. Rows in which it is NaN are left out.

    Returns
    -------
    DataFrame
        One row for each method, with the columns `slope` and `standard_error`. The standard error
        comes from the spread of the replicates, so it does not show whether the points lie on a
        straight line.

    See Also
    --------
    rms_errors : The errors that the slopes are fitted to.
    ldtools.plot.rates : A plot of the errors, labelled with these slopes.

    Examples
    --------
    >>> import pandas as pd
    >>> import ldtools as ld
    >>> errors = pd.DataFrame({"n": [1, 1, 4, 4], "method": "mean", "error": [2, -2, 1, -1]})
    >>> ld.studies.fitted_slopes(errors, "error").slope.round(3).to_dict()
    {'mean': -0.5}
    """
    squares = _squares(errors, column)
    means, spreads = squares.mean().unstack("method"), squares.sem().unstack("method")
    if len(means) < 2:
        raise ValueError("A slope needs errors at two values of n or more.")
    log_n = np.log(means.index.to_numpy(dtype=float))
    levers = (log_n - log_n.mean()) / (2 * len(log_n) * log_n.var())
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = levers @ np.log(means.to_numpy())
        variance = levers**2 @ (spreads / means).to_numpy() ** 2
    return pd.DataFrame({"slope": slope, "standard_error": variance**0.5}, index=means.columns)


def _squares(errors: pd.DataFrame, column: str) -> Any:
    if not isinstance(errors, pd.DataFrame) or not {"n", "method", column} <= set(errors):
        raise ValueError(f"errors must be a table with the columns 'n', 'method' and {column!r}.")
    present = errors.dropna(subset=column)
    return (present[column] ** 2).groupby([present["n"], present["method"]])


def rms(values: ArrayLike) -> float:
    """The root mean square."""
    return float(np.sqrt(np.mean(np.square(values))))
