"""The marks as a CSV file and as one page. Whatever a student wrote stays text in both."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from io import StringIO

from ldwidgets._course.marking import UNREACHED, Script

STATUSES = ("right", "wrong", "blank", UNREACHED)
_MAX_MESSAGE, _MAX_WRITTEN = 500, 20_000
# Where the comma is the decimal mark, a spreadsheet starts a new cell at each semicolon.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")
_NUMBERS = re.compile(r"(?<![\w.])-?\d(?:[\d,.]*\d)?(?:e[+-]?\d+)?")
_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Marks</title>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width"><style>
body { font: 16px/1.45 sans-serif; max-width: 80rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse } td, th { padding: .3rem .7rem; text-align: left }
tr { border-bottom: 1px solid #ddd } td:nth-child(2) { white-space: nowrap }
.answers { display: grid; grid-template-columns: repeat(auto-fill, minmax(19rem, 1fr)); gap: .8rem }
article { border: 1px solid #ccc; padding: .6rem .8rem; white-space: pre-wrap }
article, td:last-child { overflow-wrap: anywhere } h4 { margin: 0 0 .3rem; color: #555 }
</style>"""


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]}…"


def _as_text(text: str) -> str:
    printable = "".join(each if each.isprintable() or each > "\x9f" else " " for each in text)
    return _FORMULA.sub(r"\1'", printable)


def as_csv(scripts: Sequence[Script]) -> bytes:
    writer = csv.writer(table := StringIO())
    writer.writerow(["file", "exercise", "status", "message"])
    for script in scripts:
        owner = f"Set for {script.student}. " if script.student else ""
        for name, (status, message) in script.marks.items():
            row = script.file, name, status, _cut(owner + message, _MAX_MESSAGE)
            writer.writerow(map(_as_text, row))
    return table.getvalue().encode("utf-8-sig", "backslashreplace")


def _commonest(messages: list[str]) -> str:
    """Messages that differ only in their numbers are one slip."""
    if not messages:
        return ""
    slips = [_NUMBERS.sub("", message) for message in messages]
    slip, count = Counter(slips).most_common(1)[0]
    example = messages[slips.index(slip)].removeprefix("Not yet. ")
    return f"{count} like this: {_cut(example, _MAX_MESSAGE)}"


def _row(cells: Iterable[str], tag: str = "td") -> str:
    return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in cells)}</tr>"


def _rates(scripts: Sequence[Script]) -> Iterable[str]:
    yield "<h2>Exercises</h2><table>"
    yield _row(["Exercise", "Pass rate", *map(str.title, STATUSES), "Commonest slip"], "th")
    for name in sorted({name for script in scripts for name in script.marks} - {""}):
        marks = [script.marks[name] for script in scripts if name in script.marks]
        counts = Counter(status for status, _ in marks)
        share = counts["right"] / len(marks)
        slip = _commonest([message for status, message in marks if status == "wrong"])
        rate = f'<progress value="{share:.3f}"></progress> {share:.0%}'
        yield _row([escape(name), rate, *(str(counts[each]) for each in STATUSES), escape(slip)])
    yield "</table>"


def _files(scripts: Sequence[Script]) -> Iterable[str]:
    yield "<h2>Notebooks</h2><table>"
    yield _row(["File", "Right", "Why an exercise was not reached"], "th")
    for script in scripts:
        marks = script.marks.values()
        reasons = dict.fromkeys(_cut(why, 200) for status, why in marks if status == UNREACHED)
        score = f"{sum(status == 'right' for status, _ in marks)} of {len(marks)}"
        owner = f" (set for {script.student})" if script.student else ""
        yield _row([escape(script.file + owner), score, "<br>".join(map(escape, reasons))])
    yield "</table>"


def _written(scripts: Sequence[Script]) -> Iterable[str]:
    questions: dict[str, dict[str, str]] = defaultdict(dict)
    for script in scripts:
        for label, text in script.written.items():
            questions[label][script.file] = text
    yield "<h2>Written answers</h2>" if questions else ""
    for label, answers in sorted(questions.items()):
        yield f'<h3>{escape(label)}</h3><div class="answers">'
        for file, text in answers.items():
            if shown := escape(_cut(text, _MAX_WRITTEN)):
                yield f"<article><h4>{escape(file)}</h4>{shown}</article>"
        blank = ", ".join(file for file, text in answers.items() if not text)
        yield f"</div><p>Left blank: {escape(blank)}</p>" if blank else "</div>"


def as_page(scripts: Sequence[Script], notes: Sequence[str]) -> bytes:
    parts = [_HEAD, "<h1>Marks</h1>", *(f"<p><b>{escape(note)}</b></p>" for note in notes)]
    parts += [*_rates(scripts), *_files(scripts), *_written(scripts), "</html>"]
    return "\n".join(parts).encode("utf-8", "backslashreplace")
