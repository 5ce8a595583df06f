"""The tau-approximation: local depth rescaled into an estimate of the density."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ldtools._core.arguments import check_positives, check_share
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame
from ldtools._core.types import Floats, Table
from ldtools.depth.constants import tuple_volume, variance_factor
from ldtools.depth.local import depth_in_frame


def depth_density(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    size: str = "diameter",
) -> Floats:
    """The tau-approximation (LD / (Λ tau^(k d)))^(1/k), which tends to the density as tau → 0.

    The arguments are those of `local_depth`, but tau must be finite, and simplices by volume
    are refused because they do not localize. The limit is the extreme localization of
    Francisci, Agostinelli, Nieto-Reyes and Vidyashankar (2023).

    Examples
    --------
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
    """The tau-approximation, and pointwise limits for its population value."""

    density: Floats
    lower: Floats
    upper: Floats
    confidence: float

    def __repr__(self) -> str:
        return f"DensityBand({self.density.shape[-1]} points, confidence={self.confidence:g})"


def depth_density_band(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    confidence: float = 0.95,
) -> DensityBand:
    """`depth_density` with a pointwise confidence band.

    The band covers the population tau-approximation: it allows for noise, not for bias.
    It comes from the normal limit, taken on the square root, whose variance does not depend
    on the density. It needs ten or more rows within tau of a point that is not itself a row.

    Examples
    --------
    >>> import numpy as np, ldtools as ld
    >>> band = ld.depth_density_band(np.linspace(0, 2, 2001), [0.5005], tau=0.2)
    >>> band.lower.round(2), band.upper.round(2)
    (array([0.45]), array([0.56]))
    """
    taus, confidence = check_positives("tau", tau), check_share("confidence", confidence)
    sample, cell = sample_and_cell(data, kind, beta)
    density = density_in_frame(Frame(sample.values), sample.query(points), cell, taus)
    margin = ndtri((1 + confidence) / 2) * np.sqrt(noise_variance(1.0, cell, taus, sample.n)) / 2
    root = np.sqrt(density)
    return DensityBand(density, np.maximum(root - margin, 0) ** 2, (root + margin) ** 2, confidence)
