import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ldtools as ld

laws = ld.distributions


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=1, max_size=4))
def test_intervals_that_overlap_are_scored_as_their_union(ends):
    def holds(x):
        return any(min(pair) <= x <= max(pair) for pair in ends)

    rows = np.arange(13.0)
    trial = ld.trial_set(rows, 0.03, ends)
    assert trial.is_inside.tolist() == [holds(x) for x in rows]
    assert trial.volume == sum(holds(x + 0.5) for x in rows)
    assert trial.excess_mass == pytest.approx(trial.mass - 0.03 * trial.volume)


def test_the_best_ellipse_scores_the_same_as_a_trial():
    data = laws.tilted_normal().sample(40, rng=0)
    best = ld.excess_mass_ellipsoid(data, 0.05, method="exact")
    lengths, axes = np.linalg.eigh(best.root)
    angle = np.degrees(np.arctan2(axes[1, 0], axes[0, 0]))
    trial = ld.trial_set(data, 0.05, [*best.center, *lengths * (1 + 1e-7), angle])
    assert trial.excess_mass == pytest.approx(best.excess_mass, abs=1e-6)


@pytest.mark.parametrize("shape", [(), (0, 0, 1, -1, 0), (0, 0, 1, np.nan, 0), (0, 1), "oval"])
def test_a_trial_that_is_no_ellipse_is_refused(shape):
    with pytest.raises(ValueError, match=r"\(x, y, a, b, angle\)"):
        ld.trial_set(np.eye(3, 2), 0.1, shape)


@pytest.mark.parametrize("law", [laws.tilted_normal(), laws.bimodal()], ids=["one", "two"])
def test_the_least_ellipses_come_within_a_row_of_the_best_at_any_level_slivers_too(law):
    data = law.sample(40, rng=0)
    volumes = ld.least_volumes(ld.least_ellipses(data))
    for alpha in (0.01, 0.05, 0.2, 1):
        best = ld.excess_mass_ellipsoid(data, alpha, method="exact").excess_mass
        found = np.nanmax((np.arange(41) / 40 - alpha * volumes)[3:])
        assert best - 1 / 40 < found <= best + 1e-7
