"""A level set, beside its cluster tree and the number of its components."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import ndimage

from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.warn import silenced
from ldtools._core.wording import counted, number, rounded
from ldtools.depth.density import depth_density
from ldtools.depth.level_bounds import LevelSetBounds
from ldtools.depth.level_sets import LevelSet, LevelSetFamily, level_set_family
from ldtools.depth.local import covering_pairs
from ldtools.depth.quantile import tau_quantile
from ldtools.distributions import Distribution
from ldtools.examination import examine
from ldtools.modes.cluster import cluster
from ldtools.modes.tree import ClusterTree, cluster_tree
from ldtools.plot.cells import cells
from ldtools.plot.grid import Grid
from ldtools.plot.level_sets import (
    add_margin,
    component_counts,
    frame_component_counts,
    level_set,
    level_set_bounds,
)
from ldtools.plot.relief import draw_relief, frame_relief, water_corners
from ldtools.plot.style import add_cross, add_knobs, label_axes
from ldtools.plot.surfaces import contours, surface
from ldtools.plot.tree import cluster_tree as draw_tree
from ldtools.plot.views._shared import (
    Rows,
    box_of,
    cells_in_words,
    key_of,
    kind_options,
    level_axis_top,
    one_point,
    rows_of,
)
from ldtools.plot.views.stage import Stage, View

VIEWS = ("map", "relief")
_MAX_CELLS_DRAWN = 20
_PLANE_GRID = 64
_LIVE_NEIGHBOURS = 2000


class _Scales(NamedTuple):
    grid: Grid
    usual_tau: float
    widest_tau: float
    usual_peak: float
    true_peak: float
    truth: Floats | None


def level_set_view(
    data: Table,
    *,
    tau: float | None = None,
    alpha: float | None = None,
    point: Table | None = None,
    view: str = "map",
    show_bounds: bool = False,
    kind: str = "lens",
    beta: float = 3,
    truth: Distribution | None = None,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw a level set, its cluster tree, and the number of its components at each level.

    This is the picture of `ldwidgets.LevelSetExplorer`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    tau : float, optional
        The largest size of a cell. The default is that of `ldtools.level_set_family`.
    alpha : float, optional
        The level. The default is 35% of the peak of the default estimate.
    point : array_like, optional
        A spot to mark, with up to 20 of the cells that cover it.
    view : {"map", "relief"}, default "map"
        Whether data in the plane are seen from above, or as a landscape with the water at alpha.
    show_bounds : bool, default False
        Whether the map shows the set's 95% `ldtools.LevelSet.bounds`, in place of its components.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    truth : Distribution, optional
        The law of the data, whose own level set is then dashed.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the map. The default has room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` is the `ldtools.LevelSet`, and `extras["tree"]` is the `ldtools.ClusterTree`.
        `extras["bounds"]` is the `ldtools.LevelSetBounds` if they are shown, and otherwise None.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.standardize(ld.datasets.old_faithful())
    >>> ld.plot.level_set_view(data, alpha=0.15).sentence
    'With τ = 0.327, the set above α = 0.15 has 2 components and holds 84% of the 272 points.'
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, options = stage or Stage(), kind_options(kind, beta)
    rows, settled = rows_of(stage, data)
    is_relief = check_choice("view", view, VIEWS) == "relief" and rows.d == 2
    key = (settled, is_relief, truth, key_of(bounds))
    scales = stage.remember("scales", key, partial(_scales, settled, is_relief, truth, bounds))
    grid, tau = scales.grid, scales.usual_tau if tau is None else tau

    def fit() -> tuple[LevelSetFamily, Floats, ClusterTree]:
        family = level_set_family(rows.values, tau=tau, **options)
        return family, family.density_at(grid.points), cluster_tree(family)

    family, heights, tree = stage.remember("fit", (rows, grid, tau, *options.values()), fit)
    result = family.at(0.35 * scales.usual_peak if alpha is None else alpha)
    spot, pairs = None if point is None or is_relief else one_point(point, rows.d), None
    has_pair_cells = kind != "half-region" and (kind != "simplicial" or rows.d == 1)
    if spot is not None and has_pair_cells:
        find = partial(covering_pairs, rows.values, spot, tau=tau, **options)
        pairs = stage.remember("pairs", (family, key_of(spot)), find)

    least_top, usual_top = _axis_tops(stage, settled, scales, family)
    top = level_axis_top(usual_top, result.alpha)
    axes = stage.background((grid, top), partial(_frame, scales, rows.labels, top, is_relief))
    picture, branches, counts = axes.values()
    draw_tree(tree, alpha=result.alpha, level=None, ax=branches)
    add_knobs(branches, 0.5, result.alpha)
    component_counts(family, alpha=result.alpha, ax=counts)
    marks: dict[str, list[Any]] = {"spot": []}
    limits = result.bounds() if show_bounds and not is_relief else None
    if is_relief:
        summit = max(top, float(heights.max()))
        n_seen = draw_relief(result, grid, grid.reshape(heights), summit, picture)
        note = _about_the_unseen(result, grid, n_seen)
        # The water's front corner: now, at the level 0, and at the level 1.
        marks["water"] = [water_corners(level, summit)[1] for level in (result.alpha, 0, 1)]
    else:
        if limits is None:
            level_set(result, grid=grid, values=heights, ax=picture)
            note = _about_bridges(result, grid, heights)
        else:
            level_set_bounds(limits, grid=grid, values=heights, ax=picture)
            add_margin(branches, limits)
            add_margin(counts, limits)
            note = "The bounds allow for noise, but not for the blur of τ." * (truth is not None)
        if scales.truth is not None:
            contours(grid, scales.truth, result.alpha, ax=picture, linestyle="--")
    if pairs is not None:
        cells(family.data, pairs[:: _stride(pairs)], ax=picture, alpha=0.6, **options)
    if spot is None:
        reading = _verdict(stage, rows, result, tree) if limits is None else _between(limits)
    else:
        marks["spot"] = [*spot, 0.04 * top][:2]
        add_cross(picture, *marks["spot"])
        reading = _at_the_cross(family, spot, pairs, kind)

    return View(
        result,
        _sentence(result, reading),
        axes,
        [note, stage.remember("piles", settled, partial(_about_piles, settled))],
        chosen={"tau": tau, "alpha": result.alpha},
        ranges={
            "tau": (rounded(scales.usual_tau / 5), rounded(scales.widest_tau)),
            "alpha": (rounded(least_top / 200), usual_top),
        },
        marks=marks,
        extras={
            "tree": tree,
            "bounds": limits,
            "at a spot": cells_in_words(kind, rows.d) if has_pair_cells else "height",
        },
    )


def live_tau(values: Floats) -> float:
    """The work grows with the square of the rows in a window, so their number is limited."""
    share = _LIVE_NEIGHBOURS / len(values)
    return float(tau_quantile(values, share**1.5)) if share < 1 else np.inf


def _scales(
    rows: Rows, is_relief: bool, truth: Distribution | None, bounds: Table | None
) -> _Scales:
    usual, box = level_set_family(rows.values), box_of(rows, bounds)
    if is_relief:  # The far rows would leave it nearly all sea.
        high = usual.data[usual.density >= 0.12 * usual.density.max()]
        margin = 0.04 * np.ptp(box, axis=0)
        box = np.array([high.min(axis=0) - margin, high.max(axis=0) + margin])
    grid = Grid(box, _PLANE_GRID if rows.d == 2 else None)
    widest = min(tau_quantile(rows.values, 0.9), live_tau(rows.values))
    return _Scales(
        grid,
        usual.tau,
        max(widest, 2 * usual.tau),
        float(usual.density.max()),
        float(truth.pdf(rows.values).max()) if truth else 0,
        truth.pdf(grid.points) if truth else None,
    )


def _axis_tops(
    stage: Stage, rows: Rows, scales: _Scales, family: LevelSetFamily
) -> tuple[float, float]:
    """The least top of the level axis, which suits the first tau shown, and the present top.

    The axis grows to take in the peaks, but not the spikes of a very small tau. A new axis costs a
    whole new background, so the last is kept while it serves.
    """
    tops, usual = stage.history("level axis", rows), scales.usual_peak
    if not tops:
        least = 1.4 * usual
        if family.tau != scales.usual_tau:
            own = depth_density(rows.values, tau=family.tau).max()
            least = float(np.clip(1.3 * own, 0.4 * usual, 3 * usual))
        tops["least"] = tops["last"] = max(least, 1.05 * scales.true_peak)
    peak = min(float(family.density.max()), 1.4 * usual) or tops["least"]
    if not tops["last"] / 3 < peak <= tops["last"]:
        tops["last"] = level_axis_top(tops["least"], peak)
    return tops["least"], tops["last"]


def _frame(
    scales: _Scales, labels: list[str], top: float, is_relief: bool, figure: Figure
) -> dict[str, Axes]:
    picture, tree, counts = figure.subplots(1, 3, width_ratios=[5.6, 1.9, 1.5])
    grid, truth = scales.grid, scales.truth
    if is_relief:
        frame_relief(picture)
        picture.set_title(r"The estimate, flooded up to $\alpha$")
    else:
        grid.frame(picture)
        label_axes([*labels, "density"], ax=picture)
        picture.set_title(
            r"The set above $\alpha$" + ", and the truth (dashed)" * (truth is not None)
        )
    frame_component_counts(counts)
    tree.set(xlim=(0, 1), ylim=(0, top), xticks=[], ylabel=r"level $\alpha$", title="Cluster tree")
    counts.set(title="Components", yticklabels=[], ylim=(0, top))
    if grid.d == 1:
        picture.set_ylim(0, top)
        if truth is not None:
            surface(grid, truth, ax=picture, color="black", ls="--", lw=1.5)
    return {"set": picture, "tree": tree, "counts": counts}


def _stride(pairs: Ints) -> int:
    return max(1, -(-len(pairs) // _MAX_CELLS_DRAWN))


def _sentence(result: LevelSet, reading: str) -> str:
    tau, alpha = f"With τ = {number(result.tau)}", f"α = {number(result.alpha)}"
    if not result.n_components:
        peak = number(result.family.density.max())
        return f"{tau}, no point reaches {alpha}: the peak is {peak}."
    return (
        f"{tau}, the set above {alpha} has {counted(result.n_components, 'component')} and "
        f"holds {result.mass:.0%} of the {len(result.labels):,} points. {reading}"
    ).strip()


def _between(limits: LevelSetBounds) -> str:
    return (
        f"With {limits.confidence:.0%} confidence, the population's set covers the dark part and "
        f"stays within the pale: α ± {number(limits.margin, 2)}."
    )


def _at_the_cross(family: LevelSetFamily, spot: Floats, pairs: Ints | None, kind: str) -> str:
    height = f"the height is {number(family.density_at(spot[None])[0])}"
    if pairs is None:
        return f"At the cross {height}."
    shown = f" (1 in {_stride(pairs)} drawn)" if _stride(pairs) > 1 else ""
    cells = cells_in_words(kind, len(spot))
    return f"Short {cells} over the cross: {len(pairs):,}{shown}, so {height}."


def _verdict(stage: Stage, rows: Rows, result: LevelSet, tree: ClusterTree) -> str:
    """Components are real if `cluster` keeps them apart, or if the tree finds them significant."""
    count = result.n_components
    if count < 2:
        soon = result.family.count_components(result.alpha * np.linspace(1, 1.5, 21))
        return "Raise α a little, and it splits." if soon.max() > 1 else ""
    with silenced():  # Their doubts are about results that are not shown.
        groups = stage.remember("groups", rows, lambda: cluster(rows.values).labels)
        by_height = np.argsort(-result.family.density)
        tops = by_height[np.unique(groups[by_height], return_index=True)[1]]
        if (n_real := len(set(result.labels[tops]) - {-1})) < count:
            is_real = stage.remember("significant", tree, tree.is_significant)
            n_real = max(n_real, int(is_real[tree.alive(result.alpha)].sum()))
    return f"Noise could explain all but {n_real} of them." if n_real < count else ""


def _about_piles(rows: Rows) -> str:
    found = examine(rows.values)
    is_cut = bool(found.caps or found.floors)
    return "Rows pile up at a cap or floor, so a peak there is no mode." * is_cut


def _about_bridges(result: LevelSet, grid: Grid, heights: Floats) -> str:
    pieces, _ = ndimage.label(grid.reshape(heights) >= result.alpha)
    areas = np.bincount(pieces.ravel())[1:]
    if np.sum(areas > 0.1 * areas.max(initial=0)) > result.n_components > 0:
        return "A narrow gap is shaded over, since points within τ of each other join its sides."
    return ""


def _about_the_unseen(result: LevelSet, grid: Grid, n_seen: int) -> str:
    (low, high), values = grid.bounds, result.family.data
    n_outside = int(((values < low) | (values > high)).any(axis=1).sum())
    unseen = {"island": result.n_components - n_seen, "outlying point": n_outside}
    parts = [counted(count, noun) for noun, count in unseen.items() if count > 0]
    return f"Out of view, but on the map: {' and '.join(parts)}." if parts else ""
