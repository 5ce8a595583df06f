"""Population local depth, on the line and in the plane."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ldtools._core.cells import Cell
from ldtools._core.types import Floats
from ldtools.depth._unit_simplices import unit_simplices
from ldtools.distributions._polar_rule import gauss_rule, polar_rule

if TYPE_CHECKING:
    from ldtools.distributions.base import Distribution

_VALUES_AT_ONCE = 2**16
_MAX_RINGS = 128
# In units of the box's diagonal: cells larger than this are too rare to count.
_MAX_CELL = 1.1


def population_depth(
    law: "Distribution", points: Floats, cell: Cell, tau: float, is_fine: bool
) -> Floats:
    if law.d == 1:
        x = points[:, 0]
        if cell.family == "half-region":
            here = law._cdf(x)
            below, above = here - law._cdf(x - tau), law._cdf(x + tau) - here
            return np.asarray(np.minimum(below, above).clip(0))
        return _in_batches(lambda part: _intervals(law, part, tau), x, 50 * len(law._knots()))
    if law.d > 2:
        raise ValueError(
            f"Population depth is computed in one or two dimensions, not {law.d}. "
            "ldtools.local_depth on a large sample estimates it."
        )
    tau = min(tau, _MAX_CELL * float(np.linalg.norm(np.ptp(law.bounds, axis=0))))
    rule = {"pair": _pairs, "simplex": _triangles, "half-region": _squares}[cell.family]
    return np.asarray(rule(law, points, cell, tau, is_fine).clip(0))


def _in_batches(function: Callable[[Floats], Floats], points: Floats, n_nodes: int) -> Floats:
    n_batches = max(1, min(len(points), len(points) * n_nodes // _VALUES_AT_ONCE))
    return np.concatenate([function(part) for part in np.array_split(points, n_batches)])


def _intervals(law: "Distribution", x: Floats, tau: float) -> Floats:
    """2 ∫ f(a) [F(a + tau) − F(x)] da over a in [x − tau, x], panel by smooth panel."""
    knots = law._knots()
    tau = min(tau, float(np.ptp(knots)))
    breaks = np.unique(np.concatenate([knots, knots - tau]))
    edges = np.clip(breaks, (x - tau)[:, None], x[:, None])
    owner, panel = np.nonzero(np.diff(edges) > 0)
    starts, widths = edges[owner, panel], np.diff(edges)[owner, panel]
    nodes, weights = gauss_rule(12)
    a = starts[:, None] + widths[:, None] * nodes
    heights = law._pdf(a.reshape(-1, 1)).reshape(a.shape)
    integrand = heights * (law._cdf(a + tau) - law._cdf(x)[owner, None])
    return np.asarray(2.0 * np.bincount(owner, integrand @ weights * widths, len(x)).clip(0))


def _node_count(law: "Distribution", length: float, is_fine: bool) -> int:
    """Nodes that resolve the density along a length; few distinct values, so rules get reused."""
    features = length / law.detail
    count = 4 * math.ceil((6 + 1.3 * features if is_fine else 2.5 + 0.6 * features) / 4)
    if count > _MAX_RINGS:
        raise ValueError(
            f"At this tau a cell spans {features:.0f} times the narrowest feature of the "
            "density, which the quadrature cannot resolve. Use a smaller tau, or "
            "ldtools.local_depth on a large sample."
        )
    return count


def _pairs(law: "Distribution", points: Floats, cell: Cell, tau: float, is_fine: bool) -> Floats:
    rule = polar_rule(cell.gamma, _node_count(law, tau * max(1, cell.beta / 2) ** 0.5, is_fine))

    def integrate(part: Floats) -> Floats:
        return rule.integrate(law._pdf_around(part, tau * rule.offsets) * tau**2)

    return _in_batches(integrate, points, len(rule.offsets) // 8)


def _squares(law: "Distribution", points: Floats, _: Cell, tau: float, is_fine: bool) -> Floats:
    nodes, weights = gauss_rule(_node_count(law, tau, is_fine))
    offsets = tau * np.stack(np.meshgrid(nodes, nodes), axis=-1).reshape(-1, 2)
    areas = tau**2 * np.outer(weights, weights).ravel()

    def integrate(part: Floats) -> Floats:
        below, above = (law._pdf_around(part, side * offsets) @ areas for side in (-1, 1))
        return np.asarray(np.minimum(below, above))

    return _in_batches(integrate, points, len(offsets))


def _triangles(law: "Distribution", points: Floats, _: Cell, tau: float, is_fine: bool) -> Floats:
    features = tau / law.detail
    log2_size = (13 if is_fine else 8) + min(4, round(math.log2(1 + features)))
    corners, weights, spare = unit_simplices(2, log2_size)
    # Diameters crowd at tau while the density looks flat, and spread out once it does not.
    power = 1 + 5 / (1 + (features / 4) ** 2)
    diameters = spare ** (1 / power)
    weights = weights * diameters ** (6 - power)
    weights *= 5 * math.pi / 24 / weights.sum()
    offsets = (tau * diameters[:, None, None] * corners).swapaxes(0, 1)

    def integrate(part: Floats) -> Floats:
        # Each triangle with its mirror image, which cancels the error that is linear in tau.
        total = np.zeros(len(part))
        for side in (-1, 1):
            a, b, c = (law._pdf_around(part, side * corner) * tau**2 for corner in offsets)
            total += (a * b * c) @ weights / 2
        return total

    return _in_batches(integrate, points, len(weights))
