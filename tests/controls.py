"""Works an explorer as a user does, without a browser."""

from io import BytesIO

import ipywidgets
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

from ldwidgets._framework.grips import on_screen


def widgets_in(box):
    for child in box.children:
        yield from widgets_in(child) if isinstance(child, ipywidgets.Box) else [child]


def control(explorer, description):
    return next(w for w in widgets_in(explorer) if getattr(w, "description", "") == description)


def pixels(explorer):
    return np.asarray(Image.open(BytesIO(explorer.canvas.image.value)))


def slide(explorer, trait, position):
    """Move a slider's handle to a share of its track."""
    explorer.toolbar.by_trait[trait].receive({"position": position})


def drag(explorer, name, x, y, index=0, is_last=True):
    """Bring a grip of the picture to a place in its Axes."""
    places = on_screen(explorer.canvas.grips[name].ax, [x, y]).tolist()
    explorer.canvas.image.receive(
        {"grip": name, "index": index, "places": places, "is_last": is_last}
    )


def words(explorer):
    """The HTML under the picture."""
    return explorer.children[-1].value


def run_code(explorer, **variables):
    matplotlib.use("Agg")
    exec(explorer.code().replace("plt.show()", "plt.gcf().draw_without_rendering()"), variables)
    plt.close("all")
    return variables
