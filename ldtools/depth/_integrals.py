"""Integrals over all of space of functions that vanish where the tau-approximation does."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.cells import Cell
from ldtools._core.frame import Frame
from ldtools._core.geometry import ball_volume
from ldtools._core.runner import run_chunks
from ldtools._core.types import Bools, Floats
from ldtools._kernels.depth.skeleton import reach_factor
from ldtools._kernels.neighbours import pair_volumes
from ldtools.depth.density import density_in_frame

_SQUARE_DRAWS, _VOLUME_DRAWS = 2**11, 2**15


class Estimate(NamedTuple):
    value: float
    error: float


def _importance_sample(
    frame: Frame, centres: Floats, cell: Cell, tau: float, draws: int
) -> tuple[Floats, Floats]:
    """Points and weights w, so that Σ w g(point) estimates ∫ g with no bias.

    The depth is positive only within a window round some row. The `centres` are the rows of the
    frame, each at least once. Each window gets the same number of uniform points, and a point that
    lies in m windows has 1/m of the usual weight. So empty space costs nothing, however far apart
    the rows lie. The seed is fixed.
    """
    (n, d), random = centres.shape, np.random.default_rng(0)
    rows = np.tile(centres, (math.ceil(draws / n), 1))
    if cell.family == "half-region":  # The window is the cube above the row.
        norm, radius, shift, volume = math.inf, tau / 2, tau / 2, tau**d
        offsets = random.uniform(-1, 1, rows.shape)
    else:
        norm, radius, shift = 2, tau * reach_factor(cell.gamma), 0
        volume = ball_volume(d) * radius**d
        # Dropping two coordinates of a point on a sphere leaves it uniform in the ball.
        offsets = random.normal(size=(len(rows), d + 2))
        offsets = offsets[:, :d] / np.linalg.norm(offsets, axis=1, keepdims=True)
    radius *= frame.unit
    points = rows + radius * offsets
    overlaps = KDTree(centres).query_ball_point(points, radius, p=norm, return_length=True)
    return frame.restore(points) + shift, volume * n / len(rows) / np.maximum(overlaps, 1)


def integral_of_square(frame: Frame, cell: Cell, tau: float) -> float:
    """∫ f_tau², which is exact for the cells of pairs.

    Their f_tau² is a count of cells, so its integral is a sum of the cells' volumes. The shape of
    the cell cancels against Λ, which leaves 2 Σ (‖a − b‖/tau)^d / (C(n, 2) v_d tau^d).
    """
    n, d = frame.data.shape
    if cell.family != "pair":
        points, weights = _importance_sample(frame, frame.data, cell, tau, _SQUARE_DRAWS)
        heights = density_in_frame(frame, points, cell, np.array(tau))
        return float((weights * heights) @ heights)
    length = frame.length(tau)
    sums = run_chunks(
        lambda rows, stop: pair_volumes(frame.data, rows.start, rows.stop, length, stop),
        n,
        "volumes of cells",
        1e-9 * d * n**2,
    )
    return 2 * sum(sums) / math.comb(n, 2) / ball_volume(d) / math.pow(tau, d)


def volume_above(frame: Frame, cell: Cell, tau: float, level: float, is_inside: Bools) -> Estimate:
    """The volume of {f_tau ≥ level}. `is_inside` tells which rows of the frame lie in it."""
    if cell.d == 1:
        # The estimate steps only at a row, or for half-regions at tau from one.
        steps = np.unique(frame.restore(frame.data) + np.array([-tau, 0, tau]))
        middles = steps[:-1] + np.diff(steps) / 2
        heights = density_in_frame(frame, middles[:, None], cell, np.array(tau))
        return Estimate(float(np.diff(steps) @ (heights >= level)), 0.0)
    # Half of the points go round the rows inside, so that a small set gets its share.
    favoured = np.tile(frame.data[is_inside], (len(is_inside) // max(1, is_inside.sum()), 1))
    centres = np.vstack([frame.data, favoured])
    points, weights = _importance_sample(frame, centres, cell, tau, _VOLUME_DRAWS)
    terms = weights * (density_in_frame(frame, points, cell, np.array(tau)) >= level)
    # With no hit at all, the doubt is the worth of one.
    error = np.hypot.reduce(terms - terms.mean()) or weights.mean()
    return Estimate(float(terms.sum()), float(error))
