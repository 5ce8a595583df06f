"""Cut the tau-approximation at a height, and count the pieces."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy import ndimage
from traitlets import Any as AnyTrait
from traitlets import CFloat, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats, Ints
from ldtools._core.warn import silenced
from ldtools._core.wording import counted
from ldtools.plot.level_sets import frame_component_counts
from ldtools.plot.relief import frame_relief, water_corners
from ldtools.plot.style import add_cross, add_knobs
from ldwidgets._data.explorer import DataExplorer, level_axis_top
from ldwidgets._framework.controls import Menu
from ldwidgets._framework.grips import Grip, level_grip, point_grip
from ldwidgets._framework.kinds import KindChoice
from ldwidgets._framework.messages import number, rounded
from ldwidgets._framework.presets import Preset

_VIEWS = ("map", "relief")
_MAX_CELLS_DRAWN = 20
_PLANE_GRID = 64
_NEARLY = 0.7
_LIVE_NEIGHBOURS = 2000


class _Scales(NamedTuple):
    grid: ld.plot.Grid
    tau: float
    alpha: float
    highest_alpha: float
    usual_peak: float


def _live_tau(values: Floats) -> float:
    """The work grows with the square of the rows in a window, so their number is limited."""
    share = _LIVE_NEIGHBOURS / len(values)
    return float(ld.tau_quantile(values, share**1.5)) if share < 1 else np.inf


def _round_a_split(explorer: LevelSetExplorer, share: float) -> dict[str, float]:
    """The least tau at which the two chief peaks meet well above 0, and a level near there."""
    values = explorer._data().values
    usual = ld.level_set_family(values).tau
    taus = usual * 1.2 ** np.arange(11)
    for tau in map(rounded, taus[taus <= _live_tau(values)]):
        family = ld.level_set_family(values, tau=tau)
        tree = ld.cluster_tree(family)
        second = np.argsort(-tree.persistence)[:2][-1]
        saddle, peak = tree.merges[second], tree.births[second]
        if saddle > 0.3 * peak and family.count_components(_NEARLY * saddle) == 1:
            return {"tau": tau, "alpha": rounded(min(share * saddle, (saddle + peak) / 2))}
    return {}


def _round_the_hills(family: ld.LevelSetFamily, bounds: Floats) -> Floats:
    high = family.data[family.density >= 0.12 * family.density.max()]
    margin = 0.04 * np.ptp(bounds, axis=0)
    return np.array([high.min(axis=0) - margin, high.max(axis=0) + margin])


def _groups(values: Floats) -> Ints:
    with silenced():  # Its doubts are about a result that is not shown.
        return ld.cluster(values).labels


def _at_tau(explorer: LevelSetExplorer, times: float) -> dict[str, float]:
    values = explorer._data().values
    usual = ld.level_set_family(values)
    tau = rounded(min(times * usual.tau, _live_tau(values)))
    peak = min(usual.density.max(), ld.level_set_family(values, tau=tau).density.max())
    return {"tau": tau, "alpha": rounded(0.5 * peak)}


def _too_smooth(explorer: LevelSetExplorer) -> dict[str, float]:
    """At least four times the usual tau, and enough to leave one component."""
    values = explorer._data().values
    for times in 4 * 1.3 ** np.arange(10):
        case = _at_tau(explorer, times)
        count = ld.level_set(values, case["alpha"], tau=case["tau"]).n_components
        if count < 2 or case["tau"] == rounded(_live_tau(values)):
            break
    return case


class LevelSetExplorer(DataExplorer, KindChoice):
    """Explore the level set {f_tau ≥ alpha} of the density estimate from local depth.

    The left panel shows the set with each component in its own colour, and the true set dashed if
    the distribution is known. The other two panels show the cluster tree and the number of
    components at each level. Drag the water line to set alpha, or drag over the map to see the
    cells that cover a spot.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is Old Faithful, standardized. Incomplete
        rows are dropped, and a table of over 5,000 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    tau : float or None
        The largest size of a cell. A larger tau gives a smoother estimate. None sets it to the
        default of `ldtools.level_set_family`.
    alpha : float or None
        The level, as a height of the density. None sets it to 35% of the peak of the default
        estimate.
    view : {"map", "relief"}, default "map"
        Whether data in the plane are seen from above, or as a landscape with the water at alpha.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    point : array_like or None
        A spot to mark with a cross. The caption gives the estimate there. If the cells are formed
        by pairs of rows, up to 20 of those that cover the spot are drawn.
    source : str
        The entry of the data menu that is shown: a data set, an example, a distribution or an
        upload. New data reset the traits that are in the data's units.
    x, y : column label
        The columns that are shown, by default the first two that hold numbers. Set `y` to None for
        data on a line.
    standardize : bool
        Whether the columns are standardized first. It starts as True only for the menu's real data
        sets of several columns.
    seed : int, default 0
        The seed of the sample, if the source is a distribution or a simulated example.
    n : int, default 500
        The size of the sample, if the source is a distribution.
    tool : {"explore", "move", "add", "remove"}, default "explore"
        What the mouse does to the data. The source "Sketch" starts with none, and with "add".
    edits : dict
        The new point of each row that was moved or added, by row number, or None if it was removed.
        Your own table is never changed.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : LevelSet
        The level set that is shown. It is not a trait.
    tree : ClusterTree
        The cluster tree that is shown. It is not a trait.

    See Also
    --------
    ldtools.level_set : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> explorer = LevelSetExplorer(alpha=0.15)
    >>> explorer.result.n_components
    2
    >>> explorer.alpha = 5
    >>> explorer.result.n_components
    0
    """

    tau = CFloat(None, allow_none=True)
    alpha = CFloat(None, allow_none=True)
    point: Any = AnyTrait()
    view = Unicode("map")

    most_rows = 5000
    scaled_inputs = ("tau", "alpha", "point")
    inputs = (*scaled_inputs, "kind", "beta", "view", *DataExplorer.data_inputs)
    _presets: ClassVar = {
        "about to split": Preset(
            "The water stands just below a saddle: raise it, and one island becomes two.",
            rule=lambda self: _round_a_split(self, _NEARLY),
        ),
        "just split": Preset(
            "The water has just covered the saddle.", rule=lambda self: _round_a_split(self, 1.4)
        ),
        "in relief": Preset(
            "The estimate as a landscape, about to be divided by the water.",
            {"source": "Quadrimodal", "n": 800},
            {"view": "relief"},
            lambda self: _round_a_split(self, 0.85),
        ),
        "too rough": Preset(
            "So small a window breaks the set into islets of noise.",
            {"source": "Bimodal"},
            rule=lambda self: _at_tau(self, 0.3),
        ),
        "too smooth": Preset(
            "So large a window merges groups that are real.",
            {"source": "Bimodal"},
            rule=_too_smooth,
        ),
    }

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._tau_slider = self._add_slider("tau", "window τ", log=True)
        self._alpha_slider = self._add_slider("alpha", "level α", log=False)
        self.toolbar.add(Menu(self, "view", [(view, view) for view in _VIEWS]))
        self._add_kind_controls(self.toolbar)
        self._start(traits)

    def _measure_scales(self, opening_tau: float | None) -> _Scales:
        data = self._settled()
        usual = ld.level_set_family(data.values)
        peak = float(usual.density.max())
        highest = 1.4 * peak
        if opening_tau not in (None, usual.tau):
            own = ld.depth_density(data.values, tau=opening_tau).max()
            highest = float(np.clip(1.3 * own, 0.4 * peak, 3 * peak))
        if data.truth:
            highest = max(highest, 1.05 * float(data.truth.pdf(data.values).max()))
        widest = min(ld.tau_quantile(data.values, 0.9), _live_tau(data.values))
        widest = max(widest, 2 * usual.tau)
        self._tau_slider.set_range(rounded(usual.tau / 5), rounded(widest))
        self.toolbar.offer("view", data.d == 2)
        bounds = self._bounds()
        if data.d == 2 and self.view == "relief":  # The far rows would leave it nearly all sea.
            bounds = _round_the_hills(usual, bounds)
        grid = ld.plot.Grid(bounds, _PLANE_GRID if data.d == 2 else None)
        return _Scales(grid, usual.tau, 0.35 * peak, highest, peak)

    def _compute(self) -> ld.LevelSet:
        data, options, opening = self._data(), self._kind_options(), self._opening_value("tau")
        check_choice("view", self.view, _VIEWS)
        self._scales = scales = self._remember(
            "scales", (self._settled(), opening, self.view), lambda: self._measure_scales(opening)
        )
        tau, alpha = self._fill("tau", scales.tau), self._fill("alpha", scales.alpha)

        def fit() -> tuple[ld.LevelSetFamily, Floats, ld.ClusterTree]:
            family = ld.level_set_family(data.values, tau=tau, **options)
            return family, family.density_at(scales.grid.points), ld.cluster_tree(family)

        key = (data, scales.grid, tau, *options.values())
        family, self._heights, self.tree = self._remember("fit", key, fit)
        self._pairs = self._remember("pairs", (family, str(self.point)), self._covering_pairs)
        self._usual_top = self._top_for(float(family.density.max()))
        self._alpha_slider.set_range(rounded(scales.highest_alpha / 200), self._usual_top)
        return family.at(alpha)

    def _top_for(self, peak: float) -> float:
        """The axis grows to take in the peaks, but not the spikes of a very small tau.

        A new axis costs a whole new background, so the last is kept while it serves.
        """
        least = self._scales.highest_alpha
        peak = min(peak, 1.4 * self._scales.usual_peak) or least
        tops = self._remember("top", (self._scales.grid, self.preset), lambda: [least])
        if not tops[0] / 3 < peak <= tops[0]:
            tops[0] = level_axis_top(least, peak)
        return tops[0]

    @property
    def _is_relief(self) -> bool:
        return self.view == "relief" and self._scales.grid.d == 2

    def _has_pair_cells(self) -> bool:
        on_the_line = self._scales.grid.d == 1
        return self.kind != "half-region" and (self.kind != "simplicial" or on_the_line)

    def _covering_pairs(self) -> Ints | None:
        if self.point is None or self.tau is None or not self._has_pair_cells():
            return None
        values = self._data().values
        return ld.covering_pairs(values, self.point, tau=self.tau, **self._kind_options())

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait == "tool" and self.tool != "explore":
            self.view = "map"  # The relief shows no points to edit.
        elif trait == "view" and self.view == "relief":
            self.tool = "explore"

    def _top(self) -> float:
        return level_axis_top(self._usual_top, self.result.alpha)

    def _relief_top(self) -> float:
        return max(self._top(), float(self._heights.max()))

    def _scene(self) -> Hashable:
        return self._scales.grid, self._top(), self._is_relief

    def _draw_background(self) -> None:
        data, grid = self._data(), self._scales.grid
        picture, tree, counts = self.figure.subplots(1, 3, width_ratios=[5.6, 1.9, 1.5])
        if self._is_relief:
            frame_relief(picture)
            picture.set_title(r"The estimate, flooded up to $\alpha$")
        else:
            grid.frame(picture)
            ld.plot.label_axes([*data.labels, "density"], ax=picture)
            truth = ", and the truth (dashed)" if data.truth else ""
            picture.set_title(r"The set above $\alpha$" + truth)
        frame_component_counts(counts)
        levels = {"ylim": (0, self._top())}
        tree.set(xlim=(0, 1), xticks=[], ylabel=r"level $\alpha$", title="Cluster tree", **levels)
        counts.set(title="Components", yticklabels=[], **levels)
        self._truth = data.truth.pdf(grid.points) if data.truth else None
        if grid.d == 1:
            picture.set_ylim(0, self._top())
            if self._truth is not None:
                ld.plot.surface(grid, self._truth, ax=picture, color="black", ls="--", lw=1.5)

    def _draw_foreground(self) -> None:
        (picture, tree, counts), grid, result = self.figure.axes, self._scales.grid, self.result
        ld.plot.cluster_tree(self.tree, alpha=result.alpha, level=None, ax=tree)
        add_knobs(tree, 0.5, result.alpha)
        ld.plot.component_counts(result.family, alpha=result.alpha, ax=counts)
        if self._is_relief:
            top = self._relief_top()
            ld.plot.relief(result, grid=grid, values=self._heights, top=top, ax=picture)
            return
        ld.plot.level_set(result, grid=grid, values=self._heights, ax=picture)
        if self._truth is not None:
            ld.plot.contours(grid, self._truth, result.alpha, ax=picture, linestyle="--")
        if self._pairs is not None:
            shown = self._pairs[:: self._stride()]
            ld.plot.cells(result.family.data, shown, ax=picture, alpha=0.6, **self._kind_options())
        if self.point is not None:
            add_cross(picture, *[*np.ravel(self.point), self._cross_height()][:2])

    def _cross_height(self) -> float:
        return 0.04 * self._top()

    def _view_grips(self) -> list[Grip]:
        (picture, tree, counts), alpha, d = self.figure.axes, self.result.alpha, self._data().d
        drive = self._alpha_slider.drive
        grips = [level_grip("level α", tree, alpha, drive)]
        grips.append(level_grip("level α, by the counts", counts, alpha, drive))
        if self._is_relief:
            top = self._relief_top()
            front, bed = water_corners(alpha, top)[1], water_corners(0, top)[1]

            def flood(where: Floats, _: int) -> None:
                drive((where[1] - bed[1]) * top)

            return [Grip("water", picture, [front], flood, "y", "relative"), *grips]
        if d == 1:
            grips.append(level_grip("water line", picture, alpha, drive, "near"))
        put = partial(setattr, self, "point")
        return [*grips, point_grip("spot", picture, self.point, d, put, self._cross_height())]

    def _stride(self) -> int:
        return max(1, -(-len(() if self._pairs is None else self._pairs) // _MAX_CELLS_DRAWN))

    def _describe(self) -> str:
        result, n = self.result, len(self.result.labels)
        tau, alpha = f"With τ = {number(result.tau)}", f"α = {number(result.alpha)}"
        if not result.n_components:
            peak = number(result.family.density.max())
            return f"{tau}, no point reaches {alpha}: the peak is {peak}."
        return (
            f"{tau}, the set above {alpha} has {counted(result.n_components, 'component')} and "
            f"holds {result.mass:.0%} of the {n:,} points. {self._reading()}"
        ).strip()

    def _reading(self) -> str:
        result, alpha = self.result, self.result.alpha
        if self.point is not None and not self._is_relief:
            height = f"the height is {number(result.family.density_at(self.point)[0])}"
            if self._pairs is None:
                return f"At the cross {height}."
            cells = self._cells_in_words(self._scales.grid.d)
            shown = f" (1 in {self._stride()} drawn)" if self._stride() > 1 else ""
            return f"Short {cells} over the cross: {len(self._pairs):,}{shown}, so {height}."
        if result.n_components == 1:
            soon = result.family.count_components(alpha * np.linspace(1, 1.5, 21))
            return "Raise α a little, and it splits." if soon.max() > 1 else ""
        n_real = self._count_real()
        if result.n_components > n_real:
            return f"Noise could explain all but {n_real} of them."
        return ""

    def _count_real(self) -> int:
        """The components that top the tree's noise floor, or that `ld.cluster` keeps apart."""
        result, data = self.result, self._data()
        is_clear = self.tree.births > self.tree.noise_floor()
        if (n_clear := int(np.sum(is_clear[self.tree.alive(result.alpha)]))) == result.n_components:
            return n_clear
        groups = self._remember("groups", data, lambda: _groups(data.values))
        by_height = np.argsort(-result.family.density)
        tops = by_height[np.unique(groups[by_height], return_index=True)[1]]
        return max(1, n_clear, len(set(result.labels[tops]) - {-1}))

    def _notes(self) -> list[str]:
        grid, result = self._scales.grid, self.result
        pieces, _ = ndimage.label(grid.reshape(self._heights) >= result.alpha)
        areas = np.bincount(pieces.ravel())[1:]
        is_bridged = np.sum(areas > 0.1 * areas.max(initial=0)) > result.n_components > 0
        note = "A narrow gap is shaded over, since points within τ of each other join its sides."
        return [note if is_bridged else "", *super()._notes()]

    def _hint(self) -> str:
        if self._is_relief:
            return "Drag the water up and down."
        cells = self._cells_in_words(self._scales.grid.d) if self._has_pair_cells() else "height"
        return f"Drag the water line, or click the data to see the {cells} at a spot."

    def _row_results(self) -> dict[str, Any]:
        return {"density": self.result.family.density, "component": self.result.labels}

    def _view_code(self) -> str:
        data, kind, grid = self._data(), self._kind_code(), self._scales.grid
        draw = "relief" if self._is_relief else "level_set"
        lines = [
            f"result = ld.level_set(data, {self.alpha!r}, tau={self.tau!r}, {kind})",
            f"grid = ld.plot.{grid!r}",
            "",
            "figure = plt.figure(figsize=(10, 4), layout='constrained')",
            "picture, tree, counts = figure.subplots(1, 3, width_ratios=[5.6, 1.9, 1.5])",
            "branches = ld.cluster_tree(result.family)",
            "ld.plot.cluster_tree(branches, alpha=result.alpha, level=None, ax=tree)",
            "ld.plot.component_counts(result.family, alpha=result.alpha, ax=counts)",
            f"ld.plot.{draw}(result, grid=grid, ax=picture)",
            f"ld.plot.label_axes({data.labels!r}, ax=picture)",
        ]
        if data.truth and not self._is_relief:
            lines += [
                "ld.plot.contours(grid, law.pdf(grid.points), result.alpha, ax=picture, ls='--')",
            ]
        if self._pairs is not None and not self._is_relief:
            point = np.ravel(self.point).tolist()
            lines += [
                f"pairs = ld.covering_pairs(data, {point}, tau=result.tau, {kind})",
                f"ld.plot.cells(data, pairs[::{self._stride()}], {kind}, ax=picture)",
            ]
        return "\n".join([*lines, "plt.show()", ""])
