"""A straight line that outliers cannot drag far."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ldtools._core.input import as_sample
from ldtools._core.order_statistics import median
from ldtools._core.types import Floats, Table
from ldtools._core.work_limit import guarded

_TUNING = 1.345
_NORMAL_MEDIAN_DEVIATION = 0.6745
_MAX_ROUNDS = 500


class Line(NamedTuple):
    """A fitted line y = intercept + slope · x, as returned by `huber_line`.

    Attributes
    ----------
    intercept : float
        The height of the line at x = 0.
    slope : float
        The rise of the line for each unit of x.
    scale : float
        The median absolute residual divided by 0.6745. For normal errors it estimates their
        standard deviation.
    """

    intercept: float
    slope: float
    scale: float

    def __repr__(self) -> str:
        return (
            f"Line(intercept={self.intercept:.3g}, slope={self.slope:.3g}, scale={self.scale:.3g})"
        )


@guarded
def huber_line(x: Table, y: Table) -> Line:
    """Fit a straight line that outliers in y cannot drag far.

    Huber's regression finds the intercept a and slope b that minimise

        Σ ρ((yᵢ − a − b xᵢ) / s)
        ρ(u) = u²/2 for |u| ≤ c,   c |u| − c²/2 otherwise,   c = 1.345

    The scale s is the median absolute residual divided by 0.6745. The line and the scale are
    updated in turn until they settle, as in R's `MASS::rlm`.

    Parameters
    ----------
    x : array_like of shape (n,)
        The predictor. It needs at least three values, and they must not all be equal.
    y : array_like of shape (n,)
        The response.

    Returns
    -------
    Line
        The named tuple (intercept, slope, scale).

    See Also
    --------
    mode_diagram : Uses this line to tell the modes from the other rows.

    References
    ----------
    Huber, P. J. (1964). Robust estimation of a location parameter. The Annals of Mathematical
    Statistics 35(1), 73–101.

    Examples
    --------
    >>> import ldtools as ld
    >>> round(ld.huber_line(range(9), [0, 1, 2, 3, 40, 5, 6, 7, 8]).slope, 3)
    1.0
    """
    xs, ys = (as_sample(values, least=3).values for values in (x, y))
    if xs.shape != ys.shape or xs.shape[1] != 1:
        raise ValueError(f"x and y must be flat and equally long, not {xs.shape} and {ys.shape}.")
    if np.ptp(xs) == 0:
        raise ValueError("x is constant, so no slope can be fitted.")
    return fit_huber(xs[:, 0], ys[:, 0])


def fit_huber(x: Floats, y: Floats) -> Line:
    weights, previous = np.ones(len(x)), np.full(len(x), np.inf)
    for _ in range(_MAX_ROUNDS):
        x_mean, y_mean = np.average(x, weights=weights), np.average(y, weights=weights)
        across = x - x_mean
        slope = np.sum(weights * across * (y - y_mean)) / np.sum(weights * across**2)
        residuals = y - y_mean - slope * across
        scale = median(np.abs(residuals)) / _NORMAL_MEDIAN_DEVIATION
        if scale <= 1e-13 * np.ptp(y) or np.abs(residuals - previous).max() <= 1e-10 * scale:
            break
        weights, previous = 1 / np.maximum(np.abs(residuals) / (_TUNING * scale), 1), residuals
    return Line(float(y_mean - slope * x_mean), float(slope), float(scale))
