"""The one driver behind every confidence interval for a fitted set.

Draw samples from a stand-in for the population, fit the set to each near the fit in hand, and
measure each refit against the stand-in's own set. Those errors stand for the error of the fit.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_choice, check_rng, check_share
from ldtools._core.cloud import Cloud
from ldtools._core.input import Sample
from ldtools._core.runner import with_progress
from ldtools._core.types import Floats, Seed
from ldtools._core.whitening import covariance_root
from ldtools._core.wording import abridged
from ldtools._core.work_limit import check_work_limit
from ldtools.examination import Examination
from ldtools.excess_mass._refitting import Pieces, Refitter

METHODS = ("auto", "smoothed", "subsampling", "bootstrap")
_DRAWS = 199
_BANDWIDTH = 0.6  # In radii of the set, before the factor for its rows.
_REACH = 2  # A refit sees the rows within this many radii.
_LARGE_SAMPLE, _MAX_ROWS = 64, 2**22  # The first is in samples' worth of rows.
_ROWS_PER_PARAMETER = 4
_RIVAL_SHARE = 0.025  # More would reach into one side of a 95% interval.


class TooFewRowsError(ValueError):
    """Too few rows lie in the set, or outside it, for a confidence interval."""


class Refits(NamedTuple):
    """Fits to many resamples, the set that they estimate, and the factor that rescales errors."""

    fits: Pieces
    target: Pieces
    factor: float

    def errors(self, statistic: Callable[[Pieces], Floats]) -> Floats:
        return self.factor * (statistic(self.fits) - statistic(self.target))


def upper_quantile(values: Floats, share: float) -> Floats:
    """The value below which one more draw would fall with this probability."""
    return np.asarray(np.quantile(values, share, axis=0, method="weibull"))


class Resampler:
    """The errors of one fit. `estimate` is that fit in the units of the `sample`."""

    def __init__(self, refitter: Refitter, sample: Sample, estimate: Pieces) -> None:
        self.refitter, self.sample, self.estimate = refitter, sample, estimate
        self._kept: dict[tuple[str, int, int], Refits] = {}

    def interval(
        self, statistic: Callable[[Pieces], Floats], confidence: float, method: str, rng: Seed
    ) -> tuple[Floats, Floats]:
        to_data = self.refitter.to_data
        errors = self.refits(confidence, method, rng).errors(
            lambda pieces: statistic(Pieces(pieces.centers @ to_data.T, to_data @ pieces.roots))
        )
        value = statistic(self.estimate)
        if method == "bootstrap":  # As the textbooks have it: the basic interval.
            tails = (1 + confidence) / 2, (1 - confidence) / 2
            low, high = (value - upper_quantile(errors, tail) for tail in tails)
            return low, high
        # The limit law is symmetric, so any lean in the errors is noise from this one sample.
        margin = upper_quantile(np.abs(errors), confidence)
        return value - margin, value + margin

    def center_root(self, confidence: float, rng: Seed) -> Floats:
        """The root of an ellipsoid that is shaped as the centre's errors are, and holds enough."""
        errors = self.refits(confidence, "auto", rng).errors(lambda pieces: pieces.centers)[:, 0]
        root = covariance_root(errors)
        radii = np.linalg.norm(np.linalg.solve(root, errors.T), axis=0)
        return self.refitter.to_data @ root * upper_quantile(radii, confidence)

    def margin(self, confidence: float, rng: Seed) -> float:
        """A share of the radius, such that the true boundary keeps so close to the fitted one."""
        fits, target, _ = self.refits(confidence, "auto", rng)
        inverse = np.linalg.inv(fits.roots)
        shifts = np.linalg.norm(inverse @ (target.centers - fits.centers)[..., None], axis=(-2, -1))
        stretches = np.linalg.svd(inverse @ target.roots, compute_uv=False)
        return float(upper_quantile(shifts + np.abs(stretches - 1).max(axis=-1), confidence)[0])

    def refits(self, confidence: float, method: str, rng: Seed) -> Refits:
        """Enough that about ten errors lie beyond the interval. A seed's are kept for next time."""
        draws = max(_DRAWS, round(10 / (1 - check_share("confidence", confidence))) - 1)
        method = check_choice("method", method, METHODS).replace("auto", "smoothed")
        random = check_rng(rng)
        if not isinstance(rng, int):
            return self._resample(method, draws, random)
        if (method, draws, rng) not in self._kept:
            self._kept[method, draws, rng] = self._resample(method, draws, random)
        return self._kept[method, draws, rng]

    def _resample(self, method: str, draws: int, random: np.random.Generator) -> Refits:
        rows, fit, (n, d) = self.refitter.rows, self.refitter.fit, self.sample.values.shape
        size = round(n ** (2 / 3)) if method == "subsampling" else n
        held = self._check_rows(size)
        seconds = draws * (1e-7 * size * d + (d > 1) * 1e-5 * size ** (2 / 3) * d**2 + 1e-4)
        advice = "A lower confidence, or method='subsampling', takes less."
        check_work_limit(seconds, f"Fitting the set to {draws:,} resamples", advice)
        # Each row's kernel has the shape of the nearest piece. This width suits a slope.
        kernels = (_BANDWIDTH * held ** (-1 / (d + 6)))[:, None, None] * fit.roots
        piece_of = fit.forms(rows).argmin(axis=0)

        def refit(count: int) -> Pieces | None:
            chosen = random.choice(n, count, replace=method != "subsampling")
            drawn = rows[chosen]
            if method == "smoothed":
                noise = random.standard_normal((count, d)) @ np.swapaxes(kernels, 1, 2)
                drawn += noise[piece_of[chosen], np.arange(count)]
            return self._near(drawn, random)

        # The smoothed law has a best set of its own, which a very large sample reveals.
        large = min(_LARGE_SAMPLE * n, max(4 * n, _MAX_ROWS // d))
        target = refit(large) if method == "smoothed" else fit
        found = [refit(size) for _ in with_progress(range(draws), draws, "resamples")]
        fits = [each for each in found if each is not None]
        if target is None or len(fits) < 0.9 * draws:
            raise TooFewRowsError(
                "Too few distinct rows lie in the set to fit it to their resamples."
            )
        return Refits(Pieces(*map(np.array, zip(*fits, strict=True))), target, np.cbrt(size / n))

    def _near(self, rows: Floats, random: np.random.Generator) -> Pieces | None:
        """Far rows are hidden, so that no refit jumps to another group."""
        forms = self.refitter.fit.forms(rows).min(axis=0)
        least = min(len(rows) - 1, math.ceil(self.refitter.share * len(rows)) + rows.shape[1])
        reach = max(_REACH**2, np.partition(forms, least)[least])
        return self.refitter.near(rows[forms <= reach], len(rows), random)

    def _check_rows(self, size: int) -> Floats:
        """The rows in each piece, if they are enough for resamples of this size."""
        fit, (n, d) = self.refitter.fit, self.sample.values.shape
        if not fit.semi_axes.all():
            raise TooFewRowsError(
                "The set has shrunk to a single value, so it has too few distinct rows for a "
                "confidence interval. Ask for a larger set, or for fewer intervals."
            )
        held = (fit.forms(self.refitter.rows) <= 1 + 1e-6).sum(axis=1)
        if held.max() == n:
            raise TooFewRowsError(
                "No row lies outside the set, so nothing shows where its boundary belongs, and it "
                "has no confidence interval. Ask for a smaller set."
            )
        parameters = d * (d + 3) // 2
        needed = math.ceil(parameters * max(_ROWS_PER_PARAMETER, n / size))
        if held.min() < needed:
            raise TooFewRowsError(
                f"Too few rows for a confidence interval: the set holds {held.min():,} of the "
                f"{n:,} rows, and at least {needed:,} are needed. Use more rows or a larger set"
                f"{', or the default method' * (size < n)}."
            )
        return np.asarray(held, dtype=float)

    @cached_property
    def rival_note(self) -> str:
        """Whether a set elsewhere wins is a plain comparison of counts, which resampling judges."""
        rows, fit, random = self.refitter.rows, self.refitter.fit, np.random.default_rng(0)
        winners = [
            self.refitter.anywhere(random.choice(rows, len(rows)))
            for _ in with_progress(range(_DRAWS), _DRAWS, "rivals")
        ]
        others = [each.centers for each in winners if each is not None and not fit.is_like(each)]
        if len(others) < _RIVAL_SHARE * _DRAWS:
            return ""
        shifts = np.array(others) - fit.centers
        typical = shifts[np.abs(shifts - np.median(shifts, axis=0)).sum(axis=(1, 2)).argmin()]
        place = (self.estimate.centers + typical @ self.refitter.to_data.T).ravel()
        return (
            f"Another set nearly ties with this one: in {len(others) / _DRAWS:.0%} of the "
            f"resamples the best set lies elsewhere, typically centred at "
            f"({abridged([f'{x:.3g}' for x in place], 4)}). The interval is for this set, "
            "which may not be the population's best."
        )

    @cached_property
    def recording_note(self) -> str:
        is_held = self.estimate.forms(self.sample.values).min(axis=0) <= 1 + 1e-6
        doubt = Examination(Cloud(self.sample))._doubt_of_error_bars(is_held)
        return doubt or self._rounding_note(self.sample.values[is_held])

    def _rounding_note(self, held: Floats) -> str:
        """A set stops only at recorded values, so it cannot be placed more finely than they are."""
        for column, values in enumerate(held.T):
            gaps = np.diff(np.unique(values))
            is_tied = 0 < len(gaps) < len(values) / 2
            if is_tied and np.median(gaps) > self._margin_of(column):
                return (
                    f"Column {self.sample.column_name(column)} is rounded to steps of "
                    f"{np.median(gaps):.3g}, which is more than the sampling error. The interval "
                    "leaves out the error from rounding, so it is too narrow."
                )
        return ""

    def _margin_of(self, column: int) -> float:
        low, high = self.interval(lambda pieces: pieces.centers, 0.95, "auto", 0)
        return float((high - low)[:, column].min() / 2)
