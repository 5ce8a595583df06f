"""Refuses work that would not finish."""

import math

from ldtools._core.settings import current


class TooMuchWorkError(ValueError):
    """An exact computation would pass the work limit."""


def is_affordable(seconds: float) -> bool:
    return seconds <= current().work_limit and math.isfinite(seconds)


def check_work_limit(seconds: float, work: str, advice: str) -> None:
    if not is_affordable(seconds):
        raise TooMuchWorkError(
            f"{work} would take about {seconds:.2g} s of one core, and the limit is "
            f"{current().work_limit:g} s. {advice} "
            "ldtools.settings(work_limit=...) moves the limit."
        )
