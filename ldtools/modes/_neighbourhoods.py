"""What each point's nearest neighbours say of the density, its dimension and its randomness."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.special import digamma

from ldtools._core.types import Floats
from ldtools._kernels.modes.graph_distance import Graph
from ldtools.modes._neighbour_graph import neighbour_graph
from ldtools.modes._own_neighbours import own_neighbours
from ldtools.modes._peaks import ranks_from_the_top

_LOCAL = 6
_LINKED = 10
_FAR = 14
# Enough that a sample from a connected density seldom falls apart before any test is made.
# On a line there is no way round a chance gap, so more are taken, up to √n.
_TOUCHING, _TOUCHING_ON_A_LINE = 14, 20
_SPARSEST_WINDOWS = 3


class Neighbourhoods:
    """All rest on one fact: in a random sample, E log r_j = digamma(j)/dimension + a constant.

    Attributes
    ----------
    log_radii, ranks
        The log root mean square distance to the `k` = √n nearest, and the order of the points
        by it. The log density is −dimension times this, up to a constant.
    radii
        The distance to the sixth nearest, or in a large sample to the (n/300)-th.
    touching
        The graph in which clusters touch.
    """

    def __init__(self, tree: KDTree) -> None:
        self.k = min(max(_LOCAL, math.isqrt(tree.n)), tree.n - 1)
        distances, self._near = own_neighbours(tree, max(self.k, _FAR) + 1)
        self._distances = np.maximum(distances, 1e-140, out=distances)
        nearest = distances[:, 1 : self.k + 1]
        squares = np.einsum("ij,ij->i", nearest, nearest) / self.k
        self.log_radii, self.ranks = np.log(squares) / 2, ranks_from_the_top(1 / squares)
        self.radii = self._distances[:, : max(_LOCAL, tree.n // 300) + 1][:, -1]
        self.tree, self.points, self.d = tree, tree.data, tree.m
        self.touching = self.graph(_TOUCHING_ON_A_LINE if tree.m == 1 else _TOUCHING)
        self._rank_the_sparsest()

    def graph(self, neighbours: int) -> Graph:
        return neighbour_graph(
            self._distances[:, : neighbours + 1], self._near[:, : neighbours + 1]
        )

    def _rank_the_sparsest(self) -> None:
        """Put the sparsest rows in order by their ten nearest neighbours.

        A group of fewer than k rows has others among its k nearest. So it comes out sparse and has
        no peak, and its rows would climb into the next cluster before any dip was weighed.
        """
        sparsest = np.argsort(self.ranks)[-_SPARSEST_WINDOWS * self.k :]
        squares = np.mean(self._distances[sparsest, 1 : min(self.k, _LINKED) + 1] ** 2, axis=1)
        self.ranks[sparsest[np.argsort(squares, kind="stable")]] = self.ranks[sparsest]

    @cached_property
    def affinities(self) -> Any:
        """A sparse matrix of weights on the edges, which fall off at the denser end's scale."""
        distances, near = self._distances[:, 1 : _LINKED + 1], self._near[:, 1 : _LINKED + 1]
        (n, k), scales = near.shape, distances[:, : _LOCAL + 1][:, -1]
        ratios = distances / np.minimum(scales[:, None], scales[near])
        weights = np.exp(-(np.minimum(ratios, 30) ** 2)) + 1e-9
        one_way = csr_array((weights.ravel(), near.ravel(), k * np.arange(n + 1)), shape=(n, n))
        return one_way + one_way.T

    @cached_property
    def errors(self) -> Floats:
        """The standard error of `log_radii`, which is near 1 / (dimension √k)."""
        if self.k < 4:
            return np.full(len(self.radii), np.inf)
        inner = self.k // 4
        spread = np.log(self._distances[:, self.k] / self._distances[:, inner])
        inverse_dimensions = spread / (digamma(self.k) - digamma(inner))
        return np.asarray(inverse_dimensions[self._near[:, : self.k]].mean(axis=1) / self.k**0.5)

    @cached_property
    def spacings(self) -> Floats:
        """How near the nearest neighbour would be in a random sample of the local density."""
        if self._distances.shape[1] <= _FAR:
            return self._distances[:, 1]
        near, far = self._distances[:, 4], self._distances[:, _FAR]
        spacings = near * (near / far) ** ((digamma(4) - digamma(1)) / (digamma(_FAR) - digamma(4)))
        return np.asarray(spacings[self._near[:, :_LOCAL]].mean(axis=1))

    @cached_property
    def noise(self) -> float:
        """How irregular the spacing is: 1 for independent draws, down to ½ for an even layout.

        In a random sample of any dimension, log(r₈/r₁) is a sum of exponentials with means in
        the ratios 1, 1/2, ..., 1/7, which fixes its spread relative to its mean.
        """
        if self._distances.shape[1] <= 8:
            return 1.0
        logs, means = np.log(self._distances[:, 8] / self._distances[:, 1]), 1 / np.arange(1, 8)
        observed = logs.std() / max(logs.mean(), 1e-300) / (np.linalg.norm(means) / means.sum())
        # With a margin for its own error, so that random data are hardly ever taken for even.
        return float(np.clip(observed + 3 / math.sqrt(len(logs)), 0.5, 1))
