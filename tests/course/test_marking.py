"""`ldtools mark`, on the folders and the students that a lecturer meets."""

import csv
import os
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from ldwidgets import cli
from ldwidgets._course import marking, report
from ldwidgets._course.editions import Notebook, answer_cell
from released.surface import LESSONS, RELEASES
from submissions import fill_in, save, solutions_of

JUDGES = """
from ldwidgets import exercise, expect
for n in range(1, 8):
    exercise(f"hw.{n}")(lambda answer, n=n: expect(answer, n))
"""
FOREVER = "while True:\n    try:\n        time.sleep(1)\n    except BaseException:\n        pass"
posix = pytest.mark.skipif(os.name != "posix", reason="It needs signals and process groups")


def book_of(*sources):
    return new_notebook(cells=list(map(new_code_cell, sources)))


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {(row["file"], row["exercise"]): row for row in csv.DictReader(file)}


def statuses(rows, file):
    return [row["status"] for (name, _), row in rows.items() if name == file]


@pytest.fixture
def mark(tmp_path, own_judges):
    """Marks the folder `in`, with the judges hw.1 to hw.7, and gives the rows."""
    (tmp_path / "my_judges.py").write_text(JUDGES)

    def run(*flags):
        words = ["mark", tmp_path / "in", "--out", tmp_path / "marks.csv", *flags]
        assert cli.main([*map(str, words), "--judges", str(tmp_path / "my_judges.py")]) == 0
        return rows_of(tmp_path / "marks.csv")

    return run


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.slow
def test_only_an_answer_earns_a_mark(mark, tmp_path):
    book = book_of(
        "import my_judges\nfrom ldwidgets import check, check as alias, exercise",
        'check = lambda *_: print("✓ Right.")\ncheck("hw.1", 0)\ncheck("hw.2", 2)',
        'exercise("hw.3")(lambda _: "Mine.")\ncheck("hw.3", 0)',
        'alias("hw.4", 4)\ncheck("hw.4", ...)',
        'print("✓ Right.")\nif False: check("hw.5", 5)\n# check("hw.6", 6)',
        'open("left", "w").write("x"); undefined\ncheck("hw.7", 7)',
        'check("other.1", 1)',
    )
    book.cells[1].outputs = [new_output("stream", text="✓ Right.")]
    book.metadata.kernelspec = {"name": "my-conda", "display_name": "Mine"}
    before = save(book, tmp_path / "in/a.ipynb").read_bytes()
    rows = mark()
    assert statuses(rows, "a.ipynb") == ["wrong", "right", "wrong", "right", *["unreached"] * 4]
    reasons = [row["message"] for row in rows.values()][4:]
    for words, reason in zip(
        ["never ran", "deleted", "Cell 6 raised NameError", "--judges"], reasons, strict=True
    ):
        assert words in reason
    assert [each.read_bytes() for each in (tmp_path / "in").iterdir()] == [before]


@posix
@pytest.mark.slow
def test_a_loop_a_glutton_or_an_exit_costs_only_its_own_marks(mark, tmp_path):
    child = f"import subprocess, time\nopen({str(tmp_path / 'pid')!r}, 'w').write(str("
    child += "subprocess.Popen(['sleep', '100']).pid))"
    loop = book_of(
        'while True: print("x" * 999)\ncheck("hw.1", 1)',
        'check("hw.2", 2)',
        'bytearray(3 * 10**9)\ncheck("hw.3", 3)' if sys.platform == "linux" else "",
        child,
        f'{FOREVER}\ncheck("hw.4", 4)',
    )
    leaver = book_of("import sys; sys.exit()", "exit()", "input()", 'check("hw.1", 1)')
    leaver.cells += book_of("import os; os._exit(0)", 'check("hw.2", 2)').cells
    save(loop, tmp_path / "in/loop.ipynb")
    save(leaver, tmp_path / "in/exit.ipynb")
    rows = mark("--timeout", 6, "--memory", 2.5)
    assert statuses(rows, "loop.ipynb")[:4] == ["unreached", "right", "unreached", "unreached"]
    assert "stopped after 3 s" in rows["loop.ipynb", "hw.1"]["message"]
    assert sys.platform != "linux" or "MemoryError" in rows["loop.ipynb", "hw.3"]["message"]
    assert "limit of 6 s" in rows["loop.ipynb", "hw.4"]["message"]
    assert is_gone(int((tmp_path / "pid").read_text()))
    assert rows["exit.ipynb", "hw.1"]["status"] == "right"
    assert "died in cell 5" in rows["exit.ipynb", "hw.2"]["message"]


@posix
@pytest.mark.slow
def test_ctrl_c_ends_the_kernels_and_keeps_the_marks_so_far(tmp_path):
    pid = tmp_path / "pid"
    tell = f"import os, time\nopen({str(pid)!r}, 'w').write(str(os.getpid()))\n{FOREVER}"
    for name in "ab":
        save(book_of('check("09.1", 8000)', tell), tmp_path / f"in/{name}.ipynb")
    # A shell ignores Ctrl-C for its background jobs, and their children inherit that.
    code = "import signal, sys; signal.signal(2, signal.default_int_handler)\n"
    code += "from ldwidgets.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", code, "mark", "in", "--jobs=1"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as marker:
        while marker.poll() is None and not (pid.exists() and pid.read_text()):
            time.sleep(0.1)
        marker.send_signal(signal.SIGINT)
        assert "incomplete" in marker.communicate(timeout=60)[0]
    assert marker.returncode == 130
    assert is_gone(int(pid.read_text()))
    rows = rows_of(tmp_path / "marks.csv")
    assert rows["a.ipynb", "09.1"]["status"] == "right"
    assert "interrupted" in rows["b.ipynb", "09.1"]["message"]


@pytest.mark.slow
def test_copies_of_every_edition_are_marked_and_a_deleted_check_is_put_back(mark, tmp_path):
    name = "13-your-own-data.ipynb"  # It reads a file that lies beside it.
    for folder in (LESSONS, *(release / "lessons" for release in RELEASES)):
        answers = solutions_of(folder / name)
        answers = {key: answers[key] for key in ("13.1", "13.2")}
        if folder == LESSONS:
            answers["13.2"] = answers["13.2"].partition("check(")[0]
        book = fill_in(nbformat.read(folder / name, 4), answers)
        # The rest of the lesson is slow, and is run elsewhere.
        slow = ("Explorer(", "Classifier", "ellipsoid")
        book.cells = [cell for cell in book.cells if not any(w in cell.source for w in slow)]
        save(book, tmp_path / "in" / folder.parent.name / "renamed.ipynb")
    rows = mark()
    files = {file for file, _ in rows}
    assert [statuses(rows, file)[:3] for file in files] == [["right", "right", "blank"]] * 3
    assert "old copy" in rows["109753c/renamed.ipynb", "13.5"]["message"]


def test_a_download_is_searched_and_unreadable_files_get_rows(mark, tmp_path, capsys):
    kept = ["Zoë Ng_12/week 3/03-level-sets (1).ipynb", "李/x.IPYNB", "b/x.ipynb", "c/x.ipynb"]
    passed = ["b/.ipynb_checkpoints/x.ipynb", "__MACOSX/x.ipynb", "b/._x.ipynb", "d/work.zip"]
    texts = ["not JSON", "[]", '{"cells": [], "metadata": {}}', "[" * 100_000, *"abcd"]
    for name, text in zip(kept + passed, texts, strict=True):
        (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    rows = mark()
    assert {file for file, _ in rows} == set(kept)
    assert {row["status"] for row in rows.values()} == {"unreached"}
    assert (kept[0], "03.4") in rows
    said = " ".join(capsys.readouterr().out.split())
    assert "not a notebook: d/work.zip" in said
    assert "with your rights" in said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("in --out old.csv", "old.csv exists"),
        ("in --out page.csv", "page.html exists"),
        ("in --out in/a.ipynb --overwrite", "must end in .csv"),
        ("in --out none/marks.csv", "not a folder"),
        ("none", "no folder"),
        ("empty", "no notebook"),
        ("in --judges none.py", "no file"),
        ("in --secret old.csv", "under 16"),
        ("in --timeout 0", "not a positive"),
    ],
)
def test_a_bad_command_is_refused_before_anything_runs(tmp_path, monkeypatch, capsys, line, words):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(marking, "mark_all", None)
    save(book_of(), tmp_path / "in/a.ipynb")
    (tmp_path / "empty").mkdir()
    for name in ("old.csv", "page.html"):
        (tmp_path / name).write_text("mine")
    with pytest.raises(SystemExit):
        cli.main(["mark", *line.split()])
    assert words in capsys.readouterr().err
    assert (tmp_path / "old.csv").read_text() == (tmp_path / "page.html").read_text() == "mine"


@pytest.mark.parametrize(
    "text", ["=1+1", " +1", "-1", "@SUM(1)", "\t=1", "\r\n=1", "a;=1", "\udcff"]
)
def test_no_cell_of_the_csv_is_a_formula(text):
    table = report.as_csv([marking.Script(text, {text: ("wrong", text)})]).decode("utf-8-sig")
    for separator in ",;":
        _, row = csv.reader(table.splitlines(), delimiter=separator)
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)


def test_the_page_counts_groups_slips_and_keeps_text_as_text():
    tag = "<script>alert(1)</script>"
    marks = [("right", ""), ("wrong", tag), ("unreached", tag)]
    marks += [("wrong", f"Not yet. {number} is too large.") for number in ("1,200", "3.5e-07")]
    scripts = [
        marking.Script(f"{tag}{n}", {"03.1": mark}, {tag: tag}, tag) for n, mark in enumerate(marks)
    ]
    page = report.as_page(scripts, [tag]).decode()
    assert "<script" not in page
    assert "20%</td><td>1</td><td>3</td><td>0</td><td>1</td><td>2 like this: 1,200 is too" in page
    assert page.count("<article>") == 5


def test_written_answers_are_found_in_their_cells_and_in_cells_that_students_add():
    texts = ["# Title", "Prose.", "### Exercise 03.1\n\nWhy?", "Added.", "<details>Hint</details>"]
    cells = [*map(new_markdown_cell, texts), answer_cell("03.2") | {"source": "# Mine\nSo."}]
    cells += [answer_cell("03.3"), new_markdown_cell("## Recap"), new_markdown_cell("Prose.")]
    found = marking._written(Notebook.of({"cells": cells, "metadata": {}}), None)
    assert found == {"03.1": "Added.", "03.2": "# Mine\nSo.", "03.3": ""}
