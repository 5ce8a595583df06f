from math import pi

import numpy as np
import pytest

import ldtools as ld
from cases import KINDS

DENSITY_KINDS = [name for name in KINDS if name != "volume"]


@pytest.mark.parametrize(
    ("d", "kind", "volume"),
    [
        (1, "lens", 1),
        (1, "simplicial", 1),
        (2, "lens", 1.929519),
        (3, "lens", 2.741557),
        (2, "spherical", pi**2 / 8),
        (3, "spherical", 1.096623),
        (2, "simplicial", 5 * pi / 24),
        (3, "half-region", 1),
    ],
)
def test_known_constants(d, kind, volume):
    assert ld.localization_constants(d, kind=kind).volume == pytest.approx(volume, rel=1e-6)


def uniform_in_ball(random, shape, d):
    points = random.normal(size=(*shape, d))
    radii = random.random((*shape, 1)) ** (1 / d)
    return points * radii / np.linalg.norm(points, axis=-1, keepdims=True)


def is_unit_cell_over_origin(corners, beta):
    """From the definitions, for corners of shape (draws, k, d)."""
    longest = np.linalg.norm(corners[:, :, None] - corners[:, None], axis=-1).max(axis=(1, 2))
    if beta is None:
        weights = np.linalg.solve(corners[:, 1:].swapaxes(1, 2), -corners[:, 0, :, None])
        return (longest <= 1) & (weights >= 0).all(axis=(1, 2))
    reach = np.linalg.norm(corners + (2 / beta - 1) * corners[:, ::-1], axis=-1).max(axis=1)
    return (longest <= 1) & (reach <= longest)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "beta"), [(1, 2), (2, 1), (2, 1.5), (2, 2), (2, 5), (3, 2), (4, 3), (2, None), (3, None)]
)
def test_constants_equal_the_integrals_that_define_them(d, beta):
    random, k, draws = np.random.default_rng(0), 2 if beta else d + 1, 400_000
    radius = max(1, (beta or 0) / 2) ** 0.5
    ball = [2, pi, 4 * pi / 3, pi**2 / 2][d - 1] * radius**d
    first = radius * uniform_in_ball(random, (draws, 1), d)
    one, other = (
        is_unit_cell_over_origin(np.hstack([first, rest]), beta)
        for rest in radius * uniform_in_ball(random, (2, draws, k - 1), d)
    )
    found = ld.localization_constants(d, kind="skeleton" if beta else "simplicial", beta=beta)
    starred = found.variance * found.volume**2
    for hits, share in (
        (one, found.volume / ball**k),
        (one & other, starred / ball ** (2 * k - 1)),
    ):
        assert hits.mean() == pytest.approx(share, abs=4 * np.sqrt(share / draws))


@pytest.mark.slow
@pytest.mark.parametrize("name", DENSITY_KINDS)
@pytest.mark.parametrize("d", [1, 2, 3])
def test_a_flat_density_is_recovered(name, d):
    random = np.random.default_rng(0)
    is_costly = name == "simplicial" and d == 3
    data, points = 10 * random.random((60_000, d)), 3 + 4 * random.random((300, d))
    estimate = ld.depth_density(data, points, tau=0.65 if is_costly else 1, **KINDS[name])
    k = ld.localization_constants(d, **KINDS[name]).k
    # The k-th power is unbiased; the half-region's minimum runs low by 0.56 of its noise.
    low = 0.564 / np.sqrt(60_000 / 10**d) if name == "half-region" else 0
    assert np.mean(estimate**k) ** (1 / k) * 10**d == pytest.approx(1 - low, rel=0.04)


def test_simplices_by_volume_have_no_density():
    with pytest.raises(ValueError, match="does not localize"):
        ld.depth_density(np.eye(3)[:, :2], tau=1, kind="simplicial", size="volume")


def test_what_a_float_cannot_hold_is_refused():
    with pytest.raises(ValueError, match="Rescale"):
        ld.depth_density(np.eye(50) * 1e-9, tau=2e-9)
