"""The project on clusters in many columns: its checker, and its claims about random outcomes."""

import numpy as np
import pytest
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.metrics import rand_score

import ldtools as ld
from doubts import CAP_OR_GROUP, JUST_FAILED, JUST_PASSED, may_warn
from ldwidgets import check
from ldwidgets.exercises._project_clusters import agreement, labels_of, project, stability, wines

pytestmark = pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")

# A likely wrong answer to each milestone, and words that its advice must hold.
WRONG = {
    "P1.1": (lambda data: data.std(axis=0) / data.std(axis=0).sum(), "use variances"),
    "P1.2": (lambda data: 0, "from itself"),
    "P1.3": (lambda data, k: data @ np.linalg.svd(data)[2][:k].T, "Subtract the means"),
    "P1.4": (lambda first, second: np.mean(first == second), "only names"),
    "P1.5": (lambda data, rng: rng.permuted(data, axis=0), "correlations"),
    "P1.6": (
        lambda data, rows: agreement(
            labels_of(data, 2)[rows], ld.cluster(project(data, 2)[rows]).labels
        ),
        "afresh",
    ),
    "P1.7": ([0.9, 0.7, 0.3], "raw table"),
}


@pytest.fixture(scope="module")
def standard():
    return ld.standardize(wines()[0])


def test_any_sound_projection_is_accepted_whatever_its_signs(standard):
    assert check("P1.3", lambda data, k: PCA(k).fit_transform(data))
    for signs in ([1, -1], [-1, 1], [-1, -1]):
        tables = wines()[0], standard, PCA(2).fit_transform(standard) * signs
        assert check("P1.7", [agreement(ld.cluster(each).labels, wines()[1]) for each in tables])
    whitened = check("P1.3", lambda data, k: PCA(k, whiten=True).fit_transform(data))
    assert "directions of length 1" in whitened.message


def test_a_resample_is_not_one_cloud():
    assert "too thin" in check("P1.5", lambda data, rng: rng.choice(data, len(data))).message


def test_the_agreement_in_the_drawing_is_two_sixths():
    assert agreement([0, 0, 1, 1, 1], [0, 0, 0, 1, 1]) == pytest.approx(2 / 6)


@pytest.mark.parametrize("prepare", [np.negative, ld.standardize])
def test_any_sound_route_to_the_stability_is_accepted(prepare):
    def labels(data):
        return ld.cluster(PCA(2).fit_transform(prepare(data))).labels

    assert check("P1.6", lambda data, rows: agreement(labels(data)[rows], labels(data[rows])))


def test_another_index_or_other_labels_are_not_the_stability(standard):
    whole = labels_of(standard, 2)
    rand = check("P1.6", lambda data, rows: rand_score(whole[rows], labels_of(data[rows], 2)))
    assert "apart in both" in rand.message
    told = check("P1.6", lambda data, rows: agreement(wines()[1][rows], labels_of(data[rows], 2)))
    assert "not with the cultivars" in told.message


@may_warn(JUST_PASSED, JUST_FAILED, reason="the third cluster is a close call in a subsample")
def test_subsamples_agree_only_in_part(standard):
    random = np.random.default_rng(2)
    scores = [stability(standard, random.permutation(178)[:142]) for _ in range(20)]
    assert 0.6 < np.mean(scores) < 0.8


@may_warn("is in doubt", reason="the third cluster is a close call, and the wines are in order")
def test_the_evidence_for_a_third_cluster_turns_on_the_rounding(standard):
    results = ld.cluster(standard), ld.cluster(project(standard, 13))
    assert [each.n_clusters for each in results] == [3, 3]
    assert [each.splits[0].evidence for each in results] == pytest.approx([1.12, 1.24], abs=0.005)
    moves = np.random.default_rng(0).normal(0, 0.01, (12, 178, 13))
    assert {labels_of(standard + move, 2).max() + 1 for move in moves} >= {2, 3}


@may_warn(JUST_PASSED, JUST_FAILED, reason="a few of so many samples are close calls")
def test_one_cloud_is_seldom_split(standard):
    clouds = np.random.default_rng(0).multivariate_normal([0] * 13, np.cov(standard.T), (30, 178))
    assert sum(labels_of(cloud, 2).max() > 0 for cloud in clouds) <= 4


@may_warn("is in doubt", CAP_OR_GROUP, reason="pixels pile up at both ends, and digits overlap")
def test_the_recipe_suits_the_wines_and_not_the_digits(standard):
    assert agreement(labels_of(standard, 2), wines()[1]) == pytest.approx(0.87, abs=0.03)
    pixels, digits = load_digits(return_X_y=True)
    tables = pixels, project(pixels, 2)
    scores = [agreement(ld.cluster(table).labels, digits) for table in tables]
    assert scores == pytest.approx([0.73, 0.21], abs=0.03)
