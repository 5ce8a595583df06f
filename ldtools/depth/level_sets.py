"""Level sets of the tau-approximation, and their connected components."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ldtools._core.arguments import check_level, check_positive, check_rows_for
from ldtools._core.bands import Bands, generous_reach
from ldtools._core.cells import Cell, sample_and_cell
from ldtools._core.frame import Frame, Placed
from ldtools._core.input import Sample
from ldtools._core.runner import run_chunks
from ldtools._core.ties import ModeWarning
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.warn import warn
from ldtools._core.work_limit import guarded
from ldtools._kernels.depth.level_forest import level_forest
from ldtools.depth._left_out import left_out_density, level_holding
from ldtools.depth.cross_validation import tau_step
from ldtools.depth.density import density_in_frame
from ldtools.depth.level_family import LEVEL_ROUNDING as LEVEL_ROUNDING
from ldtools.depth.level_family import LevelSet as LevelSet
from ldtools.depth.level_family import LevelSetFamily as LevelSetFamily
from ldtools.depth.quantile import default_tau


@guarded
@needs_volume
def level_set_family(
    data: Table, *, tau: float | None = None, kind: str = "lens", beta: float | None = None
) -> LevelSetFamily:
    """Prepare the level sets of the tau-approximation for all levels at once.

    The family holds the sets {x : f_tau(x) ≥ alpha} for every alpha > 0. The depths are counted
    once, so cutting at many levels is much faster than calling `level_set` for each.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    tau : float, optional
        The largest size of a cell, in the data's units. The default is as in `level_set`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    LevelSetFamily
        Its method `at` gives one level set, and `count_components` counts at many levels.

    Warns
    -----
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    level_set : The set at one level, and how its components are defined.
    cluster_tree : How the components appear and merge as the level falls.

    References
    ----------
    Hartigan, J. A. (1975). Clustering Algorithms. Wiley, New York.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import ldtools as ld
    >>> family = ld.level_set_family([0, 1, 2, 10, 11, 12, 13], tau=2)
    >>> family.count_components([0.1, 0.2, 0.3])
    array([2, 1, 0])
    """
    tau = None if tau is None else check_positive("tau", tau)
    return family_of(*sample_and_cell(data, kind, beta), tau)


def family_of(sample: Sample, cell: Cell, tau: float | None) -> LevelSetFamily:
    """`level_set_family` for checked input."""
    frame = Frame(sample.values)
    tau = tau or default_tau(frame)
    density = density_in_frame(frame, sample.values, cell, np.array(tau))
    return family_from_density(sample, cell, frame, tau, density)


def family_from_density(
    sample: Sample, cell: Cell, frame: Frame, tau: float, density: Floats
) -> LevelSetFamily:
    """The family whose heights at the rows are already known."""
    # Equal heights go by position, so that the labels do not depend on the order of the rows.
    order = np.lexsort((*sample.values[frame.rows].T[::-1], -density[frame.rows]))
    placed, length = frame.place_data(), frame.length(tau)
    banded, numbers, spans = _band_of_each(placed, length)
    sweep = partial(
        level_forest, placed.points, placed.slack, banded, numbers, spans, order, length
    )
    (links,) = run_chunks(
        lambda _, stop: sweep(stop), 1, "components", 1e-8 * sample.d * sample.n**2
    )
    return LevelSetFamily(tau, density, sample, cell, frame, frame.rows[order], frame.rows[links])


def _band_of_each(placed: Placed, length: float) -> tuple[Floats, Ints, Ints]:
    """The bands' rows end to end, their numbers, and where each row's own band starts and ends."""
    data = placed.points
    bands = Bands(data, data, generous_reach(placed, length))
    spans, members, end = np.empty((len(data), 2), dtype=np.int64), [], 0
    for own, rows in bands.pieces(slice(0, len(data))):
        spans[own] = end, end + len(rows)
        members.append(rows)
        end += len(rows)
    numbers = np.concatenate(members)
    return data.take(numbers, axis=0), numbers, spans


@guarded
@needs_volume
def level_set(
    data: Table,
    alpha: float | None = None,
    *,
    probability: float | None = None,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
) -> LevelSet:
    """Find the region where the estimated density reaches a level, and its components.

    With f_tau the tau-approximation of `depth_density`, the set is

        {x : f_tau(x) ≥ alpha}

    Each connected component is a cluster, and rows outside the set belong to none. Give either
    alpha, or the probability that the set is to hold, which makes it a highest-density region.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample, with one point in each row. A flat array holds points on a line.
    alpha : float, optional
        The level, a positive height on the scale of the density. Above the highest row, the set
        has no component.
    probability : float, optional
        In place of `alpha`, the share p of new rows to hold, strictly between 0 and 1. Each row
        is given its height by the other rows, and alpha is the ⌊(1 − p)(n + 1)⌋-th least of these.
    tau : float, optional
        The largest size of a cell, in the data's units. The default is the 0.1 quantile of the
        distances between rows (0.2 on the line), or the quantile 500/n if that is lower. Where
        many rows are equal, the quantile is taken among the unequal pairs. For a `probability`,
        that default is raised until cells of half the volume would give a positive level.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    LevelSet
        The set, with `n_components`, the `labels` of the rows, its `probability` and `volume`, and
        in the plane its `polygons`.

    Raises
    ------
    ValueError
        If no positive level holds that probability, because tau is too small or the rows too few.

    Warns
    -----
    ModeWarning
        If alpha is above the height of every row. `LevelSetFamily.at` gives only a `note`.
    ScaleWarning
        If one column spreads over ten times as widely as another.

    See Also
    --------
    level_set_family : Cut at many levels for the cost of one.
    cluster_tree : How the components appear and merge as the level falls.
    excess_mass_intervals : Estimate a level set on the line with no smoothing.

    Notes
    -----
    Components are found among the rows inside the set, in any dimension. Two rows are joined if
    they lie within tau/2 of each other. They are also joined if they lie within tau and no row
    is strictly inside the ball that has them as a diameter. So a gap narrower than tau/2, which
    is finer than the estimate can resolve, does not separate components.

    References
    ----------
    Hartigan, J. A. (1975). Clustering Algorithms. Wiley, New York.

    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Hyndman, R. J. (1996). Computing and graphing highest density regions. The American
    Statistician 50(2), 120–126.

    Examples
    --------
    >>> import ldtools as ld
    >>> faithful = ld.standardize(ld.datasets.old_faithful())
    >>> ld.level_set(faithful, 0.15)
    LevelSet(alpha=0.15, tau=0.327, n_components=2, mass=0.84, probability=0.76)
    >>> ld.level_set(faithful, probability=0.9)
    LevelSet(alpha=0.0705, tau=0.389, n_components=2, mass=0.93, probability=0.90)
    """
    level = check_level(alpha, probability)
    tau = None if tau is None else check_positive("tau", tau)
    sample, cell = sample_and_cell(data, kind, beta)
    if probability is not None and tau is None:
        tau = _tau_reaching(sample, cell, level)
    result = family_of(sample, cell, tau).at(alpha, probability=probability)
    if result.note:  # It does not quote alpha, so Python shows it once in a loop over alpha.
        warn(result.note, ModeWarning)
    return result


def _tau_reaching(sample: Sample, cell: Cell, probability: float) -> float:
    """The default tau, raised until cells of half the volume give this share a positive level.

    Without that margin the level would be the height of one cell, and the set ragged and large.
    """
    check_rows_for(probability, sample.n)
    frame, rows = Frame(sample.values), np.arange(sample.n)
    tau, diameter = default_tau(frame), math.hypot(*np.ptp(sample.values, axis=0))
    while True:
        smaller = tau / 2 ** (1 / cell.d)
        density = density_in_frame(frame, sample.values, cell, np.array(smaller))
        heights = left_out_density(frame, cell, smaller, density, rows)
        if level_holding(heights, np.array(probability)):
            return tau
        if smaller > diameter:
            raise ValueError(
                f"No level set holds probability={probability:g} at any tau: "
                f"{np.sum(heights == 0):,} of the {sample.n:,} rows lie so far out that the others "
                "give them a depth of 0. Ask for less, or use more rows."
            )
        tau *= tau_step(cell.d)
