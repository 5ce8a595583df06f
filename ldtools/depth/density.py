"""The tau-approximation: local depth rescaled into an estimate of the density."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positives, check_rng, check_share
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.work_limit import guarded
from ldtools.depth._band_limits import depth_limits, simultaneous_miss
from ldtools.depth._band_noise import depth_noise
from ldtools.depth.constants import tuple_volume, variance_factor
from ldtools.depth.local import depth_in_frame


@guarded
@needs_volume
def depth_density(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    size: str = "diameter",
) -> Floats:
    """Estimate the density by rescaling local depth.

    The estimate is the tau-approximation

        f_tau(x) = (LD(x, tau) / (Λ tau^(k d)))^(1/k)

    where LD is local depth, k is the number of rows in a cell, and Λ is the constant of
    `localization_constants`. For a population, f_tau tends to the density as tau → 0. This
    limit is called extreme localization. For a sample, a smaller tau gives less bias and more
    noise.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    points : array_like of shape (m, d), optional
        The points at which to evaluate. The default is the rows of `data`.
    tau : float or sequence of float
        The largest size of a cell, in the data's units. It must be finite. A sequence of t
        values adds a leading axis to the result.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    size : {"diameter", "volume"}, default "diameter"
        How a simplex is measured. "volume" is accepted only on the line, where the two agree.

    Returns
    -------
    ndarray of shape (m,) or (t, m)
        The estimate at each point. It need not integrate to 1.

    Raises
    ------
    ValueError
        If simplices are measured by volume in two or more dimensions. Long, thin simplices then
        count however small tau is, so the depth tends to no density.
    TooMuchWorkError
        If the work would pass the limit in `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    depth_density_band : The same estimate with a confidence band.
    tau_quantile : Choose tau from the data.
    level_set : The set where the estimate reaches a level.
    kde : The Gaussian kernel estimate.

    Notes
    -----
    The bias is of order tau² and the variance of order 1/(n tau^d), so the best tau shrinks
    like n^(−1/(d+4)). For half-regions the bias is of order tau. The estimate is higher at a
    row of the data than just beside it, because every cell with that row as a corner holds it.

    References
    ----------
    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    These rows fill [0, 2] evenly, so the density is 0.5 inside and 0 outside.

    >>> import numpy as np, ldtools as ld
    >>> ld.depth_density(np.linspace(0, 2, 2001), [0.5005, 3], tau=0.2).round(2)
    array([0.5, 0. ])
    """
    taus = check_positives("tau", tau)
    sample, cell = sample_and_cell(data, kind, beta, size)
    return density_in_frame(Frame(sample.values), sample.query(points), cell, taus)


def density_in_frame(frame: Frame, points: Floats, cell: Cell, taus: Floats) -> Floats:
    """`depth_density` for checked input."""
    tuple_volume(cell)  # Refuses what has no density before any counting is done.
    return density_from_depth(depth_in_frame(frame, points, cell, taus), cell, taus)


def density_from_depth(depth: Floats, cell: Cell, taus: Floats) -> Floats:
    return np.asarray((depth / tuple_volume(cell)) ** (1 / cell.k) / _windows(taus, cell.d))


def _windows(taus: Floats, d: int) -> Floats:
    """tau^d, shaped to divide an array with one entry for each tau and point."""
    if np.abs(d * np.log10(taus)).max() > 290:
        raise ValueError(
            f"A density in {d} dimensions at this tau does not fit in a float. "
            "Rescale the data, with ldtools.standardize for one."
        )
    return taus[..., None] ** d


def noise_variance(density: Floats | float, cell: Cell, taus: Floats, n: int) -> Floats:
    """The limiting variance of the tau-approximation where the density has these values."""
    return np.asarray(density * variance_factor(cell) / (n * _windows(taus, cell.d)))


@dataclass(frozen=True, eq=False)
class DensityBand:
    """A density estimate with confidence limits, as returned by `depth_density_band`.

    Attributes
    ----------
    density : ndarray of shape (m,) or (t, m)
        The tau-approximation at each point, and for each tau if several were given.
    lower, upper : ndarray of shape (m,) or (t, m)
        The confidence limits for the population's tau-approximation.
    confidence : float
        The nominal probability that the limits cover that value.
    simultaneous : bool
        Whether that probability is for all the points and taus at once, or for any one.
    """

    density: Floats
    lower: Floats
    upper: Floats
    confidence: float
    simultaneous: bool = False

    def __repr__(self) -> str:
        scope = ", simultaneous" if self.simultaneous else ""
        return (
            f"DensityBand({self.density.shape[-1]} points, confidence={self.confidence:g}{scope})"
        )


@guarded
@needs_volume
def depth_density_band(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    confidence: float = 0.95,
    simultaneous: bool = False,
    rng: Seed = 0,
) -> DensityBand:
    """Estimate the density from local depth, with a confidence band.

    The estimate f_tau is that of `depth_density`. The band is for the population's f_tau: it
    allows for noise but not for bias. Where tau is small and many rows lie within it, the
    limits are close to

        f_tau(x) ± z √(V f_tau(x) / (n tau^d))

    with z the normal quantile at (1 + confidence)/2 and V the `variance` of
    `localization_constants`. That limit law fails at a large tau and at sparse points. So the
    noise is measured on random halves of the sample, and the upper limit also allows for the
    few rows that chance may have kept away from x.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    points : array_like of shape (m, d), optional
        The points at which to evaluate. The default is the rows of `data`.
    tau : float or sequence of float
        The largest size of a cell, in the data's units. It must be finite. A sequence of t
        values adds a leading axis to the result.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    confidence : float, default 0.95
        The probability of coverage, strictly between 0 and 1.
    simultaneous : bool, default False
        If True, the band covers at all the points and taus at once with that probability. If
        False, it covers at any one of them.
    rng : int or numpy.random.Generator, default 0
        The seed of the random halves. With the default, every call gives the same result.

    Returns
    -------
    DensityBand
        The estimate as `density`, and the limits as `lower` and `upper`.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`. Depth is counted on 128 halves too.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    depth_density : The estimate alone.
    localization_constants : The constants in the formula.

    Notes
    -----
    At a row of the data the estimate is too high, because that row is a corner of many cells.
    The limits there come from the other rows, and are widened to hold the estimate.

    References
    ----------
    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import numpy as np, ldtools as ld
    >>> band = ld.depth_density_band(np.linspace(0, 2, 2001), [0.5005], tau=0.2)
    >>> band.lower.round(2), band.upper.round(2)
    (array([0.45]), array([0.56]))
    """
    taus, confidence = check_positives("tau", tau), check_share("confidence", confidence)
    sample, cell = sample_and_cell(data, kind, beta)
    if not isinstance(simultaneous, bool | np.bool_):
        raise ValueError(f"simultaneous must be True or False, not {simultaneous!r}.")
    random, query = check_rng(rng), sample.query(points)
    tuple_volume(cell)  # Refuses what has no density before any counting is done.
    noise = depth_noise(Frame(sample.values), query, cell, taus.ravel(), random)
    miss = simultaneous_miss(noise, 1 - confidence, random) if simultaneous else 1 - confidence
    lower, upper = depth_limits(noise, cell, sample.n, miss)
    density, lower, upper = (
        density_from_depth(depth.reshape(*taus.shape, len(query)), cell, taus)
        for depth in (noise.depth, lower, upper)
    )
    return DensityBand(density, lower, upper, confidence, bool(simultaneous))
