"""The gain of a second interval in the view of a cloud where it is greatest.

Every step is affine equivariant, so one null law serves for all positions and shapes.
"""

from typing import NamedTuple

import numpy as np

from ldtools._core.types import Floats
from ldtools._core.whitening import whitening_matrix
from ldtools._kernels.excess_mass.dip import second_gains

_STARTS = 12
_STEPS = 6


class View(NamedTuple):
    """`points @ direction` has the greatest `gain`, in rows; `points` is `rows @ whitening.T`."""

    gain: float
    direction: Floats
    points: Floats
    whitening: Floats


def best_view(rows: Floats) -> View:
    whitening = whitening_matrix(rows)
    points = (rows - rows.mean(axis=0)) @ whitening.T
    directions = _promising_directions(drawn_in(points))
    gains = second_gains(np.sort(directions @ points.T))
    return View(float(gains.max()), directions[gains.argmax()], points, whitening)


def drawn_in(points: Floats) -> Floats:
    """Centred, with the outer tenth drawn in so that no wild row steers the search."""
    inner = points
    for _ in range(3):
        offsets = points - inner.mean(axis=0)
        radii = np.linalg.norm(offsets, axis=1) + 1e-150
        inner = points - offsets * np.maximum(0, 1 - np.quantile(radii, 0.9) / radii)[:, None]
    return np.asarray(inner - inner.mean(axis=0))


def _promising_directions(points: Floats) -> Floats:
    """Directions through some rows, and where these lead when flatness or skewness is climbed.

    Two like groups make a view flat, and two unlike groups make it skewed.
    """
    order = np.argsort(np.linalg.norm(points, axis=1))
    starts = _unit(
        points[order[np.linspace(0.2 * len(order), 0.85 * len(order), _STARTS).astype(int)]]
    )
    flat = skewed = starts
    for _ in range(_STEPS):
        squashed = np.tanh(flat @ points.T)
        slopes = np.sum(1 - squashed**2, axis=1, keepdims=True)
        flat = _unit(squashed @ points - slopes * flat)
        skewed = _unit((skewed[: _STARTS // 3] @ points.T) ** 2 @ points)
    return np.vstack([starts, flat, skewed])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-150))


def seconds_for_view(n: int, d: int) -> float:
    return 2e-3 + n * (3e-6 + 1e-7 * d + 2e-8 * d**2)
