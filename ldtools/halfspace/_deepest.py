"""A deep point beyond the plane."""

import numpy as np
from scipy.optimize import linprog

from ldtools._core.types import Floats
from ldtools.halfspace.empirical import Halfspaces

_MAX_RANKS = 1000


def deepest_by_directions(space: Halfspaces, count: int) -> Floats:
    """In the cloud's coordinates, the deepest point if only so many directions are tried.

    A point has k rows on each side in a direction if it lies between the k-th least and the k-th
    greatest projection. A linear program says whether one point does so in them all.
    """
    centre = np.median(space.rows, axis=0)
    rows = (space.rows - centre) @ space.whitening.T
    unit = float(np.median(np.abs(rows).max(axis=1))) or 1.0
    normals = np.random.default_rng(0).standard_normal((count, space.d))
    normals = np.vstack([np.eye(space.d), normals / np.linalg.norm(normals, axis=1)[:, None]])
    ranks = np.unique(np.linspace(0, (space.n - 1) // 2, _MAX_RANKS).astype(int))
    ends = np.array([np.sort(rows @ u / unit)[[ranks, -1 - ranks]] for u in normals])
    sides = np.column_stack([np.vstack([-normals, normals]), np.ones(2 * len(normals))])
    best, low, high = np.zeros(space.d), 0, len(ranks)
    while low < high:
        k = (low + high) // 2
        limits = np.append(-ends[:, 0, k], ends[:, 1, k])
        # The last unknown is the radius of a ball that fits, and is negative if none does.
        ball = linprog(np.append(np.zeros(space.d), -1), sides, limits, bounds=(None, None))
        if ball.x is not None and ball.success and ball.x[-1] > -1e-9:
            best, low = ball.x[:-1], k + 1
        else:
            high = k
    return np.asarray(centre + np.linalg.solve(space.whitening, unit * best))
