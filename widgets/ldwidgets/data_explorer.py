"""The base of the explorers that take data: which rows and columns they show."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from traitlets import Any as AnyTrait
from traitlets import Bool, CInt, Dict, Unicode

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.types import Floats
from ldtools.distributions import Distribution
from ldtools.plot import View
from ldtools.plot.style import printable
from ldwidgets._data import framing
from ldwidgets._data.catalogue import Catalogue, other_columns, usual_tool, usual_traits
from ldwidgets._data.code import preamble_of
from ldwidgets._data.editing import TOOLS, Editor
from ldwidgets._data.edits import Edits, check_edits
from ldwidgets._data.panel import DataPanel
from ldwidgets._data.prepared import Prepared, pick, prepare
from ldwidgets._data.saved_table import first_free, shown_rows
from ldwidgets._data.sources import SKETCH, Source
from ldwidgets._framework.code import Preamble, literal
from ldwidgets._framework.controls import Dropdown
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.plain import shows_column
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer

_ENOUGH_ROWS = 20
_ROWS_TRAITS = ("source", "x", "y", "n", "seed")
_UNIT_TRAITS = ("source", "x", "y", "standardize")


class DataExplorer(Explorer):
    """The base class of the explorers that take a table, with the data panel and editing.

    Parameters
    ----------
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is the entry `default_source` of the menu.
        The explorer keeps a copy. Incomplete rows are dropped, and a table of over `most_rows` is
        thinned at random.
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits.

    Attributes
    ----------
    source : str
        The entry of the data menu that is shown: a data set, an example, a distribution or an
        upload. New data reset the traits that are in the data's units.
    x, y : column label
        The columns that are shown, by default the first two measurements. Set `y` to None for data
        on a line.
    standardize : bool
        Whether the columns are standardized first. It starts as True only for the menu's real data
        sets of several columns.
    n, seed : int
        The size and the seed of the sample, if the source is a distribution.
    tool : {"explore", "move", "add", "remove"}, default "explore"
        What the mouse does to the data. The source "Sketch" starts with none, and with "add".
    edits : dict
        The new point of each row that was moved or added, by row number, or None if it was removed.
        Your own table is never changed.

    See Also
    --------
    Explorer : What every explorer has, and how to write a subclass.

    Notes
    -----
    `draw` gets the rows before its keywords, and should show them in its first panel, which is
    where points are edited. If it takes `truth`, that is the law of a simulated sample. A subclass
    may also set `scaled_inputs`, the traits that new data set to None for the view to choose
    afresh, and override `row_results`.
    """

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
        # A plain function gets its rows in the form in which the user gave them.
        self._gives_array = not isinstance(data, pd.DataFrame | pd.Series | Distribution | None)
        self._gives_flat = not isinstance(data, Distribution | None) and np.ndim(data) == 1
        self._edits_of: dict[tuple[Any, ...], Edits] = {}
        self._scale: Floats | None = None
        self._first_scale: Floats | None = None
        self._chosen: dict[str, Any] = {}
        super().__init__(dpi=dpi, **traits)

    @property
    def data(self) -> pd.DataFrame:
        """A copy of the rows that are shown, indexed by their positions in the table."""
        data = self._data()
        return pd.DataFrame(data.values, data.rows, data.picked.data.columns, copy=True)

    def arguments(self) -> dict[str, Any]:
        options = {n: x for n, x in super().arguments().items() if n not in self.data_inputs}
        bounds = self._bounds().tolist() if self._is_edited() else None
        extra = {"truth": self._data().truth, "bounds": bounds}
        return {name: x for name, x in extra.items() if name in self._parameters} | options

    def row_results(self, view: View) -> Mapping[str, Any]:
        """Give the columns of results that `table` and a saved CSV file add to the rows.

        Parameters
        ----------
        view : ldtools.plot.View
            The picture that is shown.

        Returns
        -------
        dict
            For each column's name, a value for each row of `data`. By default there are none.
        """
        return {}

    def table(self) -> pd.DataFrame:
        """Give the rows that are shown, with the explorer's results for each.

        Returns
        -------
        DataFrame
            The column `row` numbers each row from 0 as in its own table, and its index follows,
            named `name` if it has none. Then come all the table's own columns, and the results,
            which each explorer's help lists. Edited rows have their new values, and are marked in
            the column `edited`. If the table has one of these names, the added column gains " (2)".
        """
        return shown_rows(self._data(), self._row_results(), as_text=False)

    def _saved(self) -> pd.DataFrame:
        if type(self).table is not DataExplorer.table:
            return self.table()
        return shown_rows(self._data(), self._row_results(), as_text=True)

    def _row_results(self) -> Mapping[str, Any]:
        return {} if self.shown is None or self._is_too_few else self.row_results(self.shown)

    # Which rows are shown.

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

    def _rows(self) -> tuple[Any, ...]:
        if "stage" in self._parameters:
            return (self._data().labelled,)
        rows = self.data.iloc[:, 0] if self._is_flat() else self.data
        return (rows.to_numpy(copy=True) if self._gives_array else rows,)

    def _is_flat(self) -> bool:
        return self._gives_flat and self._dimension() == 1

    def _preamble(self) -> Preamble:
        data = self._data()
        if "stage" in self._parameters:
            is_renamed = data.labels != list(data.picked.data)
            return preamble_of(data, f".set_axis({literal(data.labels)}, axis=1)" * is_renamed)
        form = ".iloc[:, 0]" * self._is_flat() + ".to_numpy(copy=True)" * self._gives_array
        return preamble_of(data, f".astype(float){form}")

    def _units(self) -> Hashable:
        data = self._prepared("the unedited rows", {})
        return data.truth.source if data.truth else (data.picked.source, *data.labels)

    # How the traits of the data change.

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

    # What the data add to a picture.

    _is_too_few = False

    def _is_edited(self) -> bool:
        return bool(self.edits) or self.source == SKETCH

    def _usual_bounds(self, box: Floats) -> Floats:
        """What the view shows round a box that holds the rows."""
        return box

    def _bounds(self) -> Floats:
        """The box round the unedited rows. It grows for good if a point is dragged to its edge."""
        first = self._prepared("the unedited rows", {})
        box = framing.SKETCH_BOX[:, : first.d]
        usual = self._usual_bounds(
            ld.plot.Grid.around(first.values, 2).bounds if len(first.rows) else box
        )
        kept = self.canvas.stage.history("the bounds", first)
        box = kept.get("box", usual)
        if not self.canvas.is_dragging:
            kept["box"] = box = framing.grown(box, usual, self._data().values, self.tool == "add")
        return np.asarray(box)

    def _held_panels(self) -> tuple[list[int | None], Hashable]:
        first = None if self.tool == "explore" else 0
        return [self.canvas.dragged_panel, first], self._prepared("the unedited rows", {})

    def _view(self) -> View:
        check_choice("tool", self.tool, TOOLS)
        self.panel.set_columns(self._source().numeric_columns)
        data, self._is_too_few = self._data(), False
        self._edits_of[self._rows_key()] = self.edits
        try:
            view = self.preview()
        except Exception as error:
            if not self._is_edited() or self._has_enough_rows(data):
                raise
            view = framing.points_alone(
                data, self._bounds(), self.canvas.stage, self._explain(error)
            )
            self._is_too_few = True
        ax = next(iter(view.axes.values()))
        if "stage" not in self._parameters:
            for axis, scale in enumerate([ax.xaxis, ax.yaxis][: data.d]):
                if not scale.get_label_text() and shows_column(ax, axis, data.values[:, axis]):
                    scale.set_label_text(printable(data.labels[axis]), parse_math=False)
            if self.source == SKETCH:
                ld.plot.Grid(self._bounds(), 2).frame(ax)
        if self.source == SKETCH:
            framing.pin_sketch(ax)
        return view

    def _has_enough_rows(self, data: Prepared) -> bool:
        """If so, an error has another cause. In a drag, a view goes by the rows at its start."""
        count = len(np.unique(data.values, axis=0))
        return count >= _ENOUGH_ROWS and not self.canvas.is_dragging

    def _withheld(self) -> Collection[str]:
        with suppress(ValueError):  # The caption says what is wrong.
            return {*self._catalogue.idle_controls(self.source, self._source()), *self.hidden()}
        return self.toolbar.withheld

    def _notes(self, view: View) -> Sequence[str]:
        data, ax = self._data(), next(iter(view.axes.values()))

        def shows(axis: int) -> bool:
            is_view = "stage" in self._parameters
            return bool(ax.axison) if is_view else shows_column(ax, axis, data.values[:, axis])

        here = self._rows_key()
        aside = any(
            x and key[0] == self.source and key != here for key, x in self._edits_of.items()
        )
        return [
            *view.notes,
            framing.note_on_outside(ax, data.values, shows),
            *data.notes,
            "Your edits to other columns or samples are kept, and return with them." * aside,
            *(data.unit_warnings if self._depends_on_units() else []),
        ]

    def _depends_on_units(self) -> bool:
        return True

    def _tool(self) -> str:
        return "add" if self._is_too_few and self.tool == "explore" else self.tool

    def _hint(self, view: View) -> str:
        return TOOLS[self._tool()][1] or self.hint(view)

    def _grips(self, view: View) -> list[Grip]:
        grips = [] if self._is_too_few else self.grips(view)
        if self._tool() == "explore":
            return grips
        edit = self._edit_grip(view, self._tool())
        return [edit, *(grip for grip in grips if grip.ax is not edit.ax)]

    def _edit_grip(self, view: View, tool: str) -> Grip:
        return Editor(next(iter(view.axes.values())), self._data, self._edit).grip(tool)
