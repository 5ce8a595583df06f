"""`depth_clustering` and the estimators under other metrics."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import ldtools as ld
from ldtools._core.metrics import as_space
from ldtools.estimators import DepthClusterer, DepthTransformer
from ldtools.modes._layout import layout

LABELS = np.arange(150) % 2
BUMP = np.random.default_rng(0).normal(size=(150, 2))
TWO = BUMP + [7, 3] * LABELS[:, None]
NEW = np.array([[0.2, 0.1], [7.5, 3]])


@pytest.mark.parametrize("metric", ["minkowski", "sqeuclidean"])
def test_the_layout_reproduces_euclidean_distances_and_their_squares(metric):
    data = np.random.default_rng(1).normal(size=(400, 3))
    space = as_space(data, metric)
    found = layout(space, space.rows)
    assert found.shape == (400, 3)
    assert_allclose(pdist(found) / pdist(found).max(), pdist(data) / pdist(data).max(), atol=1e-9)


@pytest.mark.parametrize("metric", ["cityblock", "canberra", "mahalanobis"])
def test_each_step_is_the_steepest_by_the_metrics_own_distances(metric):
    data = BUMP[:60] + 5
    given = {"VI": np.linalg.inv(np.cov(data.T))} if metric == "mahalanobis" else {}
    tau, table = ld.tau_quantile(data, 0.3, metric=metric), cdist(data, data, metric, **given)
    result = ld.depth_clustering(data, tau=tau, neighbors=7, metric=metric)
    heights = np.sqrt(ld.local_depth(data, tau=tau, metric=metric))
    for row, parent in enumerate(result.parent):
        near = np.argsort(table[row])[1:8]
        slopes = (heights[near] - heights[row]) / table[row, near]
        if slopes.max() > 0:
            assert parent == near[slopes.argmax()]
        else:
            assert heights[parent] == heights[row]
    assert_array_equal(result.predict(data), result.labels)
    assert_array_equal(data[result.mode_rows], result.modes)


@pytest.mark.parametrize("step", [1e-9, 1])
@pytest.mark.parametrize("metric", ["cityblock", "sqeuclidean", "mahalanobis", "haversine"])
def test_one_bump_stays_whole_and_two_are_found(metric, step):
    one, two = (np.round(each / step) * step for each in (BUMP, TWO))
    assert ld.depth_clustering(one, metric=metric).n_clusters == 1
    result = ld.depth_clustering(two, metric=metric)
    assert adjusted_rand_score(LABELS, result.labels) > 0.9
    assert_array_equal(result.predict(NEW), result.labels[:2])


def test_the_date_line_cuts_no_group():
    places = np.column_stack([BUMP[:, 0], (BUMP[:, 1] + 360) % 360 - 180])
    assert ld.depth_clustering(places, metric="haversine").n_clusters == 1
    with pytest.warns(ld.ScaleWarning):
        assert ld.depth_clustering(places).n_clusters == 2


@pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")
@pytest.mark.parametrize("metric", ["cityblock", "minkowski"])
@pytest.mark.parametrize("far", [1e3, 1e6, 1e12])
def test_a_wild_row_hides_no_group(metric, far):
    data = np.vstack([BUMP + [7, 0] * LABELS[:, None], [0, far]])
    assert adjusted_rand_score(LABELS, ld.depth_clustering(data, metric=metric).labels[:-1]) > 0.9


def test_a_huge_number_for_no_path_hides_no_group():
    parts = np.repeat([0, 1, 2], 150)
    rows = np.vstack([TWO, BUMP, BUMP])
    table = np.where(parts[:, None] == parts, cdist(rows, rows), 1e30)
    assert ld.depth_clustering(table, metric="precomputed").n_clusters == 4


def test_mahalanobis_clusters_ignore_an_affine_map_and_the_order_of_the_rows():
    first = ld.depth_clustering(TWO, metric="mahalanobis")
    second = ld.depth_clustering(TWO[::-1] @ [[300, 1], [-200, 0.1]] + 9, metric="mahalanobis")
    assert_array_equal(149 - second.parent[::-1], first.parent)


def test_precomputed_rows_are_known_by_their_numbers():
    named = ld.depth_clustering(TWO, metric="cityblock")
    result = ld.depth_clustering(cdist(TWO, TWO, "cityblock"), metric="precomputed")
    result, table = pickle.loads(pickle.dumps(result)), cdist(NEW, TWO, "cityblock")
    assert_array_equal(result.parent, named.parent)
    assert_array_equal(result.modes[:, 0], named.mode_rows)
    assert_array_equal(TWO[result.paths[5][:, 0].astype(int)], named.paths[5])
    assert_array_equal(result.predict(table), named.predict(NEW))
    path = result.paths_from(table)[1][:, 0]
    assert np.isnan(path[0])
    assert_array_equal(TWO[path[1:].astype(int)], named.paths_from(NEW)[1][1:])
    summary = result.summary(subsamples=4)
    assert_array_equal(summary["mode row"], named.mode_rows)
    assert (summary["stability"] > 0.9).all()


def test_rows_at_distance_zero_share_a_cluster():
    rays = np.add(TWO, [2, 9])
    result = ld.depth_clustering(np.vstack([rays, 3 * rays]), tau=0.02, metric="angular")
    assert_array_equal(result.parent[:150], result.parent[150:])


def test_the_result_says_when_peaks_were_merged():
    bump = np.random.default_rng(0).normal(size=500)
    merged = ld.depth_clustering(bump)
    raw = ld.depth_clustering(bump, tau=merged.tau)
    assert merged.n_peaks == raw.n_peaks == raw.n_clusters > merged.n_clusters == 1
    assert f"{raw.n_clusters} peaks were merged into 1" in repr(merged)
    assert "merged" not in repr(raw)


def test_cross_validation_cuts_a_table_of_distances_both_ways():
    def predictions(data, metric):
        model = make_pipeline(DepthTransformer(metric=metric), KNeighborsClassifier())
        return cross_val_predict(model, data, np.hypot(*BUMP.T) < 1, cv=3)

    table = cdist(BUMP, BUMP, "chebyshev")
    assert_array_equal(predictions(table, "precomputed"), predictions(BUMP, "chebyshev"))


def test_the_clusterer_takes_a_metric_and_sees_swapped_names():
    fitted = DepthClusterer(metric="precomputed").fit(cdist(TWO, TWO))
    assert fitted.__sklearn_tags__().input_tags.pairwise
    assert_array_equal(fitted.predict(cdist(NEW, TWO)), fitted.labels_[:2])
    with pytest.raises(ValueError, match="swapped"):
        DepthClusterer(metric="haversine").fit(pd.DataFrame(TWO, columns=["longitude", "y"]))
