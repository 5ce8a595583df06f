"""The graph that joins each point to its nearest neighbours."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ldtools._core.types import Floats, Ints
from ldtools._kernels.modes.graph_distance import Graph


def neighbour_graph(distances: Floats, near: Ints) -> Graph:
    """From a query whose first column is the point itself. Edges run both ways."""
    n, k = len(near), near.shape[1] - 1
    # A sparse matrix would drop an edge of length zero.
    lengths = np.maximum(distances[:, 1:].ravel(), 1e-300)
    one_way = csr_array((lengths, near[:, 1:].ravel(), k * np.arange(n + 1)), shape=(n, n))
    both = csr_array(one_way.maximum(one_way.T))
    both.sort_indices()
    return Graph(both.indptr.astype(np.int64), both.indices.astype(np.int64), both.data)


def edge_origins(graph: Graph) -> Ints:
    return np.repeat(np.arange(len(graph.starts) - 1), np.diff(graph.starts))


def climb(graph: Graph, ranks: Ints) -> Ints:
    """Each node's nearest higher neighbour; a peak gets itself."""
    origins = edge_origins(graph)
    rising = np.flatnonzero(ranks[graph.ends] < ranks[origins])
    least = np.full(len(ranks), np.inf)
    np.minimum.at(least, origins[rising], graph.lengths[rising])
    rising = rising[graph.lengths[rising] == least[origins[rising]]]
    nodes, first = np.unique(origins[rising], return_index=True)
    parents = np.arange(len(ranks))
    parents[nodes] = graph.ends[rising[first]]
    return parents


def count_borders(graph: Graph, labels: Ints, first: int, second: int) -> int:
    """In how many separate, sizeable places two clusters touch: two, for the halves of a ring."""
    is_leaving = np.repeat(labels == first, np.diff(graph.starts))
    crossing = np.flatnonzero(is_leaving & (labels == second).take(graph.ends))
    origins = np.searchsorted(graph.starts, crossing, side="right") - 1
    border = np.union1d(origins, graph.ends[crossing])
    edges: Any = csr_array((graph.lengths, graph.ends, graph.starts), shape=(len(labels),) * 2)
    sizes = np.bincount(connected_components(edges[border][:, border], directed=False)[1])
    return int(np.sum(sizes >= sizes.max() / 4))


def saddles(graph: Graph, ranks: Ints, basins: Ints) -> Ints:
    """The highest edge between each two touching basins, as (lower end, upper end), top first."""
    origins = edge_origins(graph)
    crossing = (basins[origins] != basins[graph.ends]) & (ranks[origins] > ranks[graph.ends])
    edges = np.column_stack([origins[crossing], graph.ends[crossing]])
    edges = edges[np.argsort(ranks[edges[:, 0]], kind="stable")]
    pairs = np.sort(basins[edges], axis=1)
    first = np.unique(pairs[:, 0] * len(ranks) + pairs[:, 1], return_index=True)[1]
    return np.asarray(edges[np.sort(first)], dtype=np.int64)
