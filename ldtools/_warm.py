"""Compiles every kernel ahead of its first use."""

import numpy as np

from ldtools._core.cells import KINDS
from ldtools._core.settings import settings
from ldtools._core.warn import silenced
from ldtools._kernels.caching import notice
from ldtools.depth.cross_validation import select_tau
from ldtools.depth.level_sets import level_set
from ldtools.depth.local import covering_pairs, local_depth
from ldtools.depth.monte_carlo import local_depth_monte_carlo
from ldtools.depth.quantile import tau_quantile
from ldtools.excess_mass.convex import excess_mass_convex
from ldtools.excess_mass.ellipsoids import excess_mass_ellipsoid, excess_mass_sphere
from ldtools.excess_mass.intervals import excess_mass_curve, excess_mass_intervals, least_lengths
from ldtools.excess_mass.multimodality import multimodality_test
from ldtools.halfspace.regions import tukey_median
from ldtools.modes.cluster import cluster
from ldtools.modes.kernel_density import kde, kernel_density
from ldtools.modes.level_map import level_map
from ldtools.modes.portrait import phase_portrait


def warm() -> None:
    """Compile all the numerical routines now, so that no later call has to wait.

    Otherwise each routine is compiled when it is first used. The compiled code is kept on disk,
    so this is needed only once after installing or upgrading. The command `ldtools warm` does
    the same.
    """
    from ldtools.asymptotics import ellipsoid_limit  # These load more of SciPy than the rest.
    from ldtools.distributions import normal

    notice.is_due = False
    data = np.random.default_rng(0).normal(size=(600, 3))
    plane = data[:20, :2]
    with settings(progress=False), silenced():
        for kind in KINDS:
            beta = 3 if kind == "skeleton" else None
            local_depth(plane, tau=1, kind=kind, beta=beta)
        # Large enough that the work is sized first.
        local_depth(data, tau=0.1, kind="simplicial")
        for kind in ("lens", "simplicial"):
            local_depth_monte_carlo(plane, tau=1, kind=kind, draws=1)
        local_depth(plane, tau=1, metric="cityblock")
        tau_quantile(data, 0.1)
        tau_quantile(plane, 0.1, kind="simplicial")
        select_tau(plane)
        covering_pairs(plane, plane[0], tau=1)
        level_set(plane, 0.1)
        level_map(plane)
        phase_portrait(kernel_density(plane), plane, [[-4, -4], [4, 4]]).paths_from(plane[:1])
        multimodality_test(plane[:, 0], draws=1)
        excess_mass_curve(plane[:, 0])
        excess_mass_intervals(plane[:, 0], 0.1)
        least_lengths(plane[:, 0])
        excess_mass_ellipsoid(plane, 0.1, method="exact")
        excess_mass_sphere(plane, 0.1)
        excess_mass_convex(plane, 0.1)
        ellipsoid_limit(normal(), 0.1).sample(1)
        tukey_median(plane)
        cluster(data)
        # Only a large sample is summed on a grid, or searched for neighbours in blocks.
        crowd = np.random.default_rng(0).normal(size=(5000, 2))
        kde(crowd)
        cluster(crowd)
