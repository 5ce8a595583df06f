"""A picture shows as many things as the result counts."""

import math

import numpy as np
import pytest
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

import ldtools as ld
from cases import n_cells

TABLES = {
    "galaxies": ld.datasets.galaxies(),
    "claw": ld.distributions.claw().sample(200, rng=0),
    "geyser": ld.standardize(ld.datasets.old_faithful()),
    "iris": ld.datasets.iris().iloc[:, :2],
    "fountain": ld.distributions.fountain().sample(300, rng=0),
}


@pytest.mark.parametrize("data", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("times", [0.6, 1, 2])
def test_one_piece_is_shaded_for_each_component(data, times):
    family = ld.level_set_family(data, tau=times * ld.level_set_family(data).tau)
    grid = ld.plot.Grid.around(data, 64 if family.data.shape[1] == 2 else None)
    values = family.density_at(grid.points)
    for share in (0.05, 0.2, 0.35, 0.6, 0.9, 1.1):
        result, ax = family.at(share * family.density.max()), Figure().subplots()
        ld.plot.level_set(result, grid=grid, values=values, ax=ax)
        kind = PolyCollection if grid.d == 1 else PathCollection
        pieces = [each for each in ax.collections if type(each) is kind][-1]
        assert len(pieces.get_paths()) == result.n_components


@pytest.mark.parametrize("kind", ["lens", "spherical", "simplicial"])
@pytest.mark.parametrize("tau", [1.5, 2.5, math.inf])
def test_the_cells_that_are_drawn_are_those_that_local_depth_counts(kind, tau):
    data = ld.distributions.normal(2).sample(9, rng=0)
    for point in (data.mean(axis=0), data[0], (5, 5)):
        ax = Figure().subplots()
        ld.plot.covering_cells(data, point, tau=tau, kind=kind, most=100, ax=ax)
        (depth,) = ld.local_depth(data, [point], tau=tau, kind=kind)
        assert len(ax.collections[-1].get_paths()) == round(depth * n_cells(9, 2, kind))


def test_the_paths_that_are_drawn_do_not_follow_a_pattern_in_the_rows():
    left, right = np.random.default_rng(0).normal(size=(2, 200, 2)) + np.array(
        [[[-3, 0]], [[3, 0]]]
    )
    data = np.stack([left, right], axis=1).reshape(-1, 2)  # The groups alternate.
    ax = Figure().subplots()
    bounds = ld.plot.Grid.around(data).bounds
    ld.plot.phase_portrait(ld.phase_portrait(ld.kernel_density(data), data, bounds), ax=ax)
    lines = [each for each in ax.collections if hasattr(each, "get_segments")]
    routes = max(
        (each for each in lines if len(set(map(tuple, each.get_colors()))) == 2),
        key=lambda each: len(each.get_segments()),
    )
    assert np.mean([route[0, 0] < 0 for route in routes.get_segments()]) == pytest.approx(
        0.5, abs=0.2
    )


@pytest.mark.filterwarnings("ignore:Of the .* may be noise")  # The low m is there to crowd them.
@pytest.mark.parametrize("m", [1.5, 3])
def test_the_chief_stars_of_a_diagram_can_be_counted_and_stay_near_their_places(m):
    result, ax = ld.mode_diagram(ld.datasets.broken_circle(rng=0).data, m=m), Figure().subplots()
    ld.plot.mode_diagram(result, ax=ax)
    stars = np.vstack([line.get_xydata() for line in ax.lines if line.get_marker() == "*"])
    stars = stars[np.argsort(stars[:, 1])]
    assert stars[:, 1] == pytest.approx(np.sort(result.delta[result.is_mode]))
    places = np.column_stack([result.density, result.delta])[result.is_mode]
    to_panel = (ax.transScale + ax.transLimits).transform
    assert pdist(to_panel(stars[-5:])).min() > 0.02
    assert np.abs(to_panel(stars) - to_panel(places[np.argsort(places[:, 1])])).max() < 0.08
