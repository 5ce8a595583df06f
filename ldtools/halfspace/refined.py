"""Einmahl, Li and Liu's refined halfspace depth R_n."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools.examination import Examination
from ldtools.halfspace.problems import TailWarning, name_strays, warn_of_recording
from ldtools.halfspace.refined_fit import MIN_ROWS
from ldtools.halfspace.refined_fit import RefinedDepth as RefinedDepth


@guarded
def fit_refined_depth(
    data: Table,
    *,
    k: int | None = None,
    tail: str = "auto",
    center: ArrayLike | None = None,
    directions: int | None = None,
    rng: Seed = 0,
) -> RefinedDepth:
    """Fit refined halfspace depth once, to evaluate it often or draw its contours.

    R_n is the empirical halfspace depth wherever that is above k/n. Farther out, let b be the
    (k + 1)-th largest projection of the rows on a direction u, measured from the centre. Then

        R_n(x) = (k/n) · min over u of S(u·x / b − 1),

    where S estimates the chance of a larger relative excess. By default S is the generalised
    Pareto survival function (1 + gamma · y / scale)^(−1/gamma), averaged over the posterior of
    gamma and the scale. That one model serves heavy, light and bounded tails, and is never 0.

    This default tail is the project's own, and is not in the paper. Its prior is N(0, 0.5²) for
    gamma and flat in the log scale, with 15% of its weight moved to near the exact power laws. At
    even odds, a direction has the law that is common to all directions or a law of its own.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        At least 10 rows, which span the space.
    k : int, optional
        The number of rows in each direction's tail. By default 2.5 √n, up to n/4. For the paper's
        tails it is the middle of the tail index's first stable stretch.
    tail : {"auto", "heavy", "general"}, default "auto"
        "auto" is the averaged law, which does not depend on the columns' units. The others are
        exactly the paper's. "heavy" is its formula (13), a power law with Hill's estimate of
        gamma. "general" is its formula (3), with the moment estimate; if that is negative, the
        tail ends and R_n is 0 beyond.
    center : array_like of shape (d,) or float, optional
        By default a deep point, so that a shift changes nothing. The paper's is 0.
    directions : int, optional
        The number of directions u. By default 120 in the plane and 500 beyond it; the paper's tails
        take 500 in both. If it is given, depths above k/n are upper bounds from those directions,
        which is quick in any dimension. The default tail does the same where exact depths of the
        rows would take over ten minutes.
    rng : int or Generator, default 0
        Seeds the directions.

    Returns
    -------
    RefinedDepth
        The fit, with `depth`, `interval` and `contour`.

    Warns
    -----
    TailWarning
        If `examine` finds a cap or a stray row, or that the rows are worth at most half as many
        independent ones. Also if one of the paper's tails ends inside the data.

    See Also
    --------
    refined_depth : Fit and evaluate in one call.
    halfspace_depth : The empirical depth, which is 0 outside the hull of the data.
    control_chart : An alarm built on refined depth.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu (2015), "Bridging centrality and extremity:
       refining empirical data depth using extreme value statistics", Annals of Statistics 43,
       2738–2765.

    Examples
    --------
    >>> import ldtools as ld
    >>> fit = ld.fit_refined_depth(ld.distributions.cauchy(2).sample(2000, rng=0))
    >>> fit.k, round(fit.gamma)
    (112, 1)
    """
    sample = as_sample(data, least=MIN_ROWS)
    fit = RefinedDepth(sample, k=k, tail=tail, center=center, directions=directions, rng=rng)
    warn_of_doubts(fit)
    return fit


def warn_of_doubts(fit: RefinedDepth) -> None:
    sample, found = fit._space.sample, Examination(fit._space.cloud)
    warn_of_recording(found)
    if fit.tail == "auto":
        if len(found.strays):
            warn(
                f"{name_strays(sample, found.strays)}, which makes the fitted tail heavier. "
                "Check for an error or a code for a missing value.",
                TailWarning,
            )
    elif n_beyond := int(np.sum(fit._tail_score(sample.values) <= 0)):
        warn(
            f"The fitted tail has an end point inside the data, and {n_beyond:,} of the "
            f"{sample.n:,} rows lie beyond it, at depth 0. The default, tail='auto', has none.",
            TailWarning,
        )


@guarded
def refined_depth(
    data: Table,
    points: Table | None = None,
    *,
    k: int | None = None,
    tail: str = "auto",
    center: ArrayLike | None = None,
    directions: int | None = None,
    rng: Seed = 0,
) -> Floats:
    """Give halfspace depth where it is above k/n, and an extreme-value estimate of it beyond.

    Beyond, R_n(x) = (k/n) · S(ρ − 1), where x is ρ times as far from the centre as the (k + 1)-th
    farthest row in its most extreme direction, and S is a model of the tail.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        At least 10 rows, which span the space.
    points : array_like of shape (m, d), optional
        Where to evaluate the depth. By default, at the rows of the data.
    k : int, optional
        The number of rows in each direction's tail. By default 2.5 √n, up to n/4.
    tail : {"auto", "heavy", "general"}, default "auto"
        The model S. "auto" is this project's own, a Bayesian average of generalised Pareto laws
        that serves any tail and is never 0. The others are exactly the paper's.
    center : array_like of shape (d,) or float, optional
        By default a deep point.
    directions : int, optional
        Use this many directions throughout, which is quick in any dimension.
    rng : int or Generator, default 0
        Seeds the directions.

    Returns
    -------
    ndarray of shape (m,)
        The refined depth of each point.

    Warns
    -----
    TailWarning
        If the data cast doubt on the fitted tail.

    See Also
    --------
    fit_refined_depth : The same fit as an object, with intervals, and the models in full.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu (2015), "Bridging centrality and extremity:
       refining empirical data depth using extreme value statistics", Annals of Statistics 43,
       2738–2765.

    Examples
    --------
    >>> import ldtools as ld
    >>> data, far = ld.distributions.cauchy(2).sample(500, rng=0), [1e5, 0]
    >>> bool(ld.halfspace_depth(data, far)[0] == 0 < ld.refined_depth(data, far)[0] < 1e-4)
    True
    """
    fit = fit_refined_depth(data, k=k, tail=tail, center=center, directions=directions, rng=rng)
    return fit.depth(points)
