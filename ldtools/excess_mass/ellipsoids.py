"""Nolan's excess-mass ellipsoid and sphere, and the minimum-volume ellipsoid."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ldtools._core.arguments import (
    check_choice,
    check_integer,
    check_level,
    check_positive,
    check_rng,
)
from ldtools._core.input import Sample, as_sample, check_rows
from ldtools._core.types import Seed, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.work_limit import TooMuchWorkError, check_work_limit, guarded
from ldtools._kernels.excess_mass.objective import Objective
from ldtools.excess_mass._calibration import calibrate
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


@guarded
@needs_volume
def excess_mass_ellipsoid(
    data: Table,
    alpha: float | None = None,
    *,
    probability: float | None = None,
    method: str = "search",
    effort: float = 1,
    start: Starts = None,
    draws: int = PAPERS_DRAWS,
    rng: Seed = 0,
) -> ExcessMassEllipsoid:
    """Find the ellipsoid of greatest excess mass.

    Among the ellipsoids E = {x : (x − μ)′ Σ⁻¹ (x − μ) ≤ 1}, it maximises

        (share of the rows in E) − alpha · volume(E)

    This is equation (3b) of Nolan. For a density with elliptical contours, E estimates the
    level set {f ≥ alpha} with no smoothing, and its error shrinks like n^(−1/3). The rows in E
    must span the space, because a flat ellipsoid would hold rows at no cost in volume.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row and at most 50 columns.
    alpha : float, optional
        The level, a positive height on the scale of the density.
    probability : float, optional
        In place of `alpha`, the share of new rows to hold, strictly between 0 and 1. The Notes
        say how the ellipsoid is then found.
    method : {"search", "exact", "subsets", "whitened"}, default "search"
        How the ellipsoid is found. The Notes describe each method.
    effort : float, default 1
        The time that a search takes is about proportional to this.
    start : Ellipsoid or sequence of Ellipsoid, optional
        Earlier results, such as those at a nearby alpha. "search" does at least as well as they
        do.
    draws : int, default 60
        The number of random subsets for "subsets", whose winner is also a start for "search".
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    ExcessMassEllipsoid
        The ellipsoid. Its `is_optimal` says whether it is proved best, and its `note` says if
        it is a poor estimate, as when alpha is above the peak of the density.

    Raises
    ------
    TooMuchWorkError
        If "exact" is given too many rows or columns, or the work would pass the limit in
        `settings`.

    See Also
    --------
    excess_mass_sphere : The best ball.
    excess_mass_convex : The best convex set in the plane.
    min_volume_ellipsoid : Fix the number of rows instead of the level.
    ldtools.asymptotics.ellipsoid_limit : The limit law of the error.

    Notes
    -----
    - "search" anneals from many starts. It is affine equivariant, and is never worse than
      "subsets" with the same `draws` and `rng`.
    - "exact" proves its answer. It works on the line, and for up to 250 distinct rows in the
      plane.
    - "subsets" is the algorithm in Section 3 of the paper. It takes the covariance ellipsoids
      of random sets of d + 1 rows, and scales each to its best size.
    - "whitened" is also from the paper. It looks only at ellipsoids with the shape of the
      sample covariance.

    The best ellipsoid at any alpha is the smallest that holds its rows. So for a `probability` p,
    the method finds the smallest that holds the share p of the rows. That one hugs them, and would
    hold fewer new rows. It is therefore magnified, by the factor that makes fits to nine tenths of
    the rows hold the share p of the rows left out. The result's `alpha` is the rate at which that
    share grows with volume, which estimates the density on the boundary.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> diamond = [[-2, 0], [2, 0], [0, -1], [0, 1]]
    >>> result = ld.excess_mass_ellipsoid([*diamond, [9, 9]], 0.01, method="exact")
    >>> result.semi_axes.round(3), result.mass, round(result.excess_mass, 3)
    (array([2., 1.]), 0.8, 0.737)
    """
    level, sample = check_level(alpha, probability), _checked(data)
    method = check_choice("method", method, ("search", "exact", "subsets", "whitened"))
    effort, draws, random = (
        check_positive("effort", effort),
        check_integer("draws", draws),
        check_rng(rng),
    )

    def fit(rows: Sample, effort: float, start: Starts) -> tuple[Workspace, Oval, bool]:
        space = Workspace(rows, "covariance" if method == "whitened" else "robust")
        if probability is None:
            problem = space.excess_problem(level)
        else:
            problem = space.problem(Objective(1.0, math.ceil(level * rows.n)))
        given = _adopted(space, start)
        if method == "subsets":
            return space, best_subset(problem, draws, random).oval, False
        if method == "whitened":
            return space, _solve(problem, "auto", effort, [], draws, random)[0].oval, rows.d == 1
        best, is_optimal = _solve(problem, method, effort, given, draws, random)
        return space, best.oval, is_optimal

    space, oval, is_optimal = fit(sample, effort, start)
    if probability is None:
        return ExcessMassEllipsoid(method, is_optimal, space, oval, level)
    # The starts have seen every row, so the fits that leave some out do without them.
    square, slope = calibrate(space, lambda rows: fit(rows, effort / 4, None)[:2], level, random)
    height = slope / space.volume(oval.size)
    return ExcessMassEllipsoid(method, False, space, oval.magnified(square), height, level)


@guarded
@needs_volume
def excess_mass_sphere(
    data: Table,
    alpha: float,
    *,
    method: str = "auto",
    effort: float = 1,
    start: Starts = None,
    rng: Seed = 0,
) -> ExcessMassEllipsoid:
    """Find the ball of greatest excess mass.

    Among the closed balls B that hold at least two distinct rows, it maximises

        (share of the rows in B) − alpha · volume(B)

    This is equation (4b) of Nolan. Unlike the best ellipsoid, the best ball depends on the
    relative units of the columns.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row and at most 50 columns.
    alpha : float
        The level, a positive height on the scale of the density.
    method : {"auto", "search", "exact"}, default "auto"
        "exact" proves its answer, on the line and for up to 5,000 distinct rows in the plane.
        "search" anneals from many starts. "auto" is exact on the line and for up to 1,000
        distinct rows in the plane, and searches otherwise.
    effort : float, default 1
        The time that a search takes is about proportional to this.
    start : Ellipsoid or sequence of Ellipsoid, optional
        Earlier results, whose centres are added to the starts of a search.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    ExcessMassEllipsoid
        The ball. Each of its `semi_axes` is the radius.

    Raises
    ------
    TooMuchWorkError
        If "exact" is given too many rows or columns, or the work would pass the limit in
        `settings`.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    excess_mass_ellipsoid : The best ellipsoid.
    ldtools.asymptotics.sphere_limit : The limit law of the error.

    References
    ----------
    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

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


@guarded
def min_volume_ellipsoid(
    data: Table, *, k: int | None = None, method: str = "auto", effort: float = 1, rng: Seed = 0
) -> Ellipsoid:
    """Find the smallest ellipsoid that holds k rows.

    Among the ellipsoids E whose rows span the space, it solves

        minimise volume(E)   subject to   #{rows in E} ≥ k

    With k near n/2, the centre and shape are robust estimates of location and scatter. The
    ellipsoid of greatest excess mass is a minimum-volume ellipsoid for some k.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row and at most 50 columns.
    k : int, optional
        The number of rows to hold, from d + 1 to n. The default is n, for which the problem is
        convex and the answer is optimal by any method.
    method : {"auto", "search", "exact"}, default "auto"
        "exact" and "search" are as in `excess_mass_ellipsoid`. "auto" is exact on the line and
        for up to 100 distinct rows in the plane, and searches otherwise.
    effort : float, default 1
        The time that a search takes is about proportional to this.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    Ellipsoid
        The ellipsoid. Its `is_optimal` says whether it is proved smallest.

    Raises
    ------
    TooMuchWorkError
        If "exact" is given too many rows or columns, or the work would pass the limit in
        `settings`.

    See Also
    --------
    excess_mass_ellipsoid : Fix the level instead of the number of rows.
    shorth : The same idea on the line.

    References
    ----------
    Rousseeuw, P. J. and Leroy, A. M. (1987). Robust Regression and Outlier Detection. Wiley,
    New York.

    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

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
