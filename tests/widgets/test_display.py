"""The output that a notebook is given for an explorer."""

import sys
from base64 import b64decode
from types import SimpleNamespace

from IPython.core.formatters import DisplayFormatter

from ldwidgets import RateExplorer

VIEW = "application/vnd.jupyter.widget-view+json"


def test_colab_is_told_where_to_find_its_widget_manager(monkeypatch):
    explorer, url = RateExplorer(), "manager.js"
    colab = SimpleNamespace(
        enable_custom_widget_manager=lambda: None, _widgets=SimpleNamespace(_installed_url=url)
    )
    monkeypatch.setitem(sys.modules, "google.colab.output", colab)
    data, metadata = DisplayFormatter().format(explorer)
    assert metadata[VIEW] == {"colab": {"custom_widget_manager": {"url": url}}}
    assert data[VIEW]["model_id"] == explorer.model_id
    assert b64decode(data["image/png"]) == explorer.canvas.image.value
