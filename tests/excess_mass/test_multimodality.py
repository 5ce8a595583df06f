import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import ldtools as ld
import zoo
from doubts import CAP_OR_GROUP, ONE_RIDGE, WEAK_EVIDENCE, may_warn
from ldtools._kernels.excess_mass.dip import second_gains
from ldtools.excess_mass._null_laws import reflected_bandwidth


def slow_second_gain(values):
    """Two intervals gain by giving up a stretch of one, at a price set by two of the rows."""
    rank, gains = np.arange(len(values)), []
    counts, lengths = rank - rank[:, None] + 1, values - values[:, None]
    sets = np.column_stack([counts[counts > 0], lengths[counts > 0]])
    more, longer = (sets - sets[:, None]).reshape(-1, 2).T
    for price in np.unique(more[(more > 0) & (longer > 0)] / longer[(more > 0) & (longer > 0)]):
        profits = np.where(counts > 0, counts - price * lengths, -np.inf)
        two = max(profits[:, :cut].max() + profits[cut:].max() for cut in rank[1:])
        gains.append(two - profits.max())
    return max(gains)


@given(st.sets(st.integers(0, 20), min_size=2, max_size=7))
def test_the_fast_gain_equals_its_definition(values):
    values = np.array(sorted(values), dtype=float)
    assert second_gains(values[None])[0] == pytest.approx(slow_second_gain(values))


@given(st.integers(0, 2**32), st.integers(3, 300))
def test_the_fast_gain_equals_the_statistic_of_longer_samples(seed, n):
    random = np.random.default_rng(seed)
    values = np.sort(random.normal(size=n) + 3 * random.integers(3, size=n))
    one, two = (ld.excess_mass_curve(values, n_intervals=count) for count in (1, 2))
    expected = n * np.max(two(one.alphas) - one(one.alphas))
    assert second_gains(values[None])[0] == pytest.approx(expected)


@pytest.mark.parametrize("modes", [1, 2, 3])
def test_the_null_bandwidth_is_where_the_reflected_estimate_loses_a_mode(modes):
    values = np.sort(ld.datasets.galaxies()["velocity"].to_numpy(float))
    span, x = np.ptp(values), np.linspace(values[0], values[-1], 3000)
    images = np.add.outer([values, 2 * values[0] - values], 2 * span * np.arange(-2, 3)).ravel()

    def count_modes(bandwidth):
        is_rising = np.diff(ld.kde(images, x, bandwidth=bandwidth), prepend=0, append=0) > 0
        return np.sum(is_rising[:-1] & ~is_rising[1:])

    critical = reflected_bandwidth(values, modes)
    assert count_modes(1.02 * critical) <= modes < count_modes(0.98 * critical)


def rejections(draw, samples):
    random = np.random.default_rng(0)
    tests = (ld.multimodality_test(draw(random), draws=19, rng=random) for _ in range(samples))
    return sum(test.pvalue <= 0.05 for test in tests)


@may_warn(WEAK_EVIDENCE, ONE_RIDGE, CAP_OR_GROUP, reason="some are rejected, and some capped")
@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "samples", "most"),
    [
        (zoo.Case("uniform", "exact", "missing-value code", 100, 1), 100, 11),
        (zoo.Case("gamma(3)", "logs of counts", "none", 1000, 1), 8, 2),
        (zoo.Case("normal", "converted units", "none", 5000, 1), 4, 1),
        (zoo.Case("lognormal", "capped", "none", 500, 1), 8, 2),
        (zoo.Case("uniform", "capped", "none", 200, 2), 4, 1),
    ],
    ids=str,
)
def test_one_bump_is_seldom_rejected_however_it_was_recorded(case, samples, most):
    assert rejections(case.draw, samples) <= most


def horseshoe(random, d, n=400):
    angles, rows = random.uniform(0, 1.5 * np.pi, n), random.normal(size=(n, d))
    rows[:, :2] = np.column_stack([np.cos(angles), np.sin(angles)]) + 0.1 * rows[:, :2]
    return rows


@pytest.mark.slow
def test_a_horseshoe_among_columns_of_noise_is_seldom_rejected_without_a_warning():
    unwarned = 0
    for random in np.random.default_rng(0).spawn(20):
        with warnings.catch_warnings(record=True, action="always") as caught:
            is_rejected = ld.multimodality_test(horseshoe(random, 4), draws=19).pvalue <= 0.05
        unwarned += is_rejected and not caught
    assert unwarned <= 3


def test_a_horseshoe_has_a_projection_with_two_modes_and_warns_until_its_bend_is_cut():
    rows = horseshoe(np.random.default_rng(0), 2)
    with pytest.warns(ld.ModeWarning, match=ONE_RIDGE):
        whole = ld.multimodality_test(rows, draws=19)
    assert whole.pvalue == 0.05
    assert "some projection has two modes" in repr(whole)
    arms = rows[np.abs(rows[:, 0] + rows[:, 1]) > 0.7]
    assert ld.multimodality_test(arms, draws=19).pvalue == 0.05


@pytest.mark.slow
@may_warn(ONE_RIDGE, reason="a few are too close for cluster")
def test_two_groups_of_unlike_shape_are_found():
    def draw(random):
        is_second = random.random((200, 1)) < 0.5
        return random.normal(is_second * [4.5, 0], np.where(is_second, [1, 0.5], [1, 1.5]))

    assert rejections(draw, 20) >= 18


def test_a_rejection_that_an_idle_column_makes_names_it():
    rows = np.random.default_rng(0).normal(size=(1000, 3))
    rows[:, 2] = 0.2 * (rows[:, 2] > 1.4)
    with pytest.warns(ld.ModeWarning, match="Column 2 has one value in nearly every row"):
        ld.multimodality_test(rows, draws=19)


def test_groups_in_columns_of_unlike_units_earn_no_warning():
    rows = zoo.Case("two groups", n=200).draw(np.random.default_rng(0))
    assert ld.multimodality_test(rows * [1, 1000], draws=19).pvalue == 0.05


@may_warn(ONE_RIDGE, reason="cluster measures distances, which the mixing distorts")
@pytest.mark.parametrize("d", [2, 6])
def test_two_groups_are_found_along_the_same_direction_in_any_coordinates(d):
    random = np.random.default_rng(0)
    rows, mixing = zoo.Case("two groups", n=200, d=d).draw(random), random.normal(size=(d, d))
    plain = ld.multimodality_test(rows, draws=19)
    mixed = ld.multimodality_test(random.permutation(rows) @ mixing + 1e3, draws=19)
    assert plain.pvalue == mixed.pvalue == 0.05
    assert plain.statistic == pytest.approx(mixed.statistic)
    assert plain.direction[0] > 0.9
    back = mixing @ mixed.direction
    assert abs(back @ plain.direction) == pytest.approx(np.linalg.norm(back))


@may_warn(CAP_OR_GROUP, reason="one table is capped")
@pytest.mark.parametrize("recording", ["coarsely rounded", "capped"])
def test_tied_rows_give_the_same_in_any_order_and_units(recording):
    random = np.random.default_rng(0)
    rows = zoo.Case("lognormal", recording, n=100).draw(random)
    first, second = (
        ld.multimodality_test(each, draws=3)
        for each in (rows, random.permutation(rows) * [1e-3, 7] + [5, -40])
    )
    assert_allclose([first.statistic, first.pvalue], [second.statistic, second.pvalue])


@pytest.mark.parametrize(
    ("counts", "is_rejected", "note"),
    [
        ([30, 150, 90, 30], False, ""),
        ([100, 10, 10, 100], True, ""),
        ([100, 100], True, "categories"),
    ],
)
def test_a_scale_has_as_many_modes_as_peaks(counts, is_rejected, note):
    test = ld.multimodality_test(np.repeat(np.arange(len(counts)), counts), draws=99)
    assert (test.pvalue <= 0.05) == is_rejected
    assert note in repr(test)
    assert bool(test.note) == bool(note)


def test_a_pile_is_a_cap_if_the_rows_run_up_to_it_and_a_mode_if_they_do_not():
    rows = np.random.default_rng(0).normal(size=300)
    with pytest.warns(ld.ModeWarning, match=CAP_OR_GROUP):
        capped = ld.multimodality_test(np.maximum(rows, -1), draws=99)
    apart = ld.multimodality_test(np.where(rows < -1, -3, rows), draws=99)
    assert capped.pvalue > 0.05 > apart.pvalue
    assert "least value" in capped.note
    assert not apart.note


@pytest.mark.slow
@pytest.mark.parametrize(("n", "width"), [(200, 0.05), (1000, 0.25)])
def test_a_spike_or_a_step_on_a_plateau_is_seldom_called_two_modes(n, width):
    def draw(random):
        return random.random(n) * np.where(random.random(n) < 0.2, width, 1)

    assert rejections(draw, 60) <= 7


def test_a_rejection_that_a_flat_stretch_would_explain_is_warned_of():
    random, rejected, unwarned = np.random.default_rng(0), 0, 0
    for _ in range(30):
        close_groups = random.normal(np.repeat([0, 3], 100))
        with warnings.catch_warnings(record=True, action="always") as caught:
            is_rejected = ld.multimodality_test(close_groups, draws=39).pvalue <= 0.05
        rejected, unwarned = rejected + is_rejected, unwarned + (is_rejected and not caught)
    assert 0 < unwarned < rejected
    with warnings.catch_warnings(action="error"):
        ld.multimodality_test(ld.datasets.old_faithful()["eruptions"], draws=99)


@pytest.mark.parametrize(
    ("data", "options", "reason"),
    [
        (np.arange(9), {"method": "ellipsoids"}, "one column"),
        (np.arange(9), {"method": "dip"}, "method must be one of"),
        (np.outer(np.arange(9), [1, 2]), {}, "subspace"),
    ],
)
def test_what_cannot_be_tested_is_refused(data, options, reason):
    with pytest.raises(ValueError, match=reason):
        ld.multimodality_test(data, **options)
