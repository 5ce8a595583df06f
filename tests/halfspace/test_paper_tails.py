"""Einmahl, Li and Liu's results that no other file tests."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import ldtools as ld
from cases import each, fan

laws, theory, studies = ld.distributions, ld.asymptotics, ld.studies


def papers_options(law):
    is_heavy = law.d > 1 and law.name != "Normal"
    return {"center": 0, "k": 50, "tail": "heavy" if is_heavy else "general"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "n", "share"), [(2, 100, 0.088), (3, 100, 0.217), (2, 500, 0.021), (3, 500, 0.065)]
)
def test_many_new_normal_points_have_no_empirical_depth(d, n, share):
    random, shares = np.random.default_rng(0), []
    for _ in range(30):
        data, new = random.normal(size=(n, d)), random.normal(size=(100, d))
        outer = new[np.linalg.norm(new, axis=1) > 1.5]  # The hull reaches past the others.
        shares.append(np.sum(ld.halfspace_depth(data, outer) == 0) / len(new))
    assert stats.ttest_1samp(shares, share).pvalue > 0.001


def test_the_refined_contour_at_one_in_n_is_nearer_the_true_circle_than_the_hull():
    law, misses = laws.cauchy(2), []
    for seed in range(20):
        data = law.sample(500, rng=seed)
        fit = ld.fit_refined_depth(data, **papers_options(law))
        contours = fit.contour(1 / 500), ld.halfspace_region(data, 1 / 500)
        assert_allclose(contours[0], 50**fit.gamma * ld.halfspace_region(data, 51 / 500))
        # A polygon strays inward along its edges as well as outward at its corners.
        rims = (np.vstack([x, (x + np.roll(x, 1, axis=0)) / 2]) for x in contours)
        misses.append([np.abs(np.log(500 * law.depth(rim))).max() for rim in rims])
    refined, hull = np.median(misses, axis=0)
    assert refined < hull / 2


def worst_ratios(law, n, random):
    """The greatest |estimate / D − 1|: of R_n and D_n down to D = 1/(n log n), and D_n to k/n."""
    data, k = law.sample(n, random), round(n**0.7)
    rays = np.array([[-1], [1]]) if law.d == 1 else fan(8)
    points = np.kron(np.geomspace(0.1, 1e6, 60)[:, None], rays)
    points = points[law.depth(points) >= 1 / (n * math.log(n))]
    truth = law.depth(points)
    refined = ld.refined_depth(data, points, **papers_options(law) | {"k": k}) / truth - 1
    empirical = ld.halfspace_depth(data, points) / truth - 1
    return [np.abs(part).max() for part in (refined, empirical, empirical[truth >= k / n])]


def w(gamma, t):
    return integrate.quad(lambda u: np.exp(gamma * u) * u, 0, math.log(t))[0] / t**gamma


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "gamma"), [(laws.burr(), 1 / 3), (laws.student(2), 1 / 2), (laws.cauchy(), 1)], ids=str
)
def test_on_the_line_refined_depth_is_uniformly_close_in_ratio(law, gamma):
    random = np.random.default_rng(0)
    few, many = (
        np.median([worst_ratios(law, n, random) for _ in range(7)], axis=0) for n in (500, 100_000)
    )
    # The theorem's own measure of the error, at the least depth.
    k, t = 100_000**0.7, 100_000**0.7 * math.log(100_000)
    assert many[0] < min(few[0], 2 * (1 + gamma**2) ** 0.5 * w(gamma, t) / k**0.5)
    assert many[1] >= 1
    assert many[2] < few[2] / 2


@pytest.mark.slow
@each(laws.cauchy(2), laws.elliptical(), laws.clover())
def test_in_the_plane_refined_depth_is_uniformly_close_in_ratio(law):
    random = np.random.default_rng(0)
    few, many = (
        np.median([worst_ratios(law, n, random) for _ in range(5)], axis=0) for n in (300, 20_000)
    )
    # The error of Hill's estimator, carried out to the least depth.
    k, t = 20_000**0.7, 20_000**0.7 * math.log(20_000)
    assert many[0] < min(few[0], 2 * math.log(t) / k**0.5)
    assert many[1] >= 1
    assert many[2] < few[2] / 2


@pytest.mark.slow
def test_at_one_far_point_the_ratio_is_normal_on_the_scale_of_w():
    law, n, k, t, random = laws.cauchy(), 10_000, 400, 1000, np.random.default_rng(0)
    point = stats.cauchy.isf(k / (n * t))
    options = papers_options(law) | {"k": k}
    depths = [ld.refined_depth(law.sample(n, random), point, **options)[0] for _ in range(150)]
    scores = k**0.5 / w(1, t) * np.log(depths / law.depth(point))
    # The moment estimator's variance is 1 + gamma², and far out its error is all that counts.
    assert stats.kstest(scores - scores.mean(), stats.norm(0, 2**0.5).cdf).pvalue > 0.001
    assert scores.std() == pytest.approx(2**0.5, rel=0.2)


def test_a_linear_map_changes_refined_depth_only_through_the_tail_index():
    law, matrix = laws.clover(), np.array([[2, 1], [0, 0.5]])
    data, far = law.sample(500, rng=0), 10 * fan(12)
    plain, mapped = (ld.fit_refined_depth(x, **papers_options(law)) for x in (data, data @ matrix))
    assert plain.gamma != pytest.approx(mapped.gamma)
    assert_allclose(
        (10 * plain.depth(far)) ** plain.gamma, (10 * mapped.depth(far @ matrix)) ** mapped.gamma
    )


def test_at_the_threshold_itself_refined_depth_is_still_empirical():
    data = np.sort(laws.cauchy().sample(500, rng=0))
    for tail in ("auto", "heavy", "general"):
        depths = ld.refined_depth(data, data[-51] + [0, 1e-6], k=50, tail=tail)
        assert_allclose(depths, [0.102, 0.1], rtol=1e-5)


def test_halfplane_masses_and_quantiles_reach_their_power_laws_in_all_directions_at_once():
    law, normals, angles = laws.clover(), fan(32), np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    # Far out, the radius has the tail t⁻³, and the angle the density (1 + 0.8 cos 4θ) / 2π.
    g = np.mean(np.maximum(normals @ fan(2000).T, 0) ** 3 * (1 + 0.8 * np.cos(4 * angles)), axis=1)

    def quantile(normal, t):
        return optimize.brentq(lambda x: law._beyond(normal[None], np.array([x]))[0] - 1 / t, 0, t)

    masses = [law._beyond(normals, np.full(32, t)) * t**3 - g for t in (1.0, 3.0, 30.0)]
    quantiles = [
        [quantile(normal, t) for normal in normals] / np.cbrt(t) - np.cbrt(g) for t in (5, 100, 1e5)
    ]
    for gaps in (masses, quantiles):
        near, middle, far = np.abs(gaps).max(axis=1)
        assert near > middle > far
        assert far < 1e-6


@pytest.mark.slow
@each(
    *(laws.burr(), laws.student(2), laws.elliptical(), laws.clover()),
    *map(laws.cauchy, (1, 2, 3, 4)),
)
def test_for_heavy_tails_the_median_ratio_is_near_1_where_empirical_depth_is_0(law):
    options = papers_options(law) | {"replicates": [120, 30, 30, 15][law.d - 1]}
    table = studies.depth_ratios(law, levels=[1 / 1000, 1 / 2000], **options)
    medians = table.groupby(["method", "level"]).ratio.median()
    assert medians["refined"].between(1 / 2, 2).all()
    assert medians["empirical", 1 / 2000] == 0


@pytest.mark.slow
@each(laws.normal(), laws.normal(2))
def test_for_normal_tails_refined_depth_runs_low_but_reaches_farther(law):
    table = studies.depth_ratios(law, levels=1 / 2000, **papers_options(law))
    empirical, refined = (table.ratio[table.method == name] for name in ("empirical", "refined"))
    assert empirical.median() == 0 < refined.median() < 1


@pytest.mark.slow
def test_on_normal_data_only_the_empirical_chart_rings_far_too_often():
    law = laws.normal(2)
    table = studies.chart_performance(law, n_new=2000, replicates=20, **papers_options(law))
    rates = table.groupby("method").signal_rate.median() / 0.0027
    assert rates[["hotelling", "refined"]].between(0.5, 2).all()
    assert rates["empirical"] > 5


CHANGES = [
    (law, shift, scale)
    for law, step in ((laws.normal(2), 2), (laws.elliptical(), 4))
    for shift, scale in ((step, 1), (step, 2), (0, 2))
]


@pytest.mark.slow
@pytest.mark.parametrize(("law", "shift", "scale"), CHANGES, ids=str)
def test_the_refined_chart_notices_a_change_about_as_soon_as_the_true_one(law, shift, scale):
    table = studies.chart_performance(
        law,
        shift=shift,
        scale=scale,
        methods=["refined", "true"],
        n_new=1000,
        replicates=10,
        **papers_options(law),
    )
    runs = table.groupby("method").run_length.median()
    assert 0.5 < runs["refined"] / runs["true"] < 2
    assert runs["refined"] < 1 / 0.0027 / 4


@pytest.mark.slow
def test_outsiders_are_classified_better_than_by_a_coin():
    # The error varies so much between samples that the six changes are judged together.
    random = np.random.default_rng(0)
    tables = (
        studies.outsider_errors(
            law, shift=shift, scale=scale, n_new=1000, replicates=6, k=50, rng=random
        )
        for law, shift, scale in CHANGES
    )
    errors = np.concatenate([table.error for table in tables])
    assert stats.ttest_1samp(errors, 0.5, alternative="less").pvalue < 0.001
