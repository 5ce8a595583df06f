"""Tells when two peaks of rounded data are too close for the recording to show a dip."""

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.ties import cells
from ldtools._core.types import Floats


class RecordedGrid:
    """The cells of the values in each column, in a cloud's coordinates."""

    def __init__(self, cloud: Cloud) -> None:
        self._sites = cloud.sites
        rows = np.repeat(cloud.sites, cloud.copies, axis=0)
        self._cells = [cells(column)[:3] for column in rows.T]

    def are_next(self, one: Floats, other: Floats) -> bool:
        """Whether two points lie in the same cell of repeated values, or in two that touch.

        No value can be recorded between such points, so the spreading alone can make a dip there.
        Two piles that meet at a corner, with no row beside them, do not count.
        """
        box, n_stepped = [], 0
        for (low, high, copies), *ends in zip(self._cells, one, other, strict=True):
            first, last = np.maximum(np.searchsorted(low, sorted(ends), side="right") - 1, 0)
            is_gap = low[last] - high[first] > 1e-6 * (high[first] - low[first])
            if is_gap or min(copies[first], copies[last]) == 1:
                return False
            n_stepped += int(last > first)
            box.append((low[first], high[last]))
        least, greatest = np.transpose(box)
        n_sites = np.sum(((self._sites >= least) & (self._sites <= greatest)).all(axis=1))
        return bool(n_stepped < 2 or n_sites > 2)
