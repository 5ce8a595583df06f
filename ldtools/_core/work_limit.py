"""Refuses work that would not finish, or would not fit in memory.

A method that can count its operations ahead calls `check_work_limit`. Whatever that misses is
caught by `guarded`, which every public call wears.
"""

import inspect
import math
from collections.abc import Callable
from contextvars import copy_context
from functools import cached_property, partial, wraps
from typing import Any, TypeVar, cast

from ldtools._core.budget import Budget, OverBudget, running
from ldtools._core.settings import current

F = TypeVar("F", bound=Callable[..., Any])

# What was estimated to fit the limit must still finish on a slower machine.
_MARGIN = 3
_LESS = "Fewer rows, columns or points take less, and so does a smaller count in any argument."


class TooMuchWorkError(ValueError):
    """An error raised in place of a computation that would take too long or too much memory.

    Where the work can be estimated, it is raised before the work starts. Otherwise it is raised
    once the call is seen to need over three times the limit, or more memory than it can get.
    Its message names a cheaper alternative. `ldtools.settings(work_limit=...)` changes the limit
    on time. A few exact methods also have a fixed limit on size, which no setting changes.
    """


def is_affordable(seconds: float) -> bool:
    return seconds <= current().work_limit and math.isfinite(seconds)


def check_work_limit(seconds: float, work: str, advice: str) -> None:
    if not is_affordable(seconds):
        raise TooMuchWorkError(f"{work} {_too_long(f'about {seconds:.2g}', advice)}")


def _too_long(seconds: str, advice: str) -> str:
    return (
        f"would take {seconds} s of one core, and the limit is {current().work_limit:g} s. "
        f"{advice} ldtools.settings(work_limit=...) moves the limit."
    )


def guarded(public: F) -> F:
    """Hold a function, or each public method of a class, to the limits on time and memory.

    Calls within a call share its budget.
    """
    if inspect.isclass(public):
        _guard_members(public)
        return cast(F, public)

    @wraps(public)
    def call(*arguments: Any, **options: Any) -> Any:
        if running.get() is not None:
            return public(*arguments, **options)
        chosen = current()
        budget = Budget(_MARGIN * chosen.work_limit, chosen.threads)
        try:
            return copy_context().run(budget.run, partial(public, *arguments, **options))
        except OverBudget:
            need = f"about {budget.foreseen:.2g}" if budget.foreseen else f"over {budget.seconds:g}"
            reason = _too_long(need, _LESS)
        except MemoryError as error:
            reason = f"needs more memory than it can get. {_LESS} {error}".strip()
        # Raised out here, it keeps no hold on the arrays of the failed call.
        raise TooMuchWorkError(f"{public.__name__} {reason}")

    cast(Any, call).is_guarded = True
    return cast(F, call)


def _guard_members(cls: type) -> None:
    def once(function: Any) -> Any:
        return function if hasattr(function, "is_guarded") else guarded(function)

    for owner in (base for base in cls.__mro__ if base.__module__.startswith("ldtools.")):
        for name, member in list(vars(owner).items()):
            if name.startswith("_") and name != "__call__":
                continue
            if inspect.isfunction(member):
                setattr(owner, name, once(member))
            elif isinstance(member, cached_property):
                member.func = once(member.func)
            elif isinstance(member, property):
                setattr(owner, name, member.getter(once(member.fget)))
