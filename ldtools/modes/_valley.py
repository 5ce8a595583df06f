"""Whether the valley between two clusters is deeper than chance would dig.

Lay the two clusters along one axis, by their distance from the border between them. A strip
of that axis then runs the whole length of the border, so the evidence is pooled along it.
The count in the strip on the border is compared with the typical count in a strip as wide
within the thinner cluster, for a range of widths.
"""

import math

import numpy as np
from scipy.special import xlogy

from ldtools._core.types import Floats

# The deepest of M chance dips lies about √(2 log M) standard errors down. Here the strip's width
# is chosen too, and off the line so is the border's course. These factors allow for that; they
# are set so that samples from flat densities stay whole about 19 times in 20.
_CHANCE_FACTOR, _CHANCE_FACTOR_ON_THE_LINE = 1.4, 1.25
# Where a path can go round a chance dip, the deepest that counts is this many errors shallower.
_WAY_ROUND = 0.55
_WIDTH_RATIO = 1.4
_SMEAR = (np.arange(4) - 1.5) / 4
_PROBES = (np.arange(32) + 0.5) / 32
_STRETCHES = np.array([[1.0], [4.0], [16.0]])


def chance_depth(n_chances: Floats | float, d: int, leeway: float) -> Floats:
    """The standard errors that a dip must pass, when there were this many places for one.

    `leeway` runs from 0, where there is no way round a dip, to 1.
    """
    factor = _CHANCE_FACTOR if d > 1 else _CHANCE_FACTOR_ON_THE_LINE
    extreme = np.sqrt(2 * np.log(np.maximum(n_chances, math.e)))
    return np.asarray(factor * extreme - _WAY_ROUND * leeway)


class Side:
    """One cluster's distances from the border.

    Each point is spread over its own spacing, lest a regular grid beat against the strips.
    """

    def __init__(self, depths: Floats, spacings: Floats) -> None:
        marks = _SMEAR[:, None] * spacings
        marks += depths
        self._marks = marks.ravel()
        self._marks.sort()
        self._probes = self._marks[(len(self._marks) * _PROBES).astype(int)]
        self.middle = float(self._marks[len(self._marks) // 2])

    def count_within(self, depths: Floats) -> Floats:
        return self._marks.searchsorted(depths) / len(_SMEAR)

    def typical_counts(self, widths: Floats) -> Floats:
        """The median, over the cluster's points, of the others in a strip centred on them."""
        half = widths[:, None] / 2
        counts = self.count_within(self._probes + half) - self.count_within(self._probes - half)
        counts.sort(axis=1)
        medians = (counts[:, (len(_PROBES) - 1) // 2] + counts[:, len(_PROBES) // 2]) / 2
        return np.asarray(np.maximum(medians - 1, 0))


def valley_evidence(
    first: Side, second: Side, least_width: float, n_rivals: int, d: int, leeway: float
) -> float:
    """The valley's depth as a multiple of what chance allows, at the width that shows it best.

    `n_rivals` counts the rows among which chance could have dug it.
    """
    widest = max(2 * first.middle, 2 * second.middle, least_width)
    n_widths = 1 + math.ceil(math.log(widest / least_width, _WIDTH_RATIO))
    widths = least_width * _WIDTH_RATIO ** np.arange(n_widths)
    typical = np.minimum(first.typical_counts(widths), second.typical_counts(widths))
    half = _STRETCHES * widths / 2
    valley = first.count_within(half) + second.count_within(half)
    n_chances = n_rivals / np.maximum(np.maximum(typical, valley), 1)
    ratios = _shortfall(valley, typical, _STRETCHES) / chance_depth(n_chances, d, leeway)
    # A wide strip that reached past the clusters would take the void beyond for a valley.
    is_between = (half <= min(first.middle, second.middle)) | (_STRETCHES == 1)
    return float(ratios[is_between].max(initial=0))


def _shortfall(valley: Floats, typical: Floats, stretch: Floats) -> Floats:
    """By how many standard errors a strip `stretch` times as wide falls short (the deviance)."""
    rate = np.maximum(valley + typical, 1e-300) / (1 + stretch)
    deviance = 2 * (xlogy(valley, valley / (stretch * rate)) + xlogy(typical, typical / rate))
    return np.where(valley < stretch * typical, np.sqrt(np.maximum(deviance, 0)), 0)
