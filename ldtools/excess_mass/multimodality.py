"""Tests of the number of modes: Müller and Sawitzki's on the line, and Nolan's beyond it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.input import Sample, as_sample, check_rows
from ldtools._core.runner import run_chunks, with_progress
from ldtools._core.ties import rounding_steps
from ldtools._core.types import Floats, Ints, Seed, Table
from ldtools._core.work_limit import check_work_limit
from ldtools._kernels.excess_mass.intervals import greatest_gain
from ldtools.excess_mass._line import SortedLine
from ldtools.excess_mass._second_ellipsoid import greatest_second_gain, seconds_for_second_gain
from ldtools.excess_mass._solvers.workspace import Workspace
from ldtools.excess_mass.critical_bandwidth import check_modes, least_bandwidth
from ldtools.excess_mass.intervals import seconds_for_curve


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
        The level at which the gain is greatest.
    bandwidth : float
        The critical bandwidth of the kernel estimate from which the null samples were drawn. It
        is NaN for data of more than one column.
    compared : float
        The value that the p-value ranks. It equals `statistic` unless the data have ties, and
        then it is the statistic of the data spread over their rounding cells.
    null_statistics : ndarray of shape (draws,)
        The statistic of each null sample.
    """

    statistic: float
    pvalue: float
    modes: int
    alpha: float
    bandwidth: float
    compared: float
    null_statistics: Floats = field(repr=False)

    def __repr__(self) -> str:
        return (
            f"MultimodalityTest(modes={self.modes}, statistic={self.statistic:.4f}, "
            f"pvalue={self.pvalue:.3g})"
        )


def multimodality_test(
    data: Table, *, modes: int = 1, draws: int | None = None, rng: Seed = 0
) -> MultimodalityTest:
    """Test whether the density has more than a given number of modes.

    On the line, let E_M(alpha) be the greatest excess mass of M intervals. The null hypothesis
    is that there are at most M = `modes` modes, and the statistic is

        T = max over alpha of (E_(M+1)(alpha) − E_M(alpha))

    For M = 1 this is twice Hartigan's dip. Null samples are drawn from the least smoothed
    kernel estimate that has at most M modes, and

        p = (1 + #{null samples whose statistic is at least T}) / (1 + draws)

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    modes : int, default 1
        The greatest number of modes under the null hypothesis. It must be 1 for data of more
        than one column.
    draws : int, optional
        The number of null samples. The default is 999 on the line and 99 otherwise.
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

    See Also
    --------
    excess_mass_curve : The function E_M.
    critical_bandwidth : The bandwidth at which the null samples are drawn.
    silhouette : The best intervals at every level.

    Notes
    -----
    On the line, the test rejects too often if the density has a plateau or peaks at an edge.

    With more columns, the statistic is equation (2) of Nolan: the gain of a second ellipsoid,
    found by search at six levels. The null samples are normal, so a single mode that is
    flat-topped, skewed or curved is rejected too often.

    Rounding alone raises the statistic. So for the p-value, tied data are first spread evenly
    over their rounding cells. On the line, each null sample is rounded and spread likewise.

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
    draws = (999 if sample.d == 1 else 99) if draws is None else check_integer("draws", draws)
    if sample.d == 1:
        return _test_on_line(SortedLine(sample.values), modes, draws, random)
    if check_integer("modes", modes) != 1:
        raise ValueError(f"modes must be 1 for data of more than one column, not {modes}.")
    return _test_by_ellipsoids(sample, draws, random)


def _test_by_ellipsoids(
    sample: Sample, draws: int, random: np.random.Generator
) -> MultimodalityTest:
    check_rows(sample.values.shape, 2 * sample.d + 2)
    seconds = seconds_for_second_gain(sample.n, sample.d) * (draws + 2)
    work = f"The test on {sample.n:,} rows with {draws:,} draws"
    check_work_limit(seconds, work, "Fewer draws, or a subsample, take less.")
    space = Workspace(sample, "robust")
    statistic, alpha = greatest_second_gain(space)

    def gain(rows: Floats) -> float:
        return greatest_second_gain(Workspace(Sample(rows, None), "robust"))[0]

    steps, rows = rounding_steps(space.cloud), np.repeat(space.cloud.sites, space.cloud.copies, 0)
    compared = gain(rows + steps * (random.random(rows.shape) - 0.5)) if steps.any() else statistic
    # The search is affine equivariant, so the standard normal stands for the fitted one.
    samples = (stream.standard_normal(rows.shape) for stream in random.spawn(draws))
    null = np.array([gain(drawn) for drawn in with_progress(samples, draws, "simulation")])
    return MultimodalityTest(statistic, _pvalue(compared, null), 1, alpha, math.nan, compared, null)


def _pvalue(statistic: float, null: Floats) -> float:
    return float((1 + np.sum(null >= statistic * (1 - 1e-9))) / (len(null) + 1))


def _test_on_line(
    line: SortedLine, modes: int, draws: int, random: np.random.Generator
) -> MultimodalityTest:
    modes = check_modes(line, modes)
    seconds = seconds_for_curve(line.n, modes + 1)
    work = f"The test on {line.n:,} rows with {draws:,} draws"
    check_work_limit(seconds * (draws + 2), work, "Fewer draws, or a subsample, take less.")

    def gain(values: Floats, counts: Floats) -> tuple[float, float]:
        return run_chunks(
            lambda _, stop: greatest_gain(values, counts, modes, stop), 1, "", seconds
        )[0]

    statistic, price = gain(line.values, line.counts)
    step = float(rounding_steps(line.cloud)[0])
    rows = _spread(np.repeat(line.values, line.cloud.copies), step, random)
    bandwidth = least_bandwidth(SortedLine(rows), modes)
    streams = random.spawn(draws)

    def redraw(stream: np.random.Generator) -> Floats:
        drawn = stream.choice(rows, line.n) + stream.normal(0, bandwidth, line.n)
        return _spread(step * np.rint(drawn / step), step, stream) if step else drawn

    def simulate(chunk: slice, stop: Ints) -> list[float]:
        samples = (redraw(stream) for stream in streams[chunk] if not stop[0])
        return [greatest_gain(*_counted(sample), modes, stop)[0] for sample in samples]

    null = np.concatenate(run_chunks(simulate, draws, "bootstrap", seconds * draws)) / line.n
    compared = gain(*_counted(rows))[0] / line.n
    pvalue, alpha = _pvalue(compared, null), float(line.alpha(price))
    return MultimodalityTest(
        statistic / line.n, pvalue, modes, alpha, bandwidth / line.unit, compared, null
    )


def _counted(rows: Floats) -> tuple[Floats, Floats]:
    values, counts = np.unique(rows, return_counts=True)
    return values, counts.astype(float)


def _spread(rows: Floats, step: float, random: np.random.Generator) -> Floats:
    return np.asarray(rows + step * (random.random(len(rows)) - 0.5))
