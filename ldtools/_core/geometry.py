"""Checks and constants that methods with volumes in them share."""

import math

import numpy as np

from ldtools._core.frame import EPS
from ldtools._core.input import Sample, check_rows
from ldtools._core.types import Floats


def log_ball_volume(d: int) -> float:
    return d / 2 * math.log(math.pi) - math.lgamma(d / 2 + 1)


def ball_volume(d: int) -> float:
    return math.exp(log_ball_volume(d))


def is_flat(values: Floats) -> bool:
    """Whether the rows lie in a hyperplane, as far as their rounding error lets one tell."""
    shifted = values - values[0]
    widths = np.abs(shifted).max(axis=0)
    if len(values) <= values.shape[1] or not widths.all():
        return True
    noise = EPS * float((np.abs(values).max(axis=0) / widths).sum()) * len(values) ** 0.5
    return bool(np.linalg.svd(shifted / widths, compute_uv=False)[-1] <= 8 * noise)


def check_spread(sample: Sample) -> None:
    if (sample.values == sample.values[0]).all():
        raise ValueError("All rows of data are equal, so they have no spread.")


def check_volume(sample: Sample) -> None:
    """Refuse data whose convex hull has no volume, and say why."""
    check_rows(sample.values.shape, sample.d + 1)
    check_spread(sample)
    for column in np.flatnonzero((sample.values == sample.values[0]).all(axis=0)).tolist():
        raise ValueError(
            f"Column {sample.column_name(column)} is constant, so the data have no volume. Drop it."
        )
    if is_flat(sample.values):
        raise ValueError(
            "The data lie in a subspace (some combination of the columns is constant), so they "
            "have no volume. Drop a column that the others determine."
        )
