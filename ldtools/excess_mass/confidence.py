"""Confidence intervals for fitted sets, from the data alone."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ldtools._core.input import as_points
from ldtools._core.types import Bools, Floats, Seed, Table
from ldtools._core.warn import warn
from ldtools._core.wording import abridged
from ldtools._core.work_limit import guarded
from ldtools.excess_mass._refitting import Pieces
from ldtools.excess_mass._resampling import Resampler
from ldtools.excess_mass._solvers.oval import Oval, outline

_BOOTSTRAP_NOTE = (
    "The ordinary bootstrap fails under a cube-root rate: its 95% interval covers in only 60% to "
    "80% of samples. It is here to be seen failing, so report the default method's interval."
)


class IntervalWarning(UserWarning):
    """A confidence interval was found, but there is a reason not to trust it.

    The message names the reason: another set nearly ties with the best, the rows are repeated,
    in series, capped or rounded too coarsely, the set itself is in doubt, or the method is the
    ordinary bootstrap.
    """


@guarded
@dataclass(frozen=True, eq=False)
class ConfidenceEllipsoid:
    """A set that `Ellipsoid.center_region` or `Ellipsoid.bounds` returns.

    It is the set {center + root @ z : ‖z‖ ≤ 1}, which is empty if `root` is 0.

    Attributes
    ----------
    center : ndarray of shape (d,)
        The centre of the fitted set.
    root : ndarray of shape (d, d)
        A matrix whose singular values are the semi-axes.
    """

    center: Floats
    root: Floats
    _names: tuple[Hashable, ...] | None = None

    def contains(self, points: Table) -> Bools:
        """Tell which points the set holds.

        Parameters
        ----------
        points : array_like of shape (m, d)
            One point in each row.

        Returns
        -------
        ndarray of bool, shape (m,)
            True inside the set and on its boundary.
        """
        rows = as_points(points, len(self.center), self._names)
        if not self.root.any():
            return np.zeros(len(rows), dtype=bool)
        return Oval(self.center, self.root).holds(rows)

    def outline(self) -> Floats:
        """Trace the boundary in the plane, for drawing.

        Returns
        -------
        ndarray of shape (120, 2)
            A closed path.
        """
        return outline(self.center, self.root)

    def __repr__(self) -> str:
        center, axes = (
            abridged([f"{value:.3g}" for value in values], 4)
            for values in (self.center, np.linalg.svd(self.root, compute_uv=False))
        )
        return f"ConfidenceEllipsoid(center=[{center}], semi_axes=[{axes}])"


class _Resampled:
    """A fitted set whose error can be found by resampling."""

    @property
    def _resampler(self) -> Resampler:
        raise NotImplementedError

    @property
    def _center_shape(self) -> tuple[int, ...]:
        raise NotImplementedError

    def center_interval(
        self, confidence: float = 0.95, *, method: str = "auto", rng: Seed = 0
    ) -> tuple[Any, Any]:
        """Give a confidence interval for the centre of the population's own set.

        The set is fitted again to at least 199 resamples, each time near this fit. The interval is
        the centre plus or minus the error that the share `confidence` of them stay within.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability of covering, for each coordinate or interval on its own.
        method : {"auto", "smoothed", "subsampling", "bootstrap"}, default "auto"
            "smoothed", which "auto" stands for, samples a kernel estimate of the density.
            "subsampling" takes m = n^(2/3) of the rows, and scales the errors by (m/n)^(1/3).
            "bootstrap" is the basic interval of the ordinary bootstrap, which covers too seldom.
        rng : int or numpy.random.Generator, default 0
            The seed of the resamples. With the default, every call gives the same result.

        Returns
        -------
        low, high : ndarray or float
            The limits: one for each column of an ellipsoid, or for each of the best intervals.
            For a shorth or a modal interval they are floats.

        Raises
        ------
        ValueError
            If the set holds too few rows: under 8 on the line, or under 20 in the plane. Also if
            it holds them all.

        Warns
        -----
        IntervalWarning
            If another set nearly ties with this one, the rows are repeated, in series, capped or
            rounded too coarsely, the set has a `note`, or the method is "bootstrap".

        See Also
        --------
        ldtools.studies.interval_coverage : Measure how often each method covers.

        References
        ----------
        Léger, C. and MacGibbon, B. (2006). On the bootstrap in cube root asymptotics. The Canadian
        Journal of Statistics 34, 29–44.

        Politis, D. N. and Romano, J. P. (1994). Large sample confidence regions based on subsamples
        under minimal assumptions. The Annals of Statistics 22, 2031–2050.

        Examples
        --------
        >>> import ldtools as ld
        >>> low, high = ld.shorth(ld.distributions.normal().sample(500, rng=0)).center_interval()
        >>> low < 0 < high
        True
        """
        return self._interval(lambda pieces: pieces.centers, confidence, method, rng)

    def _interval(
        self,
        statistic: Callable[[Pieces], Floats],
        confidence: float,
        method: str,
        rng: Seed,
        more_axes: tuple[int, ...] = (),
    ) -> tuple[Any, Any]:
        limits = self._resampler.interval(statistic, confidence, method, rng)
        self._warn_of_doubts(method)
        shape = self._center_shape + more_axes
        low, high = (each.reshape(shape) if shape else each.item() for each in limits)
        return low, high

    def _warn_of_doubts(self, method: str = "auto") -> None:
        resampler = self._resampler
        doubt = getattr(self, "note", "") or resampler.recording_note or resampler.rival_note
        for message in filter(None, [_BOOTSTRAP_NOTE * (method == "bootstrap"), doubt]):
            warn(message, IntervalWarning)


class _ResampledOnLine(_Resampled):
    def ends_interval(
        self, confidence: float = 0.95, *, method: str = "auto", rng: Seed = 0
    ) -> tuple[Floats, Floats]:
        """Give a confidence interval for each end of the population's own set.

        Parameters
        ----------
        confidence : float, default 0.95
            The probability of covering, for each end on its own.
        method : {"auto", "smoothed", "subsampling", "bootstrap"}, default "auto"
            As in `center_interval`, whose warnings and errors also apply.
        rng : int or numpy.random.Generator, default 0
            The seed of the resamples.

        Returns
        -------
        low, high : ndarray of shape (n_intervals, 2) or (2,)
            The limits for the left and right ends. A shorth or a modal interval has one pair.
        """
        return self._interval(lambda pieces: pieces.ends, confidence, method, rng, (2,))
