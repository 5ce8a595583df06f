"""The gradient flow x′ = ∇f(x), and its basins."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.landscape import Landscape
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints, Table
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
    """Where each start went: `paths[i]` runs from it to `destinations[i]`.

    `labels[i]` indexes `modes`, which are highest first: all of a distribution's, or those of
    an estimate that were reached. It is −1 for a start that rests on a saddle or a plateau.
    """

    paths: list[Floats]
    destinations: Floats
    labels: Ints
    modes: Floats

    def __repr__(self) -> str:
        return f"Flow({len(self.paths):,} starts, {len(self.modes)} modes)"


def gradient_flow(density: Landscape, starts: Table) -> Flow:
    """Follow the steepest ascent from each start: equations (1) to (3) of Verdinelli and Wasserman.

    `density` is a distribution, a `kernel_density` or a `tau_approximation`. The paths are the
    curves of x′ = ∇f(x), followed by length and not by time, so flat tails cost nothing.

    Examples
    --------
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


def basins(distribution: Distribution, points: Table) -> Ints:
    """The population cluster of each point: the index in `distribution.modes` that it flows to.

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
