"""Copies the lessons into a folder, where no file is ever overwritten or deleted."""

import os
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from textwrap import fill

from ldtools._core.wording import counted
from ldwidgets._lessons.editions import Notebook

FIRST_LESSON = "00-start-here.ipynb"


def shipped_lessons() -> list[Path]:
    """From a wheel they lie inside the package; in an editable install, in the checkout."""
    package = Path(__file__).parents[1]
    for folder in (package / "notebooks", package.parent.parent / "notebooks"):
        if (folder / FIRST_LESSON).exists():
            return sorted(path for path in folder.iterdir() if path.suffix in (".ipynb", ".csv"))
    raise FileNotFoundError("The lessons are missing from this installation; install it again.")


def copy_lessons(folder: Path, *, handout: bool = False, update: bool = False) -> None:
    """Write the files that are missing, and list or `update` those that are out of date."""
    folder.mkdir(parents=True, exist_ok=True)
    copies = _copies_in(folder)
    if handout and (telling := [name for name, copy in copies.items() if copy.has_solutions]):
        raise FileExistsError(
            f"it holds {counted(len(telling), 'notebook')} with solutions, such as {telling[0]}. "
            "Name a new folder for the hand-outs."
        )
    # Otherwise a student would get the solutions just by opening the hand-outs with `ldtools lab`.
    handout = handout or any(copy.is_handout for copy in copies.values())

    n_copied = n_updated = 0
    outdated: list[str] = []
    others: list[str] = []
    for lesson in shipped_lessons():
        target, copy = folder / lesson.name, copies.get(lesson.name)
        shipped = Notebook.read(lesson)
        is_handout = copy.is_handout if copy else handout
        fresh = shipped.copy(handout=is_handout).to_bytes() if shipped else lesson.read_bytes()
        if not os.path.lexists(target):
            _create(target, fresh)
            n_copied += 1
            continue
        if copy and shipped:
            is_current = copy.is_edition_of(shipped)
        else:
            is_current = target.is_file() and target.read_bytes() == fresh
        if is_current:
            continue
        if update:
            print(f"Updated {target.name}. Your copy is {_replace(target, fresh).name}.")
            n_updated += 1
        else:
            (outdated if copy else others).append(target.name)

    kind = ", without solutions" if handout else ""
    updated = f" and updated {n_updated}" if update else ""
    print(f"The lessons are in {folder}: copied {counted(n_copied, 'file')}{updated}{kind}.")
    _advise(outdated, others)


def _copies_in(folder: Path) -> dict[str, Notebook]:
    """The copies of lessons by name, with those that were set aside under a longer name."""
    stems = tuple(lesson.stem for lesson in shipped_lessons())
    paths = (path for path in sorted(folder.glob("*.ipynb")) if path.name.startswith(stems))
    return {path.name: copy for path in paths if (copy := Notebook.read(path))}


def _create(path: Path, contents: bytes) -> None:
    file = path.open("xb")
    try:
        with file:
            file.write(contents)
    except BaseException:
        path.unlink()  # Half a file would be taken for the student's own.
        raise


def _replace(path: Path, contents: bytes) -> Path:
    """Put the contents in the file's place, and give the name under which the file is kept."""
    names = (path.with_stem(f"{path.stem}.old{f'-{n}' if n > 1 else ''}") for n in count(1))
    aside = path.rename(next(name for name in names if not os.path.lexists(name)))
    try:
        _create(path, contents)
    except BaseException:
        if not os.path.lexists(path):
            aside.rename(path)
        raise
    return aside


def _advise(outdated: Sequence[str], others: Sequence[str]) -> None:
    lines = []
    if outdated:
        lines.append(f"Out of date: {', '.join(outdated)}.")
    if others:
        lines.append(f"Kept your own {', '.join(others)}.")
    if lines:
        lines.append(
            "For fresh copies, close these files in Jupyter and repeat the command with --update. "
            "Yours are then kept, with .old in their names."
        )
    for line in lines:
        print(fill(line, width=80, break_on_hyphens=False))
