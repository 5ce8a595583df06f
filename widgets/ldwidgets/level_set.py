"""Cut the tau-approximation at a height, and count the pieces."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from traitlets import Any as AnyTrait
from traitlets import CFloat

import ldtools as ld
from ldtools._core.types import Floats, Ints
from ldtools.plot.level_sets import frame_component_counts
from ldwidgets._data.explorer import DataExplorer, level_axis_top
from ldwidgets._framework.controls import Slider, row
from ldwidgets._framework.kinds import KindChoice

_MAX_CELLS_DRAWN = 20
_PLANE_GRID = 64


class _Scales(NamedTuple):
    grid: ld.plot.Grid
    tau: float
    tau_range: tuple[float, float]
    highest_alpha: float


class LevelSetExplorer(DataExplorer, KindChoice):
    """Explore the level set {f_tau ≥ alpha} of the density estimate from local depth.

    The left panel shows the set with each component in its own colour, and the true set dashed if
    the distribution is known. The other two panels show the cluster tree and the number of
    components at each level. A click on the data draws the cells that cover that spot, and a click
    on the other panels sets alpha.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is Old Faithful, standardized. Incomplete
        rows are dropped, and a table of over 2,000 rows is thinned at random.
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

    scaled_inputs = ("tau", "alpha", "point")
    inputs = (*scaled_inputs, "kind", "beta", *DataExplorer.data_inputs)

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._tau_slider = Slider(self, "tau", log=True)
        self._alpha_slider = Slider(self, "alpha", log=False)
        self.canvas.on_click(self._clicked)
        self.panel.add(*self._kind_controls())
        self._start([self.panel.widget, row(self._tau_slider.widget, self._alpha_slider.widget)])

    def _measure_scales(self) -> _Scales:
        values = self._data().values
        family = ld.level_set_family(values)
        taus = (family.tau / 5, max(ld.tau_quantile(values, 0.9), 2 * family.tau))
        self._usual_alpha = 0.35 * float(family.density.max())
        truth = self._data().truth
        peak = 0 if truth is None else float(truth.pdf(values).max())
        highest = max(4 * self._usual_alpha, 1.05 * peak)
        self._tau_slider.set_range(*taus)
        self._alpha_slider.set_range(highest / 200, highest)
        grid = ld.plot.Grid.around(values, _PLANE_GRID if values.shape[1] == 2 else None)
        return _Scales(grid, family.tau, taus, highest)

    def _compute(self) -> ld.LevelSet:
        data, options = self._data(), self._kind_options()
        self._scales = self._remember("scales", data, self._measure_scales)
        if self.tau is None:
            self.tau = self._scales.tau
        if self.alpha is None:
            self.alpha = self._usual_alpha

        def fit() -> tuple[ld.LevelSetFamily, Floats]:
            family = ld.level_set_family(data.values, tau=self.tau, **options)
            return family, family.density_at(self._scales.grid.points)

        family, self._heights = self._remember("fit", (data, self.tau, *options.values()), fit)
        self._pairs = self._remember("pairs", (family, str(self.point)), self._covering_pairs)
        return family.at(self.alpha)

    def _has_pair_cells(self) -> bool:
        on_the_line = self._scales.grid.d == 1
        return self.kind != "half-region" and (self.kind != "simplicial" or on_the_line)

    def _covering_pairs(self) -> Ints | None:
        if self.point is None or self.tau is None or not self._has_pair_cells():
            return None
        values = self._data().values
        return ld.covering_pairs(values, self.point, tau=self.tau, **self._kind_options())

    def _clicked(self, ax: Axes, where: Floats) -> None:
        if ax is self.figure.axes[0]:
            self.point = tuple(where[: self._scales.grid.d].tolist())
        elif where[1] > 0:
            with self.hold_redraw():
                self.alpha, self.point = where[1], None

    def _top(self) -> float:
        return level_axis_top(self._scales.highest_alpha, self.result.alpha)

    def _scene(self) -> Hashable:
        return self._data(), self._top()

    def _draw_background(self) -> None:
        data, grid = self._data(), self._scales.grid
        picture, tree, counts = self.figure.subplots(1, 3, width_ratios=[5, 1.6, 2.2])
        grid.frame(picture)
        ld.plot.label_axes([*data.labels, "density"], ax=picture)
        truth = ", and the truth (dashed)" if data.truth else ""
        picture.set_title(r"The set above $\alpha$" + truth)
        frame_component_counts(counts)
        levels = {"ylim": (0, self._top())}
        tree.set(xlim=(0, 1), xticks=[], ylabel=r"level $\alpha$", title="Cluster tree", **levels)
        counts.set(title="Components", xlabel="number", ylabel="", yticklabels=[], **levels)
        if grid.d == 1:
            picture.set_ylim(0, self._top())
        self._truth = data.truth.pdf(grid.points) if data.truth else None

    def _draw_foreground(self) -> None:
        (picture, tree, counts), grid, result = self.figure.axes, self._scales.grid, self.result
        ld.plot.level_set(result, grid=grid, values=self._heights, ax=picture)
        self.tree = self._remember("tree", result.family, lambda: ld.cluster_tree(result.family))
        ld.plot.cluster_tree(self.tree, alpha=result.alpha, level=None, ax=tree)
        ld.plot.component_counts(result.family, alpha=result.alpha, ax=counts)
        if self._truth is not None:
            ld.plot.contours(grid, self._truth, result.alpha, ax=picture, linestyle="--")
            if grid.d == 1:
                ld.plot.surface(
                    grid, self._truth, ax=picture, color="black", ls="--", linewidth=1.5
                )
        if self._pairs is not None:
            shown = self._pairs[:: self._stride()]
            ld.plot.cells(result.family.data, shown, ax=picture, alpha=0.6, **self._kind_options())
        if self.point is not None:
            x, y = [*np.ravel(self.point), 0][:2]
            picture.plot(x, y, "kX", mec="white", ms=12, zorder=6, clip_on=y != 0)

    def _stride(self) -> int:
        return max(1, -(-len(() if self._pairs is None else self._pairs) // _MAX_CELLS_DRAWN))

    def _describe(self) -> str:
        result, n = self.result, len(self.result.labels)
        settings = f"With tau = {result.tau:.3g}, "
        if result.n_components:
            sentence = (
                f"the set above alpha = {result.alpha:.3g} has {result.n_components} "
                f"component{'s' if result.n_components > 1 else ''} and holds {result.mass:.0%} "
                f"of the {n:,} points."
            )
        else:
            peak = result.family.density.max()
            sentence = f"no point reaches alpha = {result.alpha:.3g}: the peak is {peak:.3g}."
        return " ".join([settings + sentence, self._describe_click(), *self._data().notes]).strip()

    def _describe_click(self) -> str:
        cells = {"lens": "lenses", "spherical": "discs"}.get(self.kind, "cells")
        cells = "intervals" if self._scales.grid.d == 1 else cells
        if self.point is None:
            return (
                f"Click the data to see the {cells} over a spot." if self._has_pair_cells() else ""
            )
        height = f"the height is {self.result.family.density_at(self.point)[0]:.3g}"
        if self._pairs is None:
            return f"At the cross {height}."
        shown = f" (1 in {self._stride()} drawn)" if self._stride() > 1 else ""
        return f"Short {cells} over the cross: {len(self._pairs):,}{shown}, so {height}."

    def _row_results(self) -> dict[str, Any]:
        return {"density": self.result.family.density, "component": self.result.labels}

    def code(self) -> str:
        data, kind = self._data(), self._kind_code()
        lines = [
            self._code_header(),
            f"result = ld.level_set(data, {self.alpha!r}, tau={self.tau!r}, {kind})",
            "",
            "figure = plt.figure(figsize=(10, 4), layout='constrained')",
            "picture, tree, counts = figure.subplots(1, 3, width_ratios=[5, 1.6, 2.2])",
            f"grid = ld.plot.Grid.around(data, {self._scales.grid.size})",
            "ld.plot.level_set(result, grid=grid, ax=picture)",
            f"ld.plot.label_axes({data.labels!r}, ax=picture)",
            "branches = ld.cluster_tree(result.family)",
            "ld.plot.cluster_tree(branches, alpha=result.alpha, level=None, ax=tree)",
            "ld.plot.component_counts(result.family, alpha=result.alpha, ax=counts)",
        ]
        if data.truth:
            lines += [
                "ld.plot.contours(grid, law.pdf(grid.points), result.alpha, ax=picture, ls='--')",
            ]
        if self._pairs is not None:
            point = np.ravel(self.point).tolist()
            lines += [
                f"pairs = ld.covering_pairs(data, {point}, tau=result.tau, {kind})",
                f"ld.plot.cells(data, pairs[::{self._stride()}], {kind}, ax=picture)",
            ]
        return "\n".join([*lines, "plt.show()", ""])
