"""The disjoint intervals of greatest count − price · length, over sorted values with counts.

One recursion serves all: after each value, keep for every m the best choice of m intervals
whose last is still open there, and the best whose last has closed.
"""

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.jit import kernel, stopped


@kernel
def best_intervals(
    values: Floats, counts: Floats, price: float, n_intervals: int, tie: float
) -> Ints:
    """The first and last index of each interval. There must be as many values as intervals.

    Gains within `tie` of each other are equal, and then the choice that ends first is taken.
    """
    n = len(values)
    open_, closed = np.full(n_intervals + 1, -np.inf), np.full(n_intervals + 1, -np.inf)
    closed[0] = 0.0
    starts_here = np.zeros((n, n_intervals + 1), np.bool_)
    ends_here = np.zeros((n, n_intervals + 1), np.bool_)
    for i in range(n):
        toll = price * (values[i] - values[max(i - 1, 0)])
        for m in range(n_intervals, 0, -1):
            starts_here[i, m] = closed[m - 1] >= open_[m] - toll - tie
            open_[m] = max(closed[m - 1], open_[m] - toll) + counts[i]
            ends_here[i, m] = open_[m] > closed[m] + tie
            closed[m] = max(closed[m], open_[m])
    bounds, i = np.empty((n_intervals, 2), np.int64), n - 1
    for m in range(n_intervals, 0, -1):
        while not ends_here[i, m]:
            i -= 1
        bounds[m - 1, 1] = i
        while not starts_here[i, m]:
            i -= 1
        bounds[m - 1, 0] = i
        i -= 1
    return bounds


@kernel
def _count_and_length(
    values: Floats, totals: Floats, counts: Floats, price: float, n_intervals: int
) -> tuple[float, float]:
    bounds = best_intervals(values, counts, price, n_intervals, 0.0)
    count = length = 0.0
    for m in range(n_intervals):
        count += totals[bounds[m, 1] + 1] - totals[bounds[m, 0]]
        length += values[bounds[m, 1]] - values[bounds[m, 0]]
    return count, length


@kernel
def optimal_pieces(
    values: Floats, counts: Floats, n_intervals: int, stop: Ints
) -> tuple[Floats, Floats]:
    """The count and length of every choice that is best at some price, cheapest price first.

    The best value is convex in the price. So solve where the lines of two known choices cross:
    either a better choice turns up between them, or they are neighbours (Eisner and Severance).
    """
    totals, least_gap = np.zeros(len(values) + 1), np.inf
    for i in range(len(values)):
        totals[i + 1] = totals[i] + counts[i]
        if i:
            least_gap = min(least_gap, values[i] - values[i - 1])
    everything = totals[-1]
    span = values[-1] - values[0]
    # At a low enough price all is covered, and the widest gaps alone are left out.
    found = [_count_and_length(values, totals, counts, 0.5 / span, n_intervals)]
    waiting = [_count_and_length(values, totals, counts, 2 * everything / least_gap, n_intervals)]
    while waiting and not stopped(stop):
        (more, longer), (fewer, shorter) = found[-1], waiting[-1]
        if more > fewer + 1 and longer > shorter:
            price = (more - fewer) / (longer - shorter)
            count, length = _count_and_length(values, totals, counts, price, n_intervals)
            if fewer < count < more and count - fewer > price * (length - shorter):
                waiting.append((count, length))
                continue
        piece = waiting.pop()
        if more > fewer and longer > shorter:
            found.append(piece)
    piece_counts, lengths = np.empty(len(found)), np.empty(len(found))
    for index in range(len(found)):
        piece_counts[index], lengths[index] = found[index]
    return piece_counts, lengths


@kernel
def greatest_gain(
    values: Floats, counts: Floats, n_intervals: int, stop: Ints
) -> tuple[float, float]:
    """The most that one more interval gains at any price, and that price.

    Between two kinks of the smaller problem the gain is convex, so only the kinks are tried.
    """
    piece_counts, lengths = optimal_pieces(values, counts, n_intervals, stop)
    totals = np.zeros(len(values) + 1)
    for i in range(len(values)):
        totals[i + 1] = totals[i] + counts[i]
    best = best_price = 0.0
    for kink in range(len(lengths) - 1):
        if stopped(stop):
            break
        price = (piece_counts[kink] - piece_counts[kink + 1]) / (lengths[kink] - lengths[kink + 1])
        count, length = _count_and_length(values, totals, counts, price, n_intervals + 1)
        gain = count - piece_counts[kink] - price * (length - lengths[kink])
        if gain > best * (1 + 1e-12):
            best, best_price = gain, price
    return best, best_price


@kernel
def shortest_covers(values: Floats, n_intervals: int, stop: Ints) -> Floats:
    """For k from 0 to n, the least total length of at most so many intervals that hold k values."""
    n = len(values)
    open_, closed = (
        np.full((n_intervals + 1, n + 1), np.inf),
        np.full((n_intervals + 1, n + 1), np.inf),
    )
    for m in range(n_intervals + 1):
        closed[m, 0] = 0.0
    for i in range(n):
        if stopped(stop):
            break
        gap = values[i] - values[max(i - 1, 0)]
        for m in range(n_intervals, 0, -1):
            for k in range(i + 1, 0, -1):
                open_[m, k] = min(closed[m - 1, k - 1], open_[m, k - 1] + gap)
                closed[m, k] = min(closed[m, k], open_[m, k])
    least: Floats = closed[n_intervals]
    return least
