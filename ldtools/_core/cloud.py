"""A sample in a form that does not depend on its units, its offset or the order of its rows."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.distance_tables import warn_if_distances
from ldtools._core.frame import Frame
from ldtools._core.input import Sample, as_sample
from ldtools._core.neighbours import nearest_neighbours
from ldtools._core.types import Floats, Ints, Table


class Cloud:
    """The distinct rows of a sample, sorted, in centred working coordinates.

    Row r of the sample is `sites[site_of[r]]`. Site s first occurs in row `row_of[s]`, and
    `copies[s]` times in all. A length of 1 in the data's units is `unit` here.
    """

    def __init__(self, sample: Sample) -> None:
        self.sample, self.frame = sample, Frame(sample.values)
        self.unit, data = self.frame.unit, self.frame.data
        self._origin = data[len(data) // 2]
        is_new = np.append(True, np.not_equal(data[1:], data[:-1], order="F").any(axis=1))
        self.sites: Floats = data.compress(is_new, axis=0) - self._origin
        self.row_of: Ints = self.frame.rows[is_new]
        self.site_of: Ints = np.empty(sample.n, dtype=np.int64)
        self.site_of[self.frame.rows] = np.cumsum(is_new) - 1
        self.copies: Ints = np.bincount(self.site_of)

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.sites)

    def place(self, points: Floats) -> Floats:
        return np.asarray(self.frame.place(points).points - self._origin)

    def restore(self, points: Floats) -> Floats:
        return self.frame.restore(points + self._origin)

    def nearest_site(self, points: Floats) -> Ints:
        """For checked points in the data's units."""
        return nearest_neighbours(self.tree, self.place(points), 1)[1][:, 0]


def as_cloud(data: Table) -> Cloud:
    sample = as_sample(data)
    warn_if_distances(sample)
    sample.warn_if_spreads_differ()
    return Cloud(sample)
