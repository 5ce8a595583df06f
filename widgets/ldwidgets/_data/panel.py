"""The controls that choose an explorer's data: the same in every explorer."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import ipywidgets
import pandas as pd
from traitlets import HasTraits

import ldtools as ld
from ldtools._core.wording import counted
from ldwidgets._data.sources import Source, file_source
from ldwidgets._data.upload import Upload
from ldwidgets._framework.controls import (
    Dropdown,
    button,
    checkbox,
    close_all,
    number_box,
    row,
    show_if,
)
from ldwidgets._framework.messages import error_html, note_html
from ldwidgets._framework.toolbar import Toolbar

_ANSWERS = {
    ("decimal", "."): "Decimal point, as in 3.5",
    ("decimal", ","): "Decimal comma, as in 3,5",
    ("header", True): "It holds names",
    ("header", False): "It holds data",
}


class DataPanel:
    """A menu of sources, an upload, column pickers, the standardize switch, n, seed and findings.

    `load(name, source)` hands an upload to the owner, and raises if the owner cannot use it. It
    returns a note on the columns that are shown, if they are not the usual ones.
    """

    def __init__(
        self, owner: HasTraits, toolbar: Toolbar, load: Callable[[str, Source], str]
    ) -> None:
        self._load = load
        self._source_menu = Dropdown(owner, "source", label="data")
        self._x_menu, self._y_menu = Dropdown(owner, "x"), Dropdown(owner, "y")
        self.upload = Upload()
        self.upload.observe(self._uploaded, "value")
        self.message, self.answers = ipywidgets.HTML(layout={"width": "100%"}), row()
        owner.observe(lambda _: self._say(""), "source")
        self._say("")

        toolbar.add(self._source_menu, place="data")
        toolbar.add(self.upload, "data", "data")
        # The explorer may have a slider for one of these.
        sizes = [number_box(owner, name) for name in ("n", "seed") if name not in toolbar.by_trait]
        for control in (self._x_menu, self._y_menu, checkbox(owner, "standardize"), *sizes):
            toolbar.add(control, place="data")
        self.findings = ipywidgets.HTML(layout={"width": "100%"})
        self._rows: pd.DataFrame | None = None
        self._fold = toolbar.toggles["data"]
        self._fold.observe(lambda _: self._examine(), "value")
        for widget in (self.message, self.answers, self.findings):
            toolbar.add(widget, "data", "data")

    def set_rows(self, rows: pd.DataFrame) -> None:
        """The chosen columns, which are examined only while the panel is open."""
        if rows is not self._rows:
            self._rows = rows
            self._examine()

    def _examine(self) -> None:
        rows, text = self._rows, ""
        if self._fold.value and rows is not None and len(rows) > 1:
            text = " ".join(repr(ld.examine(rows.sort_index())).splitlines())
        self.findings.value = note_html(text)

    def set_sources(self, names: Sequence[str]) -> None:
        self._source_menu.set_options([(name, name) for name in names])

    def set_columns(self, columns: Sequence[Hashable]) -> None:
        options = [(str(name), name) for name in columns]
        self._x_menu.set_options(options)
        self._y_menu.set_options([*options, ("(none)", None)])

    def _say(self, html: str, answers: Sequence[Any] = ()) -> None:
        earlier = self.answers.children
        self.message.value, self.answers.children = html, answers
        close_all(earlier)
        show_if(self.message, bool(html))

    def _uploaded(self, change: Any) -> None:
        for file in change["new"]:
            self._read(file["name"], bytes(file["content"]), {})
            self.upload.value = ()  # Or the same file, mended and chosen again, might not be sent.

    def _read(self, name: str, contents: bytes, options: dict[str, Any]) -> None:
        try:
            source = file_source(name, contents, options)
            note = self._load(name, source)
        except ld.AmbiguousTableError as error:
            answers = [
                button(
                    _ANSWERS.get((error.argument, choice), f"{error.argument}: {choice}"),
                    partial(self._read, name, contents, options | {error.argument: choice}),
                )
                for choice in error.choices[:20]
            ]
            self._say(error_html(f"{name} reads in more than one way. {error.cause}"), answers)
        except Exception as error:  # JupyterLab would hide it.
            self._say(error_html(f"{name} was not loaded, and the data are as before. {error}"))
        else:
            n_rows, width = source.table.shape
            size = f"Read {counted(n_rows, 'row')} and {counted(width, 'column')} from {name}."
            self._say(note_html(" ".join([size, note, *source.table.attrs["notes"][:8]])))
