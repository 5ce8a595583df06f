"""What the default tail, and the charts and classifiers on it, promise on any table."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.signal import lfilter

import ldtools as ld
import zoo
from doubts import CAPPED, DEPENDENT, FEW_ROWS, STRAYS, may_warn, seldom
from ldtools.halfspace import _pareto

laws = ld.distributions
some_cases = zoo.cases(sizes=(30, 100, 300))


def quick(case):
    """Exact central depths in many columns are slow, and are tested elsewhere."""
    return {"directions": 200} if case.d > 2 else {}


def rays(rows, rng):
    ways = np.vstack([np.eye(rows.shape[1]), rng.normal(size=(4, rows.shape[1]))])
    return ways / np.linalg.norm(ways, axis=1, keepdims=True) * rows.std(0)


@may_warn(CAPPED, DEPENDENT, STRAYS, reason="a table of the zoo may be capped or dirty")
@settings(max_examples=30)
@given(some_cases)
@example((zoo.Case("60% zeros", "capped", "clump", 5000, 1), np.random.default_rng(0)))
def test_no_row_has_depth_0_and_the_tail_falls_along_every_ray(drawn):
    case, rng = drawn
    rows = case.draw(rng)
    fit = ld.fit_refined_depth(rows, **quick(case))
    assert fit.depth().min() > 0
    for ray in [*rays(rows, rng), *-rays(rows, rng)]:
        depths = fit.depth(fit.center + np.geomspace(1e-3, 1e4, 40)[:, None] * ray)
        in_tail = depths[depths < fit.k / len(rows)]
        assert len(in_tail) > 5
        assert (np.diff(in_tail[in_tail > 1e-290]) < 0).all()
        assert_array_equal(depths[-len(in_tail) :], in_tail)


@may_warn(FEW_ROWS, CAPPED, DEPENDENT, STRAYS, reason="a table may be small, capped or dirty")
@settings(max_examples=20)
@given(some_cases)
@example((zoo.Case("normal", "exact", "clump", 30, 3), np.random.default_rng(0)))
def test_a_far_point_signals_in_any_direction(drawn):
    case, rng = drawn
    rows = case.draw(rng)
    far = 1e6 * np.vstack([rays(rows, rng), -rays(rows, rng)])
    detector = ld.estimators.DepthOutlierDetector().fit(rows)
    assert (detector.predict(far) == -1).all()
    assert detector.chart_.signal_rate(rows) < 0.1


@may_warn(CAPPED, DEPENDENT, STRAYS, reason="a table of the zoo may be capped or dirty")
@pytest.mark.filterwarnings("ignore:Column .* holds:ldtools.ScaleWarning")
@settings(max_examples=15)
@given(some_cases)
def test_standardizing_changes_no_depth(drawn):
    case, rng = drawn
    rows = case.draw(rng) * np.array([1, 1000, 0.01, 5, 70, 0.3])[: case.d]
    depths = ld.refined_depth(rows, **quick(case))
    assert_allclose(ld.refined_depth(ld.standardize(rows), **quick(case)), depths, rtol=1e-4)


@settings(max_examples=15)
@given(zoo.cases(dirt=["none", "rows entered twice"], sizes=(30, 100)))
def test_classes_far_apart_are_classified_without_error(drawn):
    case, rng = drawn
    first, second, new = case.draw(rng), case.draw(rng), case.clean(rng, 200)
    shift = 5 * np.ptp(np.vstack([first, second, new]), axis=0) * np.eye(case.d)[0]
    labels = np.repeat([0, 1], len(first))
    rule = ld.dd_classifier(np.vstack([first, second + shift]), labels)
    assert_array_equal(rule.predict(np.vstack([new, new + shift])), np.repeat([0, 1], 200))


def test_the_averaged_curve_is_the_posterior_mean_of_the_survival():
    excesses = stats.genpareto(0.2, scale=0.5).rvs(60, random_state=0)
    prior, sites = _pareto.normal_prior(0, 0.5), np.array([0.1, 1, 5, 40])
    each_law = stats.genpareto(_pareto.GAMMA[:, None], scale=_pareto.SCALE[:, None])
    weights = prior * each_law.pdf(excesses).prod(axis=1)
    expected = weights @ each_law.sf(sites) / weights.sum()
    curves = _pareto.Curves([_pareto.posterior(_pareto.histograms(excesses[None]), prior)])
    # The excesses are counted in bins, which costs a little accuracy, and more of it far out.
    errors = curves.log_survival(sites[:, None])[:, 0] / np.log(expected) - 1
    assert np.abs(errors).max() < 0.05


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("level", [0.05, 1e-3, 1e-12])
def test_a_contour_lies_at_its_level_and_within_its_interval(d, level):
    fit = ld.fit_refined_depth(laws.student(3, d).sample(500, rng=0) * [1, 3][:d] + 50)
    assert_allclose(fit.depth(fit.contour(level)), level, rtol=1e-6)
    if level > 1e-6:
        inner, outer = fit.contour_interval(level)
        assert fit.depth(outer).max() < level < fit.depth(inner).min()
        assert_allclose(fit.interval(outer)[1], level, rtol=0.3)


@pytest.mark.slow
@pytest.mark.parametrize("law", [laws.normal(2), laws.student(3, 2), laws.cauchy()], ids=str)
def test_the_default_is_near_the_truth_and_its_interval_covers(law):
    rng = np.random.default_rng(0)
    points = np.vstack([law.depth_region(level)[:1] for level in (0.2, 1 / 2000, 1e-7)])
    with seldom(STRAYS, among=30):
        fits = [ld.fit_refined_depth(law.sample(500, rng)) for _ in range(30)]
    truth = law.depth(points)
    ratios = np.array([fit.depth(points)[1] for fit in fits]) / truth[1]
    assert np.mean((ratios > 1 / 3) & (ratios < 3)) >= 0.7
    lows, highs = np.swapaxes([fit.interval(points) for fit in fits], 0, 1)
    assert np.mean((lows <= truth) & (truth <= highs), axis=0).min() >= 0.8
    assert np.median(highs[:, 1]) < 10 * truth[1]


@pytest.mark.parametrize(
    ("shape", "stray", "copies"),
    [
        ("normal", [9, 9], 3),
        ("t(3)", [0, -9999], 3),
        ("lognormal", [-10, 1], 1),
    ],
    ids=str,
)
def test_stray_rows_are_named_and_do_not_blind_a_chart(shape, stray, copies):
    case, rng = zoo.Case(shape, n=300), np.random.default_rng(0)
    clean, shifted = case.clean(rng), case.clean(rng) + 3
    with pytest.warns(ld.TailWarning, match="stray rows? 300"):
        chart = ld.control_chart(np.vstack([clean, *[stray] * copies]))
    assert chart.set_aside.tolist() == list(range(300, 300 + copies))
    assert_array_equal(chart.signals(shifted), ld.control_chart(clean).signals(shifted))
    assert chart.signals(stray)


def test_a_normal_row_ten_deviations_out_is_nearly_always_a_stray():
    samples = np.random.default_rng(0).normal(size=(60, 300, 2))
    assert np.mean([300 in ld.examine([*rows, [-10, 0]]).strays for rows in samples]) >= 0.9


def test_a_fit_names_a_missing_value_code_and_a_cap():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 2)), columns=["a", "b"])
    with pytest.warns(ld.TailWarning, match=r"stray row 7 .*-9999") as caught:
        ld.fit_refined_depth(table.mask(table == table.a[7], -9999))
    assert caught[0].filename == __file__
    for call in (ld.fit_refined_depth, ld.control_chart):
        with pytest.warns(ld.TailWarning, match="capped.*maximum of column 'b', 1.5"):
            call(table.assign(b=table.b.clip(upper=1.5)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw",
    [
        lambda rng, n: rng.poisson(2, n),
        lambda rng, n: rng.lognormal(3, 0.4, n) * (rng.random(n) < 0.4),
        lambda rng, n: rng.lognormal(size=n),
    ],
    ids=["counts", "floor", "skewed"],
)
@pytest.mark.parametrize("n", [100, 500])
def test_a_chart_keeps_its_rate(draw, n):
    rng = np.random.default_rng(0)
    rates = [ld.control_chart(draw(rng, n)).signal_rate(draw(rng, 2000)) for _ in range(25)]
    assert 0.0003 < np.mean(rates) < 0.008


def test_a_limit_by_rank_admits_its_ties():
    counts = np.random.default_rng(0).poisson(2, 1000)
    chart = ld.control_chart(counts, false_alarm_rate=0.02)
    assert chart.attainable_rate == chart.signals(counts).sum() / 1001 > 0.02


def test_a_flat_class_is_refused_with_a_way_on_which_the_estimator_takes():
    rows, labels = np.random.default_rng(0).normal(size=(60, 2)), np.repeat(["a", "b"], 30)
    rows[:30, 1] = 5
    with pytest.raises(ValueError, match=r"class 'a'.*constant.*depth='empirical'"):
        ld.dd_classifier(rows, labels)
    assert ld.estimators.DepthClassifier().fit(rows, labels).score(rows, labels) == 1


def test_refined_depth_classifies_the_irises_about_as_well_as_empirical_depth():
    iris = ld.datasets.iris()
    flowers, species = iris.iloc[:, :4].to_numpy(), iris["species"].to_numpy()
    errors = {"refined": 0, "empirical": 0}
    for fold in np.arange(150) % 3 == np.arange(3)[:, None]:
        for depth in errors:
            rule = ld.dd_classifier(flowers[~fold], species[~fold], depth=depth)
            errors[depth] += np.sum(rule.predict(flowers[fold]) != species[fold])
    assert errors["refined"] <= errors["empirical"] + 0.02 * 150


@pytest.mark.parametrize("code", [-999, 999])
def test_a_code_in_many_rows_is_set_aside(code):
    values = np.random.default_rng(0).normal(50, 10, 500)
    values[:75] = code
    with pytest.warns(ld.TailWarning, match="stray rows 0, 1, 2"):
        chart = ld.control_chart(values)
    assert chart.signals([code, -50, 50, 150]).tolist() == [True, True, False, True]


@pytest.mark.parametrize("d", [1, 2])
def test_a_small_pile_at_a_floor_is_not_rare(d):
    rows, new = -np.minimum(np.random.default_rng(0).pareto(2, (2, 500, d)) + 1, 4)
    assert ld.refined_depth(rows, [[-4, -1.5][:d]])[0] > 0.01
    assert ld.control_chart(rows).signal_rate(new) < 0.015


def test_the_interval_holds_the_depth_of_a_count_and_of_the_centre():
    rng = np.random.default_rng(0)
    counts = [ld.fit_refined_depth(rng.poisson(3, 500)).interval([0, 7]) for _ in range(20)]
    truth = [stats.poisson(3).cdf(0), stats.poisson(3).sf(6)]
    assert np.mean([(low < truth) & (truth < high) for low, high in counts], axis=0).min() >= 0.8
    assert ld.fit_refined_depth(rng.normal(size=(200, 3))).interval([0, 0, 0])[1] > 0.5


def test_the_detector_does_not_call_a_common_value_an_outlier():
    scores = np.random.default_rng(0).integers(1, 6, (500, 1))
    assert (ld.estimators.DepthOutlierDetector().fit_predict(scores) == 1).all()


def test_dependent_rows_are_warned_of():
    noise = np.random.default_rng(0).standard_t(3, 500)
    index = partial(ld.tail_index, method="moment")
    for rows, cause in [(lfilter([1], [1, -0.9], noise), "in series"), (noise.repeat(3), "repeat")]:
        for call in (ld.fit_refined_depth, ld.control_chart, index):
            with pytest.warns(ld.TailWarning, match=cause):
                call(rows)


@pytest.mark.slow
def test_a_light_side_does_not_borrow_the_tail_of_a_heavy_one():
    rng, points = np.random.default_rng(0), [[stats.norm.isf(1 / 2000), 0]]
    samples = (np.c_[rng.normal(size=500), rng.standard_t(2, 500)] for _ in range(20))
    with seldom(STRAYS, among=20):
        depths = [ld.refined_depth(rows, points) for rows in samples]
    assert 1 / 3 < 2000 * np.median(depths) < 3


def test_too_few_rows_are_warned_of():
    rows = np.random.default_rng(0).normal(size=(50, 20))
    with pytest.warns(ld.TailWarning, match="15 rows of 2 columns say little"):
        ld.control_chart(rows[:15, :2])
    with pytest.warns(ld.TailWarning, match="only 25 rows for 20 columns"):
        ld.dd_classifier(rows, np.arange(50) % 2)
    with pytest.raises(ValueError, match="not measure something"):
        ld.dd_classifier(rows, rows[:, 0])


def test_at_a_given_k_the_contour_has_a_vertex_on_each_ray_of_the_papers():
    data = laws.elliptical().sample(500, rng=1)
    fit, paper = (ld.fit_refined_depth(data, k=50, tail=tail) for tail in ("auto", "heavy"))
    ours, theirs = fit.contour(1e-4) - fit.center, paper.contour(1e-4) - fit.center
    assert_allclose(np.arctan2(*ours.T), np.arctan2(*theirs.T), atol=1e-9)
    assert_allclose(fit.depth(fit.contour(1e-4)), 1e-4, rtol=1e-6)
