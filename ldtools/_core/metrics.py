"""Distances from some points to some rows of a sample, for every metric but the Euclidean.

A `Space` gives them a strip at a time, so that no n × n array is made.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import cosdg, sindg

from ldtools._core.arguments import check_choice
from ldtools._core.distance_tables import ROUNDING_FLAW, warn_if_distances
from ldtools._core.frame import EPS, Frame
from ldtools._core.geometry import is_flat
from ldtools._core.input import Sample, as_sample, spread, unpack
from ldtools._core.runner import with_progress
from ldtools._core.types import Floats, Ints, Table
from ldtools._core.whitening import covariance_root

Metric: TypeAlias = str | Callable[[Floats, Floats], float]

EARTH_RADIUS = 6371.0088  # The mean radius, in km.
_NORMS = ("cityblock", "chebyshev", "minkowski", "sqeuclidean", "seuclidean", "mahalanobis")
# SciPy's short aliases are left out: under them it would estimate a covariance from each strip.
_UNITLESS = (
    *("braycurtis", "canberra", "correlation", "cosine", "dice", "hamming", "jaccard"),
    *("jensenshannon", "rogerstanimoto", "russellrao", "sokalsneath", "yule"),
)
METRICS = ("euclidean", *_NORMS, "haversine", "angular", "precomputed", *_UNITLESS)

_TIE = 1e-12
_PROBES = 24
_STRIP_CELLS, _STRIP_SECONDS = 2**16, 0.05


class Space:
    """A sample with a metric. This base class serves SciPy's names that have no units.

    `own` holds the rows in the form that `distances` takes. Two distances are tied if they agree
    to twelve digits, or to within `slack`. Where the rounding behind them is unknown, that is the
    twelfth digit of a short distance. One distance takes about `seconds_each`.
    """

    def __init__(self, sample: Sample, metric: Metric, slack: float | None = 16 * EPS) -> None:
        self.sample, self.metric, self.n = sample, metric, sample.n
        self.own, self.rows = self._place(sample.values, "data"), np.arange(sample.n)
        self.seconds_each = self._seconds_each()
        probes = self.rows[:: -(-self.n // _PROBES)]
        table = self._measure(self.own[probes], probes)
        positive = table[(table > 0) & np.isfinite(table)]
        short, middle = np.quantile(positive, [0.1, 0.5]) if len(positive) else (0, 1)
        self.typical = float(middle)
        self.slack = (_TIE * float(short) if slack is None else slack) + self._flaw(table, probes)

    def place(self, points: Table | None) -> Floats:
        """Checked points in the form that `distances` takes; the sample itself by default."""
        return self.own if points is None else self._place(self.sample.query(points), "points")

    def distances(self, points: Floats, rows: Ints) -> Floats:
        """A new table, with a row for each placed point and a column for each of these rows."""
        table = self._measure(points, rows)
        if table.size and not (table.min() >= 0 and table.max() < np.inf):
            self._check_values(table, rows)
            return np.maximum(table, 0)
        return table

    def strips(self, points: Floats, rows: Ints, label: str) -> Iterator[tuple[slice, Floats]]:
        """`distances`, for a few of the points at a time."""
        for part in self._parts(len(points), len(rows), label):
            yield part, self.distances(points[part], rows)

    def pair_strips(self, rows: Ints, label: str) -> Iterator[tuple[int, Floats]]:
        """The upper triangle among these rows: entry (i, j) is for places start + i, start + j."""
        for part in self._parts(len(rows), len(rows), label):
            yield part.start, self.distances(self.own[rows[part]], rows[part.start :])

    def widened(self, lengths: Floats | float) -> Floats:
        """The greatest distances that are tied with these."""
        return np.asarray(lengths * (1 + _TIE) + self.slack)

    def _parts(self, n_points: int, n_rows: int, label: str) -> Iterator[slice]:
        cells = min(_STRIP_CELLS, _STRIP_SECONDS / self.seconds_each)
        step = max(1, int(cells / max(n_rows, 1)))
        parts = [slice(start, start + step) for start in range(0, n_points, step)]
        return with_progress(parts, len(parts), label) if len(parts) > 1 else iter(parts)

    def _place(self, values: Floats, what: str) -> Floats:
        return values

    def _measure(self, points: Floats, rows: Ints) -> Floats:
        return np.asarray(cdist(points, self.own[rows], self.metric))  # type: ignore[arg-type]

    def _seconds_each(self) -> float:
        return 1e-9 * (8 + self.sample.d)

    def _check_values(self, table: Floats, rows: Ints) -> None:
        is_bad = ~np.isfinite(table) | (table < -ROUNDING_FLAW * self.typical)
        if is_bad.any():
            # A row whose distances are all bad is likelier to be the cause than the first one.
            column = int(is_bad.sum(axis=0).argmax())
            hint = _NAN_HINTS.get(self.metric, "") if isinstance(self.metric, str) else ""
            raise ValueError(
                f"{self._name()} gives {table[is_bad[:, column], column][0]:g} for a distance to "
                f"row {rows[column]} (counting from 0), but distances must be finite and not "
                f"negative.{hint}"
            )

    def _flaw(self, table: Floats, rows: Ints) -> float:
        """How far the square table of these rows is from symmetric with a zero diagonal."""
        self._check_values(table, rows)
        diagonal = np.abs(table.diagonal())
        if (flaw := float(diagonal.max())) > ROUNDING_FLAW * self.typical:
            raise ValueError(
                f"{self._name()} puts row {rows[diagonal.argmax()]} at {flaw:g} from itself, and "
                "that distance must be 0. If these are similarities, turn them into distances."
            )
        for i, there in enumerate(table):
            gaps = np.abs(there - table[:, i])
            if (is_bad := gaps > ROUNDING_FLAW * np.maximum(there, self.typical)).any():
                j = int(is_bad.argmax())
                raise ValueError(
                    f"{self._name()} is not symmetric: from row {rows[i]} to row {rows[j]} it "
                    f"gives {there[j]:.8g}, and back {table[j, i]:.8g}. Take the mean of the two."
                )
            flaw = max(flaw, float(gaps.max()))
        return flaw

    def _name(self) -> str:
        return f"metric={self.metric!r}" if isinstance(self.metric, str) else "The metric function"


_NAN_HINTS = {
    "correlation": " A constant row has no correlation.",
    "cosine": " A row of zeros has no direction.",
    "jensenshannon": " Each row must hold weights that are not negative, and not all 0.",
    **dict.fromkeys(("dice", "sokalsneath"), " Each row must hold 0s and 1s, and not only 0s."),
}


class _Norm(Space):
    """Lengths of differences, taken in a `Frame`, where typed decimals are exact."""

    def __init__(self, sample: Sample, metric: str) -> None:
        self._frame = frame = Frame(sample.values)
        self._origin = frame.data[sample.n // 2]
        self._whitening, errors = None, frame.place_data().slack
        if metric in ("seuclidean", "mahalanobis"):
            self._whitening = _whitening(sample, frame.data - self._origin, metric)
            errors = (errors + EPS * np.abs(frame.data - self._origin)) @ np.abs(self._whitening)
        else:
            sample.warn_if_spreads_differ()
            errors = errors / frame.unit
        slack = 4 * float(np.median(errors.sum(axis=1)))
        super().__init__(sample, metric, slack)
        if metric == "sqeuclidean":
            self.slack = 2 * slack * self.typical**0.5

    def _place(self, values: Floats, what: str) -> Floats:
        centred = self._frame.place(values).points - self._origin
        return np.asarray(centred if self._whitening is None else centred @ self._whitening)

    def _measure(self, points: Floats, rows: Ints) -> Floats:
        if self._whitening is not None:
            return np.asarray(cdist(points, self.own[rows]))
        table = super()._measure(points, rows) / self._frame.unit
        return table / self._frame.unit if self.metric == "sqeuclidean" else table


def _whitening(sample: Sample, rows: Floats, metric: str) -> Floats:
    """The matrix that gives these rows unit variances, and for Mahalanobis no correlation."""
    if (is_constant := np.ptp(sample.values, axis=0) == 0).any():
        raise ValueError(
            f"Column {sample.column_name(int(is_constant.argmax()))} is constant, and "
            f"metric={metric!r} divides by its spread. Drop it."
        )
    scaling = np.diag(1 / spread(rows))
    if metric == "seuclidean":
        return scaling
    if sample.n <= sample.d or is_flat(sample.values):
        raise ValueError(
            f"metric='mahalanobis' inverts the covariance, but these {sample.n} rows of {sample.d} "
            "columns lie in a subspace. Drop the columns that the others determine, or add rows."
        )
    root = covariance_root((rows - rows.mean(axis=0)) @ scaling)
    return np.asarray(scaling @ np.linalg.inv(root).T * (1 - 1 / sample.n) ** 0.5)


class _Sphere(Space):
    """The angle between directions, times a radius."""

    def __init__(self, sample: Sample, metric: str) -> None:
        self._radius = EARTH_RADIUS if metric == "haversine" else 1.0
        super().__init__(sample, metric, 32 * EPS * self._radius)

    def _place(self, values: Floats, what: str) -> Floats:
        if self.metric == "haversine":
            north, east = _degrees(values, self.sample, what)
            ring = cosdg(north)
            return np.column_stack([ring * cosdg(east), ring * sindg(east), sindg(north)])
        sizes = np.abs(values).max(axis=1, keepdims=True)
        if not sizes.all():
            raise ValueError(
                f"Row {sizes.argmin()} of {what} (counting from 0) is all zeros, so it has no "
                "direction for metric='angular'. Drop it."
            )
        return np.asarray(values / sizes / np.linalg.norm(values / sizes, axis=1, keepdims=True))

    def _measure(self, points: Floats, rows: Ints) -> Floats:
        # An arccosine loses half its digits near 0, and the haversine formula near the antipode.
        ends = self.own[rows]
        return np.asarray(2 * self._radius * np.arctan2(cdist(points, ends), cdist(points, -ends)))

    def _seconds_each(self) -> float:
        return 1e-9 * (20 + 2 * self.sample.d)


def _degrees(values: Floats, sample: Sample, what: str) -> Floats:
    """The latitudes and the longitudes, once they are seen to be such."""
    takes = "metric='haversine' takes latitude and then longitude, in degrees"
    if sample.d != 2:
        raise ValueError(f"{takes}, but data has {sample.d} column(s).")
    check_latitude_first(sample.names)
    for column, (name, limit) in enumerate([("latitude", 90), ("longitude", 360)]):
        if (is_bad := np.abs(values[:, column]) > limit).any():
            row, (first, second) = int(is_bad.argmax()), np.abs(values).max(axis=0)
            hint = " The columns seem to be swapped." if second <= 90 < first <= 360 else ""
            raise ValueError(
                f"{takes}, but row {row} of {what} (counting from 0) has the {name} "
                f"{values[row, column]:g}, beyond ±{limit}.{hint}"
            )
    return values.T


def check_latitude_first(names: tuple[object, ...] | None) -> None:
    first, second = (str(name).lower() for name in names or ("", ""))
    if "longitude" in first or first in ("lon", "long", "lng") or "latitude" in second:
        raise ValueError(
            "metric='haversine' takes latitude and then longitude, but the columns are "
            f"{list(names or ())}. They seem to be swapped."
        )


class _Precomputed(Space):
    """A point is its distances to all the rows."""

    def __init__(self, sample: Sample) -> None:
        if sample.n != sample.d:
            hint = " scipy.spatial.distance.squareform unfolds pdist's." if sample.d == 1 else ""
            raise ValueError(
                "With metric='precomputed', data must be the n × n table of distances between the "
                f"rows, but it has shape {sample.values.shape}.{hint}"
            )
        super().__init__(sample, "precomputed", None)
        self.slack += self._flaw(self.own, self.rows)

    def place(self, points: Table | None) -> Floats:
        if points is not None and (shape := unpack(points, "points")[0])[-1:] != (self.n,):
            raise ValueError(
                "With metric='precomputed', points must be an m × n table of distances to the "
                f"n = {self.n} rows, but it has shape {shape}."
            )
        return super().place(points)

    def _measure(self, points: Floats, rows: Ints) -> Floats:
        return points.take(rows, axis=1)

    def _seconds_each(self) -> float:
        return 6e-9


class _Function(Space):
    """The user's function, called on one thread with two rows that it cannot change."""

    def __init__(self, sample: Sample, function: Callable[[Floats, Floats], float]) -> None:
        self._function = function
        super().__init__(sample, function, None)

    def _measure(self, points: Floats, rows: Ints) -> Floats:
        points, ends = points.view(), self.own[rows]
        points.flags.writeable = ends.flags.writeable = False
        others = list(ends)
        found = [self._function(point, other) for point in points for other in others]
        try:
            return np.array(found, dtype=float).reshape(len(points), len(rows))
        except (TypeError, ValueError):
            raise ValueError(
                "The metric function must return one number for two rows, but it returned "
                f"{found[0]!r:.60}."
            ) from None

    def _seconds_each(self) -> float:
        return 4e-6


def is_euclidean(metric: object) -> bool:
    return isinstance(metric, str) and metric == "euclidean"


def as_space(data: Table, metric: Metric) -> Space:
    if not callable(metric):
        check_choice("metric", metric, METRICS)
    sample = as_sample(data)
    if metric == "precomputed":
        return _Precomputed(sample)
    warn_if_distances(sample)
    if callable(metric):
        return _Function(sample, metric)
    if metric in _NORMS:
        return _Norm(sample, metric)
    return (Space if metric in _UNITLESS else _Sphere)(sample, metric)
