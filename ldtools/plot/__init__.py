"""Plots of ldtools' results, drawn with matplotlib.

Most functions draw on the Axes given as `ax`, or else on pyplot's current Axes, and return it.
A view, such as `level_set_view`, fills a whole figure, and returns its result and caption.
`COLORS` holds the shared colours: the truth is black, the population blue and the sample vermilion.
"""

from ldtools.plot.approximations import approximations, window
from ldtools.plot.cells import cells, covering_cells
from ldtools.plot.clusterings import basins, clusters, flow, particle, paths, stars
from ldtools.plot.counts import mode_counts
from ldtools.plot.curves import curves
from ldtools.plot.depth_pictures import bagplot
from ldtools.plot.diagrams import links, mode_diagram
from ldtools.plot.errors import error_curves, risk_curve
from ldtools.plot.excess_mass import (
    excess_mass_profile,
    fitted_set,
    intervals,
    silhouette,
    trial_set,
)
from ldtools.plot.grid import Grid
from ldtools.plot.level_sets import component_counts, level_set, level_set_bounds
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
from ldtools.plot.views.cube_root import cube_root_view
from ldtools.plot.views.depth import depth_view
from ldtools.plot.views.excess_mass import excess_mass_view
from ldtools.plot.views.flow import flow_view
from ldtools.plot.views.level_set import level_set_view
from ldtools.plot.views.localization import localization_view
from ldtools.plot.views.map import map_view
from ldtools.plot.views.mode_diagram import mode_diagram_view
from ldtools.plot.views.rate import rate_view
from ldtools.plot.views.stage import Stage, View
from ldtools.plot.views.tail import tail_view

__all__ = [
    "COLORS",
    "Grid",
    "Stage",
    "View",
    "approximations",
    "bagplot",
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
    "cube_root_view",
    "curves",
    "dd_plot",
    "depth_band",
    "depth_contours",
    "depth_curves",
    "depth_view",
    "ellipse_cloud",
    "error_curves",
    "excess_mass_profile",
    "excess_mass_view",
    "fitted_set",
    "flow",
    "flow_view",
    "intervals",
    "label_axes",
    "level_map",
    "level_set",
    "level_set_bounds",
    "level_set_view",
    "links",
    "localization_view",
    "map_view",
    "mode_counts",
    "mode_diagram",
    "mode_diagram_view",
    "mode_tree",
    "panels",
    "parabola_path",
    "particle",
    "paths",
    "phase_portrait",
    "points",
    "rate_view",
    "rates",
    "relief",
    "rescaled_errors",
    "risk_curve",
    "silhouette",
    "stars",
    "surface",
    "tail_index",
    "tail_view",
    "trial_set",
    "window",
]
