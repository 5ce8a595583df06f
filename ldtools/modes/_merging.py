"""Cuts the points into too many pieces, and merges those that no evidence keeps apart."""

from __future__ import annotations

import copy
import heapq
import math
from typing import NamedTuple

import numpy as np

from ldtools._core.types import Ints
from ldtools.modes._evidence import Pair, evidence
from ldtools.modes._graph_cuts import FEW_COLUMNS, split, weights_between
from ldtools.modes._neighbour_graph import climb, saddles
from ldtools.modes._neighbourhoods import Neighbourhoods
from ldtools.modes._peaks import highest_of_each, roots_of
from ldtools.modes._recorded_grid import RecordedGrid

# A large sample climbs among more, since each chance peak has to be weighed against all its rows.
_CLIMBING_NEIGHBOURS = (8, 14)
_PIECES_A_ROOT = 0.5


class Dip(NamedTuple):
    """Between the clusters with the peaks `high` and `low`."""

    evidence: float
    high: int
    low: int


class _Border(NamedTuple):
    """The highest point by which one cluster leads to another, and the weight of their edges."""

    saddle: int
    weight: float


def pieces(local: Neighbourhoods) -> Ints:
    """Each point's peak. In many columns all distances are alike and a climb strays, so cut."""
    if local.d <= FEW_COLUMNS:
        neighbours = int(np.clip(local.k // 8, *_CLIMBING_NEIGHBOURS))
        return roots_of(climb(local.graph(neighbours), local.ranks))
    whole = np.zeros(len(local.ranks), dtype=np.int64)
    count = math.ceil(_PIECES_A_ROOT * math.sqrt(len(whole)))
    return highest_of_each(split(local, whole, count), local.ranks)


class Merger:
    """Points labelled by the peak of their cluster, and the borders between the clusters."""

    def __init__(self, local: Neighbourhoods, labels: Ints, grid: RecordedGrid | None) -> None:
        self._local, self.labels, self._grid = local, labels.copy(), grid
        peaks, numbers, sizes = np.unique(labels, return_inverse=True, return_counts=True)
        self._sizes = dict(zip(peaks.tolist(), sizes.tolist(), strict=True))
        self._borders: dict[int, dict[int, _Border]] = {peak: {} for peak in self._sizes}
        self.refused: list[Dip] = []
        self._weighed: dict[tuple[int, ...], Dip] = {}
        edges = saddles(local.touching, local.ranks, labels)
        weights = np.zeros(len(edges))
        if local.d > FEW_COLUMNS:
            weights = weights_between(local, numbers)[*numbers[edges].T]
        for (a, b), saddle, weight in zip(
            labels[edges].tolist(), edges[:, 0], weights, strict=True
        ):
            self._borders[a][b] = self._borders[b][a] = _Border(saddle, weight)

    def merged(self, standard: float) -> Merger:
        """A copy, merged closest pair first until every dip has more evidence than `standard`."""
        new = copy.copy(self)
        new.labels, new._sizes = self.labels.copy(), self._sizes.copy()
        new._borders = {peak: borders.copy() for peak, borders in self._borders.items()}
        queue, new.refused = sorted(new._entry(*pair) for pair in new._pairs()), []
        while queue:
            *_, high, low = entry = heapq.heappop(queue)
            is_current = low in new._borders.get(high, ()) and entry == new._entry(high, low)
            if is_current and (dip := new._dip(high, low)).evidence <= standard:
                new.refused.append(dip)
                new._join(high, low)
                for other in new._borders[high]:
                    heapq.heappush(queue, new._entry(high, other))
        return new

    @property
    def n_clusters(self) -> int:
        return len(self._sizes)

    def dips(self) -> list[Dip]:
        """Between each two clusters that touch."""
        return [self._dip(*pair) for pair in self._pairs()]

    def _pairs(self) -> list[tuple[int, int]]:
        ranks = self._local.ranks
        return [(a, b) for a, each in self._borders.items() for b in each if ranks[a] < ranks[b]]

    def _entry(self, a: int, b: int) -> tuple[float, int, int, int]:
        """Pieces of a graph go by the cost of the cut between them, and basins by their saddle."""
        ranks, (saddle, weight) = self._local.ranks, self._borders[a][b]
        high, low = (a, b) if ranks[a] < ranks[b] else (b, a)
        return (
            -round(weight / self._sizes[a] + weight / self._sizes[b], 10),
            ranks[saddle],
            high,
            low,
        )

    def _dip(self, high: int, low: int) -> Dip:
        key = high, low, self._sizes[high], self._sizes[low]
        if key not in self._weighed:
            pair = Pair(self._local, self.labels, high, low)
            found = evidence(pair, self._borders[high][low].saddle)
            if found > 1 and self._grid and self._grid.are_next(*self._local.points[[high, low]]):
                found = 1  # Undecided: it is merged, and counts as a close call.
            self._weighed[key] = Dip(float(found), high, low)
        return self._weighed[key]

    def _join(self, high: int, low: int) -> None:
        self.labels[self.labels == low] = high
        self._sizes[high] += self._sizes.pop(low)
        for other, border in self._borders.pop(low).items():
            del self._borders[other][low]
            if other != high:
                own = self._borders[high].get(other, _Border(border.saddle, 0))
                saddle = min(own.saddle, border.saddle, key=self._local.ranks.__getitem__)
                joined = _Border(saddle, own.weight + border.weight)
                self._borders[high][other] = self._borders[other][high] = joined
