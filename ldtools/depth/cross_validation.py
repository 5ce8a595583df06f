"""Chooses tau by least-squares cross-validation."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_positives
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.cloud import Cloud
from ldtools._core.frame import Frame
from ldtools._core.geometry import check_volume
from ldtools._core.input import Sample
from ldtools._core.ties import cell_diagonals
from ldtools._core.types import Floats, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.work_limit import guarded
from ldtools.depth._integrals import integral_of_square
from ldtools.depth._left_out import left_out_density
from ldtools.depth.density import density_in_frame
from ldtools.depth.quantile import default_tau, quantile_in_frame
from ldtools.examination import Examination

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_NEIGHBOURS = 4
_CLEARLY_WORSE = 3  # In standard errors.


@guarded
@needs_volume
def select_tau(data: Table, *, kind: str = "lens", beta: float | None = None) -> float:
    """Choose tau by least-squares cross-validation.

    The squared error ∫ (f_tau − f)² of the tau-approximation is ∫ f_tau² − 2 ∫ f_tau f, plus a
    term that tau does not change. The second integral is the mean height at a new row, and a row
    that is left out is new to the others. So the result is the tau with the least

        risk(tau) = ∫ f_tau² − (2/n) Σ f_tau,−i(X_i)

    among those that `tau_risk` tries, where f_tau,−i is the estimate without row i.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    float
        The value of tau, in the data's units. Every call gives the same result.

    Raises
    ------
    ValueError
        If the rows lie in a subspace, and so have no density.
    TooMuchWorkError
        If the work at one tau would pass the limit in `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    tau_risk : The curve that is minimised, and how rounded data are treated.
    tau_quantile : Choose tau as a quantile of the sizes of the cells.
    select_bandwidth : Rules for the Gaussian kernel estimate.

    Notes
    -----
    This tau is for estimating the density. It is no promise that each bump of f_tau is real.

    References
    ----------
    Rudemo, M. (1982). Empirical choice of histograms and kernel density estimators. Scandinavian
    Journal of Statistics 9(2), 65–78.

    Bowman, A. W. (1984). An alternative method of cross-validation for the smoothing of density
    estimates. Biometrika 71(2), 353–360.

    Examples
    --------
    >>> import ldtools as ld
    >>> round(ld.select_tau(ld.standardize(ld.datasets.old_faithful())), 2)
    0.41
    """
    return cross_validated_tau(*sample_and_cell(data, kind, beta))


@guarded
@needs_volume
def tau_risk(
    data: Table, *, taus: ArrayLike | None = None, kind: str = "lens", beta: float | None = None
) -> pd.DataFrame:
    """Estimate by cross-validation how the squared error of the density changes with tau.

    With f_tau the tau-approximation, and f_tau,−i the same without row i,

        risk(tau) = ∫ f_tau² − (2/n) Σ f_tau,−i(X_i)

    estimates ∫ (f_tau − f)² − ∫ f². So it is usually negative, and only its differences matter.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    taus : sequence of float, optional
        The values to try, in the data's units. By default they start where a row has four
        neighbours on average, or at the step of the rounding if that is larger. They rise by
        factors of 2^(1/4), or 2^(1/d) beyond four columns. They end past the default tau of
        `level_set`, once the risk is three standard errors above the least.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    DataFrame
        One row for each tau, with these columns:

        - `tau`, `risk`: tau, and the risk there.
        - `standard_error`: that of the risk's difference from the least risk, as an estimate of
          the difference in squared error. It treats the n left-out heights as independent, so it
          can be too small by a factor of up to about √2.

    Raises
    ------
    ValueError
        If the rows lie in a subspace, and so have no density.
    TooMuchWorkError
        If the work at one tau would pass the limit in `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    select_tau : The tau of least risk.
    ldtools.studies.localization_error : The true error, where the law is known.

    Notes
    -----
    The left-out heights are exact. So is the integral for the cells of pairs. For half-regions,
    and for simplices off the line, it is a sum over at least 2,048 random points with a fixed seed.

    A row that is left out must not leave a copy behind, or the least risk would be at tau = 0. So
    rows that were entered more than once count once, and rounded values are first spread over
    the stretches that they stand for, as in `cluster`.

    References
    ----------
    Rudemo, M. (1982). Empirical choice of histograms and kernel density estimators. Scandinavian
    Journal of Statistics 9(2), 65–78.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.tau_risk(faithful, taus=[0.1, 0.4, 1.6]).round(3)
       tau   risk  standard_error
    0  0.1 -0.085           0.033
    1  0.4 -0.309           0.000
    2  1.6 -0.134           0.016
    """
    import pandas as pd

    chosen = None if taus is None else check_positives("taus", taus).ravel()
    curve = _curve(*sample_and_cell(data, kind, beta), chosen)
    errors = [curve.standard_error(index) for index in range(len(curve.taus))]
    return pd.DataFrame({"tau": curve.taus, "risk": curve.risks, "standard_error": errors})


def cross_validated_tau(sample: Sample, cell: Cell) -> float:
    """`select_tau` for checked input."""
    curve = _curve(sample, cell, None)
    return curve.taus[curve.best]


def tau_step(d: int) -> float:
    """The ratio of one tau to the last in a search. It at most doubles the volume of a cell."""
    return float(2 ** (1 / max(4, d)))


class _Curve:
    """The risks at the taus tried so far."""

    def __init__(self, values: Floats, cell: Cell) -> None:
        self.values, self.cell, self.frame = values, cell, Frame(values)
        self.taus: list[float] = []
        self.risks: list[float] = []
        self._heights: list[Floats] = []

    def add(self, tau: float) -> None:
        density = density_in_frame(self.frame, self.values, self.cell, np.array(tau))
        heights = left_out_density(self.frame, self.cell, tau, density, np.arange(len(density)))
        self.taus.append(tau)
        self.risks.append(integral_of_square(self.frame, self.cell, tau) - 2 * heights.mean())
        self._heights.append(heights)

    @property
    def best(self) -> int:
        return int(np.argmin(self.risks))

    def standard_error(self, index: int) -> float:
        gains = self._heights[index] - self._heights[self.best]
        # hypot, since the square of a density in small units may not fit in a float.
        return 2 * float(np.hypot.reduce(gains - gains.mean())) / len(gains)

    def has_turned(self) -> bool:
        return self.risks[-1] - self.risks[self.best] > _CLEARLY_WORSE * self.standard_error(-1)


def _curve(sample: Sample, cell: Cell, taus: Floats | None) -> _Curve:
    check_volume(sample)
    values, rounding = sample.values, 0.0
    if (found := Examination(cloud := Cloud(sample)))._has_ties:
        values = found.as_if_exact()
        rounding = float(np.median(cell_diagonals(cloud)[cloud.site_of])) / cloud.unit
    curve = _Curve(values, cell)
    if taus is not None:
        for tau in taus.tolist():
            curve.add(tau)
        return curve
    share = min(_FEWEST_NEIGHBOURS / len(values), 0.5)
    curve.add(max(quantile_in_frame(curve.frame, Cell("pair", cell.d), share), rounding))
    usual, widest = default_tau(curve.frame), 2 * math.hypot(*np.ptp(values, axis=0))
    while (tau := curve.taus[-1]) < widest and not (tau >= usual and curve.has_turned()):
        curve.add(tau * tau_step(cell.d))
    return curve
