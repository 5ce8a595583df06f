"""Confidence intervals for fitted sets."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import ldtools as ld
from ldtools.excess_mass import _refitting, _resampling
from ldtools.excess_mass.modal_intervals import Interval

LINE = np.random.default_rng(1).normal(size=300)
PLANE = np.random.default_rng(2).normal(size=(150, 2)) @ [[1.5, 0.4], [0, 1]]
ON_LINE = {
    "intervals": lambda x, u=1: ld.excess_mass_intervals(x, 0.2 / u),
    "shorth": lambda x, u=1: ld.shorth(x),
    "modal": lambda x, u=1: ld.modal_interval(x, 2 * u),
    "ellipsoid": lambda x, u=1: ld.excess_mass_ellipsoid(x, 0.2 / u),
    "least": lambda x, u=1: ld.min_volume_ellipsoid(x, k=len(x) // 2),
}
each_on_line = pytest.mark.parametrize("fit", ON_LINE.values(), ids=ON_LINE)


def half_width(limits):
    return (limits[1] - limits[0]) / 2


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 2**32), st.integers(6, 14))
def test_each_rule_on_the_line_agrees_with_trying_every_interval(seed, m):
    x = np.sort(np.random.default_rng(seed).normal(size=m))
    pairs = [(j - i + 1, x[j] - x[i]) for i in range(m) for j in range(i, m)]

    def held(ends):
        return np.sum((ends[0] - 1e-12 <= x) & (x <= ends[1] + 1e-12))

    (ends,) = _refitting.most_gain(x, 20, price=0.1, n_intervals=1)
    assert held(ends) - 2 * np.ptp(ends) == pytest.approx(max(k - 2 * size for k, size in pairs))
    ends = _refitting.least_length(x, 20, share=0.25)
    assert np.ptp(ends) == min(size for k, size in pairs if k >= 5)
    ends = _refitting.most_rows(x, 20, length=0.8)
    assert held(ends) == max(k for k, size in pairs if size <= 0.8)


@pytest.mark.parametrize("method", ["subsampling", "bootstrap"])
def test_the_limits_agree_with_the_textbook_recipes(method):
    def center(rows):
        return ld.excess_mass_intervals(rows, 0.2).intervals.mean()

    rows, random = np.sort(LINE), np.random.default_rng(0)
    m = 300 if method == "bootstrap" else 45
    refits = [center(random.choice(rows, m, replace=m == 300)) for _ in range(199)]
    errors = np.sort(np.array(refits) - center(rows)) * (m / 300) ** (1 / 3)
    margin = np.sort(np.abs(errors))[189]
    expected = center(rows) - (errors[[194, 4]] if m == 300 else np.array([margin, -margin]))
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = ld.excess_mass_intervals(LINE, 0.2).center_interval(method=method)
    assert np.ravel(found) == pytest.approx(expected)
    assert ["seen failing" in str(each.message) for each in caught] == [True] * (m == 300)


@each_on_line
def test_an_interval_follows_the_units_and_not_the_order_of_the_rows(fit):
    moved = fit(1e6 + 1e3 * LINE[::-1], 1e3).center_interval()
    assert (np.array(moved) - 1e6) / 1e3 == pytest.approx(np.array(fit(LINE).center_interval()))


@each_on_line
def test_a_result_keeps_its_own_data_and_answers_alike_after_pickling(fit):
    data = LINE.copy()
    result = fit(data)
    before = pickle.dumps(result)
    assert np.array_equal(data, LINE)
    data[:] = 0
    first = np.array(result.center_interval())
    for copy in (result, pickle.loads(before), pickle.loads(pickle.dumps(result))):
        assert np.array_equal(copy.center_interval(), first)
    assert not np.array_equal(result.center_interval(rng=1), first)


def test_an_ellipsoid_on_the_line_has_the_interval_of_the_same_set():
    for pair in (("intervals", "ellipsoid"), ("shorth", "least")):
        first, second = (ON_LINE[name](LINE).center_interval(method="subsampling") for name in pair)
        assert np.ravel(first) == pytest.approx(np.ravel(second))


def test_an_interval_is_still_a_tuple_of_three():
    result = ld.shorth(LINE)
    center, length, mass = result
    assert result == Interval(center, length, mass) == (center, length, mass)
    assert isinstance(result.center_interval()[0], float)
    assert np.mean(result.ends_interval(), axis=0) == pytest.approx(
        center + np.array([-0.5, 0.5]) * length
    )
    with pytest.raises(ValueError, match="no data to resample"):
        Interval(0, 1, 0.5).center_interval()


def test_each_of_several_intervals_is_as_sure_as_its_bump_is_narrow():
    result = ld.excess_mass_intervals(np.append(LINE, 9 + LINE / 10), 0.08, n_intervals=2)
    low, high = result.center_interval()
    assert np.all((low < [0, 9]) & (high > [0, 9]))
    assert high[0] - low[0] > 5 * (high[1] - low[1])
    assert result.ends_interval()[0].shape == (2, 2)
    assert np.all(half_width(result.center_interval(0.5)) < (high - low) / 2)


@pytest.mark.slow
def test_the_width_is_that_of_chernoffs_limit():
    """Each end errs by (4f / f′²n)^(1/3) times Chernoff's law, whose 97.5% point is 0.998."""
    n, height = 8000, stats.norm.pdf(1)
    samples = np.random.default_rng(0).normal(size=(5, n))
    widths = [half_width(ld.excess_mass_intervals(x, height).ends_interval()) for x in samples]
    assert np.mean(widths) == pytest.approx(0.998 * (4 / height / n) ** (1 / 3), rel=0.12)


@pytest.mark.slow
def test_the_default_covers_and_the_bootstrap_does_not():
    law = ld.distributions.student(5)
    table = ld.studies.interval_coverage(law, methods=["smoothed", "bootstrap"], replicates=120)
    rates = table.groupby("method")["covers"].mean()
    assert rates["smoothed"] > 0.89  # Three standard errors below 0.95.
    assert rates["bootstrap"] < 0.86


@pytest.mark.slow
def test_an_ellipses_regions_move_with_any_linear_map():
    shear = np.array([[30, 0], [-4, 0.5]])
    first, second = (
        ld.min_volume_ellipsoid(rows, k=90, effort=0.2) for rows in (PLANE, PLANE @ shear.T + 7)
    )
    for one, other in zip(
        *([f.center_region(), *f.bounds()] for f in (first, second)), strict=True
    ):
        mapped = shear @ one.root
        assert mapped @ mapped.T == pytest.approx(other.root @ other.root.T, rel=1e-3, abs=1e-9)
    # The region holds both coordinates at once, so it reaches farther than either interval.
    reach = np.linalg.norm(second.center_region().root, axis=1)
    assert reach / half_width(second.center_interval()) == pytest.approx([1.25, 1.25], abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("fit", [ld.excess_mass_ellipsoid, ld.excess_mass_sphere])
def test_the_plane_has_intervals_a_region_and_a_band_round_the_truth(fit):
    law = ld.distributions.normal(2)
    truth = ld.asymptotics.population_ellipsoid(law, 0.05)
    result = pickle.loads(pickle.dumps(fit(law.sample(800, rng=0), 0.05)))
    (low, high), (inner, outer) = result.semi_axes_interval(), result.bounds()
    assert np.all((low < truth.root[0, 0]) & (truth.root[0, 0] < high) & (high - low < 0.7))
    assert result.center_region().contains([[0, 0], [0.6, 0]]).tolist() == [True, False]
    assert outer.contains(truth.outline()).all()
    assert not inner.contains(truth.outline()).any()
    assert inner.contains(truth.outline() / 3).all()
    assert not outer.contains(truth.outline() * 2).any()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "subsampling"])
def test_old_faithful_names_the_rival_and_keeps_to_the_long_eruptions(method):
    result = ld.excess_mass_ellipsoid(ld.datasets.old_faithful(), 0.025)
    with pytest.warns(ld.IntervalWarning, match=r"nearly ties.*centred at \((1\.[89]|2)"):
        margins = half_width(result.center_interval(method=method))
    assert np.all(margins < [0.25, 3])


@pytest.mark.parametrize(
    "fit", [ON_LINE["intervals"], ON_LINE["modal"], lambda x: ld.shorth(x, share=0.3)]
)
def test_twin_groups_tie_on_every_call(fit):
    result = fit(np.append(LINE / 3, LINE / 3 + 20))
    for _ in range(2):
        with pytest.warns(ld.IntervalWarning, match="nearly ties"):
            assert half_width(result.center_interval()) < 0.3


def test_coarse_rounding_is_named_and_fine_rounding_is_not():
    with pytest.warns(ld.IntervalWarning, match="rounded to steps of 0.5"):
        ld.excess_mass_intervals(np.round(2 * LINE) / 2, 0.2).center_interval()
    ld.excess_mass_intervals(LINE.round(1), 0.2).center_interval()


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: ld.shorth(LINE[:12]).center_interval(), "holds 6 of the 12 rows.*at least 8"),
        (lambda: ld.shorth(LINE, share=0.04).ends_interval(method="subsampling"), "the default"),
        (lambda: ld.excess_mass_intervals(LINE, 1e9).center_interval(), "a single value"),
        (lambda: ld.shorth(np.ones(50)).center_interval(), "a single value"),
        (lambda: ld.min_volume_ellipsoid(PLANE[:30], k=15).bounds(), "at least 20"),
        (lambda: ld.min_volume_ellipsoid(PLANE).center_interval(), "No row lies outside"),
        (lambda: ld.modal_interval(LINE, 100).center_interval(), "No row lies outside"),
        (lambda: ld.excess_mass_ellipsoid(PLANE, 0.03, method="subsets").bounds(), "'search'"),
        (lambda: ld.shorth(LINE).center_interval(95), "confidence must be"),
        (lambda: ld.shorth(LINE).center_interval(method="bca"), "method must be"),
        (lambda: ld.shorth(LINE).center_interval(1 - 1e-12), "A lower confidence"),
    ],
)
def test_a_refusal_names_its_cause(ask, words):
    with pytest.raises(ValueError, match=words):
        ask()


def test_an_interrupted_run_leaves_no_trace(monkeypatch):
    def interrupted(items, total, label):
        yield from range(5)
        raise KeyboardInterrupt

    result = ld.shorth(LINE)
    with monkeypatch.context() as patch:
        patch.setattr(_resampling, "with_progress", interrupted)
        with pytest.raises(KeyboardInterrupt):
            result.center_interval()
    assert result.center_interval() == ld.shorth(LINE).center_interval()


def test_confidence_sets_match_columns_by_name():
    table = pd.DataFrame(np.random.default_rng(0).normal([0, 9], 1, (300, 2)), columns=["a", "b"])
    fit = ld.excess_mass_ellipsoid(table, 0.05)
    for region in (fit.center_region(), fit.bounds()[1]):
        assert region.contains(table[["b", "a"]]).sum() == region.contains(table).sum() > 0
