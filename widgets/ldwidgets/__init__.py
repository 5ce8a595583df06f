"""Interactive explorers for ldtools, the parts to write your own, and the exercises' checker."""

from ldwidgets._framework.grips import Grip
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer
from ldwidgets.cube_root import CubeRootExplorer
from ldwidgets.custom import explore
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.depth import DepthExplorer
from ldwidgets.drawings import draw
from ldwidgets.excess_mass import ExcessMassExplorer
from ldwidgets.exercises import Mistake, check, exercise, expect, expect_function
from ldwidgets.flow import FlowExplorer
from ldwidgets.level_set import LevelSetExplorer
from ldwidgets.links import link
from ldwidgets.localization import LocalizationExplorer
from ldwidgets.map import MapExplorer
from ldwidgets.mode_diagram import ModeDiagramExplorer
from ldwidgets.movables import Checkbox, HLine, Menu, Point, Slider, VLine
from ldwidgets.rate import RateExplorer
from ldwidgets.tail import TailExplorer

__all__ = [
    "Checkbox",
    "CubeRootExplorer",
    "DataExplorer",
    "DepthExplorer",
    "ExcessMassExplorer",
    "Explorer",
    "FlowExplorer",
    "Grip",
    "HLine",
    "LevelSetExplorer",
    "LocalizationExplorer",
    "MapExplorer",
    "Menu",
    "Mistake",
    "ModeDiagramExplorer",
    "Point",
    "Preset",
    "RateExplorer",
    "Slider",
    "TailExplorer",
    "VLine",
    "check",
    "draw",
    "exercise",
    "expect",
    "expect_function",
    "explore",
    "link",
]
