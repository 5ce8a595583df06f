"""Works an explorer as a user does, without a browser."""

import ast
import warnings
from io import BytesIO

import ipywidgets
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import ldtools as ld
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


def run_code(explorer, /, **variables):
    """What the explorer's code returns. It must agree with the caption, and assign to nothing."""
    matplotlib.use("Agg")
    code = explorer.code().replace("plt.show()", "plt.gcf().draw_without_rendering()")
    *definition, call = ast.parse(code).body
    scope = dict(variables)
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        exec(compile(ast.Module(definition, []), "code", "exec"), scope)
        found = eval(compile(ast.Expression(call.value), "code", "eval"), scope)
    plt.close("all")
    assert scope.keys() - variables.keys() - {"__warningregistry__"} == {
        "__builtins__",
        call.value.func.id,
    }
    assert all(scope[name] is value for name, value in variables.items())
    said = [found] if isinstance(found, str) else [found.sentence, *found.notes]
    said += [str(each.message) for each in doubts if each.category is not ld.ScaleWarning]
    assert [words for words in said if words not in explorer.caption] == []
    return found


def upload(explorer, text, name="<i>it's\n.csv"):
    content, button = text.encode(), explorer.panel.upload
    for is_first, part in ((True, content[:5]), (False, content[5:])):
        about = {"name": name, "is_first": is_first, "is_last": not is_first}
        button.receive(about | {"buffers": [memoryview(part)]})
    return explorer.panel.message.value
