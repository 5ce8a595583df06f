"""The controls that choose an explorer's data: the same in every explorer."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import ipywidgets
from ipyevents import Event
from traitlets import HasTraits

import ldtools as ld
from ldtools._core.wording import counted
from ldwidgets._data.sources import Source, file_source
from ldwidgets._framework.controls import Menu, button, checkbox, number_box, row, show_if
from ldwidgets._framework.messages import error_html, note_html

# A Jupyter server drops too large a message without a word, so this has to be said beforehand.
_UPLOAD_TIP = (
    "Choose a CSV, text or xlsx file. If nothing happens, it is over the server's limit, often "
    "10 MB: drag it into the file browser, and give the explorer ld.read_table(name)."
)
_ANSWERS = {
    ("decimal", "."): "Decimal point, as in 3.5",
    ("decimal", ","): "Decimal comma, as in 3,5",
    ("header", True): "It holds names",
    ("header", False): "It holds data",
}


class DataPanel:
    """A menu of sources, an upload, column pickers, the standardize switch, and n and seed.

    `load(name, source)` hands an upload to the owner, and raises if the owner cannot use it.
    """

    def __init__(
        self, owner: HasTraits, sources: Sequence[str], load: Callable[[str, Source], None]
    ) -> None:
        self._load = load
        self._source_menu = Menu(owner, "source", label="data")
        self.set_sources(sources)
        self._x_menu, self._y_menu = Menu(owner, "x"), Menu(owner, "y")
        self._n, self._seed = (number_box(owner, trait).widget for trait in ("n", "seed"))
        self.upload = ipywidgets.FileUpload(layout={"width": "110px"})
        self.upload.observe(self._uploaded, "value")
        self._clicks = Event(source=self.upload, watched_events=["click"])
        self._clicks.on_dom_event(lambda _: self._say(note_html(_UPLOAD_TIP)))
        self.message, self.answers = ipywidgets.HTML(), row()
        owner.observe(lambda _: self._say(""), "source")
        self._say("")

        rows = (self._source_menu.widget, self.upload, self._n, self._seed)
        columns = (self._x_menu.widget, self._y_menu.widget, checkbox(owner, "standardize").widget)
        self._controls = row(row(*rows), row(*columns))
        self.widget = ipywidgets.VBox([self._controls, self.message, self.answers])

    def add(self, *widgets: Any) -> None:
        """An explorer's own menus, which share the row to save height."""
        self._controls.children += widgets

    def set_sources(self, names: Sequence[str]) -> None:
        self._source_menu.set_options([(name, name) for name in names])

    def offer(self, columns: Sequence[Hashable], *, has_n: bool, has_seed: bool) -> None:
        options = [(str(name), name) for name in columns]
        self._x_menu.set_options(options)
        self._y_menu.set_options([*options, ("(none)", None)])
        show_if(self._y_menu.widget, len(columns) > 1)
        show_if(self._n, has_n)
        show_if(self._seed, has_seed)

    def _say(self, html: str, answers: Sequence[Any] = ()) -> None:
        self.message.value, self.answers.children = html, answers
        show_if(self.message, bool(html))

    def _uploaded(self, change: Any) -> None:
        for file in change["new"]:
            self._read(file["name"], bytes(file["content"]), {})
            self.upload.value = ()  # Or the same file, mended and chosen again, might not be sent.

    def _read(self, name: str, contents: bytes, options: dict[str, Any]) -> None:
        try:
            source = file_source(name, contents, options)
            self._load(name, source)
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
            self._say(note_html(" ".join([size, *source.table.attrs["notes"][:8]])))
