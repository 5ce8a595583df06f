"""Estimates of the extreme-value index gamma, and the choice of how many rows to use."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import as_number, check_choice, check_integer
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Ints, Table
from ldtools.halfspace.empirical import Halfspaces
from ldtools.halfspace.regions import deep_point

MIN_K = 2
_MAX_SHARE = 0.3


class Excesses(NamedTuple):
    """The mean and variance of the logarithms of the top k values over the next, `threshold`."""

    mean: Floats
    variance: Floats
    threshold: Floats

    @classmethod
    def along(cls, values: Floats) -> Excesses:
        """For every k, from 1, whose threshold is positive."""
        top = -np.sort(-values[values > 0])
        logs, k = np.log(top) - np.log(top[:1]), np.arange(1, len(top))
        mean = logs.cumsum()[:-1] / k
        return cls(mean - logs[1:], (logs**2).cumsum()[:-1] / k - mean**2, top[1:])

    @property
    def light_part(self) -> Floats:
        """γ₋ = 1 − ½ / (1 − M₁²/M₂). Where the top k values tie, it is kept finite."""
        spread = np.maximum(self.variance, 1e-6 * self.mean**2 + 1e-24)
        return np.asarray(0.5 - self.mean**2 / spread / 2)

    @property
    def scale(self) -> Floats:
        return np.asarray(self.threshold * self.mean * (1 - self.light_part))

    def gamma(self, method: str) -> Floats:
        if method == "hill":
            return self.mean
        # If nothing exceeds the threshold, the tail ends there.
        return np.where(self.mean > 0, self.mean + self.light_part, -1.0)


@dataclass(frozen=True, eq=False)
class TailIndex:
    """`gamma` from the `k` largest values; `path` holds the estimates at each of `ks`.

    `stretch` is the first stable stretch of k. Its middle is the k chosen, unless one was given.
    """

    method: str
    k: int
    stretch: tuple[int, int]
    path: Floats = field(repr=False)

    @property
    def gamma(self) -> float:
        return float(self.path[self.k - 1])

    @property
    def ks(self) -> Ints:
        return np.arange(1, len(self.path) + 1)

    @property
    def standard_errors(self) -> Floats:
        """Asymptotic, for independent rows. They leave out the bias that a large k brings."""
        return _standard_errors(self.path, self.method)

    @property
    def standard_error(self) -> float:
        return float(self.standard_errors[self.k - 1])

    def __repr__(self) -> str:
        estimate = f"gamma={self.gamma:.3f} ± {self.standard_error:.3f}"
        return f"TailIndex({estimate}, k={self.k}, method={self.method!r})"


def tail_index(
    data: Table, *, k: int | None = None, method: str = "hill", center: ArrayLike | None = None
) -> TailIndex:
    """The extreme-value index gamma: a heavy tail falls like x^(−1/gamma).

    One column gives the index of its right tail, measured from 0; negate it for the left.
    More columns give that of the distances from a deep point. `center` replaces either origin.

    Parameters
    ----------
    k
        How many of the largest values to use. By default, the middle of the first stable stretch.
    method
        "hill" for heavy tails (gamma > 0), or "moment" (Dekkers, Einmahl and de Haan) for any.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.tail_index([1, 2, 4, 8, 16], k=3)
    TailIndex(gamma=1.386 ± 0.800, k=3, method='hill')
    """
    sample, method = as_sample(data, least=3), check_choice("method", method, ("hill", "moment"))
    if sample.d == 1:
        values = sample.values[:, 0] - (0 if center is None else sample.query(center)[0, 0])
    else:
        space = Halfspaces(sample)
        values = np.linalg.norm(space.rows - working_center(space, center), axis=1)
    path = Excesses.along(values)
    if not len(path.mean) or path.mean[-1] <= 0:
        raise ValueError(
            "A tail index needs two different positive values (for several columns, distances "
            "from the centre), but these rows of data are equal, or not positive."
        )
    least = 1 if method == "hill" else MIN_K
    (index,) = choose_k([path], method, k, sample.n, len(path.mean), least)
    if path.mean[index.k - 1] <= 0:
        raise ValueError(
            f"The {index.k + 1} largest values are equal, so none exceeds the threshold. Raise k."
        )
    return index


def working_center(space: Halfspaces, center: ArrayLike | None) -> Floats:
    """The given point (one number stands for every coordinate), or else a deep one."""
    if center is None:
        return deep_point(space)
    number = as_number(center)
    try:
        (point,) = space.sample.query(center if np.isnan(number) else np.full(space.d, number))
    except ValueError:
        raise ValueError(f"center must be one point of {space.d} finite number(s).") from None
    return np.asarray(space.cloud.place(point[None])[0])


def choose_k(
    tails: Sequence[Excesses], method: str, k: int | None, n: int, most: int, least: int = MIN_K
) -> list[TailIndex]:
    """The index of each tail at one k, from `least` to `most`."""
    paths = [tail.gamma(method) for tail in tails]
    most = min(most, *map(len, paths))
    if most < least:
        raise ValueError(
            "Too few different rows lie on every side of the centre to estimate a tail from."
        )
    if k is not None and check_integer("k", k, least=least) > most:
        raise ValueError(
            f"k must be at most {most:,} for these {n:,} rows, so that the threshold lies beyond "
            f"the centre; not {k}."
        )
    first, last = stable_stretch([path[:most] for path in paths], method, n)
    chosen = max(least, (first + last) // 2) if k is None else int(k)
    return [TailIndex(method, chosen, (first, last), path) for path in paths]


def stable_stretch(paths: Sequence[Floats], method: str, n: int) -> tuple[int, int]:
    """The first run, from some k to 3k, over which the paths stay within a standard error.

    That is, within that of the run's middle, either side of some level; failing that, the run that
    comes nearest. Runs start from √n, or from twice that for the noisier moment estimator, and
    end by 0.3 n. Their starts grow geometrically, so the time is linear.
    """
    most = min(len(paths[0]), max(4, int(_MAX_SHARE * n)))
    latest = max(1, most // 3)
    earliest = min(latest, math.sqrt(n) * (1 if method == "hill" else 2))
    starts = np.geomspace(earliest, latest, 1 + int(10 * math.log(latest / earliest)))
    runs = [(first, min(3 * first, most)) for first in map(round, starts.tolist())]
    errors = [_standard_errors(path, method) for path in paths]

    def wander(first: int, last: int) -> float:
        spans = np.array([np.ptp(path[first - 1 : last]) for path in paths])
        middle = np.array([error[(first + last) // 2 - 1] for error in errors])
        # Among tied values nothing exceeds the threshold, and a flat path says nothing.
        return float(np.max(spans / 2 / middle)) if spans.all() and middle.all() else math.inf

    wanders = [wander(*run) for run in runs]
    return runs[int(np.argmax(np.less_equal(wanders, max(1, min(wanders)))))]


def _standard_errors(path: Floats, method: str) -> Floats:
    k, g = np.arange(1, len(path) + 1), np.minimum(path, 0)
    light = (1 - g) ** 2 * (1 - 2 * g) * (1 - g + 6 * g * g) / ((1 - 3 * g) * (1 - 4 * g))
    return np.asarray(np.sqrt((light * (method == "moment") + np.maximum(path, 0) ** 2) / k))


def is_heavy(distances: Floats) -> bool:
    """True unless the top fifth are e times as likely under an exponential law as under a Pareto.

    The doubt goes to the heavy tail, since calling it light overstates how rare a far point is.
    """
    top = -np.sort(-distances[distances > 0])[: max(10, len(distances) // 5) + 1]
    if not top[0] > top[-1]:
        return False
    ratios = top[:-1] / top[-1]
    gamma = np.log(ratios).mean()
    return bool(len(ratios) * (np.log(gamma) + gamma - np.log(ratios.mean() - 1)) < 1)
