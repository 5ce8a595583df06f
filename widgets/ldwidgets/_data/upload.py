"""The button that takes a file from the user's computer."""

from typing import Any

from traitlets import Int, TraitType

from ldtools.files.problems import MAX_BYTES
from ldwidgets._framework.browser import BrowserWidget, script


class Upload(BrowserWidget):
    """`value` takes a dict of the file's `name` and `content`, in a tuple as in ipywidgets."""

    _esm = script("upload.js")
    description = "Upload"
    max_bytes = Int(MAX_BYTES).tag(sync=True)
    value: Any = TraitType(())

    def __init__(self) -> None:
        super().__init__()
        self._parts: list[bytes] = []

    def receive(self, message: dict[str, Any]) -> None:
        if message["is_first"]:
            self._parts = []
        self._parts += map(bytes, message["buffers"])
        if message["is_last"]:
            content, self._parts = b"".join(self._parts), []
            self.value = ({"name": message["name"], "content": content},)
