import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

import ldtools as ld
from cases import reference
from doubts import BAD_LINE, NO_DIP, may_warn

laws, examples = ld.distributions, ld.datasets


@pytest.mark.parametrize("case", reference("huber"), ids=lambda case: case["name"])
def test_the_huber_line_equals_rs(case):
    assert ld.huber_line(case["x"], case["y"])._asdict() == pytest.approx(case["tight"], rel=1e-6)


@may_warn(NO_DIP, BAD_LINE, reason="the rows may be 12, and the densities random")
@given(seed=st.integers(0, 2**32), d=st.integers(1, 5), n=st.sampled_from([12, 300]))
def test_the_diagram_is_that_of_the_definition(seed, d, n):
    random = np.random.default_rng(seed)
    data = random.normal(size=(n, d)) + 6 * random.integers(2, size=(n, 1))
    result = ld.mode_diagram(data, density=random.random(n) if seed % 2 else None, m=2)
    distances, density = cdist(data, data), result.density
    to_higher = np.where(density > density[:, None], distances, np.inf)
    top = density.argmax()
    to_higher[top, top] = distances.max()
    assert_allclose(result.delta, to_higher.min(axis=1))
    assert_array_equal(result.parent, to_higher.argmin(axis=1))

    intercept, slope, scale = ld.huber_line(np.log(density), np.log(result.delta))
    assert_allclose([result.intercept, result.slope, result.scale], [intercept, slope, scale])
    is_mode = np.log(result.delta) > intercept + slope * np.log(density) + 2 * scale
    is_mode[top] = True
    assert_array_equal(result.is_mode, is_mode)
    assert_array_equal(result.modes, data[is_mode][np.argsort(-density[is_mode])])
    assert_array_equal(result.labels[~is_mode], result.labels[result.parent[~is_mode]])


def test_copies_follow_their_row_and_stay_out_of_the_fit():
    data = laws.bimodal().sample(200, rng=0)
    plain = ld.mode_diagram(data, density=laws.bimodal())
    doubled = ld.mode_diagram(np.vstack([data, data]), density=laws.bimodal())
    assert (doubled.slope, doubled.scale) == (plain.slope, plain.scale)
    assert (doubled.delta[200:] == 0).all()
    assert_array_equal(doubled.parent[200:], np.arange(200))
    assert_array_equal(doubled.labels, np.tile(plain.labels, 2))


@pytest.mark.parametrize(
    ("make", "count"),
    [(examples.broken_circle, 5), (examples.four_crescents, 4), (examples.four_noisy_clusters, 4)],
)
def test_the_papers_examples_come_out(make, count):
    counts = []
    for seed in range(20):
        data, labels = make(rng=seed)
        result = ld.mode_diagram(data, m=5)
        counts.append(result.n_clusters)
        assert (
            ld.studies.distance_in_probability(labels[labels >= 0], result.labels[labels >= 0])
            < 0.3
        )
    assert counts.count(count) >= 18


def test_local_depth_serves_as_the_density_zeros_and_all():
    data = laws.bimodal().sample(500, rng=0)
    depth = ld.local_depth(data, tau=0.8)
    result = ld.mode_diagram(data, density=depth, m=5)
    assert (depth == 0).any()
    assert result.n_clusters == 2
    assert not np.isnan(result.residuals).any()


def test_the_low_density_cut_and_the_neighbour_check_each_remove_a_false_mode():
    data = np.append(laws.normal().sample(300, rng=0), 500)
    density = np.append(laws.normal().pdf(data[:-1]), 0.004)
    assert ld.mode_diagram(data, density=density).is_mode[-1]
    for guard in ({"min_density": 0.01}, {"min_density": "auto"}, {"check_neighbors": 5}):
        result = ld.mode_diagram(data, density=density, **guard)
        assert not result.is_mode[-1]
        assert result.is_mode[density.argmax()]


def test_the_theoretical_threshold_is_the_papers_formula():
    result = ld.mode_diagram(laws.bimodal().sample(500, rng=0), threshold="theory")
    assert result.threshold(0.05) == pytest.approx(np.sqrt(6 / np.pi * np.log(500) / (500 * 0.05)))
    assert result.n_clusters == 2


def test_a_diagram_of_draws_describes_the_draws_and_labels_the_rows():
    law = laws.bimodal()
    data = law.sample(150, rng=0)
    result = ld.mode_diagram(data, draws=3000, m=5)
    assert_allclose(result.density, ld.kde(data, result.data))
    assert result.data.shape == (3000, 2)
    assert ld.studies.distance_in_probability(result.predict(data), ld.basins(law, data)) < 0.05


def test_tied_distances_fall_back_on_theory():
    result = ld.mode_diagram(np.append(np.arange(40), 100 + np.arange(30)))
    assert (result.rule, result.n_clusters) == ("theory", 2)


def test_rounded_waits_have_the_geysers_two_modes():
    result = ld.mode_diagram(examples.old_faithful()["waiting"])
    assert result.modes.ravel().round(-1).tolist() == [80, 50]


@pytest.mark.parametrize(
    "density", [[1, 2], [1, -1, 2], [1, np.nan, 2], ["a", 1, 2], laws.bimodal()]
)
def test_a_bad_density_is_refused(density):
    with pytest.raises(ValueError, match=r"^density"):
        ld.mode_diagram([0, 1, 5], density=density)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_a_bandwidth_resolves_rounding_below_half_a_step(d):
    rows = np.random.default_rng(0).normal(0, 2, (2000, d))
    assert ld.mode_diagram(2 * np.round(rows / 2), bandwidth=0.9).resolves_rounding
    assert not ld.mode_diagram(2 * np.round(rows / 2), bandwidth=1.1).resolves_rounding
    with pytest.warns(ld.ModeWarning, match=NO_DIP):
        assert not ld.mode_diagram(rows, bandwidth=0.1).resolves_rounding
