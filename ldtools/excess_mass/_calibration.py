"""How far to magnify a fitted ellipsoid so that it holds a given share of new rows.

This is the cross-conformal method (Vovk, 2015, Annals of Mathematics and Artificial Intelligence
74), with a row's score the magnification at which a fit to other rows reaches it.
"""

import math
from collections.abc import Callable

import numpy as np

from ldtools._core.arguments import check_rows_for
from ldtools._core.geometry import is_flat
from ldtools._core.input import Sample
from ldtools.examination import Examination
from ldtools.excess_mass._solvers.oval import Oval
from ldtools.excess_mass._solvers.workspace import Workspace

_FOLDS = 10


def calibrate(
    space: Workspace,
    fit: Callable[[Sample], tuple[Workspace, Oval]],
    probability: float,
    random: np.random.Generator,
) -> tuple[float, float]:
    """The square of the factor, and the share gained there for each fitted volume that is added."""
    values, (n, d) = space.sample.values, space.sample.values.shape
    check_rows_for(probability, n)
    # Copies of a row are left out together. The workspace's order is the same in any coordinates.
    fold_of_site = np.empty(len(space.order), dtype=np.int64)
    fold_of_site[space.order] = random.permutation(len(space.order)) % _FOLDS
    folds, squares = fold_of_site[space.cloud.site_of], np.empty(n)
    if Examination(space.cloud)._is_coarse:
        # Then equal rows are different draws, and new rows equal them too.
        folds[np.argsort(np.argsort(space.order)[space.cloud.site_of])] = (
            random.permutation(n) % _FOLDS
        )
    for fold in np.unique(folds):
        is_out = folds == fold
        if is_flat(values[~is_out]):
            raise ValueError(
                "A probability is measured by leaving out a tenth of the distinct rows, but the "
                "rest then have no volume. Use more rows, or give alpha."
            )
        others, oval = fit(Sample(values[~is_out], None))
        squares[is_out] = oval.forms(others.place(values[is_out]))
    # A new row is as likely to take any of the n + 1 places among the scores.
    square = np.sort(squares)[min(math.ceil(round(probability * (n + 1), 8)), n) - 1]
    scores, counts = np.unique(squares, return_counts=True)
    step = min(probability, 1 - probability) / 2
    shares = [probability - step, probability + step]
    low, high = np.interp(shares, np.append(0, counts.cumsum() / n), np.append(0, scores))
    return float(square), float(2 * step / (high ** (d / 2) - low ** (d / 2)))
