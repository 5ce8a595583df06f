"""Lesson 13: its checker, and its claims about random outcomes."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ldtools as ld
from ldwidgets import LevelSetExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "13.1": (4.3667, "thousands"),
    "13.2": (193.9, "codes"),
    "13.3": (251, "on the hull"),
    "13.4": (lambda data, codes: data[~np.isnan(data).any(axis=1)], "one of the codes"),
    "13.5": (1 / 122, "empirical"),
}
SHEET = Path(__file__).parents[3] / "notebooks" / "penguins-field-sheet.csv"
COLUMNS = ["bill (mm)", "flipper (mm)"]


@pytest.fixture(scope="module")
def birds():
    return ld.read_table(SHEET, missing=[-999]).dropna()


def test_one_gentoo_is_the_oddest_and_the_checker_quotes_its_own_bill(birds):
    gentoos = birds[birds["species"] == "Gentoo"]
    depths = ld.refined_depth(gentoos[COLUMNS])
    (oddest,) = gentoos[depths == depths.min()].to_dict("records")
    verdict = check("13.3", oddest["bird"])
    assert verdict
    assert f"{oddest['bill (mm)']} mm" in verdict.message


def test_the_swapped_digits_are_far_rarer_in_a_fit_that_has_not_seen_them(birds):
    adelies = birds[birds["species"] == "Adelie"].set_index("bird")[COLUMNS]
    assert 4e-6 < ld.refined_depth(adelies.drop(41), adelies.loc[[41]])[0] < 6e-6


def test_rows_may_be_dropped_with_pandas():
    assert check("13.4", lambda data, codes: pd.DataFrame(data).replace(codes, np.nan).dropna())


@pytest.mark.slow
def test_another_simulation_of_clean_samples_is_accepted():
    samples = np.random.default_rng(1000).normal(size=(30, 122, 2))
    assert check("13.5", np.median([ld.refined_depth(each).min() for each in samples]))


def test_pandas_needs_the_thousands_mark_as_well():
    options = {"sep": ";", "skiprows": 2, "decimal": ","}
    with pytest.raises(TypeError):
        pd.read_csv(SHEET, **options)["mass (g)"].mean()
    assert pd.read_csv(SHEET, thousands=".", **options)["mass (g)"][0] == 3750


def test_the_mass_gives_the_chinstraps_a_cluster_of_their_own(birds):
    labels = ld.cluster(ld.standardize(birds[[*COLUMNS, "mass (g)"]])).labels
    counts = pd.crosstab(birds["species"], labels)
    assert counts.shape == (3, 3)
    assert counts.idxmax(axis=1).is_unique
    assert counts.loc["Chinstrap"].max() == 60


def test_the_answers_to_the_explorers_prompts(birds):
    view = {"x": COLUMNS[0], "y": COLUMNS[1], "standardize": True}
    explorer = LevelSetExplorer(birds, **view, preset="about to split")
    data = ld.standardize(birds[COLUMNS])
    usual, rough = (ld.level_set_family(data, tau=tau) for tau in (explorer.tau, 0.4))
    assert usual.count_components([0.08, 0.088, 0.093, 0.1, 0.2]).tolist() == [2, 3, 4, 2, 2]
    assert rough.count_components([0.11, 0.14, 0.17]).tolist() == [4, 4, 4]
    explorer.tau, explorer.alpha = 0.4, 0.14
    inside = explorer.table().query("component >= 0")
    counts = pd.crosstab(inside["component"], inside["species"])
    assert sorted(counts.idxmax(axis=1)) == ["Adelie", "Chinstrap", "Chinstrap", "Gentoo"]
