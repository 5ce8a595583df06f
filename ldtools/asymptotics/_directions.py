"""Quadrature on the unit sphere."""

from functools import cache

import numpy as np
from scipy.special import roots_jacobi

from ldtools._core.types import Floats

MAX_DIMENSIONS = 6


@cache
def sphere_rule(d: int, max_nodes: int = 20_000) -> tuple[Floats, Floats]:
    """Directions, and weights that sum to the sphere's area: a product of Gaussian rules."""
    if d == 1:
        return np.array([[-1.0], [1.0]]), np.ones(2)
    order = min(1000, max(3, int((max_nodes / 2) ** (1 / (d - 1)))))
    angles = np.pi * (np.arange(2 * order) + 0.5) / order
    nodes = np.column_stack([np.cos(angles), np.sin(angles)])
    weights = np.full(2 * order, np.pi / order)
    for dimension in range(3, d + 1):
        heights, shares = roots_jacobi(order, (dimension - 3) / 2, (dimension - 3) / 2)
        rings = np.kron(np.sqrt(1 - heights**2)[:, None], nodes)
        nodes = np.column_stack([rings, np.repeat(heights, len(nodes))])
        weights = np.kron(shares, weights)
    return nodes, weights
