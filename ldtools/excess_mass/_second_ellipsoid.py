"""Nolan's statistic (2): the most that a second ellipsoid gains beside the best one."""

from dataclasses import replace

import numpy as np

from ldtools._kernels.excess_mass.objective import Objective
from ldtools.excess_mass._solvers.search import search
from ldtools.excess_mass._solvers.workspace import Workspace

_LEVELS = (0.1, 0.2, 0.35, 0.5, 0.7, 0.9)
_EFFORT = 0.05


def greatest_second_gain(space: Workspace) -> tuple[float, float]:
    """The greatest excess mass of an ellipsoid that shares no row with the best, and its alpha.

    The levels are shares of the density in the least ellipsoid that holds a quarter of the rows.
    Data and simulated samples are searched alike, so that a missed optimum biases no p-value.
    """
    n, random = space.sample.n, np.random.default_rng(0)
    quarter = max(space.sample.d + 1, n // 4)
    peak = quarter / search(space.problem(Objective(1.0, quarter)), _EFFORT, random, []).oval.size
    gains = []
    for share in _LEVELS:
        problem = space.problem(Objective(share * peak, 0))
        is_taken = search(problem, _EFFORT, random, []).oval.holds(space.points)
        rest = replace(problem, weights=np.where(is_taken, -n, space.weights))
        gains.append(0.0 if is_taken.all() else max(0.0, search(rest, _EFFORT, random, []).gain))
    level = _LEVELS[int(np.argmax(np.round(gains, 6)))]
    return max(gains) / n, level * peak / n / space.volume(1.0)


def seconds_for_second_gain(n: int, d: int) -> float:
    return float(0.05 + 4e-4 * n ** (2 / 3) * d**2)
