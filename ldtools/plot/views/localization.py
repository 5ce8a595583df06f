"""A density and its tau-approximations, beside their error against tau."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldtools._core.types import Floats, Table
from ldtools._core.wording import counted, number, rounded
from ldtools.depth.cross_validation import select_tau, tau_risk
from ldtools.depth.density import depth_density
from ldtools.distributions import Distribution
from ldtools.plot.approximations import (
    draw_approximations,
    frame_approximations,
    in_window,
    window,
)
from ldtools.plot.errors import error_curves, risk_curve
from ldtools.plot.grid import Grid
from ldtools.plot.style import (
    COLORS,
    PALE_GREYS,
    add_knobs,
    add_line,
    add_marker,
    label_axes,
    plain_log_ticks,
)
from ldtools.plot.surfaces import contours, surface
from ldtools.plot.views._shared import Rows, box_of, key_of, kind_options, one_point, rows_of
from ldtools.plot.views.stage import Stage, View
from ldtools.studies.localization import best_tau, localization_error, tau_range

MAX_N = {1: 50_000, 2: 2000}
_PLANE_GRID = 48
_MAX_SELECTED = 2000


@dataclass(frozen=True, eq=False)
class Localization:
    """The result of `localization_view` and of a `LocalizationExplorer`.

    Attributes
    ----------
    points : ndarray
        The m points of the grid, of shape (m,) on the line and (m, 2) in the plane.
    truth : ndarray of shape (m,) or None
        The true density f at `points`, if the law is known.
    population : ndarray of shape (m,) or None
        The population tau-approximation f_tau at `points`, if the law is known.
    estimate : ndarray of shape (m,)
        The sample tau-approximation f_tau,n at `points`.
    data : ndarray
        The sample that `estimate` was computed from.
    errors : DataFrame
        The table that the right panel is drawn from: that of `ldtools.studies.localization_error`
        if the law is known, and otherwise that of `ldtools.tau_risk`.
    """

    points: Floats
    truth: Floats | None
    population: Floats | None
    estimate: Floats
    data: Floats
    errors: pd.DataFrame

    def __repr__(self) -> str:
        return f"Localization({len(self.data):,} draws, at {len(self.points):,} points)"


class _KnownLaw:
    """What the view draws and says when it knows the density, and so the true error."""

    def __init__(self, law: Distribution, n: int, options: dict[str, Any]) -> None:
        self.law, self.taus = law, tau_range(law)
        self.grid = Grid(law.bounds, None if law.d == 1 else _PLANE_GRID)
        self.heights = law.pdf(self.grid.points)
        self.peak = self.heights.max()
        highest = self.grid.points[self.heights >= 0.999 * self.peak]
        self.summit = np.ravel(highest[len(highest) // 2]).round(2) + 0.0
        self.bias_order = 1 if options["kind"] == "half-region" else 2
        replicates = 20 if law.d == 1 else int(np.clip(4000 // n, 2, 8))
        self.errors = localization_error(
            law, n=n, replicates=replicates, precision="picture", **options
        )
        self.best = float(best_tau(self.errors)["tau"][0])

    def frame(self, figure: Figure) -> dict[str, Axes]:
        # Each n needs a new background, and a layout engine would take a third of its time.
        figure.set_layout_engine(None)
        figure.subplots_adjust(left=0.075, right=0.99, bottom=0.15, top=0.86, wspace=0.23)
        axes = frame_approximations(figure, self.law, self.grid, large=True)
        error_curves(self.errors, bias_order=self.bias_order, ax=axes["errors"])
        axes["errors"].minorticks_off()  # Placing them took most of the time of a new background.
        least = self.errors["error"].min()
        axes["errors"].plot(self.best, least, "o", mec=COLORS["truth"], mfc="none", ms=19, mew=2)
        return axes


class _OwnData:
    """What the view draws when it has only the rows, and so the cross-validated risk."""

    def __init__(self, rows: Rows, bounds: Table | None, options: dict[str, Any]) -> None:
        risks = tau_risk(rows.values, **options)
        self.labels, self.best = rows.labels, float(risks["tau"].iloc[np.argmin(risks["risk"])])
        # The search stops soon after the least risk, but the curve should show the climb.
        wider = risks["tau"].max() * 1.4 ** np.arange(1, 4)
        more = tau_risk(rows.values, taus=[self.best, *wider], **options)[1:]
        self.errors = risks = pd.concat([risks, more], ignore_index=True)
        self.grid = Grid(box_of(rows, bounds), None if rows.d == 1 else _PLANE_GRID)
        self.heights = depth_density(rows.values, self.grid.points, tau=self.best, **options)
        at_rows = depth_density(rows.values, tau=self.best, **options)
        # One far row can make the grid too coarse to meet the peak.
        self.peak, self.summit = (
            max(self.heights.max(), np.quantile(at_rows, 0.9)),
            rows.values[at_rows.argmax()],
        )
        diagonal = float(np.linalg.norm(np.ptp(rows.values, axis=0)))
        self.taus = rounded(risks["tau"].min() / 2), rounded(max(diagonal, risks["tau"].max()))

    def frame(self, figure: Figure) -> dict[str, Axes]:
        picture, risks = figure.subplots(1, 2, width_ratios=[3, 2])
        self.grid.frame(picture)
        label_axes([*self.labels, "density"], ax=picture).set_title(r"The estimate $f_{\tau,n}$")
        if self.grid.d == 1:
            picture.set_ylim(0, 1.35 * self.peak)
        risk_curve(self.errors, ax=risks).set(xlim=self.taus, title="Error, less a constant")
        plain_log_ticks(risks)
        return {"sample": picture, "errors": risks}


def localization_view(
    data: Table,
    *,
    tau: float | None = None,
    point: Table | None = None,
    kind: str = "lens",
    beta: float = 3,
    truth: Distribution | None = None,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw the tau-approximation of a sample, beside its error against tau.

    This is the picture of `ldwidgets.LocalizationExplorer`. If the law is known, the true density
    and the population's approximation are drawn too, and the error is split into bias and noise.
    Otherwise the cross-validated risk stands for it. A diamond marks `ldtools.select_tau`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    tau : float, optional
        The largest size of a cell. The default is twice the tau of least error.
    point : array_like, optional
        The centre of the window that is drawn. The default is the density's highest point.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of local depth, as in `ldtools.local_depth`.
    beta : float, default 3
        The shape of the cells, at least 1. It is used only if `kind` is "skeleton".
    truth : Distribution, optional
        The law of the data.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the picture, if the law is not known. The default has
        room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` holds the `truth`, `population` and `estimate` at `points`, the sample as
        `data`, and the table of `errors`. `extras["best_tau"]` is the tau of least error or risk,
        and `extras["selected_tau"]` is that of `ldtools.select_tau`. Beside a known law it is
        None for over 2,000 rows and for triangles, where it would take seconds.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> law = ld.distributions.normal()
    >>> ld.plot.localization_view(law.sample(100, rng=0), truth=law).result
    Localization(100 draws, at 600 points)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, options = stage or Stage(), kind_options(kind, beta)
    (rows, settled), cell = rows_of(stage, data), tuple(options.values())
    n = len(settled.values)
    selected: float | None
    ground: _KnownLaw | _OwnData
    if truth is None:
        own = partial(_OwnData, settled, bounds, options)
        ground = stage.remember("own data", (settled, cell, key_of(bounds)), own)
        selected = ground.best
    else:
        ground = stage.remember("law", (truth, n, cell), partial(_KnownLaw, truth, n, options))
        # Beside the truth it is only a mark, and not worth seconds of waiting.
        is_quick = n <= _MAX_SELECTED and (rows.d == 1 or kind != "simplicial")
        select = partial(select_tau, settled.values, **options)
        selected = stage.remember("selected", (settled, cell), select) if is_quick else None
    grid, peak = ground.grid, ground.peak
    # Too wide, to open with: the estimate is plainly blurred, and there is a way to go.
    tau = 2 * ground.best if tau is None else tau
    center = one_point(ground.summit if point is None else point, rows.d)
    estimate_at: Callable[..., Floats] = partial(depth_density, rows.values, tau=tau, **options)
    estimate = stage.remember("estimate", (rows, ground, tau), partial(estimate_at, grid.points))
    population = None
    if truth is not None:
        exact = partial(truth.depth_density, grid.points, tau=tau, precision="picture", **options)
        population = stage.remember("population", (truth, tau, cell), exact)

    axes = stage.background(ground, ground.frame)
    picture, curves = axes.values()
    if population is None:
        _draw_estimate(picture, grid, estimate, peak)
    else:
        draw_approximations(axes, grid, ground.heights, population, estimate)
    window(rows.values, center, tau, ax=picture)
    (left, right), x = grid.bounds[:, 0], center[0]
    side = np.clip(x + tau * (0.5 if right - x >= x - left else -0.5), left, right)
    marks = {"window": [*center, peak / 2][:2], "width": [side, [*center, 1.2 * peak][1]]}
    add_knobs(picture, *marks["width"], clip_on=False)
    add_marker(curves, tau)

    notes = [_about_the_window(rows, center, tau, estimate_at(center[None])[0], truth)]
    if isinstance(ground, _KnownLaw):
        sentence = _about_the_error(ground.errors, tau, ground.best)
        if selected is not None:
            diamond = {"marker": "D", "ms": 9, "mec": "white", "color": COLORS["sample"]}
            add_line(curves, selected, _read_off(ground.errors, "error", selected), **diamond)
            notes.append(f"From the rows alone, cross-validation picks {number(selected, 2)} (◆).")
        notes.append(_about_slow_bias(ground.errors, ground.bias_order))
    else:
        sentence = _about_the_risk(ground.errors, tau, ground.best, len(rows.values))
    sample = rows.values[:, 0] if rows.d == 1 else rows.values
    heights = None if truth is None else ground.heights
    return View(
        Localization(grid.points, heights, population, estimate, sample, ground.errors),
        sentence,
        axes,
        notes,
        chosen={"tau": tau, "point": tuple(center.tolist())},
        ranges={"tau": ground.taus, "n": (20, MAX_N[rows.d])},
        marks=marks,
        extras={"best_tau": ground.best, "selected_tau": selected},
    )


def _draw_estimate(ax: Axes, grid: Grid, estimate: Floats, peak: float) -> None:
    if grid.d == 1:
        add_line(ax, grid.points, estimate, color=COLORS["sample"], linewidth=2)
        return
    surface(grid, estimate, ax=ax, cmap=PALE_GREYS, alpha=0.35)
    levels = peak * np.array([0.15, 0.6])
    contours(grid, estimate, levels, ax=ax, color=COLORS["sample"], linewidth=2, zorder=4.2)


def _read_off(errors: pd.DataFrame, column: str, tau: float) -> float:
    taus, values = (np.log(errors[name].to_numpy() + 1e-300) for name in ("tau", column))
    return float(np.exp(np.interp(np.log(tau), taus, values)))


def _about_the_window(
    rows: Rows, center: Floats, tau: float, estimate: float, truth: Distribution | None
) -> str:
    count, n_near = (int(in_window(rows.values, center, width).sum()) for width in (tau, 2 * tau))
    known = f"the density is {number(truth.pdf(center[None])[0], 2)}, and " if truth else ""
    return (
        f"The shaded {'strip' if rows.d == 1 else 'disc'} holds {counted(count, 'point')}, and "
        f"{counted(n_near, 'is', 'are')} within τ of its centre (dotted). There {known}the sample "
        f"gives {number(estimate, 2)}."
    )


def _about_the_risk(risks: pd.DataFrame, tau: float, best: float, n: int) -> str:
    taus = np.log(risks["tau"].to_numpy())
    risk, error = (np.interp(np.log(tau), taus, risks[name]) for name in ("risk", "standard_error"))
    verdict = "the data cannot tell this τ from that"
    if risk - risks["risk"].min() > 2 * error:
        verdict = f"this is too {'smooth' if tau > best else 'rough'}"
    elif not taus[0] - 0.01 <= np.log(tau) <= taus[-1] + 0.01:
        verdict = f"this is {'wider' if tau > best else 'narrower'} than any that it tried"
    return (
        f"For these {n:,} points, cross-validation picks τ = {number(best, 2)} (◆). "
        f"Here τ = {number(tau)}: {verdict}."
    )


def _about_the_error(errors: pd.DataFrame, tau: float, best: float) -> str:
    opening = f"With τ = {number(tau)} and n = {errors['n'][0]:,}"
    ending = f"The error is least near τ = {number(best, 2)} (○)."
    if not errors["tau"].min() * 0.999 <= tau <= errors["tau"].max() * 1.001:
        return f"{opening}, τ is off the error curves. {ending}"
    # The total is read off its own curve: the other two add in squares only for a U-statistic.
    bias, noise, total = (
        number(_read_off(errors, name, tau), 2) for name in ("bias", "noise", "error")
    )
    verdict = "about right"
    if not 2 / 3 < tau / best < 3 / 2:
        verdict = "too smooth" if tau > best else "too rough"
    return (
        f"{opening}, the bias is {bias}, the noise {noise} and the total error {total}, as root "
        f"mean squares: {verdict}. {ending}"
    )


def _about_slow_bias(errors: pd.DataFrame, order: int) -> str:
    """A word on why the bias leaves its dashed guide, if it does so even at small tau."""
    tau, bias = (errors[name].to_numpy()[:4] for name in ("tau", "bias"))
    power = np.polyfit(np.log(tau), np.log(bias + 1e-300), 1)[0]
    if not 0 < power < order - 0.3:
        return ""
    return f"The density is not smooth, so its bias falls only like τ to the power {power:.1f}."
