"""The choice of a kind of depth, for the explorers that offer one."""

from typing import Any

from traitlets import CFloat, HasTraits, Unicode

from ldtools._core.cells import KINDS
from ldwidgets._framework.controls import Menu
from ldwidgets._framework.slider import Slider
from ldwidgets._framework.toolbar import Toolbar

_CELLS = {"lens": "lenses", "spherical": "discs", "simplicial": "triangles"}


class KindChoice(HasTraits):
    kind = Unicode("lens")
    beta = CFloat(3.0)

    def _add_kind_controls(self, toolbar: Toolbar) -> None:
        slider = Slider(self, "beta", "shape β", log=False)
        slider.set_range(1, 5)
        toolbar.add(Menu(self, "kind", [(kind, kind) for kind in KINDS], "cells"))
        toolbar.add(slider)
        toolbar.offer("beta", self.kind == "skeleton")
        self.observe(lambda _: toolbar.offer("beta", self.kind == "skeleton"), "kind")

    def _cells_in_words(self, d: int) -> str:
        return "intervals" if d == 1 else _CELLS.get(self.kind, "cells")

    def _kind_options(self) -> dict[str, Any]:
        return {"kind": self.kind} | ({"beta": self.beta} if self.kind == "skeleton" else {})

    def _kind_code(self) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in self._kind_options().items())
