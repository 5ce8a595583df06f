"""Local depth on the line, where sorting answers every query in O(log n)."""

import numpy as np

from ldtools._core.frame import Frame, Placed
from ldtools._core.types import Ints
from ldtools._kernels.neighbours import ROUNDING


def interval_counts(frame: Frame, placed: Placed, tau: float) -> Ints:
    """Short intervals that begin at or before each point, less those that end before it."""
    values, value_slack = (column.ravel() for column in frame.place_data())
    rank = np.arange(len(values))
    reach = np.searchsorted(values, values + (tau * (1 + ROUNDING) + value_slack), side="right")
    # One relation must serve both counts, so the second is read off the first.
    reach = np.maximum.accumulate(reach)
    n_begun = np.concatenate([[0], np.cumsum(reach - rank - 1)])
    n_ended = np.concatenate([[0], np.cumsum(rank - np.searchsorted(reach, rank, side="right"))])
    x, slack = placed.points.ravel(), placed.slack.ravel()
    counts: Ints = (
        n_begun[np.searchsorted(values, x + slack, side="right")]
        - n_ended[np.searchsorted(values, x - slack, side="left")]
    )
    return counts


def half_line_counts(frame: Frame, placed: Placed, tau: float) -> Ints:
    """The lesser of the counts in [x − tau, x] and [x, x + tau]."""
    values, x, slack = frame.data.ravel(), placed.points.ravel(), placed.slack.ravel()
    side = tau * (1 + ROUNDING) + slack
    below = np.searchsorted(values, x + slack, side="right") - np.searchsorted(values, x - side)
    above = np.searchsorted(values, x + side, side="right") - np.searchsorted(values, x - slack)
    counts: Ints = np.minimum(below, above)
    return counts
