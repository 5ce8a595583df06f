"""The data beside their mode diagram."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldtools._core.types import Floats, Table
from ldtools._core.wording import counted, number, rounded
from ldtools.modes.bandwidth import select_bandwidth
from ldtools.modes.diagram import ModeDiagram, mode_diagram
from ldtools.modes.mean_shift import mean_shift as climb
from ldtools.plot import diagrams
from ldtools.plot.clusterings import stars
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, add_knobs, add_line, label_axes
from ldtools.plot.surfaces import points
from ldtools.plot.views._shared import Rows, box_of, key_of, rows_of
from ldtools.plot.views.stage import Stage, View

_SUMMIT: dict[str, Any] = {"marker": "s", "ms": 17, "mfc": "none", "mec": "black", "mew": 1.6}


def mode_diagram_view(
    data: Table,
    *,
    bandwidth: float | None = None,
    m: float = 3,
    view: str = "log-log",
    selected: int | None = None,
    mean_shift: bool = True,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw each row's link to a higher row, beside the mode diagram of those links.

    This is the picture of `ldwidgets.ModeDiagramExplorer`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    bandwidth : float, optional
        The bandwidth of the kernel estimate. The default is that of `ldtools.select_bandwidth`.
    m : float, default 3
        How many scales above the fitted line a mode must lie.
    view : {"log-log", "linear", "residuals"}, default "log-log"
        The axes of the diagram, as in `mode_diagram`.
    selected : int, optional
        The position of a row to ring in both panels.
    mean_shift : bool, default True
        Whether to mark the modes that `ldtools.mean_shift` finds at the same bandwidth.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the picture. The default has room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` is the `ldtools.ModeDiagram`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> data = ld.standardize(ld.datasets.old_faithful())
    >>> ld.plot.mode_diagram_view(data).result.n_clusters
    2
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage = stage or Stage()
    rows, settled = rows_of(stage, data)
    usual = stage.remember("bandwidth", settled, lambda: select_bandwidth(settled.values))
    width = usual if bandwidth is None else bandwidth
    if selected is not None and not 0 <= selected < len(rows.values):
        raise ValueError(f"selected must be a row from 0 to {len(rows.values) - 1}, or None.")
    result = stage.remember(
        "diagram", (rows, width, m), lambda: mode_diagram(rows.named(), bandwidth=width, m=m)
    )
    summits = None
    if mean_shift:
        summits = stage.remember("summits", (rows, width), partial(_summits, rows, width))

    # New limits cost a whole new background, so they are changed only when they must be.
    limits = stage.history("limits", (settled, view))
    for each in dict.fromkeys([view, "linear" if rows.d == 1 else view]):
        limits[each] = diagrams.diagram_limits(result, each, limits.get(each))
    scene = (settled, view, key_of(bounds), *map(key_of, limits.values()))
    axes = stage.background(scene, partial(_frame, settled, bounds, limits, view))
    picture, diagram = axes.values()
    marks = {  # On the left, data on a line stand at their density.
        "links": np.column_stack([result.data, result.density])[:, :2],
        "diagram": diagrams.diagram_places(result, view),
    }
    diagrams.links(result, ax=picture)
    points(marks["links"], labels=result.labels, ax=picture)
    if summits is not None:
        size = {"ms": 9, "mew": 1} if len(summits) > 12 else {}
        points(summits, ax=picture, zorder=5.5, **_SUMMIT | size)
    stars(marks["links"][result.is_mode], ax=picture)
    diagrams.mode_diagram(result, view=view, ax=diagram)
    if result.rule != "theory":
        x, _, y = diagrams.threshold_places(result, view, diagram)
        marks["threshold"] = np.column_stack([x, y])
        shown = marks["threshold"][y < diagram.get_ylim()[1]]
        add_knobs(diagram, *shown[len(shown) // 3 :][:1].T)
    if selected is not None:
        for name, ax in axes.items():
            add_knobs(ax, *marks[name][selected], ms=20, mfc="none", mew=3)
        link = marks["links"][[selected, result.parent[selected]]]
        add_line(picture, *link.T, color=COLORS["marker"], linewidth=3, zorder=5)

    return View(
        result,
        _sentence(result, selected, summits),
        axes,
        [_about_the_line(result), result.note],
        chosen={"bandwidth": width},
        ranges={"bandwidth": (rounded(usual / 8), rounded(4 * usual))},
        marks=marks,
    )


def _summits(rows: Rows, width: float) -> Floats:
    """Mean shift's modes, placed as the rows are in the left panel."""
    result = climb(rows.values, bandwidth=width)
    return np.column_stack([result.modes, result.estimate.pdf(result.modes)])[:, :2]


def _frame(
    rows: Rows, bounds: Table | None, limits: dict[str, Floats], view: str, figure: Figure
) -> dict[str, Axes]:
    picture, diagram = figure.subplots(1, 2)
    Grid(box_of(rows, bounds), 2).frame(picture)
    label_axes([*rows.labels, "density"], ax=picture)
    picture.set_title("Each point's link to a higher one")
    if rows.d == 1:
        picture.set_ylim(*limits["linear"][0])
    diagrams.frame_mode_diagram(limits[view], view, diagram)
    diagram.set_title("Modes lie above the solid line")
    return {"links": picture, "diagram": diagram}


def _sentence(result: ModeDiagram, selected: int | None, summits: Floats | None) -> str:
    count = result.n_clusters
    sentences = [
        f"With bandwidth h = {number(result.bandwidth or 0)} and m = {number(result.m)} there "
        f"{'is' if count == 1 else 'are'} {counted(count, 'mode')} (★)."
    ]
    if selected is not None:
        verdict = "a mode" if result.is_mode[selected] else "not a mode"
        sentences.append(
            f"The ringed point has density {number(result.density[selected])} and δ = "
            f"{number(result.delta[selected])}: {verdict}."
        )
    elif not (result.delta > result.threshold(result.density))[result.is_mode].all():
        sentences.append("The highest point counts as one, even below the line.")
    if summits is not None:
        sentences.append(f"Mean shift finds {len(summits):,} (□) at this h.")
        if count > len(summits) and selected is None:
            sentences.append(
                "A star with no square is far from any higher point, but it is not a peak."
            )
        elif count < len(summits) and result.resolves_rounding and selected is None:
            sentences.append("So small an h can make a peak of each rounded value.")
    return " ".join(sentences)


def _about_the_line(result: ModeDiagram) -> str:
    if result.rule == "theory":
        return "The points are too few or too tied for a fit, so the line is theory's, without m."
    own, theory = (number(round(x, 2)) for x in (result.slope, -1 / result.data.shape[1]))
    if result.resolution > 0 and (result.residuals[result.delta > 0] > 0).all():
        return (
            f"The dashed fit (slope {own}, theory {theory}) undoes the rounding, so it is "
            "below the points and may be out of view. The solid line allows for rounding."
        )
    return f"The fitted line (dashed) has slope {own} (theory: {theory})."
