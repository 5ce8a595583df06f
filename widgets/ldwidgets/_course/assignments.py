"""A notebook for each student, with data that come from the name and the lecturer's secret."""

import csv
import hmac
import json
import os
import re
import secrets
import unicodedata
from collections import Counter
from collections.abc import Sequence
from io import StringIO
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np

from ldtools._core.types import Floats
from ldtools._core.wording import counted
from ldwidgets._course.copying import create
from ldwidgets._course.editions import Notebook, answer_cell, new_cell
from ldwidgets._course.questions import QUESTIONS, Task
from ldwidgets.exercises import judged

_MIN_SECRET = 16
_OPENING = """# Assignment

Set for **{student}**. The data are yours alone, so another student's numbers will not fit them.

For each question, put your result in the variable that it names, and give your reasons in the \
cell below. Add cells as you need them. Nothing here tells you whether you are right: look at the \
data, and test your method on data whose truth you know. This file will be run from the top, so \
choose **Kernel ▸ Restart Kernel and Run All Cells** before you hand it in."""
_IMPORTS = "import matplotlib.pyplot as plt\nimport numpy as np\n\nimport ldtools as ld"


def read_secret(path: Path) -> bytes:
    if len(secret := path.read_bytes().strip()) < _MIN_SECRET:
        raise ValueError(f"the secret in {path} is under {_MIN_SECRET} characters long.")
    return secret


def read_roster(path: Path) -> list[str]:
    """A name on each line, or a CSV file with a column called `name`."""
    try:
        text = unicodedata.normalize("NFC", path.read_text(encoding="utf-8-sig"))
    except UnicodeError:
        raise ValueError(f"{path} is not UTF-8 text. Save it as CSV UTF-8.") from None
    lines = text.splitlines()
    for separator in ",;\t":
        header, *rows = list(csv.reader(StringIO(text), delimiter=separator)) or [[]]
        if "name" in (columns := [each.strip().lower() for each in header]):
            lines = ["".join(row[columns.index("name") :][:1]) for row in rows]
            break
    else:
        if path.suffix.lower() == ".csv" and re.search("[,;\t]", "".join(lines[:1])):
            raise ValueError(f"{path} has several columns. Head one of them `name`.")
    names = [" ".join(line.split()) for line in lines if line.strip()]
    if not names:
        raise ValueError(f"{path} holds no name.")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{path} has {twice[0]!r} twice. Add a student number to tell them apart.")
    return names


def variable_of(name: str) -> str:
    return f"answer_{name.replace('.', '_')}"


def _signed(secret: bytes, *parts: Any) -> str:
    return hmac.new(secret, json.dumps(parts).encode(), "sha256").hexdigest()


def task_for(secret: bytes, student: str, name: str) -> Task:
    seed = int(_signed(secret, "seed", student, name), 16)
    return QUESTIONS[name].make(np.random.default_rng(seed))


def _seal(secret: bytes, student: str, tasks: dict[str, Task]) -> str:
    """It covers the data too, so that a version that would draw other numbers marks nobody."""
    return _signed(secret, "seal", student, {name: _data(task) for name, task in tasks.items()})


def _literal(values: Floats) -> str:
    numbers = fill(
        ", ".join(f"{value:.6g}" for value in values.ravel()), 96, break_on_hyphens=False
    )
    return f"np.array([\n{numbers}\n])" + (f".reshape{values.shape}" if values.ndim > 1 else "")


def _data(task: Task) -> str:
    lines = [f"{name} = {_literal(values)}" for name, values in task.data.items()]
    return "\n".join([f"# Your data: {', '.join(task.data)}. Run this cell as it is.", *lines])


def _notebook(secret: bytes, student: str, names: Sequence[str]) -> Notebook:
    tasks = {name: task_for(secret, student, name) for name in names}
    as_text = re.sub(r"[!-/:-@\[-`{-~]", lambda sign: f"&#{ord(sign[0])};", student)
    cells = [
        new_cell("markdown", "title", _OPENING.format(student=as_text)),
        new_cell("code", "imports", _IMPORTS),
    ]
    for name, task in tasks.items():
        question = f"### Question {name} · {QUESTIONS[name].title}\n\n{QUESTIONS[name].text}"
        cells += [
            new_cell("markdown", f"question-{name}", question),
            new_cell("code", f"data-{name}", _data(task), jupyter={"source_hidden": True}),
            new_cell("code", f"work-{name}", f"{variable_of(name)} = ..."),
            answer_cell(name),
        ]
    stamp = {"student": student, "questions": list(names), "seal": _seal(secret, student, tasks)}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "ldtools": stamp | {"solutions": False}}
    return Notebook.of({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})


def _chosen(only: Sequence[str]) -> list[str]:
    for word in only:
        if not any(word.upper() in (name, name[:2]) for name in QUESTIONS):
            raise ValueError(f"there is no question {word!r}. Choose from {', '.join(QUESTIONS)}.")
    wanted = {word.upper() for word in only}
    return [name for name in QUESTIONS if not only or wanted & {name, name[:2]}]


def _file_name(student: str, *, is_shared: bool = False) -> str:
    """A name that is safe on any system. The checksum parts students whose names look alike."""
    plain = re.sub(r"[^\w]+", "-", student).strip("-_")[:50]
    suffix = f"-{_signed(b'', student)[:6]}" if is_shared or not plain else ""
    return f"{plain}{suffix}.ipynb".lstrip("-")


def assign(roster: Path, folder: Path, secret_file: Path, only: Sequence[str] = ()) -> None:
    """Write the notebooks that are missing, so that a late student can be added to the roster."""
    students, names = read_roster(roster), _chosen(only)
    if folder.resolve() in secret_file.resolve().parents:
        raise ValueError(f"the secret must be kept outside {folder}, which you will hand out.")
    is_new = not secret_file.exists()
    secret = secrets.token_hex(32).encode() if is_new else read_secret(secret_file)
    likes = Counter(_file_name(student).casefold() for student in students)
    missing = {}
    for student in students:
        path = folder / _file_name(student, is_shared=likes[_file_name(student).casefold()] > 1)
        book = _notebook(secret, student, names)
        if not os.path.lexists(path):
            missing[path] = book
        elif not (there := Notebook.read(path)) or there.stamp != book.stamp:
            raise FileExistsError(
                f"{path} is another assignment, or has another secret. Name a new folder."
            )
    if is_new:
        create(secret_file, secret + b"\n", mode=0o600)
        print(f"Made the secret {secret_file}. Keep it to yourself: marking needs it.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, book in missing.items():
        create(path, book.to_bytes())
    kept = f", and kept {len(students) - len(missing)}" if len(missing) < len(students) else ""
    print(f"Wrote {counted(len(missing), 'notebook')} in {folder}{kept}.")


def names_in(book: Notebook) -> list[str]:
    return [name for name in book.stamp["questions"] if name in QUESTIONS]


def tasks_of(book: Notebook, secret: bytes | None) -> dict[str, Task]:
    """The tasks as they were set, with their truths, which never enter the student's kernel."""
    if secret is None:
        raise ValueError("This is an assignment. Give --secret to mark it.")
    student = book.stamp["student"]
    tasks = {name: task_for(secret, student, name) for name in names_in(book)}
    if book.stamp.get("seal") != _seal(secret, student, tasks):
        raise ValueError(
            "This is not as it was set: the name in its metadata was changed, or it was made "
            "with another secret, or with versions of ldtools and NumPy that draw other data."
        )
    return tasks


def judge(task: Task, value: Any) -> tuple[str, str]:
    if isinstance(value, str):
        return "wrong", f"The answer should be a few numbers, not a {value}."
    verdict = judged(task.judge, value)
    if verdict.status == "blank":
        return "blank", "Not answered."
    return verdict.status, verdict.message.removeprefix("Not yet. ")
