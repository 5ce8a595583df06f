"""Checks a student's answer to an exercise, and says what is off."""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass, replace
from html import escape
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ldtools._core.warn import silenced
from ldwidgets.exercises._judging import (
    EXERCISES,
    Blank,
    Judge,
    Mistake,
    check_answered,
    exercise,
    expect,
    expect_function,
)

__all__ = ["Mistake", "Verdict", "check", "exercise", "expect", "expect_function"]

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
        text = re.sub("`([^`]+)`", r"<code>\1</code>", escape(repr(self)))
        return f'<div style="{style}">{text}</div>'


# The latest verdict on each exercise that the running cell has checked.
_of_this_cell: dict[str, Verdict] = {}


def _show_the_rest(outcome: Any) -> None:
    """A notebook shows only the value of a cell's last line."""
    from IPython.display import display

    for name, verdict in _of_this_cell.items():
        if verdict is not getattr(outcome, "result", None):
            display(replace(verdict, message=f"{name}: {verdict.message}"))  # type: ignore[no-untyped-call]
    _of_this_cell.clear()


def all_judges() -> dict[str, Judge]:
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return EXERCISES


def judged(judge: Judge, answer: Any) -> Verdict:
    try:
        with silenced():  # A judge's own calls are not the student's concern.
            remark = judge(check_answered(answer))
    except Blank:
        return Verdict("blank", "Not answered yet. Replace the ... and run the cell again.")
    except Mistake as mistake:
        return Verdict("wrong", f"Not yet. {mistake}")
    if not isinstance(remark, str | None):  # A judge that returns False must not pass the answer.
        raise TypeError(f"A judge must raise Mistake or return a remark, not return {remark!r}.")
    return Verdict("right", f"Right. {remark or ''}".strip())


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
        shows the message under the cell.

    Raises
    ------
    ValueError
        If no exercise has this id.

    Examples
    --------
    >>> check("00.1", ...)
    … Not answered yet. Replace the ... and run the cell again.
    """
    if exercise not in all_judges():
        raise ValueError(f"exercise must be one of {', '.join(EXERCISES)}, not {exercise!r}.")
    verdict = judged(EXERCISES[exercise], answer)
    if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
        shell.events.register("post_run_cell", _show_the_rest)  # It ignores a repeat.
        _of_this_cell[exercise] = verdict
    return verdict
