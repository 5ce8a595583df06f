"""Rows that follow from the rows before them, and columns that follow from the other columns."""

import math

import numpy as np

from ldtools._core.types import Floats

DETERMINED = 1e-12
_MIN_ERRORS = 4
_SORTED = 0.85
# For an autoregression the ratio is 0.68 at 0.6, and falls to 0.5. It is 1 for independent rows.
_LAG, _GROWTH = 4, 0.68


def autocorrelation(rows: Floats) -> float:
    """The greatest lag-one rank correlation of a column, if the rows are in series; otherwise 0.

    A table that is only sorted, or set out group by group, is correlated too. But in a series the
    rows drift further apart with each step.
    """
    rows = rows[np.append(True, (rows[1:] != rows[:-1]).any(axis=1))]
    if len(rows) <= _MIN_ERRORS**2:
        return 0.0
    scores = np.array([_rank_scores(column) for column in rows.T])
    # A column that nearly always moves one way was sorted on, perhaps group by group, and it
    # carries along any column that is like it.
    signs = np.sign(np.diff(scores))
    is_sorted = np.abs(signs.sum(axis=1)) >= _SORTED * np.abs(signs).sum(axis=1)
    is_carried = (np.abs(scores @ scores[is_sorted].T) > _SORTED).any(axis=1)
    found = [0.0]
    for ranks in scores[~is_sorted & ~is_carried]:
        lag_one = float(ranks[1:] @ ranks[:-1])
        is_clear = lag_one * math.sqrt(len(rows)) > _MIN_ERRORS
        if is_clear and _usual_change(ranks, 1) < _GROWTH * _usual_change(ranks, _LAG):
            found.append(lag_one)
    return max(found)


def _rank_scores(column: Floats) -> Floats:
    """Mid-ranks with mean 0 and length 1, so that their products are correlations."""
    _, position, copies = np.unique(column, return_inverse=True, return_counts=True)
    ranks = (copies.cumsum() - copies / 2 - len(column) / 2)[position]
    return np.asarray(ranks / (np.linalg.norm(ranks) or 1))


def _usual_change(values: Floats, lag: int) -> float:
    """The largest quarter are left out, since they may be steps from one group to the next."""
    changes = np.sort(np.abs(values[lag:] - values[:-lag]))
    return float(changes[: 3 * len(changes) // 4].mean())


def unexplained_shares(rows: Floats) -> Floats:
    """Each column's share of variance that is left by a linear fit to the columns before it."""
    (n, d), centred = rows.shape, rows - rows.mean(axis=0)
    basis, shares = np.empty((n, 0)), np.ones(d)
    # With too few rows, every column would be explained.
    for column in np.flatnonzero((np.ptp(rows, axis=0) > 0) & (n >= 2 * d + 2)).tolist():
        unit = centred[:, column] / np.abs(centred[:, column]).max()
        left = unit - basis @ (basis.T @ unit)
        shares[column] = left @ left / (unit @ unit)
        if shares[column] > DETERMINED:
            basis = np.column_stack([basis, left / np.linalg.norm(left)])
    return shares
