"""The base of the explorers that take data: what the data add to a picture and to a saved table."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.input import unpack
from ldtools._core.types import Floats
from ldtools.distributions import Distribution
from ldtools.plot import View
from ldtools.plot.style import printable
from ldwidgets._data import framing
from ldwidgets._data.choice import DataChoice
from ldwidgets._data.code import preamble_of
from ldwidgets._data.editing import TOOLS, Editor
from ldwidgets._data.prepared import Prepared
from ldwidgets._data.saved_table import shown_rows
from ldwidgets._data.sources import SKETCH
from ldwidgets._framework.code import Preamble, literal
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.plain import shows_column

_ENOUGH_ROWS = 20


class DataExplorer(DataChoice):
    """The base class of the explorers that take a table, with the data panel and editing.

    Parameters
    ----------
    data : data frame, array_like or Distribution, optional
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

    _is_too_few = False

    def __init__(self, data: Any = None, *, dpi: float = 100, **traits: Any) -> None:
        # A plain function gets its rows in the form in which the user gave them.
        self._gives_array = self._gives_flat = False
        if not isinstance(data, Distribution | None):
            shape, names, _ = unpack(data, "data")
            self._gives_array = names is None and not isinstance(data, pd.Series)
            self._gives_flat = len(shape) == 1
        super().__init__(data, dpi=dpi, **traits)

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
        self.panel.set_rows(data.picked.data)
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
