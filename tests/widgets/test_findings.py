"""The Data panel shows what `ldtools.examine` finds in the chosen columns."""

import numpy as np
import pandas as pd

from ldwidgets import DepthExplorer


def test_the_open_panel_examines_the_chosen_columns_and_keeps_their_names_as_text():
    rows = np.random.default_rng(0).normal(size=(300, 3))
    table = pd.DataFrame(np.minimum(rows, [np.inf, np.inf, 1]), columns=["a", "b", "<i>c"])
    explorer = DepthExplorer(table)
    assert explorer.panel.findings.value == ""
    explorer.toolbar.toggles["data"].value = True
    assert "Nothing tells them" in explorer.panel.findings.value
    explorer.y = "<i>c"
    assert "taken for a cap" in explorer.panel.findings.value
    assert "&lt;i&gt;c" in explorer.panel.findings.value
