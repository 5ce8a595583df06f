"""The best interval, circle or ellipse, proved."""

import math

import numpy as np

from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.excess_mass.pencils import best_circle, best_ellipse
from ldtools.excess_mass._solvers.oval import Fit, Oval, Problem, best_of


def seconds_for_exact(problem: Problem) -> float:
    n = problem.n
    return 3e-10 * n**3 if problem.is_round else 1.5e-9 * math.comb(n, 4) * (n + 50)


def best_on_line(problem: Problem) -> Fit:
    order = np.argsort(problem.points[:, 0])
    x, (price, needed) = problem.points[order, 0], problem.objective
    after = problem.weights[order].cumsum()
    before = after - problem.weights[order]
    if needed:
        lasts = np.maximum(np.searchsorted(after, before + needed), np.arange(1, len(x) + 1))
        lasts = lasts[lasts < len(x)]
        first = int(np.argmin(x[lasts] - x[: len(lasts)]))
        last = int(lasts[first])
    else:
        openings = price * x / 2 - before
        gains = (after - price * x / 2)[1:] + np.maximum.accumulate(openings)[:-1]
        last = int(np.argmax(gains)) + 1
        first = int(np.argmax(openings[:last]))
    center, radius = (x[first] + x[last]) / 2, (x[last] - x[first]) / 2
    return problem.judge(Oval(np.array([center]), np.array([[radius]])))


def best_in_plane(problem: Problem, known: Fit) -> Fit:
    """The better that the `known` fit is, the more it prunes."""
    enumerate_from = best_circle if problem.is_round else best_ellipse
    x, y = (np.array(column) for column in problem.points.T)

    def work(rows: slice, stop: Ints) -> Floats:
        anchors = np.arange(rows.start, rows.stop)
        return enumerate_from(x, y, problem.weights, anchors, problem.objective, known.gain, stop)

    winners = run_chunks(work, problem.n, "pencils", seconds_for_exact(problem))
    ovals = [Oval(w[1:3], w[3:].reshape(2, 2)) for w in winners if w[0] > -math.inf]
    return best_of([known, *map(problem.judge, ovals)])
