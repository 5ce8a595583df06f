"""A quadrature rule for ∫∫ f(a) f(b) over the planar pairs whose skeleton cell holds 0.

The region has corners but f is smooth. So f is sampled on rings, as a polynomial in the
radius and a Fourier series in the angle, and the region goes into weights that are worked
out once, for tau = 1. The region depends on the angles only through their difference, so
each frequency pairs with itself alone.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ldtools._core.types import Floats

_ANGLES_PER_RING = 3


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights on [0, 1]."""
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


@dataclass(frozen=True, eq=False)
class PolarRule:
    offsets: Floats
    weights: Floats

    def integrate(self, heights: Floats) -> Floats:
        """`heights[m]` holds f at all the offsets from point m."""
        n_frequencies, n_rings, _ = self.weights.shape
        rings = heights.reshape(len(heights), n_rings, _ANGLES_PER_RING * n_rings)
        series = np.fft.rfft(rings, norm="forward")[..., :n_frequencies].transpose(2, 0, 1)
        parts = (np.ascontiguousarray(series.real), np.ascontiguousarray(series.imag))
        return np.asarray(sum(np.einsum("kmr,kmr->m", p @ self.weights, p) for p in parts))


@lru_cache(maxsize=24)
def polar_rule(gamma: float, n_rings: int) -> PolarRule:
    reach = max(1.0, math.sqrt(0.5 / (1 - gamma)))
    n_angles = _ANGLES_PER_RING * n_rings
    radii = gauss_rule(n_rings)[0]
    turns = np.arange(n_angles) * 2 * np.pi / n_angles
    offsets = reach * radii[:, None, None] * np.column_stack([np.cos(turns), np.sin(turns)])

    # The pair lies at radii far ≥ near. Panels end where the range of angles changes its form.
    count = 24 + n_rings
    far, far_weights = _panels(np.unique([0, 0.5, 1, math.sqrt(0.5 / (1 - gamma))]), count)
    least, most = np.zeros_like(far), far
    if gamma < 0.5:
        most = np.minimum(far, np.sqrt((1 - far**2) / (1 - 2 * gamma)))
    elif gamma > 0.5:
        least = np.sqrt(np.maximum(far**2 - 1, 0) / (2 * gamma - 1))
    near, near_weights = _panels(np.stack([least, np.clip(1 - far, least, most), most], 1), count)
    far_column = far[:, None]
    narrowest = np.arccos(gamma * near / far_column)
    cosine = (far_column**2 + near**2 - 1) / np.maximum(2 * far_column * near, 1e-300)
    widest = np.maximum(np.arccos(np.clip(cosine, -1, 1)), narrowest)
    measure = 4 * np.pi * (far * far_weights)[:, None] * near * near_weights

    to_rings = np.linalg.inv(legvander(2 * radii - 1, n_rings - 1))
    far_basis, near_basis = (legvander(2 * r / reach - 1, n_rings - 1) for r in (far, near))
    weights = np.empty((n_angles // 2, n_rings, n_rings))
    for k in range(len(weights)):
        arcs = (
            4 * (np.sin(k * widest) - np.sin(k * narrowest)) / k if k else 2 * (widest - narrowest)
        )
        inner = ((measure * arcs)[:, None] @ near_basis)[:, 0]
        weights[k] = to_rings.T @ far_basis.T @ inner @ to_rings
    return PolarRule(offsets.reshape(-1, 2), weights)


def _panels(edges: Floats, count: int) -> tuple[Floats, Floats]:
    """Nodes and weights between edges (the last axis), crowded to tame a square root at each."""
    nodes, weights = gauss_rule(count)
    nodes, weights = np.sin(np.pi * nodes / 2) ** 2, weights * np.pi / 2 * np.sin(np.pi * nodes)
    starts, widths = edges[..., :-1, None], np.diff(edges)[..., None]
    shape = (*edges.shape[:-1], -1)
    return (starts + widths * nodes).reshape(shape), (widths * weights).reshape(shape)
