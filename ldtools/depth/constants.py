"""The constants of extreme localization.

Λ is the volume of the k-tuples whose cell holds 0 and has size at most 1. Λ*² integrates,
over the first point of the tuple, the square of the volume left to the others.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import betainc, roots_legendre

from ldtools._core.arguments import check_integer
from ldtools._core.cells import Cell, as_cell
from ldtools._core.geometry import ball_volume
from ldtools._core.types import Floats
from ldtools._core.work_limit import guarded
from ldtools.depth._unit_simplices import unit_simplices

_MAX_SIMPLEX_DIMENSIONS = 6
_MAX_DIMENSIONS = 200


@dataclass(frozen=True)
class LocalizationConstants:
    """The constants of extreme localization, as returned by `localization_constants`.

    For a density f, a small tau and a large n tau^d,

        LD(x, tau) ≈ volume · (f(x) tau^d)^k
        Var f_tau(x) ≈ variance · f(x) / (n tau^d)

    Attributes
    ----------
    k : int
        The number of points that form a cell.
    volume : float
        Λ, the volume of the set of k-tuples whose cell holds 0 and has size at most 1.
    variance : float
        Λ*²/Λ², the constant in the variance of the tau-approximation.
    """

    k: int
    volume: float
    variance: float

    def __repr__(self) -> str:
        return (
            f"LocalizationConstants(k={self.k}, volume={self.volume:.4g}, "
            f"variance={self.variance:.4g})"
        )


@guarded
def localization_constants(
    d: int, *, kind: str = "lens", beta: float | None = None
) -> LocalizationConstants:
    """Give the constants that turn local depth into a density and describe its noise.

    Let I(x₁, …, x_k) be 1 if the cell of these points holds 0 and has size at most 1, and 0
    otherwise. Then

        Λ   = ∫ I dx₁ … dx_k
        Λ*² = ∫ (∫ I dx₂ … dx_k)² dx₁

    Parameters
    ----------
    d : int
        The number of dimensions: at most 6 for simplices, and at most 200 for lens, spherical
        and skeleton cells.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    LocalizationConstants
        The number `k` of points in a cell, Λ as `volume`, and Λ*²/Λ² as `variance`.

    See Also
    --------
    depth_density : The estimate that Λ scales.
    depth_density_band : The band whose width the variance sets.

    Notes
    -----
    For skeleton cells, which include spherical (β = 1) and lens (β = 2) cells,

        Λ = ½ v_d² (β/2)^d I_z((d + 1)/2, ½),   z = 1 − (1 − 1/β)²

    where v_d is the volume of the unit ball and I_z is the regularised incomplete beta
    function. For triangles Λ = 5π/24, and for higher simplices it is integrated numerically. On
    the line and for half-regions Λ = 1.

    The idea of extreme localization is from the paper below. These formulas are not quoted from
    it.

    References
    ----------
    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.localization_constants(1)
    LocalizationConstants(k=2, volume=1, variance=0.6667)
    """
    cell = as_cell(kind, check_integer("d", d), beta)
    return LocalizationConstants(cell.k, tuple_volume(cell), variance_factor(cell))


@cache
def tuple_volume(cell: Cell) -> float:
    """Λ."""
    d = cell.d
    if cell.by_volume:
        raise ValueError(
            "Simplicial depth by volume tends to no density: long, thin simplices stay in "
            "however small tau is, so it does not localize. Use size='diameter'."
        )
    if cell.family == "half-region" or d == 1:
        return 1.0
    most = _MAX_DIMENSIONS if cell.family == "pair" else _MAX_SIMPLEX_DIMENSIONS
    if d > most:
        raise ValueError(
            f"For this kind, the constant that turns depth into density is known up to {most} "
            f"columns, not {d} (rows are points). ldtools.local_depth has no such limit."
        )
    if cell.family == "pair":
        caps = float(betainc((d + 1) / 2, 0.5, 1 - cell.gamma**2))
        return float(ball_volume(d) ** 2 * (cell.beta / 2) ** d * caps / 2)
    return 5 * math.pi / 24 if d == 2 else _simplex_constants(d)[0]


@cache
def variance_factor(cell: Cell) -> float:
    """Λ*²/Λ², which is ∫ p² for the density p of one corner of a uniformly drawn tuple."""
    tuple_volume(cell)
    if cell.family == "half-region":
        return 1.0
    if cell.d == 1:
        return 2 / 3
    return _pair_variance(cell) if cell.family == "pair" else _simplex_constants(cell.d)[1]


def _pair_variance(cell: Cell) -> float:
    d, gamma = cell.d, cell.gamma
    reach = max(1.0, math.sqrt(cell.beta / 2))
    nodes, weights = roots_legendre(400)
    nodes, weights = (nodes + 1) / 2, weights / 2
    # The first point lies at reach · nodes from 0, and the second a further `lengths` from it.
    lengths = nodes[:, None] + np.outer(1 - nodes, nodes)
    shares = _share_of_directions(reach * nodes[:, None] / lengths, gamma, d)
    room = (1 - nodes) * ((lengths ** (d - 1) * shares) @ weights)
    shells = d * nodes ** (d - 1) * weights
    return float((room**2 @ shells) / (room @ shells) ** 2 / ball_volume(d) / reach**d)


def _share_of_directions(ratio: Floats, gamma: float, d: int) -> Floats:
    """The share of directions from a to b whose cell holds 0, where ratio = |a| / |a − b|."""

    def within(cosine: Floats) -> Floats:
        return np.asarray(betainc((d - 1) / 2, (d - 1) / 2, (1 - np.clip(cosine, -1, 1)) / 2))

    # Bounds on the cosine between b − a and −a, from a·b ≤ gamma |a|² and a·b ≤ gamma |b|².
    least, most = (1 - gamma) * ratio, np.ones_like(ratio)
    if gamma != 0.5:
        bound = ((1 - gamma) * ratio**2 - gamma) / (ratio * (1 - 2 * gamma))
        least, most = (np.maximum(least, bound), most) if gamma < 0.5 else (least, bound)
    return np.maximum(within(least) - within(most), 0)


@cache
def _simplex_constants(d: int) -> tuple[float, float]:
    corners, weights, spare = unit_simplices.__wrapped__(d, 17)
    radii = np.linalg.norm(corners, axis=2) * spare[:, None] ** (1 / (d * (d + 1)))
    mass, edges = np.histogram(radii, 50, (0, 1), weights=np.repeat(weights[:, None], d + 1, 1))
    shells = ball_volume(d) * np.diff(edges**d)
    return float(weights.sum()), float(((mass / mass.sum()) ** 2 / shells).sum())
