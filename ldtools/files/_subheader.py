"""Recognises the rows between a header and its data: units, rules, facts about each series."""

import re
from itertools import takewhile

from ldtools.files._comments import without_mark
from ldtools.files._top import Top
from ldtools.files._units import are_units, bare_unit, has_sure_unit, is_unit, placed_under

UNPLACED = [""]

_RULE = re.compile(r"[-=:_+]*|[0-9]+[sdn]")  # The second gives a field's width and type.
_UNIT_LABELS = ("unit", "units")
_LAST_FACT = re.compile(r"(important )?notes?|(next )?release( date)?|series id", re.I)


def rows_of_facts(top: Top, header: int) -> list[int]:
    """The labelled rows, from "Unit" to "Notes", in which an office describes each series."""
    first = top.kinds.used[0]
    labels = [row[first] for row in top.rows[header + 1 : header + 16]]
    labels = list(takewhile(lambda label: not re.search("[0-9]", label), labels))
    has_units = any(
        label.lower() in _UNIT_LABELS and not top.kinds.numbers(row)
        for label, row in zip(labels, top.rows[header + 1 :], strict=False)
    )
    is_block = has_units and _LAST_FACT.fullmatch(labels[-1])
    return list(range(header + 1, header + 1 + len(labels))) if is_block else []


def units_in_row(top: Top, header: int, i: int) -> list[str] | None:
    """Row i's unit for each column, or None if it is no row of units.

    A rule gives an empty list, and units that do not line up with the columns give `UNPLACED`.
    """
    if i >= len(top.rows) or top.is_apart(i):
        return None
    kinds, row = top.kinds, top.rows[i]
    if all(map(_RULE.fullmatch, row)):
        return []
    is_marked = row[0].startswith(top.grid.comment_marks) and top.is_comment(i)
    is_placed = True
    if top.grid.separator == " ":
        row, is_placed = _spaced_units(top, header, i, is_marked)
    elif is_marked:
        row = [without_mark(row[0]).strip(), *row[1:]]
    words, names = kinds.misplaced_text(row), top.rows[header]
    if any(row[kinds.width :]) and top.grid.separator and not any(names[kinds.width :]):
        return None
    if not words or kinds.shares_a_word(row, list(filter(kinds.numbers, top.rows[i + 1 :]))):
        return None
    labels = [row[at] for at in kinds.textual if kinds.is_present(row[at])]
    labels = [label for label in labels if not is_unit(label) and label.lower() not in _UNIT_LABELS]
    # Beside a row's label, "M" and "(withheld)" are a reason for a gap.
    is_coded = not any(len(word) > 1 and is_unit(bare_unit(word)) for word in words)
    is_lower = all(word.islower() and is_unit(bare_unit(word)) for word in words)
    if any(label[0].isdigit() for label in labels) or (labels and is_coded and not is_lower):
        return None
    if are_units(row, kinds):
        return row if is_placed else UNPLACED
    # Words that we do not know are units too, where nothing else explains them.
    has_gaps = not all(kinds.is_present(row[at]) for at in kinds.used)
    is_headed = names[kinds.used[0]] and top.are_distinct(header) and not is_marked
    is_unlabelled = not labels and not kinds.numbers(row)
    is_wordy = _is_title_cell(top, row) or not all(word[0].isalpha() for word in words)
    is_odd = has_gaps and is_unlabelled and not is_wordy
    is_hinted = has_sure_unit(row) and not (kinds.numbers(row) or has_sure_unit(names))
    is_hinted &= not kinds.has_labels_like(row, top.rows[i + 1 :]) or is_unlabelled
    return row if is_headed and is_placed and (is_odd or is_hinted) else None


def _is_title_cell(top: Top, row: list[str]) -> bool:
    return [cell for cell in row if cell] == [row[top.kinds.used[0]]]


def _spaced_units(top: Top, header: int, i: int, is_marked: bool) -> tuple[list[str], bool]:
    """Spaces cannot show a blank, so units that are too few go by where they stand."""
    line, size = top.grid.typed(i), len(top.rows[i])
    line = without_mark(line) if is_marked else line
    words = line.split() if is_marked else top.rows[i][: top.grid.widths[i]]
    names, below = top.grid.typed(header), top.grid.typed(min(i + 1, len(top.rows) - 1))
    for guide in (without_mark(names) if top.is_comment(header) else names, below):
        is_guide = len(guide.split()) == top.kinds.width
        placed = placed_under(line, guide) if is_guide else None
        if placed and (len(words) != top.kinds.width or 0 not in placed):
            return [placed.get(at, "") for at in range(size)], True
    n_blanks = max(0, top.kinds.width - len(words))
    return ([""] * n_blanks + words + [""] * size)[:size], not n_blanks
