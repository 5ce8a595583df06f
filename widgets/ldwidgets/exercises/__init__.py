"""Checks a student's answer to an exercise, and says what is off."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ldtools._core.warn import silenced
from ldwidgets.exercises._judging import EXERCISES, Blank, Mistake, check_answered

_MARKS = {"right": ("✓", "#009E73"), "wrong": ("✗", "#D55E00"), "blank": ("…", "#777777")}


@dataclass(frozen=True)
class Verdict:
    """The judgement of an answer, which counts as true in an `if` only when it is right.

    Attributes
    ----------
    status : {"right", "wrong", "blank"}
        Whether the answer is right, wrong or not yet given.
    message : str
        A remark on a right answer, or what is off in a wrong one.
    """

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
    """Judge your answer to an exercise in the lessons, and say what is off if it is wrong.

    A wrong answer does not raise an exception, so the rest of the notebook still runs.

    Parameters
    ----------
    exercise : str
        The exercise's id. For example, "01.2" is the second exercise of lesson 01.
    answer : object
        What the exercise asks for, such as a number, an array or a function. None and ``...`` count
        as not answered.

    Returns
    -------
    Verdict
        Its `status` is "right", "wrong" or "blank", and its `message` explains why. A notebook
        shows the message if the call ends a cell.

    Raises
    ------
    ValueError
        If no exercise has this id.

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
        with silenced():  # A judge's own calls are not the student's concern.
            return Verdict("right", f"Right. {EXERCISES[exercise](check_answered(answer))}")
    except Blank:
        return Verdict("blank", "Not answered yet. Replace the ... and run the cell again.")
    except Mistake as mistake:
        return Verdict("wrong", f"Not yet. {mistake}")
