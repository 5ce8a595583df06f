"""Many nearest neighbours of every row, for a block of nearby rows at a time.

A tree keeps a heap for each row. Here a block shares one list of candidates, and each row sorts
those in its reach by dealing them into bins.
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped

_BINS_PER_NEIGHBOUR = 4
_SAFE = 1 + 1e-9


class Leaves(NamedTuple):
    """Block b holds the rows `numbers[edges[b]:edges[b + 1]]`, in a box from `lows` to `highs`.

    `columns` has their coordinates in that order, filled up with zeros to three columns.
    `radii` is the distance from the first row of each block to the last of its k nearest.
    """

    columns: Floats
    numbers: Ints
    edges: Ints
    lows: Floats
    highs: Floats
    radii: Floats


@kernel
def _candidates(leaves: Leaves, block: int, places: Floats, names: Ints) -> int:
    """List the rows that can be among the nearest of a block's rows, and give their number."""
    columns, numbers, edges, lows, highs, radii = leaves
    first, widest, m = edges[block], 0.0, 0
    for row in range(first, edges[block + 1]):
        square = 0.0
        for axis in range(3):
            square += (columns[axis, row] - columns[axis, first]) ** 2
        widest = max(widest, square)
    reach = ((radii[block] + math.sqrt(widest)) * _SAFE) ** 2
    for other in range(len(radii)):
        square = 0.0
        for axis in range(3):
            gap = max(
                lows[other, axis] - highs[block, axis], lows[block, axis] - highs[other, axis]
            )
            square += max(gap, 0.0) ** 2
        if square <= reach:
            for row in range(edges[other], edges[other + 1]):
                for axis in range(3):
                    places[axis, m] = columns[axis, row]
                names[m] = numbers[row]
                m += 1
    return m


@kernel
def nearest_rows(
    leaves: Leaves, first: int, last: int, distances: Floats, near: Ints, stop: Ints
) -> None:
    """Fill the entries of the rows in blocks first:last, nearest first.

    A row is passed over if two of its distances tie, or if too many are nearly equal.
    """
    columns, numbers, edges, radii = leaves.columns, leaves.numbers, leaves.edges, leaves.radii
    n, k = near.shape
    n_bins, one = _BINS_PER_NEIGHBOUR * k, np.uint64(1)
    places, names = np.empty((3, n)), np.empty(n, np.int64)
    squares, inside, bins = np.empty(n), np.empty(n + 1, np.uint64), np.empty(n, np.uint64)
    ends, least, nearest = np.empty(n_bins + 2, np.uint64), np.empty(n), np.empty(n, np.int64)
    for block in range(first, last):
        if stopped(stop):
            break
        m = np.uint64(_candidates(leaves, block, places, names))
        known, radius = edges[block], radii[block]
        for row in range(edges[block], edges[block + 1]):
            x, y, z = columns[0, row], columns[1, row], columns[2, row]
            step = (x - columns[0, known]) ** 2 + (y - columns[1, known]) ** 2
            step += (z - columns[2, known]) ** 2
            reach = ((radius + math.sqrt(step)) * _SAFE) ** 2 + 1e-280
            for j in range(m):
                squares[j] = (places[0, j] - x) ** 2 + (places[1, j] - y) ** 2
                squares[j] += (places[2, j] - z) ** 2
            n_inside = np.uint64(0)
            for j in range(m):
                inside[n_inside] = j
                n_inside += np.uint64(squares[j] <= reach)
            for b in range(n_bins + 2):
                ends[b] = 0
            scale = n_bins / reach
            for i in range(n_inside):
                bins[i] = np.uint64(np.int64(squares[inside[i]] * scale))
                ends[bins[i] + one] += one
            total, n_kept = np.uint64(0), np.int64(0)
            for b in range(n_bins + 2):
                n_kept = np.int64(total + ends[b]) if np.int64(total) < k else n_kept
                total += ends[b]
                ends[b] = total
            if not k <= n_kept <= 2 * k:
                continue
            for i in range(n_inside):
                place = ends[bins[i]]
                least[place], nearest[place] = squares[inside[i]], names[inside[i]]
                ends[bins[i]] = place + one
            is_tied = False
            for i in range(one, np.uint64(n_kept)):
                square, name, place = least[i], nearest[i], i
                if square <= least[i - one]:
                    while place > 0 and square < least[place - one]:
                        least[place], nearest[place] = least[place - one], nearest[place - one]
                        place -= one
                    least[place], nearest[place] = square, name
                    is_tied |= place > 0 and square == least[place - one]
            known, radius = row, math.sqrt(least[k - 1])
            if not is_tied:
                own = np.uint64(numbers[row])
                for rank in range(k):
                    distances[own, rank], near[own, rank] = math.sqrt(least[rank]), nearest[rank]
