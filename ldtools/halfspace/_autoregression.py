"""What is new in each row of a series, given the rows just before it."""

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample, spread
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.examination import Examination


class Autoregression:
    """A least-squares fit of each row to the `lags` rows before it, with an intercept.

    `left_out` has the residual of each row after the first `lags`, from a fit to the other rows.
    """

    def __init__(self, sample: Sample, lags: int) -> None:
        values, least = sample.values, lags + 2 * (lags * sample.d + 1)
        if sample.n < least:
            raise ValueError(
                f"lags={lags} needs at least {least:,} rows of {counted(sample.d, 'column')}, not "
                f"{sample.n:,}. Gather more rows, or take fewer lags."
            )
        self._last, self._origin = values[-lags:].copy(), np.median(values, axis=0)
        self._scale = spread(values)
        past, present = self._split(values)
        # One stray row would flatten the slopes, and leave the residuals in series.
        is_used = np.ones(len(past), dtype=bool)
        is_used[Examination(Cloud(Sample(np.c_[past[:, 1:], present], None))).strays] = False
        inverse = np.linalg.pinv(past * is_used[:, None])
        self._slopes = inverse @ (present * is_used[:, None])
        leverages = np.sum(past * inverse.T, axis=1) * is_used
        self.left_out = self._residuals(values) / np.maximum(1 - leverages, 1e-6)[:, None]

    def _split(self, series: Floats) -> tuple[Floats, Floats]:
        rows, lags = np.clip((series - self._origin) / self._scale, -1e100, 1e100), len(self._last)
        past = (rows[lags - lag : -lag] for lag in range(1, lags + 1))
        return np.column_stack([np.ones(len(rows) - lags), *past]), rows[lags:]

    def _residuals(self, series: Floats) -> Floats:
        past, present = self._split(series)
        return np.asarray((present - past @ self._slopes) * self._scale)

    def residuals(self, points: Floats) -> Floats:
        """Of rows that carry on from the end of the fitted series."""
        return self._residuals(np.vstack([self._last, points]))
