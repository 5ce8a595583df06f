"""Shrink tau, and watch depth turn into density and then into noise."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np
import pandas as pd
from traitlets import CFloat, CInt, Instance

import ldtools as ld
from ldtools._core.types import Floats
from ldtools.distributions import Distribution
from ldtools.plot.approximations import draw_approximations, frame_approximations
from ldwidgets._data.sources import built_in_laws
from ldwidgets._framework.controls import Menu, Slider, button, row
from ldwidgets._framework.kinds import KindChoice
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


class LocalizationExplorer(Explorer, KindChoice):
    """Explore how local depth turns into a density, and then into noise, as tau shrinks.

    The picture compares a known density with its population and sample tau-approximations. The
    right panel shows the bias, the noise and the total error against tau. The play button runs tau
    down from global depth to noise.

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
        The law that is shown. Changing it resets `tau`, and lowers `n` to 2,000 if it is greater
        and the law is in the plane.
    tau : float or None
        The largest size of a cell. None sets it to twice the tau of least error.
    n : int, default 500
        The size of the sample.
    seed : int, default 0
        The seed of the sample. The button "New sample" adds 1 to it.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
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

    distribution = Instance(Distribution)  # type: ignore[type-abstract]
    tau = CFloat(None, allow_none=True)
    n = CInt(500)
    seed = CInt(0)

    inputs = ("distribution", "tau", "n", "seed", "kind", "beta")
    inches = (10, 4.6)

    def __init__(
        self, distribution: Distribution | None = None, *, dpi: float = 100, **traits: Any
    ) -> None:
        super().__init__(dpi=dpi)
        if not isinstance(distribution, Distribution | None):
            raise ValueError(
                "distribution must come from ldtools.distributions, so that its density is "
                "known. For data of your own, use LevelSetExplorer."
            )
        self._laws = {law.name: law for law in built_in_laws()}
        self.distribution = distribution or ld.distributions.two_bumps()
        self._set_inputs(traits)
        self._law_menu = Menu(self, "distribution", label="density")
        self._tau_slider = Slider(self, "tau", log=True)
        self._n_slider = Slider(self, "n", log=True, readout=".0f")
        self.play = ipywidgets.Play(max=_FRAMES, interval=250, show_repeat=False)
        self.play.observe(self._step_down, "value")
        self.resample = button("New sample", lambda: setattr(self, "seed", self.seed + 1))
        self._start(
            [
                row(self._law_menu.widget, *self._kind_controls(), self.resample, self.play),
                row(self._tau_slider.widget, self._n_slider.widget),
            ]
        )

    def _step_down(self, change: Any) -> None:
        # The player rewinds to 0 when it ends or is stopped; the picture should stay.
        if change["new"]:
            low, high = ld.studies.tau_range(self.distribution)
            self.tau = np.geomspace(high, low, _FRAMES)[change["new"] - 1]

    def _changed(self, trait: str) -> None:
        if trait == "distribution":
            self.tau, self.n = None, min(self.n, _MAX_N.get(self.distribution.d, self.n))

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

    def _compute(self) -> Localization:
        law, n, options = self.distribution, self.n, self._kind_options()
        kind = tuple(options.values())
        self._grid, points, truth = self._remember("law", law, self._prepare_law)
        errors = self._remember(
            "errors",
            (law, n, kind),
            lambda: ld.studies.localization_error(
                law, n=n, replicates=self._replicates(), precision="picture", **options
            ),
        )
        if self.tau is None:
            # Too wide, to open with: all three pictures differ, and there is a way to go.
            self.tau = 2 * float(ld.studies.best_tau(errors)["tau"][0])
        tau = self.tau
        data = self._remember("data", (law, n, self.seed), lambda: law.sample(n, rng=self.seed))
        population = self._remember(
            "population",
            (law, tau, kind),
            lambda: law.depth_density(points, tau=tau, precision="picture", **options),
        )
        estimate = ld.depth_density(data, points, tau=tau, **options)
        return Localization(points, truth, population, estimate, data, errors)

    def _scene(self) -> Hashable:
        return self.distribution, self.n, *self._kind_options().values()

    def _bias_order(self) -> int:
        return 1 if self.kind == "half-region" else 2

    def _draw_background(self) -> None:
        self._panels = frame_approximations(self.figure, self.distribution, self._grid)
        ld.plot.error_curves(
            self.result.errors, bias_order=self._bias_order(), ax=self._panels["errors"]
        )

    def _draw_foreground(self) -> None:
        result = self.result
        draw_approximations(
            self._panels, self._grid, result.truth, result.population, result.estimate
        )
        self._panels["errors"].axvline(self.tau or 0, color=ld.plot.COLORS["marker"], linewidth=2)

    def _describe(self) -> str:
        errors, tau = self.result.errors, self.tau or 0
        best = errors["tau"][errors["error"].idxmin()]
        ending = f"the error is least near tau = {best:.2g}."
        if not errors["tau"].min() * 0.999 <= tau <= errors["tau"].max() * 1.001:
            return f"With n = {self.n:,}, tau = {tau:.3g} is off the error curves; {ending}"
        bias, noise = (
            np.exp(np.interp(np.log(tau), np.log(errors["tau"]), np.log(errors[name] + 1e-300)))
            for name in ("bias", "noise")
        )
        verdict = "they are about even"
        if max(bias, noise) > 1.5 * min(bias, noise):
            verdict = "too smooth" if bias > noise else "too rough"
        return (
            f"With tau = {tau:.3g} and n = {self.n:,}, the bias is {bias:.2g} and the noise is "
            f"{noise:.2g} ({verdict}); {ending}"
        )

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

figure = plt.figure(figsize=(10, 4.6), layout="constrained")
panels = ld.plot.approximations(law, grid, population, estimate, figure=figure)
ld.plot.error_curves(errors, bias_order={self._bias_order()}, ax=panels["errors"])
panels["errors"].axvline(tau, color=ld.plot.COLORS["marker"])
plt.show()
"""
