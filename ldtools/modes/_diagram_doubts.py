"""Says when a mode diagram's rule has not suited the data."""

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Floats, Ints
from ldtools._core.warn import warn
from ldtools._core.wording import counted
from ldtools.modes._noise import kernel_row
from ldtools.modes.kernel_density import KernelDensity

# As multiples of the slope that theory gives.
_USUAL_SLOPES = (0.35, 2.5)
_MIN_STANDARD_ERRORS = 2.5
_STEPS = np.linspace(0, 1, 14)[1:-1, None, None]


def has_usual_slope(slope: float, d: int) -> bool:
    return _USUAL_SLOPES[0] < -slope * d < _USUAL_SLOPES[1]


def warn_of_doubts(
    cloud: Cloud, estimate: KernelDensity, heights: Floats, modes: Ints, parents: Ints, slope: float
) -> None:
    """`modes` and `parents` index the sites of the cloud. The top mode comes first."""
    lower, doubts, n_weak = modes[1:], [], 0
    n, d = cloud.sample.values.shape
    one_row = kernel_row(estimate.bandwidth, n, d)
    own_bump = 2 ** (d / 2)  # What a row adds at its own place, in units of `one_row`.
    if not has_usual_slope(slope, d):
        doubts.append(f"The line does not fit: its slope is {slope:.2f}, where theory has −1/{d}.")
        if heights.max() < 2 * own_bump * one_row:
            doubts.append(
                "Each row's density is mostly its own bump, so the bandwidth is too small or the "
                "columns are too many."
            )
    if len(lower):
        way = cloud.sites[lower] + _STEPS * (cloud.sites[parents[lower]] - cloud.sites[lower])
        dips = estimate._pdf(cloud.restore(way.reshape(-1, d))).reshape(len(_STEPS), -1).min(axis=0)
        # A row's own bump is no sign of a peak.
        peaks = np.maximum(heights[lower] / one_row - own_bump, 0)
        errors = np.sqrt(2 * peaks) - np.sqrt(2 * dips / one_row)
        if n_weak := int(np.sum(errors < _MIN_STANDARD_ERRORS)):
            doubts.append(
                f"Of the {counted(len(modes), 'mode')}, {n_weak} may be noise: no significant dip "
                "separates such a mode from higher ground."
            )
    # A steep line alone does no harm. It comes of a kernel that is wider than the groups.
    if n_weak or -slope * d < _USUAL_SLOPES[0]:
        warn(
            " ".join([*doubts, "ldtools.cluster keeps only the modes that pass a test."]),
            ModeWarning,
        )
