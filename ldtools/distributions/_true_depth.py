"""Population halfspace depth in the plane, from the mass of each halfplane."""

from collections.abc import Callable

import numpy as np

from ldtools._core import polygons
from ldtools._core.types import Floats

Beyond = Callable[[Floats, Floats], Floats]
"""P(normal · X ≥ offset), for unit normals of shape (m, d) and offsets of shape (m,)."""

_ANGLES = 90


def _unit(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles).ravel(), np.sin(angles).ravel()])


def least_mass(beyond: Beyond, points: Floats) -> Floats:
    """The best of a fan of directions, refined three times about the winner."""
    parts = np.split(points, range(2000, len(points), 2000))
    return np.concatenate([_least_mass(beyond, part) for part in parts])


def _least_mass(beyond: Beyond, points: Floats) -> Floats:
    step, angles = 2 * np.pi / _ANGLES, np.zeros((len(points), 1))
    fan = np.arange(_ANGLES) * step
    for _ in range(4):
        angles = angles + fan
        normals = _unit(angles)
        offsets = np.sum(normals * np.repeat(points, len(fan), axis=0), axis=1)
        masses = beyond(normals, offsets).reshape(angles.shape)
        angles = np.take_along_axis(angles, masses.argmin(axis=1)[:, None], axis=1)
        fan, step = np.linspace(-step, step, 13), step / 6
    return np.asarray(masses.min(axis=1))


def true_region(beyond: Beyond, d: int, level: float) -> Floats:
    """The vertices of {depth ≥ level}; in the plane, as 360 directions bound it."""
    normals = np.array([[-1.0], [1.0]]) if d == 1 else _unit(np.radians(np.arange(360.0)))
    # Bisection on the inverse hyperbolic sine reaches any scale in few steps.
    low, high = np.full(len(normals), -70.0), np.full(len(normals), 70.0)
    for _ in range(48):
        middle = (low + high) / 2
        is_inside = beyond(normals, np.sinh(middle)) >= level
        low, high = np.where(is_inside, middle, low), np.where(is_inside, high, middle)
    ends = np.sinh(low)
    if d == 2:
        return polygons.intersect_halfplanes(normals, ends)
    return normals * ends[:, None] if ends.sum() >= 0 else np.empty((0, 1))
