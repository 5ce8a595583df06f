from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ldtools as ld
import twins
from ldtools.plot.diagrams import frame_mode_diagram


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("beta", [1, 2, 3.5])
def test_an_outline_is_the_edge_of_the_cell(ax, beta):
    ends = [(0, 1), (3, 2)]
    ld.plot.cells(ends, [[0, 1]], kind="skeleton", beta=beta, ax=ax)
    centre = np.mean(ends, axis=0)
    for vertex in ax.collections[0].get_segments()[0]:
        inner, outer = (
            map(Fraction, centre + factor * (vertex - centre)) for factor in (0.99, 1.01)
        )
        assert twins.in_skeleton(*ends, list(inner), beta)
        assert not twins.in_skeleton(*ends, list(outer), beta)


def test_contours_lie_where_the_values_cross_the_level(ax):
    grid = ld.plot.Grid([[-1, 0], [3, 2]])
    ld.plot.contours(grid, grid.points @ [1, 5], 4, ax=ax)
    assert np.allclose(ax.collections[0].get_segments()[0] @ [1, 5], 4)


def test_each_region_takes_the_colour_of_its_component(ax):
    result = ld.level_set(ld.standardize(ld.datasets.old_faithful()), 0.2, tau=0.5)
    regions = ld.plot.level_set(result, ax=ax).collections[1]
    labels = [result.predict(path.vertices.mean(axis=0))[0] for path in regions.get_paths()]
    assert set(labels) == {0, 1}
    assert np.allclose(regions.get_edgecolor(), ld.plot.component_colors(labels))


def test_the_staircase_gives_the_count_at_every_level(ax):
    family = ld.level_set_family(ld.datasets.galaxies())
    counts, levels = ld.plot.component_counts(family, ax=ax).lines[0].get_data()
    middles = (levels[0:-1:2] + levels[1::2]) / 2
    assert counts[1::2].tolist() == family.count_components(middles).tolist()
    assert counts[-1] == 0


def test_column_names_are_not_read_as_mathematics(ax):
    ld.plot.points(pd.DataFrame({"$_{ cost $": [1, 2], "b": [3, 4]}), ax=ax)
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == "$_{ cost $"


def test_what_cannot_be_drawn_is_refused(ax):
    with pytest.raises(ValueError, match="one or two columns"):
        ld.plot.points(np.eye(3), ax=ax)
    with pytest.raises(ValueError, match="600 points"):
        ld.plot.surface(ld.plot.Grid([0, 1]), [1, 2], ax=ax)


@pytest.mark.parametrize("size", [2, 21, 56])
def test_a_grid_labels_straight_borders_exactly(size):
    def quadrant(points):
        return (points @ [1, 2] > 0.13) + 2 * (points @ [3, -1] > 0.41)

    grid = ld.plot.Grid([[-1, -1], [1, 1]], size)
    assert grid.labels(quadrant).tolist() == quadrant(grid.points).tolist()


@pytest.mark.parametrize(
    ("groups", "labels"),
    [
        ([0.3, 0.8, 2.0], ["0.3", "0.8", "2"]),
        ([0.01, 0.0005], ["1/100", "1/2,000"]),
        ([0.01, 0.003, 0.0], ["0.01", "0.003", "0"]),
        (["$5_$10", "b"], ["$5_$10", "b"]),
    ],
)
def test_boxes_are_labelled_with_their_groups(ax, groups, labels):
    ld.plot.boxes(pd.DataFrame({"$by_$": groups * 3, "value": 1.0}), "value", "$by_$", ax=ax)
    ax.figure.draw_without_rendering()
    assert [label.get_text() for label in ax.get_xticklabels()] == labels


def test_names_in_legends_stay_text(ax):
    names = ["$5_$10", "_mine"]
    rows = [(name, n, i, n**-0.5 + i) for name in names for n in (10, 100) for i in range(3)]
    ld.plot.rates(pd.DataFrame(rows, columns=["method", "n", "replicate", "e"]), "e", ax=ax)
    other = ld.plot.rescaled_errors(dict.fromkeys(names, np.ones(3)), [-1, 2], ax=ax.twinx())
    ax.figure.draw_without_rendering()
    assert [len(each.get_legend().get_texts()) for each in (ax, other)] == [2, 3]


def test_the_tree_stars_its_significant_peaks(ax):
    tree = ld.cluster_tree(ld.distributions.two_bumps().sample(500, rng=0))
    (stars,) = ld.plot.cluster_tree(tree, ax=ax).lines
    assert stars.get_ydata().tolist() == tree.births[tree.births > tree.noise_floor()].tolist()
    assert len(stars.get_ydata()) == 2


def labels_at_or_under(axis, place):
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=True)
    assert (axis.get_minorticklocs() > place).all()
    return [(tick, label.get_text()) for tick, label in ticks if tick <= place]


def test_a_chart_draws_depth_zero_on_a_tick_of_its_own(ax):
    reference = ld.distributions.normal(2).sample(300, rng=0)
    chart = ld.control_chart(reference, method="empirical")
    foot = ld.plot.control_chart(chart, [[50, 0], [0, 0]], ax=ax).lines[0].get_ydata()[0]
    assert ax.get_ylim()[0] < foot < 1 / 300
    assert labels_at_or_under(ax.yaxis, foot) == [(foot, "0")]


def test_a_dd_plot_draws_depth_zero_on_a_tick_of_its_own(ax):
    data, labels = ld.distributions.normal(2).sample(100, rng=0), np.repeat([0, 1], 50)
    rule = ld.dd_classifier(data + 20 * labels[:, None], labels, depth="empirical")
    (edge,) = set(ld.plot.dd_plot(rule, log=True, ax=ax).lines[0].get_ydata())
    for axis in (ax.xaxis, ax.yaxis):
        assert labels_at_or_under(axis, edge) == [(edge, "0")]


@pytest.mark.parametrize("ratio", [2, 2.4, 3.5, 6, 30, 400])
@pytest.mark.parametrize("low", [0.0011, 0.023, 0.51, 7])
def test_a_short_logarithmic_axis_has_enough_ticks_and_no_crowd(ax, low, ratio):
    frame_mode_diagram(np.array([[low, ratio * low]] * 2), "log-log", ax)
    for ticks in (ax.get_xticks(), ax.get_yticks()):
        assert 2 <= np.sum((low <= ticks) & (ticks <= ratio * low)) <= 6
