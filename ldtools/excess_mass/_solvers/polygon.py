"""The convex polygon of greatest gain over weighted points in the plane."""

import numpy as np

from ldtools._core.runner import run_chunks
from ldtools._core.types import Floats, Ints
from ldtools._kernels.excess_mass.convex_chains import (
    best_bent_chains,
    count_under_edges,
    trace_chain,
)


def seconds_for_polygon(n: int) -> float:
    return 4e-10 * n**3 + 1e-7 * n**2


def best_polygon(
    points: Floats, weights: Ints, price: float, slack: Floats, boundary_share: float = 1.0
) -> Ints:
    """The vertices, anticlockwise, that maximise rows held − price · area, with positive area.

    The points are distinct, sorted by x and then y, and not all on one line. A point on the
    boundary counts for `boundary_share` of its weight.
    """
    n, (x, y) = len(points), (np.array(column) for column in points.T)
    seconds, table = seconds_for_polygon(n), np.zeros((n, n))

    def count(rows: slice, stop: Ints) -> None:
        count_under_edges(x, y, weights, slack, np.arange(rows.start, rows.stop), table, stop)

    run_chunks(count, n, "edges", seconds)
    i, j = np.triu_indices(n, 1)
    under = table[i, j] - price * (x[j] - x[i]) * (y[i] + y[j]) / 2
    touched = table[j, i] + weights[j]
    gains = np.full((2, n, n), -np.inf)
    gains[0, j, i] = -under - (1 - boundary_share) * touched
    gains[1, j, i] = under + boundary_share * touched
    with np.errstate(divide="ignore", over="ignore"):
        slopes = (y[j] - y[i]) / (x[j] - x[i])
    # The lower chain bends left and the upper right.
    edges = [np.column_stack([i, j])[np.argsort(s, kind="stable")] for s in (slopes, -slopes)]
    chains = [(x, y, slack, edges[0], gains[0], 1), (x, y, slack, edges[1], gains[1], -1)]

    def sweep(sides: slice, stop: Ints) -> list[Floats]:
        return [best_bent_chains(*chain, stop) for chain in chains[sides]]

    lower, upper = (best for part in run_chunks(sweep, 2, "chains", seconds) for best in part)
    totals = np.maximum(lower + np.maximum(upper, gains[1]), upper + gains[0])
    totals += boundary_share * weights + (1 - boundary_share) * weights[:, None]
    b, a = map(int, np.unravel_index(np.argmax(totals >= totals.max() - 1e-7), totals.shape))
    # One chain may be a single edge, but not both, or the polygon would be flat.
    low, high = (lower[b, a], gains[0, b, a]), (upper[b, a], gains[1, b, a])
    choice = np.argmax([low[0] + high[0], low[1] + high[0], low[0] + high[1]])
    below = [] if choice == 1 else trace_chain(*chains[0], a, b)[::-1].tolist()
    above = [] if choice == 2 else trace_chain(*chains[1], a, b).tolist()
    return np.array([a, *below, b, *above])
