"""Exact halfspace depth in any dimension, by projecting down to the plane.

Some best halfspace can be turned until an offset lies in its boundary. Projecting along that
offset leaves the same problem in one dimension fewer, and the offsets on its own line can be
tipped to whichever side holds fewer. The offsets may be taken in increasing order: take the
first that bounds the best cell of directions, and the rest of its bounds come later.
"""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.halfspace.halfplane import Bins, fewest_in_halfplane, new_bins
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import ROUNDING


@kernel
def _pivot(z: Floats, error: Floats, d: int, i: int) -> int:
    """The largest coordinate of offset i, or −1 if the offset is zero."""
    pivot, size = -1, error[i]
    for column in range(d):
        if abs(z[column, i]) > size:
            pivot, size = column, abs(z[column, i])
    return pivot


@kernel
def _project(z: Floats, errors: Floats, level: int, i: int, pivot: int, m: int) -> tuple[int, int]:
    """Fill the next level with the first m offsets, projected along offset i.

    Returns how many lie on its line, ahead and behind.
    """
    here, there, error, new_error = z[level], z[level + 1], errors[level], errors[level + 1]
    d, lead = len(here) - level, here[pivot]
    growth = 2 * error[i] / abs(lead[i])
    for column in range(d - 1):
        source, target = here[column + (column >= pivot)], there[column]
        ratio = source[i] / lead[i]
        for j in range(m):
            target[j] = source[j] - ratio * lead[j]
    ahead, behind, x, y = 0, 0, there[0], there[1]
    for j in range(m):
        new_error[j] = 3 * error[j] + growth * abs(lead[j])
    if d > 3:
        x = np.abs(x)
        for column in range(2, d - 1):
            for j in range(m):
                x[j] = max(x[j], abs(there[column, j]))
    for j in range(m):
        vanishes = (abs(x[j]) <= new_error[j]) & (abs(y[j]) <= new_error[j])
        ahead += vanishes & (lead[j] > error[j])
        behind += vanishes & (lead[j] < -error[j])
    return ahead, behind


@kernel
def _fewest(z: Floats, errors: Floats, bins: Bins, stop: Ints) -> int:
    """A depth-first walk over the offsets to project along. `z[level]` has d − level rows."""
    d, n = z.shape[1:]
    # A vanished offset counts as inside, so `spared` is how many of those were tipped out.
    tried, spared = np.full(d, -1), np.zeros(d, np.int64)
    best, level, last = n, 0, d - 3
    while level >= 0 and best > 0 and not stopped(stop):
        tried[level] += 1
        i = tried[level]
        if i == n:
            level -= 1
            continue
        pivot = _pivot(z[level], errors[level], d - level, i)
        if pivot < 0:
            continue
        if level < last:
            tipped = max(_project(z, errors, level, i, pivot, n))
            level += 1
            tried[level], spared[level] = i, spared[level - 1] + tipped
            if _is_all_zero(z[level], errors[level], d - level):
                best = min(best, n - spared[level])
            continue
        # Most projections leave the origin deep, which a few of the offsets are enough to show.
        m = 4 * (best + spared[level]) + 24
        m = m if 2 * m < n else n
        while True:
            free = spared[level] + max(_project(z, errors, level, i, pivot, m))
            x, y = z[level + 1, 0], z[level + 1, 1]
            count = fewest_in_halfplane(x, y, errors[level + 1], m, best + free, bins) - free
            if count == best or m == n:
                break
            m = n
        best = count
    return int(best)


@kernel
def _is_all_zero(z: Floats, error: Floats, d: int) -> bool:
    i = 0
    while i < len(error) and _pivot(z, error, d, i) < 0:
        i += 1
    return i == len(error)


@kernel
def halfspace_counts(columns: Floats, points: Floats, slack: Floats, stop: Ints) -> Ints:
    """n times the depth of each point. `columns` has shape (d, n), with d at least 2."""
    d, n = columns.shape
    z, errors, bins = np.empty((d - 1, d, n)), np.empty((d - 1, n)), new_bins(n)
    counts, error = np.zeros(len(points), np.int64), errors[0]
    for q in range(len(points)):
        if stopped(stop):
            break
        own = slack[q]
        for j in range(n):
            error[j] = own
        for column in range(d):
            source, offsets, center = columns[column], z[0, column], points[q, column]
            for j in range(n):
                offsets[j] = source[j] - center
                error[j] += ROUNDING / 4 * abs(offsets[j])
        if d == 2:
            counts[q] = fewest_in_halfplane(z[0, 0], z[0, 1], error, n, n, bins)
        else:
            counts[q] = _fewest(z, errors, bins, stop)
    return counts
