import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import ldtools as ld
from doubts import EMPTY_WINDOWS, may_warn


@pytest.fixture(scope="module")
def result():
    return ld.level_map(ld.distributions.quadrimodal().sample(1000, rng=0))


def drawn(plot, result, **options):
    """The Axes, and a function that gives the colour on the screen at a point of it."""
    canvas = FigureCanvasAgg(Figure(figsize=(5, 4)))
    ax = plot(result, ax=canvas.figure.subplots(), **options)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    return ax, lambda x, y: pixels[tuple(ax.transData.transform((x, y)).astype(int)[::-1])]


@pytest.mark.parametrize(
    ("scale", "four", "one"), [("alpha", 0.017, 0.004), ("probability", 0.55, 0.92)]
)
def test_the_colour_at_a_point_is_the_keys_for_its_count_and_fades_with_noise(
    result, scale, four, one
):
    ax, color_at = drawn(ld.plot.level_map, result, scale=scale)
    key = {each.get_label(): each.get_facecolor()[:3] for each in ax.get_legend().get_patches()}
    for step, level, count in ((16, four, 4), (38, one, 1)):
        assert result.count_components(**{scale: level})[step] == count
        assert color_at(result.taus[step], level) == pytest.approx(key[str(count)], abs=0.03)
    assert result.count_components(**{scale: four})[2] > result.n_modes[2] == 1
    assert (color_at(result.taus[2], four) > np.add(key["1"], 0.1)).all()
    assert {"1", "4"} <= {text.get_text() for text in ax.texts}


def test_the_star_is_at_the_best_set_on_either_scale(result):
    best = result.best()
    for scale, y in (
        ("alpha", best.alpha),
        ("probability", best.family.probability_at(best.alpha)),
    ):
        (star,) = ld.plot.level_map(result, scale=scale, ax=Figure().subplots()).lines
        assert star.get_xydata().tolist() == [[best.tau, y]]


def test_the_mode_tree_keeps_the_modes_apart_and_is_solid_where_they_are_significant(result):
    ax, color_at = drawn(ld.plot.mode_tree, result)
    places = np.array([line.get_ydata() for line in ax.lines])
    is_split = result.n_modes > 1
    assert np.isfinite(places).sum(axis=0)[is_split].tolist() == result.n_modes[is_split].tolist()
    assert np.diff(np.sort(places[:, 18])).min() > 1
    for number, place in enumerate(places[:, 18]):
        expected = to_rgb(ld.plot.component_colors(number))
        assert color_at(result.taus[18], place) == pytest.approx(expected, abs=0.03)


def test_a_columns_name_stays_text():
    rows = ld.distributions.bimodal().sample(400, rng=0)
    table = pd.DataFrame(rows[:, ::-1], columns=["idle", r"$\cost$"])
    ax, _ = drawn(ld.plot.mode_tree, ld.level_map(table, taus=[1, 1.5]))
    assert ax.get_ylabel() == r"$\cost$"


@may_warn(EMPTY_WINDOWS, reason="these tables have a handful of rows")
@pytest.mark.parametrize(
    ("rows", "taus"), [([0, 1], None), ([0, 1, 3], [0.1]), (np.eye(5), [2]), ([[1, 1]] * 9, [1, 2])]
)
def test_a_degenerate_map_is_drawn_over_its_taus(rows, taus):
    result = ld.level_map(rows, taus=taus)
    scales = [(ld.plot.level_map, {"scale": scale}) for scale in ("alpha", "probability")]
    for plot, options in [*scales, (ld.plot.mode_tree, {})]:
        low, high = drawn(plot, result, **options)[0].get_xlim()
        assert low < result.taus[0] <= result.taus[-1] < high


def test_an_unknown_scale_is_refused(result):
    with pytest.raises(ValueError, match="scale must be one of"):
        ld.plot.level_map(result, scale="log")
