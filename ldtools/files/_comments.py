"""Tells a comment that names the columns from one that only has the right number of words."""

import csv
import re

_MARK = re.compile(r"\s*(#+|%+|!+|//+)")
# A unit in brackets belongs to the word before it.
_NAME = re.compile(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?')
_SENTENCE = re.compile(
    r"(?<![^ ])(?:[Tt]h(?:e|is|ese|at)|is|are|was|were|[Ss]ee|[Mm]ade|[Cc]opyright|\w+ed by)"
    r"(?![^ ])|^[^\W\d][\w ]*: |://| [a-z]{5,}\.$"
)
_JOINED = re.compile(r"\S (?:of|for|and|with|per|in|on|from|(?<!bx )by|[-=&]) (?!to\b|out\b)\S")
_TITLE = re.compile(
    r"(?:annual|monthly|weekly|daily|hourly|global) [a-z]+(?: [a-z]+)*"
    r"|(?!time |index |year |date )[a-z-]{3,}(?: [a-z-]{2,})* (?:data|values|readings|results|means"
    r"|measurements|observations|anomalies|records?|notes|series|stations|table|file)",
    re.I,
)


def without_mark(line: str) -> str:
    """The line with spaces for its comment mark, so that its words keep their places."""
    mark = _MARK.match(line)
    return " " * mark.end() + line[mark.end() :] if mark else line


def is_sentence(text: str) -> bool:
    """Whether words with spaces between them are prose, and so not one name each."""
    return bool(_SENTENCE.search(text.strip()) or _JOINED.search(text))


def may_be_title(text: str) -> bool:
    """Such as "Old Faithful", which only its meaning tells from "Length Mass"."""
    return re.fullmatch(r"[A-Z][a-z]{2,}( [A-Za-z][a-z]{2,})+", text.strip()) is not None


def names_in_comment(line: str, separator: str, count: int, first_row: str) -> list[str] | None:
    """The `count` names that a comment holds, if it does. `first_row` is the table's, as typed."""
    text = without_mark(line)
    if _SENTENCE.search(text.strip()) and not re.search(r"\t|[,;|]\S", text.strip()):
        return None
    # The names need not be set apart as the numbers are.
    for mark in dict.fromkeys(separator.strip(" ") + ",\t;"):
        names = [name.strip() for name in next(csv.reader([text.strip()], delimiter=mark), [])]
        names = list(filter(None, names))
        is_wordy = mark != separator and any(len(name.split()) > 3 for name in names)
        is_wordy |= mark == separator and ", " in text and any(map(_TITLE.fullmatch, names))
        if len(names) == count and (count > 1 or mark == separator) and not is_wordy:
            return names
    if separator != " " or "," in text or _TITLE.fullmatch(text.strip()):
        return None
    if _leaves_first_column_bare(text, first_row):
        return None
    for names in (re.split(r"\s{2,}", text.strip()), _NAME.findall(text)):
        if len(names) == count and not (len(names) == len(text.split()) and is_sentence(text)):
            return [name.strip('"') for name in names]
    return None


def _leaves_first_column_bare(text: str, first_row: str) -> bool:
    """As the lower line of a heading in two lines does."""
    words, values = (list(re.finditer(r"\S+", each.expandtabs())) for each in (text, first_row))
    is_indented = bool(words) and words[0].start() > max(4, values[0].end())
    has_phrases = re.search(r"\S \S", text) is not None and "  " in text.strip()
    return is_indented and (has_phrases or words[-1].start() <= values[-1].end())
