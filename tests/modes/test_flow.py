import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp
from scipy.spatial import KDTree

import ldtools as ld

laws = ld.distributions


@pytest.mark.parametrize(
    "landscape",
    [
        laws.wand_jones_trimodal(),
        laws.fountain(),
        laws.NormalMixture([1, 2], np.eye(2, 3) * 3, [np.diag([1, 0.3, 0.6]), np.eye(3)]),
        ld.kernel_density(laws.wand_jones_bimodal().sample(100, rng=0), bandwidth=0.5),
    ],
)
def test_paths_are_the_curves_of_the_differential_equation(landscape):
    starts = np.random.default_rng(0).normal(size=(8, landscape.d))
    flow = ld.gradient_flow(landscape, starts)
    for start, path, end in zip(starts, flow.paths, flow.destinations, strict=True):
        solution = solve_ivp(
            lambda _, x: landscape.gradient(x)[0] / landscape.pdf(x),
            (0, 60),
            start,
            rtol=1e-7,
            atol=1e-9,
            dense_output=True,
        )
        curve = solution.sol(np.linspace(0, 1, 20_000) ** 3 * 60).T
        assert KDTree(curve).query(path)[0].max() < 0.01 * landscape.detail
        assert_allclose(end, curve[-1], atol=1e-4)
        assert_array_equal(path[[0, -1]], [start, end])
    assert_allclose(flow.modes[flow.labels], flow.destinations, atol=1e-4)


def test_the_basins_of_four_equal_bumps_are_the_quadrants_even_where_the_density_underflows():
    law = laws.quadrimodal()
    points = np.random.default_rng(0).uniform(-50, 50, (300, 2))
    assert_array_equal(np.sign(law.modes[ld.basins(law, points)]), np.sign(points))


def test_on_the_line_basins_end_at_the_saddles():
    law = laws.claw()
    points, floors = np.linspace(-2.01, 2, 99), np.sort(law.saddles)
    expected = np.sort(law.modes)[np.searchsorted(floors, points)]
    assert_array_equal(law.modes[ld.basins(law, points)], expected)


@pytest.mark.parametrize(
    ("law", "count"),
    [
        (laws.normal(2), 0),
        (laws.bimodal(), 1),
        (laws.quadrimodal(), 4),
        (laws.fountain(), 4),
        (laws.wand_jones_trimodal(), 2),
        (laws.NormalMixture([1, 3], [[0, 0], [30, 0]]), 1),
    ],
)
def test_a_saddle_is_level_and_parts_two_basins(law, count):
    assert law.saddles.shape == (count, 2)
    turns = np.arange(12) * np.pi / 6 + 0.1
    for saddle in law.saddles:
        assert np.abs(law.gradient(saddle) / law.pdf(saddle)).max() < 1e-6
        around = saddle + 1e-3 * np.column_stack([np.cos(turns), np.sin(turns)])
        assert len(set(ld.basins(law, around))) == 2


def test_edges_corners_plateaus_and_saddles_end_the_flow():
    assert_allclose(ld.gradient_flow(laws.exponential(), [3]).destinations, 0, atol=1e-4)
    assert ld.basins(laws.triangular(), [-0.5, 0.9, 5]).tolist() == [0, 0, -1]
    assert ld.basins(laws.uniform(), [0.5]).tolist() == [-1]
    flow = ld.gradient_flow(ld.kernel_density([-2, 2], bandwidth=1), [-1, 0, 1])
    assert (flow.labels.tolist(), len(flow.modes)) == ([0, -1, 1], 2)


@pytest.mark.parametrize(("tau", "count"), [(1, 2), (9, 1)])
def test_population_modes_merge_as_tau_grows(tau, count):
    blurred = ld.tau_approximation(laws.bimodal(), tau=tau, kind="spherical")
    assert len(ld.gradient_flow(blurred, [[-3, 1], [2.5, -1]]).modes) == count


def test_the_flow_on_a_samples_tau_approximation_finds_the_basins():
    law = laws.bimodal()
    data = law.sample(1000, rng=0)
    flow = ld.gradient_flow(ld.tau_approximation(data, tau=1.2), data[:200])
    assert ld.studies.distance_in_probability(flow.labels, ld.basins(law, data[:200])) < 0.05


def test_raw_data_are_no_landscape():
    with pytest.raises(ValueError, match="kernel_density"):
        ld.gradient_flow(np.eye(3), [0, 0, 0])
