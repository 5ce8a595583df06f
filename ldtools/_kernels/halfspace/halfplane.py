"""The fewest planar offsets in a closed halfplane through the origin.

As a line through the origin turns by half a turn, each offset changes sides once. Offsets are
binned by the direction of their line, which gives the count between bins at once. Only the bins
that could hide a lower count are sorted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel

_MAX_BINS = 4096


class Bins(NamedTuple):
    """Room to work in. Slot 2b holds bin b's offsets above the x-axis, and 2b + 1 those below."""

    slots: NDArray[np.int32]
    sizes: NDArray[np.int32]
    lowest: Ints
    before: Ints
    keys: Floats
    chosen: Ints


@kernel
def new_bins(n: int) -> Bins:
    slots, sizes = np.empty(n, np.int32), np.empty(2 * _MAX_BINS + 2, np.int32)
    lowest, before = np.empty(_MAX_BINS + 1, np.int64), np.empty(_MAX_BINS + 1, np.int64)
    return Bins(slots, sizes, lowest, before, np.empty(n), np.empty(n, np.int64))


@kernel
def _fill(x: Floats, y: Floats, error: Floats, m: int, n_bins: int, bins: Bins) -> None:
    """Offsets that are zero, as far as their error can tell, go in a last slot of their own."""
    slots, sizes, keys = bins.slots, bins.sizes, bins.keys
    # Not a round number, so that the lines of a lattice do not fall on the bins' edges.
    half = (n_bins - 0.7310585786) / 2
    for i in range(m):
        is_level = abs(y[i]) <= error[i]
        is_lower = x[i] < 0 if is_level else y[i] < 0
        along = x[i] / (abs(x[i]) + abs(y[i]))
        key = 0.0 if is_level else 1 + along if is_lower else 1 - along
        keys[i] = key
        slot = 2 * np.int32(key * half) + np.int32(is_lower)
        slots[i] = 2 * n_bins if is_level and abs(x[i]) <= error[i] else slot
    for place in range(2 * n_bins + 1):
        sizes[place] = 0
    for i in range(m):
        sizes[np.uint32(slots[i])] += 1


@kernel
def _sweep(x: Floats, y: Floats, error: Floats, m: int, moving: int, cut: int, bins: Bins) -> int:
    """The least count just after a line of offsets, in the bins that may go as low as `cut`."""
    slots, lowest, chosen, size = bins.slots, bins.lowest, bins.chosen, 0
    for i in range(m):
        chosen[size] = i
        size += lowest[np.uint32(slots[i] >> 1)] <= cut
    order = np.argsort(bins.keys[chosen[:size]], kind="mergesort")
    least, count, last_bin = moving, 0, -1
    for place in range(size):
        i = chosen[order[place]]
        if slots[i] >> 1 != last_bin:
            last_bin = slots[i] >> 1
            count = bins.before[last_bin]
        count += 1 if slots[i] & 1 else -1
        if place + 1 < size:
            j = chosen[order[place + 1]]
            doubt = error[i] * (abs(x[j]) + abs(y[j])) + error[j] * (abs(x[i]) + abs(y[i]))
            if abs(x[i] * y[j] - y[i] * x[j]) <= doubt:
                continue
        least = min(least, count, moving - count)
    return least


@kernel
def fewest_in_halfplane(
    x: Floats, y: Floats, error: Floats, m: int, enough: int, bins: Bins
) -> int:
    """For the first m offsets, each known to within its `error`; but at most `enough`."""
    n_bins, sizes = min(max(m // 12, 16), _MAX_BINS), bins.sizes
    _fill(x, y, error, m, n_bins, bins)
    zeros = int(sizes[2 * n_bins])
    moving, count = m - zeros, 0
    for b in range(n_bins):
        count += sizes[2 * b]
    floor, seen = moving, moving
    for b in range(n_bins):
        upper, lower = sizes[2 * b], sizes[2 * b + 1]
        bins.before[b], bins.lowest[b] = count, min(count - upper, moving - count - lower)
        floor, seen = min(floor, bins.lowest[b]), min(seen, count, moving - count)
        if bins.lowest[b] == 0 and upper + lower == 0:
            return min(zeros, enough)
        count += lower - upper
    if zeros + floor >= enough:
        return enough
    bins.lowest[n_bins] = m + 1
    cut = min(seen, enough - zeros - 1)
    least = _sweep(x, y, error, m, moving, cut, bins)
    if least > seen == cut:
        # Rounding split a line of offsets between two bins, so the count seen there was false.
        least = _sweep(x, y, error, m, moving, m, bins)
    return min(zeros + least, enough)
