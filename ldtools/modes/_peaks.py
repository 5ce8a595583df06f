"""Orders points by height, and labels them by the peak that they climb to."""

import numpy as np

from ldtools._core.types import Floats, Ints


def ranks_from_the_top(heights: Floats) -> Ints:
    """0 for the highest. Heights that agree to ten digits are tied, and go by position."""
    with np.errstate(divide="ignore"):
        levels = np.round(np.log(heights) - np.log(heights.max() or 1), 10)
    ranks = np.empty(len(heights), dtype=np.int64)
    ranks[np.argsort(-levels, kind="stable")] = np.arange(len(heights))
    return ranks


def roots_of(parents: Ints) -> Ints:
    """Where each chain of parents ends. A root is its own parent."""
    while True:
        ancestors = parents[parents]
        if (ancestors == parents).all():
            return parents
        parents = ancestors


def number_by_height(roots: Ints, ranks: Ints) -> tuple[Ints, Ints]:
    """Labels that give the highest root 0, and the roots in that order."""
    _, first, labels = np.unique(ranks[roots], return_index=True, return_inverse=True)
    return labels, roots[first]


def highest_of_each(labels: Ints, ranks: Ints) -> Ints:
    """For each point, the highest point that has its label."""
    by_height = np.argsort(ranks, kind="stable")
    names, first = np.unique(labels[by_height], return_index=True)
    return by_height[first][np.searchsorted(names, labels)]
