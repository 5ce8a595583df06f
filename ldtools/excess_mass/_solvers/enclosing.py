"""The least ellipsoid or sphere round given points, by an interior-point method on the dual.

The dual gives each point a weight, which is positive only on the boundary. Few points matter,
so it is solved on a working set, which grows by the points that are left outside.
"""

from collections.abc import Callable

import numpy as np

from ldtools._core.types import Floats, Ints
from ldtools._core.whitening import covariance_root, mean_and_root
from ldtools._kernels.excess_mass.objective import first_spanning
from ldtools.excess_mass._solvers.oval import Oval

_MAX_STEPS = 60
_GAP = 1e-14

Derivatives = Callable[[Floats, Floats], tuple[Floats, Floats]]


def least_enclosing(points: Floats, is_round: bool = False, near: Oval | None = None) -> Oval:
    """For an ellipsoid the points must span their space. A set that is `near` saves time."""
    center, d = points.mean(axis=0), points.shape[1]
    if near is None:
        root = np.eye(d) * (points - center).std() if is_round else covariance_root(points - center)
        near = Oval(center, root)
    z, batch = near.local(points).T, 4 * d + 6
    order = np.argsort(-np.einsum("na,na->n", z, z))
    working: Ints = order[: 2 * batch]
    if first_spanning(np.ascontiguousarray(z), working, 1 if is_round else d) == len(working):
        working = np.union1d(working, _spanning_points(z))
    while True:
        oval = _least_sphere(z[working]) if is_round else _least_ellipsoid(z[working])
        forms = oval.forms(z)
        outside = np.flatnonzero(forms > forms[working].max() + 1e-12)
        if not len(outside):
            oval = oval.magnified(forms.max())
            return Oval(near.center + near.root @ oval.center, near.root @ oval.root)
        working = np.append(working, outside[np.argsort(-forms[outside])[:batch]])


def _spanning_points(z: Floats) -> Ints:
    """Each next point is the farthest from the span of those before."""
    rest, chosen = z - z[0], [0]
    for _ in range(z.shape[1]):
        chosen.append(int(np.argmax(np.einsum("na,na->n", rest, rest))))
        far = rest[chosen[-1]]
        rest = rest - np.outer(rest @ far, far / (far @ far or 1))
    return np.array(chosen)


def _least_ellipsoid(z: Floats) -> Oval:
    start = Oval(*mean_and_root(z))
    lifted = np.column_stack([start.local(z).T, np.ones(len(z))])
    weights = _maximise(_log_determinant, lifted)
    center = weights @ z
    return Oval(center, covariance_root((z - center) * np.sqrt(weights)[:, None]))


def _least_sphere(z: Floats) -> Oval:
    return Oval(_maximise(_variance, (z - z[0]) / np.ptp(z, axis=0).max()) @ z, np.eye(z.shape[1]))


def _log_determinant(lifted: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The gradient and minus the Hessian of log det Σ w y y′ − Σ w."""
    products = lifted @ np.linalg.solve((lifted.T * weights) @ lifted, lifted.T)
    return products.diagonal() - 1, products**2


def _variance(z: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The same for Σ w |z − centre|² − (Σ w)² / 2, about the weighted mean."""
    total = weights.sum()
    centred = z - weights @ z / total
    products = centred @ centred.T
    return products.diagonal() - total, 2 * products / total + 1


def _maximise(derivatives: Derivatives, rows: Floats) -> Floats:
    """The best weights that are not negative, scaled to sum to 1."""
    n = len(rows)
    weights, slack, shrink = np.full(n, rows.shape[1] / n), np.ones(n), 0.3
    for _ in range(_MAX_STEPS):
        gradient, curvature = derivatives(rows, weights)
        gap = weights @ slack / n
        if gap < _GAP and np.abs(gradient + slack).max() < 1e-10:
            break
        target = max(shrink * gap, _GAP / 10) / weights
        curvature.flat[:: n + 1] += slack / weights + 1e-13
        move = np.linalg.solve(curvature, gradient + target)
        slack_move = target - slack - slack * move / weights
        step = 1 / max(1.0, -1.01 * min((move / weights).min(), (slack_move / slack).min()))
        weights, slack = weights + step * move, slack + step * slack_move
        shrink = min(0.5, max(0.01, (1 - step) ** 2))
    return np.asarray(weights / weights.sum())
