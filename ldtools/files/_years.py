"""Recognises the header of a statistics office: names, and then a year for each column."""

import re
from itertools import pairwise

from ldtools.files._numbers import is_number
from ldtools.files._top import Top

_YEAR = re.compile(r"(1[7-9][0-9]{2}|2[01][0-9]{2})\*?")


def are_years(top: Top, i: int, *, is_sure_only: bool) -> bool:
    """Whether the row is names followed by years, over numbers that are not years."""
    kinds, row = top.kinds, top.rows[i]
    numbers = [cell for cell in row if is_number(cell)]
    if not numbers or not all(map(_YEAR.fullmatch, numbers)):
        return False
    if is_number(row[0]):
        is_sure_only = True
        if not any(map(kinds.is_word, row)):
            return False
    is_over_names = i + 1 < len(top.rows) and top.is_full(i + 1) and top.are_distinct(i + 1)
    if is_over_names or top.is_title(i) or not all(row[at] for at in kinds.numeric[1:]):
        return False
    steps = _steps(numbers)
    below = [cell for other in top.rows[i + 1 :] for cell in kinds.numbers(other)]
    is_run = steps in ({1}, {-1}) or (len(steps - {0}) == len(steps) == 1 < len(numbers) - 1)
    if 2 * sum(bool(_YEAR.fullmatch(cell)) for cell in below) >= len(below):
        after = [cell for other in top.rows[i + 1 : i + 2] for cell in kinds.numbers(other)]
        is_alone = not all(map(_YEAR.fullmatch, after)) or _steps(after) != steps
        return is_run and len(numbers) > 2 and is_alone and not is_sure_only
    if is_run or is_sure_only:
        return is_run
    is_ordered = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    is_lone = not steps and (not i or kinds.is_setting(row) or not kinds.is_data(row))
    if not is_ordered or is_lone or not row[kinds.used[-1]]:
        return False
    is_like_data = any(re.fullmatch("[0-9]{4}", cell) for cell in below)
    if is_like_data and i and steps:
        raise top.names_or_data(i)
    return not is_like_data


def _steps(years: list[str]) -> set[int]:
    return {int(after[:4]) - int(before[:4]) for before, after in pairwise(years)}
