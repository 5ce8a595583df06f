"""Counts the triangles that hold a point of the plane, without testing each triple.

Corners i < j < k in order of angle hold the origin when no gap between them exceeds half a
turn: j < beyond[i], k < beyond[j] and k ≥ opposite[i]. So for each i and j the third corners
form one run. A corner at the origin itself always holds it.
"""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.depth.angular_order import Wheel, cross_and_error, order_by_angle
from ldtools._kernels.jit import kernel, popcount, stopped
from ldtools._kernels.neighbours import ROUNDING, gather, widened


@kernel
def _count_all(wheel: Wheel) -> tuple[int, int]:
    """Triangles that hold the origin, and pairs, with no limit on size. Linear time."""
    _, _, opposite, beyond = wheel
    m = len(opposite)
    beyond_sums = np.zeros(m + 1, np.int64)
    for j in range(m):
        beyond_sums[j + 1] = beyond_sums[j] + beyond[j]
    triangles = 0
    for i in range(m):
        if opposite[i] < m:
            # Second corners short of the opposite ray, then those on it.
            between, facing = opposite[i] - i - 1, beyond[i] - opposite[i]
            triangles += beyond_sums[opposite[i]] - beyond_sums[i + 1] - between * opposite[i]
            triangles += facing * (m - beyond[i]) + facing * (facing - 1) // 2
    return triangles, m * (m - 1) // 2


@kernel
def _short_edges(wheel: Wheel, longest: float, stop: Ints) -> Ints:
    """Bit k of row i is set when k > i and their edge is short enough."""
    xs, ys, _, _ = wheel
    m = len(xs)
    edges = np.zeros((m, (m + 63) // 64), np.int64)
    for i in range(m):
        if stopped(stop):
            break
        for word in range(i // 64, edges.shape[1]):
            bits = np.int64(0)
            for k in range(np.uint64(64 * word), np.uint64(min(m, 64 * word + 64))):
                is_short = (xs[k] - xs[i]) ** 2 + (ys[k] - ys[i]) ** 2 <= longest * longest
                bits |= np.int64(is_short) << np.int64(k & np.uint64(63))
            edges[i, word] = bits
        edges[i, i // 64] &= -2 << (i % 64)
    return edges


@kernel
def _count_by_diameter(wheel: Wheel, longest: float, stop: Ints) -> tuple[int, int]:
    _, _, opposite, beyond = wheel
    m = len(opposite)
    edges = _short_edges(wheel, longest, stop)
    n_words = edges.shape[1]
    triangles = pairs = 0
    for i in range(m):
        if stopped(stop):
            break
        for word in range(n_words):
            pairs += popcount(edges[i, word])
        if opposite[i] == m:
            continue
        first_word, first_mask = opposite[i] // 64, -1 << (opposite[i] % 64)
        for j in range(i + 1, beyond[i]):
            if edges[i, j // 64] >> (j % 64) & 1 and beyond[j] > opposite[i]:
                last = beyond[j] - 1
                common = edges[i, first_word] & edges[j, first_word] & first_mask
                for word in range(first_word + 1, last // 64 + 1):
                    triangles += popcount(common)
                    common = edges[i, word] & edges[j, word]
                triangles += popcount(common & ~(-2 << (last % 64)))
    return triangles, pairs


@kernel
def _count_by_area(wheel: Wheel, area: float, slack: Floats, stop: Ints) -> tuple[int, int]:
    xs, ys, opposite, beyond = wheel
    m = len(xs)
    x_slack, y_slack = slack[0], slack[1]
    # A triangle round the origin is the three that its sides make with the origin.
    limit = 2 * area * (1 + ROUNDING)
    with_i = np.empty(m)
    triangles = pairs = 0
    for i in range(m):
        for k in range(i + 1, m):
            cross, error = cross_and_error(xs[i], ys[i], xs[k], ys[k], x_slack, y_slack)
            with_i[k] = abs(cross) - error
            pairs += with_i[k] <= limit
        for j in range(i + 1, beyond[i]):
            if stopped(stop):
                return 0, 0
            x, y, room = xs[j], ys[j], limit - with_i[j]
            for k in range(np.uint64(max(j + 1, opposite[i])), np.uint64(beyond[j])):
                cross, error = cross_and_error(x, y, xs[k], ys[k], x_slack, y_slack)
                triangles += abs(cross) - error + with_i[k] <= room
    return triangles, pairs


@kernel
def triangle_counts(
    data: Floats, points: Floats, slack: Floats, tau: float, by_area: bool, stop: Ints
) -> Ints:
    """The number of triangles of size at most tau that hold each point."""
    offsets, rows = np.empty((2, len(data))), np.empty(len(data), np.int64)
    counts = np.zeros(len(points), np.int64)
    for q in range(len(points)):
        if stopped(stop):
            break
        longest = np.inf if by_area else widened(tau, slack[q])
        n_gathered = gather(data, points[q], longest, offsets, rows)
        wheel = order_by_angle(offsets, n_gathered, slack[q])
        if tau == np.inf:
            triangles, pairs = _count_all(wheel)
        elif by_area:
            triangles, pairs = _count_by_area(wheel, tau, slack[q], stop)
        else:
            triangles, pairs = _count_by_diameter(wheel, longest, stop)
        m = len(wheel.xs)
        same = n_gathered - m
        same_pairs = same * (same - 1) // 2
        counts[q] = triangles + same * pairs + same_pairs * m + same_pairs * (same - 2) // 3
    return counts
