"""Cut the tau-approximation at a height, and count the pieces."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldtools.plot import View
from ldtools.plot.views.level_set import VIEWS, live_tau
from ldtools.studies.smoothing import JUST_BELOW
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets._kinds import KindExplorer
from ldwidgets.movables import Checkbox, HLine, Menu, Point, Slider


def _round_a_split(explorer: LevelSetExplorer, share: float) -> dict[str, float]:
    """The least tau at which the two chief peaks meet well above 0, and a level near there."""
    values = explorer.data.to_numpy()
    taus = ld.level_set_family(values).tau * 1.2 ** np.arange(11)
    taus = taus[taus <= max(taus[0], live_tau(values))]
    if (saddle := ld.studies.first_saddle(values, [*map(rounded, taus)])) is None:
        return {}
    alpha = min(share * saddle.height, (saddle.height + saddle.peak) / 2)
    return {"tau": saddle.tau, "alpha": rounded(alpha)}


def _at_tau(explorer: LevelSetExplorer, times: float) -> dict[str, float]:
    values = explorer.data.to_numpy()
    usual = ld.level_set_family(values)
    tau = rounded(min(times * usual.tau, live_tau(values)))
    peak = min(usual.density.max(), ld.level_set_family(values, tau=tau).density.max())
    return {"tau": tau, "alpha": rounded(0.5 * peak)}


def _too_smooth(explorer: LevelSetExplorer) -> dict[str, float]:
    """At least four times the usual tau, and enough to leave one component."""
    values = explorer.data.to_numpy()
    for times in 4 * 1.3 ** np.arange(10):
        case = _at_tau(explorer, times)
        count = ld.level_set_family(values, tau=case["tau"]).at(case["alpha"]).n_components
        if count < 2 or case["tau"] == rounded(live_tau(values)):
            break
    return case


class LevelSetExplorer(KindExplorer):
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
    show_bounds : bool, default False
        Whether the map shows the set's 95% `ldtools.LevelSet.bounds`, in place of its components.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    point : array_like or None
        A spot to mark with a cross. The caption gives the estimate there. If the cells are formed
        by pairs of rows, up to 20 of those that cover the spot are drawn.
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : LevelSet
        The level set that is shown. It is not a trait.

    See Also
    --------
    ldtools.plot.level_set_view : The function that draws this picture.
    ldtools.level_set : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add each row's `density` and `component` (−1 outside the set).

    Examples
    --------
    >>> explorer = LevelSetExplorer(alpha=0.15)
    >>> explorer.result.n_components
    2
    >>> explorer.alpha = 5
    >>> explorer.result.n_components
    0
    """

    draw = staticmethod(ld.plot.level_set_view)
    tau = Slider(label="window τ", log=True)
    alpha = HLine(slider=Slider(label="level α"))
    point = Point(label="spot")
    view = Menu(VIEWS)
    show_bounds = Checkbox(label="95% bounds", place="sliders")

    most_rows = 5000
    scaled_inputs = ("tau", "alpha", "point")
    cases: ClassVar = {
        "about to split": Preset(
            "The water stands just below a saddle: raise it, and one island becomes two.",
            rule=lambda self: _round_a_split(self, JUST_BELOW),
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
        "how sure": Preset(
            "Noise could move the set's edge anywhere in the pale part. A wider window narrows it.",
            traits={"show_bounds": True},
            rule=lambda self: _at_tau(self, 2),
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

    @property
    def tree(self) -> Any:
        """The cluster tree that is shown."""
        return self.shown and self.shown.extras.get("tree")

    def changed(self, trait: str) -> None:
        if trait == "tool" and self.tool != "explore":
            self.view = "map"  # The relief shows no points to edit.
        elif trait == "view" and self.view == "relief":
            self.tool = "explore"

    def hidden(self) -> Collection[str]:
        if self._dimension() == 1:
            return [*super().hidden(), "view"]
        return [*super().hidden(), *["show_bounds"] * (self.view == "relief")]

    def grips(self, view: View) -> list[Grip]:
        picture, tree, counts = view.axes.values()
        grips = [
            self.grip("alpha", tree),
            self.grip("alpha", counts, name="level α, by the counts"),
        ]
        if "water" in view.marks:
            front, bed, at_one = np.asarray(view.marks["water"])

            def flood(where: Floats, _: int) -> None:
                self.drive("alpha", (where[1] - bed[1]) / (at_one[1] - bed[1]))

            return [Grip("water", picture, [front], flood, "y", "relative"), *grips]
        if self._dimension() == 1:
            grips.append(self.grip("alpha", picture, name="water line", reach="near"))
        return [*grips, self.grip("point", picture, place=view.marks["spot"])]

    def hint(self, view: View) -> str:
        if "water" in view.marks:
            return "Drag the water up and down."
        cells = view.extras["at a spot"]
        return f"Drag the water line, or click the data to see the {cells} at a spot."

    def row_results(self, view: View) -> Mapping[str, Any]:
        return {"density": view.result.family.density, "component": view.result.labels}
