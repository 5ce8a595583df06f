"""Checks a student's answer to an exercise, and says what is off."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ldwidgets.exercises._judging import EXERCISES, Blank, Mistake, check_answered

_MARKS = {"right": ("✓", "#009E73"), "wrong": ("✗", "#D55E00"), "blank": ("…", "#777777")}


@dataclass(frozen=True)
class Verdict:
    """`status` is "right", "wrong" or "blank"."""

    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return f"{_MARKS[self.status][0]} {self.message}"

    def _repr_html_(self) -> str:
        style = f"border-left: 4px solid {_MARKS[self.status][1]}; padding: 0.3em 0.7em"
        return f'<div style="{style}">{escape(repr(self))}</div>'


def check(exercise: str, answer: Any) -> Verdict:
    """Judge the answer to an exercise such as "01.2". No answer, however wrong, raises.

    Examples
    --------
    >>> check("00.1", ...)
    … Not answered yet. Replace the ... and run the cell again.
    """
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    if exercise not in EXERCISES:
        raise ValueError(f"exercise must be one of {', '.join(EXERCISES)}, not {exercise!r}.")
    try:
        return Verdict("right", f"Right. {EXERCISES[exercise](check_answered(answer))}")
    except Blank:
        return Verdict("blank", "Not answered yet. Replace the ... and run the cell again.")
    except Mistake as mistake:
        return Verdict("wrong", f"Not yet. {mistake}")
