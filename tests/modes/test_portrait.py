import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import NdBSpline
from scipy.spatial import KDTree

import ldtools as ld
from ldtools._kernels.modes.spline_flow import MAX_STEPS, spline_derivative, trace, trace_ends

laws = ld.distributions
each_seed = given(st.integers(0, 2**32))
quickly = settings(max_examples=20, derandomize=True, deadline=None)


@quickly
@each_seed
def test_the_surface_is_the_cubic_b_spline_of_its_nodes(seed):
    random = np.random.default_rng(seed)
    heights, points = random.random((5, 7)), random.random((20, 2)) * [6, 4]
    knots = tuple(np.arange(-3.0, size + 3) for size in (7, 5))
    twin = NdBSpline(knots, np.pad(heights, 1, mode="edge").T, 3)
    for order in [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]:
        assert_allclose(
            spline_derivative(heights, points, *order), twin(points, nu=order), atol=1e-12
        )


@quickly
@each_seed
def test_a_traced_curve_never_falls_and_ends_where_its_end_is_said_to_be(seed):
    random = np.random.default_rng(seed)
    heights, start, path = (
        random.random((8, 8)),
        7 * random.random((1, 2)),
        np.empty((MAX_STEPS, 2)),
    )
    path = path[: trace(heights, *start[0], np.ones(2), path)]
    assert np.diff(spline_derivative(heights, path, 0, 0)).min(initial=0) >= -1e-9
    assert_array_equal(trace_ends(heights, start, np.ones(2))[0], path[-1])


@pytest.mark.parametrize("law", [laws.wand_jones_trimodal(), laws.bimodal(), laws.claw()])
def test_paths_and_basins_are_those_of_the_flow_itself_in_cells_of_any_shape(law):
    starts = law.sample(40, rng=0)
    portrait, flow = (
        ld.phase_portrait(law, starts, law.bounds, size=200),
        ld.gradient_flow(law, starts),
    )
    cell = np.ptp(portrait.bounds, axis=0).max() / 199
    assert_allclose(portrait.modes[portrait.labels], flow.destinations, atol=cell)
    for drawn, true in zip(portrait.paths, flow.paths, strict=True):
        true = np.linspace(true[:-1], true[1:], 20).reshape(-1, law.d)
        assert KDTree(true).query(drawn)[0].max() < cell


def test_four_equal_peaks_have_the_axes_for_borders():
    law = laws.quadrimodal()
    portrait = ld.phase_portrait(law, law.sample(100, rng=0), law.bounds)
    assert_allclose(np.sort(np.abs(portrait.saddles)), [[0, 2]] * 4, atol=0.02)
    assert np.abs(np.vstack(portrait.separatrices)).min(axis=1).max() < 0.02


def test_a_mode_at_an_edge_is_there_and_flat_ground_has_none():
    edge, flat = laws.exponential(), laws.uniform()
    (mode,) = ld.phase_portrait(edge, [1, 2], [-1, 5]).modes
    assert mode == pytest.approx(0, abs=0.02)
    assert_array_equal(ld.phase_portrait(flat, [0.3, 0.6], [-1, 2]).labels, -1)


def test_what_cannot_be_traced_is_refused():
    with pytest.raises(ValueError, match="one or two dimensions"):
        ld.phase_portrait(laws.normal(3), np.eye(3), np.eye(2, 3))
    with pytest.raises(ValueError, match="lower and an upper corner"):
        ld.phase_portrait(laws.normal(), [0, 1], [3, -3])
