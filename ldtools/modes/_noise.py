"""How far above its saddle chance alone can lift a peak of a density estimate.

An estimate of height f has variance f times a constant, `one_row`. So f / one_row behaves as a
Poisson count, whose square root has the standard error ½.
"""

import math

import numpy as np
from scipy.special import ndtri

from ldtools._core.types import Floats

_MIN_WINDOWS = 20.0  # In a small sample a saddle too is the lowest of several.


def kernel_row(bandwidth: float, n: int, d: int) -> float:
    """`one_row` for a Gaussian kernel estimate."""
    return math.exp(-d * math.log(2 * math.sqrt(math.pi) * bandwidth)) / n


def noise_floor(saddles: Floats, heights: Floats, one_row: float, level: float) -> Floats:
    """The height that a peak over each saddle must pass. `heights` are those of all the rows."""
    n_windows = max(_MIN_WINDOWS, float(np.sum(1 / np.maximum(heights / one_row, 1))))
    z = -ndtri(level / n_windows)
    return np.asarray(one_row * (np.sqrt(saddles / one_row + 1) + z / math.sqrt(2)) ** 2)
