"""Tells the equal rows that rounding makes from those that are one observation, repeated.

Rounding fills the cells of a grid with counts that scatter as Poisson's do about a smooth density.
Repeats, weights and the rejected steps of a Metropolis chain make them scatter more.
"""

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.spatial import KDTree
from scipy.special import chdtrc

from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.order_statistics import median
from ldtools._core.ties import are_like, is_on_grid
from ldtools._core.types import Bools, Floats, Ints
from ldtools.examination._dependence import unexplained_shares
from ldtools.examination._piles import SCALE_POINTS

_FREE_SHARE = 0.1
_GAPS_BESIDE = 25
_FAR_CELLS, _NEAR_CELLS = 4, 2.5
_MAX_OVER_NEIGHBOURS = 3
_OUTLYING_TERM = 20
_DF_A_TERM = 0.4  # Successive terms share their counts.
_LEVEL = 0.002
_MIN_GROUP, _ISOLATION = 8, 0.95


def credible_copies(sites: Floats, copies: Ints, is_capped: Bools) -> Ints:
    """How many independent observations each distinct row stands for."""
    if len(sites) <= SCALE_POINTS or copies.max() == 1:
        return copies
    copies = copies // np.gcd.reduce(copies) if len(sites) > 2 * SCALE_POINTS else copies
    # A column that the others nearly decide would make each line of the grid a spike.
    is_free = unexplained_shares(sites) > _FREE_SHARE
    cells = np.column_stack([_cell_numbers(column, copies) for column in sites.T[is_free]])
    copies = np.maximum(np.rint(copies / dispersion(cells, copies)), 1).astype(np.int64)
    # Rounding cannot fill one cell far more than those round it. But a pile in a void is a group.
    piles = np.flatnonzero((copies > 1) & ~is_capped)
    around = KDTree(cells).query(cells[piles], 2 * cells.shape[1] + 3, 0, np.inf, _NEAR_CELLS)[1]
    beside = np.where(around == piles[:, None], 0, np.append(copies, 0)[around]).max(axis=1)
    credible = copies.copy()
    credible[piles] = np.clip(_MAX_OVER_NEIGHBOURS * beside, 1, copies[piles])
    if len(large := piles[(beside == 0) & (copies[piles] >= _MIN_GROUP)]):
        gaps = nearest_neighbours(KDTree(sites), sites, 2)[0][:, -1]
        groups = large[gaps[large] >= np.quantile(gaps, _ISOLATION)]
        credible[groups] = copies[groups]
    return credible


def _cell_numbers(column: Floats, copies: Ints) -> Ints:
    """Each value's place on the column's grid, with long empty stretches cut short.

    The grid's step is the least gap nearby. A run of like gaps is a grid too, as in logged counts.
    """
    values, position = np.unique(column, return_inverse=True)
    is_mark = is_on_grid(np.bincount(position, copies).astype(np.int64))
    values, position = values[is_mark], (is_mark.cumsum() - 1)[position]
    if len(values) <= SCALE_POINTS:
        return np.asarray(position)
    gaps = np.diff(values)
    steps = np.floor(np.minimum(gaps / minimum_filter1d(gaps, _GAPS_BESIDE), _FAR_CELLS) + 0.49)
    is_like = np.pad(are_like(gaps), 1, constant_values=True)
    is_run = is_like[:-1] & is_like[1:]
    return np.asarray(np.append(0, np.where(is_run, 1, steps).cumsum())[position], dtype=np.int64)


def dispersion(cells: Ints, copies: Ints) -> float:
    """The variance of the cells' counts over their mean, or 1 if chance explains the excess.

    Along a line of the grid, noise makes successive second differences alternate in sign, and a
    smooth density does not. So a peak or a valley is not taken for scatter.
    """
    along = int(cells.max(axis=0).argmax())
    length = int(cells[:, along].max())
    if length < SCALE_POINTS + 2:
        return 1.0
    lines = np.unique(np.delete(cells, along, axis=1), axis=0, return_inverse=True)[1].ravel()
    keys = lines * (length + _FAR_CELLS) + cells[:, along]
    order = np.argsort(keys)
    places = _FAR_CELLS + np.append(0, np.minimum(np.diff(keys[order]), _FAR_CELLS).cumsum())
    counts = np.zeros(places[-1] + _FAR_CELLS)
    # The ends are left out, since an edge or a cap is no scatter.
    np.add.at(counts, places, np.where(cells[order, along] % length > 0, copies[order], np.nan))
    bends = np.diff(counts, 2)
    terms, means = -bends[1:] * bends[:-1], 2 * (counts[1:-2] + counts[2:-1])
    is_known = (means > 0) & np.isfinite(terms)
    terms, means = terms[is_known], means[is_known]
    if not len(terms):
        return 1.0
    ratios = np.abs(terms / means)
    is_usual = ratios <= _OUTLYING_TERM * max(median(ratios), 1)
    # Full cells are trusted less than in proportion, since they also hold the most curvature.
    weights = means[is_usual] ** -0.5
    shares = weights * means[is_usual]
    estimate = weights @ terms[is_usual] / shares.sum()
    df = _DF_A_TERM * shares.sum() ** 2 / (shares @ shares)
    # A few cells give a rough estimate, so it is taken one standard error low.
    return float(estimate / (1 + np.sqrt(2 / df))) if chdtrc(df, df * estimate) < _LEVEL else 1.0
