"""A straight line that outliers cannot drag far."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Table

_TUNING = 1.345
_NORMAL_MEDIAN_DEVIATION = 0.6745
_MAX_ROUNDS = 500


class Line(NamedTuple):
    intercept: float
    slope: float
    scale: float

    def __repr__(self) -> str:
        return (
            f"Line(intercept={self.intercept:.3g}, slope={self.slope:.3g}, scale={self.scale:.3g})"
        )


def huber_line(x: Table, y: Table) -> Line:
    """Huber's regression of y on x, with tuning constant 1.345, as in R's `MASS::rlm`.

    `scale` is the median absolute residual over 0.6745: for normal errors, their deviation.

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
        scale = np.median(np.abs(residuals)) / _NORMAL_MEDIAN_DEVIATION
        if scale <= 1e-13 * np.ptp(y) or np.abs(residuals - previous).max() <= 1e-10 * scale:
            break
        weights, previous = 1 / np.maximum(np.abs(residuals) / (_TUNING * scale), 1), residuals
    return Line(float(y_mean - slope * x_mean), float(slope), float(scale))
