"""The basins of a nearest-neighbour density, and the evidence that two of them are separate."""

import heapq
import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ldtools._core.order_statistics import at_rank, median
from ldtools._core.types import Floats, Ints
from ldtools._kernels.modes.graph_distance import distances_across
from ldtools.modes._neighbour_graph import climb, count_borders, saddles
from ldtools.modes._neighbourhoods import Neighbourhoods
from ldtools.modes._peaks import roots_of
from ldtools.modes._projected_dip import projected_evidence
from ldtools.modes._recorded_grid import RecordedGrid
from ldtools.modes._valley import Side, chance_depth, valley_evidence

_CLIMBING_NEIGHBOURS = 8
# Enough that a sample from a connected density seldom falls apart before any test is made.
# On a line there is no way round a chance gap, so more are taken, up to √n.
_TOUCHING_NEIGHBOURS, _TOUCHING_ON_A_LINE = 14, 20
_MIN_STRIP = 1.5
_SPARSEST_WINDOWS = 3
_DENSER_THAN_RIVALS = 4
_MIN_DIMENSION_TO_PROJECT = 2.3
_THIN_RATIOS, _END_TO_END_RATIOS = (2.5, 8), (1.6, 3)


class Dip(NamedTuple):
    """Between the clusters with the peaks `high` and `low`. Above 1, it is more than chance."""

    evidence: float
    high: int
    low: int


class Basins:
    """Points labelled by the peak of their cluster.

    `merged` lists the dips that were taken for chance, in the order of their merging, and `held`
    those that stand between the clusters that are left.
    """

    def __init__(self, tree: KDTree, grid: RecordedGrid | None = None) -> None:
        self._grid = grid
        self.local = local = Neighbourhoods(tree)
        self.ranks = _with_small_peaks(local)
        self._graph = local.graph(_TOUCHING_ON_A_LINE if tree.m == 1 else _TOUCHING_NEIGHBOURS)
        self.labels = roots_of(climb(local.graph(_CLIMBING_NEIGHBOURS), self.ranks))
        self._spacings, self._errors = local.random_spacings(), local.log_radius_errors()
        self._points, self._columns = tree.data, tree.data.T.copy()
        self._noise, self._d = local.noise_level(), tree.m
        self._across, self._sources = np.empty(tree.n), np.empty(tree.n, dtype=np.int64)
        self.merged: list[Dip] = []
        self.held: list[Dip] = []

    def merge_shallow(self) -> None:
        """Always try the highest saddle next. A valley that held is tried again if a side grows."""
        edges = saddles(self._graph, self.ranks, self.labels)
        queue = list(range(len(edges)))
        held: dict[tuple[int, int], tuple[int, Dip]] = {}
        while queue:
            edge = heapq.heappop(queue)
            high, low = sorted(self.labels[edges[edge]].tolist(), key=self.ranks.__getitem__)
            if high == low or (high, low) in held:
                continue
            dip = self._dip(high, low, edges[edge, 0])
            if dip.evidence > 1:
                held[high, low] = edge, dip
                continue
            self.merged.append(dip)
            self.labels[self.labels == low] = high
            for pair in [pair for pair in held if high in pair or low in pair]:
                heapq.heappush(queue, held.pop(pair)[0])
        self.held = [dip for _, dip in held.values()]

    def dips(self) -> list[Dip]:
        """Between each two clusters that touch, as the labels now stand."""
        edges = saddles(self._graph, self.ranks, self.labels)
        pairs = (sorted(pair, key=self.ranks.__getitem__) for pair in self.labels[edges].tolist())
        return [
            self._dip(high, low, edge) for (high, low), edge in zip(pairs, edges[:, 0], strict=True)
        ]

    def _dip(self, high: int, low: int, saddle: int) -> Dip:
        groups = [np.flatnonzero(self.labels == label) for label in (high, low)]
        for members, other in zip(groups, (low, high), strict=True):
            distances_across(self._graph, self.labels, members, other, self._across, self._sources)
        # A cluster that was asked for by number may have pieces with no path to the border.
        groups = [members[np.isfinite(self._across[members])] for members in groups]
        both = np.concatenate(groups)
        log_radii = self.local.log_radii[both]
        dimension = 1 / max(median(self._errors[both]) * math.sqrt(self.local.k), 1e-9)
        thinness = max(
            np.interp(dimension, (1, 2), (1, 0)),
            self._thinness(groups, log_radii),
            _end_to_end(*(self._columns.take(each, axis=1) for each in groups)),
        )
        # In many columns the noise of the neighbours' distances is understated, so none is given.
        leeway = (1 - thinness) * np.interp(dimension, (2.5, 4), (1, 0)) if self._d > 1 else 0
        # A peak is the highest of its rivals. On a thread, with no way round, the saddle is
        # also the lowest of its own.
        peak = self._peak_evidence(both, low, saddle, leeway) / (1 + thinness)
        # Chance cannot dig so low a valley among rows that are far denser than the lower peak.
        least = self.local.log_radii[low] - math.log(_DENSER_THAN_RIVALS) / dimension
        n_rivals = int(np.count_nonzero(log_radii >= least))
        evidence = max(peak, self._valley_evidence(groups, n_rivals, leeway))
        # Two chance dips pooled can reach √2 times as many standard errors as one.
        if evidence > 1 and count_borders(self._graph, self.labels, high, low) > 1:
            evidence /= math.sqrt(2)
        # A thin or flat shape that curves shows a dip in projection where it has none.
        if self._d == 1 or (dimension > _MIN_DIMENSION_TO_PROJECT and self._d > 2 and not thinness):
            evidence = max(evidence, projected_evidence(*(self._points[each] for each in groups)))
        if evidence > 1 and self._grid and self._grid.are_next(*self._points[[high, low]]):
            evidence = 1  # Undecided: it is merged, and counts as a close call.
        return Dip(float(evidence), high, low)

    def _thinness(self, groups: list[Ints], log_radii: Floats) -> float:
        """From 0, for two clusters that are together as wide as long, to 1 for a thread."""
        window = 2 * math.sqrt(2) * math.exp(median(log_radii))
        depths = [at_rank(self._across[each], int(0.9 * (len(each) - 1))) for each in groups]
        length = sum(depths) / window
        width = len(log_radii) / self.local.k / max(length, 1e-9)
        return float(np.interp(length / width, _THIN_RATIOS, (0, 1)))

    def _peak_evidence(self, members: Ints, low: int, saddle: int, leeway: float) -> float:
        """The lower peak's persistence, as a multiple of what chance allows."""
        local = self.local
        n_chances = np.count_nonzero(self.ranks[members] <= self.ranks[saddle]) / local.k
        error = math.hypot(self._errors[low], self._errors[saddle])
        persistence = local.log_radii[saddle] - local.log_radii[low]
        return float(persistence / max(error * chance_depth(n_chances, self._d, leeway), 1e-9))

    def _valley_evidence(self, groups: list[Ints], n_rivals: int, leeway: float) -> float:
        least_width = _MIN_STRIP * min(map(self._radius_at_border, groups))
        one, another = map(self._side, groups)
        return valley_evidence(one, another, least_width, n_rivals, self._d, leeway) / self._noise

    def _side(self, members: Ints) -> Side:
        # The border lies halfway across a gap, and no nearer to the other side than one spacing.
        half_gaps, spacings = self._across[self._sources[members]] / 2, self._spacings[members]
        return Side(self._across[members] - np.maximum(half_gaps, spacings), spacings)

    def _radius_at_border(self, members: Ints) -> float:
        count = min(10, len(members))
        nearest = members[np.argpartition(self._across[members], count - 1)[:count]]
        return float(self.local.radii[nearest].mean())


def _with_small_peaks(local: Neighbourhoods) -> Ints:
    """The ranks by density, with the sparsest rows put in order by their few nearest neighbours.

    A group of fewer than k rows has others among its k nearest. So it comes out sparse and has
    no peak, and its rows would climb into the next cluster before any dip was weighed.
    """
    ranks, sparsest = local.ranks.copy(), np.argsort(local.ranks)[-_SPARSEST_WINDOWS * local.k :]
    ranks[sparsest[np.argsort(local.close_radii(sparsest), kind="stable")]] = local.ranks[sparsest]
    return ranks


def _end_to_end(first: Floats, second: Floats) -> float:
    """From 0 to 1, how plainly two clusters are both drawn out along the line between them.

    Their points come as columns, which NumPy takes many times faster.
    """
    one, other = first.mean(axis=1), second.mean(axis=1)
    step = other - one
    if len(step) == 1 or not step.any():
        return 0.0
    step /= np.linalg.norm(step)
    offsets = np.hstack([first - one[:, None], second - other[:, None]])
    along = step @ offsets
    offsets -= step[:, None] * along
    # The greatest singular value, by way of the smaller of the two matrices of products.
    products = offsets @ offsets.T if len(step) <= len(along) else offsets.T @ offsets
    across = max(np.linalg.eigvalsh(products)[-1], 1e-300)
    return float(np.interp(math.sqrt(along @ along / across), _END_TO_END_RATIOS, (0, 1)))
