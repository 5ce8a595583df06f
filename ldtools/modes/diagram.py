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
from ldtools._core.ties import cell_diagonals
from ldtools._core.types import Bools, Floats, Ints, Seed, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.work_limit import guarded
from ldtools.examination import Examination
from ldtools.modes._diagram_doubts import has_usual_slope, warn_of_doubts
from ldtools.modes._heights import heights_of_sites
from ldtools.modes._higher_neighbours import nearest_higher
from ldtools.modes._paths import chains
from ldtools.modes._peaks import number_by_height, ranks_from_the_top, roots_of
from ldtools.modes._stability import Refit
from ldtools.modes.clustering import Clustering, Split  # noqa: F401 (pdoc needs it.)
from ldtools.modes.huber import Line, fit_huber
from ldtools.modes.kernel_density import KernelDensity

_MIN_ROWS_TO_FIT = 10
_CELL_MARGIN = 1.5
# Theory gives the residuals a scale near 1.1/d. Far less means that rounding has tied them.
_MIN_SCALE_TIMES_D = 0.1


@guarded
@dataclass(frozen=True, eq=False, repr=False)
class ModeDiagram(Clustering):
    """A mode diagram and its clusters, as returned by `mode_diagram`.

    A row is a mode when

        log delta > intercept + slope · log density + m · scale

    In rounded data, delta must clear that by 1.5 diagonals of the row's cell.
    The highest row is always a mode.

    Attributes
    ----------
    labels : ndarray of int, shape (n,)
        The cluster of each row. Cluster 0 has the highest mode.
    modes : ndarray of shape (n_clusters, d)
        The mode of each cluster, highest first.
    splits, refused, note
        As in `Clustering`.
    density : ndarray of shape (n,)
        The height of each row.
    delta : ndarray of shape (n,)
        The distance from each row to its parent. The highest row gets the diameter of the data,
        and a copy of another row gets 0.
    parent : ndarray of int, shape (n,)
        The nearest higher row. The highest row is its own parent.
    is_mode : ndarray of bool, shape (n,)
        Whether each row is a mode.
    intercept, slope : float
        The line of log delta on log density. In theory the slope is −1/d.
    scale : float
        The robust standard deviation of the residuals. It is 0 if `rule` is "theory".
    m : float
        The number of scales by which a mode must lie above the line.
    rule : {"regression", "theory"}
        Where the line came from.
    bandwidth : float or None
        The bandwidth of the kernel estimate, or None if the density was given.
    resolution : float
        For rounded data, 1.5 times the diagonal of a typical cell. Otherwise it is 0.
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
        """Give the delta that a row of a given density must exceed to be a mode.

        This is equation (20) of Verdinelli and Wasserman, with an allowance for rounding:

            exp(intercept + m · scale) · density^slope + resolution

        Parameters
        ----------
        density : float or array_like
            Heights on the scale of the attribute `density`.

        Returns
        -------
        ndarray
            The threshold at each height. It is infinite at height 0.
        """
        limits = _threshold(Line(self.intercept, self.slope, self.scale), self.m, density)
        return limits + self.resolution

    @property
    def residuals(self) -> Floats:
        """The height of each log delta above the line, or −inf for a copy or zero density."""
        line = _threshold(Line(self.intercept, self.slope, 0), 0, self.density)
        with np.errstate(divide="ignore"):
            return np.log(self.delta / line)

    @property
    def line_fits(self) -> bool:
        """Whether the slope is near enough to theory's −1/d for the rule to be trusted."""
        return has_usual_slope(self.slope, self.data.shape[1])

    @property
    def resolves_rounding(self) -> bool:
        """Whether the bandwidth is under half a step of rounding, so that each value may peak."""
        step = self.resolution / _CELL_MARGIN / self.data.shape[1] ** 0.5
        return self.bandwidth is not None and self.bandwidth < step / 2

    @cached_property
    def paths(self) -> list[Floats]:
        """For each row, the rows that it passes on the way to its mode, of shape (steps, d)."""
        return chains(self.data, np.where(self.is_mode, np.arange(len(self.parent)), self.parent))

    def _settings(self) -> str:
        return f"slope={self.slope:.2f}, "


@guarded
@needs_volume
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
    """Find the modes as the rows that lie unusually far from any higher row.

    With f an estimate of the density, each row Xᵢ gets the distance

        δᵢ = min {‖Xⱼ − Xᵢ‖ : f(Xⱼ) > f(Xᵢ)}

    The diagram plots δ against f, so it has two axes whatever the dimension of the data. Away
    from the modes, log δ scatters about a line in log f with slope −1/d. A robust regression
    fits that line, with intercept a, slope b and residual scale s, and a row is a mode when

        log δᵢ > a + b log f(Xᵢ) + m s

    The highest row is always a mode. Every other row joins its nearest higher row.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    bandwidth : float or str, optional
        The standard deviation of the kernel in the data's units, or the name of a rule of
        `select_bandwidth`. The default is the rule "scott".
    m : float, default 3
        The number of scales by which a mode must lie above the line. Verdinelli and Wasserman
        give both 3 and 5. A larger m finds fewer false modes and misses more true ones.
    density : array_like of shape (n,), distribution or estimate, optional
        The heights to use in place of the kernel estimate, such as local depth at the rows. A
        distribution gives the oracle diagram. Leave out `bandwidth` and `draws` with it.
    threshold : {"regression", "theory"}, default "regression"
        With "theory", a mode needs δ > (C log n / (n f))^(1/d), where C is 6 over the volume of
        the unit ball, and `m` is ignored. That rule is also used when the rows are too few or
        too tied for a regression.
    min_density : float or "auto", optional
        Rows below this height stay out of the fit and cannot be modes. "auto" is n^(−1/(d+2))
        times the greatest height.
    check_neighbors : int, optional
        If given, a mode must also be higher than this many of its nearest rows.
    draws : int, optional
        If given, the diagram is made of this many draws from the kernel estimate. The result
        then describes the draws, and its method `predict` labels the original rows.
    rng : int or numpy.random.Generator, default 0
        The seed of those draws.

    Returns
    -------
    ModeDiagram
        The clusters, with each row's `density`, `delta` and `is_mode`, and the fitted line.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.
    ModeWarning
        With the kernel estimate, if the slope is far from −1/d, or if no significant dip separates
        some mode from higher ground. The rule is the paper's all the same.
        Also if over a tenth of the rows lie at a cap, which may hide a group.

    See Also
    --------
    huber_line : The robust regression.
    mean_shift : Find the modes by climbing.
    ldtools.plot.mode_diagram : Draw the diagram.

    References
    ----------
    Rodriguez, A. and Laio, A. (2014). Clustering by fast search and find of density peaks.
    Science 344(6191), 1492–1496.

    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.mode_diagram(ld.standardize(ld.datasets.old_faithful())).n_clusters
    2
    """
    m, rule = check_positive("m", m), check_choice("threshold", threshold, ("regression", "theory"))
    cloud, width, random = as_cloud(data), None, check_rng(rng)
    found = Examination(cloud)
    found._warn_of_large_piles()
    refit = Refit(
        mode_diagram,
        {"bandwidth": bandwidth, "m": m, "threshold": threshold, "min_density": min_density},
        counts={"check_neighbors": check_neighbors, "draws": draws},
        source=None if draws is None else cloud,
    )
    if density is None:
        smoothed = cloud
        if found.caps or found.floors:  # The pile at a cap is no mode.
            smoothed = Cloud(Sample(found.as_if_exact(), cloud.sample.names))
        density = KernelDensity(smoothed, bandwidth)
        width = density.bandwidth
        if draws is not None:
            drawn = density.sample(check_integer("draws", draws, least=2), random)
            cloud = Cloud(Sample(drawn.reshape(len(drawn), -1), cloud.sample.names))
    elif bandwidth is not None or draws is not None:
        raise ValueError("bandwidth and draws are for the kernel estimate; leave out density.")
    heights = heights_of_sites(cloud, density)
    if width is None:
        refit = refit.with_density(density, cloud, heights[cloud.site_of])
    ranks = ranks_from_the_top(heights)
    delta, parents = nearest_higher(cloud, ranks)
    delta /= cloud.unit

    is_eligible = (heights > 0) & (heights >= _floor(min_density, heights, cloud.sample))
    line = _regression(heights[is_eligible], delta[is_eligible], cloud.sample.d)
    resolutions = np.zeros(len(delta))
    if draws is None and found._is_coarse:
        # Rounding stops delta from shrinking, however dense the rows are. So the line is fitted as
        # if they were exact, and a mode must clear it by the size of its own cell.
        exact = found._exact(np.random.default_rng(0), evenly=False)
        line = _line_as_if_exact(cloud, exact, heights, is_eligible, density)
        resolutions = _CELL_MARGIN * cell_diagonals(cloud) / cloud.unit
    if rule == "theory" or line is None:
        is_density = rule == "theory" or isinstance(density, Landscape)
        line, rule = _theory(cloud, 1.0 if is_density else _to_density(cloud, heights)), "theory"
    is_mode = is_eligible & (delta > _threshold(line, m, heights) + resolutions)
    if check_neighbors is not None:
        is_mode[is_mode] = _top_their_neighbours(cloud, ranks, is_mode, check_neighbors)
    is_mode[ranks == 0] = True
    roots = roots_of(np.where(is_mode, np.arange(len(ranks)), parents))
    labels, tops = number_by_height(roots, ranks)
    if width is not None and draws is None:
        assert isinstance(density, KernelDensity)
        warn_of_doubts(cloud, density, heights, tops, parents, line.slope)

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
        float(np.median(resolutions)),
        note=found._note,
        _refit=refit,
    )


def _line_as_if_exact(
    cloud: Cloud, rows: Floats, heights: Floats, is_eligible: Bools, density: Table | Landscape
) -> Line | None:
    spread = Cloud(Sample(rows, None))
    points = rows[spread.row_of]
    nearest = nearest_neighbours(cloud.tree, points, 1)[1][:, 0]
    if not isinstance(density, Landscape):
        # The heights are known only at the rows, so those within a cell are ranked at random.
        own = heights[nearest] * (1 + 1e-6 * np.random.default_rng(0).random(len(points)))
    else:
        own = density._pdf(density._in_own_order(Sample(cloud.restore(points), cloud.sample.names)))
    delta = nearest_higher(spread, ranks_from_the_top(own))[0] / spread.unit / cloud.unit
    is_used = is_eligible[nearest] & (own > 0)
    return _regression(own[is_used], delta[is_used], cloud.sample.d)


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
