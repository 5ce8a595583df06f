"""A quasi-Monte Carlo rule over the simplices of diameter 1 that hold the origin."""

import math
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.linalg import helmert
from scipy.special import ndtri

from ldtools._core.types import Floats


class UnitSimplices(NamedTuple):
    """Over tuples that hold 0, with N = d(d + 1) and s the diameter,

        ∫ g = Σ weights[i] ∫ N s^(N−1) g(s · corners[i]) ds.

    So the weights sum to Λ. `spare` is one more uniform coordinate, to sample s with.
    """

    corners: Floats
    weights: Floats
    spare: Floats


@lru_cache(maxsize=4)
def unit_simplices(d: int, log2_size: int) -> UnitSimplices:
    """Normal points give the shape; the origin then falls uniformly inside, weighted by volume."""
    from scipy.stats import qmc

    uniforms = qmc.Sobol(d * d + d + 1, bits=52, rng=0).random_base2(log2_size)
    spare, cuts, shape = uniforms[:, 0], uniforms[:, 1 : d + 1], ndtri(uniforms[:, d + 1 :])
    shape /= np.linalg.norm(shape, axis=1, keepdims=True)
    corners = helmert(d + 1).T @ shape.reshape(-1, d, d)
    diameters = np.zeros(len(corners))
    for i, j in combinations(range(d + 1), 2):
        diameters = np.maximum(diameters, np.linalg.norm(corners[:, i] - corners[:, j], axis=1))
    corners /= diameters[:, None, None]
    volumes = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / math.factorial(d)

    sphere_area = 2 * math.pi ** (d * d / 2) / math.gamma(d * d / 2)
    jacobian = (d + 1) ** (d / 2)
    weights = jacobian * sphere_area * volumes / diameters ** (d * d) / (d * (d + 1) * len(corners))
    barycentric = np.diff(np.sort(cuts, axis=1), prepend=0, append=1)
    corners -= np.einsum("nk,nkd->nd", barycentric, corners)[:, None]
    return UnitSimplices(corners, weights, spare)
