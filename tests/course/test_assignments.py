"""`ldtools assign`, and the marking of what it writes."""

import csv
import inspect
import os

import nbformat
import numpy as np
import pytest

import assignment_routes
from assignment_routes import ROUTES
from ldwidgets import cli
from ldwidgets._course import assignments
from ldwidgets._course.editions import Notebook
from ldwidgets._course.questions import QUESTIONS
from submissions import save

SECRET = b"sixteen letters."


@pytest.fixture
def assign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(roster, *flags):
        (tmp_path / "roster.csv").write_text(roster, "utf-8")
        try:
            return cli.main(["assign", "roster.csv", "--out=out", "--secret=key", *flags])
        except SystemExit as stop:
            return stop.code

    return run


def data_in(path):
    cells = nbformat.read(path, 4).cells
    exec(
        "\n".join(cell.source for cell in cells if cell.id.startswith("data")),
        {"np": np},
        data := {},
    )
    return data


def test_each_student_has_other_data_and_nothing_else(assign, tmp_path):
    assert assign("Ada\nBo\n") == 0
    secret = (tmp_path / "key").read_bytes().strip()
    assert os.name != "posix" or (tmp_path / "key").stat().st_mode & 0o077 == 0
    ada, bo = (data_in(tmp_path / f"out/{name}.ipynb") for name in ("Ada", "Bo"))
    assert [name for name in ada if np.array_equal(ada[name], bo[name])] == ["sizes"]
    for name in QUESTIONS:
        for label, values in assignments.task_for(secret, "Ada", name).data.items():
            np.testing.assert_allclose(ada[label], values, rtol=1e-5)
    nbformat.validate(nbformat.read(tmp_path / "out/Ada.ipynb", 4))
    text = (tmp_path / "out/Ada.ipynb").read_bytes()
    assert [word for word in (secret, b"check(", b"rng", b"Solution") if word in text] == []
    other = assignments.task_for(SECRET, "Ada", "A1.2").data["energies"]
    assert not np.allclose(other, ada["energies"])


def test_a_late_student_is_added_and_nothing_is_overwritten(assign, tmp_path, capsys):
    assign("Ada", "--only", "A1")
    (path := tmp_path / "out/Ada.ipynb").write_bytes(mine := path.read_bytes() + b" ")
    assert assign("Ada\nBo", "--only", "a1.1", "A1.2") == 0
    assert assign("Cy\nAda", "--only", "A2") == 1
    assert "another assignment" in capsys.readouterr().err
    assert path.read_bytes() == mine
    assert sorted(each.name for each in path.parent.iterdir()) == ["Ada.ipynb", "Bo.ipynb"]


def test_names_stay_text_and_get_files_of_their_own(assign, tmp_path):
    names = ["../up", "Zoë Ng", "zoë ng", "李", "<b>*x*</b>", "Ng, Al", "???"]
    assert assign("\ufeffid;Name\n" + "".join(f"1;{name}\n" for name in names), "--only=A1.2") == 0
    books = [Notebook.read(path) for path in (tmp_path / "out").iterdir()]
    assert sorted(book.stamp["student"] for book in books) == sorted(names)
    assert len({each.name.casefold() for each in tmp_path.glob("out/*")}) == len(names)
    assert not any("<b>" in book.sources[0] for book in books)


@pytest.mark.parametrize(
    ("roster", "flags", "words"),
    [
        ("\n", [], "no name"),
        ("Ada\n Ada ", [], "'Ada' twice"),
        ("first,last\nAda,Ng", [], "Head one of them"),
        ("Ada", ["--only=A9"], "no question"),
        ("Ada", ["--secret=out/key"], "outside"),
        ("Ada", ["--secret=roster.csv"], "under 16"),
    ],
)
def test_bad_input_writes_nothing(assign, tmp_path, capsys, roster, flags, words):
    assert assign(roster, *flags) == 1
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [tmp_path / "roster.csv"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")  # The obvious calls earn warnings.
@pytest.mark.parametrize("name", QUESTIONS)
def test_a_sound_route_passes_and_neither_the_obvious_call_nor_a_copy_does(name):
    tasks = [assignments.task_for(SECRET, f"student {n}", name) for n in range(6)]
    sound, obvious = ([route(**task.data) for task in tasks] for route in ROUTES[name])

    def n_right(answers):
        pairs = zip(tasks, answers, strict=True)
        return sum(assignments.judge(task, answer)[0] == "right" for task, answer in pairs)

    assert n_right(sound) >= 5
    assert max(n_right(obvious), n_right(sound[1:] + sound[:1])) <= 2


@pytest.mark.parametrize("name", QUESTIONS)
def test_nonsense_is_wrong_and_raises_nothing(name):
    task = assignments.task_for(SECRET, "Ada", name)
    for answer in ("dict", np.nan, -1, [], [[]], [[1, 2, 3]] * 3, [-1e99, 1e99]):
        assert assignments.judge(task, answer)[0] == "wrong"
    assert assignments.judge(task, None)[0] == "blank"


@pytest.mark.slow
def test_an_assignment_is_marked_for_the_name_that_it_was_set_for(assign, tmp_path, capsys):
    (tmp_path / "key").write_bytes(SECRET)
    assign("Ada\nBo", "--only", "A3", "A4.1")
    book = nbformat.read("out/Ada.ipynb", 4)
    cells = {cell.id: cell for cell in book.cells}
    cells["imports"].source = inspect.getsource(assignment_routes)
    cells["work-A3-1"].source = "answer_A3_1 = stretches(customers)"
    cells["work-A3-2"].source = "answer_A3_2 = rate(sizes, errors, first=0)"
    cells["answer-A3-1"].source = "By the gain."
    for name in ("ada", "copy"):
        save(book, tmp_path / f"in/{name}.ipynb")
    book.metadata.ldtools.student = "Bo"
    save(book, tmp_path / "in/renamed.ipynb")

    def marks(*flags):
        assert cli.main(["mark", "in", "--overwrite", *flags]) == 0
        return list(csv.reader((tmp_path / "marks.csv").read_text("utf-8-sig").splitlines()))[1:]

    assert all("--secret" in row[3] for row in marks())
    rows = marks("--secret=key")
    assert [row[2] for row in rows] == ["right", "wrong", "blank"] * 2 + ["unreached"] * 3
    assert rows[3][3].startswith("Set for Ada.")
    assert "Ada was handed in 2 times" in capsys.readouterr().out
    assert "By the gain." in (tmp_path / "marks.html").read_text("utf-8")
