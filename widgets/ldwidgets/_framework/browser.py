"""The base of the widgets whose browser side is in the folder `web`."""

from pathlib import Path
from typing import Any
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Unicode

from ldwidgets._framework.lock import LOCK


def web_file(name: str) -> str:
    return (Path(__file__).parent / "web" / name).read_text(encoding="utf-8")


def script(name: str) -> str:
    return web_file("reconnect.js") + web_file("courier.js") + web_file(name)


class BrowserWidget(AnyWidget):
    """Answers each message once it has been acted on; only then does the browser send the next."""

    widget_id = Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        name = uuid4().hex
        super().__init__(model_id=name, widget_id=name, **traits)
        self.on_msg(lambda _, message, buffers: self._answer(message, buffers))

    def _answer(self, message: dict[str, Any], buffers: list[Any]) -> None:
        try:
            with LOCK:
                self.receive(message | {"buffers": buffers})
        finally:
            self.send({"done": message.get("sender")})

    def receive(self, message: dict[str, Any]) -> None:
        raise NotImplementedError
