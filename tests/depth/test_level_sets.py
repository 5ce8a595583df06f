import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import ldtools as ld
import twins
from cases import UNITS, tied_rows


def partition(labels):
    return {frozenset(np.flatnonzero(labels == k).tolist()) for k in range(labels.max() + 1)}


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@given(draw=st.data(), d=st.integers(1, 3), tau=st.integers(1, 4), units=st.sampled_from(UNITS))
def test_components_are_those_of_the_definition(draw, d, tau, units):
    data, (scale, offset) = draw.draw(tied_rows(d, 2, 25)), units
    family = ld.level_set_family(np.array(data) * scale + offset, tau=tau * scale)
    for alpha in np.unique(family.density[family.density > 0]):
        result = family.at(alpha)
        assert partition(result.labels) == twins.components(data, family.density >= alpha, tau)
        assert result.n_components == family.count_components(alpha) == result.labels.max() + 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "alpha", "expected"),
    [
        (ld.distributions.two_bumps(), 0.11, 2),
        (ld.distributions.bimodal(), 0.005, 1),
        (ld.distributions.bimodal(), 0.05, 2),
        (ld.distributions.quadrimodal(), 0.022, 4),
        (ld.distributions.NormalMixture([1, 1, 1], 5 * np.eye(3, 4)), 0.002, 3),
    ],
)
def test_the_default_tau_usually_finds_the_true_components(law, alpha, expected):
    found = [ld.level_set(law.sample(1000, rng=seed), alpha).n_components for seed in range(20)]
    assert np.mean(np.equal(found, expected)) >= 0.8


def test_a_valley_narrower_than_tau_still_separates():
    data = np.concatenate([np.linspace(0, 2, 200), [2.35], np.linspace(2.7, 4.7, 200)])
    family = ld.level_set_family(data, tau=1)
    assert family.at(1.01 * family.density[200]).n_components == 2


def test_labels_mass_and_membership_agree():
    data = ld.standardize(ld.datasets.old_faithful())
    result = ld.level_set(data, 0.2, tau=0.5)
    density = ld.depth_density(data, tau=0.5)
    assert_array_equal(result.labels >= 0, density >= 0.2)
    assert_array_equal(result.contains(data), density >= 0.2)
    assert_array_equal(result.predict(data), result.labels)
    assert result.mass == np.mean(density >= 0.2)
    assert result.labels[density.argmax()] == 0
    assert result.predict([[0.8, 0.7], [-1.3, -1.3], [-1, 1]]).tolist() == [0, 1, -1]


def test_a_level_above_the_peak_gives_the_empty_set():
    with pytest.warns(ld.ModeWarning, match="above every height"):
        result = ld.level_set([0, 1, 2, 3], 100)
    assert (result.n_components, result.mass, result.labels.tolist()) == (0, 0, [-1] * 4)
    assert result.predict([1]).tolist() == [-1]


def test_copies_of_two_values_are_two_components():
    result = ld.level_set(np.repeat([3.0, 5.0], 100), 0.01)
    assert result.labels.tolist() == [0] * 100 + [1] * 100


@given(seed=st.integers(0, 2**32))
def test_equal_peaks_keep_their_labels_when_rows_are_shuffled(seed):
    blob = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
    data = np.vstack([blob + shift for shift in ([0, 0], [9, 0], [0, 9])])
    order = np.random.default_rng(seed).permutation(12)
    labels = ld.level_set(data, 0.01, tau=2).labels
    assert labels.max() == 2
    assert_array_equal(ld.level_set(data[order], 0.01, tau=2).labels, labels[order])
