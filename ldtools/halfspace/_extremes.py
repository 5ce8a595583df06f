"""The classical estimators of the extreme-value index, at every k at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ldtools._core.types import Floats, Ints

_MAX_SHARE = 0.3
_MIN_FOR_BIAS, _MIN_FOR_TEST = 10, 20


class Excesses(NamedTuple):
    """The mean and variance of the logarithms of the top k values over the next, `threshold`.

    The first `n_capped` values are known only to lie at or beyond the largest.
    """

    mean: Floats
    variance: Floats
    threshold: Floats
    n_capped: int = 0

    @classmethod
    def along(cls, values: Floats, n_capped: int = 0) -> "Excesses":
        """For every k, from 1, whose threshold is positive."""
        top = -np.sort(-values[values > 0])
        logs, k = np.log(top) - np.log(top[:1]), np.arange(1, len(top))
        mean = logs.cumsum()[:-1] / k
        return cls(mean - logs[1:], (logs**2).cumsum()[:-1] / k - mean**2, top[1:], n_capped)

    @property
    def light_part(self) -> Floats:
        """γ₋ = 1 − ½ / (1 − M₁²/M₂). Where the top k values tie, it is kept finite."""
        spread = np.maximum(self.variance, 1e-6 * self.mean**2 + 1e-24)
        return np.asarray(0.5 - self.mean**2 / spread / 2)

    @property
    def scale(self) -> Floats:
        return np.asarray(self.threshold * self.mean * (1 - self.light_part))

    def gamma(self, method: str) -> Floats:
        k = np.arange(1, len(self.mean) + 1)
        # Under censoring, an estimate is divided by the share of its values that were seen.
        seen = np.maximum(k - self.n_capped, 1) / k
        if method == "hill":
            return np.asarray(self.mean / seen)
        if method == "reduced-bias":
            return np.asarray(self.mean / seen * (1 - self._relative_bias(k)))
        # If nothing exceeds the threshold, the tail ends there.
        return np.where(self.mean > 0, self.mean + self.light_part, -1.0)

    def _relative_bias(self, k: Ints) -> Floats:
        """β (n/k)^ρ / (1 − ρ), after Caeiro, Gomes and Pestana. ρ and β use nearly all values."""
        n = len(self.mean) + 1
        many = min(n - 1, int(n**0.995))
        if many - self.n_capped < _MIN_FOR_BIAS or self.mean[many - 1] <= 0:
            return np.zeros(len(k))
        logs = np.log(self.threshold[:many] / self.threshold[many - 1])
        logs = np.append(self.mean[0] + logs[0], logs)  # The largest value is no one's threshold.
        first, second, third = (
            np.log(np.mean(logs[:-1] ** j) / math.factorial(j)) / j for j in (1, 2, 3)
        )
        ratio = (first - second) / (second - third)
        # Near ρ = 0, as for an exact power law, β is not identified.
        rho = -float(np.clip(abs(3 * (ratio - 1) / (ratio - 3)), 0.6, 3))
        seen = slice(self.n_capped, many)
        spacings, weights = (-k[:many] * np.diff(logs))[seen], (k[seen] / many) ** -rho
        plain, once, twice = (np.mean(weights**j * spacings) for j in range(3))
        slope = (weights.mean() * plain - once) / (weights.mean() * once - twice)
        return np.asarray(np.clip(slope * (k / many) ** -rho / (1 - rho), -0.9, 0.9))

    def light_index(self, k: int) -> float | None:
        """The moment estimate, if it is significantly below 0."""
        path = self.gamma("moment")[:k]
        is_light = k >= _MIN_FOR_TEST and path[-1] + 1.645 * standard_errors(path, "moment")[-1] < 0
        return float(path[-1]) if is_light else None


def stable_stretch(paths: Sequence[Floats], method: str, n: int) -> tuple[int, int]:
    """The first run, from some k to 3k, over which the paths stay within a standard error.

    That is, within that of the run's middle, either side of some level; failing that, the run that
    comes nearest. Runs start from √n, or from twice that for the noisier moment estimator, and
    end by 0.3 n. Their starts grow geometrically, so the time is linear.
    """
    most = min(len(paths[0]), max(4, int(_MAX_SHARE * n)))
    latest = max(1, most // 3)
    earliest = min(latest, math.sqrt(n) * (2 if method == "moment" else 1))
    starts = np.geomspace(earliest, latest, 1 + int(10 * math.log(latest / earliest)))
    runs = [(first, min(3 * first, most)) for first in map(round, starts.tolist())]
    errors = [standard_errors(path, method) for path in paths]

    def wander(first: int, last: int) -> float:
        spans = np.array([np.ptp(path[first - 1 : last]) for path in paths])
        middle = np.array([error[(first + last) // 2 - 1] for error in errors])
        # Among tied values nothing exceeds the threshold, and a flat path says nothing.
        return float(np.max(spans / 2 / middle)) if spans.all() and middle.all() else math.inf

    wanders = [wander(*run) for run in runs]
    return runs[int(np.argmax(np.less_equal(wanders, max(1, min(wanders)))))]


def standard_errors(path: Floats, method: str, n_capped: int = 0) -> Floats:
    k, g = np.maximum(np.arange(1, len(path) + 1) - n_capped, 1), np.minimum(path, 0)
    light = (1 - g) ** 2 * (1 - 2 * g) * (1 - g + 6 * g * g) / ((1 - 3 * g) * (1 - 4 * g))
    return np.asarray(np.sqrt((light * (method == "moment") + np.maximum(path, 0) ** 2) / k))
