"""Which rows and columns an explorer shows, and what follows when that changes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

import numpy as np
from traitlets import Any as AnyTrait
from traitlets import Bool, CInt, Dict, Unicode

from ldtools._core.types import Floats
from ldwidgets._data import framing
from ldwidgets._data.catalogue import Catalogue, other_columns, usual_tool, usual_traits
from ldwidgets._data.editing import TOOLS
from ldwidgets._data.edits import Edits, check_edits
from ldwidgets._data.panel import DataPanel
from ldwidgets._data.prepared import Prepared, pick, prepare
from ldwidgets._data.saved_table import first_free
from ldwidgets._data.sources import SKETCH, Source
from ldwidgets._framework.controls import Dropdown
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer

_ROWS_TRAITS = ("source", "x", "y", "n", "seed")
_UNIT_TRAITS = ("source", "x", "y", "standardize")


class DataChoice(Explorer):
    source = Unicode()
    x: Any = AnyTrait()
    y: Any = AnyTrait()
    standardize = Bool(False)
    n: Any = CInt(500)
    seed = CInt(0)
    edits: Any = Dict()
    tool = Unicode("explore")

    default_source: ClassVar[str] = "Old Faithful"
    has_heavy_tails: ClassVar[bool] = False
    most_rows: ClassVar[int] = 2000
    data_inputs: ClassVar[tuple[str, ...]] = (*_ROWS_TRAITS, "standardize", "edits", "tool")
    _place_of_tool: ClassVar[str] = "menus"
    _extra_sources: ClassVar[Mapping[str, Source]] = {}

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        self._catalogue = Catalogue(self._extra_sources, self.has_heavy_tails)
        self._given = traits.get("source") if data is None else self._catalogue.add(data)
        self._catalogue.own |= {self._given} if self._given else set()
        self._edits_of: dict[tuple[Any, ...], Edits] = {}
        self._scale: Floats | None = None
        self._first_scale: Floats | None = None
        self._chosen: dict[str, Any] = {}
        super().__init__(dpi=dpi, **traits)

    def _source(self) -> Source:
        key = (self._catalogue[self.source], self.n, self.seed)
        load = partial(self._catalogue.load, self.source, self.n, self.seed)
        return self.canvas.stage.remember("the source", key, load)

    def _prepared(self, name: str, edits: Edits) -> Prepared:
        rows, remember = (
            (self._source(), self._columns(), self._max_rows()),
            self.canvas.stage.remember,
        )
        picked = remember("the picked rows", rows, partial(pick, *rows))
        key = (picked, self.standardize, *edits.items())
        return remember(name, key, partial(prepare, picked, self.standardize, edits))

    def _data(self) -> Prepared:
        edits = check_edits(self.edits, len(self._columns()))
        return self._prepared("the edited rows" if edits else "the unedited rows", edits)

    def _columns(self) -> tuple[Hashable, ...]:
        return (self.x,) if self.y in (None, self.x) else (self.x, self.y)

    def _max_rows(self) -> int:
        return self.most_rows

    def _dimension(self) -> int:
        return len(self._columns())

    def _units(self) -> Hashable:
        data = self._prepared("the unedited rows", {})
        return data.truth.source if data.truth else (data.picked.source, *data.labels)

    def _add_data_controls(self) -> None:
        self.panel = DataPanel(self, self.toolbar, self._load)
        self.panel.set_sources(list(self._catalogue.entries))
        tools = [(label, name) for name, (label, _) in TOOLS.items()]
        self.toolbar.add(Dropdown(self, "tool", tools, "mouse"), place=self._place_of_tool)

    def _own_data(self) -> Mapping[str, Any] | None:
        if not self.source:
            return None if self._given is None else {"source": self._given}
        return self._values(self.data_inputs) if self.source in self._catalogue.own else None

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        sizes = {name: wanted.get(name, self.trait_defaults(name)) for name in ("n", "seed")}
        self._assign({"source": wanted.get("source", self.default_source), **sizes})
        self._assign(usual_traits(self.source, self._source()) | {"edits": {}})
        first, second = self.x, self.y
        self._assign({name: wanted[name] for name in self.data_inputs if name in wanted})
        if "x" in wanted and "y" not in wanted and self.x == self.y:
            self._assign({"y": None})
        elif "x" not in wanted and self.y == first:
            # The y that was asked for needs another column beside it, if one stands before it.
            columns = self._source().numeric_columns
            self._assign({"x": columns[0] if second is None or columns[0] == first else second})

    def _data_choice(self, values: Mapping[str, Any]) -> list[Any]:
        return [values.get(name) for name in _UNIT_TRAITS]

    def _kept_by_reset(
        self, values: Mapping[str, Any], traits: Mapping[str, Any]
    ) -> dict[str, Any]:
        source = values["source"]
        self._edits_of = {key: x for key, x in self._edits_of.items() if key[0] != source}
        edits = values["edits"] if source == SKETCH else traits.get("edits", {})
        tool = traits.get("tool", usual_tool(source))
        return super()._kept_by_reset(values, traits) | {"edits": edits, "tool": tool}

    def _worked_out(self, case: Preset) -> Mapping[str, Any]:
        if self._first_scale is None or case.example:
            self._first_scale = self._scale = self._present_scale()
        else:
            self._scale = self._first_scale  # The starting places were meant for those data.
            self._carry_places()
        return super()._worked_out(case)

    def _set_all(self, wanted: Mapping[str, Any]) -> None:
        super()._set_all(wanted)
        if self._scale is not None:  # The places that were set are in the units of these data.
            with suppress(ValueError):
                self._scale = self._present_scale()

    def _present_scale(self) -> Floats:
        return framing.centre_and_spread(self._prepared("the unedited rows", {}).values)

    def _carry_places(self) -> None:
        """Keep a plain function's points and lines where they were among the rows, in new units."""
        if "stage" not in self._parameters and (old := self._scale) is not None:
            self._scale = new = self._present_scale()
            for name, movable in self._movables.items():
                if axes := movable._axes_of(value := getattr(self, name)):
                    self._assign({name: framing.carried(value, axes, old, new)})

    def _adjust(self, trait: str) -> None:
        if trait == "source":
            self._assign(usual_traits(self.source, self._source()))
        if trait in _ROWS_TRAITS:
            self._stop_playing()
            self._assign({"edits": dict(self._edits_of.get(self._rows_key(), {}))})
        if trait in _UNIT_TRAITS:
            self._assign(dict.fromkeys([*self.scaled_inputs, "preset"]))
            self._carry_places()
        if trait == "edits" and self.source == SKETCH:
            # A sketch grows, so the values that the user has left alone keep up with it.
            is_left = {n: np.array_equal(getattr(self, n), x) for n, x in self._chosen.items()}
            self._assign({name: None for name in self._chosen if is_left[name]})
        super()._adjust(trait)

    def _fill(self, chosen: Mapping[str, Any]) -> None:
        self._chosen |= chosen
        super()._fill(chosen)

    def _rows_key(self) -> tuple[Any, ...]:
        return tuple(self._values(_ROWS_TRAITS).values())

    def _edit(self, row: int | None, point: tuple[float, ...] | None) -> None:
        if row is None:
            row = max([len(self._source().table) - 1, *self.edits]) + 1
        self.edits = {**self.edits, row: point}

    def _load(self, name: str, source: Source) -> str:
        """Show an uploaded table; or, if no columns can be shown, go back to the last and raise."""
        before = self._values((*self.inputs, "preset"))
        label = self._catalogue.add(source, first_free(name, self._catalogue.entries))
        with self._holding():
            self.source = label
            self._render()
            cause = "" if self.error is None else self._explain(self.error)
            for x, y in other_columns(source):
                if self.error is not None:
                    self.x, self.y = x, y
                    self._render()
            if has_failed := self.error is not None:
                self._set_all(before)
                self._render()
                self._catalogue.remove(label)
            self.panel.set_sources(list(self._catalogue.entries))
        if has_failed:
            raise ValueError(cause)
        return cause and f"Other columns are shown, since the first two could not be. {cause}"
