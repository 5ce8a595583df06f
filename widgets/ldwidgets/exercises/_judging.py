"""The pieces that a judge is written with.

A judge takes the student's answer. It raises `Mistake` to say what is off, or returns a
remark on the right answer.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ldtools._core.types import Floats

Judge = Callable[[Any], str]
EXERCISES: dict[str, Judge] = {}


class Blank(Exception):
    """The student has not answered."""


class Mistake(Exception):
    """What is off, in words for the student."""


def exercise(name: str) -> Callable[[Judge], Judge]:
    return lambda judge: EXERCISES.setdefault(name, judge)


def check_answered(answer: Any) -> Any:
    if answer is ... or answer is None:
        raise Blank
    return answer


def as_numbers(answer: Any, shape: tuple[int, ...] = ()) -> Floats:
    wanted = f"an array of shape {shape}" if shape else "one number"
    try:
        numbers = np.asarray(answer, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Mistake(f"The answer should be {wanted}, not a {type(answer).__name__}.") from None
    if np.squeeze(numbers).shape != shape:
        raise Mistake(f"The answer should be {wanted}, but it has shape {numbers.shape}.")
    if not np.isfinite(numbers).all():
        raise Mistake("The answer holds NaN or infinity.")
    return np.squeeze(numbers)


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
    raise Mistake(f"{context}{numbers[worst]:.4g}{entry} is too {side}.")


def call(function: Any, *arguments: Any) -> Any:
    """What the student's function returns for copies of the arguments."""
    if not callable(function):
        raise Mistake("Pass the function itself, with no brackets after its name.")
    try:
        result = function(*(np.copy(a) if isinstance(a, np.ndarray) else a for a in arguments))
    except Exception as error:
        raise Mistake(f"Your function raised {type(error).__name__}: {error}") from None
    if result is None:
        raise Mistake("Your function returned nothing. Is a return missing?")
    return check_answered(result)
