"""The DD-classifier: a line through the origin of the plot of depth against depth."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldtools._core.arguments import check_choice
from ldtools._core.geometry import check_volume
from ldtools._core.input import Sample, as_array, as_sample, check_rows, spread
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.warn import warn
from ldtools._core.wording import counted
from ldtools._core.work_limit import TooMuchWorkError, guarded
from ldtools.halfspace._averaged_tail import DIRECTIONS_BEYOND, default_k, share_one_law
from ldtools.halfspace._own_direction import shrunk_whitenings
from ldtools.halfspace.empirical import Halfspaces, check_directions
from ldtools.halfspace.problems import TailWarning
from ldtools.halfspace.refined import warn_of_doubts
from ldtools.halfspace.refined_fit import MIN_ROWS, RefinedDepth

Depth = Callable[[Floats], Floats]
_ROWS_A_COLUMN = 2


@guarded
@dataclass(frozen=True, eq=False)
class DDClassifier:
    """A rule that labels a point by its depth in each class, from `dd_classifier`.

    Of two classes i < j, j wins where its depth is over `slopes[i, j]` times that of i. The class
    with the most wins is predicted. Where depth cannot decide, because all depths are 0 or the
    vote is tied, the nearest of the tied classes by Mahalanobis distance is predicted.

    Attributes
    ----------
    classes : ndarray of shape (c,)
        The labels, sorted if they can be.
    slopes : ndarray of shape (c, c)
        The slope of the line between each two classes in their DD-plot.
    training_depths : ndarray of shape (n, c)
        The depth of each training row in each class.
    codes : ndarray of shape (n,)
        The position in `classes` of each training row's label.
    training_error : float
        The share of the training rows that the rule labels wrongly.

    See Also
    --------
    dd_classifier : The function that makes it.
    ldtools.plot.dd_plot : Draws it.
    """

    classes: NDArray[Any]
    slopes: Floats
    training_depths: Floats = field(repr=False)
    codes: Ints = field(repr=False)
    _sample: Sample = field(repr=False)
    _depths: list[Depth] = field(repr=False)

    def depths(self, points: Table) -> Floats:
        """Place points in the DD-plot.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points to place.

        Returns
        -------
        ndarray of shape (m, c)
            The depth of each point in each class.
        """
        query = self._sample.query(points)
        return np.column_stack([depth(query) for depth in self._depths])

    def predict(self, points: Table) -> NDArray[Any]:
        """Label points.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points to label.

        Returns
        -------
        ndarray of shape (m,)
            One of `classes` for each point.
        """
        query = self._sample.query(points)
        return self.classes[self._decide(query, self.depths(query))]

    def decision_function(self, points: Table) -> Floats:
        """Score how strongly each point belongs to each class, as for a ROC curve.

        Parameters
        ----------
        points : array_like of shape (m, d)
            The points to score.

        Returns
        -------
        ndarray of shape (m,) or (m, c)
            For two classes, the logarithm of the ratio of the depths over the slope, which is
            positive where the second class is predicted. For more, each class's wins less its
            losses, plus a fraction that grows with its nearness. The greatest is predicted.
        """
        query = self._sample.query(points)
        depths, nearness = self.depths(query), 0.4 / (1 + np.log1p(self._distances(query)))
        votes = self._votes(depths)
        if len(self.classes) > 2:
            return np.asarray(votes + nearness)
        logs = np.log(np.maximum(depths, 1e-305))
        margins = np.maximum(np.abs(logs[:, 1] - logs[:, 0] - np.log(self.slopes[0, 1])), 1e-9)
        leads, undecided = votes[:, 1], 1e-9 * np.diff(nearness)[:, 0]
        return np.asarray(np.where(leads != 0, leads * margins, undecided))

    @property
    def training_error(self) -> float:
        """The share of the training rows that the rule labels wrongly."""
        return float(np.mean(self._decide(self._sample.values, self.training_depths) != self.codes))

    def _votes(self, depths: Floats) -> Floats:
        votes = np.zeros(depths.shape)
        for i, j in combinations(range(len(self.classes)), 2):
            lead = np.sign(depths[:, j] - self.slopes[i, j] * depths[:, i])
            votes[:, j] += lead
            votes[:, i] -= lead
        return votes

    def _decide(self, query: Floats, depths: Floats) -> Ints:
        votes = self._votes(depths)
        is_top = votes == votes.max(axis=1, keepdims=True)
        return np.asarray(np.where(is_top, self._distances(query), np.inf).argmin(axis=1))

    def _distances(self, query: Floats) -> Floats:
        values = self._sample.values
        is_used = np.ptp(values, axis=0) > 0
        origin, scale = values[0, is_used], spread(values[:, is_used]) if is_used.any() else 1
        rows = (values[:, is_used] - origin) / scale
        points = np.clip((query[:, is_used] - origin) / scale, -1e100, 1e100)
        distances = []
        for code in range(len(self.classes)):
            own = rows[self.codes == code]
            centred, offsets = own - own.mean(axis=0), points - own.mean(axis=0)
            # The ridge serves a class that is flat.
            covariance = centred.T @ centred / len(own) + 1e-9 * np.eye(own.shape[1])
            distances.append(np.sum(offsets.T * np.linalg.solve(covariance, offsets.T), axis=0))
        return np.column_stack(distances)

    def __repr__(self) -> str:
        return (
            f"DDClassifier({len(self.classes)} classes, training_error={self.training_error:.3f})"
        )


@guarded
def dd_classifier(
    data: Table, labels: ArrayLike, *, depth: str = "refined", **options: Any
) -> DDClassifier:
    """Learn to label points from their depth in each class.

    For each pair of classes, the rows are placed at (depth in the first, depth in the second), and
    the line through the origin that makes the fewest errors is found. A point x goes to the second
    class where D₂(x) > slope · D₁(x).

    By default all classes share one fitted tail. Otherwise the class whose tail happened to be
    estimated heavier would claim every far point, even those beside another class. Beyond
    the plane each point also tries its own direction, and each class's covariance is shrunk towards
    the pooled one, so that a small class borrows the shape that it has too few rows to show.

    Parameters
    ----------
    data : array_like of shape (n, d) or (n,)
        The training rows.
    labels : sequence of length n
        The class of each row. Labels may be of any hashable type.
    depth : {"refined", "empirical"}, default "refined"
        Refined depth needs at least 10 rows in each class, which span the space. Empirical depth
        needs 2, but is 0 outside a class's hull.
    **options
        Those of `fit_refined_depth`; for empirical depth, only `directions`. With the default tail
        and more than two columns, `directions` is 500 unless it is given.

    Returns
    -------
    DDClassifier
        The rule. Its `predict` method labels new points.

    Warns
    -----
    TailWarning
        If a class has under two rows for each column.

    See Also
    --------
    fit_refined_depth : The depth that the rule uses.
    ldtools.estimators.DepthClassifier : The same rule for scikit-learn.

    References
    ----------
    .. [1] J. H. J. Einmahl, J. Li and R. Y. Liu (2015), "Bridging centrality and extremity:
       refining empirical data depth using extreme value statistics", Annals of Statistics 43,
       2738–2765, Section 3.2. They credit the rule to J. Li, J. Cuesta-Albertos and R. Liu (2012).

    Examples
    --------
    >>> import ldtools as ld
    >>> iris = ld.datasets.iris()
    >>> rule = ld.dd_classifier(iris[["petal_length", "petal_width"]], iris["species"])
    >>> rule.predict([[1.5, 0.2], [6, 2.2]]).tolist()
    ['setosa', 'virginica']
    """
    sample, depth = as_sample(data), check_choice("depth", depth, ("refined", "empirical"))
    classes, codes = _encode(labels, sample.n)
    if len(classes) > sample.n / 2:
        raise ValueError(
            f"labels has {len(classes):,} different values in {sample.n:,} rows. It must name "
            "classes of two rows or more, not measure something."
        )
    groups = {
        name: Sample(sample.values[codes == code], sample.names)
        for code, name in enumerate(classes.tolist())
    }
    depths = (_refined if depth == "refined" else _empirical)(groups, **options)
    if (fewest := min(rows.n for rows in groups.values())) < _ROWS_A_COLUMN * sample.d:
        warn(
            f"A class has only {fewest} rows for {sample.d} columns, too few to learn its shape. "
            "A linear discriminant, or fewer columns, will usually err less.",
            TailWarning,
        )
    table, slopes = (
        np.column_stack([f(sample.values) for f in depths]),
        np.ones((len(classes),) * 2),
    )
    for i, j in combinations(range(len(classes)), 2):
        is_pair = (codes == i) | (codes == j)
        slopes[i, j] = best_slope(table[is_pair, i], table[is_pair, j], codes[is_pair] == j)
        slopes[j, i] = 1 / slopes[i, j]
    return DDClassifier(classes, slopes, table, codes, sample, depths)


@contextmanager
def _naming(name: object, rows: Sample, advice: str = "") -> Iterator[None]:
    try:
        yield
    except TooMuchWorkError:
        raise
    except ValueError as error:
        raise ValueError(
            f"In class {name!r}, of {counted(rows.n, 'row')}: {error}{advice}"
        ) from None


def _refined(groups: dict[Any, Sample], **options: Any) -> list[Depth]:
    fits, is_shared = [], options.get("tail", "auto") == "auto"
    fewest = max(MIN_ROWS, min(rows.n for rows in groups.values()))
    for name, rows in groups.items():
        with _naming(
            name, rows, " Or pass depth='empirical', which takes any class of two rows or more."
        ):
            if rows.n < (least := max(MIN_ROWS, rows.d + 1)):
                raise ValueError(f"At least {least} rows are needed. Gather more.")
            check_volume(rows)
        own = options.copy()
        if is_shared and own.get("k") is None:
            # One law fits all the classes only if each has the same share in its tail.
            own["k"] = round(default_k(fewest) * rows.n / fewest)
        if is_shared and rows.d > 2:
            own.setdefault("directions", DIRECTIONS_BEYOND)
        with _naming(name, rows):
            fits.append(RefinedDepth(rows, **own))
    if is_shared:
        if rows.d > 2:
            _share_shape(fits)
        share_one_law([fit._averaged for fit in fits])
    else:
        for fit in fits:
            warn_of_doubts(fit)
    return [fit.depth for fit in fits]


def _share_shape(fits: list[RefinedDepth]) -> None:
    # Each fit has a working unit of its own.
    units = [fit._frame.unit / fits[0]._frame.unit for fit in fits]
    own = [fit._averaged.whitening * unit for fit, unit in zip(fits, units, strict=True)]
    shrunk = shrunk_whitenings(own, [fit._space.n for fit in fits])
    for fit, unit, whitening in zip(fits, units, shrunk, strict=True):
        fit._averaged.orient(whitening / unit)


def _empirical(groups: dict[Any, Sample], *, directions: int | None = None) -> list[Depth]:
    depths: list[Depth] = []
    for name, rows in groups.items():
        with _naming(name, rows):
            check_rows((rows.n,), 2)
        space, normals = Halfspaces(rows), None
        if directions is not None:
            normals = space.directions(check_directions(directions), np.random.default_rng(0))
        depths.append(partial(space.depths, normals=normals))
    return depths


def best_slope(first: Floats, second: Floats, is_second: Bools) -> float:
    """The positive slope with fewest errors. Of equals, the nearest to 1, clear of all points."""
    is_placed = (first > 0) & (second > 0)
    angles = np.round(np.log(second[is_placed]) - np.log(first[is_placed]), 10)
    angles, position = np.unique(angles, return_inverse=True)
    # As the line rises past a point, that point goes to the first class.
    errors = np.append(0, np.bincount(position, np.where(is_second[is_placed], 1, -1)).cumsum())
    lows, highs = np.append(-np.inf, angles), np.append(angles, np.inf)
    margins = np.minimum((highs - lows) / 2, 1)
    cuts = np.clip(0, lows + margins, highs - margins)[errors == errors.min()]
    return float(np.exp(np.clip(cuts[np.abs(cuts).argmin()], -700, 700)))


def _encode(labels: Any, n: int) -> tuple[NDArray[Any], Ints]:
    """The classes, sorted if they can be, and each row's number among them."""
    given = as_array(labels, "labels") if hasattr(labels, "__array__") else labels
    is_flat = (
        given.ndim == 1
        if isinstance(given, np.ndarray)
        else isinstance(given, list | tuple | range)
    )
    if not is_flat or len(given) != n:
        raise ValueError(
            f"labels must be a flat sequence of {n:,} labels, one for each row of data."
        )
    for row, label in enumerate(given):
        # NaN differs from itself, and pandas' NA will not say.
        if label is None or str(label == label) != "True":
            raise ValueError(f"labels has a missing value in row {row} (counting from 0).")
    try:
        names = list(dict.fromkeys(given))
    except TypeError:
        raise ValueError("labels must be hashable, as numbers, text and tuples are.") from None
    try:
        names.sort()
    except TypeError:
        names.sort(key=repr)
    if len(names) < 2:
        raise ValueError("labels must name at least two classes, not one class.")
    is_plain = len(set(map(type, names))) == 1 and np.isscalar(names[0])
    classes = np.array(names) if is_plain else np.fromiter(names, object, len(names))
    number = {name: code for code, name in enumerate(names)}
    return classes, np.array([number[label] for label in given])
