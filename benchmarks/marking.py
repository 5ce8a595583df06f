"""How long `ldtools mark` takes over sixty solved copies of a lesson, on all the cores."""

import os
import time
from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

import ldtools as ld
from ldwidgets import cli
from tests.submissions import fill_in, save, solutions_of

LESSONS = Path(__file__).parent.parent / "notebooks"


def mark_copies(lesson: Path, copies: int) -> str:
    book = fill_in(nbformat.read(lesson, 4), solutions_of(lesson))
    with TemporaryDirectory() as name:
        folder, out = Path(name) / "class", Path(name) / "marks.csv"
        for student in range(copies):
            save(book, folder / f"student {student}" / lesson.name)
        start, used = time.perf_counter(), sum(os.times()[:4])
        cli.main(["mark", str(folder), "--out", str(out)])
        seconds, used = time.perf_counter() - start, sum(os.times()[:4]) - used
        rows = out.read_text("utf-8").splitlines()[1:]
    right = sum(",right," in row for row in rows)
    return (
        f"{lesson.stem}, {copies} copies: {seconds:.0f} s, with {used / copies:.1f} s of processor "
        f"time for each; {right} of {len(rows)} right"
    )


def run(arguments: Namespace) -> None:
    ld.warm()
    for lesson in sorted(LESSONS.glob(f"{arguments.lesson}*.ipynb")):
        print(mark_copies(lesson, arguments.copies), flush=True)
