"""Charge for size, and see which set still pays."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any, ClassVar

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import CFloat, CInt, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.excess_mass.intervals import highest_level
from ldtools.plot.excess_mass import frame_profile
from ldtools.plot.style import COLORS, add_knobs, add_line
from ldwidgets._data.explorer import DataExplorer, level_axis_top
from ldwidgets._framework.controls import Menu, button
from ldwidgets._framework.grips import Grip, Reach, level_grip
from ldwidgets._framework.messages import number, rounded
from ldwidgets._framework.presets import Preset
from ldwidgets._trial_grips import opening_trial, trial_grip

# For each method: its entry in the menu, and the call that fits it. The search is given good
# starts, so it needs no random subsets.
_METHODS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "search": ("ellipse: search", "excess_mass_ellipsoid", {"effort": 0.05, "draws": 1}),
    "exact": ("ellipse: exact", "excess_mass_ellipsoid", {"method": "exact"}),
    "subsets": ("ellipse: subsets", "excess_mass_ellipsoid", {"method": "subsets"}),
    "whitened": ("ellipse: whitened", "excess_mass_ellipsoid", {"method": "whitened"}),
    "sphere": ("circle", "excess_mass_sphere", {"effort": 0.1}),
    "convex": ("convex polygon", "excess_mass_convex", {}),
}
_LEVELS = (0.003, 0.03, 0.1, 0.2, 0.35, 0.6)
_N_STARTS = 3
_CLOSE_ENOUGH = 0.9


def _with_a_trial(explorer: ExcessMassExplorer) -> dict[str, Any]:
    return {"trial": opening_trial(explorer._data().values, explorer.n_intervals)}


class ExcessMassExplorer(DataExplorer):
    """Explore the set that maximises its share of the rows less alpha times its size.

    The left panel shows the best intervals, ellipse, circle or polygon, and the true level set
    dashed if the distribution is known. On the line, the excess above alpha is shaded. The right
    panel shows, for each k, the excess mass of the smallest set that holds k rows; in the plane
    this is the smallest that was found. Drag a set of your own by its rings, and try to beat the
    best. On the line, alpha's line can be dragged too.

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
    trial : array_like or None
        A set of your own, as `ldtools.trial_set` takes it: the ends of intervals, or an ellipse as
        (x, y, a, b, angle). The button "Your set" puts one in the picture, or takes it away.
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
    tool : {"explore", "move", "add", "remove"}, default "explore"
        What the mouse does to the data. The source "Sketch" starts with none, and with "add".
    edits : dict
        The new point of each row that was moved or added, by row number, or None if it was removed.
        Your own table is never changed.
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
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
    trial: Any = AnyTrait()
    n = CInt(100)

    default_source = "Tilted normal"
    scaled_inputs = ("alpha", "trial")
    inputs = (*scaled_inputs, "method", "n_intervals", *DataExplorer.data_inputs)
    advice_when_slow = "Choose the search, or fewer rows."
    _presets: ClassVar = {
        "beat the ellipse": Preset(
            "Move, turn and stretch an ellipse until it earns as much as the best.",
            rule=_with_a_trial,
        ),
        "beat the interval": Preset(
            "Move the ends of an interval until it earns as much as the best.",
            {"source": "Skewed", "n": 200},
            {"y": None, "n_intervals": 1},
            _with_a_trial,
        ),
        "two intervals": Preset(
            "Above the dip between two modes, a second interval pays.",
            {"source": "Two bumps", "n": 300},
            {"y": None},
        ),
        "above the peak": Preset(
            "When area costs too much, a sliver through a few rows wins by chance.",
            rule=lambda self: {"alpha": rounded(self._highest_level())},
        ),
    }

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__(data, dpi, traits)
        self._alpha_slider = self._add_slider("alpha", "level α", log=False)
        counts = [(counted(count, "interval"), count) for count in range(1, 7)]
        self.toolbar.add(Menu(self, "n_intervals", counts, "at most"), place="sliders")
        methods = [(label, name) for name, (label, _, _) in _METHODS.items()]
        self.toolbar.add(Menu(self, "method", methods, "best"), place="sliders")
        own = button("Your set", self._toggle_trial, "Add a set of your own, or take it away")
        self.toolbar.add(own, "trial", "sliders")
        self._start(traits)

    def _toggle_trial(self) -> None:
        if self.result is not None:
            self.trial = _with_a_trial(self)["trial"] if self.trial is None else None

    def _changed(self, trait: str) -> None:
        super()._changed(trait)
        if trait == "n_intervals" and self.trial is not None and self._is_line:
            self._assign(_with_a_trial(self))

    @property
    def _is_line(self) -> bool:
        return bool(self._data().values.shape[1] == 1)

    def _measure_levels(self) -> float:
        values = self._settled().values
        self.toolbar.offer("n_intervals", self._is_line)
        self.toolbar.offer("method", not self._is_line)
        if self._is_line:
            highest = 1.3 * highest_level(values)
        else:
            k = max(3, len(values) // 5)
            core = ld.min_volume_ellipsoid(values, k=k, method="search", effort=0.1)
            highest = 1.1 * core.mass / core.volume
        self._alpha_slider.set_range(rounded(highest / 200), rounded(highest))
        return rounded(highest)

    def _highest_level(self) -> float:
        return self._remember("levels", self._settled(), self._measure_levels)

    def _compute(self) -> Any:
        data, method = self._data(), check_choice("method", self.method, _METHODS)
        highest, peak = self._highest_level(), self._outline()[1].max() if self._is_line else np.inf
        alpha = self._fill("alpha", rounded(min(highest / 4, 0.55 * peak)))
        fit = self._fit_on_line if self._is_line else self._fit_in_plane
        key = (data, self._settled(), alpha, method, self.n_intervals)
        result, self._volumes = self._remember("fit", key, lambda: fit(alpha))
        self._trial = None if self.trial is None else ld.trial_set(data.values, alpha, self.trial)
        return result

    def _fit_on_line(self, alpha: float) -> tuple[Any, Floats]:
        data, count = self._data(), self.n_intervals
        lengths = self._remember(
            "lengths", (data, count), lambda: ld.least_lengths(data.values, n_intervals=count)
        )
        return ld.excess_mass_intervals(data.values, alpha, n_intervals=count), lengths

    def _fit_in_plane(self, alpha: float) -> tuple[Any, Floats]:
        _, name, options = _METHODS[self.method]
        key = (self._settled(), "search" if self.method == "exact" else self.method)
        ladder, volumes = self._remember("ladder", key, self._ladder)
        if self.method == "search":
            # They start each search warm, whichever way the slider came.
            by_gain = sorted(ladder, key=lambda rung: alpha * rung.volume - rung.mass)
            options = options | {"start": by_gain[:_N_STARTS]}
        result = getattr(ld, name)(self._data().values, alpha, **options)
        if result.data.shape == ladder[0].data.shape:  # They differ while points are being added.
            volumes = np.fmin(volumes, ld.least_volumes([result], magnify=self._has_every_count()))
        return result, volumes

    def _has_every_count(self) -> bool:
        return self.method in ("search", "exact", "sphere")

    def _levels(self) -> list[float]:
        return [rounded(share * self._highest_level()) for share in _LEVELS]

    def _ladder(self) -> tuple[list[Any], Floats]:
        """The sets behind the right-hand panel, and the least volume for each count."""
        values, (_, name, options) = self._settled().values, _METHODS[self.method]
        if self._has_every_count():
            ellipses = ld.least_ellipses(values, circles=self.method == "sphere")
            return ellipses, ld.least_volumes(ellipses)
        fits = [getattr(ld, name)(values, level, **options) for level in self._levels()]
        return fits, ld.least_volumes(fits, magnify=False)

    def _scene(self) -> Hashable:
        return self._settled(), self._is_line and self._level_top(), self._profile_top()

    def _level_top(self) -> float:
        return level_axis_top(1.4 * self._outline()[1].max(), self.result.alpha)

    def _profile_top(self) -> float:
        """A new axis costs a whole new background, so the last is kept while it serves."""
        gain, tops = self.result.excess_mass, self._remember("top", self._settled(), lambda: [0.0])
        if not 0.2 * tops[0] < gain < 0.97 * tops[0]:
            tops[0] = next((top for top in (0.25, 0.5) if gain < 0.7 * top), 1.0)
        return tops[0]

    def _draw_background(self) -> None:
        data = self._settled()
        picture, profile = self.figure.subplots(1, 2, width_ratios=[3, 2])
        self._grid = grid = ld.plot.Grid(self._bounds())
        if data.truth:
            self._truth = data.truth.pdf(grid.points)
        grid.frame(picture)
        title = "The best set, and the truth (dashed)" if data.truth else "The best set"
        if self._is_line:
            picture.plot(*self._outline(), color="black" if data.truth else COLORS["guide"], lw=1.8)
            picture.set_ylim(0, self._level_top())
            title = r"The best intervals; the excess above $\alpha$ is hatched"
        ld.plot.label_axes([*data.labels, "density"], ax=picture).set_title(title)
        size = "length" if self._is_line else "area"
        frame_profile(len(data.values), profile, size, self._profile_top())
        profile.set_title(f"The best {'' if self._is_line else 'found '}of each size")

    def _outline(self) -> tuple[Floats, Floats]:
        """On the line, the true density or else a histogram."""

        def trace() -> tuple[Floats, Floats]:
            if data.truth:
                x = ld.plot.Grid(self._bounds()).points
                return x, data.truth.pdf(x)
            bins = int(np.clip(2 * np.sqrt(len(data.values)), 5, 40))
            heights, edges = np.histogram(data.values, bins, density=True)
            return np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)

        data = self._settled()
        return self._remember("outline", data, trace)

    def _draw_foreground(self) -> None:
        (picture, profile), alpha = self.figure.axes, self.result.alpha
        if self._is_line:
            x, heights = self._outline()
            hatching: dict[str, Any] = {"facecolor": "#eeeeee", "edgecolor": "#777777", "lw": 0}
            picture.fill_between(x, alpha, np.maximum(heights, alpha), hatch="//", **hatching)
        (ld.plot.intervals if self._is_line else ld.plot.fitted_set)(self.result, ax=picture)
        if self._data().truth:
            ld.plot.contours(self._grid, self._truth, alpha, ax=picture, linestyle="--")
        ld.plot.excess_mass_profile(self._volumes, alpha, ax=profile)
        if (trial := self._trial) is not None:
            ld.plot.trial_set(trial, ax=picture)
            add_knobs(picture, *np.transpose(self._trial_grip().places))
            score = max(trial.excess_mass, profile.get_ylim()[0])
            diamond = {"marker": "D", "ms": 11, "mec": "white", "zorder": 6, "clip_on": False}
            add_line(profile, trial.is_inside.sum(), score, color=COLORS["marker"], **diamond)

    def _trial_grip(self) -> Grip:
        put = partial(setattr, self, "trial")
        return trial_grip(self.figure.axes[0], self.trial, self._data().d, put)

    def _view_grips(self) -> list[Grip]:
        grips = [] if self._trial is None else [self._trial_grip()]
        if self._is_line:
            picture, drive = self.figure.axes[0], self._alpha_slider.drive
            reach: Reach = "near" if grips else "panel"
            grips.append(level_grip("level α", picture, self.result.alpha, drive, reach))
        return grips

    def _describe(self) -> str:
        result, trial, size = self.result, self._trial, "a length" if self._is_line else "an area"
        best = "best set" if result.is_optimal else "best set found"
        sentence = (
            f"At α = {number(result.alpha)} the {best} holds {result.mass:.0%} of the "
            f"{len(result.data):,} points in {size} of {number(result.volume)}, for an excess mass "
            f"of {_score(result.excess_mass)}."
        )
        if trial is None:
            return f"{sentence} {result.note}".strip()
        verdict = "."
        if trial.excess_mass > result.excess_mass + 1e-9:
            verdict = ", which beats it!"
        elif trial.excess_mass > _CLOSE_ENOUGH * result.excess_mass:
            verdict = ", which comes close."
        return (
            f"{sentence} Yours (◆) holds {trial.mass:.0%} in {number(trial.volume)}, for "
            f"{_score(trial.excess_mass)}{verdict}"
        )

    def _notes(self) -> list[str]:
        data = self._data()
        law, points = data.truth, ld.plot.Grid(self._bounds()).points
        peak = self._remember("peak", data, lambda: law.pdf(points).max() if law else np.inf)
        is_empty = peak < self.result.alpha
        return ["The true set is empty at this level." if is_empty else "", *super()._notes()]

    def _hint(self) -> str:
        if self._trial is not None:
            aim = "match" if self.result.is_optimal else "beat"
            return f"{self.result.note} Drag the rings, and try to {aim} the best.".strip()
        return "Drag the line at α." if self._is_line else ""

    def _row_results(self) -> dict[str, Any]:
        return {"inside": self.result.contains(self._data().values)}

    def _view_code(self) -> str:
        fit, draw = self._code_on_line() if self._is_line else self._code_in_plane()
        lines = [
            *fit,
            "",
            'figure = plt.figure(figsize=(10, 4), layout="constrained")',
            "picture, profile = figure.subplots(1, 2, width_ratios=[3, 2])",
            f"ld.plot.{draw}(result, ax=picture)",
        ]
        if self._data().truth:
            lines += [
                f"grid = ld.plot.{self._grid!r}",
                'ld.plot.contours(grid, law.pdf(grid.points), result.alpha, ax=picture, ls="--")',
            ]
            density = 'ld.plot.surface(grid, law.pdf(grid.points), color="black", ax=picture)'
            lines += [density] * self._is_line
        if self.trial is not None:
            shape = np.ravel(self.trial).tolist()
            lines += [
                f"trial = ld.trial_set(data, result.alpha, {shape})",
                "ld.plot.trial_set(trial, ax=picture)",
            ]
        lines += [
            f"ld.plot.label_axes({self._data().labels!r}, ax=picture)",
            "ld.plot.excess_mass_profile(volumes, result.alpha, ax=profile)",
        ]
        return "\n".join([*lines, "plt.show()", ""])

    def _code_on_line(self) -> tuple[list[str], str]:
        count = f"n_intervals={self.n_intervals}"
        fit = f"result = ld.excess_mass_intervals(data, {self.alpha!r}, {count})"
        return [fit, f"volumes = ld.least_lengths(data, {count})"], "intervals"

    def _code_in_plane(self) -> tuple[list[str], str]:
        _, name, options = _METHODS[self.method]
        call = f"ld.{name}(data, alpha" + "".join(f", {k}={v!r}" for k, v in options.items())
        ladder = f"[{call}) for alpha in {self._levels()}]"
        if self._has_every_count():
            ladder = f"ld.least_ellipses(data, circles={self.method == 'sphere'})"
        lines = [f"ladder = {ladder}", f"alpha = {self.alpha!r}"]
        if self.method == "search":
            lines.append("ladder.sort(key=lambda rung: alpha * rung.volume - rung.mass)")
            call += f", start=ladder[:{_N_STARTS}]"
        only = "" if self._has_every_count() else ", magnify=False"
        lines += [f"result = {call})", f"volumes = ld.least_volumes([*ladder, result]{only})"]
        return lines, "fitted_set"


def _score(excess_mass: float) -> str:
    return f"{round(excess_mass, 3) + 0.0:.3f}".replace("-", "−")
