"""Whether two clusters show a dip when they are seen along the line between their means.

In many columns all distances are alike, and neighbours show no valley where a projection does.
"""

import math

import numpy as np

from ldtools._core.types import Floats
from ldtools._kernels.excess_mass.intervals import greatest_gain

# √n times Hartigan's dip of a uniform sample passes these about once in 25 and once in 12. The
# projection of a cloud that is not drawn out is rounder than that, so the second serves for it.
_CHANCE_DIP_ON_THE_LINE, _CHANCE_DIP = 0.55, 0.5
_MIN_UNDER = 30


def projected_dip(first: Floats, second: Floats) -> float:
    """Hartigan's dip of the projection, as a multiple of what chance allows."""
    if min(len(first), len(second)) < 2:
        return 0.0
    places, chance = np.concatenate([first, second]), _CHANCE_DIP_ON_THE_LINE
    if places.shape[1] > 1:
        one, other, chance = first.mean(axis=0), second.mean(axis=0), _CHANCE_DIP
        # Each point is left out of its own mean, or any two halves of a cloud would look apart.
        pulls = np.concatenate(
            [(first - one) / (len(first) - 1), (other - second) / (len(second) - 1)]
        )
        places = np.sum((places - (one + other) / 2) * (other - one + pulls), axis=1)
    values, counts = np.unique(places, return_counts=True)
    gain, level = greatest_gain(values, counts.astype(float), 1, np.zeros(1, dtype=np.int64))
    # Only the points under the dip's own level add to its noise; a tall peak above it does not.
    span = np.ptp(np.quantile(places, [0.025, 0.975])) / 0.95
    n_under = min(max(level * span, _MIN_UNDER), len(places))
    return float(gain / 2 / math.sqrt(n_under) / chance)
