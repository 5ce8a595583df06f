"""Charge for size, and see which set still pays."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from traitlets import CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.excess_mass.intervals import highest_level
from ldtools.plot.excess_mass import frame_profile
from ldwidgets._data.explorer import DataExplorer, level_axis_top
from ldwidgets._framework.controls import Menu, Slider, row, show_if

# For each method: its entry in the menu, and the call that fits it.
_METHODS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "search": ("ellipse: search", "excess_mass_ellipsoid", {"effort": 0.05}),
    "exact": ("ellipse: exact", "excess_mass_ellipsoid", {"method": "exact"}),
    "subsets": ("ellipse: subsets", "excess_mass_ellipsoid", {"method": "subsets"}),
    "whitened": ("ellipse: whitened", "excess_mass_ellipsoid", {"method": "whitened"}),
    "sphere": ("circle", "excess_mass_sphere", {"effort": 0.1}),
    "convex": ("convex polygon", "excess_mass_convex", {}),
}
_LEVELS = (0.003, 0.03, 0.1, 0.2, 0.35, 0.6)
_SHARES = (0.04, 0.07, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1)


class ExcessMassExplorer(DataExplorer):
    """Explore the set that maximises its share of the rows less alpha times its size.

    The left panel shows the best intervals, ellipse, circle or polygon, and the true level set
    dashed if the distribution is known. The right panel shows, for each k, the excess mass of the
    smallest set that holds k rows; in the plane this is the smallest that was found. For data on a
    line, a click on the left sets alpha.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is a sample from
        `ldtools.distributions.tilted_normal()`. Incomplete rows are dropped, and a table of over
        2,000 rows is thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    alpha : float or None
        The level, which is the price of a unit of length or area. A higher level gives a smaller
        set. None chooses a level to suit the data.
    method : {"search", "exact", "subsets", "whitened", "sphere", "convex"}, default "search"
        The set that is fitted in the plane. The first four are the methods of
        `ldtools.excess_mass_ellipsoid`; "sphere" fits a circle, and "convex" a convex polygon.
    n_intervals : int, default 2
        The most intervals that the set may consist of, for data on a line.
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
    n : int, default 100
        The size of the sample, if the source is a distribution.
    result : object
        The fitted set, as returned by the function under See Also that fits it. It is not a trait.

    See Also
    --------
    ldtools.excess_mass_intervals : The best intervals on the line.
    ldtools.excess_mass_ellipsoid : The best ellipse.
    ldtools.excess_mass_sphere : The best circle.
    ldtools.excess_mass_convex : The best convex polygon.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> ExcessMassExplorer(source="Two bumps", n_intervals=3).result.intervals.shape
    (3, 2)
    """

    alpha = CFloat(None, allow_none=True)
    method = Unicode("search")
    n_intervals = CInt(2)
    n = CInt(100)

    default_source = "Tilted normal"
    scaled_inputs = ("alpha",)
    inputs = (*scaled_inputs, "method", "n_intervals", *DataExplorer.data_inputs)
    advice_when_slow = "Choose the search, or fewer rows."

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._alpha_slider = Slider(self, "alpha", log=False)
        counts = [(counted(count, "interval"), count) for count in range(1, 7)]
        self._count_menu = Menu(self, "n_intervals", counts, "at most").widget
        methods = [(label, name) for name, (label, _, _) in _METHODS.items()]
        self._method_menu = Menu(self, "method", methods).widget
        self.canvas.on_click(self._clicked)
        controls = row(self._alpha_slider.widget, self._method_menu, self._count_menu)
        self._start([self.panel.widget, controls])

    @property
    def _is_line(self) -> bool:
        return bool(self._data().values.shape[1] == 1)

    def _measure_levels(self) -> float:
        values = self._data().values
        show_if(self._count_menu, self._is_line)
        show_if(self._method_menu, not self._is_line)
        if self._is_line:
            highest = 1.3 * highest_level(values)
        else:
            k = max(3, len(values) // 5)
            core = ld.min_volume_ellipsoid(values, k=k, method="search", effort=0.1)
            highest = 1.1 * core.mass / core.volume
        self._alpha_slider.set_range(highest / 200, highest)
        return highest

    def _compute(self) -> Any:
        data, count = self._data(), self.n_intervals
        method = check_choice("method", self.method, _METHODS)
        self._highest = self._remember("levels", data, self._measure_levels)
        if self.alpha is None:
            self.alpha = self._highest / 4
        if self._is_line:
            self._volumes = self._remember(
                "lengths", (data, count), lambda: ld.least_lengths(data.values, n_intervals=count)
            )
            return ld.excess_mass_intervals(data.values, self.alpha, n_intervals=count)
        # Fits of fixed sizes start each search warm, whichever way the slider came.
        name, options, argument, rungs = self._ladder()
        fit = partial(getattr(ld, name), data.values, **options)
        ladder = self._remember(
            "ladder", (data, name, str(options)), lambda: [fit(**{argument: r}) for r in rungs]
        )
        _, name, options = _METHODS[method]
        start = {"start": ladder} if method == "search" else {}
        result = getattr(ld, name)(data.values, self.alpha, **options, **start)
        self._volumes = ld.least_volumes([*ladder, result])
        return result

    def _ladder(self) -> tuple[str, dict[str, Any], str, list[float]]:
        """The call behind the right-hand panel, its options, and the argument that it steps."""
        if self.method in ("search", "exact"):
            n = len(self._data().values)
            options = {"method": "search", "effort": round(min(max(25 / n, 0.03), 0.25), 2)}
            counts = sorted({max(3, round(share * n)) for share in _SHARES})
            return "min_volume_ellipsoid", options, "k", [*counts]
        _, name, options = _METHODS[self.method]
        return name, options, "alpha", [float(f"{share * self._highest:.3g}") for share in _LEVELS]

    def _clicked(self, ax: Axes, where: Floats) -> None:
        if self._is_line and ax is self.figure.axes[0] and where[1] > 0:
            self.alpha = where[1]

    def _scene(self) -> Hashable:
        level_top = self._is_line and level_axis_top(self._highest, self.result.alpha)
        return self._data(), level_top, self._profile_top()

    def _profile_top(self) -> float:
        """A new axis costs a whole new background, so the last is kept while it serves."""
        gain, tops = self.result.excess_mass, self._remember("top", self._data(), lambda: [0.0])
        if not 0.2 * tops[0] < gain < 0.97 * tops[0]:
            tops[0] = next((top for top in (0.25, 0.5) if gain < 0.7 * top), 1.0)
        return tops[0]

    def _draw_background(self) -> None:
        data = self._data()
        picture, profile = self.figure.subplots(1, 2, width_ratios=[3, 2])
        self._grid = grid = ld.plot.Grid.around(data.values)
        if data.truth:
            self._truth = data.truth.pdf(grid.points)
        if self._is_line:
            self._draw_density(picture)
        grid.frame(picture)
        title = "The best intervals" if self._is_line else "The best set"
        picture.set_title(f"{title}, and the truth (dashed)" if data.truth else title)
        ld.plot.label_axes([*data.labels, "density"], ax=picture)
        frame_profile(
            len(data.values), profile, "length" if self._is_line else "area", self._profile_top()
        )
        profile.set_title(
            "The best of each size" if self._is_line else "The best found of each size"
        )

    def _draw_density(self, ax: Axes) -> None:
        data = self._data()
        if data.truth:
            ld.plot.surface(self._grid, self._truth, ax=ax, color="black", linewidth=1.5)
        else:
            bins = int(np.clip(2 * np.sqrt(len(data.values)), 5, 40))
            ax.hist(data.values[:, 0], bins, density=True, color="#dddddd")
        ax.set_ylim(0, level_axis_top(self._highest, self.result.alpha))

    def _draw_foreground(self) -> None:
        (picture, profile), alpha = self.figure.axes, self.result.alpha
        (ld.plot.intervals if self._is_line else ld.plot.fitted_set)(self.result, ax=picture)
        if self._data().truth:
            ld.plot.contours(self._grid, self._truth, alpha, ax=picture, linestyle="--")
        ld.plot.excess_mass_profile(self._volumes, alpha, ax=profile)

    def _describe(self) -> str:
        result = self.result
        best = "best set" if result.is_optimal else "best set found"
        sentence = (
            f"At alpha = {result.alpha:.3g} the {best} holds {result.mass:.0%} of the "
            f"{len(result.data):,} points in {'a length' if self._is_line else 'an area'} of "
            f"{result.volume:.3g}, for an excess mass of {result.excess_mass:.3f}."
        )
        return " ".join(filter(None, [sentence, result.note, *self._data().notes]))

    def _row_results(self) -> dict[str, Any]:
        return {"inside": self.result.contains(self._data().values)}

    def code(self) -> str:
        fit, draw = self._code_on_line() if self._is_line else self._code_in_plane()
        truth = """\
grid = ld.plot.Grid.around(data)
ld.plot.contours(grid, law.pdf(grid.points), result.alpha, ax=picture, ls="--")"""
        if self._is_line:
            truth += '\nld.plot.surface(grid, law.pdf(grid.points), color="black", ax=picture)'
        return f"""\
{self._code_header()}
{fit}

figure, (picture, profile) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
ld.plot.{draw}(result, ax=picture)
{truth.strip() if self._data().truth else ""}
ld.plot.label_axes({self._data().labels!r}, ax=picture)
ld.plot.excess_mass_profile(volumes, result.alpha, ax=profile)
plt.show()
"""

    def _code_on_line(self) -> tuple[str, str]:
        count = f"n_intervals={self.n_intervals}"
        fit = f"result = ld.excess_mass_intervals(data, {self.alpha!r}, {count})"
        return f"{fit}\nvolumes = ld.least_lengths(data, {count})", "intervals"

    def _code_in_plane(self) -> tuple[str, str]:
        def call(name: str, options: dict[str, Any], first: str) -> str:
            return f"ld.{name}(data, {first}" + "".join(f", {k}={v!r}" for k, v in options.items())

        name, options, argument, rungs = self._ladder()
        rung = call(name, options, f"{argument}=rung")
        start = ", start=ladder" if self.method == "search" else ""
        lines = [
            f"ladder = [{rung}) for rung in {rungs}]",
            f"result = {call(*_METHODS[self.method][1:], repr(self.alpha))}{start})",
            "volumes = ld.least_volumes([*ladder, result])",
        ]
        return "\n".join(lines), "fitted_set"
