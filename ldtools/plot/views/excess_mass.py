"""The set of greatest excess mass, beside the best set of each size."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_choice, check_share
from ldtools._core.types import Floats, Table
from ldtools._core.warn import silenced
from ldtools._core.wording import number, rounded
from ldtools.distributions import Distribution
from ldtools.excess_mass._resampling import TooFewRowsError
from ldtools.excess_mass.convex import ExcessMassPolygon, excess_mass_convex
from ldtools.excess_mass.ellipsoids import (
    excess_mass_ellipsoid,
    excess_mass_sphere,
    min_volume_ellipsoid,
)
from ldtools.excess_mass.intervals import (
    ExcessMassIntervals,
    excess_mass_intervals,
    highest_level,
    least_lengths,
)
from ldtools.excess_mass.profile import least_ellipses, least_volumes
from ldtools.excess_mass.trial import TrialSet, ellipse_root, trial_set
from ldtools.plot import excess_mass as draw
from ldtools.plot.grid import Grid
from ldtools.plot.style import COLORS, add_knobs, add_line, label_axes
from ldtools.plot.surfaces import contours
from ldtools.plot.views._shared import Rows, box_of, key_of, level_axis_top, rows_of
from ldtools.plot.views.stage import Stage, View

# The search is given good starts, so it needs no random subsets.
_FITS: dict[str, Callable[..., Any]] = {
    "search": partial(excess_mass_ellipsoid, effort=0.05, draws=1),
    "exact": partial(excess_mass_ellipsoid, method="exact"),
    "subsets": partial(excess_mass_ellipsoid, method="subsets"),
    "whitened": partial(excess_mass_ellipsoid, method="whitened"),
    "sphere": partial(excess_mass_sphere, effort=0.1),
    "convex": excess_mass_convex,
}
_AT_EVERY_COUNT = ("search", "exact", "sphere")
_LEVELS = (0.003, 0.03, 0.1, 0.2, 0.35, 0.6)
_N_STARTS = 3
_CLOSE_ENOUGH = 0.9


class _Ground:
    """All that stays the same, for one sample, while alpha moves."""

    def __init__(self, rows: Rows, law: Distribution | None, bounds: Table | None) -> None:
        self.rows, self.grid, values = rows, Grid(box_of(rows, bounds)), rows.values
        self.truth = law.pdf(self.grid.points) if law else None
        if rows.d == 2:
            k = max(3, len(values) // 5)
            core = min_volume_ellipsoid(values, k=k, method="search", effort=0.1)
            self.highest = rounded(1.1 * core.mass / core.volume)
            self.usual = rounded(self.highest / 4)
            return
        # On the line, the true density or else a histogram.
        bins = int(np.clip(2 * np.sqrt(len(values)), 5, 40))
        heights, edges = np.histogram(values, bins, density=True)
        histogram = np.repeat(edges, 2), np.pad(np.repeat(heights, 2), 1)
        self.outline = histogram if self.truth is None else (self.grid.points, self.truth)
        self.highest = rounded(1.3 * highest_level(values))
        self.usual = rounded(min(self.highest / 4, 0.55 * self.outline[1].max()))

    def ladder(self, method: str) -> tuple[list[Any], Floats]:
        """The sets behind the right-hand panel, and the least volume for each count."""
        if method in _AT_EVERY_COUNT:
            ellipses = least_ellipses(self.rows.values, circles=method == "sphere")
            return ellipses, least_volumes(ellipses)
        levels = [rounded(share * self.highest) for share in _LEVELS]
        fits = [_FITS[method](self.rows.values, level) for level in levels]
        return fits, least_volumes(fits, magnify=False)


def excess_mass_view(
    data: Table,
    *,
    alpha: float | None = None,
    method: str = "search",
    n_intervals: int = 2,
    trial: ArrayLike | None = None,
    confidence: float | None = None,
    truth: Distribution | None = None,
    bounds: Table | None = None,
    stage: Stage | None = None,
) -> View:
    """Draw the set of greatest excess mass, and the excess mass of the best set of each size.

    This is the picture of `ldwidgets.ExcessMassExplorer`.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    alpha : float, optional
        The level, which is the price of a unit of length or area. The default suits the data.
    method : {"search", "exact", "subsets", "whitened", "sphere", "convex"}, default "search"
        The set that is fitted in the plane. The first four are the methods of
        `ldtools.excess_mass_ellipsoid`; "sphere" fits a circle, and "convex" a convex polygon.
    n_intervals : int, default 2
        The most intervals that the set may consist of, for data on a line.
    trial : array_like, optional
        A set of your own to score, as `ldtools.trial_set` takes it.
    confidence : float, optional
        If given, such as 0.95, confidence intervals for the centre and the boundary are drawn.
    truth : Distribution, optional
        The law of the data, whose own level set is then dashed.
    bounds : array_like of shape (2, d), optional
        The lower and the upper corner of the picture. The default has room round the data.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` is the fitted set, and `extras["trial"]` is the score of your own, or None.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ld.plot.excess_mass_view(ld.datasets.old_faithful()["eruptions"]).result.intervals.shape
    (2, 2)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, method = stage or Stage(), check_choice("method", method, _FITS)
    rows, settled = rows_of(stage, data)
    ground = stage.remember(
        "ground", (settled, truth, key_of(bounds)), partial(_Ground, settled, truth, bounds)
    )
    alpha = ground.usual if alpha is None else alpha

    def fit_on_line() -> tuple[Any, Floats]:
        find = partial(least_lengths, rows.values, n_intervals=n_intervals)
        lengths = stage.remember("lengths", (rows, n_intervals), find)
        return excess_mass_intervals(rows.values, alpha, n_intervals=n_intervals), lengths

    fit = fit_on_line if rows.d == 1 else partial(_fit_in_plane, stage, ground, rows, alpha, method)
    result, volumes = stage.remember("fit", (rows, ground, alpha, method, n_intervals), fit)
    own = None if trial is None else trial_set(rows.values, alpha, trial)

    top = level_axis_top(1.4 * ground.outline[1].max(), alpha) if rows.d == 1 else None
    most = _profile_top(stage.history("profile axis", settled), result.excess_mass)
    axes = stage.background((ground, top, most), partial(_frame, ground, top, most))
    picture, profile = axes.values()
    if rows.d == 1:
        x, heights = ground.outline
        hatching: dict[str, Any] = {"facecolor": "#eeeeee", "edgecolor": "#777777", "lw": 0}
        picture.fill_between(x, alpha, np.maximum(heights, alpha), hatch="//", **hatching)
    # Resampling is too slow to follow a drag, so it waits for the end of one.
    wanted = None if confidence is None or stage.is_dragging else confidence
    about_center, confidence = _about_the_center(result, wanted)
    with silenced():
        (draw.intervals if rows.d == 1 else draw.fitted_set)(
            result, confidence=confidence, ax=picture
        )
    if ground.truth is not None:
        contours(ground.grid, ground.truth, alpha, ax=picture, linestyle="--")
    draw.excess_mass_profile(volumes, alpha, ax=profile)
    marks = {}
    if own is not None:
        draw.trial_set(own, ax=picture)
        marks["trial"] = _handles(np.asarray(trial, dtype=float).ravel(), top)
        add_knobs(picture, *marks["trial"].T)
        score = max(own.excess_mass, profile.get_ylim()[0])
        diamond = {"marker": "D", "ms": 11, "mec": "white", "zorder": 6, "clip_on": False}
        add_line(profile, own.is_inside.sum(), score, color=COLORS["marker"], **diamond)

    is_empty = ground.truth is not None and bool(ground.truth.max() < alpha)
    return View(
        result,
        f"{_sentence(result, own, rows.d)} {about_center}".strip(),
        axes,
        ["The true set is empty at this level." * is_empty, "" if own is None else result.note],
        chosen={"alpha": alpha},
        ranges={"alpha": (rounded(ground.highest / 200), ground.highest)},
        marks=marks,
        extras={"trial": own},
    )


def _fit_in_plane(
    stage: Stage, ground: _Ground, rows: Rows, alpha: float, method: str
) -> tuple[Any, Floats]:
    shape = "search" if method == "exact" else method
    ladder, volumes = stage.remember("ladder", (ground, shape), partial(ground.ladder, shape))
    # They start each search warm, whichever way the slider came.
    by_gain = sorted(ladder, key=lambda rung: alpha * rung.volume - rung.mass)
    options = {"start": by_gain[:_N_STARTS]} if method == "search" else {}
    result = _FITS[method](rows.values, alpha, **options)
    if result.data.shape == ladder[0].data.shape:  # They differ while points are being added.
        volumes = np.fmin(volumes, least_volumes([result], magnify=method in _AT_EVERY_COUNT))
    return result, volumes


def _about_the_center(result: Any, confidence: float | None) -> tuple[str, float | None]:
    """A sentence, and the confidence at which to draw, which is None if there is no interval."""
    if confidence is None:
        return "", None
    check_share("confidence", confidence)
    if result.note:
        return "So doubtful a set gets no confidence interval.", None
    if getattr(result, "method", "") == "subsets" or isinstance(result, ExcessMassPolygon):
        return "Random subsets and polygons have no confidence interval.", None
    try:
        low, high = result.center_interval(confidence)
    except TooFewRowsError as error:
        return str(error), None
    spans = [_plus_or_minus(*limits) for limits in zip(low, high, strict=True)]
    if isinstance(result, ExcessMassIntervals):
        which = "centre is" if len(spans) == 1 else "centres are"
        said = f"the {which} at {' and '.join(spans)}, and each end is in its grey strip"
    else:
        said = f"the centre is at ({', '.join(spans)}), and the boundary is in the grey band"
    return f"With {100 * confidence:g}% confidence {said}.", confidence


def _plus_or_minus(low: float, high: float) -> str:
    """Both numbers end at the second digit of the margin."""
    margin = (high - low) / 2
    places = 1 - math.floor(math.log10(margin))
    parts = (f"{round(x, places) + 0.0:,.{max(places, 0)}f}" for x in (low + margin, margin))
    return " ± ".join(parts).replace("-", "−")


def _profile_top(earlier: dict[str, float], gain: float) -> float:
    """A new axis costs a whole new background, so the last is kept while it serves."""
    last = earlier.get("top", 0)
    if not 0.2 * last < gain < 0.97 * last:
        earlier["top"] = next((top for top in (0.25, 0.5) if gain < 0.7 * top), 1.0)
    return earlier["top"]


def _handles(trial: Floats, top: float | None) -> Floats:
    """Both ends of each interval and then each middle; or an ellipse's centre and two tips."""
    if top is None:
        return np.vstack([trial[:2], trial[:2] + ellipse_root(*trial[2:]).T])
    places = [*trial, *trial.reshape(-1, 2).mean(axis=1)]
    return np.array([(x, draw.TRIAL_HEIGHT * top) for x in places])


def _frame(ground: _Ground, top: float | None, most: float, figure: Figure) -> dict[str, Axes]:
    picture, profile = figure.subplots(1, 2, width_ratios=[3, 2])
    is_known, is_line = ground.truth is not None, ground.rows.d == 1
    ground.grid.frame(picture)
    title = "The best set, and the truth (dashed)" if is_known else "The best set"
    if is_line:
        picture.plot(*ground.outline, color="black" if is_known else COLORS["guide"], lw=1.8)
        picture.set_ylim(0, top)
        title = r"The best intervals; the excess above $\alpha$ is hatched"
    label_axes([*ground.rows.labels, "density"], ax=picture).set_title(title)
    draw.frame_profile(len(ground.rows.values), profile, "length" if is_line else "area", most)
    profile.set_title(f"The best {'' if is_line else 'found '}of each size")
    return {"set": picture, "profile": profile}


def _sentence(result: Any, trial: TrialSet | None, d: int) -> str:
    best = "best set" if result.is_optimal else "best set found"
    sentence = (
        f"At α = {number(result.alpha)} the {best} holds {result.mass:.0%} of the "
        f"{len(result.data):,} points in {'a length' if d == 1 else 'an area'} of "
        f"{number(result.volume)}, for an excess mass of {_score(result.excess_mass)}."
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


def _score(excess_mass: float) -> str:
    return f"{round(excess_mass, 3) + 0.0:.3f}".replace("-", "−")
