"""Reads a map of tau and alpha: its most stable region, and its modes from one tau to the next."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from ldtools._core.types import Bools, Floats, Ints
from ldtools.depth.level_sets import LEVEL_ROUNDING
from ldtools.modes.tree import ClusterTree


def count_alive(tree: ClusterTree, is_counted: Bools | slice, levels: Floats) -> Ints:
    """How many of the counted branches are separate components at each level."""
    births, merges = np.sort(tree.births[is_counted]), np.sort(tree.merges[is_counted])
    levels = levels * LEVEL_ROUNDING
    return np.asarray(np.searchsorted(merges, levels) - np.searchsorted(births, levels))


def middle_of_best(trees: Sequence[ClusterTree], kept: Sequence[Bools]) -> tuple[int, float]:
    """The number of a tau, and a level, at the centre of the best region's largest rectangle.

    That region has the least noise, and then the most significant components. Each row's height is
    a level, so a rectangle is a run of taus by a run of ranks.
    """
    levels = -np.sort([-tree.density for tree in trees], axis=1)
    if not (is_best := levels > 0).any():  # No row is in any cell, so every set is empty.
        return len(trees) - 1, 1.0
    real = np.array(list(map(count_alive, trees, kept, levels)))
    noise = np.array(list(map(count_alive, trees, repeat(slice(None)), levels))) - real
    is_best &= noise == noise[is_best].min()
    is_best &= real == real[is_best].max()
    step, rank = centre_of_largest_rectangle(is_best)
    # Halfway down to the next height, so that the level gives the same set when it is rounded.
    below = levels[step][levels[step] < levels[step, rank] * LEVEL_ROUNDING].max(initial=0)
    return step, float(levels[step, rank] + below) / 2


def centre_of_largest_rectangle(is_inside: Bools) -> tuple[int, int]:
    """The row and column at the centre of the largest block of True.

    Column j is the set of j + 1 rows, and weighs as much. The tip of any peak is in one piece at
    every tau, and would otherwise win.
    """
    best = 0, 0, 0
    for first in range(len(is_inside)):
        for extra, shared in enumerate(np.logical_and.accumulate(is_inside[first:])):
            if not shared.any():
                break
            borders = np.flatnonzero(np.diff(shared, prepend=False, append=False)).reshape(-1, 2)
            start, end = borders[np.diff(borders**2).argmax()].tolist()
            area = (extra + 1) * (end**2 - start**2)
            best = max(best, (area, first + extra // 2, (start + end) // 2))
    return best[1:]


def follow_modes(trees: Sequence[ClusterTree], level: float) -> Ints:
    """For each mode and tau, its branch in that tree, or −1 where it is not significant.

    From the largest tau down, a significant peak continues a known mode if each lies in the other's
    cluster. Otherwise it starts a new one.
    """
    # The peak's row and the cluster of each known mode, when it last had a cluster to itself.
    places: dict[int, int] = {}
    members: dict[int, Bools] = {}
    tracks: dict[int, Ints] = defaultdict(lambda: np.full(len(trees), -1))
    for step, tree in reversed(list(enumerate(trees))):
        branches = np.flatnonzero(tree.is_significant(level))
        if len(branches) == 1 and len(places) > 1:
            continue  # The highest peak passed no test, and could belong to any of them.
        labels = tree.significant(level).labels
        for label, branch in enumerate(branches):
            peak = int(tree._peaks[branch])
            inside = [mode for mode, row in places.items() if labels[row] == label]
            mutual = [mode for mode in inside if members[mode][peak]]
            mode = max(mutual, default=len(places))  # The latest has the narrowest cluster.
            if not mutual or len(inside) == 1:
                places[mode], members[mode] = peak, labels == label
            tracks[mode][step] = branch
    return np.array(list(tracks.values()))
