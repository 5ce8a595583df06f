"""The choice of a kind of depth, for the explorers that offer one."""

from typing import Any

from traitlets import CFloat, HasTraits, Unicode

from ldtools._core.cells import KINDS
from ldwidgets._framework.controls import Menu, Slider, show_if


class KindChoice(HasTraits):
    kind = Unicode("lens")
    beta = CFloat(3.0)

    def _kind_controls(self) -> list[Any]:
        menu = Menu(self, "kind", [(kind, kind) for kind in KINDS])
        slider = Slider(self, "beta", log=False)
        slider.set_range(1, 5)
        slider.widget.layout.width = "280px"
        show_if(slider.widget, self.kind == "skeleton")
        self.observe(lambda _: show_if(slider.widget, self.kind == "skeleton"), "kind")
        return [menu.widget, slider.widget]

    def _kind_options(self) -> dict[str, Any]:
        return {"kind": self.kind} | ({"beta": self.beta} if self.kind == "skeleton" else {})

    def _kind_code(self) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in self._kind_options().items())
