"""Brings clusters to a given number, by the normalised cuts of a nearest-neighbour graph.

A cut's cost is the weight of its edges, as a share of the weight on each side. The cheapest cuts
are narrow necks between large parts, so neither a stray row nor a long cluster's middle is one.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import eigsh
from scipy.spatial.distance import cdist

from ldtools._core.types import Floats, Ints

_DENSE_POINTS, _PROBES = 200, 1500
_FEW_COLUMNS = 3
_CUT_FLOOR, _STRAIGHT_ALLOWANCE, _RIDGE = 0.1, 0.05, 0.05


def to_count(points: Floats, weights: Any, labels: Ints, count: int) -> Ints:
    """Labels from 0 to count − 1, starting from the clusters that the evidence supports."""
    labels = np.unique(labels, return_inverse=True)[1]
    is_low = points.shape[1] <= _FEW_COLUMNS
    if labels.max() + 1 < count:
        # One cut at a time is short-sighted, so too many are made and the worst are undone.
        labels = _split(weights, labels, min(2 * count + 2, len(points)), is_low)
    labels = _merge(points, weights, labels, count)
    if is_low:
        return labels
    # In many columns the climb to the peaks is unreliable, and the graph alone may do better.
    afresh = _split(weights, np.zeros_like(labels), count, is_low)
    polished = (_follow_neighbours(weights, each) for each in (labels, afresh))
    labels = min(polished, key=lambda each: round(_cost(weights, each), 9))
    # Where clusters overlap, straight borders are steadier. They serve if they cut little more.
    straight = _straighten(points, labels)
    return (
        straight
        if _cost(weights, straight) <= _cost(weights, labels) + _STRAIGHT_ALLOWANCE * count
        else labels
    )


def _members(labels: Ints) -> Any:
    return csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))


def _between(weights: Any, labels: Ints) -> Floats:
    members = _members(labels)
    return np.asarray((members.T @ weights @ members).toarray())


def _cost(weights: Any, labels: Ints) -> float:
    between = _between(weights, labels)
    return float(np.sum(1 - between.diagonal() / between.sum(axis=1)))


def _merge(points: Floats, weights: Any, labels: Ints, count: int) -> Ints:
    """Undo the costliest cut until `count` are left. Where no edge is cut, the nearest merge."""
    between, labels = _between(weights, labels), labels.copy()
    volumes, gaps = between.sum(axis=1), _gaps(points, labels)
    alive = list(range(len(between)))
    while len(alive) > count:
        pairs, inverse = np.ix_(alive, alive), 1 / volumes[alive]
        links = between[pairs] + 1e-9 * gaps.max() / (gaps[pairs] + 1e-9 * gaps.max())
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


def _split(weights: Any, labels: Ints, count: int, is_low: bool) -> Ints:
    """Make the cheapest cut of any cluster until there are `count`."""
    labels = labels.copy()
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


def _follow_neighbours(weights: Any, labels: Ints, rounds: int = 5) -> Ints:
    """Move each point to the cluster that its edges favour, unless a cluster would vanish."""
    for _ in range(rounds):
        moved = (weights @ _members(labels)).toarray().argmax(axis=1)
        if len(np.unique(moved)) <= labels.max():
            break
        labels = moved
    return labels


def _straighten(points: Floats, labels: Ints, rounds: int = 20) -> Ints:
    """Move each point to the cluster that a linear discriminant of the clusters gives it."""
    (n, d), points = points.shape, points - points.mean(axis=0)
    for _ in range(rounds):
        sizes = np.bincount(labels)
        means = _members(labels).T @ points / sizes[:, None]
        offsets = points - means[labels]
        covariance = offsets.T @ offsets / n
        # Shrunk towards round, or with few rows it would only confirm the labels that it came from.
        covariance += (covariance.trace() / d + 1e-12) * (_RIDGE + d / n) * np.eye(d)
        slopes = np.linalg.solve(covariance, means.T)
        moved = (points @ slopes - np.sum(means.T * slopes, axis=0) / 2 + np.log(sizes)).argmax(
            axis=1
        )
        if len(np.unique(moved)) < len(sizes) or (moved == labels).all():
            break
        labels = moved
    return labels
