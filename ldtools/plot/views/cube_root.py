"""Five pictures of how slowly the excess-mass ellipsoid approaches the true one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import stdtrit

from ldtools._core.arguments import check_choice, check_integer, check_positive
from ldtools._core.types import Floats
from ldtools._core.wording import number
from ldtools.asymptotics import PopulationEllipsoid, chernoff, unit_level
from ldtools.asymptotics.population import elliptical_form
from ldtools.distributions import Distribution
from ldtools.plot.grid import check_drawable
from ldtools.plot.rates import (
    ellipse_cloud,
    frame_cloud,
    frame_rates,
    parabola_path,
    rates,
    rescaled_errors,
)
from ldtools.plot.style import add_knobs, add_marker
from ldtools.plot.views._coverage import coverage_table, draw_coverage
from ldtools.plot.views.stage import Stage, View
from ldtools.studies._stored_run import RATE_SIZES, simulation_of, stored_counts
from ldtools.studies._stored_run import SIZES as SIZES
from ldtools.studies.rates import fitted_slopes, rms
from ldtools.studies.simulation import CubeRootSimulation

VIEWS = ("rate", "fits", "rescaled", "parabola", "coverage")
FIRST_ROUNDS = 3
_FIRST_FITS, _FIRST_DRAWS = 8, 30
_MAX_ROWS = 50_000
_REACH = 7  # How far the histograms' axis runs, in spreads of the limit law.
_COVERAGE_REACH = 5.5
_LITTLE_CHANGE = np.log(1.5)


@dataclass(frozen=True, eq=False)
class CubeRootView:
    """The result of `cube_root_view` and of a `CubeRootExplorer`.

    Attributes
    ----------
    truth : PopulationEllipsoid
        The distribution's own ellipsoid of greatest excess mass.
    errors : DataFrame
        One row for each fit so far, with the columns of `ldtools.studies.ellipsoid_errors`.
    limit : ndarray
        Draws from the limit law of n^(1/3) times the errors, one in each row. The columns are t1
        and u11 on the line, and t1, t2, u11, u22 and u12 in the plane.
    """

    truth: PopulationEllipsoid
    errors: pd.DataFrame
    limit: Floats

    def __repr__(self) -> str:
        return f"CubeRootView({len(self.errors)} fits, {len(self.limit)} draws from the limit)"


def cube_root_view(
    distribution: Distribution,
    *,
    view: str = "rate",
    n: int = 100,
    alpha: float | None = None,
    exponent: float = 0.5,
    rounds: int = FIRST_ROUNDS,
    fits: int | None = None,
    seed: int = 0,
    path: int = 0,
    samples: int = 1,
    stage: Stage | None = None,
) -> View:
    """Fit the excess-mass ellipsoid to many samples, and draw how its error shrinks with n.

    This is the picture of `ldwidgets.CubeRootExplorer`. For the round normal law in the plane, at
    the default level and seed, the first 100 rounds come from a stored run.

    Parameters
    ----------
    distribution : Distribution
        A law on the line or in the plane with elliptical contours round a single mode.
    view : {"rate", "fits", "rescaled", "parabola", "coverage"}, default "rate"
        The error of the fitted centre against n; the fitted sets round the true one, at two sizes;
        the rescaled errors over their limit law; a path of Brownian motion less a parabola; or 95%
        intervals for the centre's first coordinate, by four methods, with their misses in colour.
    n : int, default 100
        The size of the samples whose fitted sets are drawn, from 10 to 50,000.
    alpha : float, optional
        The level. The default is the density at Mahalanobis distance 1 from the centre.
    exponent : float, default 0.5
        The errors in the histograms are multiplied by n to this power.
    rounds : int, default 3
        The number of samples, at least 2, at each of the sizes 100, 400, 1,600 and 6,400.
    fits : int, optional
        The least number of samples of size `n`. The default is `rounds`, and it is at least 8.
    seed : int, default 0
        The seed of the samples and of the draws from the limit.
    path : int, default 0
        Which Brownian path is drawn. It is added to `seed`.
    samples : int, default 1
        The number of samples of size `n` whose confidence intervals are drawn.
    stage : Stage, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    View
        Its `result` holds the `truth`, the table of `errors`, and draws from the `limit`. For
        "coverage", `extras["coverage"]` is the table of `ldtools.studies.interval_coverage`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ldtools as ld
    >>> ld.plot.cube_root_view(ld.distributions.normal(2), rounds=100).result
    CubeRootView(400 fits, 321 draws from the limit)
    >>> plt.close()  # Leave this line out to see the picture.
    """
    stage, law, view = stage or Stage(), distribution, check_choice("view", view, VIEWS)
    center, _ = elliptical_form(law)
    check_drawable(law.d)
    check_positive("exponent", exponent)
    alpha = check_positive("alpha", unit_level(law) if alpha is None else alpha)
    setting = (law, alpha, check_integer("seed", seed, least=0))
    stored = stored_counts(*setting)
    counts = _counts(n, rounds, rounds if fits is None else fits, stored)
    simulation = stage.remember("simulation", setting, partial(simulation_of, *setting))

    def simulate() -> CubeRootView:
        errors = pd.concat([simulation.errors(*pair) for pair in counts.items()], ignore_index=True)
        limit = simulation.limit_draws(_FIRST_DRAWS + 3 * max(0, rounds - FIRST_ROUNDS))
        return CubeRootView(simulation.limit.truth, errors, limit)

    result = stage.remember("result", (simulation, *counts.items()), simulate)
    peak = float(law.pdf(center)[0])
    levels: dict[str, Any] = {
        "chosen": {"alpha": alpha},
        "ranges": {"alpha": (0.05 * peak, 0.9 * peak)},
    }
    if view == "coverage":
        table = coverage_table(stage, *setting, n, check_integer("samples", samples))
        reach = _COVERAGE_REACH * rms(result.limit[:_FIRST_DRAWS, 0]) / n ** (1 / 3)
        axes, sentence, note = draw_coverage(stage, table, float(center[0]), reach)
        return View(result, sentence, axes, [note], extras={"coverage": table}, **levels)
    path_seed = seed + check_integer("path", path, least=0)
    scene = (simulation, view, view == "parabola" and path_seed)
    axes = stage.background(scene, partial(_frame, simulation, view, path_seed))
    compared = [n, RATE_SIZES[-1] if n < 1000 else RATE_SIZES[0]]
    n_stored = sum(min(count, stored.get(size, 0)) for size, count in counts.items())
    share = "The" if n_stored == len(result.errors) else f"{n_stored:,} of the"
    notes = [f"{share} samples come from a stored run." * bool(n_stored)]
    if view == "parabola":
        sentence, notes = _about_the_path(path_seed), []
    elif view == "rescaled":
        sizes = {size: counts[size] for size in compared}
        sentence, note = _draw_histograms(axes["histograms"], simulation, result, sizes, exponent)
        notes.insert(0, note)
    else:
        sentence = _draw_fits(axes, result, compared, rounds)
    return View(result, sentence, axes, notes, **levels)


def stored_rounds(law: Distribution, alpha: float | None, seed: int) -> int:
    """How many rounds come at once, with no simulation."""
    counts = stored_counts(law, unit_level(law) if alpha is None else alpha, seed)
    return counts.get(RATE_SIZES[0], 0)


def _counts(n: int, rounds: int, fits: int, stored: dict[int, int]) -> dict[int, int]:
    check_integer("rounds", rounds, least=2)
    if check_integer("n", n, least=10) > _MAX_ROWS:
        raise ValueError(f"n must be at most {_MAX_ROWS:,} to stay live, not {n:,}.")
    at_hand = rounds if n in RATE_SIZES else min(rounds, stored.get(n, 0))
    own = max(_FIRST_FITS, check_integer("fits", fits), at_hand)
    return dict.fromkeys(RATE_SIZES, rounds) | {n: own}


def _spread(simulation: CubeRootSimulation) -> float:
    return rms(simulation.rescaled_limit(_FIRST_DRAWS))


def _frame(
    simulation: CubeRootSimulation, view: str, path_seed: int, figure: Figure
) -> dict[str, Axes]:
    if view == "parabola":
        path = parabola_path(*chernoff().path(path_seed), ax=figure.subplots())
        path.set(title="Brownian motion less a parabola", ylabel="$W(t) - t^2$")
        return {"path": path}
    if view == "rescaled":
        histograms, reach = figure.subplots(), _REACH * _spread(simulation)
        histograms.set(xlim=(-reach, reach), yticks=[])
        histograms.set_title("Rescaled errors of the centre, over their limit law")
        histograms.set_xlabel(r"$n^\mathrm{exponent} \times$ error, in radii")
        return {"histograms": histograms}
    left, right = figure.subplots(1, 2, width_ratios=[3, 2] if view == "rate" else [1, 1])
    for ax in [right] if view == "rate" else [left, right]:
        frame_cloud(simulation.limit.truth, ax)
        ax.set_title("Fits, and the truth (dashed)")
    if view == "fits":
        return {"fits": left, "other fits": right}
    frame_rates(RATE_SIZES, left)
    typical = simulation.typical_shift(_FIRST_DRAWS)
    left.set(xlim=(SIZES[0] / 1.2, SIZES[-1] * 1.4), ylim=(typical / 55, typical / 2.4))
    left.set(xlabel="sample size $n$", ylabel="root mean square", title="Error of the centre")
    return {"rate": left, "fits": right}


def _about_the_path(seed: int) -> str:
    t, heights = chernoff().path(seed)
    return (
        f"This path is highest at t = {number(round(t[heights.argmax()], 2))}. Near 0 the "
        "noise, of size √|t|, outweighs the parabola; far out the parabola wins. The top "
        "falls where they are about even."
    )


def _draw_fits(axes: dict[str, Axes], result: CubeRootView, sizes: list[int], rounds: int) -> str:
    errors, (n, other) = result.errors, sizes
    tables = {size: errors[errors["n"] == size] for size in sizes}
    off_by = {size: rms(table["center"]) for size, table in tables.items()}
    for size, ax in zip(sizes, (axes["fits"], axes.get("other fits")), strict=True):
        if ax is not None:
            ellipse_cloud(tables[size], result.truth, ax=ax)
            ax.text(0.03, 0.97, f"n = {size:,}", va="top", fontsize=15, transform=ax.transAxes)
    sentence = (
        f"In {len(tables[n])} samples of {n:,} the centre is typically off by "
        f"{number(off_by[n], 2)}."
    )
    if "rate" not in axes:
        return f"{sentence} In samples of {other:,} it is off by {number(off_by[other], 2)}."
    ax, rated = axes["rate"], errors[errors["n"].isin(RATE_SIZES)]
    rates(rated, "center", ax=ax)
    ax.legend(loc="upper right", framealpha=1, edgecolor="white").set_zorder(6)
    add_marker(ax, n)
    add_knobs(ax, n, off_by[n])
    slope, error = fitted_slopes(rated, "center").iloc[0]
    verdict = _about_the_slope(slope, _margin(error, rounds))
    return f"{sentence} The slope is {number(round(slope, 2))} ± {error:.2f}: {verdict}."


def _margin(standard_error: float, n_samples: int) -> float:
    """Half the width of a 95% interval. From few samples the standard error is itself unsure."""
    return float(stdtrit(n_samples - 1, 0.975) * standard_error)


def _about_the_slope(slope: float, margin: float) -> str:
    if abs(slope + 1 / 3) > margin:
        return (
            f"at these sizes, {'steeper' if slope < -1 / 3 else 'flatter'} than the limit of −1/3"
        )
    if abs(slope + 1 / 2) > margin:
        return "near −1/3, so half the error takes 8 times the data"
    return "too few samples to tell −1/3 from −1/2"


def _draw_histograms(
    ax: Axes,
    simulation: CubeRootSimulation,
    result: CubeRootView,
    counts: dict[int, int],
    exponent: float,
) -> tuple[str, str]:
    errors = {n: simulation.rescaled_errors(n, count, exponent) for n, count in counts.items()}
    limit, spread = simulation.rescaled_limit(len(result.limit)), _spread(simulation)
    rescaled_errors({f"n = {n:,}": each for n, each in errors.items()}, limit, ax=ax)
    # The vertical axis has no ticks, so it can stretch without a new background.
    tallest = max(np.max(line.get_ydata()) for line in ax.lines)
    ax.set_ylim(0, max(0.7 / spread, 1.05 * tallest))

    n, other = counts
    first, second = (rms(each) / rms(limit) for each in errors.values())
    sentence = (
        f"Multiplied by n to the power {number(exponent)}, the errors have {first:.0%} of the "
        f"limit's width at n = {n:,}, and {second:.0%} at n = {other:,}. {_trend(errors, counts)}"
    )
    off = {n: float(np.mean(np.abs(each) > _REACH * spread)) for n, each in errors.items()}
    worst = max(off, key=lambda size: off[size])
    note = f"The histograms are of {counts[n]:,} and {counts[other]:,} samples."
    if off[worst] > 0.05:
        note += f" At n = {worst:,}, {off[worst]:.0%} of the errors lie off the axis."
    return sentence, note


def _trend(errors: dict[int, Floats], counts: dict[int, int]) -> str:
    """By a 95% interval for the logarithm of the ratio of the two root mean squares."""
    small, large = ((errors[n].reshape(-1, counts[n]) ** 2).sum(axis=0) for n in sorted(errors))
    growth = np.log(large.mean() / small.mean()) / 2
    variance = sum(each.var(ddof=1) / len(each) / each.mean() ** 2 for each in (small, large)) / 4
    margin = _margin(np.sqrt(variance), min(counts.values()))
    if abs(growth) + margin < _LITTLE_CHANGE:
        return "They hardly change with n."
    if abs(growth) > margin:
        return f"They {'spread' if growth > 0 else 'shrink'} as n grows."
    return "The samples are too few to tell how they change with n."
