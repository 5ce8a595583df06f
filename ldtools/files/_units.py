"""The rows between a header and its data: units, rules, and facts about each series."""

import re

from ldtools._core.wording import counted
from ldtools.files._kinds import Kinds
from ldtools.files.problems import Report

_ATOM = (
    r"(?:[GMkhdcmµμun]?(?:[gmsLVWJ]|Pa|Hz|Wh|mol|bar)|[CKh%‰$€£]|°.?|(?i:deg(?:rees?)?[ _]?[CFKT]?)"
    r"|ml|met(?:er|re)s|sec|min|hours|hr|days|mo|dy|mn|years|yr|UTC|pp[mb]|kts?|nmi|ft|lb)"
    r"(?:\^?-?[1-3]|[²³])?"
)
_UNIT = re.compile(rf"{_ATOM}(?:[ ./·]{_ATOM})*")
_RULE = re.compile(r"[-=:_+]{2,}|[0-9]+[sdn]|")  # The second gives a field's width and type.
_LABELS = ("unit", "units")
_MAX_ROWS = 16


def without_mark(line: str) -> str:
    """The line with spaces for its comment mark, so that its words keep their places."""
    return re.sub(r"^\s*(#+|%+(?![,;\t])|!+|//+)", lambda mark: " " * len(mark[0]), line)


def _bare(cell: str) -> str:
    return re.sub(r"^[(\[]([^()\[\]]*)[)\]]$", r"\1", cell).strip()


def are_units(words: list[str]) -> bool:
    """Whether most are common units. A lone letter is as likely to be a name or a code."""
    known = [word for word in words if _UNIT.fullmatch(_bare(word))]
    return 2 * len(known) > len(words) and not all(len(x) == 1 and x.isalpha() for x in known)


def under_header(top: Kinds, header: int, report: Report) -> tuple[int, list[str]]:
    """The first row of data, and the columns' units.

    A row here has words where numbers belong, and does not begin as the rows of data do.
    """
    block, first = list[list[str]](), top.used[0]
    for i in range(header + 1, len(top.rows) - 1)[: _MAX_ROWS * bool(top.numeric)]:
        row, is_placed = _cells(top, header, i)
        is_known, is_rule = are_units(top.words(row)), all(map(_RULE.fullmatch, row))
        is_label = top.fits(row, first) and row[first].lower() not in _LABELS
        is_data = is_label and (not is_known or first not in top.plain)
        is_stray = top.is_comment_at(i) or not (is_placed and top.is_even(row, top.width))
        has_words = block or len(top.words(row)) >= max(1, len(top.numbers(row)))
        if not is_rule and (is_data or not has_words or (is_stray and not is_known)):
            break
        if not (is_placed or is_rule):
            report.doubts.append(f"The units on {top.shown(i)}, do not line up with the columns.")
            return i + 1, []
        block.append(row)
    while block and (top.is_data(block[-1]) or _is_all_missing(top, block[-1])):
        block.pop()
    worded = [row for row in block if not all(map(_RULE.fullmatch, row))]
    labelled = [row for row in worded if row[first].lower() in _LABELS]
    units = next(iter(labelled + worded), [])
    if block:
        which = f"{counted(len(block), 'row')} under the header, from {top.shown(header + 1)}"
        report.say(
            f"Set aside {which}, as the columns' units or the like.",
            f"If the names are there, pass skip_rows={top.grid.lines[header]}. If data are, name "
            "their words in missing=.",
            is_doubtful=any(_may_matter(top, row, i) for i, row in enumerate(block, header + 1)),
        )
    given = [_bare(x) if top.is_present(x) and x.lower() not in _LABELS else "" for x in units]
    return header + 1 + len(block), given


def _may_matter(top: Kinds, row: list[str], i: int) -> bool:
    """Only a rule, or common units in a row that could not be data, go without a warning."""
    is_full = all(top.is_present(row[at]) for at in top.used) and not top.is_comment_at(i)
    is_odd = not are_units(top.words(row)) or any(top.fits(row, at) for at in top.used)
    return any(map(str.isalnum, "".join(row))) and (is_full or is_odd)


def _is_all_missing(top: Kinds, row: list[str]) -> bool:
    return not any(map(top.is_present, row)) and not all(map(_RULE.fullmatch, row))


def _cells(top: Kinds, header: int, i: int) -> tuple[list[str], bool]:
    """Row i without a comment mark. Spaces cannot show a blank, so there words go by position."""
    row, is_comment = top.rows[i], top.is_comment_at(i)
    if not top.is_spaced:
        return [without_mark(row[0]).strip() if is_comment else row[0], *row[1:]], True
    line, guide = top.grid.typed(i), without_mark(top.grid.typed(header))
    words = list(re.finditer(r"\S+", (without_mark(line) if is_comment else line).expandtabs()))
    spans = [name.span() for name in re.finditer(r"\S+", guide.expandtabs())]
    fits = [[at for at, (a, b) in enumerate(spans) if a < x.end() and x.start() < b] for x in words]
    cells = [word[0].strip('"') for word in words]
    is_lined_up = len(spans) == top.width and all(len(fit) == 1 for fit in fits)
    if is_lined_up and (len(words) != top.width or [0] not in fits):
        pairs = list(zip(fits, cells, strict=True))
        cells = [" ".join(x for fit, x in pairs if fit == [at]) for at in range(top.width)]
    return (cells + [""] * len(row))[: len(row)], len(cells) == top.width
