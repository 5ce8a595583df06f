"""First guesses at the best set, from the data alone."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from ldtools._core.types import Floats, Ints
from ldtools._kernels.excess_mass.objective import Objective, first_spanning
from ldtools.excess_mass._solvers.oval import Fit, Oval, Problem, best_of, ranked

PAPERS_DRAWS = 60
_MAX_POINTS = 2000
_PROBES_PER_START = 12


def best_subset(problem: Problem, draws: int, random: np.random.Generator) -> Fit:
    """Nolan's Section 3: magnify the covariance ellipsoid of d + 1 random points."""
    best = None
    for _ in range(draws):
        oval = problem.moments(_spanning_subset(problem, random))
        if oval is not None:
            fit = problem.rescale(oval)
            best = fit if best is None else best_of([best, fit])
    return best or whole_sample(problem)


def _spanning_subset(problem: Problem, random: np.random.Generator) -> Ints:
    """As Rousseeuw and Leroy advise, a flat subset takes more points until it is not."""
    members = random.choice(problem.n, problem.rank + 1, replace=False)
    if first_spanning(problem.points, members, problem.rank) < len(members):
        return members
    members = random.permutation(problem.n)
    return members[: first_spanning(problem.points, members, problem.rank) + 1]


def whole_sample(problem: Problem) -> Fit:
    """The best ball about the origin of the working coordinates."""
    return problem.rescale(Oval(np.zeros(problem.d), np.eye(problem.d)))


def local_starts(problem: Problem, count: int, random: np.random.Generator) -> list[Oval]:
    """Neighbourhoods of all sizes, of random points and of the densest, each drawn uphill."""
    thinned = _thinned(problem, random)
    allowed = np.flatnonzero(thinned.weights > 0)
    least = min(len(allowed), 2 * problem.rank + 2)
    if not least:
        return []
    seeds = []
    for _ in range(count):
        size = round(least * (len(allowed) / least) ** math.sqrt(random.random()))
        seeds.append((int(random.choice(allowed)), size))
    densest = _densest(thinned.points[allowed], least, _PROBES_PER_START * count)
    seeds += [(int(allowed[place]), size) for place, size in densest]
    fits = [_concentrate(thinned, allowed, *seed) for seed in seeds]
    return [fit.oval for fit in ranked([fit for fit in fits if fit is not None])]


def _densest(points: Floats, least: int, n_probes: int) -> list[tuple[int, int]]:
    """For sizes that double from `least`, the probe whose so many neighbours lie closest.

    Random seeds seldom fall in a small, tight cluster with a size that suits it.
    """
    sizes = least * 2 ** np.arange(int(math.log2(len(points) / least)))
    probes = np.linspace(0, len(points) - 1, min(n_probes, len(points))).astype(int)
    squares = np.sort(cdist(points[probes], points, "sqeuclidean"))[:, sizes - 1]
    winners = np.argmax(squares <= squares.min(axis=0) * (1 + 1e-6), axis=0)
    return list(zip(probes[winners].tolist(), sizes.tolist(), strict=True))


def _concentrate(problem: Problem, allowed: Ints, seed: int, size: int) -> Fit | None:
    """Refit to the `size` nearest points twice, then let the size go."""
    oval, points = Oval(problem.points[seed], np.eye(problem.d)), problem.points[allowed]
    for _ in range(2):
        forms = oval.forms(points)
        nearest = forms <= np.partition(forms, size - 1)[size - 1] * (1 + 1e-7)
        refitted = problem.moments(allowed[nearest])
        if refitted is None:
            return None
        oval = refitted
    return problem.rescale(oval)


def _thinned(problem: Problem, random: np.random.Generator) -> Problem:
    if problem.n <= _MAX_POINTS:
        return problem
    kept = np.sort(random.choice(problem.n, _MAX_POINTS, replace=False))
    weights, (price, needed) = problem.weights[kept], problem.objective
    share = float(np.abs(weights).sum() / np.abs(problem.weights).sum())
    objective = Objective(price * share, min(math.ceil(needed * share), int(np.abs(weights).sum())))
    return replace(problem, points=problem.points[kept], weights=weights, objective=objective)
