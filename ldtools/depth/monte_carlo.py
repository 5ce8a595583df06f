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
from ldtools._core.work_limit import guarded
from ldtools._kernels.depth.random_cells import random_pair_hits, random_simplex_hits
from ldtools.depth.local import working_tau

_BATCH = 2**17


@dataclass(frozen=True, eq=False)
class DepthEstimate:
    """Estimated depths with their errors, as returned by `local_depth_monte_carlo`.

    Attributes
    ----------
    depth : ndarray of shape (m,) or (t, m)
        The estimate at each point, and for each tau if several were given.
    standard_error : ndarray of shape (m,) or (t, m)
        The standard error of the estimate about the exact depth in this sample. It does not
        include the error of the sample about its population.
    draws : int
        The number of random cells at each point.
    """

    depth: Floats
    standard_error: Floats
    draws: int

    def __repr__(self) -> str:
        return (
            f"DepthEstimate({self.depth.shape[-1]} points, {self.draws:,} draws each, "
            f"standard error up to {self.standard_error.max(initial=0):.2g})"
        )


@guarded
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
    """Estimate local depth from random cells, when the exact count takes too long.

    At each point x, cells of k rows are drawn from the r rows that are near enough to matter. A
    hit is a cell that holds x and has size at most tau. The estimate

        (hits / draws) · C(r, k) / C(n, k)

    is unbiased for `local_depth`. All points share the random numbers, so their errors are not
    independent.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    points : array_like of shape (m, d), optional
        The points at which to evaluate. The default is the rows of `data`.
    tau : float or sequence of float
        The largest size of a cell, in the data's units. `inf` gives global depth. A sequence of
        t values adds a leading axis to the result.
    kind : {"lens", "spherical", "skeleton", "simplicial"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.
    size : {"diameter", "volume"}, default "diameter"
        Whether a simplex is measured by its longest edge or by its volume.
    draws : int, default 10000
        The number of random cells at each point. Four times as many halve the error.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    DepthEstimate
        The estimates as `depth`, each with its `standard_error`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    local_depth : The exact count.

    References
    ----------
    Agostinelli, C. and Romanazzi, M. (2011). Local depth. Journal of Statistical Planning and
    Inference 141(2), 817–830.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    The centre of a symmetric density in d dimensions has global simplicial depth 1/2^d.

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
