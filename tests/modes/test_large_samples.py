"""The paths that only a large sample takes give what the plain ones give."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import logsumexp, softmax

import ldtools as ld
from doubts import NO_DIP, may_warn
from ldtools.modes import _own_neighbours
from ldtools.modes._sums import GaussianSums

pytestmark = pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")

TABLES = {
    "normal": lambda random, shape: random.normal(size=shape),
    "heavy tails": lambda random, shape: random.standard_t(1.5, size=shape) / 2,
    "a code": lambda random, shape: np.where(
        random.random(shape) < 0.1, -9999, random.normal(size=shape)
    ),
    "rounded": lambda random, shape: random.normal(size=shape).round(4 - shape[1]),
    "a pile": lambda random, shape: (
        random.normal(size=shape) * (random.random((shape[0], 1)) < 0.8)
    ),
    "a flat column": lambda random, shape: random.normal(size=shape) * [1, 1e-9, 2][: shape[1]],
    "two groups": lambda random, shape: random.normal(
        random.choice([0, 1e4], (shape[0], 1)), 1, shape
    ),
}
SEEDS = st.integers(0, 2**32)


def table(name, seed, n, d):
    return TABLES[name](np.random.default_rng(seed), (n, d))


def is_on_the_grid(estimate, points):
    """A sum on the grid visits no block."""
    return estimate._sums.at(estimate._scaled(points), wants_shift=False)[:, 1] == 0


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("name", TABLES)
@given(seed=SEEDS, h=st.sampled_from([0.5, 1, 1e4]))
@settings(max_examples=2)
def test_sums_on_the_grid_equal_the_definition_near_and_far(name, d, seed, h):
    rows, copies = np.unique(table(name, seed, 20_000, d) / h, axis=0, return_counts=True)
    random = np.random.default_rng(seed)
    starts = np.vstack([rows[random.integers(len(rows), size=30)], rows[[-1] * 30]])
    points = starts + np.tile(np.linspace(0, 8, 30), 2)[:, None] * random.normal(size=(60, d))
    logs = np.log(copies) - cdist(points, rows, "sqeuclidean") / 2
    shifts = softmax(logs, axis=1) @ rows - points
    sums = GaussianSums(rows, copies)
    for wants_shift in (False, True):
        found = sums.at(points, wants_shift=wants_shift, gridded=True)
        assert 0 < np.sum(found[:, 1] == 0) < len(points)
        assert_allclose(found[:, 0], logsumexp(logs, axis=1), rtol=0, atol=1e-6)
    assert_allclose(found[:, 2:], shifts, rtol=0, atol=1e-6)


def test_the_edge_of_a_huge_pile_is_left_to_the_direct_sum():
    rows, copies = np.linspace(0, 7, 3000)[:, None], np.ones(3000, dtype=int)
    copies[0] = 10**14
    expected = logsumexp(np.log(copies) - cdist(rows[::30], rows, "sqeuclidean") / 2, axis=1)
    found = GaussianSums(rows, copies).at(rows[::30], wants_shift=False, gridded=True)
    assert_allclose(found[:, 0], expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("h", [1e-7, 0.01, 0.2])
def test_kde_and_its_gradient_equal_the_definition_at_an_offset(h):
    data = table("heavy tails", 0, 20_000, 2) + 1e9
    data = data[:, ::-1] * [1, 2]
    offsets = (data - data[:40, None]) / h
    bells = np.exp(-(offsets**2).sum(axis=2) / 2) / (len(data) * 2 * np.pi * h**2)
    density = bells.sum(axis=1)
    assert_allclose(ld.kde(data, bandwidth=h)[:40], density, rtol=1e-6)
    slopes = ld.kernel_density(data, bandwidth=h).gradient(data)[:40] * h / density[:, None]
    assert_allclose(slopes, np.einsum("mn,mnd->md", bells, offsets) / density[:, None], atol=1e-6)


def test_the_path_follows_the_cost_of_the_call_and_nothing_else():
    data = table("normal", 0, 20_000, 2)
    estimate = ld.kernel_density(data)
    size, few = len(pickle.dumps(estimate)), estimate.pdf(data[:5])
    assert is_on_the_grid(estimate, data).all()
    assert not is_on_the_grid(estimate, data[:5]).any()
    assert not is_on_the_grid(ld.kernel_density(data[:1000]), data[:1000]).any()
    assert not is_on_the_grid(ld.kernel_density(data, bandwidth=1e-6), data).any()
    assert_array_equal(estimate.pdf(data[:5]), few)
    assert len(pickle.dumps(estimate)) == size
    with ld.settings(threads=3):
        assert_array_equal(pickle.loads(pickle.dumps(estimate)).pdf(data), estimate.pdf(data))


@may_warn(NO_DIP, reason="so narrow a kernel may find false modes")
@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("name", ["heavy tails", "a code", "rounded"])
@pytest.mark.parametrize(("method", "n"), [(ld.mean_shift, 1500), (ld.mode_diagram, 6000)])
def test_labels_are_the_same_on_both_paths(method, n, name, d, monkeypatch):
    data = table(name, 0, n, d)
    monkeypatch.setattr("ldtools.modes._sums._BRIEF_SECONDS", 0)
    gridded = method(data, bandwidth=0.2)
    assert ld.kernel_density(data, bandwidth=0.2)._sums.is_gridded(n)
    monkeypatch.setattr("ldtools.modes._sums._BRIEF_SECONDS", np.inf)
    direct = method(data, bandwidth=0.2)
    assert_array_equal(gridded.labels, direct.labels)
    assert_allclose(gridded.modes, direct.modes, rtol=0, atol=1e-5)


@pytest.mark.parametrize("seed", [18, 28])
def test_lone_rows_of_nearly_equal_height_get_the_same_parents_on_both_paths(seed, monkeypatch):
    data = np.exp(2 * table("normal", seed, 6000, 2))
    with pytest.warns(ld.ModeWarning, match=NO_DIP):
        gridded = ld.mode_diagram(data)
    monkeypatch.setattr("ldtools.modes._sums._BRIEF_SECONDS", np.inf)
    with pytest.warns(ld.ModeWarning, match=NO_DIP):
        assert_array_equal(gridded.parent, ld.mode_diagram(data).parent)


def test_rows_of_a_large_sample_end_where_plain_iteration_takes_them():
    data = ld.distributions.quadrimodal().sample(5000, rng=0)
    rows = np.argsort(np.abs(data).min(axis=1))[:20]  # Those nearest to the borders of the basins.
    ends = data[rows]
    for _ in range(200):
        ends = softmax(-cdist(ends, data, "sqeuclidean") / (2 * 0.6**2), axis=1) @ data
    result = ld.mean_shift(data, bandwidth=0.6)
    assert_allclose(result.modes[result.labels[rows]], ends, atol=1e-4)


@pytest.mark.parametrize("d", [1, 2])
def test_close_points_that_stall_by_a_saddle_part_ways(d):
    # By symmetry, the basins meet where the first coordinate is 0.
    result = ld.mean_shift(np.array([[-1.1, 0], [1.1, 0]])[:, :d], bandwidth=1)
    points = np.array([[-3e-3, 0.5], [-1e-3, 0.5], [1e-3, 0.5], [3e-3, 0.5]])[:, :d]
    assert_array_equal(result.predict(points), result.labels[[0, 0, 1, 1]])


def test_the_work_limit_counts_the_grid():
    data = table("normal", 0, 50_000, 2)
    with ld.settings(work_limit=0.2):
        assert ld.kde(data).shape == (50_000,)
        with pytest.raises(ld.TooMuchWorkError):
            ld.mean_shift(data)
        with pytest.raises(ld.TooMuchWorkError):
            ld.kde(table("normal", 0, 50_000, 4))


@given(seed=SEEDS, name=st.sampled_from(list(TABLES)), d=st.integers(1, 3), k=st.integers(2, 90))
@settings(max_examples=40)
def test_neighbours_by_blocks_are_the_trees_and_the_nearest(seed, name, d, k):
    data = table(name, seed, 500, d)
    tree = KDTree(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_own_neighbours, "_MIN_ROWS", 0)
        distances, near = _own_neighbours.own_neighbours(tree, k)
    assert_allclose(distances, np.sort(cdist(data, data))[:, :k], rtol=1e-14)
    assert_array_equal(near, tree.query(data, k)[1])
