"""Writes down the call that an explorer makes, as code that touches none of the user's names."""

from __future__ import annotations

import ast
import inspect
import math
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

import ldtools as ld
from ldtools.distributions import Distribution

_IMPORTS = {"plt": "matplotlib.pyplot", "np": "numpy", "pd": "pandas", "ld": "ldtools"}
_WIDTH = 96


@dataclass(frozen=True)
class Preamble:
    """The `steps` that make `rows`, if there are any, from what the notebook is `given` by name."""

    steps: Sequence[str] = ()
    given: Mapping[str, str] = field(default_factory=dict)
    comment: str = ""


def is_view(draw: Callable[..., object]) -> bool:
    return "stage" in inspect.signature(draw).parameters


def script(
    draw: Callable[..., object],
    options: Mapping[str, Any],
    preamble: Preamble,
    n_panels: int,
    inches: tuple[float, float],
) -> str:
    """All is inside one function, so that no variable of the notebook is assigned to."""
    known = inspect.signature(draw).parameters
    usual = {name: each.default for name, each in known.items()}
    words = ["rows"] if preamble.steps else []
    name, given, comments = _name_of(draw), dict(preamble.given), [preamble.comment]
    for keyword, value in options.items():
        if _is_usual(value, usual.get(keyword, ...)):
            continue
        try:
            words.append(f"{keyword}={literal(value)}")
        except ValueError:
            words.append(f"{keyword}=chosen_{keyword}")
            given[f"chosen_{keyword}"] = f"explorer.{keyword}"
            comments.append(f"{keyword} cannot be written out, so it is taken from your explorer.")
    if getattr(ld.plot, name, None) is draw:
        called = f"ld.plot.{name}"
    else:
        called, given = "draw", {"draw": name, **given}
        if name == "draw" != getattr(draw, "__name__", ""):
            comments.append("Your function has no name, so assign it to draw.")
    if is_view(draw):
        body = [*_call(f"view = {called}", words), "plt.show()", "print(view.caption)"]
        body.append("return view")
    else:
        body = [f'_, ax = plt.subplots(1, {n_panels}, figsize={inches}, layout="constrained")']
        body += [*_call(f"caption = {called}", ["ax", *words]), "plt.show()", "return caption"]
    body = "\n".join([*preamble.steps, *body]).split("\n")
    used = {node.id for node in ast.walk(_parsed(body)) if isinstance(node, ast.Name)}
    imports = [f"import {module} as {alias}" for alias, module in _IMPORTS.items() if alias in used]
    function = f"show_{name.rpartition('.')[2]}"
    lines = [f"def {function}({', '.join(given)}):", *(f"    {line}" for line in imports), ""]
    lines += [*(f"    {line}" for line in body), "", ""]
    lines += [f"# {comment}" for comment in comments if comment]
    return "\n".join([*lines, f"{function}({', '.join(given.values())})", ""])


def _is_usual(value: Any, default: Any) -> bool:
    return value is default or (isinstance(value, str | float | int) and value == default)


def _parsed(body: list[str]) -> ast.Module:
    return ast.parse("\n    ".join(["def _():", *body]))


def _call(start: str, words: list[str]) -> list[str]:
    line = f"{start}({', '.join(words)})"
    return [line] if len(line) <= _WIDTH else [f"{start}(", *(f"    {w}," for w in words), ")"]


def _name_of(function: object) -> str:
    """As the notebook knows it. One that has no name is taken to be called draw."""
    name = getattr(function, "__qualname__", "").rpartition("<locals>.")[2]
    return name if re.fullmatch(r"[\w.]+", name) else "draw"


def literal(value: Any) -> str:
    """Code that makes the value again. Text stays text, whatever it holds."""
    if isinstance(value, Distribution):
        return f"ld.distributions.{value.source}"
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        return f"np.array({literal(np.asarray(value).tolist())})"
    if isinstance(value, np.generic):
        return literal(value.item())
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if isinstance(value, list | tuple):
        items = ", ".join(map(literal, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    if isinstance(value, pd.Timestamp):
        return f"pd.{value!r}"
    if hasattr(value, "__name__") and callable(value):
        return _path_of(value)
    try:
        ast.parse(repr(value), mode="eval")
    except SyntaxError:
        raise ValueError(f"{value!r} cannot be written as code.") from None
    return repr(value)


def _path_of(function: Any) -> str:
    name = function.__name__
    for alias, module in _IMPORTS.items():
        if getattr(sys.modules.get(module), name, None) is function:
            return f"{alias}.{name}"
    if not name.isidentifier():
        raise ValueError("A lambda cannot be written as code.")
    return str(name)
