"""The Gaussian kernel density estimate."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.landscape import Landscape
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._core.work_limit import check_work_limit, is_affordable
from ldtools._kernels.modes.gaussian_sums import BLOCK, Blocks, gaussian_sums
from ldtools.modes.bandwidth import resolve_bandwidth

_PROBES = 64
_FAR_AWAY = 1e150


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
        self._blocks = _in_blocks(cloud.sites / self._width, cloud.copies)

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

    def _sums(self, scaled: Floats, *, wants_shift: bool) -> Floats:
        def add_up(rows: slice, stop: Ints) -> Floats:
            return gaussian_sums(self._blocks, np.array(scaled[rows], order="C"), wants_shift, stop)

        seconds = self._seconds(len(scaled), len(self._blocks.present))
        return np.concatenate(run_chunks(add_up, len(scaled), "kernel sums", seconds))

    def _seconds(self, n_points: float, n_blocks: float) -> float:
        return n_points * n_blocks * BLOCK * (0.7 + 0.2 * self.d) * 1e-9

    def _check_work_limit(self, scaled: Floats, passes: int, work: str) -> None:
        if is_affordable(self._seconds(passes * len(scaled), len(self._blocks.present))):
            return
        probes = scaled[:: math.ceil(len(scaled) / _PROBES)]
        visited = self._sums(probes, wants_shift=False)[:, 1].mean()
        check_work_limit(
            self._seconds(passes * len(scaled), visited),
            f"{work} at {len(scaled):,} points in {self._cloud.sample.n:,} rows",
            "A smaller bandwidth or fewer points take less, and ldtools.cluster takes any size.",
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
        scaled = self._scaled(points)
        self._check_work_limit(scaled, 1, "The kernel density")
        return self._heights(self._sums(scaled, wants_shift=False)[:, 0])

    def _shifts(self, points: Floats) -> tuple[Floats, Floats]:
        """The log sum of the weights at each point, and the mean shift from it."""
        scaled = self._scaled(points)
        self._check_work_limit(scaled, 1, "The kernel density's gradient")
        sums = self._sums(scaled, wants_shift=True)
        return sums[:, 0], self._cloud.frame.restore(sums[:, 2:] * self._width)

    def _uphill(self, points: Floats) -> Floats:
        return self._shifts(points)[1]

    def _gradient(self, points: Floats) -> Floats:
        log_sums, shifts = self._shifts(points)
        return self._heights(log_sums)[:, None] * (shifts / self.bandwidth) / self.bandwidth

    def __repr__(self) -> str:
        return f"KernelDensity({self._cloud.sample.n:,} rows, bandwidth={self.bandwidth:.3g})"


def _in_blocks(sites: Floats, copies: Ints) -> Blocks:
    order = KDTree(sites, leafsize=BLOCK // 4).indices
    spare = -len(order) % BLOCK
    rows = sites[np.pad(order, (0, spare), mode="edge")].reshape(-1, BLOCK, sites.shape[1])
    present = np.pad(copies[order].astype(float), (0, spare)).reshape(-1, BLOCK)
    parts = (rows.swapaxes(1, 2), present, rows.min(axis=1).T, rows.max(axis=1).T)
    return Blocks(*(np.array(part, order="C") for part in parts))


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


def kde(
    data: Table, points: Table | None = None, *, bandwidth: float | str | None = None
) -> Floats:
    """Estimate the density at the points with a Gaussian kernel.

    With h the bandwidth and φ the standard normal density in d dimensions,

        f(x) = Σ φ((x − Xᵢ) / h) / (n h^d)

    This is equation (4) of Verdinelli and Wasserman. The sum is computed with a relative error
    under 1e-6, even far in the tail.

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
    return estimate._pdf(estimate._cloud.sample.query(points))
