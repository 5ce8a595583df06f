"""Local depth, density modes, excess mass and depth in the tails.

The methods take a table with one point in each row: an array, nested lists or a DataFrame. They
measure distances in the data's units, so use `standardize` first if the columns' units differ.
Good places to start are:

- `local_depth`, for how central a point is within a window of size tau;
- `depth_density` and `level_set`, for the density that local depth tends to;
- `level_map`, for every tau and level at once, and which of them to believe;
- `cluster`, `mean_shift` and `mode_diagram`, for clusters around the modes;
- `excess_mass_intervals` and `excess_mass_ellipsoid`, for level sets with no smoothing;
- `multimodality_test`, for whether there is more than one mode;
- `halfspace_depth` and `refined_depth`, for depth within and beyond the data.

`read_table` reads a file, and `examine` says how a table departs from a plain sample.
 The subpackage `datasets` has sample data, `distributions` has known
laws, and `plot` draws results. `asymptotics` has limit laws, `studies` runs simulations, and
`estimators` serves scikit-learn.

Examples
--------
>>> import ldtools as ld
>>> ld.local_depth([[0, 0], [2, 0], [1, 1]], [1, 0], tau=2)
array([1.])
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ldtools._core.input import ScaleWarning, as_dataframe
from ldtools._core.settings import settings
from ldtools._core.ties import ModeWarning
from ldtools._core.work_limit import TooMuchWorkError
from ldtools._warm import warm
from ldtools.depth.constants import LocalizationConstants, localization_constants
from ldtools.depth.cross_validation import select_tau, tau_risk
from ldtools.depth.density import DensityBand, depth_density, depth_density_band
from ldtools.depth.level_bounds import LevelSetBounds
from ldtools.depth.level_family import LevelSet, LevelSetFamily
from ldtools.depth.level_sets import level_set, level_set_family
from ldtools.depth.local import covering_pairs, local_depth
from ldtools.depth.monte_carlo import DepthEstimate, local_depth_monte_carlo
from ldtools.depth.polygon import Polygon
from ldtools.depth.quantile import tau_quantile
from ldtools.examination import Examination, Pile, examine
from ldtools.excess_mass.confidence import ConfidenceEllipsoid, IntervalWarning
from ldtools.excess_mass.convex import ExcessMassPolygon, excess_mass_convex
from ldtools.excess_mass.critical_bandwidth import critical_bandwidth
from ldtools.excess_mass.ellipsoid import Ellipsoid, ExcessMassEllipsoid
from ldtools.excess_mass.ellipsoids import (
    excess_mass_ellipsoid,
    excess_mass_sphere,
    min_volume_ellipsoid,
)
from ldtools.excess_mass.intervals import (
    ExcessMassCurve,
    ExcessMassIntervals,
    excess_mass_curve,
    excess_mass_intervals,
    least_lengths,
    silhouette,
)
from ldtools.excess_mass.modal_intervals import modal_interval, shorth
from ldtools.excess_mass.multimodality import (
    MultimodalityTest,
    multimodality_test,
)
from ldtools.excess_mass.profile import least_ellipses, least_volumes
from ldtools.excess_mass.trial import TrialSet, trial_set
from ldtools.files.problems import AmbiguousTableError, TableWarning
from ldtools.halfspace.bagplot import Bagplot, bagplot
from ldtools.halfspace.charts import ControlChart, control_chart
from ldtools.halfspace.classifier import DDClassifier, dd_classifier
from ldtools.halfspace.empirical import halfspace_depth
from ldtools.halfspace.problems import TailWarning
from ldtools.halfspace.projection import projection_depth
from ldtools.halfspace.refined import fit_refined_depth, refined_depth
from ldtools.halfspace.refined_fit import RefinedDepth
from ldtools.halfspace.regions import halfspace_region, tukey_median
from ldtools.halfspace.tail_index import TailIndex, tail_index
from ldtools.halfspace.two_samples import DepthTest, depth_test
from ldtools.modes.bandwidth import select_bandwidth
from ldtools.modes.cluster import cluster
from ldtools.modes.clustering import Clustering, Split
from ldtools.modes.depth_clustering import DepthClustering, depth_clustering
from ldtools.modes.diagram import ModeDiagram, mode_diagram
from ldtools.modes.flow import Flow, basins, gradient_flow
from ldtools.modes.huber import huber_line
from ldtools.modes.kernel_density import KernelDensity, kde, kernel_density
from ldtools.modes.level_map import LevelMap, level_map
from ldtools.modes.mean_shift import MeanShift, mean_shift
from ldtools.modes.portrait import PhasePortrait, phase_portrait
from ldtools.modes.tau_approximation import TauApproximation, tau_approximation
from ldtools.modes.tree import ClusterTree, cluster_tree
from ldtools.scaling import standardize

if TYPE_CHECKING:
    from ldtools import asymptotics, datasets, distributions, estimators, plot, studies
    from ldtools.files.reading import read_table

__version__ = "0.1.0"

__all__ = [
    "AmbiguousTableError",
    "Bagplot",
    "ClusterTree",
    "Clustering",
    "ConfidenceEllipsoid",
    "ControlChart",
    "DDClassifier",
    "DensityBand",
    "DepthClustering",
    "DepthEstimate",
    "DepthTest",
    "Ellipsoid",
    "Examination",
    "ExcessMassCurve",
    "ExcessMassEllipsoid",
    "ExcessMassIntervals",
    "ExcessMassPolygon",
    "Flow",
    "IntervalWarning",
    "KernelDensity",
    "LevelMap",
    "LevelSet",
    "LevelSetBounds",
    "LevelSetFamily",
    "LocalizationConstants",
    "MeanShift",
    "ModeDiagram",
    "ModeWarning",
    "MultimodalityTest",
    "PhasePortrait",
    "Pile",
    "Polygon",
    "RefinedDepth",
    "ScaleWarning",
    "Split",
    "TableWarning",
    "TailIndex",
    "TailWarning",
    "TauApproximation",
    "TooMuchWorkError",
    "TrialSet",
    "as_dataframe",
    "asymptotics",
    "bagplot",
    "basins",
    "cluster",
    "cluster_tree",
    "control_chart",
    "covering_pairs",
    "critical_bandwidth",
    "datasets",
    "dd_classifier",
    "depth_clustering",
    "depth_density",
    "depth_density_band",
    "depth_test",
    "distributions",
    "estimators",
    "examine",
    "excess_mass_convex",
    "excess_mass_curve",
    "excess_mass_ellipsoid",
    "excess_mass_intervals",
    "excess_mass_sphere",
    "fit_refined_depth",
    "gradient_flow",
    "halfspace_depth",
    "halfspace_region",
    "huber_line",
    "kde",
    "kernel_density",
    "least_ellipses",
    "least_lengths",
    "least_volumes",
    "level_map",
    "level_set",
    "level_set_family",
    "local_depth",
    "local_depth_monte_carlo",
    "localization_constants",
    "mean_shift",
    "min_volume_ellipsoid",
    "modal_interval",
    "mode_diagram",
    "multimodality_test",
    "phase_portrait",
    "plot",
    "projection_depth",
    "read_table",
    "refined_depth",
    "select_bandwidth",
    "select_tau",
    "settings",
    "shorth",
    "silhouette",
    "standardize",
    "studies",
    "tail_index",
    "tau_approximation",
    "tau_quantile",
    "tau_risk",
    "trial_set",
    "tukey_median",
    "warm",
]


def __getattr__(name: str) -> object:
    # These load pandas, matplotlib or scikit-learn, so they wait until they are asked for.
    if name == "read_table":
        return import_module("ldtools.files.reading").read_table
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
