"""The gradient flow x′ = ∇f(x), and its basins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.landscape import Landscape
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.work_limit import guarded
from ldtools.distributions.base import Distribution
from ldtools.modes._paths import PathRecorder, group_ends, nudge
from ldtools.modes._peaks import ranks_from_the_top

_MAX_STEPS = 5000


@dataclass(frozen=True)
class _Pace:
    """Lengths are in units of the landscape's detail."""

    least_cosine: float
    longest_step: float
    shortest_step: float
    same_mode: float


_SMOOTH = _Pace(least_cosine=0.999, longest_step=0.25, shortest_step=1e-6, same_mode=0.02)
_ROUGH = _Pace(least_cosine=0.0, longest_step=0.25, shortest_step=0.01, same_mode=0.5)


@dataclass(frozen=True, eq=False)
class Flow:
    """The paths of steepest ascent from m starts, as returned by `gradient_flow`.

    Attributes
    ----------
    paths : list of ndarray of shape (steps, d)
        For each start, the positions from the start to its destination.
    destinations : ndarray of shape (m, d)
        The point at which each path comes to rest.
    labels : ndarray of int, shape (m,)
        The index in `modes` of each destination, or −1 for a saddle or a plateau.
    modes : ndarray of shape (n_modes, d)
        All the modes of a distribution, or those modes of an estimate that a path reached. The
        highest comes first.
    """

    paths: list[Floats]
    destinations: Floats
    labels: Ints
    modes: Floats

    def __repr__(self) -> str:
        return f"Flow({len(self.paths):,} starts, {len(self.modes)} modes)"


@guarded
def gradient_flow(density: Landscape, starts: Table) -> Flow:
    """Follow the steepest ascent of a density from each start.

    Each path is the curve traced by the solution of

        x′(t) = ∇f(x(t)),   x(0) = start

    Almost every path ends at a mode, and the starts that reach the same mode form a cluster.
    These are equations (1) to (3) of Verdinelli and Wasserman. Steps are measured by length and
    not by time, so a path does not slow down in a flat tail.

    Parameters
    ----------
    density : Distribution, KernelDensity or TauApproximation
        The density to climb, from `ldtools.distributions`, `kernel_density` or
        `tau_approximation`.
    starts : array_like of shape (m, d)
        The starting points, one in each row. On the line, a flat array will do.

    Returns
    -------
    Flow
        The `paths`, their `destinations`, and `labels` that index the `modes`.

    Raises
    ------
    ValueError
        If a path does not come to rest in 5,000 steps, as when it starts very far out.

    See Also
    --------
    basins : The labels alone, for a distribution.
    mean_shift : Cluster a sample by climbing its kernel estimate.

    References
    ----------
    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    The third start lies midway between the two modes, so it comes to rest on the saddle.

    >>> import ldtools as ld
    >>> flow = ld.gradient_flow(ld.distributions.bimodal(), [[-0.1, 3], [0.1, 3], [0, 3]])
    >>> flow.destinations[:, 0].round(2), flow.labels
    (array([-2.,  2.,  0.]), array([ 0,  1, -1]))
    """
    if not isinstance(density, Landscape):
        raise ValueError(
            "density must be a distribution, ldtools.kernel_density(data) or "
            f"ldtools.tau_approximation(data), not a {type(density).__name__}."
        )
    points = density._query(starts)
    pace = _SMOOTH if density._is_smooth else _ROUGH
    recorder = PathRecorder(points)
    destinations = _ascend(density, points, pace, recorder)
    labels, modes = _label(density, destinations, pace)
    return Flow(np.split(*recorder.joined()) if len(points) else [], destinations, labels, modes)


def _directions(density: Landscape, points: Floats) -> Floats:
    slopes = density._uphill(points)
    slopes = slopes / np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-300)
    return np.asarray(slopes / np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-150))


def _ascend(
    density: Landscape, starts: Floats, pace: _Pace, recorder: PathRecorder | None = None
) -> Floats:
    """Heun's method on the unit gradient. A step over which it turns too far is tried shorter."""
    positions, moving = starts.copy(), np.arange(len(starts))
    headings = _directions(density, positions)
    steps = np.full(len(starts), pace.longest_step * density.detail)
    for _ in range(_MAX_STEPS):
        moving = moving[(steps[moving] > pace.shortest_step * density.detail)]
        moving = moving[headings[moving].any(axis=1)]
        if not len(moving):
            break
        ahead = _directions(density, positions[moving] + steps[moving, None] * headings[moving])
        is_straight = np.sum(ahead * headings[moving], axis=1) > pace.least_cosine
        steps[moving[~is_straight]] *= 0.35
        advancing = moving[is_straight]
        course = (headings[advancing] + ahead[is_straight]) / 2
        positions[advancing] += steps[advancing, None] * course
        headings[advancing] = _directions(density, positions[advancing])
        steps[advancing] = np.minimum(1.3 * steps[advancing], pace.longest_step * density.detail)
        if recorder is not None:
            recorder.add(advancing, positions[advancing])
    else:
        raise ValueError(
            f"The flow from start {moving[0]} did not come to rest in {_MAX_STEPS:,} steps. It "
            f"may lie too far out: a step is at most {pace.longest_step * density.detail:.3g}."
        )
    return positions


def _label(density: Landscape, ends: Floats, pace: _Pace) -> tuple[Ints, Floats]:
    radius = pace.same_mode * density.detail
    if isinstance(density, Distribution):
        modes = density._modes().copy()
        if not len(modes):
            return np.full(len(ends), -1), modes
        distances, nearest = nearest_neighbours(KDTree(modes), ends, 1)
        return np.where(distances <= radius, nearest, -1)[:, 0], modes
    if not len(ends):
        return np.full(0, -1), ends
    heights = density._pdf(ends)
    groups, leaders = group_ends(ends, np.argsort(ranks_from_the_top(heights)), radius)
    # Only a mode draws a point back after a nudge.
    tops = ends[leaders]
    is_mode = heights[leaders] > 0
    if density._is_smooth:
        returned = _ascend(density, tops + radius * nudge(density.d), pace)
        is_mode &= np.linalg.norm(returned - tops, axis=1) < radius / 2
    return np.where(is_mode, np.cumsum(is_mode) - 1, -1)[groups], tops[is_mode]


@guarded
def basins(distribution: Distribution, points: Table) -> Ints:
    """Give the true cluster of each point under a known distribution.

    The cluster of a mode is its basin of attraction:

        {x : the path of x′ = ∇f(x) that starts at x ends at the mode}

    These are the clusters that `mean_shift` and `depth_clustering` estimate from a sample.

    Parameters
    ----------
    distribution : Distribution
        A distribution from `ldtools.distributions`.
    points : array_like of shape (m, d)
        The points, one in each row. On the line, a flat array will do.

    Returns
    -------
    ndarray of int, shape (m,)
        The index in `distribution.modes` of the mode that each point flows to, or −1 if it
        comes to rest on a saddle or a plateau.

    See Also
    --------
    gradient_flow : The whole paths, for an estimate too.

    References
    ----------
    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.basins(ld.distributions.two_bumps(), [-5, 0, 1])
    array([1, 1, 0])
    """
    if not isinstance(distribution, Distribution):
        raise ValueError(
            "distribution must come from ldtools.distributions; for an estimate, use "
            "ldtools.gradient_flow(estimate, points).labels."
        )
    ends = _ascend(distribution, distribution._query(points), _SMOOTH)
    return _label(distribution, ends, _SMOOTH)[0]
