"""The base of the widgets whose browser side is in the folder `web`."""

from pathlib import Path
from typing import Any
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Unicode

from ldwidgets._framework.lock import LOCK


def web_file(name: str) -> str:
    return (Path(__file__).parent / "web" / name).read_text(encoding="utf-8")


def script(*names: str) -> str:
    return "\n".join(map(web_file, ("reconnect.js", "courier.js", *names)))


class BrowserWidget(AnyWidget):
    """Answers each message once it has been acted on; only then does the browser send the next.

    A message that comes twice is acted on once. A query asks only whether its number has come.
    """

    widget_id = Unicode().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        name = uuid4().hex
        super().__init__(model_id=name, widget_id=name, **traits)
        self._last_serials: dict[float, int] = {}
        self.on_msg(lambda _, message, buffers: self._answer(message, buffers))

    def _answer(self, message: dict[str, Any], buffers: list[Any]) -> None:
        sender, serial = message["sender"], message["serial"]
        is_done = serial <= self._last_serials.get(sender, 0)
        try:
            if not is_done and not message.get("is_query"):
                is_done, self._last_serials[sender] = True, serial
                with LOCK:
                    self.receive(message | {"buffers": buffers})
        finally:
            self.send({"sender": sender, "serial": serial, "is_done": is_done})

    def receive(self, message: dict[str, Any]) -> None:
        raise NotImplementedError
