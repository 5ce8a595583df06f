"""The `ldtools` command."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import ldtools
from ldwidgets._lessons.copying import FIRST_LESSON, copy_lessons

_SWITCHES = {
    "--no-solutions": "write copies to hand out, with no solutions or model answers",
    "--update": "replace copies that are out of date, and keep each with .old in its name",
}
# What Jupyter and the kernels would keep in the home folder.
_HOME_FOLDERS = (
    *("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"),
    *("IPYTHONDIR", "MPLCONFIGDIR", "XDG_CACHE_HOME"),
)


def open_lab(folder: Path, flags: Sequence[str]) -> int:
    command = [sys.executable, "-m", "jupyterlab", *flags]
    if not any("default_url" in flag for flag in flags):  # The printed link then opens it too.
        command.append(f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}")
    if not any(flag.startswith("--ip") for flag in flags):
        command.append("--ip=127.0.0.1")
    # Jupyter refuses to start as root, as in most containers, unless it is told to.
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in flags:
        command.append("--allow-root")
    # Jupyter starts the first `python` on the path as its kernel, if it is not told otherwise.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    environment = os.environ | {"PATH": path}
    if not os.access(Path.home(), os.W_OK):
        own = {name: str(folder / ".ldtools" / name.lower()) for name in _HOME_FOLDERS}
        environment = own | environment
    sys.stdout.flush()
    if os.name == "posix":  # Jupyter then hears Ctrl-C and signals itself.
        os.chdir(folder)
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, cwd=folder, env=environment)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ldtools", description="A course on local depth, modes, excess mass and tails."
    )
    parser.add_argument("--version", action="version", version=f"ldtools {ldtools.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, does in {
        "lab": "copy the lessons out and open JupyterLab, passing it any further flags",
        "lessons": "only copy the lessons out, as on a JupyterHub",
    }.items():
        command = commands.add_parser(name, help=does, description=does, allow_abbrev=False)
        command.add_argument(
            "folder",
            metavar="FOLDER",
            nargs="?",
            type=Path,
            default=Path("ldtools-lessons"),
            help="where to (default: %(default)s); no file there is ever overwritten",
        )
        for switch, effect in _SWITCHES.items():
            command.add_argument(switch, action="store_true", help=effect)
    commands.add_parser("warm", help="compile every kernel now, so that no lesson has to wait")
    return parser


def _join_values(words: Sequence[str]) -> list[str]:
    """Write `--port 9000` as `--port=9000`, so that no flag's value is taken for the folder."""
    joined: list[str] = []
    for word in words:
        if joined and not word.startswith("-") and _takes_value(joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _takes_value(word: str) -> bool:
    if not word.startswith("-") or "=" in word or word in ("-h", "--help", "--", *_SWITCHES):
        return False
    from jupyterlab.labapp import LabApp  # It is slow to import, and seldom needed.

    return word.lstrip("-") not in LabApp.flags


def main(arguments: Sequence[str] | None = None) -> int:
    parser, words = _parser(), list(sys.argv[1:] if arguments is None else arguments)
    chosen, flags = parser.parse_known_args(_join_values(words) if words[:1] == ["lab"] else words)
    if flags and (chosen.command != "lab" or not flags[0].startswith("-")):
        parser.error(f"unrecognized arguments: {' '.join(flags)}")
    if chosen.command is None:
        parser.print_help()
    elif chosen.command == "warm":
        print("Compiling the kernels that are not yet cached. All of them take about a minute.")
        ldtools.warm()
    else:
        folder = chosen.folder.expanduser().absolute()
        try:
            copy_lessons(folder, handout=chosen.no_solutions, update=chosen.update)
        except OSError as error:
            parser.exit(1, f"ldtools: cannot copy the lessons to {folder}: {error}\n")
        return open_lab(folder, flags) if chosen.command == "lab" else 0
    return 0
