"""Interactive explorers for ldtools, and the checker for the lessons' exercises."""

from ldwidgets.base import Explorer
from ldwidgets.cube_root import CubeRootExplorer
from ldwidgets.depth import DepthExplorer
from ldwidgets.drawings import draw
from ldwidgets.excess_mass import ExcessMassExplorer
from ldwidgets.exercises import check
from ldwidgets.flow import FlowExplorer
from ldwidgets.level_set import LevelSetExplorer
from ldwidgets.localization import LocalizationExplorer
from ldwidgets.mode_diagram import ModeDiagramExplorer
from ldwidgets.tail import TailExplorer

__all__ = [
    "CubeRootExplorer",
    "DepthExplorer",
    "ExcessMassExplorer",
    "Explorer",
    "FlowExplorer",
    "LevelSetExplorer",
    "LocalizationExplorer",
    "ModeDiagramExplorer",
    "TailExplorer",
    "check",
    "draw",
]
