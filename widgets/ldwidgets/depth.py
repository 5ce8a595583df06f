"""Drag a point over a small sample, and count the cells that cover it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np
from traitlets import CInt

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldtools.plot import View
from ldtools.plot.views.depth import VIEWS, room_for_cells
from ldtools.plot.views.depth import DepthView as DepthView
from ldwidgets._data.sources import typed_source
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets._kinds import KindExplorer
from ldwidgets.movables import Menu, Point, Slider

_LAYOUTS = {  # The first coordinates, and then the second.
    "Seven points": ([-2, -1.2, -0.5, 0.3, 0.7, 1.1, 2], [-1, 1.1, -0.3, -1.5, 0.4, 1.6, -0.6]),
    "Two clouds": (
        [-2.7, -2.2, -2.1, -1.9, -1.3, 1.3, 1.8, 2, 2.2, 2.7],
        [0.1, 0.8, -0.7, 0.1, -0.3, 0.4, -0.7, 0, 0.8, -0.2],
    ),
}
_TWO_CLOUDS = {"source": "Two clouds"}


def _global(explorer: DepthExplorer, lift: float = 0) -> dict[str, Any]:
    """A point so many standard deviations right of the mean. The default tau has no limit."""
    values = explorer.data.to_numpy()
    point = values.mean(axis=0) + lift * values.std(axis=0) * (np.arange(values.shape[1]) == 0)
    return {"point": tuple(map(rounded, point))}


def _at_the_edge(explorer: DepthExplorer) -> dict[str, Any]:
    """Global depth, at a point that few enough cells cover to be counted by eye."""
    for lift in np.arange(0.5, 2.1, 0.25):
        case = _global(explorer, lift)
        if explorer.preview(tau=None, **case).result.depth <= 0.25:
            break
    return case


def _local(explorer: DepthExplorer) -> dict[str, Any]:
    return _global(explorer) | {"tau": rounded(ld.tau_quantile(explorer.data, 0.42))}


class DepthExplorer(KindExplorer):
    """Explore local depth by counting the cells that cover a point.

    The left panel shows the sample, a point, and the cells that cover the point and are no larger
    than tau. The right panel shows that depth at every place. Drag the cross, any row of the data,
    or the ring on the dotted circle, whose radius is tau.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is seven points. Incomplete rows are
        dropped, and a table of over 200 rows is thinned at random. A sample has 30 rows.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    tau : float or None
        The largest size of a cell. None sets it just above the greatest distance between two rows,
        which gives global depth.
    point : array_like or None
        The point whose depth is counted. None sets it to the mean of the rows.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    view : {"cells", "bagplot"}, default "cells"
        In the plane, "bagplot" shows `ldtools.bagplot` instead, beside the ellipses that the mean
        and the covariance give. The result is then the `ldtools.Bagplot`.
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : DepthView
        The depth of the point, and the counts behind it. It is not a trait.

    See Also
    --------
    ldtools.plot.depth_view : The function that draws this picture.
    ldtools.local_depth : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add each row's `depth`, or for a bagplot `outlier`.

    Examples
    --------
    >>> DepthExplorer([[0, 0], [2, 0], [9, 9]], point=(1, 0), tau=3).result
    DepthView(depth=0.3333333333333333, n_covering=1, n_too_large=1, n_cells=3)
    """

    draw = staticmethod(ld.plot.depth_view)
    tau = Slider(label="window τ", log=True)
    point = Point()
    view = Menu(VIEWS)
    n = CInt(30)

    default_source = "Seven points"
    most_rows = 200
    scaled_inputs = ("tau", "point")
    _extra_sources: ClassVar = {
        name: typed_source(np.transpose(layout).tolist()) for name, layout in _LAYOUTS.items()
    }
    cases: ClassVar = {
        "one cloud": Preset(
            "Many lenses cover the middle of a cloud, and few cover its edge.",
            rule=_at_the_edge,
        ),
        "between two clouds": Preset(
            "Global depth is high in the gap, where there are no data.",
            _TWO_CLOUDS,
            rule=_global,
            needs_example=True,
        ),
        "a small window": Preset(
            "Once the long lenses are left out, the gap is shallow.", _TWO_CLOUDS, rule=_local
        ),
        "triangles": Preset(
            "Simplicial depth counts the triangles that hold the point.",
            traits={"kind": "simplicial"},
            rule=_at_the_edge,
        ),
        "half-regions": Preset(
            "Half-region depth counts the rows in the emptier of two squares.",
            {"source": "Tilted normal"},
            {"kind": "half-region"},
            _local,
        ),
        "a bagplot": Preset(
            "Drag a point away: the ellipses follow it, and the bag stays.",
            {"source": "Tilted normal"},
            {"view": "bagplot"},
        ),
    }

    def hidden(self) -> Collection[str]:
        if self._dimension() == 1:
            return [*super().hidden(), "view"]
        return ["tau", "point", "kind", "beta"] if self.view == "bagplot" else super().hidden()

    def grips(self, view: View) -> list[Grip]:
        if "bagplot" in view.axes:
            return [self._edit_grip(view, "move")]
        cells, center = view.axes["cells"], np.array(view.chosen["point"])

        def widen(where: Floats, _: int) -> None:
            self.drive("tau", float(np.linalg.norm(where[: len(center)] - center)))

        return [
            self.grip("point", cells, place=view.marks["point"]),
            Grip("window τ", cells, np.reshape(view.marks["tau"], (-1, 2)), widen),
            self._edit_grip(view, "move"),
            self.grip(
                "point", view.axes["depth"], place=view.marks["depth"], name="point, by its depth"
            ),
        ]

    def hint(self, view: View) -> str:
        if "bagplot" in view.axes:
            return "Drag a point of the bagplot."
        return f"Drag the cross{', the ring' if np.size(view.marks['tau']) else ''} or a point."

    def row_results(self, view: View) -> Mapping[str, Any]:
        if "bagplot" in view.axes:
            return {"outlier": np.isin(np.arange(len(view.result.data)), view.result.outliers)}
        beta = self.beta if self.kind == "skeleton" else None
        return {
            "depth": ld.local_depth(self._data().values, tau=self.tau, kind=self.kind, beta=beta)
        }

    def _usual_bounds(self, box: Floats) -> Floats:
        return room_for_cells(box)
