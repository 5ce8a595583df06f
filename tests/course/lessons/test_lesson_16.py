"""Lesson 16: its checker, and the claims that its saved outputs do not show."""

import numpy as np
from scipy.spatial.distance import cdist

import ldtools as ld
from ldwidgets import DepthExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "16.1": ([5 / 6, 3 / 4], "all six pairs"),
    "16.2": (
        lambda to_x, table: np.mean(
            (np.maximum.outer(to_x, to_x) <= table)[np.triu_indices(len(table), 1)]
        ),
        "That is the lens",
    ),
    "16.3": ([1997, 1954, 1983, 1955], "own mean"),
}
YEARS = ld.datasets.sea_temperatures()


def test_the_years_are_as_the_prose_says():
    means = YEARS.mean(axis=1)
    assert means.nsmallest(2).index.tolist() == [1954, 1955]
    assert means.rank(ascending=False)[1993] == 9
    assert check("16.3", [1998, 1982, 1997, 1983])


def test_rounding_moves_a_few_of_the_lessons_own_counts_by_a_few_pairs():
    gaps, (a, b) = cdist(YEARS, YEARS, "cityblock") / 12, np.triu_indices(61, 1)
    own = (np.maximum(gaps[:, a], gaps[:, b]) <= gaps[a, b]).sum(axis=1)
    exact = np.rint(1830 * ld.local_depth(YEARS, tau=np.inf, metric="cityblock"))
    assert (exact - own).min() == 0 < (exact - own).max() <= 5


def test_the_gap_is_deep_only_without_a_window():
    explorer = DepthExplorer(preset="between two clouds")
    assert (explorer.result.n_covering, explorer.result.n_cells) == (25, 45)
    explorer.tau = 1.5
    assert explorer.result.n_covering == 0


def test_the_earthquakes_peak_in_the_four_regions_that_are_named():
    quakes = ld.datasets.world_earthquakes()
    zones = ld.depth_clustering(quakes[["latitude", "longitude"]], metric="haversine")
    assert set(quakes["region"][zones.mode_rows]) == {
        "Alaska",
        "Puerto Rico",
        "California",
        "Taiwan",
    }
