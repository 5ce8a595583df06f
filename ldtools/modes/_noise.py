"""How far above its saddle chance alone can lift a peak of a density estimate.

An estimate of height f has variance f times a constant, `one_row`. So f / one_row behaves as the
count of the rows in a window. If the density is the same at a peak and its saddle, each of their
rows is as likely to fall at one as at the other, and the sign test compares the two counts.
"""

import math

import numpy as np
from scipy.special import ndtri

from ldtools._core.cells import Cell
from ldtools._core.types import Bools, Floats
from ldtools.depth.constants import tuple_volume, variance_factor
from ldtools.depth.density import noise_variance
from ldtools.modes.kernel_density import KernelDensity

# A count is this multiple of √(2 × pairs): 1.5 on the line, and 1.59 for the lens in the plane. The
# limit law makes it far more in many columns, but rows there may lie near a line or a plane.
_MAX_ROWS_A_ROOT = 1.6
_WAY = np.linspace(0, 1, 101)[:, None]


def kernel_row(bandwidth: float, n: int, d: int) -> float:
    """`one_row` for a Gaussian kernel estimate."""
    return math.exp(-d * math.log(2 * math.sqrt(math.pi) * bandwidth)) / n


def depth_row(cell: Cell, tau: float, n: int) -> float:
    """`one_row` for the tau-approximation."""
    one_row = noise_variance(1.0, cell, np.array(tau), n).item()
    if cell.family != "pair":
        return one_row
    rows_a_root = 1 / (math.sqrt(tuple_volume(cell)) * variance_factor(cell))
    return one_row * max(1.0, rows_a_root / _MAX_ROWS_A_ROOT)


def beside_a_gap(peaks: Floats, others: Floats, k: int) -> Floats:
    """The height of a row that has each peak's own cells, on one side only, and no other cell.

    `others` is what the other rows give each peak, and a cell has k corners.
    """
    own_share = 1 - (others / np.where(peaks > 0, peaks, 1)) ** k
    return np.asarray(peaks * (np.maximum(own_share, 0) / 2 ** (k - 1)) ** (1 / k))


def kernel_saddles(estimate: KernelDensity, modes: Floats, is_apart: Bools) -> Floats:
    """At least a row's own bump; for a peak apart, the least on the way to the nearest higher one.

    The highest of the `modes` comes first.
    """
    n, d = estimate._cloud.sample.values.shape
    saddles = np.full(len(modes), 2 ** (d / 2) * kernel_row(estimate.bandwidth, n, d))
    for branch in np.flatnonzero(is_apart)[1:]:
        steps = modes[:branch] - modes[branch]
        way = modes[branch] + _WAY * steps[np.linalg.norm(steps, axis=1).argmin()]
        saddles[branch] = max(saddles[branch], estimate._pdf(way).min())
    return saddles


def noise_floor(saddles: Floats, n_windows: Floats, level: float) -> Floats:
    """The count that a peak over each saddle must pass: floor − saddle = z √(floor + saddle)."""
    # Peak and saddle were chosen by looking, so the level is shared among all pairs of windows.
    z = np.maximum(-ndtri(level / np.maximum(n_windows**2 / 2, 1)), 0)
    return np.asarray(saddles + z**2 / 2 + z * np.sqrt(2 * saddles + z**2 / 4))


def windows_above(counts: Floats, levels: Floats) -> Floats:
    """How many windows the rows at or above each level fill. A row fills 1/count of one."""
    counts = np.sort(counts)
    filled = np.append(0, np.cumsum(1 / np.maximum(counts, 1)))
    return np.asarray(filled[-1] - filled[counts.searchsorted(levels)])
