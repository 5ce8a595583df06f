"""The DD-classifier: a line through the origin of the plot of depth against depth."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldtools._core.arguments import check_choice
from ldtools._core.input import Sample, as_sample, spread
from ldtools._core.types import Bools, Floats, Ints, Table
from ldtools._core.work_limit import TooMuchWorkError
from ldtools.halfspace.empirical import Halfspaces, check_directions
from ldtools.halfspace.refined import fit_refined_depth


@dataclass(frozen=True, eq=False)
class DDClassifier:
    """Of `classes` i < j, j wins where its depth is over `slopes[i, j]` times that of i.

    The class with most wins is predicted. Where depth cannot decide (all depths are 0, or the vote
    is tied), the nearest of the tied classes is, by Mahalanobis distance.
    `training_depths` has a column for each class, and `codes` numbers each row's own.
    """

    classes: NDArray[Any]
    slopes: Floats
    training_depths: Floats = field(repr=False)
    codes: Ints = field(repr=False)
    _sample: Sample = field(repr=False)
    _depths: list[Callable[[Floats], Floats]] = field(repr=False)

    def depths(self, points: Table) -> Floats:
        """The depth of each point in each class: its place in the DD-plot."""
        query = self._sample.query(points)
        return np.column_stack([depth(query) for depth in self._depths])

    def predict(self, points: Table) -> NDArray[Any]:
        query = self._sample.query(points)
        return self.classes[self._decide(query, self.depths(query))]

    @property
    def training_error(self) -> float:
        return float(np.mean(self._decide(self._sample.values, self.training_depths) != self.codes))

    def _decide(self, query: Floats, depths: Floats) -> Ints:
        votes = np.zeros(depths.shape)
        for i, j in combinations(range(len(self.classes)), 2):
            lead = np.sign(depths[:, j] - self.slopes[i, j] * depths[:, i])
            votes[:, j] += lead
            votes[:, i] -= lead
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


def dd_classifier(
    data: Table, labels: ArrayLike, *, depth: str = "refined", **options: Any
) -> DDClassifier:
    """Section 3.2 of Einmahl, Li and Liu. For each pair of classes, the line with fewest errors.

    `depth` is "refined", which takes the `options` of `fit_refined_depth`, or "empirical", which
    takes `directions`. Labels may be of any type.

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
    fit = _refined if depth == "refined" else _empirical
    depths = []
    for code, name in enumerate(classes.tolist()):
        rows = sample.values[codes == code]
        try:
            depths.append(fit(rows, **options))
        except TooMuchWorkError:
            raise
        except ValueError as error:
            raise ValueError(f"In class {name!r}, of {len(rows)} row(s): {error}") from None
    table, slopes = (
        np.column_stack([f(sample.values) for f in depths]),
        np.ones((len(classes),) * 2),
    )
    for i, j in combinations(range(len(classes)), 2):
        is_pair = (codes == i) | (codes == j)
        slopes[i, j] = best_slope(table[is_pair, i], table[is_pair, j], codes[is_pair] == j)
        slopes[j, i] = 1 / slopes[i, j]
    return DDClassifier(classes, slopes, table, codes, sample, depths)


def _refined(rows: Floats, **options: Any) -> Callable[[Floats], Floats]:
    return fit_refined_depth(rows, **options).depth


def _empirical(rows: Floats, *, directions: int | None = None) -> Callable[[Floats], Floats]:
    space = Halfspaces(as_sample(rows))
    if directions is None:
        return space.depths
    normals = space.directions(check_directions(directions), np.random.default_rng(0))
    return partial(space.depths, normals=normals)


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
    given = np.asarray(labels) if hasattr(labels, "__array__") else labels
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
