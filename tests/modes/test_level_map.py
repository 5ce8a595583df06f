from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

import ldtools as ld
from doubts import CAP_OR_GROUP, EMPTY_WINDOWS, may_warn
from ldtools.modes._regions import centre_of_largest_rectangle
from zoo import HELD_OUT, RECORDINGS

FAITHFUL = ld.standardize(ld.datasets.old_faithful())


@pytest.fixture(scope="module", params=["tied", "exact"])
def result(request):
    exact = ld.distributions.bimodal().sample(400, rng=0)
    return ld.level_map(FAITHFUL if request.param == "tied" else exact)


def test_each_tau_of_the_map_is_the_tree_at_that_tau(result):
    alphas = np.linspace(0.01, 1.2, 25) * result.trees[20].births[0]
    every, real = (result.count_components(alphas, significant=each) for each in (False, True))
    assert (every > real).any()
    for step in range(0, 40, 6):
        tree = ld.cluster_tree(result.data, tau=result.taus[step])
        alive = [tree.alive(alpha) for alpha in alphas]
        assert every[step].tolist() == [len(each) for each in alive]
        assert real[step].tolist() == [tree.is_significant()[each].sum() for each in alive]
        assert result.n_modes[step] == tree.significant().n_clusters


def test_a_point_between_the_taus_is_counted_afresh(result):
    tau, alpha = result.taus[19:21].mean(), result.best().alpha
    expected = ld.level_set(result.data, alpha, tau=tau)
    assert_array_equal(result.at(tau, alpha).labels, expected.labels)
    assert_array_equal(result.tree_at(tau).cut(alpha), expected.labels)
    assert result.family_at(result.taus[3]) is result.families[3]
    assert result.tree_at(result.taus[3]) is result.trees[3]


def test_counts_by_probability_are_those_at_each_taus_own_level(result):
    alphas = [family.alpha_for(0.9) for family in result.families]
    pairs = zip(result.families, alphas, strict=True)
    expected = [family.count_components(alpha) if alpha else 0 for family, alpha in pairs]
    assert result.count_components(probability=0.9).tolist() == expected
    assert expected[0] == 0 < expected[-1]


def test_the_best_set_and_the_summary_agree_on_two_groups(result):
    best, table = result.best(), result.summary()
    assert (best.n_components, len(table), best.note) == (2, 2, "")
    assert best.predict(table.iloc[:, :2].to_numpy()).tolist() == [0, 1]
    assert table["n_rows"].sum() == len(result.data)
    assert (table["tau"] == best.tau).all()
    assert table.loc[1, "tau_min"] == result.taus[result.n_modes == 2][0]
    assert result.at(best.tau, float(f"{best.alpha:.3g}")).n_components == 2


def test_the_summary_uses_the_columns_names_even_if_they_are_its_own():
    table = ld.level_map(FAITHFUL.set_axis(["height", 7], axis=1), taus=[0.5]).summary()
    assert list(table) == ["height", 7, "height", "n_rows", "tau", "tau_min", "tau_max"]
    assert_allclose(table.iloc[:, :2], [[0.76, 0.67], [-1.36, -1.39]], atol=0.15)


def test_units_and_the_order_of_the_rows_change_nothing(result):
    order = np.random.default_rng(0).permutation(len(result.data))
    other = ld.level_map(1000 * result.data[order] + 5)
    assert_allclose(other.taus, 1000 * result.taus)
    assert_array_equal(other.n_modes, result.n_modes)
    assert_array_equal(other.best().labels, result.best().labels[order])


def test_taus_are_sorted_and_one_will_do():
    assert ld.level_map(FAITHFUL, taus=[0.5, 0.3, 0.5]).taus.tolist() == [0.3, 0.5]
    assert ld.level_map(FAITHFUL, taus=0.4).best().n_components == 2


def sparse_group(n_tight):
    rng = np.random.default_rng(0)
    return np.r_[
        0.1 * rng.normal(size=(n_tight, 2)), 2 * rng.normal(size=(n_tight // 6, 2)) + [15, 0]
    ]


def test_the_taus_reach_a_sparse_group_beside_a_tight_one():
    assert ld.level_map(sparse_group(480)).summary()["n_rows"].tolist() == [480, 80]


def test_a_map_whose_taus_fall_short_of_a_group_says_so():
    with pytest.warns(ld.ModeWarning, match="ldtools.cluster finds 2"):
        assert ld.level_map(sparse_group(480), taus=[0.05, 0.2]).n_modes.max() == 1


def test_a_stricter_level_keeps_fewer_modes():
    usual, strict = (ld.level_map(FAITHFUL, level=level).n_modes for level in (0.05, 1e-8))
    assert (strict <= usual).all()
    assert (strict < usual).any()


def test_one_bump_gives_one_set_that_holds_a_fair_share():
    for seed, d in enumerate([1, 1, 2, 3]):
        result = ld.level_map(np.random.default_rng(seed).normal(size=(200, d)))
        assert result.best().n_components == len(result.summary()) == 1
        assert 0.25 < result.best().mass < 0.9


def test_modes_that_no_one_level_shows_are_listed_and_the_best_set_says_so():
    law = ld.distributions.NormalMixture([4, 4, 1], [0, 3, 20], [1, 1, 2.5])
    result = ld.level_map(law.sample(4000, rng=0))
    assert_allclose(np.sort(result.summary()["x1"]), [0, 3, 20], atol=1)
    with pytest.warns(ld.ModeWarning, match="No one level set"):
        best = result.best()
    assert best.n_components == 2
    assert "The map has 3 significant modes" in repr(best)


def test_modes_that_are_significant_at_different_taus_are_all_listed():
    random = np.random.default_rng(0)
    rows = np.concatenate(
        [random.normal([[0], [0.4]], 0.05, (2, 150)).ravel(), random.normal(40, 4, 60)]
    )
    result = ld.level_map(rows, taus=[0.05, 0.1, 4, 8])
    assert result.n_modes.tolist() == [2, 2, 2, 2]
    table = result.summary().sort_values("x1")
    assert_allclose(table["x1"], [0, 0.4, 40], rtol=0.15, atol=0.2)
    assert table["tau_min"].tolist() == [0.05, 0.05, 4]


@pytest.mark.parametrize("rows", [[0, 1], [0, 0, 1], [0, 1, 2, 50, 51, 52]])
def test_too_few_rows_give_one_mode_and_a_warning(rows):
    with pytest.warns(ld.ModeWarning, match="too few rows"):
        result = ld.level_map(rows)
    assert len(result.summary()) == 1
    assert (np.diff(result.taus) > 0).all()


def test_one_mode_in_many_columns_comes_with_a_doubt():
    with pytest.warns(ld.ModeWarning, match="so many columns"):
        ld.level_map(np.random.default_rng(0).normal(size=(300, 8)))


def test_taus_at_which_no_row_is_in_a_cell_give_the_empty_set():
    with pytest.warns(ld.ModeWarning, match="too few rows"):
        result = ld.level_map(np.arange(50) ** 1.1, taus=[0.01, 0.1])
    assert not result.count_components([1e-9, 1]).any()
    assert result.best().n_components == 0


def test_rounding_makes_components_but_no_significant_mode():
    rows = np.random.default_rng(0).normal(size=(1000, 2)).round()
    result = ld.level_map(rows, taus=[0.5, 1, 2])
    assert result.count_components(0.01)[0] > 10
    assert result.n_modes.tolist() == [1, 1, 1]
    assert result.best().n_components == 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ld.level_map(FAITHFUL, taus=[]), "taus must hold"),
        (lambda: ld.level_map(FAITHFUL, taus=[1, np.inf]), "taus must be"),
        (lambda: ld.level_map(FAITHFUL, level=5), "level must be"),
        (lambda: ld.level_map(np.ones(9)), "All rows of data are equal"),
        (lambda: ld.level_map(FAITHFUL, taus=1).count_components(), "either as alpha or"),
        (lambda: ld.level_map(FAITHFUL, taus=1).count_components(1, significant=0.05), "True or"),
        (lambda: ld.level_map(FAITHFUL, taus=1).at(0, 1), "tau must be"),
    ],
)
def test_a_bad_argument_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize(("d", "kind"), [(1, "lens"), (2, "lens"), (3, "simplicial")])
def test_work_past_the_limit_is_refused(d, kind):
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(3000, d)))
    with ld.settings(work_limit=0.05), pytest.raises(ld.TooMuchWorkError, match="A map of 40"):
        ld.level_map(rows, kind=kind)


@given(arrays(bool, st.tuples(st.integers(1, 5), st.integers(1, 6))).filter(np.any))
def test_the_centre_is_that_of_a_largest_rectangle(is_inside):
    rows, columns = (list(combinations_with_replacement(range(n), 2)) for n in is_inside.shape)
    blocks = [
        ((b - a + 1) * sum(2 * j + 1 for j in range(c, d + 1)), (a + b) // 2, (c + d + 1) // 2)
        for a, b in rows
        for c, d in columns
        if is_inside[a : b + 1, c : d + 1].all()
    ]
    assert (max(blocks)[0], *centre_of_largest_rectangle(is_inside)) in blocks


@pytest.mark.slow
@may_warn(CAP_OR_GROUP, EMPTY_WINDOWS, reason="a cap may take many of the rows")
@may_warn("cluster finds 2", reason="cluster splits a few of so many samples by chance")
@pytest.mark.parametrize("d", [1, 2])
def test_one_bump_is_seldom_split_anywhere_however_it_was_recorded(d):
    random, is_split = np.random.default_rng(0), []
    for shape in [*HELD_OUT.values(), lambda rng, size: rng.uniform(0, 3.5, size)]:
        for record in RECORDINGS.values():
            is_split.append(ld.level_map(record(shape(random, (300, d)), random)).n_modes.max() > 1)
    assert np.mean(is_split) <= 0.1


@pytest.mark.slow
@may_warn("No one level set", reason="a weak mode may be significant where another is not")
@pytest.mark.parametrize(
    ("name", "n"), [("bimodal", 400), ("quadrimodal", 1000), ("fountain", 1500)]
)
def test_the_best_set_has_the_true_count(name, n):
    law = getattr(ld.distributions, name)()
    counts = [ld.level_map(law.sample(n, rng=seed)).best().n_components for seed in range(20)]
    assert counts.count(len(law.modes)) >= 17
