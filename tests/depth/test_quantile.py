import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import ldtools as ld
import twins
from ldtools.depth import quantile
from tracing import start_tracing, stop_tracing


@given(
    seed=st.integers(0, 2**32),
    n=st.sampled_from([2, 30, 600, 900]),
    d=st.integers(1, 4),
    decimals=st.sampled_from([1, 3, 16]),
    q=st.sampled_from([0.05, 0.5, 0.999999, 1]) | st.floats(0.05, 1),
)
@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@settings(max_examples=80)
def test_equals_numpys_quantile_of_the_distances(seed, n, d, decimals, q):
    data = (10 * np.random.default_rng(seed).standard_t(2, size=(n, d))).round(decimals)
    assert ld.tau_quantile(data, q) == pytest.approx(np.quantile(pdist(data), q), rel=1e-12)


@pytest.mark.parametrize("window", [(0.0, 1e-9), (50.0, 60.0)])
def test_a_wrong_first_guess_costs_only_time(monkeypatch, window):
    monkeypatch.setattr(quantile, "_likely_window", lambda *_: window)
    data = np.random.default_rng(0).normal(size=(700, 2))
    for q in (0, 0.3, 1):
        assert ld.tau_quantile(data, q) == pytest.approx(np.quantile(pdist(data), q), rel=1e-12)


@pytest.mark.parametrize("d", [2, 3])
@pytest.mark.parametrize("q", [0.3, 0.9])
def test_simplices_are_measured_by_diameter_or_volume(d, q):
    data = np.random.default_rng(0).integers(0, 9, (12, d))
    cells = list(combinations(data.tolist(), d + 1))
    sizes = {
        "diameter": [pdist(corners).max() for corners in cells],
        "volume": [float(twins.volume(tuple(map(tuple, corners)))) for corners in cells],
    }
    for size, values in sizes.items():
        tau = ld.tau_quantile(data, q, kind="simplicial", size=size)
        assert tau == pytest.approx(np.quantile(values, q), rel=1e-12)


def test_too_many_simplices_are_sampled_repeatably():
    data = np.random.default_rng(0).normal(size=(400, 2))
    tau = ld.tau_quantile(data, 0.1, kind="simplicial")
    with ld.settings(threads=3):
        assert ld.tau_quantile(data[::-1], 0.1, kind="simplicial") == tau
    short = (np.linalg.norm(data[:, None] - data, axis=2) <= tau) - np.eye(400)
    share = np.trace(short @ short @ short) / (400 * 399 * 398)
    assert share == pytest.approx(0.1, abs=4 * np.sqrt(0.1 * 0.9 / 2**22))


@pytest.mark.parametrize("copies", [5, 400])
def test_duplicates_leave_tau_positive_and_admit_no_other_cell(copies):
    assert ld.tau_quantile(np.repeat([1.0, 1.5, 4.0], copies), 0.05) == 0.25


def test_data_with_no_size_are_refused():
    with pytest.raises(ValueError, match="All rows of data are equal"):
        ld.tau_quantile(np.ones((9, 2)), 0.5)
    with pytest.raises(ValueError, match="subspace"):
        ld.tau_quantile(np.outer(range(9), [1, 2]) / 3, 0.5, kind="simplicial", size="volume")


def test_memory_stays_far_below_one_number_for_each_pair():
    data = np.random.default_rng(0).normal(size=(20_000, 2))
    ld.local_depth(data[:600], tau=ld.tau_quantile(data[:600], 0.01))
    start_tracing()
    with ld.settings(threads=2):
        ld.local_depth(data, tau=ld.tau_quantile(data, 0.01))
    peak = tracemalloc.get_traced_memory()[1]
    stop_tracing()
    assert peak < 20e6
