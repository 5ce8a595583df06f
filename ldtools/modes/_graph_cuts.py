"""Divides and merges clusters by the normalised cuts of a nearest-neighbour graph.

A cut's cost is the weight of its edges, as a share of the weight on each side. The cheapest cuts
are narrow necks between large parts, so neither a stray row nor a long cluster's middle is one.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import cdist

from ldtools._core.types import Floats, Ints
from ldtools.modes._neighbourhoods import Neighbourhoods

FEW_COLUMNS = 3
_DENSE_POINTS, _PROBES = 200, 1500
_CUT_FLOOR = 0.1


def to_count(local: Neighbourhoods, labels: Ints, count: int) -> Ints:
    """Labels from 0 to count − 1, by merging or by dividing the clusters that have evidence."""
    found = np.unique(labels, return_inverse=True)[1]
    if found.max() + 1 >= count:
        return _merge(local, found, np.zeros_like(found), count)
    # One cut at a time is short-sighted, so too many are made and the worst are undone.
    return _merge(local, split(local, found, min(2 * count + 2, len(found))), found, count)


def weights_between(local: Neighbourhoods, labels: Ints) -> Floats:
    """The total weight of the edges from each cluster to each."""
    members = csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))
    return np.asarray((members.T @ local.affinities @ members).toarray())


def _merge(local: Neighbourhoods, labels: Ints, groups: Ints, count: int) -> Ints:
    """Undo the costliest cut within a group until `count` are left.

    Where no edge is cut, the nearest merge.
    """
    between, labels = weights_between(local, labels), labels.copy()
    volumes, gaps = between.sum(axis=1), _gaps(local.points, labels)
    group_of = groups[np.unique(labels, return_index=True)[1]]
    alive = list(range(len(between)))
    while len(alive) > count:
        pairs, inverse = np.ix_(alive, alive), 1 / volumes[alive]
        links = between[pairs] + 1e-9 * gaps.max() / (gaps[pairs] + 1e-9 * gaps.max())
        links *= group_of[alive, None] == group_of[alive]
        costs = np.triu(links * (inverse[:, None] + inverse), 1)
        kept, gone = (alive[each] for each in np.unravel_index(costs.argmax(), costs.shape))
        for table, join in ((between, np.add), (gaps, np.minimum)):
            table[kept] = table[:, kept] = join(table[kept], table[gone])
        volumes[kept] += volumes[gone]
        labels[labels == gone] = kept
        alive.remove(gone)
    return np.unique(labels, return_inverse=True)[1]


def _gaps(points: Floats, labels: Ints) -> Floats:
    """About the least distance between each two clusters."""
    order = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[order], prepend=-1))
    probes = order[np.union1d(starts, np.arange(0, len(order), 1 + len(order) // _PROBES))]
    starts = np.flatnonzero(np.diff(labels[probes], prepend=-1))
    nearest = np.minimum.reduceat(cdist(points[probes], points[probes]), starts)
    return np.asarray(np.minimum.reduceat(nearest, starts, axis=1))


def split(local: Neighbourhoods, labels: Ints, count: int) -> Ints:
    """Make the cheapest cut of any cluster until there are `count`."""
    labels, weights, is_low = labels.copy(), local.affinities, local.d <= FEW_COLUMNS
    cuts: dict[int, tuple[float, Ints]] = {}
    for new in range(labels.max() + 1, count):
        for label in set(range(new)) - set(cuts):
            cuts[label] = _cheapest_cut(weights, np.flatnonzero(labels == label), is_low)
        labels[cuts.pop(min(sorted(cuts), key=lambda label: cuts[label][0]))[1]] = new
    return labels


def _cheapest_cut(weights: Any, members: Ints, is_low: bool) -> tuple[float, Ints]:
    """The cost and one side of the best cut along the graph's slowest mode (Shi and Malik)."""
    n, own = len(members), weights[members][:, members].tocoo()
    if n < 2:
        return np.inf, members
    degrees = own.sum(axis=1) + 1e-9
    scaling = diags_array(degrees**-0.5)
    normalised = scaling @ own @ scaling
    if n <= _DENSE_POINTS:
        vectors = np.linalg.eigh(normalised.toarray())[1][:, -2:]
    else:
        # In few columns the top eigenvalues crowd together, but the matrix is cheap to factorise.
        how: dict[str, Any] = {"sigma": 1 + 1e-6} if is_low else {"which": "LA", "tol": 1e-6}
        vectors = eigsh(normalised.tocsc(), 2, v0=np.cos(np.arange(n)), **how)[1]
    # Of the two, take the combination that is not constant. They tie if the graph is in pieces.
    first, second = np.sqrt(degrees) @ vectors
    order = np.argsort(vectors @ [second, -first] / np.sqrt(degrees), kind="stable")
    places = np.argsort(order)
    crossing = own.data * np.sign(places[own.col] - places[own.row])
    cut, volume = np.bincount(places[own.row], crossing, n).cumsum()[:-1], degrees[order].cumsum()
    # A little weight on every cut keeps a few loose points from passing for a cluster.
    costs = (cut + _CUT_FLOOR) * (1 / volume[:-1] + 1 / np.maximum(volume[-1] - volume[:-1], 1e-9))
    return float(costs.min()), members[order[: costs.argmin() + 1]]
