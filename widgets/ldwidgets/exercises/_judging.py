"""The pieces that a judge is written with.

A judge takes the student's answer. It raises `Mistake` to say what is off, or returns a
remark on the right answer.
"""

from __future__ import annotations

import copy
import inspect
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, ValuesView
from contextlib import redirect_stdout
from io import StringIO
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.types import Floats
from ldtools._core.wording import abridged, counted

Judge = Callable[[Any], str | None]
EXERCISES: dict[str, Judge] = {}


class Blank(Exception):
    """The student has not answered."""


class Mistake(Exception):
    """What a judge raises for a wrong answer, with what is off in words for the student."""


def exercise(name: str) -> Callable[[Judge], Judge]:
    """Make a function the judge of an exercise, for `check` and for ``ldtools mark``.

    The judge takes the student's answer. It raises `Mistake` if that is wrong, and may return a
    remark if it is right. It is not called for a blank answer.

    Parameters
    ----------
    name : str
        The exercise's id, such as "hw1.2". Ids that agree up to their last dot belong to one
        notebook. Defining an id again replaces its judge.

    Returns
    -------
    callable
        The decorator, which gives the judge back unchanged.

    Raises
    ------
    TypeError
        If `name` is not a string, as when the decorator has no brackets.
    """
    if not isinstance(name, str):
        raise TypeError(f'name must be an id, as in @exercise("hw1.2"), not {name!r}.')

    def register(judge: Judge) -> Judge:
        # The course's judges load late, and must not then displace a lecturer's.
        if name not in EXERCISES or not str(judge.__module__).startswith(f"{__package__}."):
            EXERCISES[name] = judge
        return judge

    return register


def check_answered(answer: Any) -> Any:
    parts = answer if isinstance(answer, list | tuple) else [answer]
    if answer is None or any(part is ... for part in parts):
        raise Blank
    return answer


def _unlabelled(answer: Any, size: int) -> Any:
    """The values of a dict or a pandas result, sorted by label if the labels count from 0."""
    if isinstance(answer, pd.api.typing.SeriesGroupBy | pd.api.typing.DataFrameGroupBy):
        raise Mistake("Those are the groups themselves. Summarize them, for example with .mean().")
    if isinstance(answer, pd.DataFrame) and answer.shape[1] == 1:
        answer = answer.iloc[:, 0]
    if not isinstance(answer, Mapping | pd.Series):
        return list(answer) if isinstance(answer, ValuesView | Iterator) else answer
    labelled = dict(answer.items())
    # Label -1 marks the rows in no group, which groupby reports along with the groups.
    if len(labelled) == len(answer) and set(labelled) - {-1} == set(range(size)):
        return [labelled[label] for label in range(size)]
    return [value for _, value in answer.items()]


def _described(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return counted(shape[0], "number") if shape and shape != (1,) else "one number"


def as_numbers(answer: Any, shape: tuple[int, ...] = ()) -> Floats:
    """The answer as finite numbers of this shape. It may be a dict or the result of a groupby."""
    wanted = f"The answer should be {_described(shape)}"
    try:
        numbers = np.squeeze(np.asarray(_unlabelled(answer, shape[0] if shape else 1), dtype=float))
    except (TypeError, ValueError, OverflowError):
        raise Mistake(f"{wanted}, not a {type(answer).__name__}.") from None
    if numbers.shape != tuple(length for length in shape if length != 1):
        raise Mistake(f"{wanted}, not {_described(numbers.shape)}.")
    if not np.isfinite(numbers).all():
        raise Mistake("The answer holds NaN or infinity.")
    return numbers.reshape(shape)


def as_positive(answer: Any) -> float:
    number = float(as_numbers(answer))
    if number <= 0:
        raise Mistake("The answer should be positive.")
    return number


def expect(
    answer: Any,
    expected: ArrayLike,
    *,
    within: float = 1e-6,
    slips: Iterable[tuple[ArrayLike, str]] = (),
    context: str = "",
) -> None:
    """In a judge, require an answer to be close to the right numbers.

    Parameters
    ----------
    answer : object
        The student's answer: a number, a sequence, a dict or a pandas result.
    expected : array_like
        The right number, or numbers.
    within : float, default 1e-6
        The greatest relative error, or for an expected 0 the greatest absolute one.
    slips : iterable of (array_like, str), optional
        Likely wrong answers, each with the advice that it earns.
    context : str, optional
        Words to put before the advice.

    Raises
    ------
    Mistake
        If the answer has another shape, or is too large or too small. The message does not give
        the right answer away.
    """
    target = np.asarray(expected, dtype=float)
    numbers = as_numbers(answer, target.shape)
    # Nothing is within a share of 0, so there the error allowed is `within` itself.
    if (np.abs(numbers - target) <= within * np.where(target == 0, 1, np.abs(target))).all():
        return
    if near := [each for each in slips if np.allclose(numbers, each[0], rtol=within, atol=0)]:
        _, advice = min(near, key=lambda each: np.abs(numbers - np.asarray(each[0])).sum())
        raise Mistake(context + advice)
    worst = np.unravel_index(np.argmax(np.abs(numbers - target)), target.shape)
    entry = f" (entry {', '.join(map(str, worst))})" if worst else ""
    side = "large" if numbers[worst] > target[worst] else "small"
    if max(numbers[worst], target[worst]) < 0:
        side = "close to zero" if side == "large" else "far below zero"
    form = ",.0f" if 1e3 <= abs(numbers[worst]) < 1e12 else ".4g"
    raise Mistake(f"{context}{numbers[worst]:{form}}{entry} is too {side}.")


def _check_callable(function: Any) -> None:
    if not callable(function):
        raise Mistake("Pass the function itself, with no brackets after its name.")


def call(function: Any, *arguments: Any) -> Any:
    """What the student's function returns for copies of the arguments."""
    _check_callable(function)
    try:
        with warnings.catch_warnings(action="ignore"):
            result = function(*copy.deepcopy(arguments))
    except (Exception, SystemExit) as error:
        if isinstance(error, TypeError) and "'ellipsis'" in str(error):
            raise Blank from None
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame.line for frame in frames if frame.filename == frames[0].filename]
        place = f" at `{own[-1]}`" if own and own[-1] else ""
        raise Mistake(f"Your function raised {type(error).__name__}{place}: {error}") from None
    if result is None:
        raise Mistake("Your function returned nothing. Is a return missing?")
    return check_answered(result)


def _shown(value: Any) -> str:
    """An argument or a result, in full if it is short enough to work through by hand."""
    if callable(value):
        return str(getattr(value, "__name__", "a function"))
    array = np.asarray(value)
    if array.dtype.kind not in "fiu":
        return str(value)
    if array.ndim == 0:
        return f"{array.item():.6g}"
    if array.size <= 16:
        return f"[{', '.join(map(_shown, array))}]"
    first = abridged([_shown(row) for row in array[:3]], 2)
    return f"[{first}] ({counted(len(array), 'row' if array.ndim > 1 else 'value')})"


def _forbid(functions: Iterable[Callable[..., Any]], answer: Any, case: Sequence[Any]) -> None:
    """Watch the calls that the answer makes, since a function can go by any name."""
    banned, called = {inspect.unwrap(each).__code__ for each in functions}, []

    def watch(frame: FrameType, event: str, _: object) -> None:
        if event == "call" and frame.f_code in banned:
            called.append(frame.f_code.co_name)

    before = sys.getprofile()
    sys.setprofile(watch)
    try:
        with redirect_stdout(StringIO()):
            call(answer, *case)
    finally:
        sys.setprofile(before)
    if called:
        raise Mistake(f"The results are right, but `{called[0]}` did the work. Do without it.")


def expect_function(
    answer: Any,
    right: Callable[..., ArrayLike],
    cases: Iterable[Sequence[Any]],
    *,
    slips: Iterable[tuple[Callable[..., ArrayLike], str]] = (),
    within: float = 1e-6,
    margin: float = 1e-12,
    without: Sequence[Callable[..., Any]] = (),
) -> None:
    """In a judge, require the student's function to agree with a right one.

    Parameters
    ----------
    answer : object
        The student's function.
    right : callable
        A right one. The message names the arguments after its parameters.
    cases : iterable of tuple
        The arguments of each trial. Put first a case small enough to work by hand.
    slips : iterable of (callable, str), optional
        Likely wrong functions, each with advice, which is given only if the student's function
        agrees with the wrong one in every case.
    within : float, default 1e-6
        The greatest relative error.
    margin : float, default 1e-12
        An absolute error that is allowed on top of that.
    without : sequence of callable, optional
        Functions, written in Python, that the answer must not call.

    Raises
    ------
    Mistake
        With the first case that fails. What the student's function prints is shown for that case
        alone.
    """
    cases = list(cases)

    def is_close(found: ArrayLike, target: ArrayLike) -> bool:
        return np.allclose(found, target, rtol=within, atol=margin)

    def behaves_like(slip: Callable[..., ArrayLike]) -> bool:
        try:
            results = ((call(answer, *case), call(slip, *case)) for case in cases)
            with redirect_stdout(StringIO()):
                return all(is_close(as_numbers(own, np.shape(its)), its) for own, its in results)
        except Mistake:
            return False

    _check_callable(answer)
    for case in cases:
        target = np.asarray(right(*copy.deepcopy(case)), dtype=float)
        try:
            with redirect_stdout(StringIO()) as printed:
                found = as_numbers(call(answer, *case), target.shape)
            if is_close(found, target):
                continue
            fault = f"Your function gives {_shown(found)}, but it should give {_shown(target)}."
            if target.size > 16:
                worst = np.unravel_index(np.argmax(np.abs(found - target)), target.shape)
                fault = (
                    f"Entry {', '.join(map(str, worst))} of your result is {_shown(found[worst])}, "
                    f"but it should be {_shown(target[worst])}."
                )
        except Mistake as mistake:
            fault = str(mistake)
        print(printed.getvalue(), end="")
        named = zip(inspect.signature(right).parameters, case, strict=False)
        given = ", ".join(f"{name} = {_shown(value)}" for name, value in named)
        advice = next((f" {words}" for slip, words in slips if behaves_like(slip)), "")
        raise Mistake(f"With {given}: {fault[0].lower()}{fault[1:]}{advice}")
    if without:
        _forbid(without, answer, cases[0])


def simulated(
    answer: Any, right: Callable[..., ArrayLike], cases: Iterable[Sequence[Any]], **options: Any
) -> Any:
    """The result of a simulation, once the function that it was run with has passed.

    A result alone can be guessed, so the lessons pass the pair. Released copies pass the result.
    """
    if not (isinstance(answer, list | tuple) and len(answer) == 2 and callable(answer[0])):
        return answer
    expect_function(answer[0], right, cases, **options)
    return check_answered(answer[1])
