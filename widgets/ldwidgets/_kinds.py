"""The choice of a kind of depth, for the explorers that offer one."""

from collections.abc import Collection

from ldtools._core.cells import KINDS
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.movables import Menu, Slider


class KindExplorer(DataExplorer):
    kind = Menu(KINDS, label="cells")
    beta = Slider(1, 5, value=3.0, label="shape β")

    def hidden(self) -> Collection[str]:
        return [] if self.kind == "skeleton" else ["beta"]
