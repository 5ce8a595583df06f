from itertools import permutations

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import ldtools as ld
from ldtools.studies import best_tau, localization_error, loglog_slope


@pytest.mark.slow
def test_workers_change_no_number_but_the_seed_does():
    options = {
        "distribution": ld.distributions.bimodal(),
        "n": [50, 80],
        "tau": [1, 2],
        "replicates": 5,
    }
    serial = localization_error(**options)
    assert_frame_equal(localization_error(**options, n_jobs=2), serial, check_exact=True)
    assert (localization_error(**options, rng=1)["noise"] != serial["noise"]).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "kind", "order"),
    [(1, "lens", 2), (2, "lens", 2), (2, "simplicial", 2), (2, "half-region", 1)],
)
def test_bias_and_noise_follow_the_theory(d, kind, order):
    taus = np.array([1, 1.4, 2]) * [0.02, 0.12][d - 1]
    table = localization_error(ld.distributions.normal(d), n=20_000, tau=taus, kind=kind)
    assert loglog_slope(table.tau, table.bias).slope == pytest.approx(order, abs=0.1)
    assert loglog_slope(table.tau, table.noise).slope == pytest.approx(-d / 2, abs=0.15)
    assert np.allclose(table.noise, table.noise_theory, rtol=0.15)


@pytest.mark.slow
def test_the_best_tau_shrinks_like_the_fifth_root_of_n():
    sizes, taus = [300, 3000, 30_000], np.geomspace(0.15, 1.5, 30)
    best = best_tau(localization_error(ld.distributions.two_bumps(), n=sizes, tau=taus))
    assert best.n.tolist() == sizes
    assert loglog_slope(best.n, best.tau).slope == pytest.approx(-1 / 5, abs=0.04)


def test_the_slope_equals_scipys():
    x, y = np.exp(np.random.default_rng(0).normal(size=(2, 9)))
    fit = stats.linregress(np.log(x), np.log(y))
    assert tuple(loglog_slope(x, y)) == pytest.approx((fit.slope, fit.stderr))


def test_progress_is_shown_unless_it_is_turned_off(monkeypatch, capsys):
    monkeypatch.setattr("ldtools._core.runner._QUIET_SECONDS", 0)
    for progress in (True, False):
        with ld.settings(progress=progress):
            localization_error(ld.distributions.normal(), n=20, tau=1, replicates=3)
        assert ("replicates" in capsys.readouterr().err) == progress


@pytest.mark.slow
@pytest.mark.parametrize("d", [1, 2, 3])
def test_scaled_delta_tends_to_the_standard_exponential(d):
    table = ld.studies.delta_limit(ld.distributions.normal(d), np.eye(d)[0], n=4000, replicates=600)
    assert stats.kstest(table.scaled, "expon").pvalue > 0.001


def test_at_a_mode_no_draw_is_higher():
    assert np.isinf(ld.studies.delta_limit(ld.distributions.normal(), 0, replicates=3).delta).all()


@pytest.mark.slow
@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_oracle_slope_is_minus_one_over_d(d):
    table = ld.studies.diagram_slope(ld.distributions.normal(d), n=4000, replicates=5)
    assert table.oracle.mean() == pytest.approx(-1 / d, rel=0.2)


def test_distance_in_probability_equals_the_least_over_all_matchings():
    first, second = np.random.default_rng(0).integers(0, [[3], [4]], size=(2, 50))
    sums = [
        sum(np.mean((first == i) != (second == j)) for i, j in enumerate(matching))
        for matching in permutations(range(4))
    ]
    assert ld.studies.distance_in_probability(first, second) == pytest.approx(min(sums) / 2)


@pytest.mark.slow
def test_accuracy_scores_a_method_against_the_true_basins():
    methods = {"fine": ld.depth_clustering, "blunt": lambda x: ld.mean_shift(x, bandwidth=9)}
    options = {"distribution": ld.distributions.bimodal(), "methods": methods, "replicates": 4}
    table = ld.studies.clustering_accuracy(**options)
    assert_frame_equal(ld.studies.clustering_accuracy(**options, n_jobs=2), table, check_exact=True)
    means = table.groupby("method")[["correct", "distance"]].mean()
    assert means.loc["blunt"].tolist() == pytest.approx([0, 0.5], abs=0.04)
    assert means.loc["fine", "distance"] < 0.05
