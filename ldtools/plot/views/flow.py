"""Points that climb to the modes, beside the number of modes against the amount of smoothing."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldtools._core.arguments import check_choice, check_share
from ldtools._core.types import Floats, Table
from ldtools._core.warn import silenced
from ldtools._core.wording import counted, number, place
from ldtools.distributions import Distribution
from ldtools.modes.cluster import cluster
from ldtools.modes.flow import gradient_flow
from ldtools.modes.portrait import PhasePortrait, phase_portrait
from ldtools.plot import portraits
from ldtools.plot.clusterings import along, flow, lengths_along, on_surface, particle
from ldtools.plot.counts import frame_mode_counts
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, add_knobs, add_line, add_marker, label_axes
from ldtools.plot.surfaces import surface
from ldtools.plot.views._shared import Rows, box_of, key_of, one_point, rows_of
from ldtools.plot.views.stage import Stage, View
from ldtools.studies.smoothing import (
    SPECK,
    WIDTH_OF,
    climb,
    count_main_modes,
    count_modes,
    smooth_flow,
    steadiest_widths,
    usual_widths,
)

METHODS = {"depth": "local depth", "mean_shift": "mean shift", "true": "true flow"}
SYMBOLS = {"depth": "τ", "mean_shift": "h"}
_TRUE_GRID = {1: 2000, 2: 110}


class _Ground:
    """All that stays the same, for one sample, while the width and the particle move."""

    def __init__(self, rows: Rows, law: Distribution | None, bounds: Table | None) -> None:
        self.rows, self.law, box = rows, law, box_of(rows, bounds).copy()
        if law and rows.d == 2:
            # Two maps stand side by side, so the box gives up the width that would fill one.
            low, high = rows.values.min(axis=0), rows.values.max(axis=0)
            box[:, 0] = [low[0], high[0]] + np.min([low - box[0], box[1] - high]) * np.array(
                [-1, 1]
            )
        self.grid = Grid(box, 56 if rows.d == 2 else None)
        self.widths = {method: usual_widths(rows.values, method) for method in WIDTH_OF}
        self._counts: dict[tuple[str, bool], pd.DataFrame] = {}

    def _true_portrait(self, law: Distribution, values: Floats) -> PhasePortrait:
        return phase_portrait(law, values, self.grid.bounds, size=_TRUE_GRID[self.grid.d])

    @cached_property
    def truth(self) -> PhasePortrait | None:
        return self._true_portrait(self.law, self.rows.values) if self.law else None

    @cached_property
    def anchors(self) -> Floats:
        """The modes that there should be. The basins take their colours from these."""
        with silenced():  # Its doubts are about a result that is not shown.
            return (self.truth or cluster(self.rows.values)).modes

    @property
    def n_right(self) -> int:
        return max(1, len(self.anchors))

    def fit(self, values: Floats, method: str, width: float) -> tuple[Any, PhasePortrait]:
        """The algorithm's result, and the smooth flow."""
        if method != "true":
            portrait = smooth_flow(values, method, width, self.grid.bounds)
            return climb(values, method, width), portrait
        if self.law is None:
            raise ValueError("The true flow needs a sample from a distribution, left as drawn.")
        return gradient_flow(self.law, values), self._true_portrait(self.law, values)

    def counts(self, method: str, steps: bool) -> pd.DataFrame:
        if (method, steps) not in self._counts:
            options: dict[str, Any] = {"method": method, "steps": steps, "bounds": self.grid.bounds}
            self._counts[method, steps] = count_modes(self.rows.values, **options)
        return self._counts[method, steps]

    def opening(self, method: str) -> float:
        """The algorithm's own steps can need a little more width than the flow to agree."""
        widths = steadiest_widths(self.counts(method, False), self.n_right).tolist()
        with silenced():
            fits = ((width, climb(self.rows.values, method, width)) for width in widths)
            return float(next((w for w, fit in fits if len(fit.modes) == self.n_right), widths[0]))


def flow_view(
    data: Table,
    *,
    method: str = "depth",
    tau: float | None = None,
    bandwidth: float | None = None,
    steps: bool = False,
    point: Table | None = None,
    progress: float = 0,
    truth: Distribution | None = None,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw the flow up an estimate of the density, and its number of modes at each width.

    This is the picture of `ldwidgets.FlowExplorer`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    method : {"depth", "mean_shift", "true"}, default "depth"
        Whether the points climb local depth, a kernel estimate or the density of `truth`.
    tau, bandwidth : float, optional
        The width for "depth" and for "mean_shift". The default is one that gives the right number
        of modes, if any does: that of `truth`, or else that of `ldtools.cluster`.
    steps : bool, default False
        Whether to draw the steps that the algorithm takes in place of the smooth flow.
    point : array_like, optional
        The start of a particle whose path is picked out.
    progress : float, default 0
        How far along their paths the points are drawn, from 0 (the start) to 1 (the mode).
    truth : Distribution, optional
        The law of the data, whose own flow is then drawn too.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the picture. The default has room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` is what the algorithm finds: a `DepthClustering`, a `MeanShift` or a `Flow`.
        `extras["portrait"]` is the smooth flow, and `extras["n_right"]` the right number of modes.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ld.plot.flow_view(ld.datasets.old_faithful()["eruptions"]).result.n_clusters
    2
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, method = stage or Stage(), check_choice("method", method, METHODS)
    check_share("progress", progress, closed=True)
    rows, settled = rows_of(stage, data)
    ground = stage.remember(
        "ground", (settled, truth, key_of(bounds)), partial(_Ground, settled, truth, bounds)
    )
    given = {"depth": tau, "mean_shift": bandwidth}
    widths = {each: ground.opening(each) if w is None else w for each, w in given.items()}
    grid, width, steps = ground.grid, widths.get(method, 0), steps and method != "true"
    result, portrait = stage.remember(
        "fit", (rows, ground, method, width), partial(ground.fit, rows.values, method, width)
    )
    heights = stage.remember("heights", portrait, partial(portrait.pdf, grid.points))
    shown = result if steps else portrait
    route = None if point is None else shown.paths_from(one_point(point, rows.d)[None])[0]

    top = _height_axis_top(ground, heights)
    scene = (ground, method, steps, top)
    axes = stage.background(scene, partial(_frame, ground, portrait, method, steps, top))
    picture, side = axes["flow"], axes["side"]
    if steps:
        basins = stage.remember("basins", shown, lambda: grid.labels(shown.predict))
        hues = np.append(portraits.hues_like(shown.modes, ground.anchors), -1)
        parts = (hues[basins], shown.paths, hues[shown.labels], shown.modes)
        flow(grid, heights, *parts, progress=progress, ax=picture)
    else:
        portraits.phase_portrait(shown, progress=progress, like=ground.anchors, ax=picture)
    trail = np.zeros((0, 2))
    if route is not None:
        particle(grid, heights, route, ax=picture)
        trail = on_surface(grid, heights, along(route, np.linspace(0, 1, 30)))
        if "truth" in axes and ground.truth:
            particle(grid, heights, ground.truth.paths_from(route[:1])[0], ax=axes["truth"])
        if method == "true":
            climbed = lengths_along(route), portrait.pdf(route)
            add_line(side, *climbed, color=COLORS["marker"], linewidth=4, zorder=5)
    if method != "true":
        _draw_counts(side, ground.counts(method, steps), width, len(shown.modes))

    other = f"The algorithm's own steps find {counted(len(result.modes), 'mode')}."
    key = "Stars are modes, diamonds are saddles, and black lines are borders."
    differs = method != "true" and len(result.modes) != len(shown.modes)
    return View(
        result,
        _sentence(ground, shown, method, width, route),
        axes,
        [other * differs, "" if steps else key],
        chosen={WIDTH_OF[each]: value for each, value in widths.items()},
        ranges={WIDTH_OF[each]: (usual[0], usual[-1]) for each, usual in ground.widths.items()},
        marks={"trail": trail},
        extras={"portrait": portrait, "n_right": ground.n_right},
    )


def _height_axis_top(ground: _Ground, heights: Floats) -> float | None:
    """On the line, the top of the height axis, which grows in steps so that it seldom moves."""
    if ground.grid.d == 2:
        return None
    peak = max(heights.max(), ground.truth.pdf(ground.grid.points).max() if ground.truth else 0)
    return float(1.5 ** np.ceil(np.log(1.12 * peak or 1) / np.log(1.5)))


def _frame(
    ground: _Ground,
    portrait: PhasePortrait,
    method: str,
    steps: bool,
    top: float | None,
    figure: Figure,
) -> dict[str, Axes]:
    truth, grid, labels = ground.truth, ground.grid, ground.rows.labels
    ratios = [10, 10, 4.6] if truth and grid.d == 2 and method != "true" else [2, 1]
    slots = figure.add_gridspec(1, len(ratios), width_ratios=ratios)
    picture, side = figure.add_subplot(slots[0]), figure.add_subplot(slots[-1])
    axes = {"flow": picture, "side": side}
    grid.frame(picture)
    label_axes([*labels, "density"], ax=picture)
    if grid.d == 1:
        picture.set_ylim(0, top)
    if method == "true":
        picture.set_title("True flow")
        side.set(title="Every path climbs", xlabel="distance travelled", ylabel="density")
        portraits.climbs(portrait, side)
        return axes
    picture.set_title(f"{'Steps' if steps else 'Flow'} of {METHODS[method]}")
    if truth and grid.d == 2:
        axes["truth"] = figure.add_subplot(slots[1], title="True flow", yticklabels=[])
        grid.frame(label_axes(labels[:1], ax=axes["truth"]))
        portraits.phase_portrait(truth, show_starts=False, ax=axes["truth"])
    elif truth:
        surface(grid, truth.pdf(grid.points), ax=picture, color="k", ls=":", lw=1.5)
        picture.set_title(picture.get_title() + "; the truth is dotted")
    counts = ground.counts(method, steps)
    n_true = len(truth.modes) if truth else None
    frame_mode_counts(counts["width"], counts["modes"].max(), n_true, side)
    side.set(title="Modes", xlabel=f"${SYMBOLS[method]}$", ylabel="")
    return axes


def _draw_counts(ax: Axes, counts: pd.DataFrame, width: float, count: int) -> None:
    # The curve takes in the present width, so the marker is always on it.
    curve = dict(zip(counts["width"], counts["modes"], strict=True)) | {width: count}
    corners = np.maximum(sorted(curve.items()), [0, 0.85])
    add_line(ax, *corners.T, color=COLORS["sample"], linewidth=2.5)
    add_marker(ax, width)
    add_knobs(ax, width, max(count, 0.85))


def _sentence(ground: _Ground, shown: Any, method: str, width: float, route: Floats | None) -> str:
    count, n, how = len(shown.modes), len(shown.labels), "Up the true density"
    if method != "true":
        how = f"By {METHODS[method]} with {SYMBOLS[method]} = {number(width)}"
    if not count:
        return f"{how}, no point reaches a mode: the ground is flat wherever there are data."
    n_reaching = np.sum(shown.labels >= 0)
    points = f"the {n:,} points" if n_reaching == n else f"{n_reaching:,} of the {n:,} points"
    sentences = [f"{how}, {points} reach {counted(count, 'mode')}."]
    if method != "true":
        sentences.append(_verdict(ground, count, count_main_modes(shown.labels)))
    if route is not None:
        end = place(route[-1], np.ptp(ground.grid.bounds, axis=0).min())
        has_moved = (route[-1] != route[0]).any()
        sentences.append(f"The particle {'ends' if has_moved else 'stays'} at {end}.")
    return " ".join(filter(None, sentences))


def _verdict(ground: _Ground, count: int, n_main: int) -> str:
    right = ground.n_right
    if ground.truth and not len(ground.truth.modes):
        return "The true density is flat, and has none."
    if count == right:
        return ""
    if count > right == n_main:
        specks = "One is a speck" if count == right + 1 else f"{count - right} are specks"
        return f"{specks}, reached by under {SPECK:.0%} of the points."
    if ground.truth:
        return f"The truth has {right}: this is too {'rough' if count > right else 'smooth'}."
    if count > right:
        return f"A test confirms {right}; it cannot tell whether the rest are real."
    return f"A test confirms {right}, so this is too smooth."
