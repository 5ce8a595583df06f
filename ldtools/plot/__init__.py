"""Plots of ldtools' results, drawn with matplotlib.

Most functions draw on the Axes given as `ax`, or else on pyplot's current Axes, and return it.
`COLORS` holds the shared colours: the truth is black, the population blue and the sample vermilion.
"""

from ldtools.plot.approximations import approximations, window
from ldtools.plot.cells import cells, covering_cells
from ldtools.plot.clusterings import basins, clusters, flow, particle, paths, stars
from ldtools.plot.counts import mode_counts
from ldtools.plot.diagrams import links, mode_diagram
from ldtools.plot.errors import error_curves
from ldtools.plot.excess_mass import (
    excess_mass_profile,
    fitted_set,
    intervals,
    silhouette,
    trial_set,
)
from ldtools.plot.grid import Grid
from ldtools.plot.level_sets import component_counts, level_set
from ldtools.plot.maps import level_map, mode_tree
from ldtools.plot.portraits import phase_portrait
from ldtools.plot.rates import ellipse_cloud, parabola_path, rates, rescaled_errors
from ldtools.plot.relief import relief
from ldtools.plot.style import COLORS, component_colors, label_axes, panels
from ldtools.plot.surfaces import band, contours, points, surface
from ldtools.plot.tails import (
    boxes,
    control_chart,
    dd_plot,
    depth_band,
    depth_contours,
    depth_curves,
    tail_index,
)
from ldtools.plot.tree import cluster_tree

__all__ = [
    "COLORS",
    "Grid",
    "approximations",
    "band",
    "basins",
    "boxes",
    "cells",
    "cluster_tree",
    "clusters",
    "component_colors",
    "component_counts",
    "contours",
    "control_chart",
    "covering_cells",
    "dd_plot",
    "depth_band",
    "depth_contours",
    "depth_curves",
    "ellipse_cloud",
    "error_curves",
    "excess_mass_profile",
    "fitted_set",
    "flow",
    "intervals",
    "label_axes",
    "level_map",
    "level_set",
    "links",
    "mode_counts",
    "mode_diagram",
    "mode_tree",
    "panels",
    "parabola_path",
    "particle",
    "paths",
    "phase_portrait",
    "points",
    "rates",
    "relief",
    "rescaled_errors",
    "silhouette",
    "stars",
    "surface",
    "tail_index",
    "trial_set",
    "window",
]
