"""Nolan's excess-mass ellipsoid and sphere, and the minimum-volume ellipsoid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ldtools._core.arguments import check_choice, check_integer, check_positive, check_rng
from ldtools._core.input import Sample, as_sample, check_rows
from ldtools._core.types import Seed, Table
from ldtools._core.work_limit import TooMuchWorkError, check_work_limit
from ldtools._kernels.excess_mass.objective import Objective
from ldtools.excess_mass._solvers.enclosing import least_enclosing
from ldtools.excess_mass._solvers.exact import best_in_plane, best_on_line, seconds_for_exact
from ldtools.excess_mass._solvers.oval import Fit, Oval, Problem
from ldtools.excess_mass._solvers.search import search, seconds_for_search
from ldtools.excess_mass._solvers.starts import PAPERS_DRAWS, best_subset
from ldtools.excess_mass._solvers.workspace import Workspace
from ldtools.excess_mass.ellipsoid import Ellipsoid, ExcessMassEllipsoid

MAX_EXACT_ELLIPSE = 250
MAX_EXACT_CIRCLE = 5000
_QUICK_EXACT_ELLIPSE = 100
_QUICK_EXACT_CIRCLE = 1000
_MAX_COLUMNS = 50

Starts = Ellipsoid | Sequence[Ellipsoid] | None


def excess_mass_ellipsoid(
    data: Table,
    alpha: float,
    *,
    method: str = "search",
    effort: float = 1,
    start: Starts = None,
    draws: int = PAPERS_DRAWS,
    rng: Seed = 0,
) -> ExcessMassEllipsoid:
    """The ellipsoid that maximises (share of the data inside) − alpha · volume: Nolan's (3b).

    Only ellipsoids whose rows span the space take part, since a flat one holds rows for nothing.

    Parameters
    ----------
    method
        "search" anneals from many starts; it is affine equivariant, and never worse than
        "subsets" with the same `draws` and `rng`. "exact" proves its answer, on the line and for
        up to 250 distinct rows in the plane. "subsets" (Section 3 of the paper) magnifies the
        covariance ellipsoids of `draws` random sets of d + 1 rows. "whitened" (also the
        paper's) takes the best ellipsoid of the sample covariance's shape.
    effort
        The time spent on a search is about proportional to this.
    start
        Earlier results, say at a nearby alpha. A search does at least as well as they do.

    Examples
    --------
    >>> import ldtools as ld
    >>> diamond = [[-2, 0], [2, 0], [0, -1], [0, 1]]
    >>> result = ld.excess_mass_ellipsoid([*diamond, [9, 9]], 0.01, method="exact")
    >>> result.semi_axes.round(3), result.mass, round(result.excess_mass, 3)
    (array([2., 1.]), 0.8, 0.737)
    """
    alpha, sample = check_positive("alpha", alpha), _checked(data)
    method = check_choice("method", method, ("search", "exact", "subsets", "whitened"))
    effort, draws, random = (
        check_positive("effort", effort),
        check_integer("draws", draws),
        check_rng(rng),
    )
    space = Workspace(sample, "covariance" if method == "whitened" else "robust")
    problem, given = space.excess_problem(alpha), _adopted(space, start)
    if method == "subsets":
        fit, is_optimal = best_subset(problem, draws, random), False
    elif method == "whitened":
        fit, is_optimal = _solve(problem, "auto", effort, [], draws, random)[0], sample.d == 1
    else:
        fit, is_optimal = _solve(problem, method, effort, given, draws, random)
    return ExcessMassEllipsoid(method, is_optimal, space, fit.oval, alpha)


def excess_mass_sphere(
    data: Table,
    alpha: float,
    *,
    method: str = "auto",
    effort: float = 1,
    start: Starts = None,
    rng: Seed = 0,
) -> ExcessMassEllipsoid:
    """The ball that maximises (share of the data inside) − alpha · volume: Nolan's (4b).

    `method="auto"` is "exact" on the line and for up to 1,000 distinct rows in the plane, and
    "search" beyond. "exact" can be asked for up to 5,000. The rest is as for the ellipsoid.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.excess_mass_sphere([[0, 1], [2, 1], [1, 1], [9, 9]], 0.05)
    ExcessMassEllipsoid(center=[1, 1], volume=3.142, mass=0.75, excess_mass=0.5929, is_optimal=True)
    """
    alpha, sample = check_positive("alpha", alpha), _checked(data)
    method, effort = (
        check_choice("method", method, ("auto", "search", "exact")),
        check_positive("effort", effort),
    )
    sample.warn_if_spreads_differ()
    space = Workspace(sample, "euclidean")
    identity = np.eye(sample.d)
    given = [Oval(oval.center, identity) for oval in _adopted(space, start)]
    problem = space.excess_problem(alpha)
    fit, is_optimal = _solve(problem, method, effort, given, PAPERS_DRAWS, check_rng(rng))
    method = "exact" if is_optimal else "search"
    return ExcessMassEllipsoid(method, is_optimal, space, fit.oval, alpha)


def min_volume_ellipsoid(
    data: Table, *, k: int | None = None, method: str = "auto", effort: float = 1, rng: Seed = 0
) -> Ellipsoid:
    """The ellipsoid of least volume that holds k rows, which span the space.

    For all the rows, the default, the problem is convex and the answer optimal. For fewer,
    `method="auto"` is "exact" on the line and for up to 100 distinct rows in the plane, and
    "search" beyond.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.min_volume_ellipsoid([[0, 0], [2, 0], [0, 2], [2, 2], [9, 9]], k=4).semi_axes.round(3)
    array([1.414, 1.414])
    """
    sample, method = _checked(data), check_choice("method", method, ("auto", "search", "exact"))
    effort, random, space = (
        check_positive("effort", effort),
        check_rng(rng),
        Workspace(sample, "robust"),
    )
    k = sample.n if k is None else check_integer("k", k, least=sample.d + 1)
    if k > sample.n:
        raise ValueError(f"k must be at most the number of rows, {sample.n:,}, not {k:,}.")
    if k == sample.n:
        return Ellipsoid("exact", True, space, least_enclosing(space.points))
    problem = space.problem(Objective(1.0, k))
    fit, is_optimal = _solve(problem, method, effort, [], PAPERS_DRAWS, random)
    return Ellipsoid("exact" if is_optimal else "search", is_optimal, space, fit.oval)


def _checked(data: Table) -> Sample:
    sample = as_sample(data)
    if sample.d > _MAX_COLUMNS:
        check_rows(sample.values.shape, sample.d + 1)
        raise ValueError(
            f"An ellipsoid can be fitted to at most {_MAX_COLUMNS} columns, but data has shape "
            f"{sample.values.shape}; rows are points."
        )
    return sample


def _adopted(space: Workspace, start: Starts) -> list[Oval]:
    starts = [] if start is None else start if isinstance(start, Sequence) else [start]
    if not all(isinstance(s, Ellipsoid) and len(s.center) == space.sample.d for s in starts):
        raise ValueError(
            f"start must be an ellipsoid in {space.sample.d} dimension(s), or a list of them."
        )
    return [space.adopt(earlier._restored) for earlier in starts]


def _solve(
    problem: Problem,
    method: str,
    effort: float,
    given: list[Oval],
    draws: int,
    random: np.random.Generator,
) -> tuple[Fit, bool]:
    """The best fit found, and whether it is proved best."""
    if problem.d == 1:
        return best_on_line(problem), True
    quick = _QUICK_EXACT_CIRCLE if problem.is_round else _QUICK_EXACT_ELLIPSE
    if method == "exact" or (method == "auto" and problem.d == 2 and problem.n <= quick):
        _check_exact(problem)
        return best_in_plane(problem, search(problem, 0.03, random, [])), True
    advice = "A lower effort, or fewer rows or columns, takes less."
    check_work_limit(seconds_for_search(problem, effort), "This search", advice)
    fits = [best_subset(problem, draws, random), *map(problem.rescale, given)]
    return search(problem, effort, random, fits), False


def _check_exact(problem: Problem) -> None:
    most = MAX_EXACT_CIRCLE if problem.is_round else MAX_EXACT_ELLIPSE
    advice = "method='search' takes any size."
    if problem.d > 2 or problem.n > most:
        raise TooMuchWorkError(
            f"method='exact' takes the line, and up to {most:,} distinct rows in the plane, not "
            f"{problem.n:,} in {problem.d} dimensions. {advice}"
        )
    check_work_limit(seconds_for_exact(problem), f"method='exact' on {problem.n:,} rows", advice)
