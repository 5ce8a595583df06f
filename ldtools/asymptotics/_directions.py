"""Quadrature on the unit sphere."""

from functools import cache

import numpy as np
from scipy.special import roots_jacobi

from ldtools._core.types import Floats

MAX_DIMENSIONS = 6
EVEN_NODES = 60_000


@cache
def sphere_rule(d: int, max_nodes: int = 20_000, *, orthant: bool = False) -> tuple[Floats, Floats]:
    """Directions, and weights that sum to the sphere's area: a product of Gaussian rules.

    A function that is even in each coordinate needs one `orthant`, where the nodes can lie closer.
    """
    if d == 1:
        return np.array([[-1.0], [1.0]]), np.ones(2)
    if orthant:
        order = 2 * min(1000, int(max_nodes ** (1 / (d - 1))))
    else:
        order = min(1000, max(3, int((max_nodes / 2) ** (1 / (d - 1)))))
    angles = np.pi * (np.arange(order // 2 if orthant else 2 * order) + 0.5) / order
    nodes = np.column_stack([np.cos(angles), np.sin(angles)])
    weights = np.full(len(angles), np.pi / order)
    for dimension in range(3, d + 1):
        rule = roots_jacobi(order, (dimension - 3) / 2, (dimension - 3) / 2)
        heights, shares = np.array(rule)[:, orthant * order // 2 :]
        rings = np.kron(np.sqrt(1 - heights**2)[:, None], nodes)
        nodes = np.column_stack([rings, np.repeat(heights, len(nodes))])
        weights = np.kron(shares, weights)
    return nodes, weights * (2**d if orthant else 1)


def along_axes(root: Floats, nodes: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The principal axes of a law, and a rule in their coordinates that crowds to the long ones.

    On a sphere, the density of a long law is a narrow ridge, which even nodes would straddle.
    Stretching them by the fourth root of the law's spreads suits the ridge and the rest alike.
    """
    lengths, axes = np.linalg.eigh(root)
    stretch = (lengths / lengths[-1]) ** 0.25
    moved = nodes * stretch
    norms = np.linalg.norm(moved, axis=1)
    return axes, moved / norms[:, None], weights * stretch.prod() / norms ** len(root)
