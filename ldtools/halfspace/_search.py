"""For each point, the direction that comes nearest to giving its halfspace depth."""

import numpy as np

from ldtools._core.types import Floats

# Step by step: the angle to turn through, and how near the boundary a row must be to have a say.
_TURNS, _WIDTHS = np.geomspace(0.3, 0.03, 16), np.geomspace(0.4, 0.08, 16)


def turned_directions(rows: Floats, points: Floats) -> Floats:
    """Start from each point's own direction, and turn it away from the rows near its boundary.

    Both are whitened offsets from the centre. This is gradient descent on a smoothed count. A row
    counts by its bearing from the point alone, so a wild one has no more say than another.
    """
    squares = np.sum(points**2, axis=1)[:, None] + np.sum(rows**2, axis=1)
    # The floor serves a row that is the point itself.
    nearness = (np.maximum(squares - 2 * points @ rows.T, 1e-9 * squares) + 1e-100) ** -0.5
    normals = _unit(points)
    for turn, width in zip(_TURNS, _WIDTHS / rows.shape[1] ** 0.5, strict=True):
        cosines = (normals @ rows.T - np.sum(normals * points, axis=1)[:, None]) * nearness
        weights = nearness / (width**2 + cosines**2) ** 2
        slopes = weights @ rows - weights.sum(axis=1)[:, None] * points
        slopes -= np.sum(slopes * normals, axis=1)[:, None] * normals
        normals = _unit(normals - turn * _unit(slopes))
    return normals


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-150))
