"""Monte Carlo studies of ldtools' methods, and functions that summarise them.

A study draws samples from a known distribution and returns a DataFrame. Each replicate has a random
stream of its own, so the number of workers changes no result.
"""

from ldtools.studies.clustering import clustering_accuracy, distance_in_probability
from ldtools.studies.coverage import interval_coverage
from ldtools.studies.cube_root import ellipsoid_errors, interval_errors
from ldtools.studies.localization import best_tau, localization_error, tau_range
from ldtools.studies.mode_diagram import delta_limit, diagram_slope
from ldtools.studies.other_rates import boundary_errors
from ldtools.studies.rates import Slope, fitted_slopes, loglog_slope, rms_errors
from ldtools.studies.replicates import run_replicates
from ldtools.studies.simulation import CubeRootSimulation
from ldtools.studies.smoothing import Saddle, count_modes, first_saddle, steadiest_widths
from ldtools.studies.tails import chart_performance, depth_ratios, outsider_errors

__all__ = [
    "CubeRootSimulation",
    "Saddle",
    "Slope",
    "best_tau",
    "boundary_errors",
    "chart_performance",
    "clustering_accuracy",
    "count_modes",
    "delta_limit",
    "depth_ratios",
    "diagram_slope",
    "distance_in_probability",
    "ellipsoid_errors",
    "first_saddle",
    "fitted_slopes",
    "interval_coverage",
    "interval_errors",
    "localization_error",
    "loglog_slope",
    "outsider_errors",
    "rms_errors",
    "run_replicates",
    "steadiest_widths",
    "tau_range",
]
