"""The Gaussian kernel density estimate."""

from __future__ import annotations

import math

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.landscape import Landscape
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.work_limit import check_work_limit, guarded, is_affordable
from ldtools.modes._sums import GaussianSums
from ldtools.modes.bandwidth import resolve_bandwidth

_PROBES = 64
_FAR_AWAY = 1e150


@guarded
class KernelDensity(Landscape):
    """A Gaussian kernel density estimate, as returned by `kernel_density`.

    `pdf` evaluates it, `gradient` differentiates it, and `sample` draws from it.

    Attributes
    ----------
    bandwidth : float
        The standard deviation of the kernel, in the data's units.
    d : int
        The number of dimensions.
    detail : float
        The width of the narrowest feature, which sets the steps of `gradient_flow`.
    """

    def __init__(self, cloud: Cloud, bandwidth: float | str | None) -> None:
        self.bandwidth = self.detail = resolve_bandwidth(cloud, bandwidth)
        self.d, self._data, self._cloud = cloud.sample.d, cloud.sample, cloud
        self._width = self.bandwidth * cloud.unit
        if not 1e-50 < self._width < 1e50:
            raise ValueError(
                f"bandwidth must be within 50 powers of ten of the data's spread, not {bandwidth}."
            )
        self._sums = GaussianSums(cloud.sites / self._width, cloud.copies)

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Draw points from the estimate.

        Each is a random row of the data plus normal noise, whose standard deviation is the
        bandwidth.

        Parameters
        ----------
        n : int
            The number of points.
        rng : int or numpy.random.Generator, optional
            The seed of the random numbers. Without one, every call gives new draws.

        Returns
        -------
        ndarray of shape (n, d)
            The points. On the line the shape is (n,).
        """
        random, cloud = check_rng(rng), self._cloud
        rows = cloud.frame.rows[random.integers(cloud.sample.n, size=check_integer("n", n))]
        noise = self.bandwidth * random.standard_normal((len(rows), self.d))
        return self._as_rows(cloud.sample.values[rows] + noise)

    def _scaled(self, points: Floats) -> Floats:
        """Points in the working coordinates, in bandwidths."""
        return np.clip(self._cloud.place(points) / self._width, -_FAR_AWAY, _FAR_AWAY)

    def _unscaled(self, points: Floats) -> Floats:
        return self._cloud.restore(points * self._width)

    def _check_work_limit(
        self, scaled: Floats, passes: float, work: str, *, wants_shift: bool = True
    ) -> None:
        n_sums = passes * len(scaled)
        if is_affordable(self._sums.max_seconds(n_sums)):
            return
        check_work_limit(
            self._sums.seconds(probes_of(scaled), n_sums, wants_shift=wants_shift),
            f"{work} at {len(scaled):,} points in {self._cloud.sample.n:,} rows",
            "A smaller bandwidth or fewer points take less, and so does ldtools.cluster.",
        )

    def _heights(self, log_sums: Floats) -> Floats:
        log_volume = self.d * math.log(self.bandwidth * math.sqrt(2 * math.pi))
        if abs(log_volume) > 650:
            raise ValueError(
                f"A density in {self.d} dimensions at this bandwidth does not fit in a float. "
                "Rescale the data, with ldtools.standardize for one; rows are points."
            )
        return np.exp(log_sums - log_volume - math.log(self._cloud.sample.n))

    def _pdf(self, points: Floats) -> Floats:
        return self._pdf_of_scaled(self._scaled(points))

    def _pdf_of_scaled(self, scaled: Floats) -> Floats:
        self._check_work_limit(scaled, 1, "The kernel density", wants_shift=False)
        return self._heights(self._sums.at(scaled, wants_shift=False)[:, 0])

    def _shifts(self, points: Floats) -> tuple[Floats, Floats]:
        """The log sum of the weights at each point, and the mean shift from it."""
        scaled = self._scaled(points)
        self._check_work_limit(scaled, 1, "The kernel density's gradient")
        sums = self._sums.at(scaled, wants_shift=True)
        return sums[:, 0], self._cloud.frame.restore(sums[:, 2:] * self._width)

    def _uphill(self, points: Floats) -> Floats:
        return self._shifts(points)[1]

    def _gradient(self, points: Floats) -> Floats:
        log_sums, shifts = self._shifts(points)
        return self._heights(log_sums)[:, None] * (shifts / self.bandwidth) / self.bandwidth

    def __repr__(self) -> str:
        return f"KernelDensity({self._cloud.sample.n:,} rows, bandwidth={self.bandwidth:.3g})"


def probes_of(points: Floats) -> Floats:
    """A few of the points, by which to size the work on all."""
    return points[:: math.ceil(len(points) / _PROBES)]


@guarded
@needs_volume
def kernel_density(data: Table, *, bandwidth: float | str | None = None) -> KernelDensity:
    """Make a Gaussian kernel estimate that can be evaluated, sampled or climbed.

    With h the bandwidth and φ the standard normal density in d dimensions,

        f(x)  = Σ φ((x − Xᵢ) / h) / (n h^d)
        ∇f(x) = Σ φ((x − Xᵢ) / h) (Xᵢ − x) / (n h^(d+2))

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    bandwidth : float or str, optional
        The standard deviation of the kernel in the data's units, or the name of a rule of
        `select_bandwidth`. The default is the rule "scott".

    Returns
    -------
    KernelDensity
        The estimate, with the methods `pdf`, `gradient` and `sample`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    kde : The values of the estimate in one call.
    gradient_flow : Climb the estimate.
    select_bandwidth : The rules for the bandwidth.

    References
    ----------
    Silverman, B. W. (1986). Density Estimation for Statistics and Data Analysis. Chapman and
    Hall, London.

    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.kernel_density([-1, 1], bandwidth=0.5).gradient([-2, 2]).round(3)
    array([ 0.216, -0.216])
    """
    return KernelDensity(as_cloud(data), bandwidth)


@guarded
@needs_volume
def kde(
    data: Table, points: Table | None = None, *, bandwidth: float | str | None = None
) -> Floats:
    """Estimate the density at the points with a Gaussian kernel.

    With h the bandwidth and φ the standard normal density in d dimensions,

        f(x) = Σ φ((x − Xᵢ) / h) / (n h^d)

    This is equation (4) of Verdinelli and Wasserman. The sum is computed with a relative error
    under 1e-6, even far in the tail. In up to three columns a large sample is summed by way of a
    grid, in time about proportional to the rows plus the points.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    points : array_like of shape (m, d), optional
        The points at which to evaluate. The default is the rows of `data`.
    bandwidth : float or str, optional
        The standard deviation of the kernel in the data's units, or the name of a rule of
        `select_bandwidth`. The default is the rule "scott".

    Returns
    -------
    ndarray of shape (m,)
        The estimate at each point.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    kernel_density : The same estimate as an object, with its gradient.
    select_bandwidth : The rules for the bandwidth.
    depth_density : An estimate made from local depth.

    References
    ----------
    Silverman, B. W. (1986). Density Estimation for Statistics and Data Analysis. Chapman and
    Hall, London.

    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.kde([-1, 1], [0], bandwidth=1).round(4)
    array([0.242])
    """
    estimate = kernel_density(data, bandwidth=bandwidth)
    cloud = estimate._cloud
    if points is None:
        return estimate._pdf_of_scaled(cloud.sites / estimate._width)[cloud.site_of]
    return estimate.pdf(points)
