"""Tests of the number of modes, by the excess mass that one more set gains."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ldtools._core.arguments import check_choice, check_integer, check_rng
from ldtools._core.cloud import Cloud
from ldtools._core.geometry import is_flat
from ldtools._core.input import Sample, as_sample, check_rows
from ldtools._core.runner import with_progress
from ldtools._core.strays import stray_rows
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Floats, Seed, Table
from ldtools._core.warn import warn
from ldtools._core.work_limit import check_work_limit, guarded
from ldtools.examination import Examination
from ldtools.excess_mass._gain import line_gain, null_gains, seconds_for_gains, valleys
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass._null_laws import (
    levelled_estimate,
    reflected_bandwidth,
    reflected_estimate,
    smears_the_peak,
)
from ldtools.excess_mass._projections import best_view, seconds_for_view
from ldtools.excess_mass._ridge import may_be_one_ridge
from ldtools.excess_mass._second_ellipsoid import greatest_second_gain, seconds_for_second_gain
from ldtools.excess_mass._solvers.workspace import Workspace
from ldtools.excess_mass.critical_bandwidth import check_modes

_USUAL_LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class MultimodalityTest:
    """The outcome of `multimodality_test`.

    Attributes
    ----------
    statistic : float
        The most excess mass that one more interval, or a second ellipsoid, gains at any level.
    pvalue : float
        The p-value. A small value is evidence of more than `modes` modes.
    modes : int
        The greatest number of modes under the null hypothesis.
    alpha : float
        The level at which the gain is greatest. It is NaN for intervals in more than one column.
    bandwidth : float
        The critical bandwidth of the reflected kernel estimate, the first choice of law for the
        null samples. It is NaN for data of more than one column.
    compared : float
        The value that the p-value ranks: the statistic once ties are spread over their cells.
        It equals `statistic` if there are no ties, and for intervals in more than one column.
    null_statistics : ndarray of shape (draws,)
        The statistic of each null sample.
    direction : ndarray of shape (d,) or None
        The unit vector for which `data @ direction` looks most like two groups. It is None on
        the line and for ellipsoids.
    note : str
        Empty, unless the recording calls for a word, as in `examine`.
    """

    statistic: float
    pvalue: float
    modes: int
    alpha: float
    bandwidth: float
    compared: float
    null_statistics: Floats = field(repr=False)
    direction: Floats | None = None
    note: str = ""

    def __repr__(self) -> str:
        figures = f"modes={self.modes}, statistic={self.statistic:.4f}, pvalue={self.pvalue:.3g}"
        tested = "" if self.direction is None else "It tests whether some projection has two modes."
        return "\n".join(filter(None, [f"MultimodalityTest({figures})", tested, self.note]))


@guarded
def multimodality_test(
    data: Table,
    *,
    modes: int = 1,
    method: str = "intervals",
    draws: int | None = None,
    rng: Seed = 0,
) -> MultimodalityTest:
    """Test whether the density has more than a given number of modes.

    On the line, let E_M(alpha) be the greatest excess mass of M intervals. The null hypothesis
    is that there are at most M = `modes` modes, and the statistic is

        T = max over alpha of (E_(M+1)(alpha) − E_M(alpha))

    For M = 1 this is twice Hartigan's dip. Null samples are drawn from the least smoothed
    kernel estimate, reflected at the ends of the data, that has at most M modes. If that
    smears the peak, as it nearly always does in a large sample, they are drawn from the sample
    with its dips levelled flat. Then

        p = (1 + #{null samples whose statistic is at least T}) / (1 + draws)

    With more columns, the null hypothesis is that every projection of the density has one mode.
    The statistic is the greatest T over a search of projections, and the null samples are uniform
    in a cube. Two groups give some projection two modes, but so do the arms of one bent ridge.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    modes : int, default 1
        The greatest number of modes under the null hypothesis. It must be 1 for data of more
        than one column, and for ellipsoids.
    method : {"intervals", "ellipsoids"}, default "intervals"
        "ellipsoids" is equation (2) of Nolan: the gain of a second ellipsoid, found by search
        at six levels and compared with normal samples. It needs at least two columns.
    draws : int, optional
        The number of null samples. The default is 999 on the line, 199 with more columns, and
        99 for ellipsoids.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    MultimodalityTest
        The `statistic`, its `pvalue` and the `null_statistics`.

    Raises
    ------
    TooMuchWorkError
        If the work would pass the limit in `settings`.

    Warns
    -----
    ModeWarning
        On the line, if p is at most 0.05 but a flat stretch of density would explain the gain.
        With more columns, if p is at most 0.05 but `cluster` sees no dip between the two sides,
        or a column is idle.
        Always for ellipsoids, which hold their level for a normal cluster alone.
        Also if over a tenth of the rows lie at a cap, which may hide a group.

    See Also
    --------
    excess_mass_curve : The function E_M.
    critical_bandwidth : The least bandwidth that leaves M modes, without reflection.
    silhouette : The best intervals at every level.

    Notes
    -----
    Rounding alone raises the statistic. So for the p-value the recording is first undone, as
    `examine` describes, with the copies of each value spread evenly over its cell.

    A large p-value is no proof of one mode. The test weighs a mode by its mass, so it misses a
    small, distant group. With more columns it misses groups that no projection separates.

    References
    ----------
    Müller, D. W. and Sawitzki, G. (1991). Excess mass estimates and tests for multimodality.
    Journal of the American Statistical Association 86(415), 738–746.

    Hartigan, J. A. and Hartigan, P. M. (1985). The dip test of unimodality. The Annals of
    Statistics 13(1), 70–84.

    Silverman, B. W. (1981). Using kernel density estimates to investigate multimodality.
    Journal of the Royal Statistical Society, Series B 43(1), 97–99.

    Nolan, D. (1990). The excess-mass ellipsoid. Technical Report 216, Department of Statistics,
    University of California, Berkeley.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.multimodality_test(ld.datasets.old_faithful()["eruptions"])
    MultimodalityTest(modes=1, statistic=0.1848, pvalue=0.001)
    """
    sample, random = as_sample(data), check_rng(rng)
    by_ellipsoids = check_choice("method", method, ("intervals", "ellipsoids")) == "ellipsoids"
    usual_draws = 99 if by_ellipsoids else 999 if sample.d == 1 else 199
    draws = usual_draws if draws is None else check_integer("draws", draws)
    if sample.d == 1:
        if by_ellipsoids:
            raise ValueError("method must be 'intervals' for data of one column.")
        return _test_on_line(SortedLine(data), modes, draws, random)
    if check_integer("modes", modes) != 1:
        raise ValueError(f"modes must be 1 for data of more than one column, not {modes}.")
    check_rows(sample.values.shape, 2 * sample.d + 2)
    return (_test_by_ellipsoids if by_ellipsoids else _test_by_views)(sample, draws, random)


def _as_if_exact(found: Examination, random: np.random.Generator) -> Floats:
    found._warn_of_large_piles()
    return found._exact(random, evenly=True)


def _check_work(seconds: float, n: int, draws: int) -> None:
    work = f"The test on {n:,} rows with {draws:,} draws"
    check_work_limit(seconds, work, "Fewer draws, or a subsample, take less.")


def _pvalue(statistic: float, null: Floats) -> float:
    return float((1 + np.sum(null >= statistic * (1 - 1e-9))) / (len(null) + 1))


def _test_on_line(
    line: SortedLine, modes: int, draws: int, random: np.random.Generator
) -> MultimodalityTest:
    modes, n = check_modes(line, modes), line.n
    _check_work(seconds_for_gains(n, modes, draws), n, draws)
    gain, price = line_gain(np.repeat(line.values, line.cloud.copies), modes)
    found = Examination(line.cloud)
    values, note = np.sort(_as_if_exact(found, random)[:, 0]), found._note
    modes, kept = min(modes, len(values) - 1), len(values)
    compared, compared_price = line_gain(values, modes)
    # Strays would set the critical bandwidth and the ends of the data, and round off every edge.
    bulk = np.delete(values, stray_rows(values[:, None]))
    bandwidth = reflected_bandwidth(bulk, modes)
    rounded = reflected_estimate(bulk, bandwidth)
    levelled = levelled_estimate(bulk, valleys(bulk, compared_price, modes), compared_price)
    # One bandwidth spreads a narrow peak over a plateau, and the slope makes chance gains small.
    law = levelled if smears_the_peak(rounded, bulk, random) else rounded
    null = null_gains(law, kept, modes, draws, random)
    pvalue = _pvalue(compared, null)
    if pvalue <= _USUAL_LEVEL:
        flat = null if law is levelled else null_gains(levelled, kept, modes, draws, random)
        # Half the level, since the flat stretch is fitted to the same rows that it judges.
        if (share := np.mean(flat >= compared)) > _USUAL_LEVEL / 2:
            warn(
                f"The evidence for another mode is weak. The p-value is {pvalue:.2g}, but a "
                f"density with a flat stretch gains as much by chance in {share:.0%} of samples. "
                "ldtools.silhouette shows the dip in question.",
                ModeWarning,
            )
    alpha, bandwidth = float(line.alpha(price)), bandwidth / line.unit
    return MultimodalityTest(
        gain / n, pvalue, modes, alpha, bandwidth, compared / n, null / n, note=note
    )


def _test_by_views(sample: Sample, draws: int, random: np.random.Generator) -> MultimodalityTest:
    n = sample.n
    seconds = seconds_for_view(n, sample.d) * (draws + 2) + seconds_for_gains(n, 1, 0)
    _check_work(seconds, n, draws)
    if is_flat(sample.values):
        raise ValueError(
            "The rows of data lie in a subspace, so there is no density to have modes. "
            "Drop any column that is constant or follows from the others; see ldtools.examine."
        )
    found = Examination(Cloud(sample))
    rows = found._cloud.frame.in_data_order(_as_if_exact(found, random))
    view = best_view(rows)
    gain = view.gain / n
    cubes = (stream.random(rows.shape) for stream in random.spawn(draws))
    null = np.array(
        [best_view(cube).gain / n for cube in with_progress(cubes, draws, "simulation")]
    )
    direction = view.direction @ view.whitening
    direction /= np.linalg.norm(direction) * np.sign(direction[np.abs(direction).argmax()])
    pvalue = _pvalue(gain, null)
    if pvalue <= _USUAL_LEVEL and found.idle:  # Whitening blows up its few other values.
        warn(f"The second mode may be an idle column's. {found.findings['idle']}", ModeWarning)
    elif pvalue <= _USUAL_LEVEL and may_be_one_ridge(rows, view):
        warn(
            "One projection has two modes, but ldtools.cluster sees no dip between its two sides, "
            "so the cloud may be one bent ridge. Plot the data before you trust a second mode.",
            ModeWarning,
        )
    note = found._note
    return MultimodalityTest(gain, pvalue, 1, math.nan, math.nan, gain, null, direction, note)


def _test_by_ellipsoids(
    sample: Sample, draws: int, random: np.random.Generator
) -> MultimodalityTest:
    _check_work(seconds_for_second_gain(sample.n, sample.d) * (draws + 2), sample.n, draws)
    space = Workspace(sample, "robust")
    warn(
        "method='ellipsoids' compares the data with a normal law, so it often rejects a single "
        "mode that is flat, skewed or curved. The default method does not.",
        ModeWarning,
    )
    statistic, alpha = greatest_second_gain(space)

    def gain(rows: Floats) -> float:
        return greatest_second_gain(Workspace(Sample(rows, None), "robust"))[0]

    found = Examination(space.cloud)
    rows, note = _as_if_exact(found, random), found._note
    compared = gain(rows) if found._has_ties else statistic
    # The search is affine equivariant, so the standard normal stands for the fitted one.
    samples = (stream.standard_normal(rows.shape) for stream in random.spawn(draws))
    null = np.array([gain(drawn) for drawn in with_progress(samples, draws, "simulation")])
    pvalue = _pvalue(compared, null)
    return MultimodalityTest(statistic, pvalue, 1, alpha, math.nan, compared, null, note=note)
