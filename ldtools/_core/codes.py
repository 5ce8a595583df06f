"""Notices values such as −9999, which stand for a missing value and not for a measurement."""

import numpy as np

from ldtools._core.types import Floats

_MIN_OTHER_VALUES = 8
# The gap to a code, in ranges of all the other values. A heavy tail can leave one value far out.
_GAP_TO_COPIES, _GAP_TO_ONE = 2, 50


def likely_codes(column: Floats) -> list[float]:
    """The column's least and greatest value, each if it lies far beyond the range of the others."""
    values, copies = np.unique(column, return_counts=True)
    if len(values) <= _MIN_OTHER_VALUES:
        return []
    others = values[-2] / 2 - values[1] / 2
    return [
        float(values[end])
        for end, inner in ((0, 1), (-1, -2))
        if copies[end] < len(column) / 2
        and abs(values[end] / 2 - values[inner] / 2)
        / (_GAP_TO_ONE if copies[end] == 1 else _GAP_TO_COPIES)
        > others
    ]
