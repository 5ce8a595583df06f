"""Shrink tau, and watch depth turn into density and then into noise."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from traitlets import Any as AnyTrait
from traitlets import CFloat, CInt

import ldtools as ld
from ldtools._core.input import as_points
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.distributions import Distribution
from ldtools.plot.approximations import draw_approximations, frame_approximations, in_window
from ldtools.plot.style import add_knobs, add_marker
from ldwidgets._data.sources import built_in_laws
from ldwidgets._framework.controls import Menu, Player, button
from ldwidgets._framework.grips import Grip, marker_grip, point_grip
from ldwidgets._framework.kinds import KindChoice
from ldwidgets._framework.messages import number, rounded
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer

_FRAMES = 40
_PLANE_GRID = 48
_MAX_N = {1: 50_000, 2: 2000}


@dataclass(frozen=True, eq=False)
class Localization:
    """What a `LocalizationExplorer` shows.

    Attributes
    ----------
    points : ndarray
        The m points of the grid, of shape (m,) on the line and (m, 2) in the plane.
    truth : ndarray of shape (m,)
        The true density f at `points`.
    population : ndarray of shape (m,)
        The population tau-approximation f_tau at `points`.
    estimate : ndarray of shape (m,)
        The sample tau-approximation f_tau,n at `points`.
    data : ndarray
        The sample of n draws that `estimate` was computed from.
    errors : DataFrame
        The table from `ldtools.studies.localization_error` that the error curves are drawn from.
    """

    points: Floats
    truth: Floats
    population: Floats
    estimate: Floats
    data: Floats
    errors: pd.DataFrame

    def __repr__(self) -> str:
        return f"Localization({len(self.data):,} draws, at {len(self.points):,} points)"


def _times_best(explorer: LocalizationExplorer, times: float) -> dict[str, float]:
    return {"tau": rounded(times * explorer._best_tau())}


def _at_an_edge(explorer: LocalizationExplorer) -> dict[str, Any]:
    rows = explorer._sample().reshape(explorer.n, -1)
    point = tuple(round(x, 2) for x in rows[rows[:, 0].argmin()].tolist())
    return _times_best(explorer, 4) | {"point": point}


class LocalizationExplorer(Explorer, KindChoice):
    """Explore how local depth turns into a density, and then into noise, as tau shrinks.

    The picture compares a known density with its population and sample tau-approximations, over
    the sample and a window of width tau. The right panel shows the bias, the noise and the total
    error against tau. Drag the window, its ring, or tau's marker. The play button runs tau down
    from global depth to noise.

    Parameters
    ----------
    distribution : Distribution, optional
        A law from `ldtools.distributions`, on the line or in the plane. The default is
        `two_bumps()`. For data of your own, use `LevelSetExplorer`.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits, which are listed under Attributes. Assigning to a trait
        later redraws the picture.

    Attributes
    ----------
    distribution : Distribution
        The law that is shown. Changing it resets `tau` and `point`, and lowers `n` to 2,000 if it
        is greater and the law is in the plane.
    tau : float or None
        The largest size of a cell. None sets it to twice the tau of least error.
    point : array_like or None
        The centre of the window. None sets it to the density's highest point.
    n : int, default 500
        The size of the sample.
    seed : int, default 0
        The seed of the sample. The button "New sample" adds 1 to it.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    preset, controls
        The case to start from, and the controls to show, as in `Explorer`.
    result : Localization
        The three curves or surfaces, the sample and the errors. It is not a trait.

    See Also
    --------
    ldtools.depth_density : The sample tau-approximation.
    ldtools.studies.localization_error : The study behind the error curves.
    Explorer : The methods that every explorer has, such as `code`, `table` and `save`.

    Examples
    --------
    >>> explorer = LocalizationExplorer(tau=0.1)
    >>> bool(abs(explorer.result.population - explorer.result.truth).max() < 0.001)
    True
    """

    distribution: Any = AnyTrait()
    tau = CFloat(None, allow_none=True)
    point: Any = AnyTrait()
    n = CInt(500)
    seed = CInt(0)

    inputs = ("distribution", "tau", "point", "n", "seed", "kind", "beta")
    data_inputs = ("distribution",)
    _presets: ClassVar = {
        "too smooth": Preset(
            "A wide window blurs the peaks.", rule=lambda self: _times_best(self, 2)
        ),
        "about right": Preset(
            "Bias and noise are in balance.", rule=lambda self: _times_best(self, 1)
        ),
        "too rough": Preset(
            "A narrow window holds few points, and noise takes over.",
            rule=lambda self: _times_best(self, 0.1),
        ),
        "global depth": Preset(
            "With a window as wide as the data, only one centre is left.",
            rule=lambda self: {"tau": rounded(0.99 * ld.studies.tau_range(self.distribution)[1])},
        ),
        "at an edge": Preset(
            "Where the density jumps, no window is small enough to remove the bias.",
            {"distribution": "Uniform"},
            rule=_at_an_edge,
            needs_example=True,
        ),
        "in the plane": Preset(
            "A disc holds fewer points than an interval, so noise comes sooner.",
            {"distribution": "Bimodal"},
            needs_example=True,
            rule=lambda self: _times_best(self, 1),
        ),
    }

    def __init__(
        self, distribution: Distribution | None = None, *, dpi: float = 100, **traits: Any
    ) -> None:
        super().__init__(dpi=dpi)
        self._laws, self._given = {law.name: law for law in built_in_laws()}, distribution
        self._law_menu = Menu(self, "distribution", label="density")
        self.toolbar.add(self._law_menu)
        self._tau_slider = self._add_slider("tau", "window τ", log=True)
        self._n_slider = self._add_slider("n", "sample size n", log=True)
        self._add_kind_controls(self.toolbar)
        self.resample = button("New sample", lambda: setattr(self, "seed", self.seed + 1))
        self.toolbar.add(self.resample, "seed")
        self._player = Player(self._step_down, _FRAMES, 250)
        self.play = self._player.widget
        self.toolbar.add(self.play, "play", "sliders")
        self._start(traits)

    def _own_data(self) -> Mapping[str, Any] | None:
        is_own = self._given is not None and (
            self.distribution is None or self.distribution is self._given
        )
        return {"distribution": self._given} if is_own else None

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        self._player.stop()
        law = wanted.get("distribution", "Two bumps")
        self._assign({"distribution": self._laws.get(law, law) if isinstance(law, str) else law})

    def _law(self) -> Distribution:
        if not isinstance(self.distribution, Distribution):
            raise ValueError(
                "distribution must come from ldtools.distributions, so that its density is "
                "known. For data of your own, use LevelSetExplorer."
            )
        return self.distribution

    def _step_down(self, frame: int) -> None:
        # The player rewinds to 0 when it ends or is stopped; the picture should stay.
        if frame:
            low, high = ld.studies.tau_range(self.distribution)
            self.tau = np.geomspace(high, low, _FRAMES)[frame - 1]

    def _changed(self, trait: str) -> None:
        if trait == "distribution":
            self._assign(dict.fromkeys(["tau", "point", "preset"]))
            self.n = min(self.n, _MAX_N.get(self._law().d, self.n))

    def _prepare_law(self) -> tuple[ld.plot.Grid, Floats, Floats]:
        law = self.distribution
        grid = ld.plot.Grid(law.bounds, None if law.d == 1 else _PLANE_GRID)
        self._laws[law.name] = law
        self._law_menu.set_options(list(self._laws.items()))
        self._tau_slider.set_range(*ld.studies.tau_range(law))
        self._n_slider.set_range(20, _MAX_N[law.d])
        return grid, grid.points, law.pdf(grid.points)

    def _replicates(self) -> int:
        return 20 if self.distribution.d == 1 else int(np.clip(4000 // max(self.n, 1), 2, 8))

    def _errors(self) -> pd.DataFrame:
        law, options = self._law(), self._kind_options()
        return self._remember(
            "errors",
            (law, self.n, *options.values()),
            lambda: ld.studies.localization_error(
                law, n=self.n, replicates=self._replicates(), precision="picture", **options
            ),
        )

    def _best_tau(self) -> float:
        return float(ld.studies.best_tau(self._errors())["tau"][0])

    def _sample(self) -> Floats:
        law, n, seed = self._law(), self.n, self.seed
        return self._remember("data", (law, n, seed), lambda: law.sample(n, rng=seed))

    def _compute(self) -> Localization:
        law, options, errors = self._law(), self._kind_options(), self._errors()
        self._grid, points, truth = self._remember("law", law, self._prepare_law)
        if self.tau is None:
            # Too wide, to open with: all three pictures differ, and there is a way to go.
            self.tau = 2 * self._best_tau()
        if self.point is None:
            highest = points[truth > 0.999 * truth.max()]
            self.point = tuple(round(x, 2) for x in np.ravel(highest[len(highest) // 2]).tolist())
        self._tau = tau = self.tau
        self._center, data = as_points(self.point, law.d)[0], self._sample()
        key = (law, tau, *options.values())
        population = self._remember(
            "population",
            key,
            lambda: law.depth_density(points, tau=tau, precision="picture", **options),
        )
        estimate = self._remember(
            "estimate",
            (key, self.n, self.seed),
            lambda: ld.depth_density(data, points, tau=tau, **options),
        )
        return Localization(points, truth, population, estimate, data, errors)

    def _scene(self) -> Hashable:
        return self.distribution, self.n, *self._kind_options().values()

    def _bias_order(self) -> int:
        return 1 if self.kind == "half-region" else 2

    def _draw_background(self) -> None:
        self._panels = frame_approximations(self.figure, self.distribution, self._grid, large=True)
        ld.plot.error_curves(
            self.result.errors, bias_order=self._bias_order(), ax=self._panels["errors"]
        )

    def _window_panel(self) -> str:
        return "curves" if self._grid.d == 1 else "sample"

    def _knob(self) -> Floats:
        """The window's side, on the side with more room."""
        (left, right), x = self._grid.bounds[:, 0], self._center[0]
        side = np.clip(x + self._tau * (0.5 if right - x >= x - left else -0.5), left, right)
        return np.array([side, [*self._center, 1.2 * self.result.truth.max()][1]])

    def _draw_foreground(self) -> None:
        result, ax = self.result, self._panels[self._window_panel()]
        draw_approximations(
            self._panels, self._grid, result.truth, result.population, result.estimate
        )
        ld.plot.window(result.data, self._center, self._tau, ax=ax)
        add_knobs(ax, *self._knob(), clip_on=False)
        add_marker(self._panels["errors"], self._tau)

    def _grips(self) -> list[Grip]:
        ax, d = self._panels[self._window_panel()], self._grid.d

        def widen(where: Floats, _: int) -> None:
            self._tau_slider.drive(2 * float(np.linalg.norm(where[:d] - self._center)))

        put, height = partial(setattr, self, "point"), self.result.truth.max() / 2
        return [
            point_grip("window", ax, self._center, d, put, height),
            Grip("window's width", ax, [self._knob()], widen, "x"),
            marker_grip("τ", self._panels["errors"], self._tau, self._tau_slider.drive),
        ]

    def _describe(self) -> str:
        errors, tau = self.result.errors, self._tau
        opening = f"With τ = {number(tau)} and n = {self.n:,}"
        ending = f"The error is least near τ = {number(self._best_tau(), 2)}."
        if not errors["tau"].min() * 0.999 <= tau <= errors["tau"].max() * 1.001:
            return f"{opening}, τ is off the error curves. {ending}"
        bias, noise = (
            np.exp(np.interp(np.log(tau), np.log(errors["tau"]), np.log(errors[name] + 1e-300)))
            for name in ("bias", "noise")
        )
        verdict = "about right"
        if not 2 / 3 < tau / self._best_tau() < 3 / 2:
            verdict = "too smooth" if tau > self._best_tau() else "too rough"
        return (
            f"{opening}, the bias is {number(bias, 2)}, the noise {number(noise, 2)} and the total "
            f"error {number(np.hypot(bias, noise), 2)}, as root mean squares: {verdict}. {ending}"
        )

    def _notes(self) -> list[str]:
        data, center = self.result.data, self._center[None]
        count = counted(int(in_window(data, self._center, self._tau).sum()), "point")
        n_near = in_window(data, self._center, 2 * self._tau).sum()
        (estimate,) = ld.depth_density(data, center, tau=self._tau, **self._kind_options())
        patch = "strip" if len(self._center) == 1 else "disc"
        return [
            f"The shaded {patch} holds {count}, and {n_near:,} are within τ of its centre "
            "(dotted). There the density is "
            f"{number(self.distribution.pdf(center)[0], 2)}, and the sample gives "
            f"{number(estimate, 2)}.",
            self._slow_bias(),
            f"Drag the {patch}, its ring, or the line at τ.",
        ]

    def _slow_bias(self) -> str:
        """A word on why the bias leaves its dashed guide, if it does so even at small tau."""
        smallest = self.result.errors.nsmallest(4, "tau")
        power = np.polyfit(np.log(smallest["tau"]), np.log(smallest["bias"] + 1e-300), 1)[0]
        if not 0 < power < self._bias_order() - 0.3:
            return ""
        return f"The density is not smooth, so its bias falls only like τ to the power {power:.1f}."

    def table(self) -> pd.DataFrame:
        """Give the density and its two approximations at the points of the grid.

        Returns
        -------
        DataFrame
            One row for each point, with its coordinates `x1` and (in the plane) `x2`, and the
            heights `truth`, `population` and `estimate`.
        """
        result = self.result
        places = {f"x{axis + 1}": values for axis, values in enumerate(result.points.T)}
        heights = {name: getattr(result, name) for name in ("truth", "population", "estimate")}
        return pd.DataFrame(places | heights)

    def code(self) -> str:
        kind = self._kind_code()
        return f"""\
import matplotlib.pyplot as plt

import ldtools as ld

law = ld.distributions.{self.distribution.source}
data = law.sample({self.n}, rng={self.seed})
tau = {self.tau!r}
grid = ld.plot.Grid(law.bounds, size={self._grid.size})
truth = law.pdf(grid.points)
population = law.depth_density(grid.points, tau=tau, {kind}, precision="picture")
estimate = ld.depth_density(data, grid.points, tau=tau, {kind})
errors = ld.studies.localization_error(
    law, n={self.n}, {kind}, replicates={self._replicates()}, precision="picture"
)

figure = plt.figure(figsize=(10, 4), layout="constrained")
panels = ld.plot.approximations(law, grid, population, estimate, figure=figure, large=True)
ld.plot.window(data, {self._center.tolist()}, tau, ax=panels["{self._window_panel()}"])
ld.plot.error_curves(errors, bias_order={self._bias_order()}, ax=panels["errors"])
panels["errors"].axvline(tau, color=ld.plot.COLORS["marker"])
plt.show()
"""
