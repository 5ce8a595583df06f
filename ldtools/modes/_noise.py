"""How far above its saddle chance alone can lift a peak of a density estimate.

An estimate of height f has variance f times a constant, `one_row`. So f / one_row behaves as the
count of the rows in a window. If the density is the same at a peak and its saddle, each of their
rows is as likely to fall at one as at the other, and the sign test compares the two counts.
"""

import math

import numpy as np
from scipy.special import ndtri

from ldtools._core.types import Floats


def kernel_row(bandwidth: float, n: int, d: int) -> float:
    """`one_row` for a Gaussian kernel estimate."""
    return math.exp(-d * math.log(2 * math.sqrt(math.pi) * bandwidth)) / n


def noise_floor(saddles: Floats, own: Floats, counts: Floats, level: float) -> Floats:
    """The count that a peak over each saddle must pass: floor − saddle = z √(floor + saddle).

    `own` is what each peak's own row adds to it, and `counts` are the heights of all the rows.
    """
    # Peak and saddle were chosen by looking, so the level is shared among all pairs of windows.
    n_pairs = np.maximum(n_windows(counts, saddles) ** 2 / 2, 1)
    z = np.maximum(-ndtri(level / n_pairs), 0)
    # A peak stands on a row and a gap does not. A row in the gap would have lifted it as much.
    saddles = np.maximum(saddles, own)
    return np.asarray(saddles + z**2 / 2 + z * np.sqrt(2 * saddles + z**2 / 4))


def n_windows(counts: Floats, levels: Floats) -> Floats:
    """How many windows the set at each level fills. A row of count c fills 1/c of one."""
    counts = np.sort(counts)
    from_the_top = np.cumsum(1 / np.maximum(counts[::-1], 1))[::-1]
    return np.asarray(from_the_top[np.searchsorted(counts, levels)])
