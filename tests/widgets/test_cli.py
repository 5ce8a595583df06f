import errno
import os
import shutil
from types import SimpleNamespace
from unittest.mock import Mock

import nbformat
import pytest

import ldtools as ld
from ldwidgets import cli
from ldwidgets._course import copying
from ldwidgets._course.editions import Notebook

FIRST = copying.FIRST_LESSON
HINT, SOLUTION, MODEL = (
    f"<details><summary>{title}</summary>\n\n{text}\n\n</details>\n"
    for title, text in [("Hint", "Add."), ("Solution", "secret"), ("Model answer", "secret")]
)


def exit_code(*arguments):
    try:
        return cli.main([str(argument) for argument in arguments])
    except SystemExit as stop:
        return stop.code


def test_help_and_version(capsys):
    assert [exit_code(flag) for flag in ("--help", "--version", "--nonsense")] == [0, 0, 2]
    assert "warm" in (shown := capsys.readouterr().out)
    assert f"ldtools {ld.__version__}" in shown


def test_lessons_are_copied_but_never_over_an_edit(tmp_path, capsys):
    folder = tmp_path / "new" / "my lessons"
    assert exit_code("lessons", folder) == 0
    first, second, *_ = sorted(folder.glob("*.ipynb"))
    first.write_text("mine")
    fresh = second.read_bytes()
    second.unlink()
    assert exit_code("lessons", folder) == 0
    assert first.read_text() == "mine"
    assert second.read_bytes() == fresh
    assert f"Kept your own {first.name}." in capsys.readouterr().out


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def ship(tmp_path, monkeypatch):
    """Installs an edition of a small course, and gives the folder that holds it."""
    source = tmp_path / "installed"
    source.mkdir()
    listing = {source / "table.csv": ""}
    monkeypatch.setattr(copying, "shipped_lessons", lambda: listing)

    def install(claim="True.", name=FIRST):
        cells = [nbformat.v4.new_markdown_cell(text) for text in (claim, HINT + SOLUTION, MODEL)]
        cells.insert(1, nbformat.v4.new_code_cell('answer = ...\ncheck("00.1", answer)'))
        cells.append(nbformat.v4.new_code_cell("tau = 1"))
        nbformat.write(nbformat.v4.new_notebook(cells=cells), source / name)
        (source / "table.csv").write_text("x\n1\n")
        listing[source / name] = Notebook.read(source / name).checksum
        return source

    return install


def work_in(path, *, tinker=False):
    """Answer, run and save, as Jupyter would."""
    book = nbformat.read(path, 4)
    book.cells[1].update(source='answer = 3\ncheck("00.1", answer)', execution_count=7)
    book.cells[1].outputs = [nbformat.v4.new_output("stream", text="Right.")]
    book.cells.append(nbformat.v4.new_markdown_cell("My notes"))
    book.metadata.language_info = {"name": "python", "version": "3.13"}
    if tinker:
        book.cells[-2].source = "tau = 2"
        del book.cells[0]
    nbformat.write(book, path)
    return path.read_bytes()


@pytest.mark.parametrize("origin", ["command", "hand-out", "unstamped"])
def test_only_an_old_edition_is_out_of_date_and_updating_loses_nothing(
    ship, tmp_path, capsys, origin
):
    source, folder = ship("False."), tmp_path / "mine"
    if origin == "unstamped":
        shutil.copytree(source, folder)
    else:
        exit_code("lessons", folder, *["--no-solutions"] * (origin == "hand-out"))
    mine = work_in(folder / FIRST, tinker=origin != "unstamped")
    before = contents(folder)
    ship("False.")  # The same edition, with other ids for its cells.
    assert exit_code("lessons", folder) == exit_code("lessons", "--update", folder) == 0
    assert FIRST not in capsys.readouterr().out

    ship("True.")
    assert exit_code("lessons", folder) == 0
    assert f"Out of date: {FIRST}." in (said := capsys.readouterr().out)
    assert "--update" in said
    assert contents(folder) == before

    assert exit_code("lessons", folder, "--update") == 0
    assert "Your copy is 00-start-here.old.ipynb" in (said := capsys.readouterr().out)
    assert "copied 0 files and updated 1" in said
    assert (folder / "00-start-here.old.ipynb").read_bytes() == mine
    assert "True." in (text := (folder / FIRST).read_text())
    assert ("secret" in text) == (origin != "hand-out")
    exit_code("lessons", folder)
    assert FIRST not in capsys.readouterr().out


def test_each_update_keeps_its_own_old_file(ship, tmp_path):
    folder, versions = tmp_path / "mine", set()
    for claim in "abc":
        ship(claim)
        exit_code("lessons", folder, "--update")
        (folder / "table.csv").write_text(claim)
        versions |= {work_in(folder / FIRST), claim.encode()}
    assert set(contents(folder).values()) == versions


@pytest.mark.parametrize("text", ["", "[]", '{"cells": 1}', '{"cells": [], "metadata": 1}', "\xff"])
def test_a_damaged_copy_is_kept_and_can_be_replaced(ship, tmp_path, text):
    ship()
    (tmp_path / FIRST).write_text(text, "latin-1")
    assert exit_code("lessons", tmp_path) == exit_code("lessons", tmp_path, "--update") == 0
    assert (tmp_path / "00-start-here.old.ipynb").read_text("latin-1") == text
    nbformat.validate(nbformat.read(tmp_path / FIRST, 4))


def test_an_update_that_fails_leaves_the_copy_where_it_was(ship, tmp_path, monkeypatch, capsys):
    def fill_the_disk(*_):
        raise OSError(errno.ENOSPC, "No space left")

    folder = shutil.copytree(ship("False."), tmp_path / "mine")
    before = contents(folder)
    ship("True.")
    monkeypatch.setattr(copying, "create", fill_the_disk)
    assert exit_code("lessons", folder, "--update") == 1
    assert "No space left" in capsys.readouterr().err
    assert contents(folder) == before


def test_a_lesson_that_joins_hand_outs_is_one_too(ship, tmp_path):
    ship()
    exit_code("lessons", "--no-solutions", tmp_path / "class")
    ship(name="01-new.ipynb")
    exit_code("lessons", tmp_path / "class")
    assert "secret" not in (tmp_path / "class/01-new.ipynb").read_text()


def test_hand_outs_are_not_written_among_solutions(ship, tmp_path, capsys):
    folder = shutil.copytree(ship(), tmp_path / "mine")
    (folder / FIRST).rename(folder / "00-start-here.old.ipynb")
    before = contents(folder)
    assert exit_code("lessons", folder, "--no-solutions", "--update") == 1
    assert "1 notebook with solutions" in capsys.readouterr().err
    assert contents(folder) == before


def test_a_hand_out_with_no_stamp_is_updated_to_a_hand_out(ship, tmp_path):
    ship("False.")
    exit_code("lessons", folder := tmp_path / "class", "--no-solutions")
    book = nbformat.read(folder / FIRST, 4)
    del book.metadata["ldtools"]
    ship("True.")
    for flags in (["--no-solutions"], []):
        nbformat.write(book, folder / FIRST)
        assert exit_code("lessons", folder, "--update", *flags) == 0
        assert "True." in (text := (folder / FIRST).read_text())
        assert "secret" not in text


def test_a_renamed_hand_out_still_marks_its_folder(ship, tmp_path):
    ship()
    exit_code("lessons", folder := tmp_path / "class", "--no-solutions")
    (folder / FIRST).rename(folder / "week one.ipynb")
    exit_code("lessons", folder)
    assert "secret" not in (folder / FIRST).read_text()


@pytest.mark.parametrize("flag", ["--no-solution", "--nosolutions", "-no-solutions", "--nbgrader"])
def test_a_mistyped_flag_writes_nothing(tmp_path, monkeypatch, flag):
    monkeypatch.setattr(cli, "open_lab", None)
    assert exit_code("lab", tmp_path / "class", flag) == 2
    assert not any(tmp_path.iterdir())


def test_a_stray_file_among_the_lessons_is_not_copied(tmp_path, monkeypatch):
    monkeypatch.setattr(copying, "__file__", str(tmp_path / "_course/copying.py"))
    (source := tmp_path / "notebooks").mkdir()
    for name in ("table.csv", "marks.csv", "Untitled.ipynb"):
        (source / name).write_text("x")
    (source / "shipped.json").write_text('{"table.csv": ""}')
    assert exit_code("lessons", tmp_path / "class", "--no-solutions") == 0
    assert list(contents(tmp_path / "class")) == ["table.csv"]


@pytest.mark.parametrize("trace", ["answer", "scratch", "output"])
def test_a_lesson_that_was_worked_in_is_not_handed_out(ship, tmp_path, capsys, trace):
    book = nbformat.read(path := ship() / FIRST, 4)
    if trace == "answer":
        book.cells[1].source = book.cells[1].source.replace("...", "3")
    elif trace == "scratch":
        book.cells.append(nbformat.v4.new_code_cell("2 / 15"))
    else:
        book.cells[1].outputs = [nbformat.v4.new_output("stream", text="✓ Right. It is 2/15.")]
    nbformat.write(book, path)
    assert exit_code("lessons", tmp_path / "class", "--no-solutions") == 1
    assert "may hold answers" in capsys.readouterr().err
    assert not (tmp_path / "class").exists()


@pytest.mark.parametrize("place", [FIRST, "mine.ipynb", ".ipynb_checkpoints/a.ipynb"])
def test_a_folder_with_answers_is_not_said_to_be_without_solutions(ship, tmp_path, capsys, place):
    ship()
    exit_code("lessons", folder := tmp_path / "class", "--no-solutions")
    assert "without solutions" in capsys.readouterr().out
    (folder / place).parent.mkdir(exist_ok=True)
    work_in((folder / FIRST).rename(folder / place))
    exit_code("lessons", folder, "--no-solutions")
    assert "without solutions" not in (said := capsys.readouterr().out)
    assert f"  {place}" in said


def test_only_releases_some_lessons_with_the_files_that_they_need(tmp_path, capsys):
    assert exit_code("lessons", tmp_path, "--no-solutions", "--only", "03", "4") == 0
    assert {name[:2] for name in contents(tmp_path)} - {"gl", "ri"} == {"03", "04"}
    assert exit_code("lessons", tmp_path, "--only", "13", "project-paper") == 0
    assert {"penguins-field-sheet.csv", "glossary.ipynb"} <= set(contents(tmp_path))
    assert exit_code("lessons", "--only", "03", "class") == 1
    assert "no lesson 'class'" in capsys.readouterr().err


def test_the_real_hand_outs_lose_the_solutions_and_nothing_else(tmp_path):
    assert exit_code("lessons", tmp_path, "--no-solutions") == 0
    for lesson in copying.shipped_lessons():
        if lesson.suffix != ".ipynb":
            assert (tmp_path / lesson.name).read_bytes() == lesson.read_bytes()
            continue
        whole, handout = (nbformat.read(path, 4) for path in (lesson, tmp_path / lesson.name))
        nbformat.validate(handout)
        text = "\n".join(cell.source for cell in handout.cells if cell.cell_type == "markdown")
        assert 'check("' not in text.partition("<details>")[2]
        for title in ("Solution", "Model answer", "Hint", "Answer"):
            fold = f"<summary>{title}<"
            n_folds = sum(cell.source.count(fold) for cell in whole.cells)
            assert text.count(fold) == (n_folds if title in ("Hint", "Answer") else 0)
        unfolded = [cell for cell in whole.cells if "<details>" not in cell.source]
        assert [cell for cell in unfolded if cell not in handout.cells] == []


def test_a_folder_that_cannot_be_made_is_named(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert exit_code("lab", tmp_path / "file") == 1
    assert "cannot copy the lessons to" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="Windows has no root")
@pytest.mark.parametrize("user", [0, 1000])
def test_lab_listens_on_loopback_and_allows_root_only_for_root(tmp_path, monkeypatch, user):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "geteuid", lambda: user)
    monkeypatch.setattr(os, "execve", lambda _, command, __: (commands.append(command), exit(0)))
    assert exit_code("lab", "--no-browser") == 0
    assert {"--ip=127.0.0.1", "--no-browser"} <= set(commands[0])
    assert ("--allow-root" in commands[0]) == (user == 0)
    assert (tmp_path / "ldtools-lessons/00-start-here.ipynb").exists()


@pytest.mark.parametrize(
    ("line", "folder", "flags"),
    [
        ("--port 9000", "ldtools-lessons", "--port=9000"),
        ("--port 9000 mine", "mine", "--port=9000"),
        ("mine --ip 127.0.0.1 --no-browser", "mine", "--ip=127.0.0.1 --no-browser"),
        ("--no-browser mine --ServerApp.port 1", "mine", "--no-browser --ServerApp.port=1"),
        ("--update mine --no-solutions --port 1", "mine", "--port=1"),
        ("mine --only 03 04 --port 1", "mine", "--port=1"),
        ("-y 9000", "9000", "-y"),
    ],
)
def test_the_value_of_a_flag_is_never_the_folder(tmp_path, monkeypatch, line, folder, flags):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "open_lab", lambda *arguments: calls.append(arguments) or 0)
    assert exit_code("lab", *line.split()) == 0
    assert calls == [(tmp_path / folder, flags.split())]
    assert [each.name for each in tmp_path.iterdir()] == [folder]


def test_on_windows_ctrl_c_lets_jupyter_shut_down(tmp_path, monkeypatch):
    server = Mock(spec=["wait"], **{"wait.side_effect": [KeyboardInterrupt, KeyboardInterrupt, 3]})
    monkeypatch.setattr(cli, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(cli.subprocess, "Popen", lambda *_, **__: server)
    assert cli.open_lab(tmp_path, []) == 3
