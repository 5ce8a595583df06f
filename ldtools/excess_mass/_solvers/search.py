"""The search for the best ellipsoid or sphere: many starts, annealed, and the best kept on."""

import math

import numpy as np

from ldtools._core.types import Floats, Ints
from ldtools._kernels.excess_mass.objective import TOUCH
from ldtools._kernels.excess_mass.quadric_walk import Schedule, walk
from ldtools.excess_mass._solvers.enclosing import least_enclosing
from ldtools.excess_mass._solvers.oval import Fit, Oval, Problem, best_of, ranked, upper_triangle
from ldtools.excess_mass._solvers.starts import local_starts, whole_sample

_STARTS = 64
_STAGES = 4
_FIRST_STEPS = 300
_FINALISTS = 4
_MAX_STEP = 1.4


def search(problem: Problem, effort: float, random: np.random.Generator, given: list[Fit]) -> Fit:
    """A set at least as good as any `given`. Time grows in proportion to `effort`."""
    # A large sample has fewer false summits far from the true one, and each walk costs more.
    count = max(2, round(_STARTS * effort * min(1, 2000 / problem.n) ** 0.25))
    ovals = local_starts(problem, count, random)
    fits = ranked([*given, whole_sample(problem), *map(problem.rescale, ovals)])
    for stage in range(_STAGES):
        steps = round(_FIRST_STEPS * 1.5**stage * min(1, 10 * effort))
        fits = _distinct(fits)[: math.ceil(count / 2 ** (stage + 1))]
        fits = ranked([anneal(problem, fit, steps, random) for fit in fits])
    return best_of([tighten(problem, fit) for fit in _distinct(fits)[:_FINALISTS]])


def _distinct(fits: list[Fit]) -> list[Fit]:
    """Walks that have met leave room for others."""
    pairs = zip([None, *fits], fits, strict=False)
    return [fit for before, fit in pairs if before is None or before.gain - fit.gain > 1e-6]


def tighten(problem: Problem, fit: Fit) -> Fit:
    """The least set that holds the same points."""
    if fit.gain == -math.inf:
        return fit
    held = problem.points[fit.oval.holds(problem.points)]
    tight = problem.judge(least_enclosing(held, problem.is_round, fit.oval))
    return tight if tight.gain >= fit.gain else fit


def anneal(problem: Problem, fit: Fit, steps: int, random: np.random.Generator) -> Fit:
    """Walks in ever narrower bands round the boundary, each cooler than the last."""
    if fit.gain == -math.inf:
        return fit
    held = max(1, int(np.count_nonzero(fit.oval.holds(problem.points))))
    least = 40 * problem.d
    # The boundary is uncertain by n^(−1/3), and a band that wide holds n^(2/3) points.
    band = max(least, 4 * problem.d * held ** (2 / 3))
    while True:
        # Counts in the band fluctuate by its square root.
        hot = 0.24 / problem.d * math.sqrt(min(band, problem.n))
        fit = best_of([fit, _walk_in_band(problem, fit.oval, round(band / 2), steps, hot, random)])
        band /= 3
        if band < least:
            return fit


def _walk_in_band(
    problem: Problem, oval: Oval, half: int, steps: int, hot: float, random: np.random.Generator
) -> Fit:
    z = oval.local(problem.points)
    forms = np.einsum("an,an->n", z, z)
    members, weights, reach = _band(forms, problem.weights, half)
    objective = problem.objective._replace(price=problem.objective.price * oval.size)
    plan = Schedule(steps, hot, hot / 5, reach)
    features = _features(z[:, members], problem.is_round)
    found = walk(features, weights, problem.d, objective, plan, int(random.integers(2**62)))
    moved = _as_oval(found, problem.d)
    if moved is None:
        return Fit(-math.inf, oval)
    return problem.judge(Oval(oval.center + oval.root @ moved.center, oval.root @ moved.root))


def _band(forms: Floats, weights: Ints, half: int) -> tuple[Ints, Ints, float]:
    """About `half` points on each side of the boundary, their weights, and the band's width.

    The rows deeper in are loaded on to the band's innermost points, which keeps the walk from
    shrinking past them.
    """
    n_inside = int(np.count_nonzero(forms <= 1 + 4 * TOUCH))
    if n_inside <= half * 1.5 and len(forms) - n_inside <= half * 1.5:
        return np.arange(len(forms)), weights, _MAX_STEP
    first, last = max(0, n_inside - half), min(len(forms) - 1, n_inside + half)
    low, guard, high = np.sort(forms)[[first, first + half // 5, last]] * (1 + 1e-7)
    low *= 1 - 2e-7
    members = np.flatnonzero((low <= forms) & (forms <= high))
    loaded, deeper = weights[members], int(weights[forms < low].sum())
    guards = np.flatnonzero(forms[members] <= guard)
    loaded[guards] += deeper // len(guards)
    loaded[guards[0]] += deeper % len(guards)
    return members, loaded, min(_MAX_STEP, float(1 - low) + 1e-4)


def _features(z: Floats, is_round: bool) -> Floats:
    rows, columns = upper_triangle(len(z))
    squares = (z * z).sum(axis=0, keepdims=True) if is_round else z[rows] * z[columns]
    return np.ascontiguousarray(np.concatenate([np.ones((1, z.shape[1])), z, squares]))


def _as_oval(coefficients: Floats, d: int) -> Oval | None:
    """None if the walk has run into a flat set."""
    quadratic = np.zeros((d, d))
    if len(coefficients) == d + 2:
        quadratic.flat[:: d + 1] = coefficients[-1]
    else:
        quadratic[upper_triangle(d)] = coefficients[d + 1 :]
    values, axes = np.linalg.eigh((quadratic + quadratic.T) / 2)
    if not values[0] > 1e-12 * values[-1] > 0:
        return None
    # The symmetric root, since the signs of eigenvectors are left to rounding.
    root = (axes / np.sqrt(values)) @ axes.T
    shift = root @ coefficients[1 : d + 1] / 2
    square = shift @ shift - coefficients[0]
    return Oval(-root @ shift, root * math.sqrt(square)) if square > 1e-12 else None


def seconds_for_search(problem: Problem, effort: float) -> float:
    return float(effort * (0.1 + 4e-4 * problem.n ** (2 / 3) * problem.d**2))
