from fractions import Fraction
from itertools import combinations, combinations_with_replacement, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
from cases import UNITS, reference
from doubts import WEAK_EVIDENCE, may_warn

small_samples = st.lists(st.integers(0, 12), min_size=2, max_size=8)
any_units = st.sampled_from(UNITS)


def all_choices(data, most):
    """The count and length of every set of at most so many disjoint intervals."""
    spans = list(combinations_with_replacement(sorted(set(data)), 2))
    return {
        (sum(a <= x <= b for a, b in chosen for x in data), sum(b - a for a, b in chosen))
        for size in range(most + 1)
        for chosen in combinations(spans, size)
        if all(first[1] < second[0] for first, second in pairwise(chosen))
    }


def best(choices, alpha, n):
    return max(Fraction(count, n) - alpha * length for count, length in choices)


@given(data=small_samples, most=st.integers(1, 3), hundredths=st.integers(1, 60), units=any_units)
def test_intervals_curve_and_lengths_equal_brute_force(data, most, hundredths, units):
    (scale, offset), choices, n = units, all_choices(data, most), len(data)
    rows, alpha = np.array(data) * scale + offset, hundredths / 100 / scale
    expected = pytest.approx(
        float(best(choices, Fraction(hundredths, 100), n)), abs=2e-4 * bool(offset) + 1e-12
    )
    result = ld.excess_mass_intervals(rows, alpha, n_intervals=most)
    assert result.excess_mass == expected
    assert result.contains(rows).mean() == pytest.approx(result.mass)
    assert (np.diff(result.intervals.ravel()) >= 0).all()
    assert ld.excess_mass_curve(rows, n_intervals=most)(alpha) == expected
    least = [min(length for count, length in choices if count >= k) for k in range(n + 1)]
    assert_allclose(ld.least_lengths(rows, n_intervals=most) / scale, least, atol=1e-3)


@given(data=small_samples.filter(lambda data: len(set(data)) > 2), modes=st.integers(1, 2))
def test_the_statistic_equals_brute_force_over_all_kinks(data, modes):
    fewer, more, n = all_choices(data, modes), all_choices(data, modes + 1), len(data)
    kinks = {Fraction(c - k, n * (s - t)) for c, s in fewer for k, t in fewer if s > t and c > k}
    expected = max(best(more, alpha, n) - best(fewer, alpha, n) for alpha in kinks)
    test = ld.multimodality_test(data, modes=modes, draws=1)
    assert test.statistic == pytest.approx(float(expected))
    one, other = (ld.excess_mass_curve(data, n_intervals=m)(test.alpha) for m in (modes, modes + 1))
    assert other - one == pytest.approx(test.statistic)


@pytest.mark.parametrize("case", reference("dip"), ids=lambda case: case["name"])
def test_the_statistic_is_twice_rs_dip(case):
    assert ld.multimodality_test(case["data"], draws=1).statistic == pytest.approx(2 * case["dip"])


@given(data=small_samples, length=st.integers(1, 6), units=any_units)
def test_the_shorth_and_the_modal_interval_equal_brute_force(data, length, units):
    (scale, offset), choices = units, all_choices(data, 1)
    rows, n = np.array(data) * scale + offset, len(data)
    shortest = min(size for count, size in choices if 2 * count >= n)
    assert ld.shorth(rows).length / scale == pytest.approx(shortest, abs=1e-3)
    fullest = max(count for count, size in choices if size <= length)
    found = ld.modal_interval(rows, length * scale)
    assert found.mass == pytest.approx(fullest / n)
    assert np.sum(np.abs(rows - found.center) / scale <= length / 2 + 1e-3) == fullest


def test_intervals_close_in_on_the_level_set():
    law = ld.distributions.two_bumps()
    result = ld.excess_mass_intervals(law.sample(200_000, rng=0), 0.1, n_intervals=2)
    assert_allclose(law.pdf(result.intervals.ravel()), 0.1, atol=0.012)


def test_shrunken_intervals_are_reported_in_words():
    assert "above the density's peak" in repr(ld.excess_mass_intervals([0, 1, 3], 9))
    assert "single value" in repr(ld.excess_mass_intervals([0, 1, 30], 0.1, n_intervals=2))


def test_the_silhouette_narrows_as_it_rises():
    levels = ld.silhouette(ld.datasets.galaxies(), n_intervals=3)
    volumes = [level.volume for level in levels]
    assert volumes == sorted(volumes, reverse=True)
    assert volumes[-1] < volumes[0] / 10


@may_warn(WEAK_EVIDENCE, reason="some samples are rejected by chance")
@pytest.mark.slow
@pytest.mark.parametrize(
    "draw",
    [
        lambda random: random.normal(size=150),
        lambda random: random.gamma(3, size=150),
        lambda random: (2 * random.normal(size=150)).round(),
    ],
    ids=["normal", "skewed", "rounded"],
)
def test_the_test_holds_its_level(draw):
    pvalues = ld.studies.run_replicates(
        lambda rng: ld.multimodality_test(draw(rng), draws=19, rng=rng).pvalue, 200
    )
    assert np.mean(np.less_equal(pvalues, 0.05)) <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / 200)


@pytest.mark.parametrize("data", [ld.datasets.old_faithful()["eruptions"], [0] * 100 + [1] * 100])
def test_a_plain_second_mode_gets_the_least_pvalue_and_not_zero(data):
    assert ld.multimodality_test(data, draws=99).pvalue == 1 / 100


def test_the_test_repeats_for_any_threads_order_and_units():
    data = ld.datasets.old_faithful()["waiting"].to_numpy()
    first = ld.multimodality_test(data, modes=2)
    with ld.settings(threads=5):
        second = ld.multimodality_test(data[::-1] / 10 + 1e6, modes=2)
    assert first.pvalue == second.pvalue > 0.05
    assert_array_equal(first.null_statistics, second.null_statistics)


@pytest.mark.parametrize("modes", [1, 2, 4])
def test_the_critical_bandwidth_is_where_a_mode_is_lost(modes):
    data, x = ld.datasets.galaxies(), np.linspace(5000, 40_000, 20_000)
    critical = ld.critical_bandwidth(data, modes=modes)
    above, below = (np.diff(ld.kde(data, x, bandwidth=critical * f)) > 0 for f in (1.01, 0.99))
    assert np.sum(above[:-1] & ~above[1:]) <= modes < np.sum(below[:-1] & ~below[1:])


@pytest.mark.parametrize(
    "function",
    [
        lambda x: ld.excess_mass_intervals(x, 0.1),
        lambda x: ld.modal_interval(x, 1),
        ld.excess_mass_curve,
        ld.silhouette,
        ld.least_lengths,
        ld.shorth,
        ld.critical_bandwidth,
    ],
)
@pytest.mark.parametrize(
    ("data", "reason"),
    [(np.eye(3), r"\(3, 3\).*one column"), ([1], "2 rows"), ([1, np.nan], "row 1")],
)
def test_what_is_not_a_line_of_numbers_is_refused(function, data, reason):
    with pytest.raises(ValueError, match=reason):
        function(data)


def test_a_hopeless_test_is_refused():
    with pytest.raises(ld.TooMuchWorkError, match="subsample"):
        ld.multimodality_test(np.random.default_rng(0).normal(size=100_000), modes=2)


@pytest.mark.parametrize(("scale", "offset"), UNITS)
def test_of_intervals_that_gain_alike_the_same_is_chosen_in_any_units(scale, offset):
    # At this level each step of 1 costs exactly the row that it gains.
    data = np.array([0, 0, 1, 2, 3, 9, 9, 10, 11, 20]) * scale + offset
    assert ld.excess_mass_intervals(data, 0.1 / scale).intervals.tolist() == [[data[0], data[0]]]
