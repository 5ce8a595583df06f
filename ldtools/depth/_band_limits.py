"""Confidence limits for the population's local depth, from its measured noise."""

import math

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtr, stdtrit

from ldtools._core.cells import Cell
from ldtools._core.geometry import ball_volume
from ldtools._core.types import Floats
from ldtools.depth._band_noise import SPLITS, Noise
from ldtools.depth.constants import tuple_volume, variance_factor

_LOPSIDED = 3
_DRAWS = 2000
_POINTS_AT_ONCE = 1000


def depth_limits(noise: Noise, cell: Cell, n: int, miss: float) -> tuple[Floats, Floats]:
    """Limits that the population's depth falls outside with probability `miss`."""
    center, k = noise.center, cell.k
    if k == 1:
        return _count_limits(noise, n, miss)
    if np.isnan(noise.errors).any():
        return np.zeros_like(center), np.ones_like(center)
    # Student's quantile allows for the error of a variance that comes from few splits.
    z = -stdtrit(SPLITS, miss / 2)
    relative = np.sqrt(np.mean((noise.errors / np.where(center > 0, center, 1)) ** 2, axis=0))
    # A few rows can carry all the cells, so the lower limit is that of a scaled Poisson count.
    shape = 1 / np.maximum(relative, 1e-9) ** 2
    lower = center * gammaincinv(shape, ndtr(-z)) / shape
    # At the crest of global depth the noise vanishes, though the population's crest lies aside.
    # On the line, depth falls from it by a share z² / n over z standard errors.
    lower *= math.exp(-math.comb(k, 2) * z**2 / n)
    # The square root of the density has a variance that hardly depends on its size.
    upper = center * (1 + z * relative / (2 * k)) ** (2 * k)
    upper = np.maximum(upper, center + _unseen_depth(noise, cell, n, miss))
    return np.minimum(lower, noise.depth), np.clip(upper, noise.depth, 1)


def _count_limits(noise: Noise, n: int, miss: float) -> tuple[Floats, Floats]:
    """Half-region depth is the lesser of two counts, so Clopper and Pearson's limits serve."""
    count = n * noise.center
    lower = np.where(count > 0.5, betaincinv(count, n - count + 1, miss / 2), 0)
    upper = np.where(count < n - 0.5, betaincinv(count + 1, n - count, 1 - miss / 2), 1)
    return lower, np.maximum(upper, noise.depth)


def _unseen_depth(noise: Noise, cell: Cell, n: int, miss: float) -> Floats:
    """What the rows would add that chance may have kept away. No half can show these.

    A place that expects −log(miss / 2) rows is empty with probability miss / 2. Each such row
    adds V / n to f_tau · tau^d where the density is flat, and forms cells with the rows nearby.
    If those are many and form few cells, they lie to one side, and a row opposite adds more.
    """
    volume, k = tuple_volume(cell), cell.k
    level, around = (noise.center / volume) ** (1 / k), noise.nearby / ball_volume(cell.d)
    partners = level + _LOPSIDED * np.maximum(around - level, 0)
    unseen = -math.log(miss / 2) * variance_factor(cell) / n
    return np.asarray(volume * ((partners + unseen) ** k - partners**k))


def simultaneous_miss(noise: Noise, miss: float, random: np.random.Generator) -> float:
    """The probability of a miss at each point that makes it `miss` at any of them.

    It comes from the greatest of normal errors that are correlated as those of the halves are.
    """
    errors = np.nan_to_num(noise.errors.reshape(SPLITS, -1))
    errors = errors[:, errors.any(axis=0)]
    errors /= np.abs(errors).max(axis=0)
    errors /= np.linalg.norm(errors, axis=0)
    weights, greatest = random.standard_normal((_DRAWS, SPLITS)), np.zeros(_DRAWS)
    for start in range(0, errors.shape[1], _POINTS_AT_ONCE):
        part = weights @ errors[:, start : start + _POINTS_AT_ONCE]
        greatest = np.maximum(greatest, np.abs(part).max(axis=1))
    each = 2 * ndtr(-np.quantile(greatest, 1 - miss))
    return float(np.clip(each, miss / max(1, noise.depth.size), miss))
