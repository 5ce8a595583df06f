"""An explorer of your own, from one function that draws."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from copy import copy
from types import new_class
from typing import Any

import numpy as np

from ldtools._core.arguments import check_integer
from ldwidgets._framework.presets import Preset
from ldwidgets.base import Explorer
from ldwidgets.data_explorer import DataExplorer
from ldwidgets.movables import Checkbox, Menu, Slider, _Movable

# Attributes that an explorer gets only when it is made.
_ATTRIBUTES = ("canvas", "toolbar", "panel", "save_buttons", "stage")


def explore(
    draw: Callable[..., object],
    data: Any = None,
    *,
    presets: Mapping[str, Preset | Mapping[str, Any]] | None = None,
    panels: int = 1,
    **traits: Any,
) -> Explorer:
    """Make an explorer from a function that draws, and a list of what can be moved.

    The explorer has a trait for each thing that can be moved. Like the built-in ones it has Reset,
    the data panel, editing, saving, films, `code` and the keyboard.

    Parameters
    ----------
    draw : callable
        ``draw(ax, data, ...)`` draws on a new matplotlib Axes, and returns the caption. It is
        called again after every move, with each trait as a keyword. Its `data` are a copy of the
        one or two columns that are shown: a DataFrame, a Series or an array, as you gave them.
        If it takes no data, the explorer has no data panel. It may also be a view, such as
        `ldtools.plot.level_set_view`.
    data : DataFrame, array_like or Distribution, optional
        A table, or a distribution to sample. The default is Old Faithful, standardized. Incomplete
        rows are dropped, and a table of over 2,000 rows is thinned at random.
    presets : dict, optional
        For the name of each case in the menu, a dict of values for the traits, or a `Preset`.
    panels : int, default 1
        The number of Axes, side by side. If there are several, `draw` gets them as an array.
    **traits
        For each of the keywords of `draw`, how it is moved. A pair such as ``(0.05, 2)`` gives a
        slider, of whole numbers if its ends are whole and more than 1 apart. A list or a dict gives
        a menu, and True or False a box to tick. They start at the keyword's default, if it has one.
        `Point`, `HLine` and `VLine` give something to drag, and `Slider` and `Menu` have more
        options. Any other keyword of an explorer, such as `standardize`, `x`, `preset`, `controls`
        or `dpi`, is passed on.

    Returns
    -------
    Explorer
        The explorer. Its `result` is what `draw` returned.

    See Also
    --------
    Explorer : What every explorer has, and how to write a subclass.

    Examples
    --------
    >>> import ldtools as ld
    >>> import ldwidgets
    >>> def draw(ax, data, tau, point):
    ...     ld.plot.points(data, ax=ax)
    ...     return f"The depth is {ld.local_depth(data, [point], tau=tau)[0]:.3f}."
    >>> explorer = ldwidgets.explore(draw, tau=(0.05, 2), point=ldwidgets.Point(0, 0))
    >>> explorer.tau, explorer.point = 1, (0.7, 0.7)
    >>> explorer.result
    'The depth is 0.167.'
    """
    if not callable(draw):
        raise TypeError(f"draw must be a function, and comes before the data; it is {type(draw)}.")
    parameters = inspect.signature(draw).parameters
    n_axes = "stage" not in parameters
    named = [p for p in parameters.values() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    if n_axes and (not named or named[0].name in traits):
        raise TypeError("The first parameter of draw must be for the Axes, as in draw(ax, data).")
    named = named[n_axes:]
    takes_data = bool(named) and named[0].name not in traits and named[0].default is named[0].empty
    if data is not None and not takes_data:
        raise TypeError("draw has no parameter for the data. Put one after the Axes.")
    base = DataExplorer if takes_data else Explorer
    keywords = {each.name: each.default for each in named[takes_data:]}
    if any(each.kind == each.VAR_KEYWORD for each in parameters.values()):
        keywords = {n: inspect.Parameter.empty for n in traits if not _is_taken(n, base)} | keywords
    for name, default in keywords.items():
        if name not in traits and default is inspect.Parameter.empty and name != "truth":
            raise TypeError(
                f"Say how {name!r} of draw is moved, as in {name}=(0.1, 2) for a slider."
            )
        if name in traits and _is_taken(name, base):
            raise TypeError(f"An explorer has its own {name!r}, so rename that parameter of draw.")

    moved = {n: _movable(n, traits.pop(n), keywords[n]) for n in list(traits) if n in keywords}
    for name, movable in moved.items():
        if n_axes and not 0 <= movable._panel < check_integer("panels", panels):
            raise ValueError(f"{name} is in panel {movable._panel}, of {panels} counted from 0.")
    cases = {
        name: case if isinstance(case, Preset) else Preset("", traits=dict(case))
        for name, case in (presets or {}).items()
    }
    members = {
        "draw": staticmethod(draw),
        "cases": cases,
        "panels": check_integer("panels", panels),
    }
    kind: Any = new_class("Explorer", (base,), exec_body=lambda body: body.update(members | moved))
    explorer: Explorer = kind(data, **traits) if takes_data else kind(**traits)
    return explorer


def _is_taken(name: str, base: type) -> bool:
    return hasattr(base, name) or name in (*_ATTRIBUTES, "dpi")


def _movable(name: str, asked: Any, default: Any) -> _Movable:
    start = None if default is inspect.Parameter.empty else default
    if isinstance(asked, _Movable):
        return copy(asked)  # A trait belongs to one class, under one name.
    if isinstance(asked, bool):
        return Checkbox(asked)
    if isinstance(asked, tuple) and len(asked) == 2:
        try:
            return Slider(*asked, value=start)
        except ValueError as error:
            raise ValueError(f"{name}: {error} For a menu, give a list.") from None
    if isinstance(asked, list | Mapping | range | np.ndarray):
        return Menu(asked.tolist() if isinstance(asked, np.ndarray) else asked, value=start)
    raise TypeError(
        f"{name} must be a pair for a slider, a list for a menu, True or False, or a Slider, Menu, "
        f"Point, HLine or VLine, not {asked!r}. To hold it still, make it a default of draw."
    )
