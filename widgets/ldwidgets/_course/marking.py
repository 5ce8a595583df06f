"""Finds the notebooks under a folder, runs them again and judges their answers anew."""

import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path

from tqdm import tqdm

from ldtools._core.wording import abridged, counted
from ldwidgets._course import assignments
from ldwidgets._course.copying import shipped_lessons
from ldwidgets._course.editions import CHECK, HEADING, PROMPT, QUESTION, Notebook, source_of
from ldwidgets._course.running import Conditions, Run, run
from ldwidgets.exercises import all_judges

UNREACHED = "unreached"


@dataclass
class Script:
    """One submission, as marked. `marks` holds each exercise's status and message."""

    file: str
    marks: dict[str, tuple[str, str]] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    student: str = ""


def find_notebooks(folder: Path) -> tuple[dict[str, Path], list[str]]:
    """The notebooks by their paths within the folder, and the other files."""
    if folder.is_file():
        paths = {folder.name: folder}
    elif folder.is_dir():
        found = {path.relative_to(folder): path for path in sorted(folder.rglob("*"))}
        paths = {
            name.as_posix(): path
            for name, path in found.items()
            if path.is_file() and not any(part.startswith((".", "__")) for part in name.parts)
        }
    else:
        raise FileNotFoundError(f"there is no folder {folder}.")
    books = {name: path for name, path in paths.items() if path.suffix.lower() == ".ipynb"}
    if not books:
        raise FileNotFoundError(f"{folder} holds no notebook. Unpack any archive first.")
    return books, [name for name in paths if name not in books]


def mark_all(
    paths: dict[str, Path], conditions: Conditions, secret: bytes | None, jobs: int
) -> list[Script]:
    """After Ctrl-C, `conditions.stop` is set, and what was not yet run is unreached."""
    # All are read first, so that no student's code can alter what another is marked on.
    books = {file: Notebook.read(path) for file, path in paths.items()}
    if secret is None and any(book and "student" in book.stamp for book in books.values()):
        print("Some notebooks are assignments, which need --secret.", file=sys.stderr)
    lessons = {path.stem: book for path in shipped_lessons() if (book := Notebook.read(path))}
    marker = _Marker(lessons, sorted(all_judges()), conditions, secret)
    with ThreadPoolExecutor(jobs) as pool:
        try:
            futures = [pool.submit(marker.mark, file, book) for file, book in books.items()]
            for _ in tqdm(as_completed(futures), "Marking", len(futures), unit="notebook"):
                pass
        except KeyboardInterrupt:
            conditions.stop.set()
    return [future.result() for future in futures]


def doubts(scripts: Sequence[Script], others: Sequence[str]) -> Iterator[str]:
    """What the lecturer should look into."""
    if others:
        passed = counted(len(others), "file that is not a notebook", "files that are not notebooks")
        yield f"Passed over {passed}: {abridged(others, 5)}"
    owners = Counter((each.student, *each.marks) for each in scripts if each.student)
    for (student, *names), count in owners.items():
        if count > 1:
            files = [s.file for s in scripts if s.student == student and list(s.marks) == names]
            yield f"The assignment of {student} was handed in {count} times: {', '.join(files)}"


def _family(name: str) -> str:
    return name.rpartition(".")[0] or name


@dataclass(frozen=True)
class _Marker:
    lessons: dict[str, Notebook]
    known: list[str]
    conditions: Conditions
    secret: bytes | None

    def mark(self, file: str, book: Notebook | None) -> Script:
        script, lesson = Script(file), self._lesson_of(file, book)
        names = self._exercises(book, lesson)
        try:
            if book is None:
                raise ValueError("The file cannot be read as a notebook.")
            script.written = _written(book, lesson)
            if "student" in book.stamp:
                names = assignments.names_in(book)
                self._mark_assignment(script, book)
            elif not names:
                raise ValueError("The notebook holds no exercise.")
            else:
                self._mark_lesson(script, _with_lost_checks(book, lesson), names)
        except Exception as error:  # Whatever is wrong with one file must cost no other.
            script.marks = dict.fromkeys(names or [""], (UNREACHED, str(error) or repr(error)))
        return script

    def _lesson_of(self, file: str, book: Notebook | None) -> Notebook | None:
        """Downloads are renamed, so the title comes first. An unreadable file has only a name."""
        for stem, lesson in self.lessons.items():
            if book.title == lesson.title if book else stem in file:
                return lesson
        return None

    def _exercises(self, book: Notebook | None, lesson: Notebook | None) -> list[str]:
        """Those that it checks, and their fellows, so that a deleted one is not overlooked."""
        seen = {name for each in (book, lesson) if each for name in each.exercises}
        families = set(map(_family, seen))
        return sorted(seen | {name for name in self.known if _family(name) in families})

    def _mark_lesson(self, script: Script, cells: dict[int, str], names: list[str]) -> None:
        result = run(cells, [], self.conditions)
        for name in names:
            homes = [n for n, code in cells.items() if name in dict(CHECK.findall(code))]
            if name not in self.known:
                reason = "No judge has this id. Name your module of judges with --judges."
            elif not homes:
                reason = "The notebook lacks this check: it was deleted, or this is an old copy."
            else:
                reason = _why_not(result, homes) or "The check never ran."
            script.marks[name] = result.verdicts.get(name, (UNREACHED, reason))

    def _mark_assignment(self, script: Script, book: Notebook) -> None:
        tasks = assignments.tasks_of(book, self.secret)
        script.student = book.stamp["student"]
        variables = {name: assignments.variable_of(name) for name in tasks}
        result = run(book.code, list(variables.values()), self.conditions)
        for name, variable in variables.items():
            value = result.values.get(variable)
            homes = [number for number, code in book.code.items() if variable in code]
            if value is None and variable not in result.values:
                script.marks[name] = (
                    UNREACHED,
                    _why_not(result, homes) or f"No cell sets {variable}.",
                )
            else:
                script.marks[name] = assignments.judge(tasks[name], value)


def _why_not(result: Run, homes: list[int]) -> str:
    return next((result.failures[n] for n in homes if n in result.failures), result.ending)


def _with_lost_checks(book: Notebook, lesson: Notebook | None) -> dict[int, str]:
    """The code by cell number, with the check put back wherever only that line is gone."""
    cells = book.code
    given = {cell.get("id"): source_of(cell) for cell in lesson.cells} if lesson else {}
    for number, code in book.code.items():
        for line in CHECK.finditer(given.get(str(book.cells[number - 1].get("id")), "")):
            is_its_cell = not CHECK.search(code) and all(
                re.search(rf"\b{word}\b", code) for word in re.findall(r"\w+", line[2])
            )
            if is_its_cell and line[1] not in book.exercises:
                cells[number] += f"\n{line[0]}"
    return cells


def _written(book: Notebook, lesson: Notebook | None) -> dict[str, str]:
    """The text in each cell for an answer, and in any cell that was added under a question."""
    found: dict[str, list[str]] = {}
    heading, given = "", lesson.sources if lesson else []
    for cell, text in zip(book.cells, book.sources, strict=True):
        if cell["cell_type"] == "code":
            continue
        label = cell.get("metadata", {}).get("ldtools", {}).get("answer")
        headings = HEADING.findall(text)
        is_added = not (headings or "<details" in text or text in given)
        if label or text.startswith(PROMPT) or (is_added and re.search(_ASKS, heading)):
            question = QUESTION.match(heading)
            label = str(label or (question[1] if question else f"{book.title}: {heading}"))
            found.setdefault(label, []).append(text.replace(PROMPT, "", 1).strip())
        elif headings:
            heading = headings[-1]
    return {label: "\n\n".join(parts).strip() for label, parts in found.items()}


_ASKS = rf"^{QUESTION.pattern}|Your report"
