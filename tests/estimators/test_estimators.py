import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import ldtools as ld
from doubts import BAD_LINE, FEW_ROWS, NO_DIP, SMALL_CLASS, TINY_MODES, may_warn
from ldtools import estimators

laws = ld.distributions
IRIS = ld.datasets.iris()
FLOWERS, SPECIES = IRIS.drop(columns="species"), IRIS["species"]


@may_warn(SMALL_CLASS, FEW_ROWS, TINY_MODES, BAD_LINE, NO_DIP, reason="its tables are tiny")
@parametrize_with_checks([getattr(estimators, name)() for name in estimators.__all__])
@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


@may_warn(NO_DIP, reason="m=2 lets false modes into the diagram")
@pytest.mark.parametrize(
    ("estimator", "function"),
    [
        (estimators.ModeClusterer(), ld.cluster),
        (estimators.MeanShiftClusterer(0.4), ld.mean_shift),
        (estimators.DepthClusterer(0.7, kind="spherical"), ld.depth_clustering),
        (estimators.ModeDiagramClusterer(0.3, m=2), ld.mode_diagram),
    ],
)
def test_a_clusterer_is_its_function(estimator, function):
    data, points = laws.bimodal().sample(200, rng=0), laws.bimodal().sample(20, rng=1)
    expected = function(data, **estimator.get_params())
    assert_array_equal(estimator.fit_predict(data), expected.labels)
    assert_array_equal(estimator.predict(points), expected.predict(points))


def test_the_transformer_gives_a_named_column_for_each_tau():
    transformer = estimators.DepthTransformer(quantile=[0.1, 0.5]).set_output(transform="pandas")
    found = transformer.fit(FLOWERS).transform(FLOWERS[:9])
    expected = ld.local_depth(FLOWERS, FLOWERS[:9], tau=ld.tau_quantile(FLOWERS, 0.5))
    assert_array_equal(found["depthtransformer1"], expected)


@pytest.mark.parametrize("law", [laws.elliptical(), laws.normal(2), laws.uniform(), laws.cauchy(3)])
@pytest.mark.parametrize("rate", [0.0027, 0.3])
def test_the_detector_scores_by_refined_depth_and_signals_as_the_chart(law, rate):
    data, points = (scale * law.sample(300, rng=scale).reshape(300, -1) for scale in (1, 2))
    detector = estimators.DepthOutlierDetector(rate, directions=None).fit(data)
    chart, plain = ld.control_chart(data, false_alarm_rate=rate), ld.refined_depth(data, points)
    depths = chart.statistic(points)
    # Beyond the plane a chart tries one direction more.
    assert (depths <= plain).all() if law.d > 2 else (depths == plain).all()
    signals = depths <= max(chart.limit, np.sort(chart.statistic(data))[round(rate * 300) - 1])
    assert_array_equal(detector.predict(points) == -1, signals)
    assert_array_equal(detector.decision_function(points) < 0, signals)
    assert_allclose(detector.score_samples(points).clip(0), depths)


def test_the_classifier_is_tuned_in_a_pipeline():
    pipeline = make_pipeline(StandardScaler(), estimators.DepthClassifier())
    grid = {"depthclassifier__depth": ["refined", "empirical"]}
    search = GridSearchCV(pipeline, grid, cv=3, error_score="raise").fit(FLOWERS, SPECIES)
    assert search.best_score_ > 0.9
    assert estimators.DepthClassifier().fit(FLOWERS, SPECIES).depth_ == "refined"


@pytest.mark.parametrize("depth", ["refined", "empirical"])
def test_the_classifier_can_be_scored_by_its_roc_curve(depth):
    is_pair = SPECIES != "setosa"
    classifier = estimators.DepthClassifier(depth)
    scores = cross_val_score(classifier, FLOWERS[is_pair], SPECIES[is_pair], scoring="roc_auc")
    assert scores.mean() > 0.95


def test_a_search_finds_the_bandwidth_that_shows_the_clusters():
    data = laws.bimodal().sample(300, rng=0)
    grid = {"bandwidth": [0.05, 0.8, 20]}
    search = GridSearchCV(estimators.MeanShiftClusterer(), grid, scoring="adjusted_rand_score")
    assert search.fit(data, data[:, 0] > 0).best_params_ == {"bandwidth": 0.8}


def test_depth_is_a_feature_that_tells_a_core_from_its_halo():
    data = laws.normal(2).sample(300, rng=0)
    pipeline = make_pipeline(estimators.DepthTransformer(), StandardScaler(), LogisticRegression())
    search = GridSearchCV(pipeline, {"depthtransformer__quantile": [0.01, 0.5]}, cv=3)
    assert search.fit(data, np.hypot(*data.T) < 1.2).best_score_ > 0.9


@pytest.mark.parametrize("method", ["refined", "empirical", "hotelling"])
def test_a_chart_can_be_pickled(method):
    chart = ld.control_chart(FLOWERS.iloc[:, :2], method=method)
    copy = pickle.loads(pickle.dumps(chart))
    assert_array_equal(copy.score([[5, 3], [9, 9]]), chart.score([[5, 3], [9, 9]]))
    assert copy.signals([[5.8, 3], [9, 9]]).tolist() == [False, True]
