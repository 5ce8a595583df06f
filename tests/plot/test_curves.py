import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

import ldtools as ld

LEVELS = np.arange(6)[:, None] + np.zeros(3)
DEPTH, LABELS = [0.1, 0.5, 0.3, 0.01, 0.02, 0.9], [0, 0, 0, 1, 1, -1]


def test_deeper_curves_are_darker_and_each_groups_deepest_is_marked():
    ax = ld.plot.curves(LEVELS, DEPTH, labels=LABELS, x=[1, 2, 5], ax=Figure().subplots())
    assert [line.get_ydata()[0] for line in ax.lines] == [1, 4]
    assert_array_equal(ax.lines[0].get_xdata(), [1, 2, 5])
    assert [text.get_text() for text in ax.get_legend().texts] == ["row 1", "row 4"]
    (lines,) = ax.collections
    shade = {
        each[0, 1]: c[3] for each, c in zip(lines.get_segments(), lines.get_colors(), strict=True)
    }
    assert shade[0] < shade[2] < shade[1] == shade[4] > shade[3]


def test_names_stay_text():
    table = pd.DataFrame(LEVELS, index=[r"_$\no$"] * 6, columns=[r"$\no$", "b", "c"])
    ax = ld.plot.curves(table, DEPTH, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    assert ax.get_xticklabels()[0].get_text() == r"$\no$"
    assert len(ax.get_legend().texts) == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"depth": DEPTH[:3]}, "each of the 6 curves"),
        ({"depth": [np.nan] * 6}, "NaN"),
        ({"depth": [-1] * 6}, "negative"),
        ({"depth": DEPTH, "labels": list("aabbcc")}, "labels must"),
        ({"depth": DEPTH, "x": [1, 2]}, "each of the 3 columns"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        ld.plot.curves(LEVELS, **options, ax=Figure().subplots())
