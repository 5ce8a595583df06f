"""See every choice of tau and alpha at once, and which of them to believe."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

import numpy as np

import ldtools as ld
from ldtools._core.types import Floats
from ldtools._core.wording import rounded
from ldtools.plot import View
from ldtools.plot.views.map import SCALES, VIEWS
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets._kinds import KindExplorer
from ldwidgets.movables import HLine, Menu, Slider, VLine


def _among_the_islets(explorer: MapExplorer) -> dict[str, float]:
    """The point with the most components of noise, among those that show every mode."""
    found = explorer.preview()
    whole, alphas = found.extras["map"], found.result.alpha * np.geomspace(1 / 6, 2, 12)
    real = whole.count_components(alphas, significant=True)
    noise = (whole.count_components(alphas) - real) * (real == real.max())
    step, level = np.unravel_index(noise.argmax(), noise.shape)
    return {"tau": whole.taus[step], "alpha": alphas[level]} if noise.any() else {}


class MapExplorer(KindExplorer):
    """Explore every choice of tau and alpha at once, and see which components are real.

    The right panel colours the plane of tau and alpha by the number of significant components, and
    fades where there are further ones, which noise could explain. The left panel shows the level
    set at the cross, with a star on each significant mode. Drag the cross in both directions at
    once. If points are edited, the map is made again when the mouse is let go.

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
        The largest size of a cell. None sets it to that of the map's best set.
    alpha : float or None
        The level, as a height of the density. None sets it to that of the map's best set.
    scale : {"alpha", "probability"}, default "alpha"
        Whether the map shows a level as a height, or as the share of new rows that its set holds.
    view : {"map", "modes"}, default "map"
        Whether the right panel is the map, or follows each mode across tau.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    source, x, y, standardize, n, seed, tool, edits
        The data that are shown, and the changes made to them, as in `DataExplorer`.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : LevelSet
        The level set at the cross. It is not a trait.

    See Also
    --------
    ldtools.plot.map_view : The function that draws this picture.
    ldtools.level_map : The function behind this explorer.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Notes
    -----
    `table` and a saved CSV file add each row's `density`, its `component` (−1 outside the set), and
    whether that is `significant`.

    Examples
    --------
    >>> explorer = MapExplorer()
    >>> explorer.result.n_components, int(explorer.map.n_modes.max())
    (2, 2)
    """

    draw = staticmethod(ld.plot.map_view)
    tau = VLine(slider=Slider(label="window τ", log=True))
    alpha = HLine(slider=Slider(label="level α"))
    view = Menu(VIEWS)
    scale = Menu(SCALES, label="levels by", place="sliders")

    most_rows = 5000
    scaled_inputs = ("tau", "alpha")
    cases: ClassVar = {
        "the best set": Preset("The middle of the most stable region of significant components."),
        "islets of noise": Preset(
            "A small window breaks the set up, but adds no significant mode.",
            rule=_among_the_islets,
        ),
        "one bump": Preset(
            "One bump has islets too, but none of them is significant.",
            {"source": "Tilted normal"},
            rule=_among_the_islets,
            needs_example=True,
        ),
        "four peaks": Preset(
            "Each count has a region, and the true count holds over many taus.",
            {"source": "Quadrimodal", "n": 1500},
            needs_example=True,
        ),
        "modes across tau": Preset(
            "Real modes hold their places as tau grows, while chance peaks merge into them.",
            {"source": "Quadrimodal", "n": 1500},
            {"view": "modes"},
        ),
        "build a bridge": Preset(
            "Lay points between two clusters, and the region in which they are apart shrinks.",
            traits={"tool": "add"},
            rule=lambda self: {"alpha": rounded(self.preview().result.alpha / 2)},
        ),
    }

    @property
    def map(self) -> Any:
        """The `ldtools.LevelMap` that is shown."""
        return self.shown and self.shown.extras.get("map")

    def hidden(self) -> Collection[str]:
        return [*super().hidden(), *["scale"] * (self.view != "map")]

    def grips(self, view: View) -> list[Grip]:
        def move(where: Floats, _: int) -> None:
            self.drive("tau", where[0])
            if self.scale == "alpha":
                self.drive("alpha", where[1])
                return
            # Below the reach of this tau, the cross stops at the widest set that there is.
            family = view.extras["map"].family_at(self.tau)
            heights = family.left_out_density
            least = heights[heights > 0].min(initial=family.density.max() or self.alpha)
            self.alpha = rounded(max(least, family.alpha_for(np.clip(where[1], 0.001, 0.999))))

        picture, side = view.axes.values()
        water = [self.grip("alpha", picture)] if self._dimension() == 1 else []
        if "map" not in view.axes:
            return [self.grip("tau", side, name="τ"), *water]
        return [Grip("cross", side, [np.asarray(view.marks["cross"])], move, reach="panel"), *water]

    def hint(self, view: View) -> str:
        return "Drag the cross over the map." if "map" in view.axes else "Drag the line at τ."

    def row_results(self, view: View) -> Mapping[str, Any]:
        labels, is_real = view.result.labels, np.append(view.extras["is_significant"], False)
        found = {"density": view.result.family.density, "component": labels}
        return found | {"significant": is_real[labels]}
