"""The `ldtools` command."""

import argparse
import math
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from textwrap import fill

import ldtools
from ldtools._core.wording import counted
from ldwidgets._course.assignments import assign, read_secret
from ldwidgets._course.copying import FIRST_LESSON, copy_lessons, create, shipped_lessons
from ldwidgets._course.for_nbgrader import write_sources

_SWITCHES = {
    "--no-solutions": "write copies to hand out, with no solutions or model answers",
    "--update": "replace copies that are out of date, and keep each with .old in its name",
}
_RIGHTS = (
    "This runs the students' code with your rights: it can read, change and send whatever you can. "
    "Use an account or a container that holds nothing else."
)
# What Jupyter and the kernels would keep in the home folder.
_HOME_FOLDERS = (
    *("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"),
    *("IPYTHONDIR", "MPLCONFIGDIR", "XDG_CACHE_HOME"),
)


def open_lab(folder: Path, flags: Sequence[str]) -> int:
    command = [sys.executable, "-m", "jupyterlab", *flags]
    # The printed link then opens it too.
    if (folder / FIRST_LESSON).exists() and not any("default_url" in flag for flag in flags):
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
    server = subprocess.Popen(command, cwd=folder, env=environment)
    while True:  # Ctrl-C reaches Jupyter too, which needs time to stop its kernels.
        with suppress(KeyboardInterrupt):
            return server.wait()


def _path(word: str) -> Path:
    return Path(word).expanduser().absolute()


def _positive(word: str) -> float:
    if not 0 < float(word) < math.inf:
        raise argparse.ArgumentTypeError(f"{word} is not a positive number")
    return float(word)


def _add_only(command: argparse.ArgumentParser, metavar: str, effect: str) -> None:
    command.add_argument(
        "--only", nargs="+", action="extend", default=[], metavar=metavar, help=effect
    )


def _add_assign(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    does = "write each student a notebook with data of their own, and no answers or checks"
    command = add_parser("assign", help=does, description=does, allow_abbrev=False)
    add = command.add_argument
    add("roster", metavar="ROSTER", type=_path, help="a name a line, or a CSV with a column `name`")
    add("--out", metavar="FOLDER", type=_path, default="assignments", help="default: %(default)s")
    add("--secret", metavar="FILE", type=_path, required=True, help="made if it is not there")
    _add_only(command, "QUESTION", "only these parts or questions, such as A1 A3.2")


def _add_mark(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    does = "run every notebook under a folder again, and judge its answers"
    command = add_parser("mark", help=does, description=does, epilog=_RIGHTS, allow_abbrev=False)
    add, files = command.add_argument, partial(command.add_argument, nargs="+", action="extend")
    add("folder", metavar="FOLDER", type=_path, help="the submissions, which are only read")
    add("--out", metavar="CSV", type=_path, default="marks.csv", help="a page is written beside it")
    add("--overwrite", action="store_true", help="replace that file and its page")
    add("--secret", metavar="FILE", type=_path, help="the secret of `ldtools assign`")
    files("--judges", metavar="PY", type=_path, default=[], help="your modules of judges")
    files("--data", metavar="FILE", type=_path, default=[], help="files that the notebooks open")
    limit = "for each notebook, and half of it for one cell (default: %(default)s)"
    add("--timeout", metavar="SECONDS", type=_positive, default=300, help=limit)
    add("--memory", metavar="GB", type=_positive, default=4, help="for each (default: %(default)s)")
    add("--jobs", metavar="N", type=_positive, help="notebooks at once (default: one a core)")


def _check_output(out: Path, page: Path, *, overwrite: bool) -> None:
    """Find out before the wait, not after it."""
    if out.suffix.lower() != ".csv":
        raise ValueError(f"--out must end in .csv, and {out.name} does not.")
    if not (out.parent.is_dir() and os.access(out.parent, os.W_OK)):
        raise ValueError(f"{out.parent} is not a folder that you can write in.")
    for path in (out, page):
        if path.is_dir() or (os.path.lexists(path) and not overwrite):
            raise FileExistsError(f"{path} exists. Name another with --out, or give --overwrite.")


def _mark(chosen: argparse.Namespace) -> int:
    # These are slow to import, and no other command needs them.
    from joblib import cpu_count

    from ldwidgets._course import inside, marking, report, running

    out, page = chosen.out, chosen.out.with_suffix(".html")
    _check_output(out, page, overwrite=chosen.overwrite)
    paths, others = marking.find_notebooks(chosen.folder)
    if absent := [path for path in (*chosen.judges, *chosen.data) if not path.is_file()]:
        raise FileNotFoundError(f"there is no file {absent[0]}.")
    secret = read_secret(chosen.secret) if chosen.secret else None
    inside.load_judges(judges := list(map(str, chosen.judges)))
    files = [path for path in shipped_lessons() if path.suffix == ".csv"] + chosen.data
    conditions = running.Conditions(chosen.timeout, chosen.memory, judges, files)

    print(fill(_RIGHTS, 80), flush=True)
    scripts = marking.mark_all(paths, conditions, secret, math.ceil(chosen.jobs or cpu_count()))
    notes = list(marking.doubts(scripts, others))
    if is_cut_short := conditions.stop.is_set():
        notes.append("Marking was interrupted, so these marks are incomplete.")
    for path, contents in ((out, report.as_csv(scripts)), (page, report.as_page(scripts, notes))):
        (Path.write_bytes if chosen.overwrite else create)(path, contents)
    counts = Counter(status for script in scripts for status, _ in script.marks.values())
    tally = ", ".join(f"{counts[status]} {status}" for status in report.STATUSES)
    print(f"Marked {counted(len(scripts), 'notebook')}: {tally}.", *notes, sep="\n")
    print(f"The marks are in {out}, and the page is {page}.")
    return 130 if is_cut_short else 0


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
        _add_only(command, "LESSON", "only these lessons, such as 03 04 project-rarity")
        if name == "lessons":
            effect = "write source notebooks for nbgrader, into FOLDER/source"
            command.add_argument("--nbgrader", action="store_true", help=effect)
    _add_assign(commands.add_parser)
    _add_mark(commands.add_parser)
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
    if (
        not word.startswith("-")
        or "=" in word
        or word in ("-h", "--help", "--", "--only", *_SWITCHES)
    ):
        return False
    from jupyterlab.labapp import LabApp  # It is slow to import, and seldom needed.

    return word.lstrip("-") not in LabApp.flags


def _unknown(flags: Sequence[str]) -> list[str]:
    """Jupyter would pass over a mistyped --no-solutions, with the solutions already written."""
    if not flags:
        return []
    from jupyterlab.labapp import LabApp

    # A key is one name or a tuple of them.
    keys = [*LabApp.flags, *LabApp.aliases]
    known = {name for key in keys for name in ([key] if isinstance(key, str) else key)}
    names = {flag: flag.lstrip("-").partition("=")[0] for flag in flags if flag.startswith("-")}
    return [flag for flag, name in names.items() if name not in known and "." not in name]


def _copy(chosen: argparse.Namespace, folder: Path) -> None:
    try:
        if getattr(chosen, "nbgrader", False):
            write_sources(folder, chosen.only)
        else:
            copy_lessons(
                folder, handout=chosen.no_solutions, update=chosen.update, only=chosen.only
            )
    except OSError as error:
        raise OSError(f"cannot copy the lessons to {folder}: {error}") from None


def main(arguments: Sequence[str] | None = None) -> int:
    parser, words = _parser(), list(sys.argv[1:] if arguments is None else arguments)
    chosen, flags = parser.parse_known_args(_join_values(words) if words[:1] == ["lab"] else words)
    if flags and (chosen.command != "lab" or not flags[0].startswith("-")):
        parser.error(f"unrecognized arguments: {' '.join(flags)}")
    if unknown := _unknown(flags):
        parser.error(f"neither ldtools nor JupyterLab has the flag {unknown[0]}")
    if getattr(chosen, "nbgrader", False) and (chosen.no_solutions or chosen.update):
        parser.error("--nbgrader goes with neither --no-solutions nor --update")
    try:
        if chosen.command is None:
            parser.print_help()
        elif chosen.command == "warm":
            print("Compiling the kernels that are not yet cached. All of them take about a minute.")
            ldtools.warm()
        elif chosen.command == "assign":
            assign(chosen.roster, chosen.out, chosen.secret, chosen.only)
        elif chosen.command == "mark":
            return _mark(chosen)
        else:
            _copy(chosen, folder := chosen.folder.expanduser().absolute())
            return open_lab(folder, flags) if chosen.command == "lab" else 0
    except (OSError, ValueError) as error:
        parser.exit(1, f"ldtools: {error}\n")
    return 0
