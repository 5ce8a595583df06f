"""Runs the code in a lesson's model answer, to compare what it prints with what the lesson says."""

import re
from contextlib import redirect_stdout
from io import StringIO

import nbformat

from lesson_steps import verdicts_of
from released.surface import LESSONS, lesson_code

MODEL_ANSWER = re.compile(r"<summary>Model answer.*?```python\n(.*?)```\s*```text\n(.*?)```", re.S)


def model_answer_holds(lesson):
    (path,) = LESSONS.glob(f"{lesson}-*.ipynb")
    text = "\n".join(cell.source for cell in nbformat.read(path, as_version=4).cells)
    code, shown = MODEL_ANSWER.search(text).groups()
    cells = [step for step in lesson_code(path) if step[0] == "cell" and "check(" not in step[1]]
    with redirect_stdout(StringIO()) as printed:
        verdicts_of([*cells, ("solution", code)])
    return printed.getvalue().endswith(shown)
