"""Refuses work that would not finish."""

import math

from ldtools._core.settings import current


class TooMuchWorkError(ValueError):
    """An error raised in place of a computation that would take too long.

    It is raised before the work starts, and its message names a cheaper alternative.
    `ldtools.settings(work_limit=...)` changes the limit on time. A few exact methods also have
    a fixed limit on size, which no setting changes.
    """


def is_affordable(seconds: float) -> bool:
    return seconds <= current().work_limit and math.isfinite(seconds)


def check_work_limit(seconds: float, work: str, advice: str) -> None:
    if not is_affordable(seconds):
        raise TooMuchWorkError(
            f"{work} would take about {seconds:.2g} s of one core, and the limit is "
            f"{current().work_limit:g} s. {advice} "
            "ldtools.settings(work_limit=...) moves the limit."
        )
