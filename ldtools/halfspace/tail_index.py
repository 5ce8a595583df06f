"""Estimates of the extreme-value index gamma, and the choice of how many rows to use."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import as_number, check_choice, check_integer
from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample, as_sample
from ldtools._core.ties import spread_ties
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools.examination import Examination
from ldtools.halfspace._extremes import Excesses, stable_stretch, standard_errors
from ldtools.halfspace.empirical import Halfspaces
from ldtools.halfspace.problems import TailWarning, warn_if_dependent
from ldtools.halfspace.regions import deep_point

MIN_K = 2
_Z = 1.96
_FAR_ORIGIN = 3
# The estimate of Hill's bias is itself biased towards 0.
_BIAS_MARGIN = 1.5


@guarded
@dataclass(frozen=True, eq=False)
class TailIndex:
    """An estimate of the extreme-value index, from `tail_index`.

    Attributes
    ----------
    method : str
        "hill", "reduced-bias" or "moment".
    k : int
        The number of largest values that `gamma` rests on.
    stretch : tuple of int
        The first and last k of the first stable stretch. Its middle is the default k.
    path : ndarray
        The estimate at each of `ks`.
    gamma : float
        The estimate at `k`.
    interval : tuple of float
        A 95% interval for gamma, as (low, high), which allows for bias.
    ks : ndarray of int
        Every k that the data allow, from 1.
    standard_error : float
        The asymptotic standard error of `gamma`. It leaves out the bias.
    standard_errors : ndarray
        The same at each of `ks`.

    See Also
    --------
    tail_index : The function that makes it.
    ldtools.plot.tail_index : Draws the path.
    """

    method: str
    k: int
    stretch: tuple[int, int]
    path: Floats = field(repr=False)
    _tail: Excesses | None = field(default=None, repr=False)

    @property
    def gamma(self) -> float:
        """The estimate at `k`."""
        return float(self.path[self.k - 1])

    @property
    def ks(self) -> Ints:
        """Every k that the data allow, from 1."""
        return np.arange(1, len(self.path) + 1)

    @property
    def standard_errors(self) -> Floats:
        """The asymptotic standard errors at each k, for independent rows. They leave out bias."""
        return standard_errors(self.path, self.method, self._tail.n_capped if self._tail else 0)

    @property
    def standard_error(self) -> float:
        """The asymptotic standard error of `gamma`."""
        return float(self.standard_errors[self.k - 1])

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for gamma, as (low, high), which allows for bias.

        For a heavy tail it spans Hill's estimate and the reduced-bias one, with the noise of both.
        It also reaches down past the moment estimate, since both stay too high where a tail is
        nearly light. For the moment estimator it spans the usual intervals at k and at k/2.
        """
        if self.method == "moment" or self._tail is None:
            places = [self.k - 1, max(self.k // 2, MIN_K) - 1]
            estimates, margins = self.path[places], _Z * self.standard_errors[places]
            return float(np.min(estimates - margins)), float(np.max(estimates + margins))
        hill, reduced = (self._tail.gamma(name)[self.k - 1] for name in ("hill", "reduced-bias"))
        low, high = sorted([hill, hill + _BIAS_MARGIN * (reduced - hill)])
        noise = _Z / math.sqrt(max(self.k - self._tail.n_capped, 1))
        low -= noise * hill
        if not self._tail.n_capped:
            moment = self._tail.gamma("moment")[: self.k]
            low = min(low, moment[-1] - standard_errors(moment, "moment")[-1] / 2)
        return float(max(low, 0)), float(high / (1 - noise)) if noise < 1 else math.inf

    def __repr__(self) -> str:
        estimate = f"gamma={self.gamma:.3f} ± {self.standard_error:.3f}"
        return f"TailIndex({estimate}, k={self.k}, method={self.method!r})"


@guarded
def tail_index(
    data: Table, *, k: int | None = None, method: str = "hill", center: ArrayLike | None = None
) -> TailIndex:
    """Estimate the extreme-value index gamma: a heavy tail falls like x^(−1/gamma).

    With the values sorted from the top, x₁ ≥ x₂ ≥ …, let M_j be the mean of log(x_i / x_(k+1))^j
    over i ≤ k. The estimates are

    - "hill": M₁;
    - "reduced-bias": M₁ · (1 − β (n/k)^ρ / (1 − ρ)), with ρ and β estimated from all values;
    - "moment": M₁ + 1 − ½ / (1 − M₁²/M₂).

    If `examine` finds the values rounded, their ties are first spread over their cells.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, d)
        One column gives the index of its right tail, measured from 0; negate it for the left tail.
        More columns give that of the distances from a deep point.
    k : int, optional
        How many of the largest values to use. By default, the middle of the first stable stretch.
    method : {"hill", "reduced-bias", "moment"}, default "hill"
        The first two need a heavy tail, gamma > 0. The moment estimator takes any, but is noisier.
    center : array_like of shape (d,) or float, optional
        The point to measure from, in place of 0 or the deep point.

    Returns
    -------
    TailIndex
        The estimate, with its interval and its path against k.

    Warns
    -----
    TailWarning
        If the top is capped; the capped rows then count as lying somewhere beyond the cap. If the
        rows repeat or are in series. If a method for heavy tails is used on a tail that is clearly
        light. If the origin lies far below the data.

    See Also
    --------
    fit_refined_depth : Turns a fitted tail into depths beyond the data.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu (2015), "Bridging centrality and extremity:
       refining empirical data depth using extreme value statistics", Annals of Statistics 43,
       2738–2765, Section 2, for the estimators of Hill (1975) and of Dekkers, Einmahl and de Haan
       (1989).
    .. [2] F. Caeiro, M. I. Gomes and D. Pestana (2005), "Direct reduction of bias of the classical
       Hill estimator", REVSTAT 3(2).

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.tail_index([1, 2, 4, 8, 16], k=3)
    TailIndex(gamma=1.386 ± 0.800, k=3, method='hill')
    >>> low, high = ld.tail_index(ld.distributions.student(3).sample(2000, rng=0)).interval
    >>> low < 1 / 3 < high
    True
    """
    sample = as_sample(data, least=3)
    method = check_choice("method", method, ("hill", "reduced-bias", "moment"))
    if sample.d == 1:
        values = sample.values[:, 0] - (0 if center is None else sample.query(center)[0, 0])
    else:
        space = Halfspaces(sample)
        values = np.linalg.norm(space.rows - working_center(space, center), axis=1)
    if len(np.unique(values[values > 0])) < 2:
        raise ValueError(
            "A tail index needs two different positive values (for several columns, distances "
            "from the centre), but these rows of data are equal, or not positive. For a left tail, "
            "negate the column; center= moves the origin."
        )
    found = Examination(Cloud(Sample(values[:, None], None)))
    tail, doubts = _excesses(values, found), []
    if tail.n_capped:
        effect = (
            "The moment estimator cannot allow for that, and sees a tail that ends."
            if method == "moment"
            else "Hill's estimate counts them as lying somewhere beyond it."
        )
        doubts.append(
            f"The top is capped or tied: {tail.n_capped:,} of the {sample.n:,} values equal the "
            f"maximum. {effect}"
        )
    least = MIN_K if method == "moment" else 1
    (index,) = choose_k([tail], method, k, sample.n, len(tail.mean), least)
    n_tied = tail.n_capped if k is None else max(tail.n_capped, np.sum(values == values.max()))
    if index.k < n_tied or tail.mean[index.k - 1] <= 0:
        raise ValueError(
            f"The {index.k + 1} largest values are equal, so none exceeds the threshold. Raise k."
        )
    if method != "moment" and not tail.n_capped and (light := tail.light_index(index.k)):
        doubts.append(
            f"The tail looks light: the moment estimate of gamma is {light:.2f}. Hill's estimate "
            "is positive whatever the tail, so use method='moment'."
        )
    is_far = values.min() > _FAR_ORIGIN * (tail.threshold[index.k - 1] - values.min())
    # The moment estimate of a tail that is not heavy hardly depends on the origin.
    if sample.d == 1 and is_far and (method != "moment" or index.interval[0] > 0):
        doubts.append(
            "The values are measured from an origin far below them all, which makes any tail look "
            "thin. Pass center=, with a value such as their minimum."
        )
    for doubt in doubts:
        warn(doubt, TailWarning)
    # The distances are in sorted order, and only the rows themselves can be in series.
    warn_if_dependent(found if sample.d == 1 else Examination(space.cloud))
    return index


def _excesses(values: Floats, found: Examination) -> Excesses:
    """The excesses over each threshold, with rounded values spread and capped ones censored."""
    cap = found.caps[0].value if found.caps else math.inf
    is_capped, exact = values >= cap, values
    if found.rounded:
        exact = spread_ties(values[:, None], np.random.default_rng(0))[:, 0]
    values = np.where(is_capped, cap, np.where(values > 0, exact, values))
    return Excesses.along(values, int(is_capped.sum()))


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
    skipped = min(tails[0].n_capped, most - 1)
    first, last = stable_stretch([path[skipped:most] for path in paths], method, n - skipped)
    first, last = first + skipped, last + skipped
    chosen = max(least, (first + last) // 2) if k is None else int(k)
    return [
        TailIndex(method, chosen, (first, last), *pair) for pair in zip(paths, tails, strict=True)
    ]
