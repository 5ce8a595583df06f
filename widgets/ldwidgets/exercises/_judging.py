"""The pieces that a judge is written with.

A judge takes the student's answer. It raises `Mistake` to say what is off, or returns a
remark on the right answer.
"""

import copy
import inspect
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, ValuesView
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ldtools._core.types import Floats
from ldtools._core.wording import abridged, counted

Judge = Callable[[Any], str]
EXERCISES: dict[str, Judge] = {}


class Blank(Exception):
    """The student has not answered."""


class Mistake(Exception):
    """What is off, in words for the student."""


def exercise(name: str) -> Callable[[Judge], Judge]:
    return lambda judge: EXERCISES.setdefault(name, judge)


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
    """Require a relative error `within` this. `slips` pairs likely wrong answers with advice."""
    target = np.asarray(expected, dtype=float)
    numbers = as_numbers(answer, target.shape)
    if np.allclose(numbers, target, rtol=within, atol=0):
        return
    for slip, advice in slips:
        if np.allclose(numbers, slip, rtol=within, atol=0):
            raise Mistake(context + advice)
    worst = np.unravel_index(np.argmax(np.abs(numbers - target)), target.shape)
    entry = f" (entry {', '.join(map(str, worst))})" if worst else ""
    side = "large" if numbers[worst] > target[worst] else "small"
    if max(numbers[worst], target[worst]) < 0:
        side = "close to zero" if side == "large" else "far below zero"
    raise Mistake(f"{context}{numbers[worst]:.4g}{entry} is too {side}.")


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


def expect_function(
    answer: Any,
    right: Callable[..., ArrayLike],
    cases: Iterable[Sequence[Any]],
    *,
    slips: Iterable[tuple[Callable[..., ArrayLike], str]] = (),
    within: float = 1e-6,
    margin: float = 1e-12,
) -> None:
    """Require the student's function to agree with `right`, and show the first case that fails.

    Each case is a tuple of arguments, which the message names after the parameters of `right`.
    Put first a case small enough to work by hand. A result may be off by `margin` plus `within`
    times the right value. `slips` pairs likely wrong functions with advice, which is given only if
    the student's function agrees with the wrong one in every case.
    """
    cases = list(cases)

    def is_close(found: ArrayLike, target: ArrayLike) -> bool:
        return np.allclose(found, target, rtol=within, atol=margin)

    def behaves_like(slip: Callable[..., ArrayLike]) -> bool:
        try:
            results = ((call(answer, *case), call(slip, *case)) for case in cases)
            return all(is_close(as_numbers(own, np.shape(its)), its) for own, its in results)
        except Mistake:
            return False

    _check_callable(answer)
    for case in cases:
        target = np.asarray(right(*copy.deepcopy(case)), dtype=float)
        try:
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
        named = zip(inspect.signature(right).parameters, case, strict=False)
        given = ", ".join(f"{name} = {_shown(value)}" for name, value in named)
        advice = next((f" {words}" for slip, words in slips if behaves_like(slip)), "")
        raise Mistake(f"With {given}: {fault[0].lower()}{fault[1:]}{advice}")
