"""How the modes of one sample change with the amount of smoothing."""

from __future__ import annotations

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.arguments import check_choice, check_integer, check_positives
from ldtools._core.input import as_sample
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.warn import silenced
from ldtools._core.wording import rounded
from ldtools.depth.level_sets import level_set_family
from ldtools.modes.bandwidth import select_bandwidth
from ldtools.modes.depth_clustering import depth_clustering
from ldtools.modes.kernel_density import kernel_density
from ldtools.modes.mean_shift import mean_shift
from ldtools.modes.portrait import PhasePortrait, phase_portrait
from ldtools.modes.tau_approximation import tau_approximation
from ldtools.modes.tree import cluster_tree

SPECK = 0.02
WIDTH_OF = {"depth": "tau", "mean_shift": "bandwidth"}
JUST_BELOW = 0.7  # Of a saddle's height. There a set is one piece, with a plain neck.
_N_WIDTHS = 18


class Saddle(NamedTuple):
    """Where the two chief peaks of a tau-approximation meet, as returned by `first_saddle`.

    Attributes
    ----------
    tau : float
        The tau of the estimate.
    height : float
        The level at which the two peaks' components join.
    peak : float
        The height of the lower of the two peaks.
    """

    tau: float
    height: float
    peak: float


def first_saddle(data: Table, taus: ArrayLike) -> Saddle | None:
    """Find the first tau at which the level set splits in two at a level well above 0.

    That is where the splitting is easiest to watch. Nothing is tested for significance.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The sample.
    taus : array_like
        The values of tau to try, in order.

    Returns
    -------
    Saddle or None
        The first saddle that is over 0.3 as high as its lower peak, and below which the level set
        is one piece. It is None if no tau has one.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.studies.first_saddle(ld.standardize(ld.datasets.old_faithful()), [0.3, 0.6, 1.5]).tau
    1.5
    """
    for tau in check_positives("taus", taus).ravel().tolist():
        family = level_set_family(data, tau=tau)
        tree = cluster_tree(family)
        second = np.argsort(-tree.persistence)[:2][-1]
        height, peak = float(tree.merges[second]), float(tree.births[second])
        if height > 0.3 * peak and family.count_components(JUST_BELOW * height) == 1:
            return Saddle(tau, height, peak)
    return None


def climb(values: Floats, method: str, width: float) -> Any:
    """The algorithm's own result."""
    if method == "depth":
        return depth_clustering(values, tau=width)
    return mean_shift(values, bandwidth=width)


def smooth_flow(values: Floats, method: str, width: float, bounds: Floats) -> PhasePortrait:
    if method == "depth":
        return phase_portrait(tau_approximation(values, tau=width), values, bounds)
    return phase_portrait(kernel_density(values, bandwidth=width), values, bounds)


def usual_widths(values: Floats, method: str) -> Floats:
    """From far too rough to far too smooth, round the method's default."""
    if method == "depth":
        low, high = tau_approximation(values).tau * np.array([1 / 3.5, 7])
    else:
        low, high = select_bandwidth(values, "gradient") * np.array([1 / 4, 4])
    return np.array([rounded(width) for width in np.geomspace(low, high, _N_WIDTHS)])


def count_main_modes(labels: Ints) -> int:
    """A few rows that chance has put together in a tail make a mode too, but only a speck."""
    return int(np.sum(np.bincount(labels[labels >= 0]) >= SPECK * len(labels)))


def count_modes(
    data: Table, *, method: str = "depth", steps: bool = False, bounds: Table | None = None
) -> pd.DataFrame:
    """Count the modes that the rows climb to, over a range of tau or of the bandwidth.

    Parameters
    ----------
    data : array_like of shape (n,) or (n, 2)
        The sample.
    method : {"depth", "mean_shift"}, default "depth"
        Whether the rows climb the tau-approximation or a kernel estimate.
    steps : bool, default False
        Whether they climb by the steps of `depth_clustering` or `mean_shift`, and not along the
        smooth flow of `phase_portrait`.
    bounds : array_like of shape (2, d), optional
        The box within which the smooth flow is followed. The default has room round the data.

    Returns
    -------
    DataFrame
        A row for each of 18 values of `width`, with the number of `modes`, and the number of
        `main_modes`, which at least 2% of the rows reach.

    See Also
    --------
    steadiest_widths : Choose a width from this table.

    Examples
    --------
    >>> import ldtools as ld
    >>> counts = ld.studies.count_modes(ld.datasets.old_faithful()["eruptions"])
    >>> int(counts["main_modes"].mode()[0])
    2
    """
    values, method = as_sample(data).values, check_choice("method", method, WIDTH_OF)
    if bounds is None:
        margin = 0.1 * np.ptp(values, axis=0).max()
        bounds = [values.min(axis=0) - margin, values.max(axis=0) + margin]
    box, rows = as_sample(bounds).values, []
    with silenced():  # Most of these widths are meant to be wrong.
        for width in usual_widths(values, method).tolist():
            fit = climb(values, method, width) if steps else smooth_flow(values, method, width, box)
            rows.append((width, len(fit.modes), count_main_modes(fit.labels)))
    return pd.DataFrame(rows, columns=["width", "modes", "main_modes"])


def steadiest_widths(counts: pd.DataFrame, n_modes: int) -> Floats:
    """Give the widths over which a number of modes holds longest, from the most apt.

    Among the runs of widths with `n_modes` main modes, it takes the longest of those with the
    fewest other modes. If there is none, it takes the longest run with any one count.

    Parameters
    ----------
    counts : DataFrame
        A table from `count_modes`.
    n_modes : int
        The number of main modes that is wanted.

    Returns
    -------
    ndarray
        The run's widths in rising order, less up to two at its rough end.

    Examples
    --------
    >>> import ldtools as ld
    >>> counts = ld.studies.count_modes(ld.datasets.old_faithful()["eruptions"])
    >>> float(ld.studies.steadiest_widths(counts, 2)[0]) < 1
    True
    """
    modes, main = counts["modes"].to_numpy(), counts["main_modes"].to_numpy()
    specks = np.where(main == check_integer("n_modes", n_modes), modes - main, np.inf)
    runs = [list(run) for _, run in groupby(range(len(counts)), lambda i: (modes[i], main[i]))]
    best = min(runs, key=lambda run: (specks[run[0]], -len(run)))
    return counts["width"].to_numpy(dtype=float)[best[min(len(best) // 2, 2) :]]
