import os

import pytest

import ldtools as ld
from ldwidgets import cli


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
    first, second, *_ = sorted(folder.iterdir())
    first.write_text("mine")
    second.unlink()
    assert exit_code("lessons", folder) == 0
    assert first.read_text() == "mine"
    assert second.read_bytes() == cli.shipped_lessons()[1].read_bytes()
    assert f"Kept your own {first.name}." in capsys.readouterr().out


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
