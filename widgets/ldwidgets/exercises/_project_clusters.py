"""Judges for the project on clusters in many columns."""

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

import ldtools as ld
from ldtools._core.types import Floats, Ints
from ldwidgets.exercises._judging import Mistake, as_numbers, call, exercise, expect_function

_KEPT_WINES = 142


@cache
def wines() -> tuple[Floats, Ints]:
    from sklearn.datasets import load_wine  # Slow to import, and no other exercise needs it.

    measurements, cultivars = load_wine(return_X_y=True)
    return measurements, cultivars


def _tables() -> list[Floats]:
    """One small enough to work by hand, one with unlike columns, and the wines."""
    random = np.random.default_rng(0)
    mixed = random.normal(size=(30, 4)) @ random.normal(size=(4, 4)) + [5, 0, -2, 1]
    return [np.array([[0.0, 0], [4, 0], [4, 3]]), mixed, ld.standardize(wines()[0])]


def column_shares(data: Floats) -> Floats:
    return np.asarray(data.var(axis=0) / data.var(axis=0).sum())


def distance_ratio(data: Floats) -> float:
    distances = np.sort(cdist(data, data), axis=1)
    return float(np.mean(distances[:, 1] / distances[:, -1]))


def project(data: Floats, k: int) -> Floats:
    centred = data - data.mean(axis=0)
    return np.asarray(centred @ np.linalg.svd(centred, full_matrices=False).Vh[:k].T)


def _together(labels: ArrayLike) -> Any:
    return np.equal.outer(labels, labels)[np.triu_indices(np.size(labels), 1)]


def agreement(first: ArrayLike, second: ArrayLike) -> float:
    a, b = _together(first), _together(second)
    return float(np.sum(a & b) / np.sum(a | b))


def _rand_index(first: ArrayLike, second: ArrayLike) -> float:
    return float(np.mean(_together(first) == _together(second)))


def labels_of(data: Floats, k: int) -> Ints:
    return ld.cluster(project(data, k)).labels


@exercise("P1.1")
def _share_of_each_column(answer: Any) -> str:
    slips = [
        (lambda data: data.var(axis=0), "Divide by the total, so that the shares add up to 1."),
        (lambda data: data.var(axis=0, ddof=1), "Divide by the total."),
        (
            lambda data: data.std(axis=0) / data.std(axis=0).sum(),
            "It is squared differences that add up, so use variances.",
        ),
    ]
    cases = [(data,) for data in (*_tables()[:2], wines()[0])]
    expect_function(answer, column_shares, cases, slips=slips)
    return f"As measured, one column makes {column_shares(wines()[0]).max():.1%} of the total."


@exercise("P1.2")
def _nearest_over_farthest(answer: Any) -> str:
    def ratio_of_means(data: Floats) -> float:
        distances = np.sort(cdist(data, data), axis=1)
        return float(distances[:, 1].mean() / distances[:, -1].mean())

    slips = [
        (lambda data: 0.0, "Each row is at distance 0 from itself. Leave that distance out."),
        (ratio_of_means, "Take the ratio for each row first, and then the mean."),
    ]
    expect_function(answer, distance_ratio, [(data,) for data in _tables()], slips=slips)
    return f"For the standardized wines it is {distance_ratio(_tables()[2]):.2f}."


@exercise("P1.3")
def _principal_components(answer: Any) -> str:
    def as_ours(data: Floats, k: int) -> Floats:
        """The student's columns, each turned to point the same way as ours."""
        found = as_numbers(call(answer, data, k), (len(data), k))
        return found * np.where(np.sum(found * project(data, k), axis=0) < 0, -1, 1)

    small, mixed, standard = _tables()
    for data, k in [(small, 1), (mixed, 2), (mixed, 3), (standard, 2)]:
        given = f"With k = {k} and data of shape {data.shape}"
        try:
            found, target = as_ours(data, k), project(data, k)
        except Mistake as mistake:
            raise Mistake(f"{given}: {str(mistake)[0].lower()}{str(mistake)[1:]}") from None
        if np.allclose(found, target, atol=1e-5):
            continue
        if not np.allclose(found.mean(axis=0), 0, atol=1e-5):
            raise Mistake(f"{given}, your columns do not have mean 0. Subtract the means first.")
        ours, theirs = (np.round(each.var(axis=0, ddof=1), 3).tolist() for each in (target, found))
        if ours == theirs:
            raise Mistake(f"{given}, the variances are right, but not the values in each row.")
        raise Mistake(
            f"{given}, the variances of your columns are {theirs}, but they should be {ours}. "
            "Take directions of length 1, the one of greatest variance first."
        )
    kept = project(standard, 2).var(axis=0).sum() / standard.var(axis=0).sum()
    return f"Two components keep {kept:.0%} of the standardized wines' variance."


@exercise("P1.4")
def _agreement_of_two_clusterings(answer: Any) -> str:
    def with_self_pairs(first: Ints, second: Ints) -> float:
        a, b = np.equal.outer(first, first), np.equal.outer(second, second)
        return float(np.sum(a & b) / np.sum(a | b))

    slips = [
        (with_self_pairs, "A row does not make a pair with itself."),
        (lambda a, b: np.mean(a == b), "The labels are only names. Compare pairs of rows."),
        (_rand_index, "Leave out the pairs that are apart in both."),
    ]
    random = np.random.default_rng(0)
    cases = [
        (np.array([0, 0, 1, 1, 1]), np.array([0, 0, 0, 1, 1])),
        (np.array([0, 0, 1, 1]), np.array([1, 1, 0, 0])),
        (random.integers(3, size=40), random.integers(5, size=40)),
        (np.zeros(178, dtype=int), wines()[1]),
    ]
    expect_function(answer, agreement, cases, slips=slips)
    return "Renaming the clusters changes nothing, and their numbers need not be equal."


@exercise("P1.5")
def _one_cloud_like_the_data(answer: Any) -> str:
    random = np.random.default_rng(0)
    sides = np.repeat([-1.0, 1.0], 2000)[:, None]
    data = sides * [3, 6, 0] + random.normal(size=(4000, 3)) + [10, 0, -5]
    found, again = (as_numbers(call(answer, data, each), data.shape) for each in random.spawn(2))
    given, spread = "On 4,000 rows in two clusters, with 3 columns,", data.std(axis=0)
    if np.array_equal(found, again):
        raise Mistake("Two calls gave the same table. Draw from the rng that is passed in.")
    # Each bound is over five standard errors wide.
    if np.abs((found.mean(axis=0) - data.mean(axis=0)) / spread).max() > 0.1:
        raise Mistake(f"{given} your cloud does not have the data's means.")
    if np.abs(found.std(axis=0) / spread - 1).max() > 0.1:
        raise Mistake(f"{given} your cloud does not have the data's standard deviations.")
    if np.abs(np.corrcoef(found.T) - np.corrcoef(data.T)).max() > 0.1:
        raise Mistake(f"{given} your cloud does not have the data's correlations.")
    if np.mean(np.abs(found[:, 1] - data[:, 1].mean()) < spread[1] / 2) < 0.33:  # Normal: 0.38.
        raise Mistake(f"{given} your cloud is too thin in the middle to be one normal cloud.")
    return "It has the data's means, spreads and correlations, and only one mode."


def stability(data: Floats, rows: Ints) -> float:
    return agreement(labels_of(data, 2)[rows], labels_of(data[rows], 2))


@exercise("P1.6")
def _stability_under_subsampling(answer: Any) -> str:
    def standardized_again(data: Floats, rows: Ints) -> float:
        return agreement(labels_of(data, 2)[rows], labels_of(ld.standardize(data[rows]), 2))

    def projected_once(data: Floats, rows: Ints) -> float:
        return agreement(labels_of(data, 2)[rows], ld.cluster(project(data, 2)[rows]).labels)

    slips = [
        (projected_once, "Project the subsample afresh: its directions are its own."),
        (
            lambda data, rows: _rand_index(labels_of(data, 2)[rows], labels_of(data[rows], 2)),
            "Use the agreement of P1.4, which leaves out the pairs that are apart in both.",
        ),
        (
            lambda data, rows: agreement(wines()[1][rows], labels_of(data[rows], 2)),
            "Compare with the clusters of the whole table, not with the cultivars.",
        ),
    ]
    data, random = ld.standardize(wines()[0]), np.random.default_rng(1)
    cases = [(data, random.permutation(len(data))[:_KEPT_WINES]) for _ in range(3)]
    remark = "Three subsamples are too few to judge by. Now try 50 or more."
    with suppress(Mistake):  # To repeat that step of the recipe too is just as sound.
        expect_function(answer, standardized_again, cases)
        return remark
    expect_function(answer, stability, cases, slips=slips)
    return remark


@exercise("P1.7")
def _agreement_with_the_cultivars(answer: Any) -> str:
    found, (raw, cultivars) = as_numbers(answer, (3,)), wines()
    standard = ld.standardize(raw)
    tables = {"raw table": raw, "standardized table": standard, "projection": project(standard, 2)}
    for number, (name, table) in zip(found, tables.items(), strict=True):
        score = agreement(ld.cluster(table).labels, cultivars)
        # Rounded values are spread at random, so another route to the same table may move a wine.
        if abs(number - score) > 0.03:
            side = "large" if number > score else "small"
            raise Mistake(f"For the {name}, {number:.2f} is too {side}.")
    floor = agreement(np.zeros(len(raw)), cultivars)
    return f"To judge these, note that one cluster of all the wines scores {floor:.2f}."
