"""The base of the explorers that take data: which rows and columns they show."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable, Mapping
from itertools import chain, count
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from traitlets import Any as AnyTrait
from traitlets import Bool, CInt, Dict, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldtools.distributions import Distribution
from ldwidgets._data import sources
from ldwidgets._data.editing import TOOLS, Editor
from ldwidgets._data.edits import Edits, check_edits
from ldwidgets._data.measurements import opening_columns
from ldwidgets._data.panel import DataPanel
from ldwidgets._data.prepared import Prepared, pick, prepare
from ldwidgets._data.sources import SKETCH
from ldwidgets._framework.controls import Menu
from ldwidgets._framework.grips import Grip
from ldwidgets.base import Explorer

_SKETCH_BOX = np.array([[0.0, 0.0], [10.0, 7.0]])
_SKETCH_PANEL = (0.06, 0.15, 0.41, 0.72)
_ENOUGH_ROWS = 20
_ROWS_TRAITS = ("source", "x", "y", "n", "seed")
_OWN_DATA = "Your data"


def first_free(name: str, taken: Container[Hashable]) -> str:
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(each for each in names if each not in taken)


def level_axis_top(usual: float, alpha: float) -> float:
    """The top of an axis of levels. It doubles as needed, so that it seldom moves."""
    return float(usual * 2.0 ** max(0, math.ceil(math.log2(alpha) - math.log2(usual) - 1e-9)))


class DataExplorer(Explorer):
    """Takes a table, an array, a distribution to sample, or nothing for `default_source`.

    Traits: `source` (an entry of the menu), the columns `x` and `y` (None for data on a
    line), `standardize`, `n` and `seed` for a distribution, and `edits`. Data that are passed in
    are standardized only if asked. A subclass draws the data in its first Axes, and supplies
    `_view_grips`, `_hint`, `_row_results` and `_view_code`.
    """

    source = Unicode()
    x: Any = AnyTrait()
    y: Any = AnyTrait()
    standardize = Bool(False)
    n = CInt(500)
    seed = CInt(0)
    edits: Any = Dict()
    tool = Unicode("explore")

    default_source: ClassVar[str] = "Old Faithful"
    has_heavy_tails: ClassVar[bool] = False
    most_rows: ClassVar[int] = 2000
    data_inputs: ClassVar[tuple[str, ...]] = (*_ROWS_TRAITS, "standardize", "edits", "tool")
    scaled_inputs: ClassVar[tuple[str, ...]] = ()
    """Traits in the data's units. New data set them to None, for `_compute` to choose afresh."""

    def __init__(self, data: Any, dpi: float, traits: Mapping[str, Any]) -> None:
        super().__init__(dpi=dpi)
        self._choices: dict[str, Any] = {SKETCH: sources.typed_source([])}
        self._choices |= sources.DATASETS | sources.EXAMPLES
        self._choices |= {law.name: law for law in sources.built_in_laws()}
        self._choices |= sources.heavy_tailed_laws() if self.has_heavy_tails else {}
        self._given = traits.get("source")
        if isinstance(data, Distribution):
            self._choices[data.name], self._given = data, data.name
        elif data is not None:
            self._choices = {_OWN_DATA: sources.own_source(data), **self._choices}
            self._given = _OWN_DATA
        self._edits_of: dict[Hashable, Edits] = {}
        self._uploads: list[str] = []
        self._chosen: dict[str, Any] = {}
        self._still: Prepared | None = None

        self.panel = DataPanel(self, self.toolbar, self._load)
        self.panel.set_sources(list(self._choices))
        tools = [(label, name) for name, (label, _) in TOOLS.items()]
        self.toolbar.add(Menu(self, "tool", tools, "mouse"))

    def _own_data(self) -> Mapping[str, Any] | None:
        if not self.source:
            return None if self._given is None else {"source": self._given}
        is_own = self.source in (self._given, SKETCH, *self._uploads)
        return self._values(self.data_inputs) if is_own else None

    def _choice(self) -> Any:
        return self._choices[check_choice("source", self.source, self._choices)]

    def _choose_data(self, wanted: Mapping[str, Any]) -> None:
        sizes = {name: wanted.get(name, self.trait_defaults(name)) for name in ("n", "seed")}
        self._assign({"source": wanted.get("source", self.default_source), **sizes})
        self._assign(self._usual_columns() | {"edits": {}})
        first, second = self.x, self.y
        self._assign({name: wanted[name] for name in self.data_inputs if name in wanted})
        if "x" in wanted and "y" not in wanted and self.x == self.y:
            self._assign({"y": None})
        elif "x" not in wanted and self.y == first:
            # The y that was asked for needs another column beside it, if one stands before it.
            columns = self._source().numeric_columns()
            self._assign({"x": columns[0] if second is None or columns[0] == first else second})

    def _open_on(self, preset: str | None, traits: Mapping[str, Any]) -> None:
        super()._open_on(preset, traits)
        if self.source != SKETCH:  # A case keeps the edits of the user's data, but Reset does not.
            self._opening = {**self._opening, "edits": traits.get("edits", {})}

    def _usual_columns(self) -> dict[str, Any]:
        source, is_sketch = self._source(), self.source == SKETCH
        columns, is_law = source.numeric_columns(), isinstance(self._choice(), Distribution)
        has_seed = is_law or self.source in sources.EXAMPLES
        self.panel.offer(columns, n=is_law, seed=has_seed, standardize=not is_sketch)
        x, y = [*opening_columns(source.table, columns), None][:2]
        standardize = y is not None and self.source in sources.DATASETS
        return {
            "x": x,
            "y": y,
            "standardize": standardize,
            "tool": "add" if is_sketch else "explore",
        }

    def _source(self) -> sources.Source:
        choice = self._choice()

        def load() -> sources.Source:
            if isinstance(choice, Distribution):
                return sources.law_source(choice, self.n, self.seed)
            if self.source in sources.EXAMPLES:
                return sources.example_source(choice, self.seed)
            return sources.dataset_source(choice) if isinstance(choice, str) else choice

        return self._remember("source", (choice, self.n, self.seed), load)

    def _columns(self) -> tuple[Hashable, ...]:
        return (self.x,) if self.y in (None, self.x) else (self.x, self.y)

    def _prepared(self, name: str, edits: Edits) -> Prepared:
        rows = (self._source(), self._columns(), self.most_rows)
        picked = self._remember("picked", rows, lambda: pick(*rows))
        key = (picked, self.standardize, *edits.items())
        return self._remember(name, key, lambda: prepare(picked, self.standardize, edits))

    def _unedited(self) -> Prepared:
        return self._prepared("unedited", {})

    def _data(self) -> Prepared:
        edits = check_edits(self.edits, len(self._columns()))
        return self._prepared("edited", edits) if edits else self._unedited()

    def _settled(self) -> Prepared:
        """The data as they were when the present drag began. Axes and scales go by these."""
        if self._still is None or not self.canvas.is_dragging:
            self._still = self._data()
        return self._still

    def _usual_bounds(self, box: Floats) -> Floats:
        """What is shown round a box that holds the rows."""
        return box

    def _bounds(self) -> Floats:
        """The box round the unedited rows. It grows for good if a point is dragged to its edge."""
        first, values = self._unedited().values, self._settled().values
        box = _SKETCH_BOX[:, : first.shape[1]]
        box = self._usual_bounds(ld.plot.Grid.around(first, 2).bounds if len(first) else box)
        kept = self._remember("bounds", (self._unedited(), bool(self.edits)), box.copy)
        room = 0.15 * np.ptp(box, axis=0)
        edge = 0 if self.tool == "add" else room / 8  # The next click must land where it is aimed.
        low, high = values.min(axis=0, initial=np.inf), values.max(axis=0, initial=-np.inf)
        is_near = np.array([low < kept[0] + edge, high > kept[1] - edge])
        kept[:] = np.where(is_near, [low - room, high + room], kept)
        return kept.copy()

    def _changed(self, trait: str) -> None:
        if trait == "source":
            self._assign(self._usual_columns())
        if trait in _ROWS_TRAITS:
            self._assign({"edits": dict(self._edits_of.get(self._rows_key(), {}))})
        if trait in ("source", "x", "y", "standardize"):
            self._assign(dict.fromkeys([*self.scaled_inputs, "preset"]))
        if trait == "edits" and self.source == SKETCH:
            # A sketch grows, so the values that the user has left alone keep up with it.
            is_left = {name: getattr(self, name) == value for name, value in self._chosen.items()}
            self._assign({name: None for name in self._chosen if is_left[name]})

    def _rows_key(self) -> Hashable:
        return tuple(self._values(_ROWS_TRAITS).values())

    def _opening_value(self, trait: str) -> Any:
        """What Reset would give this trait, if the same data are still showing; or else None."""
        names = (*_ROWS_TRAITS, "standardize", "preset")
        is_same = all(self._opening.get(name) == getattr(self, name) for name in names)
        return self._opening.get(trait) if is_same else None

    def _fill(self, trait: str, usual: Any) -> Any:
        """The trait's value, after it has been given the usual one if it was None."""
        if getattr(self, trait) is None:
            self._chosen[trait] = usual
            self._assign({trait: usual})
        return getattr(self, trait)

    def _edit(self, row: int | None, point: tuple[float, ...] | None) -> None:
        if row is None:
            row = max([len(self._source().table) - 1, *self.edits]) + 1
        self.edits = {**self.edits, row: point}

    def _load(self, name: str, source: sources.Source) -> None:
        """Show an uploaded table; or, if it cannot be shown, go back to the last and raise."""
        before, label = self._values((*self.inputs, "preset")), first_free(name, self._choices)
        self._choices = {label: source, **self._choices}
        with self._holding():
            self.source = label
            self._render()
            if (error := self.error) is None:
                self._uploads.append(label)
                self._opening = self._values((*self.inputs, "preset"))
            else:
                self._set_all(before)
                self._render()
                del self._choices[label]
            self.panel.set_sources(list(self._choices))
        if error is not None:
            raise ValueError(self._explain(error))

    def _show(self, doubts: list[Warning]) -> None:
        check_choice("tool", self.tool, TOOLS)
        data = self._data()
        if self.edits or self.source != SKETCH:  # Reset must not cost a whole sketch.
            self._edits_of[self._rows_key()] = self.edits
        try:
            super()._show(doubts)
        except ValueError as error:
            # Edits that leave too little to work on must stay in view, to be added to.
            if not (self.edits or self.source == SKETCH) or self._can_fit():
                raise
            self._show_points_alone(data, error)

    def _lay_out(self) -> None:
        super()._lay_out()
        self._pin_sketch()

    def _pin_sketch(self) -> None:
        """The panel must not move under the mouse when the other panels come or go."""
        if self.source == SKETCH:
            self.figure.axes[0].set_position(_SKETCH_PANEL)
            self.figure.axes[0].set_anchor("C")

    def _can_fit(self) -> bool:
        """Whether the rows are enough, so that an error must have another cause."""
        distinct = (np.unique(each.values, axis=0) for each in (self._data(), self._settled()))
        return all(len(rows) >= _ENOUGH_ROWS for rows in distinct)

    def _show_points_alone(self, data: Prepared, error: ValueError) -> None:
        def background() -> None:
            ax = self.figure.subplots()
            ld.plot.Grid(self._bounds(), 2).frame(ax)
            ld.plot.label_axes(data.labels, ax=ax).set(**({"yticks": []} if data.d == 1 else {}))
            self._pin_sketch()

        def foreground() -> None:
            if len(data.values):
                ld.plot.points(data.values, ax=self.figure.axes[0], markersize=8)

        self.result = None
        so_far = (
            f"With {counted(len(data.values), 'point')}, there is too little to go on: add more."
        )
        reason = str(error) if len(data.values) > 2 and not self.canvas.is_dragging else ""
        self._say(so_far if len(data.values) else "Draw some data.", [TOOLS["add"][1], reason])
        self.canvas.draw(
            (self._bounds().tobytes(), self.source, *data.labels), background, foreground
        )
        self.canvas.set_grips([self._edit_grip("add" if self.tool == "explore" else self.tool)])

    def _edit_grip(self, tool: str) -> Grip:
        return Editor(self.figure.axes[0], self._data, self._edit).grip(tool)

    def _grips(self) -> list[Grip]:
        grips = self._view_grips()
        if self.tool == "explore":
            return grips
        others = [grip for grip in grips if grip.ax is not self.figure.axes[0]]
        return [self._edit_grip(self.tool), *others]

    def _view_grips(self) -> list[Grip]:
        raise NotImplementedError

    def _hint(self) -> str:
        """What can be dragged, in a short sentence."""
        raise NotImplementedError

    def _notes(self) -> list[str]:
        data = self._data()
        warnings = data.unit_warnings if self._depends_on_units() else []
        return [*data.notes, *warnings, TOOLS[self.tool][1] or self._hint()]

    def _depends_on_units(self) -> bool:
        return True

    def _row_results(self) -> dict[str, Any]:
        """Columns of results, with a value for each row that is shown."""
        raise NotImplementedError

    def table(self) -> pd.DataFrame:
        """Give the rows that are shown, with the explorer's results for each.

        Returns
        -------
        DataFrame
            The column `row` numbers each row from 0 as in its own table, and `name` holds the
            table's index unless that is of integers. All the table's own columns follow, and then
            the results:

            - `DepthExplorer`: `depth`.
            - `LevelSetExplorer`: `density` and `component`, which is −1 outside the set.
            - `FlowExplorer`: `cluster`, from `result`, and `basin`, from `portrait`.
            - `ModeDiagramExplorer`: `density`, `delta`, `is_mode` and `cluster`.
            - `ExcessMassExplorer`: `inside`.
            - `TailExplorer`: `refined depth`, `empirical depth` and, if known, `true depth`.

            Edited rows have their new values, and are marked in a last column, `edited`. If the
            table already has one of these names, the added column gains " (2)".
        """
        rows, table = self._data().rows, self._source().table.copy()
        if not pd.api.types.is_integer_dtype(table.index):
            table.insert(0, first_free("name", table), table.index.to_numpy())
        table = table.reset_index(drop=True).reindex(rows)
        placed = {row: point for row, point in self.edits.items() if point is not None}
        for axis, name in enumerate(self._columns() if placed else ()):
            table[name] = table[name].astype(float)
            table.loc[list(placed), name] = [np.ravel(point)[axis] for point in placed.values()]
        table.insert(0, first_free("row", table), rows)
        results = {} if self.result is None else self._row_results()
        results |= {"edited": np.isin(rows, list(placed))} if placed else {}
        for name, values in results.items():
            table[first_free(name, table)] = values
        return table.sort_values(table.columns[0], ignore_index=True)

    def code(self) -> str:
        data = self._data().code
        body = f"{data}\n{'' if self.result is None else self._view_code()}"
        imports = ["import matplotlib.pyplot as plt"]
        imports += ["import numpy as np"] if "np." in body else []
        imports += ["import pandas as pd"] if "pd." in body else []
        return "\n".join([*imports, "", "import ldtools as ld", "", body])

    def _view_code(self) -> str:
        """The code that follows that which makes `data`."""
        raise NotImplementedError
