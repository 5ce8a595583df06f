"""What the methods for tails say when the data do not suit them."""

from __future__ import annotations

import numpy as np

from ldtools._core.input import Sample
from ldtools._core.types import Floats, Ints
from ldtools._core.warn import warn
from ldtools._core.wording import abridged


class TailWarning(UserWarning):
    """A tail was estimated, but something in the data casts doubt on it.

    The message names the cause: a capped or tied top, a stray row, a tail too light for Hill's
    estimator, or a fitted end point inside the data.

    Examples
    --------
    >>> import warnings, ldtools as ld
    >>> with warnings.catch_warnings(action="ignore", category=ld.TailWarning):
    ...     chart = ld.control_chart([*range(50), -9999])
    >>> chart.set_aside
    array([50])
    """


def rows_at_cap(values: Floats) -> int:
    """The copies of the greatest value, if they are too many to be the thin end of some counts."""
    top, *below = np.unique(values, return_counts=True)[1][:-5:-1].tolist()
    is_cap = top >= 3 and (top > 2 * max(below, default=0) or top >= max(10, len(values) / 20))
    return int(top) if is_cap else 0


def warn_of_caps(sample: Sample) -> None:
    caps = [
        f"{count:,} of the {sample.n:,} rows equal the maximum of column "
        f"{sample.column_name(column)}, {values.max():g}"
        for column, values in enumerate(sample.values.T)
        if (count := rows_at_cap(values))
    ]
    if caps:
        warn(
            f"The top is capped or tied: {abridged(caps, 2)}. The tail is fitted to the values as "
            "recorded, so depths beyond a cap say nothing of what was cut off.",
            TailWarning,
        )


def name_strays(sample: Sample, rows: Ints) -> str:
    """The start of a sentence on rows that lie far beyond the others."""
    rows = np.sort(rows)
    values = abridged([f"{value:g}" for value in sample.values[rows[0]]], 4)
    if len(rows) == 1:
        return f"The stray row {rows[0]} (counting from 0), at ({values}), lies far beyond the rest"
    numbers = abridged(rows.tolist(), 8)
    return (
        f"The stray rows {numbers} (counting from 0), the first at ({values}), "
        "lie far beyond the rest"
    )
