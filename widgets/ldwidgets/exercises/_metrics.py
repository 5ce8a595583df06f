"""Judges for lesson 16."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import ldtools as ld
from ldtools._core.types import Floats
from ldwidgets.exercises._judging import as_numbers, exercise, expect, expect_function

# The edits that turn one into another of cold, cord, card and warm.
_EDITS = [[0, 1, 2, 4], [1, 0, 1, 3], [2, 1, 0, 2], [4, 3, 2, 0]]


@exercise("16.1")
def _the_depth_of_a_word(answer: Any) -> str:
    everywhere, near = ld.local_depth(_EDITS, _EDITS[1], tau=[np.inf, 2], metric="precomputed")[
        :, 0
    ]
    slips = [
        ([6 * everywhere, 6 * near], "Those are counts. Divide by the number of pairs."),
        ([2 / 6, 1 / 6], "A pair that has cord as one of its ends holds it too."),
        ([everywhere, 3 / 4], "Divide by all six pairs, and not only by the short ones."),
        ([everywhere, 2 / 6], "A pair that is exactly tau apart counts."),
    ]
    expect(answer, [everywhere, near], within=0.01, slips=slips)
    return "Only the lens of card and warm misses cord. You used no coordinates at all."


def _spherical(to_x: Floats, table: Floats) -> float:
    return float(ld.local_depth(table, to_x, tau=np.inf, kind="spherical", metric="precomputed")[0])


@exercise("16.2")
def _spherical_depth_from_distances(answer: Any) -> str:
    rows = np.random.default_rng(0).normal(size=(14, 2))
    samples = [np.array([[0, 3], [-2, 0], [2, 0], [0, 7]]), rows[:8], rows[::-1]]
    cases = [(cdist(each[:1], each[1:])[0], cdist(each[1:], each[1:])) for each in samples]
    slips: list[tuple[Callable[..., Any], str]] = [
        (
            lambda to_x, table: ld.local_depth(table, to_x, tau=np.inf, metric="precomputed")[0],
            "That is the lens. The disc is smaller.",
        ),
        (lambda to_x, table: _spherical(to_x**0.5, table**0.5), "Square the three distances."),
    ]
    expect_function(answer, _spherical, cases, slips=slips)
    return 'This is kind="spherical". Unlike the lens, it needs more than the distances\' order.'


@exercise("16.3")
def _unusual_in_shape(answer: Any) -> str:
    years = ld.datasets.sea_temperatures()

    def shallowest(table: Any) -> list[int]:
        depth = ld.local_depth(table, tau=np.inf, metric="cityblock")
        return sorted(years.index[np.argsort(depth)[:4]])

    right = shallowest(years.sub(years.mean(axis=1), axis=0))
    slips = [
        (shallowest(years), "Those are the years as measured. Take off each year's own mean."),
        (np.subtract(right, 1950), "Those are row numbers. Look them up in years.index."),
    ]
    expect(np.sort(as_numbers(answer, (4,))), right, slips=slips)
    return "They are two pairs of neighbours, and the cold years have gone."
