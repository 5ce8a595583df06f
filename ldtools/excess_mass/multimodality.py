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
    """`statistic` is the most that one more interval gains, which it does at the level `alpha`.

    `pvalue` ranks `compared` among `null_statistics`, which come from the kernel estimate at the
    critical `bandwidth`. `compared` is the statistic itself unless the data have ties.
    Beyond the line it is one more ellipsoid, the draws are normal, and `bandwidth` is NaN.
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
    """Test that the density has at most `modes` modes, against more.

    On the line, the statistic is the greatest gain in excess mass, over all alpha, from one more
    interval; for one mode it is twice Hartigan's dip. It is ranked among those of `draws` (999)
    samples from the least smoothed kernel estimate that has no more modes, so p ≥ 1/(draws + 1).

    In more dimensions only one mode can be tested. The statistic is Nolan's (2), the gain of a
    second ellipsoid, by search at six levels. It is ranked among those of `draws` (99) normal
    samples, so a single mode that is flat-topped, skewed or curved is rejected too often.

    Rounding alone raises the statistic. So for the p-value, tied data are first spread evenly
    over their rounding cells, and each draw is rounded and spread likewise.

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
