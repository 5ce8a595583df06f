"""The tree's scales and labels, and the columns that clusters are drawn in."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ldtools as ld

SCALES = ["linear", "log", "probability"]


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def family():
    """One tall peak of 400 rows, and three low ones of 200."""
    random = np.random.default_rng(0)
    groups = [random.normal(0, 0.1, 400), *(random.normal(at, 3, 200) for at in (30, 60, 90))]
    return ld.level_set_family(np.concatenate(groups), tau=1.5)


@pytest.fixture(scope="module")
def clustering():
    data = np.random.default_rng(0).normal(size=(80, 3)) + 8 * (np.arange(80) % 2)[:, None]
    return ld.cluster(pd.DataFrame(data, columns=["a", "$b_$", "c"]))


def heights_on_the_page(ax, levels):
    places = ax.transData.transform([(0, level) for level in levels])
    return ax.transAxes.inverted().transform(places)[:, 1]


@pytest.mark.parametrize("scale", SCALES)
def test_the_main_branches_are_labelled_with_their_rows(ax, family, scale):
    ld.plot.cluster_tree(ld.cluster_tree(family), scale=scale, ax=ax)
    assert [text.get_text().split("\n")[0] for text in ax.texts] == ["400 rows", *["200 rows"] * 3]
    assert ax.texts[0].get_text().endswith("(0)")  # Whole numbers suit a spread of about 90.
    tips = heights_on_the_page(ax, [text.xy[1] for text in ax.texts])
    assert tips.max() < 0.95
    assert (tips.min() > 0.35) == (scale != "linear")


def test_the_ticks_of_the_probability_axis_are_the_probabilities_of_their_levels(ax, family):
    ld.plot.cluster_tree(ld.cluster_tree(family), scale="probability", ax=ax)
    shown = [float(label.get_text()) for label in ax.get_yticklabels()]
    assert family.probability_at(ax.get_yticks()[:10]) == pytest.approx(shown[:10], abs=0.02)


def test_set_limits_are_kept_and_get_no_labels(ax, family):
    ax.set(xlim=(0, 1), ylim=(0, 7))
    ld.plot.cluster_tree(ld.cluster_tree(family), alpha=0.01, level=None, ax=ax)
    assert (ax.get_xlim(), ax.get_ylim(), len(ax.texts)) == ((0, 1), (0, 7), 0)


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    "grow",
    [
        lambda: ld.cluster_tree([0, 5, 10], tau=1),
        lambda: ld.cluster_tree([0, 0, 0], tau=1),
        lambda: ld.cluster_tree(np.eye(4), density=[1, 2, 3, 4]),
    ],
)
def test_a_bare_tree_is_drawn_on_every_scale(ax, grow, scale):
    ld.plot.cluster_tree(grow(), alpha=9, scale=scale, ax=ax).figure.draw_without_rendering()
    assert 0 < heights_on_the_page(ax, [9])[0] < 1


def test_an_unknown_scale_is_refused(ax, family):
    with pytest.raises(ValueError, match="scale must be one of"):
        ld.plot.cluster_tree(ld.cluster_tree(family), scale="logit", ax=ax)


def test_columns_go_by_name_or_position(ax, clustering):
    ld.plot.clusters(clustering, columns=["c", 0], ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("c", "a")
    assert ax.lines[-1].get_xydata().tolist() == clustering.modes[:, [2, 0]].tolist()


@pytest.mark.parametrize("columns", [None, ["a", "$b_$", -1]])
def test_more_than_two_columns_are_drawn_in_pairs(ax, clustering, columns):
    panels = ld.plot.clusters(clustering, columns=columns, ax=ax).child_axes
    ax.figure.draw_without_rendering()
    labels = [(panel.get_xlabel(), panel.get_ylabel()) for panel in panels]
    assert labels == [("", "$b_$"), ("a", "c"), ("$b_$", "")]
    for panel, pair in zip(panels, ([0, 1], [0, 2], [1, 2]), strict=True):
        assert panel.lines[-1].get_xydata().tolist() == clustering.modes[:, pair].tolist()


@pytest.mark.parametrize(
    ("columns", "message"),
    [(["a", "d"], "no column 'd': .* called 'a'"), ([0, 3], "no column 3"), ([], "from 1 to 10")],
)
def test_columns_that_are_not_there_are_named(ax, clustering, columns, message):
    with pytest.raises(ValueError, match=message):
        ld.plot.clusters(clustering, columns=columns, ax=ax)
