"""How far noise can move the estimate near a level: Mammen and Polonik's bootstrap supremum."""

from typing import NamedTuple

import numpy as np

from ldtools._core.cells import Cell
from ldtools._core.frame import Frame
from ldtools._core.types import Floats
from ldtools.depth._band_noise import depth_of_halves, refuse_if_halves_too_large
from ldtools.depth.density import density_from_depth, density_in_frame

_MIN_ROWS = 20
_MIN_PROBES = 2000


class Probes(NamedTuple):
    """The estimate at places round the rows, and how far each half's estimate is from it."""

    heights: Floats
    errors: Floats


def probe(frame: Frame, cell: Cell, tau: float) -> Probes:
    (n, d), length, random = frame.data.shape, frame.length(tau), np.random.default_rng(0)
    if n < (least := max(_MIN_ROWS, 2 * cell.k)):
        raise ValueError(
            f"The bounds come from halves of the data, so they need at least {least} rows, but "
            f"there are {n}."
        )
    # Uniform in a ball round each row in turn. No cell is longer than the data are wide.
    count, radius = max(_MIN_PROBES, n), min(length, float(np.ptp(frame.data, axis=0).max())) / 2
    steps = random.standard_normal((count, d + 2))
    steps = radius * steps[:, :d] / np.linalg.norm(steps, axis=1, keepdims=True)
    points = frame.restore(frame.data[np.arange(count) * n // count] + steps)
    placed, lengths, taus = frame.place(points), np.array([length]), np.array(tau)
    refuse_if_halves_too_large(frame, placed, cell, lengths)
    heights = density_in_frame(frame, points, cell, taus)
    if not heights.any():
        raise ValueError(
            f"At tau={tau:.3g} the estimate is 0 almost everywhere, so its noise cannot be "
            "measured. Use a larger tau."
        )
    halves = depth_of_halves(frame, placed, cell, lengths, random)[0].reshape(-1, count)
    return Probes(heights, np.abs(density_from_depth(halves, cell, taus) - heights))


def margin(probes: Probes, alpha: float, confidence: float) -> float:
    """A quantile of the greatest error over the places whose height is within that much of alpha.

    It starts from all places. Those farther from alpha than the margin are settled, and dropping
    them narrows the margin, until no more are dropped.
    """
    gaps = np.abs(probes.heights - alpha)
    is_open = np.ones(len(gaps), dtype=bool)
    while True:
        size = float(np.quantile(probes.errors[:, is_open].max(axis=1), confidence))
        still_open = is_open & (gaps <= size)
        if still_open.sum() in (0, is_open.sum()):
            return size
        is_open = still_open
