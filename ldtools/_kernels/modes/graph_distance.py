"""Distances along a neighbour graph, from the border between two clusters."""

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
def _precedes(key: float, node: int, other_key: float, other_node: int) -> bool:
    return (key < other_key) | ((key == other_key) & (node < other_node))


@kernel
def _rise(
    keys: Floats, heap: Ints, places: Ints, place: int | np.int64, key: float, node: int
) -> None:
    """Put a node into a binary heap, at `place` or as far above it as it belongs.

    The top is at 1, and `places` says where each node is, so that none has to enter twice.
    """
    own, one = np.uint64(place), np.uint64(1)
    while own > one and _precedes(key, node, keys[own >> one], heap[own >> one]):
        keys[own], heap[own] = keys[own >> one], heap[own >> one]
        places[np.uint64(heap[own])] = own
        own >>= one
    keys[own], heap[own], places[np.uint64(node)] = key, node, own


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
    keys, heap = np.empty(len(members) + 2), np.empty(len(members) + 2, np.int64)
    places, size, one = np.zeros(len(labels), np.int64), 0, np.uint64(1)
    # No path can improve on −1, so the other clusters' nodes need no test of their own.
    best = np.full(len(labels), -1.0)
    for node in members:
        best[node] = np.inf
    # Edges run both ways, so the border can be found from the smaller side.
    n_others = 0
    for label in labels:
        n_others += label == other
    is_smaller = len(members) <= n_others
    for near in range(len(labels)):
        if labels[near] == (own if is_smaller else other):
            for edge in range(np.uint64(starts[near]), np.uint64(starts[near + 1])):
                node, source = (near, ends[edge]) if is_smaller else (ends[edge], near)
                if labels[source] == other and lengths[edge] < best[node]:
                    best[node], sources[node] = lengths[edge], source
    for node in members:
        if best[node] < np.inf:
            size += 1
            _rise(keys, heap, places, size, best[node], node)
    while size:
        distance, node, last_key, last_node = keys[1], heap[1], keys[size], heap[size]
        keys[size], hole = np.inf, np.uint64(1)
        size -= 1
        # The hole at the top sinks to the bottom, with no branch to mispredict.
        while np.int64(hole << one) <= size:
            left, right = hole << one, (hole << one) | one
            child = left | np.uint64(_precedes(keys[right], heap[right], keys[left], heap[left]))
            keys[hole], heap[hole], places[np.uint64(heap[child])] = keys[child], heap[child], hole
            hole = child
        if size:
            _rise(keys, heap, places, np.int64(hole), last_key, last_node)
        for edge in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
            end, length = np.uint64(ends[edge]), distance + lengths[edge]
            if length < best[end]:
                if best[end] == np.inf:
                    size += 1
                    places[end] = size
                best[end], sources[end] = length, sources[node]
                _rise(keys, heap, places, places[end], length, ends[edge])
    for node in members:
        distances[node] = best[node]
