"""Silverman's critical bandwidth."""

from __future__ import annotations

import math

import numpy as np

from ldtools._core.arguments import check_integer
from ldtools._core.types import Table
from ldtools._core.work_limit import guarded
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass.intervals import usable_intervals
from ldtools.modes.kernel_density import KernelDensity

_PROBES = 4000
_BANDWIDTH_PRECISION = 1.001


@guarded
def critical_bandwidth(data: Table, *, modes: int = 1) -> float:
    """Find the least bandwidth at which the kernel estimate has at most so many modes.

    With f_h the Gaussian kernel estimate at bandwidth h, this is

        inf {h : f_h has at most `modes` modes}

    On the line, more smoothing never adds a mode, so it is found by bisection, to about 0.1%. A
    large value means that much smoothing is needed to remove the next mode.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 1)
        The sample, as points on a line.
    modes : int, default 1
        The greatest number of modes. It must be below the number of distinct values.

    Returns
    -------
    float
        The standard deviation of the kernel, in the data's units.

    See Also
    --------
    multimodality_test : A test that draws its null samples from such an estimate.
    kde : The kernel estimate.

    Notes
    -----
    This describes the kernel estimate of the data as recorded. If they are rounded, it is seldom
    much below half the rounding step, and a stray row makes it large. `multimodality_test`
    allows for both.

    References
    ----------
    Silverman, B. W. (1981). Using kernel density estimates to investigate multimodality.
    Journal of the Royal Statistical Society, Series B 43(1), 97–99.

    Examples
    --------
    Two equal bumps become one when they are two standard deviations apart.

    >>> import ldtools as ld
    >>> round(ld.critical_bandwidth([0, 6]), 1)
    3.0
    """
    line = SortedLine(data)
    return _least_bandwidth(line, check_modes(line, modes))


def check_modes(line: SortedLine, modes: int) -> int:
    modes, n_distinct = check_integer("modes", modes), len(line.values)
    if n_distinct == 1:
        raise ValueError("All rows of data are equal, so there is no density to have modes.")
    if modes >= n_distinct:
        raise ValueError(f"modes must be below the number of distinct values, {n_distinct}.")
    return usable_intervals(line, modes + 1) - 1


def _least_bandwidth(line: SortedLine, modes: int) -> float:
    """By bisection: with a Gaussian kernel, more smoothing never adds a mode."""
    low, high = float(np.diff(line.values).min()) / 4, float(np.ptp(line.values))
    low, high = max(low, 1e-40 * high) / line.unit, high / line.unit
    while high > low * _BANDWIDTH_PRECISION:
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (low, middle) if _count_modes(line, middle) <= modes else (middle, high)
    return high


def _count_modes(line: SortedLine, bandwidth: float) -> int:
    """Every mode lies within a bandwidth of a row, so only those stretches are searched."""
    estimate = KernelDensity(line.cloud, bandwidth)
    scaled = line.values / estimate._width
    cells = np.unique(np.floor(scaled)[:, None] + [-1, 0, 1])
    per_cell = max(2, min(50, _PROBES // len(cells)))
    probes = (cells[:, None] + np.arange(per_cell) / per_cell).reshape(-1, 1)
    is_rising = estimate._sums.at(probes, wants_shift=True)[:, 2] > 0
    return int(np.sum(is_rising[:-1] & ~is_rising[1:]))
