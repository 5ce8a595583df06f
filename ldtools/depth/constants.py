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
from ldtools.depth._unit_simplices import unit_simplices

_MAX_SIMPLEX_DIMENSIONS = 6
_MAX_DIMENSIONS = 200


@dataclass(frozen=True)
class LocalizationConstants:
    """As tau → 0, LD ≈ volume · (f tau^d)^k, and n tau^d Var(f_tau) ≈ variance · f.

    `volume` is Λ and `variance` is Λ*²/Λ².
    """

    k: int
    volume: float
    variance: float

    def __repr__(self) -> str:
        return (
            f"LocalizationConstants(k={self.k}, volume={self.volume:.4g}, "
            f"variance={self.variance:.4g})"
        )


def localization_constants(
    d: int, *, kind: str = "lens", beta: float | None = None
) -> LocalizationConstants:
    """The constants that turn local depth in d dimensions into a density, and give its noise.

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
