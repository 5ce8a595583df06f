"""The buttons that save an explorer's numbers and figure beside the notebook."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import ipywidgets

from ldwidgets._framework.controls import button, row
from ldwidgets._framework.messages import error_html, note_html

FORMATS = {".csv": "the results", ".png": "the figure", ".svg": "the figure, as vectors"}


class SaveButtons:
    def __init__(self, stem: str, save: Callable[[str], Path]) -> None:
        self._stem, self._save = stem, save
        self.message = ipywidgets.HTML()
        buttons = [
            button(f"Save {ending[1:].upper()}", partial(self._pressed, ending), f"Save {what}")
            for ending, what in FORMATS.items()
        ]
        self.widget = row(*buttons, self.message)

    def _pressed(self, ending: str) -> None:
        try:
            path = self._save(self._stem + ending)
        except Exception as error:  # JupyterLab would hide it.
            self.message.value = error_html(f"Nothing was saved. {error}")
        else:
            self.message.value = note_html(f"Saved {path.name}; it is in the file browser.")
