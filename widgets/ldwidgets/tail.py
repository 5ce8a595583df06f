"""Follow a depth contour out past the last data point."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from traitlets import Bool

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldtools.plot import View
from ldtools.plot.views.tail import TailView as TailView
from ldtools.plot.views.tail import all_depths
from ldwidgets._data.sources import SKETCH
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.movables import HLine, Menu, Point, Slider, VLine


def _at_rows(explorer: TailExplorer, rows: float) -> dict[str, Any]:
    """The level of so many rows, and a point on its refined contour."""
    values = explorer.data.to_numpy()
    level = rounded(rows / len(values))
    corners = ld.fit_refined_depth(values, tail=explorer.tail).contour(level)
    if not len(corners):
        return {"level": level}
    upper_right = (corners / np.ptp(values, axis=0)).sum(axis=1)
    outermost = np.lexsort([-upper_right, ld.halfspace_depth(values, corners)])[0]
    return {"level": level, "point": tuple(rounded(x, 4) for x in corners[outermost])}


class TailExplorer(DataExplorer):
    """Explore halfspace depth out to the edge of the data and beyond it.

    The left panel shows the empirical and refined contours at one level of depth, and the true
    contour if the distribution is known. A pale band shows the 95% interval. For data on a line it
    shows the depths as curves. The right panel shows the tail index against k; for the default tail
    it is that of the heaviest direction. Drag a point to read its depths, the refined contour to
    set the level, or k's marker. The axes stand still while the contour grows.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is a sample from
        `ldtools.distributions.elliptical()`. Incomplete rows are dropped, and a table of over
        10,000 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    level : float or None
        The depth at which the contours are drawn, between 0 and 1. None sets it to 1/n.
    k : int or None
        The number of rows that the tail is estimated from. None chooses it automatically, as does a
        change of `n` or `tail`.
    tail : {"auto", "heavy", "general"}, default "auto"
        The model of the tail, as in `ldtools.fit_refined_depth`.
    point : array_like or None
        The point, marked by a cross, whose depths the caption gives.
    zoom : float, default 1
        How far the left panel is magnified. Below 1 it takes in more.
    band : bool, default True
        Whether the 95% interval is shown, as a band and in the caption.
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : TailView
        The `fit`, the `contours` and the `depths` that are shown. It is not a trait.

    See Also
    --------
    ldtools.plot.tail_view : The function that draws this picture.
    ldtools.fit_refined_depth : The estimate that this explorer shows.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add each row's `refined depth` and `empirical depth`, and its `true
    depth` if that is known.

    Examples
    --------
    >>> depths = TailExplorer(point=(30, 0)).result.depths
    >>> depths["empirical"] == 0 < depths["refined"]
    True
    """

    draw = staticmethod(ld.plot.tail_view)
    level = HLine(slider=Slider(label="depth level", log=True))
    k = VLine(slider=Slider(label="rows in the tail k", log=True, whole=True))
    zoom = Slider(1 / 30, 30, value=1, log=True)
    tail = Menu({"averaged": "auto", "paper's heavy": "heavy", "paper's general": "general"})
    point = Point()
    band = Bool(True)

    default_source = "Elliptical"
    has_heavy_tails = True
    most_rows = 10_000
    scaled_inputs = ("k", "point")
    cases: ClassVar = {
        "beyond the data": Preset(
            "Outside the hull empirical depth is 0, but refined depth still ranks points.",
            rule=lambda self: _at_rows(self, 0.25),
        ),
        "at the hull": Preset(
            "At 1/n the empirical contour is the hull, and can grow no further.",
            rule=lambda self: _at_rows(self, 1),
        ),
        "among the data": Preset(
            "Where rows are plenty, all the contours agree.",
            traits={"zoom": 2.5},
            rule=lambda self: _at_rows(self, 15),
        ),
        "a light tail": Preset(
            "In a normal law the contours crowd together, so depth falls fast.",
            {"source": "Normal in the plane"},
            needs_example=True,
            rule=lambda self: _at_rows(self, 0.25),
        ),
    }

    def add_controls(self) -> None:
        self.choose_k = self.add_button("Choose k", lambda: setattr(self, "k", None), "k")

    def arguments(self) -> dict[str, Any]:
        # The view's own box already has room far beyond any row that is moved.
        return super().arguments() | ({} if self.source == SKETCH else {"bounds": None})

    def changed(self, trait: str) -> None:
        if trait in ("n", "tail"):
            self.k = None

    def grips(self, view: View) -> list[Grip]:
        (picture, index), result = view.axes.values(), view.result

        def pull(where: Floats, _: int) -> None:
            self.drive("level", float(result.fit.depth(where[None])[0]))

        contour, corners = self.grip("level", picture, reach="near"), result.contours["refined"]
        if self._dimension() == 2:
            outline = np.vstack([corners[:: 1 + len(corners) // 90], corners[:1]])
            contour = Grip("refined contour", picture, outline, pull, is_line=True)
        point = self.grip("point", picture, place=view.marks["point"])
        return [point, contour, self.grip("k", index, name="k")]

    def hint(self, view: View) -> str:
        level = "the level's line" if self._dimension() == 1 else "the orange contour"
        return f"Drag a point, {level} or the line at k."

    def row_results(self, view: View) -> Mapping[str, Any]:
        data = self._data()
        depths = all_depths(view.result.fit, data.values, data.truth, data.values)
        return {f"{name} depth": values for name, values in depths.items()}

    def _depends_on_units(self) -> bool:
        return bool(self.tail != "auto")
