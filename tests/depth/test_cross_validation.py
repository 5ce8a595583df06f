"""The cross-validated risk against its definition, and the tau that it chooses."""

import numpy as np
import pytest

import ldtools as ld

KINDS = [
    {"kind": "lens"},
    {"kind": "spherical"},
    {"kind": "skeleton", "beta": 3},
    {"kind": "simplicial"},
    {"kind": "half-region"},
]


def left_out(data, tau, **cell):
    return np.ravel(
        [
            ld.depth_density(np.delete(data, row, axis=0), data[[row]], tau=tau, **cell)
            for row in range(len(data))
        ]
    )


def square_on_a_grid(data, tau, **cell):
    d = data.shape[1]
    axis, step = np.linspace(-1, 2, {1: 100_001, 2: 401, 3: 61}[d], retstep=True)
    points = np.stack(np.meshgrid(*[axis] * d), axis=-1).reshape(-1, d)
    return np.sum(ld.depth_density(data, points, tau=tau, **cell) ** 2) * step**d


@pytest.mark.parametrize(
    ("d", "cell"), [(1, KINDS[0]), (1, KINDS[4]), (3, KINDS[0]), *((2, cell) for cell in KINDS)]
)
def test_the_risk_is_that_of_its_definition(d, cell):
    data = np.random.default_rng(d).random((25, d))
    (risk,) = ld.tau_risk(data, taus=[0.6], **cell).risk
    is_sampled = cell["kind"] in ("simplicial", "half-region")
    assert risk + 2 * left_out(data, 0.6, **cell).mean() == pytest.approx(
        square_on_a_grid(data, 0.6, **cell), rel=0.06 if is_sampled else 0.005
    )


def test_the_standard_error_is_that_of_the_paired_differences():
    data = np.random.default_rng(0).normal(size=(40, 2))
    table = ld.tau_risk(data, taus=[0.3, 1.5])
    differences = 2 * (left_out(data, 0.3) - left_out(data, 1.5))
    assert table.standard_error.tolist() == pytest.approx([differences.std() / 40**0.5, 0])


@pytest.mark.parametrize("d", [1, 2, 4])
def test_the_choice_is_the_least_of_the_curve_and_lies_inside_it(d):
    data = np.random.default_rng(d).normal(size=(300, d))
    table = ld.tau_risk(data)
    assert 0 < table.risk.idxmin() < len(table) - 1
    assert ld.select_tau(data) == table.tau[table.risk.idxmin()]


@pytest.mark.parametrize("d", [1, 2])
def test_repeats_and_strays_hardly_move_the_choice(d):
    data = np.random.default_rng(d).normal(size=(300, d))
    tau = ld.select_tau(data)
    assert ld.select_tau(np.repeat(data, 3, axis=0)) == pytest.approx(tau)
    assert ld.select_tau(np.vstack([data, np.full(d, -9999)])) == pytest.approx(tau, rel=0.2)


@pytest.mark.parametrize("d", [1, 2])
@pytest.mark.parametrize("step", [0.1, 0.5, 1])
def test_rounding_does_not_drive_tau_to_zero(d, step):
    samples = np.random.default_rng(d).normal(size=(5, 300, d))
    taus = [ld.select_tau(np.round(data / step) * step) for data in samples]
    assert min(taus) >= step * (1 - 1e-9)
    assert 0.5 < np.median(taus) < 1.5  # The best tau for exact rows is near 1.


def test_heavy_tails_do_not_inflate_tau():
    samples = np.random.default_rng(0).standard_cauchy((5, 500))
    assert 0.4 < np.median([ld.select_tau(data) for data in samples]) < 1.6


def test_rows_in_a_subspace_have_no_density_to_choose_for():
    column = np.random.default_rng(0).normal(size=50)
    with pytest.raises(ValueError, match="subspace"):
        ld.select_tau(np.column_stack([column, 2 * column]))


@pytest.mark.parametrize("taus", [[], [1, 0], [np.inf], "auto"])
def test_bad_taus_are_refused(taus):
    with pytest.raises(ValueError, match="taus must"):
        ld.tau_risk([0, 1, 3, 7], taus=taus)
