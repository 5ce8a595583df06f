"""Copies the lessons into a folder, where no file is ever overwritten or deleted."""

import json
import os
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from textwrap import fill

from ldtools._core.wording import counted
from ldwidgets._course.editions import Notebook

FIRST_LESSON = "00-start-here.ipynb"


def shipped_lessons() -> dict[Path, str]:
    """The course's files and no strays, with the checksum that each notebook was shipped with.

    From a wheel they lie inside the package; in an editable install, in the checkout.
    """
    package = Path(__file__).parents[1]
    for folder in (package / "notebooks", package.parent.parent / "notebooks"):
        if (listing := folder / "shipped.json").exists():
            return {folder / name: each for name, each in json.loads(listing.read_bytes()).items()}
    raise FileNotFoundError("The lessons are missing from this installation; install it again.")


def chosen_lessons(only: Sequence[str]) -> list[Path]:
    """The lessons with these numbers or names, the slides' style, and the aids they mention."""
    shipped = list(shipped_lessons())
    if not only:
        return shipped
    chosen = []
    for word in only:
        found = [p for p in shipped if word.zfill(2) in (p.name, p.stem, *_short_name(p.stem))]
        if not found:
            raise ValueError(
                f"there is no lesson {word!r}. Give --only numbers such as 03, or names such as "
                "project-rarity, and put the folder before it."
            )
        chosen += found
    text = "".join(path.read_text("utf-8") for path in chosen)
    chosen += [path for path in shipped if path.suffix == ".css"]
    aids = [path for path in shipped if path.suffix == ".csv" or path.stem == "glossary"]
    return [path for path in shipped if path in chosen or (path in aids and path.name in text)]


def _short_name(stem: str) -> list[str]:
    return [stem[:2]] if stem[:2].isdigit() else []


def read_untouched(lesson: Path) -> Notebook:
    """A shipped notebook, if it is fit to make hand-outs from."""
    book = Notebook.read(lesson)
    if book is None or book.checksum != shipped_lessons()[lesson] or book.has_answers:
        raise ValueError(
            f"{lesson} has been changed, and may hold answers. Move your work elsewhere, and "
            "restore it with git or by installing again. If you meant to edit the lesson, run "
            "`python -m scripts.prepare_lessons` in the clone."
        )
    return book


def copy_lessons(
    folder: Path, *, handout: bool = False, update: bool = False, only: Sequence[str] = ()
) -> None:
    """Write the files that are missing, and list or `update` those that are out of date."""
    copies = _notebooks(folder.glob("*.ipynb"))
    if handout and (telling := [path.name for path, copy in copies.items() if copy.has_solutions]):
        raise FileExistsError(
            f"it holds {counted(len(telling), 'notebook')} with solutions, such as {telling[0]}. "
            "Name a new folder for the hand-outs."
        )
    # Otherwise a student would get the solutions just by opening the hand-outs with `ldtools lab`.
    among_handouts = handout or any(_is_a_handout(*each) for each in copies.items())
    fresh = {
        lesson: _fresh(lesson, copies.get(folder / lesson.name), among_handouts)
        for lesson in chosen_lessons(only)
    }
    folder.mkdir(parents=True, exist_ok=True)

    n_copied = n_updated = 0
    outdated: list[str] = []
    others: list[str] = []
    for lesson, contents in fresh.items():
        target = folder / lesson.name
        if not os.path.lexists(target):
            create(target, contents)
            n_copied += 1
            continue
        copy, shipped = copies.get(target), Notebook.read(lesson)
        if copy and shipped:
            is_current = copy.is_edition_of(shipped)
        else:
            is_current = target.is_file() and target.read_bytes() == contents
        if is_current:
            continue
        if update:
            print(f"Updated {target.name}. Your copy is {_replace(target, contents).name}.")
            n_updated += 1
        else:
            (outdated if copy else others).append(target.name)

    unfit = _unfit_to_hand_out(folder) if handout else []
    kind = ", without solutions" if handout and not unfit else ""
    kind = ", as hand-outs like those that were there" if among_handouts and not handout else kind
    updated = f" and updated {n_updated}" if update else ""
    print(f"The lessons are in {folder}: copied {counted(n_copied, 'file')}{updated}{kind}.")
    if unfit:
        print("Do not hand out these. They differ from fresh hand-outs, and may hold answers:")
        print(*(f"  {name}" for name in unfit), sep="\n")
    _advise(outdated, others)


def _is_a_handout(path: Path, book: Notebook) -> bool:
    """A stamp tells under any name. With none, a notebook may be the user's own."""
    stems = tuple(lesson.stem for lesson in shipped_lessons())
    return book.is_handout and (bool(book.stamp) or path.name.startswith(stems))


def _fresh(lesson: Path, copy: Notebook | None, among_handouts: bool) -> bytes:
    if lesson.suffix != ".ipynb":
        return lesson.read_bytes()
    if among_handouts and not (copy and copy.has_solutions):
        return read_untouched(lesson).copy(handout=True).to_bytes()
    return (Notebook.read(lesson) or read_untouched(lesson)).copy(handout=False).to_bytes()


def _notebooks(paths: Iterable[Path]) -> dict[Path, Notebook]:
    return {path: book for path in sorted(paths) if (book := Notebook.read(path))}


def _unfit_to_hand_out(folder: Path) -> list[str]:
    """Read back every notebook, since Jupyter's checkpoints would be handed out too."""
    clean = [book.copy(handout=True).sources for book in _notebooks(shipped_lessons()).values()]
    books = {path: Notebook.read(path) for path in sorted(folder.rglob("*.ipynb"))}
    return [
        path.relative_to(folder).as_posix()
        for path, book in books.items()
        if not book or book.sources not in clean or book.has_solutions or book.has_answers
    ]


def create(path: Path, contents: bytes, mode: int = 0o666) -> None:
    """Write a new file, whole or not at all."""
    file = open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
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
        create(path, contents)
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
