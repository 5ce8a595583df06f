"""A call of each public function that takes data, for the tests that walk through them all."""

import numpy as np
import pytest

import ldtools as ld
from doubts import EMPTY_SET, EMPTY_WINDOWS, END_POINT, FEW_ROWS, may_warn


def alternating(data):
    try:
        return np.arange(len(ld.as_dataframe(data))) % 2
    except ValueError:
        return []


# Each takes data, query points and the length that 1 has become, and returns numbers free of units.
WITH_POINTS = {
    "local_depth": lambda x, p, u=1: ld.local_depth(x, p, tau=1.5 * u),
    "simplicial": lambda x, p, u=1: ld.local_depth(x, p, tau=1.5 * u, kind="simplicial"),
    "metric": lambda x, p, u=1: ld.local_depth(x, p, tau=1.5 * u, metric="minkowski"),
    "half-region": lambda x, p, u=1: ld.local_depth(x, p, tau=1.5 * u, kind="half-region"),
    "monte_carlo": lambda x, p, u=1: ld.local_depth_monte_carlo(x, p, tau=1.5 * u, draws=99).depth,
    "depth_density": lambda x, p, u=1: ld.depth_density(x, p, tau=1.5 * u) * u**2,
    "band": lambda x, p, u=1: ld.depth_density_band(x, p, tau=1.5 * u).upper * u**2,
    "predict": lambda x, p, u=1: ld.level_set(x, 0.1 / u**2, tau=u).predict(p),
    "standardize": lambda x, p, u=1: np.asarray(ld.standardize(x, p)),
}
CLUSTERERS = {
    "cluster": ld.cluster,
    "mean_shift": ld.mean_shift,
    "depth_clustering": ld.depth_clustering,
    "metric clusters": lambda x: ld.depth_clustering(x, metric="minkowski"),
    "mode_diagram": ld.mode_diagram,
    "cluster_tree": lambda x: ld.cluster_tree(x).prune(0),
}
WITH_POINTS |= {
    "kde": lambda x, p, u=1: ld.kde(x, p) * u**2,
    "kde gradient": lambda x, p, u=1: ld.kernel_density(x).gradient(p) * u**3,
    "flow": lambda x, p, u=1: ld.gradient_flow(ld.kernel_density(x), p).labels,
    "tau_approximation": lambda x, p, u=1: ld.tau_approximation(x).pdf(p) * u**2,
} | {name: lambda x, p, u=1, fit=fit: fit(x).predict(p) for name, fit in CLUSTERERS.items()}
WITH_POINTS |= {
    "ellipsoid": lambda x, p, u=1: ld.excess_mass_ellipsoid(x, 0.05 / u**2, effort=0.02).contains(
        p
    ),
    "sphere": lambda x, p, u=1: ld.excess_mass_sphere(x, 0.05 / u**2).contains(p),
    "least ellipsoid": lambda x, p, u=1: ld.min_volume_ellipsoid(x, k=9).contains(p),
    "convex": lambda x, p, u=1: ld.excess_mass_convex(x, 0.05 / u**2).contains(p),
}
WITH_POINTS |= {
    "halfspace_depth": lambda x, p, u=1: ld.halfspace_depth(x, p),
    "directions": lambda x, p, u=1: ld.halfspace_depth(x, p, directions=20),
    "projection_depth": lambda x, p, u=1: ld.projection_depth(x, p),
    "refined": lambda x, p, u=1: ld.refined_depth(x, p),
    "heavy": lambda x, p, u=1: ld.refined_depth(x, p, tail="heavy"),
    "general": lambda x, p, u=1: ld.refined_depth(x, p, tail="general", directions=40),
    "chart": lambda x, p, u=1: ld.control_chart(x, false_alarm_rate=0.1).signals(p),
    "hotelling": lambda x, p, u=1: ld.control_chart(x, method="hotelling").statistic(p),
    "classifier": lambda x, p, u=1: ld.dd_classifier(x, alternating(x), depth="empirical").predict(
        p
    ),
}
FUNCTIONS = WITH_POINTS | {
    "halfspace_region": lambda x, _, u=1: np.ptp(ld.halfspace_region(x, 0.2), axis=0) / u,
    "tukey_median": lambda x, p, u=1: (ld.tukey_median(x) - np.asarray(p, float)[0]) / u,
    "bagplot": lambda x, _, u=1: ld.bagplot(x).outliers.size,
    "depth_test": lambda x, p, u=1: ld.depth_test(x, x, draws=2).statistic,
    "tail_index": lambda x, _, u=1: ld.tail_index(x).gamma,
    "select_bandwidth": lambda x, _, u=1: ld.select_bandwidth(x, "neighbors") / u,
    "examine": lambda x, _, u=1: ld.examine(x).effective_size,
    "tau_quantile": lambda x, _, u=1: ld.tau_quantile(x, 0.1) / u,
    "metric quantile": lambda x, _, u=1: ld.tau_quantile(x, 0.1, metric="minkowski") / u,
    "select_tau": lambda x, _, u=1: ld.select_tau(x) / u,
    "tau_risk": lambda x, _, u=1: ld.tau_risk(x, taus=[u, 2 * u]).risk.to_numpy() * u**2,
    "level_set": lambda x, _, u=1: ld.level_set(x, 0.1 / u**2).labels,
    "probability": lambda x, _, u=1: ld.level_set(x, probability=0.5).alpha * u**2,
    "level set's volume": lambda x, _, u=1: ld.level_set(x, probability=0.5).volume / u**2,
    "ellipsoid by probability": lambda x, _, u=1: (
        ld.excess_mass_ellipsoid(x, probability=0.5, method="subsets", draws=3).volume / u**2
    ),
    "family": lambda x, _, u=1: ld.level_set_family(x).density * u**2,
    "level_map": lambda x, _, u=1: ld.level_map(x).best().alpha * u**2,
    "covering_pairs": lambda x, p, u=1: ld.covering_pairs(x, np.asarray(p, float)[0], tau=1.5 * u),
}
FUNCTIONS |= {
    "fit_refined_depth": lambda x, _, u=1: ld.fit_refined_depth(x, tail="heavy").gamma,
    "multimodality": lambda x, _, u=1: ld.multimodality_test(x, draws=1).statistic,
    "least_ellipses": lambda x, _, u=1: ld.least_ellipses(x)[-1].volume / u**2,
}
ON_THE_LINE = {
    "intervals": lambda x, p, u=1: ld.excess_mass_intervals(x, 0.2 / u, n_intervals=2).contains(p),
    "curve": lambda x, _, u=1: ld.excess_mass_curve(x)(0.2 / u),
    "least_lengths": lambda x, _, u=1: ld.least_lengths(x) / u,
    "silhouette": lambda x, _, u=1: [level.mass for level in ld.silhouette(x)],
    "trial_set": lambda x, p, u=1: ld.trial_set(x, 0.2 / u, np.ravel(p)[:2]).mass,
    "shorth": lambda x, _, u=1: ld.shorth(x).length / u,
    "modal_interval": lambda x, _, u=1: ld.modal_interval(x, u).mass,
    "critical_bandwidth": lambda x, _, u=1: round(ld.critical_bandwidth(x) / u, 5),
    "multimodality on the line": lambda x, _, u=1: ld.multimodality_test(x, draws=9).pvalue,
}

# The walks use tables of about 40 rows.
_DOUBTS = {
    "general": may_warn(END_POINT, reason="a light tail fitted to a few rows may end too soon"),
    "chart": may_warn(FEW_ROWS, reason="the rows are too few to set the limit by rank"),
    "level_map": may_warn(EMPTY_WINDOWS, reason="so few rows could hardly show a second mode"),
}
_DOUBTS |= dict.fromkeys(
    ["predict", "level_set"], may_warn(EMPTY_SET, reason="one alpha serves for every table")
)


def case(name, *values):
    """The parameters of a test of the named call, which pass over what a small table earns it."""
    return pytest.param(*values, id=name, marks=_DOUBTS.get(name, ()))
