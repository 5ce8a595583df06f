"""Whether a ridge goes round the dip of a view, as it does between the arms of a horseshoe.

If every cross-section of the cloud is alike, the density is that of the view times a fixed one,
and a dip in the view is a dip in the density. Otherwise the density itself must be looked at.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.spatial import KDTree
from scipy.special import chdtrc, pdtr

from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints
from ldtools.excess_mass._gain import line_gain, valleys
from ldtools.excess_mass._projections import View, drawn_in

_DOUBT_ROWS = 6
_ROWS_TO_SEE_A_BEND = 150
_MAX_SLICES = 8
_PEAK_QUANTILE = 0.85
_PROBES = 400
_MIN_IN_DISC = 4


class Crossing(NamedTuple):
    """The p-value of a ridge across a valley, and its density as a share of the lower side's."""

    pvalue: float
    share: float


def best_crossing(view: View) -> Crossing:
    """The densest way across the view's valley. Its p-value is 0 if the cross-sections are alike.

    So is its share, unless the rows are too few to be sure of that.
    """
    along = view.points @ view.direction
    n_slices = int(np.clip(math.sqrt(len(along) / 6), 3, _MAX_SLICES))
    slices = _slices(along, n_slices)
    sections = (view.points @ _axes_of_change(view, slices)).T
    alike = [_independence_pvalue(slices, _slices(across, n_slices)) for across in sections]
    # A small sample hides a bend more easily, so less evidence of one is asked of it.
    are_alike = min(alike) * len(alike) > _DOUBT_ROWS / len(along)
    if are_alike and len(along) >= _ROWS_TO_SEE_A_BEND:
        return Crossing(0.0, 0.0)
    (valley,) = valleys(along, line_gain(along, 1)[1], 2)
    crossing = _saddle(np.column_stack([along - valley, sections[np.argmin(alike)]]))
    return crossing._replace(pvalue=0.0) if are_alike else crossing


def _slices(values: Floats, n_slices: int) -> Ints:
    return np.argsort(np.argsort(values)) * n_slices // len(values)


def _axes_of_change(view: View, slices: Ints) -> Floats:
    """Axes across the view that single out changes of mean and spread from slice to slice."""
    basis = null_space(view.direction[None])
    across = drawn_in(view.points) @ basis
    whole, change = np.atleast_2d(np.cov(across.T, bias=True)), np.zeros((basis.shape[1],) * 2)
    for part in (across[slices == each] for each in np.unique(slices)):
        mean, excess = part.mean(axis=0), np.cov(part.T, bias=True) - whole
        change += np.outer(mean, mean) + excess @ excess / 2
    return np.asarray(basis @ np.linalg.eigh(change)[1])


def _independence_pvalue(rows: Ints, columns: Ints) -> float:
    """Pearson's test on the table of two labellings."""
    table = np.zeros((rows.max() + 1, columns.max() + 1))
    np.add.at(table, (rows, columns), 1)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / len(rows)
    return float(chdtrc((len(table) - 1) ** 2, np.sum((table - expected) ** 2 / expected)))


def _saddle(plane: Floats) -> Crossing:
    """Compare the fullest disc on the line x = 0 with like discs in the dense part of each side.

    Every path from side to side crosses that line. So with one mode, one of the sides is no
    denser than the best crossing, whose count is then at least Poisson with that side's mean.
    """
    tree, k = KDTree(plane), max(_MIN_IN_DISC, round(math.sqrt(len(plane)) / 2))
    crossings = np.quantile(plane[:, 1], np.linspace(0, 1, _PROBES))[:, None] * [0, 1]
    radius = nearest_neighbours(tree, crossings, k)[0][:, -1].min()
    others = tree.query_ball_point(plane, radius, return_length=True) - 1
    is_left = plane[:, 0] < 0
    peak = min(np.quantile(others[side], _PEAK_QUANTILE) for side in (is_left, ~is_left))
    return Crossing(float(pdtr(k - 1, peak)), (k - 1) / max(float(peak), 1))
