"""Laws on the line that are like a sample but have few modes, for the test to draw from."""

import math
from collections.abc import Callable

import numpy as np
from scipy.fft import dct, idct
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import isotonic_regression

from ldtools._core.types import Floats

Law = Callable[[np.random.Generator, tuple[int, int]], Floats]

_BINS = 4096
_BISECTIONS = 13
_LEVELLED_WITHIN = 2
# Above this many rows less is allowed, since a false slope then outweighs the noise on a plateau.
_MOST_SMEARED, _SMALL_SAMPLE = 3, 200
_DRAWS_IN_PEAK = 1500


def reflected_bandwidth(values: Floats, modes: int) -> float:
    """The least bandwidth at which `reflected_estimate` has at most so many modes, ends included.

    Smoothing with reflection damps each cosine of the histogram, the faster ones more.
    """
    span = float(values[-1] - values[0])
    cosines = dct(np.histogram((values - values[0]) / span, _BINS)[0].astype(float))
    rates, low, high = (np.pi * np.arange(_BINS)) ** 2 / 2, 2 / _BINS, 1.0
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        heights = idct(cosines * np.exp(-np.minimum(rates * middle**2, 100)))
        # In a void, all that is left is rounding error.
        steps = np.diff(np.maximum(heights, 1e-9 * heights.max()), prepend=0, append=0)
        is_rising = steps[np.abs(steps) > 1e-13 * heights.max()] > 0
        n_modes = np.sum(is_rising[:-1] & ~is_rising[1:])
        low, high = (low, middle) if n_modes <= modes else (middle, high)
    return high * span


def reflected_estimate(values: Floats, bandwidth: float) -> Law:
    """The kernel estimate folded back at the ends of the sorted values, so that edges stay."""
    span = values[-1] - values[0]

    def draw(random: np.random.Generator, shape: tuple[int, int]) -> Floats:
        drawn = random.choice(values - values[0], shape) + random.normal(0, bandwidth, shape)
        return np.asarray(span - np.abs(drawn % (2 * span) - span))

    return draw


def smears_the_peak(law: Law, values: Floats, random: np.random.Generator) -> bool:
    """Whether the densest √n of the sorted values outdo the law's peak by more than is allowed."""
    k = math.isqrt(len(values) - 1)
    drawn = np.sort(law(random, (1, _DRAWS_IN_PEAK * len(values) // k))[0])
    in_law = np.min(drawn[_DRAWS_IN_PEAK:] - drawn[:-_DRAWS_IN_PEAK])
    most = _MOST_SMEARED * min(1, math.sqrt(_SMALL_SAMPLE / len(values)))
    return bool(in_law > most * np.min(values[k:] - values[:-k]))


def levelled_estimate(values: Floats, valleys: Floats, price: float) -> Law:
    """The sample with one mode between each two valleys, and every other dip levelled flat.

    A monotone fit finds slopes in a plateau, so densities near `price` rows a unit are set to it.
    """
    gaps, width = np.diff(values), math.sqrt(len(values))
    cuts = np.clip(np.searchsorted(values, valleys), 1, len(gaps)) - 1
    for start, end in zip([0, *cuts + 1], [*cuts, len(gaps)], strict=True):
        if end > start:
            peak = int(gaussian_filter1d(gaps[start:end], width / 2).argmin())
            part = gaussian_filter1d(gaps[start:end], width / 7)
            gaps[start : start + peak + 1] = isotonic_regression(part[peak::-1]).x[::-1]
            gaps[start + peak : end] = isotonic_regression(part[peak:]).x
    if price > 0:
        gaps[(gaps * price < _LEVELLED_WITHIN) & (gaps * price > 1 / _LEVELLED_WITHIN)] = 1 / price
    shares, quantiles = np.linspace(0, 1, len(values)), np.append(0, np.cumsum(gaps))
    return lambda random, shape: np.interp(np.sort(random.random(shape)), shares, quantiles)
