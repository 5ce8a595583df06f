"""What the methods for tails say when the data do not suit them."""

from __future__ import annotations

import numpy as np

from ldtools._core.input import Sample
from ldtools._core.types import Ints
from ldtools._core.warn import warn
from ldtools._core.wording import abridged
from ldtools.examination import Examination

_SEE = "See ldtools.examine."


class TailWarning(UserWarning):
    """A tail was estimated, but something in the data casts doubt on it.

    The message names the cause: a cap, a stray row or dependent rows, as `examine` finds them; a
    tail too light for Hill's estimator; or a fitted end point inside the data.

    Examples
    --------
    >>> import warnings, ldtools as ld
    >>> with warnings.catch_warnings(action="ignore", category=ld.TailWarning):
    ...     chart = ld.control_chart([*range(50), -9999])
    >>> chart.set_aside
    array([50])
    """


def warn_of_recording(found: Examination, advice: str = _SEE) -> None:
    """Pass on the findings that a fitted tail cannot allow for. `advice` is for rows in series."""
    sample = found._sample
    caps = [
        f"{cap.rows:,} of the {sample.n:,} rows equal the maximum of column "
        f"{sample.column_name(cap.column)}, {cap.value:g}"
        for cap in found.caps
    ]
    if caps:
        warn(
            f"The top is capped or tied: {abridged(caps, 2)}. The tail is fitted to the values as "
            "recorded, so depths beyond a cap say nothing of what was cut off.",
            TailWarning,
        )
    warn_if_dependent(found, advice)


def warn_if_dependent(found: Examination, advice: str = _SEE) -> None:
    n = found._sample.n
    # Equal counts are hard to tell from repeats, and the tails spread them anyway.
    worth = found.effective_size * (n / (n - found.n_repeats) if found.rounded else 1)
    if worth <= n / 2:
        cause = "are in series" if found.autocorrelation else "repeat each other"
        warn(
            f"The rows {cause}, so the {n:,} are worth about {round(worth):,} independent ones. "
            "New rows may pass the fitted tail more often than it says, and its intervals are too "
            f"narrow. {advice if found.autocorrelation else _SEE}",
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
