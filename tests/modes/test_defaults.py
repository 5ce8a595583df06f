"""What the clustering methods promise at their defaults, however a table was recorded."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import adjusted_rand_score

import ldtools as ld
import zoo
from doubts import BAD_LINE, CAP_OR_GROUP, JUST_FAILED, JUST_PASSED, NO_DIP, false_alarm, may_warn

METHODS = {
    "cluster": ld.cluster,
    "depth_clustering": ld.depth_clustering,
    "tree": lambda rows: ld.cluster_tree(rows).significant(),
    "mode_diagram": ld.mode_diagram,
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
in_any_units = pytest.mark.filterwarnings("ignore::ldtools.ScaleWarning")


def two_groups(rng, n=150, d=2, apart=6):
    return rng.normal(size=(2 * n, d)) + np.repeat([0, apart], n)[:, None] * np.eye(d)[0]


@may_warn(NO_DIP, reason="the diagram may find a false mode")
@pytest.mark.slow
@in_any_units
@each_method
@may_warn(JUST_PASSED, JUST_FAILED, reason="a few of so many samples are close calls")
def test_one_bump_stays_whole_however_it_was_recorded(method):
    rng = np.random.default_rng(0)
    cases = [
        zoo.Case("normal", recording, dirt, 300, d)
        for recording in zoo.RECORDINGS
        for dirt in ("none", "rows entered twice")
        for d in (1, 2)
    ]
    assert np.mean([method(case.draw(rng)).n_clusters == 1 for case in cases]) >= 0.85


@may_warn("in doubt", CAP_OR_GROUP, reason="the tables are spoilt in every way")
@pytest.mark.slow
@in_any_units
@pytest.mark.parametrize("method", ["cluster", "tree"])
def test_one_bump_stays_whole_under_any_crossing_of_recordings(method):
    rng = np.random.default_rng(0)
    cases = [zoo.crossed(rng, shape, 300, d) for shape in zoo.HELD_OUT for d in (1, 2) * 5]
    assert np.mean([METHODS[method](case.draw(rng)).n_clusters == 1 for case in cases]) >= 0.9


@in_any_units
@each_method
@pytest.mark.parametrize("recording", ["coarsely rounded", "converted units", "finely rounded"])
def test_two_groups_stay_two_however_they_were_recorded(method, recording):
    rng = np.random.default_rng(0)
    rows = zoo.RECORDINGS[recording](two_groups(rng, d=1, apart=8), rng)
    assert adjusted_rand_score(method(rows).labels, np.arange(300) < 150) > 0.95


@false_alarm(JUST_FAILED, BAD_LINE, reason="both tables get the right count")
@in_any_units
@each_method
def test_two_values_are_categories_and_the_result_says_so_but_a_scale_is_one_bump(method):
    result = method(np.repeat([0, 1], 100))
    assert result.n_clusters == 2
    assert "taken for categories" in repr(result)
    scale = method(np.repeat([1, 2, 3, 4], [30, 150, 90, 30]))
    assert (scale.n_clusters, scale.note) == (1, "")


@pytest.mark.parametrize("spread", [0, 1e-7, 0.01])
def test_a_clump_of_near_copies_does_not_set_tau(spread):
    rng = np.random.default_rng(1)
    rows = np.vstack([two_groups(rng), [12, -8] + spread * rng.normal(size=(300, 2))])
    assert sorted(np.bincount(ld.depth_clustering(rows).labels))[0] > 145


@pytest.mark.parametrize("rule", ["scott", "silverman", "gradient"])
def test_a_code_or_a_repeated_table_does_not_set_the_bandwidth(rule):
    values = two_groups(np.random.default_rng(0), d=1)[:, 0]
    clean = ld.select_bandwidth(values, rule)
    assert_allclose(ld.select_bandwidth(np.append(values, [-9999] * 20), rule), clean)
    assert_allclose(ld.select_bandwidth(np.tile(values, 3), rule), clean, rtol=0.01)


def test_the_raw_climb_and_a_small_tau_still_show_false_modes():
    values = np.random.default_rng(0).normal(size=500)
    merged, raw = ld.depth_clustering(values), ld.depth_clustering(values, merge=False)
    assert merged.n_clusters == 1 < raw.n_clusters
    assert_array_equal(ld.depth_clustering(values, tau=merged.tau).labels, raw.labels)
    assert {path[-1, 0] for path in merged.paths} == {merged.modes[0, 0]}
    assert ld.depth_clustering(values, tau=merged.tau / 3, merge=True).n_clusters == 1


def test_a_peak_is_significant_if_it_passes_its_floor_which_rises_as_the_level_falls():
    rows = two_groups(np.random.default_rng(0), apart=5)
    for tree in (ld.cluster_tree(rows), ld.cluster_tree(rows, density=ld.kernel_density(rows))):
        assert tree.significant().n_clusters == np.sum(tree.births > tree.noise_floor()) == 2
        assert (tree.noise_floor(0.001) > tree.noise_floor(0.05)).all()
        assert tree.significant(1e-300).n_clusters == 1
    with pytest.raises(ValueError, match="noise of these heights is not known"):
        ld.cluster_tree(rows, density=np.ones(300)).significant()


def test_the_diagram_warns_of_modes_with_no_dip_and_of_a_line_that_does_not_fit():
    rng = np.random.default_rng(0)
    with pytest.warns(ld.ModeWarning, match="no significant dip"):
        ld.mode_diagram(rng.random((500, 2)))
    with pytest.warns(ld.ModeWarning, match="line does not fit"):
        assert not ld.mode_diagram(rng.normal(size=(300, 20))).line_fits
    sound = ld.mode_diagram(two_groups(rng), m=5)
    assert sound.n_clusters == 2
    assert sound.line_fits


@may_warn(JUST_PASSED, JUST_FAILED, reason="groups of 50 rows, 4 apart, may be a close call")
def test_two_small_groups_are_usually_found():
    rng = np.random.default_rng(0)
    counts = [ld.cluster(two_groups(rng, 50, apart=4)).n_clusters for _ in range(100)]
    assert counts.count(2) >= 70


@in_any_units
@may_warn(JUST_PASSED, JUST_FAILED, reason="a few of so many samples are close calls")
def test_a_thin_ring_in_space_is_not_cut_across():
    rng = np.random.default_rng(0)
    turns = rng.uniform(0, 2 * np.pi, (10, 500))
    rings = np.stack([np.cos(turns), np.sin(turns), 0 * turns], axis=-1)
    counts = [ld.cluster(ring + rng.normal(0, 0.06, ring.shape)).n_clusters for ring in rings]
    assert counts.count(1) >= 9


def test_cluster_reports_the_splits_that_it_kept_and_the_best_that_it_refused():
    rng = np.random.default_rng(0)
    result = ld.cluster(np.vstack([two_groups(rng, apart=5), rng.normal(40, 1, (100, 2))]))
    near, far = result.splits
    assert result.n_clusters == 3
    assert result.refused.evidence <= 1 < near.evidence < far.evidence == np.inf
    assert result.predict(near.peaks).tolist() == list(near.clusters)
    assert len({*near.clusters, *far.clusters}) == 3
    assert len(set(result.refused.clusters)) == 1


@in_any_units
@settings(max_examples=25)
@given(zoo.cases(sizes=(30, 100, 400)), st.integers(1, 6))
def test_told_a_number_cluster_gives_it_in_any_order_of_the_rows(drawn, count):
    case, rng = drawn
    rows = case.draw(rng)
    count = min(count, len(np.unique(rows, axis=0)))
    labels = ld.cluster(rows, n_clusters=count).labels
    assert set(labels) == set(range(count))
    assert_array_equal(ld.cluster(rows[::-1], n_clusters=count).labels[::-1], labels)


def test_told_the_number_cluster_finds_groups_that_the_evidence_alone_does_not():
    iris = ld.datasets.iris()
    estimator = ld.estimators.ModeClusterer(n_clusters=3)
    assert adjusted_rand_score(estimator.fit_predict(iris.iloc[:, :4]), iris["species"]) > 0.7
    rows = two_groups(np.random.default_rng(0), 100, d=40, apart=5)
    assert adjusted_rand_score(ld.cluster(rows, n_clusters=2).labels, np.arange(200) < 100) > 0.9
    for bad in (0, 2.5, 201):
        with pytest.raises(ValueError, match="n_clusters must be"):
            ld.cluster(rows, n_clusters=bad)


@pytest.mark.parametrize("method", [ld.cluster, ld.depth_clustering, ld.multimodality_test])
def test_ages_heaped_on_fives_are_one_bump_and_the_result_says_so(method):
    ages = np.random.default_rng(0).normal(40, 10, 600).round()
    ages[:240] = (ages[:240] / 5).round() * 5
    result = method(ages)
    assert getattr(result, "n_clusters", 1) == 1
    assert getattr(result, "pvalue", 1) > 0.05
    assert "heaped" in result.note


@may_warn(JUST_FAILED, reason="the repeated rows make clumps")
def test_rows_entered_many_times_make_no_cluster_but_a_pile_on_its_own_does():
    rows = np.random.default_rng(0).normal(size=(300, 2))
    assert ld.cluster(np.vstack([rows, np.repeat(rows[:10], 15, axis=0)])).n_clusters == 1
    assert ld.cluster(np.vstack([rows, np.full((25, 2), 8)])).n_clusters == 2


def test_a_code_is_named_and_standardizing_it_is_not_advised():
    rows = two_groups(np.random.default_rng(0))
    rows[0, 0] = -9999
    for call in (ld.cluster, ld.standardize):
        with pytest.warns(ld.ScaleWarning, match="holds -9999.*drop those rows"):
            call(rows)
    assert "holds -9999" in ld.cluster(rows[:, 0]).note


def test_a_cluster_asked_for_by_number_may_be_in_pieces():
    rows = np.vstack([two_groups(np.random.default_rng(0), apart=4), np.eye(2)[[1] * 30] * 9])
    rows[300:] += 0.1 * np.random.default_rng(1).normal(size=(30, 2))
    wide = np.column_stack([rows, np.random.default_rng(2).normal(size=(330, 3))])
    for count in (1, 2, 3, 4):
        assert ld.cluster(wide, n_clusters=count).n_clusters == count


def test_a_chance_gap_on_the_line_does_not_cut_logged_counts_in_two():
    samples = [np.log(np.random.default_rng(seed).poisson(8, 1000) + 1) for seed in range(8)]
    assert [ld.cluster(sample).n_clusters for sample in samples] == [1] * 8
