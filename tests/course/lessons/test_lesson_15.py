"""Lesson 15: its checker, and the claims that its saved outputs do not show."""

import numpy as np
import pytest

import ldtools as ld
from ldwidgets import ExcessMassExplorer


def with_a_square_root(estimate, refits, m, n):
    margin = (m / n) ** 0.5 * np.quantile(np.abs(refits - estimate), 0.95)
    return estimate - margin, estimate + margin


# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "15.1": (272 * 25, "for a mean"),
    "15.2": (with_a_square_root, "Use the cube root"),
    "15.3": ([0.95, 0.96], "too high"),
}


@pytest.mark.slow
def test_eight_times_the_rows_halve_the_widths_and_the_bootstrap_leans_away():
    table = ld.studies.interval_coverage(n=[200, 1600], methods="bootstrap", replicates=30)
    widths = (table["high"] - table["low"]).groupby(table["n"]).mean()
    assert widths[200] / widths[1600] == pytest.approx(2, rel=0.2)
    lean = (table["high"] + table["low"]) / 2 - table["center"]
    assert np.corrcoef(lean, table["center"])[0, 1] > 0.5


@pytest.mark.slow
def test_a_lower_confidence_narrows_the_band_by_less_than_half():
    fit = ExcessMassExplorer(preset="how sure").result
    wide, narrow = (fit.bounds(each)[1].root[0, 0] / fit.root[0, 0] - 1 for each in (0.95, 0.8))
    assert wide / 2 < narrow < wide


def test_a_short_eruption_is_nearly_always_followed_by_a_long_one():
    is_short = ld.datasets.old_faithful()["eruptions"].to_numpy() < 3
    assert is_short[1:][is_short[:-1]].mean() < 0.1
