"""The model of ties, against its definition."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ldtools._core.ties import cell_edges, cells, spread_ties


def test_a_cell_runs_halfway_to_each_neighbour_but_not_across_a_void():
    low, high = cell_edges(np.array([0.0, 1, 3, 100, 101]))
    assert (low.tolist(), high.tolist()) == ([-0.5, 0.5, 2, 98, 100.5], [0.5, 2, 5, 100.5, 101.5])


def test_a_value_off_the_grid_narrows_no_cell():
    low, high, _, _ = cells(np.append(np.repeat([0.0, 1, 2], 10), 1.03))
    assert (high - low).tolist() == [1, 1, 0, 1]


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 40)), min_size=3), st.booleans())
def test_copies_are_spread_within_their_cells_whatever_the_order_and_units(rows, evenly):
    rows = np.array(rows, dtype=float)
    spread = spread_ties(rows, np.random.default_rng(0), evenly=evenly)
    for before, after in zip(rows.T, spread.T, strict=True):
        values, cell, copies = np.unique(before, return_inverse=True, return_counts=True)
        low, high, _, _ = cells(before)
        assert ((low[cell] <= after) & (after <= high[cell])).all()
        assert (after == before)[copies[cell] == 1].all()
        assert len(values) == 1 or len(np.unique(after)) == len(after)
    moved = spread_ties(rows[::-1] * [4, 0.5] + 8, np.random.default_rng(0), evenly=evenly)
    assert_allclose(np.sort((moved - 8) / [4, 0.5], axis=0), np.sort(spread, axis=0), atol=1e-9)
