"""Distances along a neighbour graph, from the border between two clusters."""

import heapq
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel


class Graph(NamedTuple):
    """The edges of node i are `starts[i]:starts[i + 1]`."""

    starts: Ints
    ends: Ints
    lengths: Floats


@kernel
def distances_across(
    graph: Graph, labels: Ints, members: Ints, other: int, distances: Floats, sources: Ints
) -> None:
    """For each member of one cluster, the nearest node of the `other`, and how far it is.

    Dijkstra's method, on paths that stay in the cluster until their last edge. The two
    outputs are indexed by node, and only the members' entries are written.
    """
    starts, ends, lengths = graph
    own = labels[members[0]]
    frontier = [(0.0, members[0])]
    frontier.pop()
    for node in members:
        distances[node] = np.inf
        for edge in range(starts[node], starts[node + 1]):
            if labels[ends[edge]] == other and lengths[edge] < distances[node]:
                distances[node], sources[node] = lengths[edge], ends[edge]
        if distances[node] < np.inf:
            heapq.heappush(frontier, (distances[node], node))
    while frontier:
        distance, node = heapq.heappop(frontier)
        if distance > distances[node]:
            continue
        for edge in range(starts[node], starts[node + 1]):
            end = ends[edge]
            if labels[end] == own and distance + lengths[edge] < distances[end]:
                distances[end], sources[end] = distance + lengths[edge], sources[node]
                heapq.heappush(frontier, (distances[end], end))
