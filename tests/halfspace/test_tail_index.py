"""The tail index where its textbook form misleads: bias, caps, ties and light tails."""

import numpy as np
import pytest

import ldtools as ld

LAWS = {
    "Pareto": (lambda rng: rng.random(1000) ** -0.5, 1 / 2),
    "t(3)": (lambda rng: rng.standard_t(3, 1000), 1 / 3),
    "Burr": (lambda rng: (rng.random(1000) ** -0.5 - 1) ** 0.8, 0.4),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", ["hill", "reduced-bias", "moment"])
@pytest.mark.parametrize(("draw", "gamma"), LAWS.values(), ids=LAWS)
def test_the_interval_covers_and_is_not_vast(draw, gamma, method):
    rng = np.random.default_rng(0)
    low, high = np.transpose([ld.tail_index(draw(rng), method=method).interval for _ in range(100)])
    assert np.mean((low < gamma) & (gamma < high)) >= 0.85
    assert np.median(high - low) < 0.7


def test_the_reduced_bias_estimate_halves_hills_error_for_students_law():
    samples = np.random.default_rng(0).standard_t(3, (100, 1000))
    hill, reduced = (
        np.mean([ld.tail_index(x, method=method).gamma for x in samples]) - 1 / 3
        for method in ("hill", "reduced-bias")
    )
    assert abs(reduced) < hill / 2


def test_a_cap_is_named_and_allowed_for():
    losses = np.random.default_rng(0).pareto(2, 5000) + 1
    with pytest.warns(ld.TailWarning, match="500 of the 5,000 values equal the maximum"):
        index = ld.tail_index(np.minimum(losses, np.quantile(losses, 0.9)))
    assert index.k > 500
    assert index.gamma == pytest.approx(0.5, abs=3 * index.standard_error)


def test_tied_counts_are_spread():
    gammas = [ld.tail_index(x).gamma for x in np.random.default_rng(0).zipf(3.5, (20, 5000))]
    assert np.mean(gammas) == pytest.approx(0.4, abs=0.03)


def test_hills_estimator_warns_of_a_tail_that_ends():
    values = np.random.default_rng(0).random(500)
    with pytest.warns(ld.TailWarning, match="looks light.*method='moment'"):
        ld.tail_index(values)
    assert ld.tail_index(values, method="moment").gamma < 0


def test_an_origin_far_below_the_values_is_warned_of():
    values = np.random.default_rng(0).pareto(2, 2000) + 100
    with pytest.warns(ld.TailWarning, match="Pass center="):
        ld.tail_index(values)
    assert ld.tail_index(values, center=99).gamma == pytest.approx(0.5, abs=0.1)
