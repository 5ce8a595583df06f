"""The mode diagram of Rodriguez and Laio, with the thresholds of Verdinelli and Wasserman."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_choice, check_integer, check_positive, check_rng
from ldtools._core.cloud import Cloud, as_cloud
from ldtools._core.geometry import log_ball_volume
from ldtools._core.input import Sample
from ldtools._core.landscape import Landscape
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.ties import WIDEST_CELL, rounding_steps
from ldtools._core.types import Bools, Floats, Ints, Seed, Table
from ldtools.modes._heights import heights_of_sites
from ldtools.modes._higher_neighbours import nearest_higher
from ldtools.modes._paths import chains
from ldtools.modes._peaks import number_by_height, ranks_from_the_top, roots_of
from ldtools.modes.clustering import Clustering
from ldtools.modes.huber import Line, fit_huber
from ldtools.modes.kernel_density import KernelDensity

_MIN_ROWS_TO_FIT = 10
# Theory gives the residuals a scale near 1.1/d. Far less means that rounding has tied them.
_MIN_SCALE_TIMES_D = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class ModeDiagram(Clustering):
    """Each row's `density`, and the distance `delta` to its `parent`, the nearest higher row.

    The top row is its own parent, and its delta is the diameter of the data. A row is a mode
    (`is_mode`) when log delta > intercept + slope · log density + m · scale. `rule` says where
    that line came from, "regression" or "theory"; the latter has scale 0. In rounded data, delta
    must also exceed the `resolution`.
    """

    density: Floats
    delta: Floats
    parent: Ints
    is_mode: Bools
    intercept: float
    slope: float
    scale: float
    m: float
    rule: str
    bandwidth: float | None
    resolution: float

    def threshold(self, density: ArrayLike) -> Floats:
        """The delta above which a row of this density is a mode: equation (20) of the paper."""
        limits = _threshold(Line(self.intercept, self.slope, self.scale), self.m, density)
        return np.maximum(limits, self.resolution)

    @property
    def residuals(self) -> Floats:
        """How far log delta lies above the line; −inf for a copy of a row, or zero density."""
        line = _threshold(Line(self.intercept, self.slope, 0), 0, self.density)
        with np.errstate(divide="ignore"):
            return np.log(self.delta / line)

    @cached_property
    def paths(self) -> list[Floats]:
        """The rows that each row passes on the way to its mode."""
        return chains(self.data, np.where(self.is_mode, np.arange(len(self.parent)), self.parent))

    def _settings(self) -> str:
        return f"slope={self.slope:.2f}, "


def mode_diagram(
    data: Table,
    *,
    bandwidth: float | str | None = None,
    m: float = 3,
    density: Table | Landscape | None = None,
    threshold: str = "regression",
    min_density: float | str | None = None,
    check_neighbors: int | None = None,
    draws: int | None = None,
    rng: Seed = 0,
) -> ModeDiagram:
    """Find the rows that are far from any higher row, and let the others follow them.

    Parameters
    ----------
    bandwidth
        Of the kernel estimate, as in `kernel_density`.
    m
        How many scales above the Huber line of log delta on log density a mode must lie.
        The paper has 3 in one place and 5 in another.
    density
        In place of the kernel estimate: any values at the rows, such as local depth, or a
        distribution, which gives the paper's oracle diagram.
    threshold
        "theory" takes (C log n / (n density))^(1/d), with C = 6 / (volume of the unit ball),
        and ignores m. So does "regression" where too few or too tied rows leave no line.
    min_density
        Rows below it stay out of the fit and cannot be modes. "auto" is n^(−1/(d+2)) times
        the greatest density.
    check_neighbors
        A mode must also be higher than this many nearest rows.
    draws
        Make the diagram of this many draws from the kernel estimate, seeded by `rng`. The
        result then describes the draws (its `.data`); `.predict` labels the rows.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.mode_diagram(ld.standardize(ld.datasets.old_faithful())).n_clusters
    2
    """
    m, rule = check_positive("m", m), check_choice("threshold", threshold, ("regression", "theory"))
    cloud, width, random = as_cloud(data), None, check_rng(rng)
    if density is None:
        density = KernelDensity(cloud, bandwidth)
        width = density.bandwidth
        if draws is not None:
            drawn = density.sample(check_integer("draws", draws, least=2), random)
            cloud = Cloud(Sample(drawn.reshape(len(drawn), -1), cloud.sample.names))
    elif bandwidth is not None or draws is not None:
        raise ValueError("bandwidth and draws are for the kernel estimate; leave out density.")
    heights = heights_of_sites(cloud, density)
    ranks = ranks_from_the_top(heights)
    delta, parents = nearest_higher(cloud, ranks)
    delta /= cloud.unit

    is_eligible = (heights > 0) & (heights >= _floor(min_density, heights, cloud.sample))
    line = _regression(heights[is_eligible], delta[is_eligible], cloud.sample.d)
    if rule == "theory" or line is None:
        is_density = rule == "theory" or isinstance(density, Landscape)
        line, rule = _theory(cloud, 1.0 if is_density else _to_density(cloud, heights)), "theory"
    # In rounded data delta cannot shrink below a step, however dense the rows are.
    resolution = WIDEST_CELL * float(np.linalg.norm(rounding_steps(cloud))) / cloud.unit
    is_mode = is_eligible & (delta > np.maximum(_threshold(line, m, heights), resolution))
    if check_neighbors is not None:
        is_mode[is_mode] = _top_their_neighbours(cloud, ranks, is_mode, check_neighbors)
    is_mode[ranks == 0] = True
    roots = roots_of(np.where(is_mode, np.arange(len(ranks)), parents))
    labels, tops = number_by_height(roots, ranks)

    # A copy of a row has that row for its parent, at distance 0.
    site = cloud.site_of
    is_first = cloud.row_of[site] == np.arange(len(site))
    return ModeDiagram(
        labels[site],
        cloud.sample.values[cloud.row_of[tops]],
        cloud,
        heights[site],
        delta[site] * is_first,
        cloud.row_of[np.where(is_first, parents[site], site)],
        is_mode[site] & is_first,
        *line,
        m,
        rule,
        width,
        resolution,
    )


def _threshold(line: Line, m: float, density: ArrayLike) -> Floats:
    heights = np.asarray(density, dtype=float)
    logs = np.log(np.where(heights > 0, heights, 1))
    with np.errstate(over="ignore"):
        limits = np.exp(line.intercept + m * line.scale + line.slope * logs)
    return np.where(heights > 0, limits, np.inf)


def _floor(min_density: float | str | None, heights: Floats, sample: Sample) -> float:
    if isinstance(min_density, str) and min_density == "auto":
        # The paper's cut is a bare number. As a share of the peak it is free of units.
        return float(sample.n ** (-1 / (sample.d + 2)) * heights.max())
    return 0.0 if min_density is None else check_positive("min_density", min_density)


def _regression(heights: Floats, delta: Floats, d: int) -> Line | None:
    if len(heights) < _MIN_ROWS_TO_FIT or np.ptp(np.log(heights)) < 1e-6:
        return None
    line = fit_huber(np.log(heights), np.log(delta))
    return line if line.scale * d > _MIN_SCALE_TIMES_D else None


def _theory(cloud: Cloud, factor: float) -> Line:
    """Equation (10), with the C at which a regular point passes with probability n⁻³."""
    n, d = cloud.sample.n, cloud.sample.d
    log_ball = log_ball_volume(d)
    return Line((math.log(6 * math.log(n) / (n * factor)) - log_ball) / d, -1 / d, 0.0)


def _to_density(cloud: Cloud, heights: Floats) -> float:
    """The factor that puts heights of unknown scale on that of a density."""
    if len(heights) == 1 or not heights.any():
        return 1.0
    return float(heights_of_sites(cloud, KernelDensity(cloud, None)).mean() / heights.mean())


def _top_their_neighbours(cloud: Cloud, ranks: Ints, claimed: Bools, count: int) -> Bools:
    if check_integer("check_neighbors", count) >= cloud.sample.n:
        raise ValueError(
            f"check_neighbors must be below the number of rows, {cloud.sample.n}, not {count}."
        )
    near = nearest_neighbours(cloud.tree, cloud.sites[claimed], int(count) + 1)[1]
    n_closer = np.cumsum(cloud.copies[near], axis=1) - cloud.copies[near]
    return np.asarray(~((ranks[near] < ranks[claimed, None]) & (n_closer <= count)).any(axis=1))
