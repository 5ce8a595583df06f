"""The lessons' labelled drawings, kept here so that their code is out of the student's way."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ldtools._core.arguments import check_choice
from ldwidgets.drawings._registry import DRAWINGS


def draw(name: str, *values: Any, **options: Any) -> None:
    """Show one of the lessons' drawings.

    Parameters
    ----------
    name : str
        The lesson's number and the drawing's name, such as "01.lens".
    *values
        What the lesson has computed for the drawing to show, if anything.
    **options
        Further values, by name.

    Raises
    ------
    ValueError
        If no drawing has this name.
    """
    import matplotlib.pyplot as plt  # The explorers never load it.

    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    DRAWINGS[check_choice("name", name, DRAWINGS)](*values, **options)
    plt.show()
