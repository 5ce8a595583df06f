"""Small ellipsoids for many counts at once, each found from those of the counts beside it."""

import math

import numpy as np

from ldtools._core.types import Floats
from ldtools._core.work_limit import check_work_limit
from ldtools._kernels.excess_mass.objective import Objective
from ldtools.excess_mass._solvers.oval import Fit, Oval, best_of
from ldtools.excess_mass._solvers.search import anneal, search, seconds_for_search, tighten
from ldtools.excess_mass._solvers.workspace import Workspace

_N_SEARCHES = 8
_STEPS = 200
_TOTAL_EFFORT = 5  # What the whole ladder costs, in single searches.
_MAX_AXES, _MAX_SLIVER_POINTS, _MAX_SLIVER_ROWS = 12_000, 300, 40


def ladder(space: Workspace, counts: list[int], random: np.random.Generator) -> list[Oval]:
    seconds = seconds_for_search(space.problem(Objective(1.0, counts[-1])), _TOTAL_EFFORT)
    check_work_limit(seconds, "This search", "A sample of the rows takes less.")
    problems = [space.problem(Objective(1.0, count)) for count in counts]
    slivers = _slivers(space.points, random) if problems[0].rank == 2 else []
    every = math.ceil(len(counts) / _N_SEARCHES)
    fits: list[Fit] = []
    for place, problem in enumerate(problems):
        given = [problem.rescale(fit.oval) for fit in fits[-1:]]
        given += [problem.rescale(oval) for oval in slivers if counts[place] <= _MAX_SLIVER_ROWS]
        start = search(problem, 0.1, random, given) if place % every == 0 else best_of(given)
        fits.append(best_of([start, anneal(problem, start, _STEPS, random)]))
    for place in reversed(range(len(fits))):
        problem, own = problems[place], fits[place]
        above = [problem.rescale(fit.oval) for fit in fits[place + 1 : place + 2]]
        tried = [anneal(problem, fit, _STEPS, random) for fit in above]
        fits[place] = tighten(problem, best_of([own, *tried]))
    return [fit.oval for fit in fits]


def _slivers(points: Floats, random: np.random.Generator) -> list[Oval]:
    """For each small count, the least ellipse whose long axis just passes two of the points.

    A walk from a round start seldom finds the thin ones, and at a high level they win.
    """
    z = random.permutation(points)[:_MAX_SLIVER_POINTS] @ np.array([1, 1j])
    first, second = random.permutation(np.triu_indices(len(z), 1), axis=1)[:, :_MAX_AXES]
    centers, halves = (z[first] + z[second]) / 2, 0.51 * (z[second] - z[first])
    local = (z - centers[:, None]) / halves[:, None]
    room = 1 - local.real**2
    widths = np.where(room > 0, np.abs(local.imag), np.inf) / np.sqrt(np.abs(room) + 1e-300)
    widths = np.sort(widths, axis=1)[:, 2:_MAX_SLIVER_ROWS]
    # Rows in a straight line have no ellipse of their own.
    areas = np.where(widths > 1e-6, widths, np.inf) * np.abs(halves[:, None]) ** 2
    ovals = []
    for count, best in enumerate(areas.argmin(axis=0)):
        if np.isfinite(areas[best, count]):
            axes = halves[best] * np.array([1, 1j * widths[best, count]])
            center = np.array([centers[best].real, centers[best].imag])
            ovals.append(Oval(center, np.array([axes.real, axes.imag])))
    return ovals
