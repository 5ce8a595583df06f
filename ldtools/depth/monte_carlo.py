"""Local depth from random cells, for work too large to count."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_integer, check_positives, check_rng
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame, Placed
from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._kernels.depth.random_cells import random_pair_hits, random_simplex_hits
from ldtools.depth.local import working_tau

_BATCH = 2**17


@dataclass(frozen=True, eq=False)
class DepthEstimate:
    """Estimated depths, and how far each is likely to lie from the exact count."""

    depth: Floats
    standard_error: Floats
    draws: int

    def __repr__(self) -> str:
        return (
            f"DepthEstimate({self.depth.shape[-1]} points, {self.draws:,} draws each, "
            f"standard error up to {self.standard_error.max(initial=0):.2g})"
        )


def local_depth_monte_carlo(
    data: Table,
    points: Table | None = None,
    *,
    tau: ArrayLike,
    kind: str = "lens",
    beta: float | None = None,
    size: str = "diameter",
    draws: int = 10_000,
    rng: Seed = 0,
) -> DepthEstimate:
    """An unbiased estimate of `local_depth`, from `draws` random cells at each point.

    Cells are drawn from the rows within reach of the point, so a small tau wastes none.
    All points share the random numbers: their errors are not independent.

    Examples
    --------
    >>> import ldtools as ld
    >>> data = ld.distributions.normal(d=4).sample(2000, rng=0)
    >>> centre = ld.local_depth_monte_carlo(data, [0, 0, 0, 0], tau=float("inf"), kind="simplicial")
    >>> bool(abs(centre.depth[0] - 1 / 16) < 3 * centre.standard_error[0])
    True
    """
    taus, draws = check_positives("tau", tau, allow_inf=True), check_integer("draws", draws)
    sample, cell = sample_and_cell(data, kind, beta, size, is_global=bool(np.isinf(taus).all()))
    if cell.family == "half-region":
        raise ValueError("kind='half-region' has no cells to draw; use ldtools.local_depth.")
    frame, random = Frame(sample.values), check_rng(rng)
    placed = frame.place(sample.query(points))
    hits = np.zeros((taus.size, len(placed.points)))
    in_reach = np.zeros_like(hits)
    for done in range(0, draws, _BATCH):
        uniforms = random.random((min(_BATCH, draws - done), cell.k))
        for index, one_tau in enumerate(taus.ravel()):
            work = partial(_tally, frame, placed, cell, working_tau(frame, cell, one_tau), uniforms)
            tally = np.concatenate(run_chunks(work, len(placed.points), "random cells"))
            hits[index] += tally[:, 0]
            in_reach[index] = tally[:, 1]

    corners = np.arange(cell.k)
    eligible = np.prod(np.maximum(in_reach[..., None] - corners, 0) / (sample.n - corners), axis=-1)
    # One imagined hit and one miss keep the error of a rare event from reading as zero.
    rate = (hits + 1) / (draws + 2)
    shape = (*taus.shape, len(placed.points))
    return DepthEstimate(
        depth=(eligible * hits / draws).reshape(shape),
        standard_error=(eligible * np.sqrt(rate * (1 - rate) / draws)).reshape(shape),
        draws=draws,
    )


def _tally(
    frame: Frame, placed: Placed, cell: Cell, tau: float, uniforms: Floats, rows: slice, stop: Ints
) -> Ints:
    points, slack = placed.take(rows)
    if cell.family == "pair":
        return random_pair_hits(frame.data, points, slack, tau, cell.gamma, uniforms, stop)
    return random_simplex_hits(frame.data, points, slack, tau, cell.by_volume, uniforms, stop)
