"""Installs ldtools outside the checkout, from a wheel and from a git URL, and uses it there.

The last steps run as on a JupyterHub: with the installation and the home folder read-only.
"""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

ROOT = Path(__file__).parent.parent
SOURCES = ("ldtools", "widgets", "notebooks", "pyproject.toml", "README.md", "LICENSE")
LESSON = "00-start-here.ipynb"
# Root could write anywhere, so it gives that power up.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def run(*command: object, **options) -> str:
    print("$", *command, flush=True)
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return done.stdout


def require(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"Not so: {claim}")
    print("ok:", claim, flush=True)


def make_repository(folder: Path) -> None:
    """A copy, so that uncommitted work is checked too and the checkout gains no build folder."""
    junk = shutil.ignore_patterns("__pycache__", "*.egg-info", ".ipynb_checkpoints")
    folder.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=junk)
        else:
            shutil.copy(ROOT / name, folder)
    git = [
        "git",
        "-C",
        folder,
        "-c",
        "user.name=test",
        "-c",
        "user.email=",
        "-c",
        "commit.gpgsign=0",
    ]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        run(*git, *step)


def installed_files(bin_folder: Path) -> set[str]:
    lines = run(bin_folder / "pip", "show", "--files", "ldtools-depth").split()
    return {line for line in lines if line.endswith((".py", ".ipynb", ".csv", ".typed"))}


def says_it_compiles(bin_folder: Path, *launcher: str) -> bool:
    code = "import sys, ldtools; sys.stderr = sys.stdout; ldtools.kde([0, 1, 3])"
    return "is compiling" in run(*launcher, bin_folder / "python", "-P", "-c", code)


def run_lesson(bin_folder: Path, lessons: Path, *launcher: str, **environment: str) -> str:
    """The lesson as run, in JSON."""
    execute = [bin_folder / "jupyter", "execute", "--output=done", lessons / LESSON]
    run(*launcher, *execute, env=os.environ | environment)
    return (lessons / "done.ipynb").read_text()


def served_names(bin_folder: Path, lessons: Path) -> list[str]:
    """What `ldtools lab` lists, once it answers."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port, token = probe.getsockname()[1], secrets.token_hex()
    command = [*AS_A_USER, bin_folder / "ldtools", "lab", lessons, "--no-browser", f"--port={port}"]
    server = subprocess.Popen(
        [*command, "--log-level=ERROR"], env=os.environ | {"JUPYTER_TOKEN": token}
    )
    try:
        for _ in range(120):
            try:
                url = f"http://127.0.0.1:{port}/api/contents?token={token}"
                return [
                    file["name"]
                    for file in json.load(build_opener(ProxyHandler({})).open(url))["content"]
                ]
            except URLError:
                time.sleep(0.5)
        return []
    finally:
        server.terminate()
        server.wait(30)


def check(scratch: Path) -> None:
    source, venv, home, lessons = (scratch / name for name in ("source", "venv", "home", "lessons"))
    bin_folder = venv / "bin"
    make_repository(source)
    run(sys.executable, "-m", "venv", venv)
    run(bin_folder / "pip", "install", "--no-compile", f"git+file://{source}")
    from_git = installed_files(bin_folder)
    run(bin_folder / "pip", "wheel", "--no-deps", "--wheel-dir", scratch, source)
    run(bin_folder / "pip", "install", "--force-reinstall", "--no-deps", *scratch.glob("*.whl"))
    require(
        from_git == installed_files(bin_folder), "the wheel and the git URL install the same files"
    )
    shutil.rmtree(source)

    home.mkdir()
    for name in list(os.environ):
        if name.startswith(("PYTHON", "LDTOOLS", "NUMBA", "JUPYTER", "XDG")):
            del os.environ[name]
    os.environ.update(HOME=str(home), PATH=f"{bin_folder}{os.pathsep}{os.environ['PATH']}")
    require("warm" in run(bin_folder / "ldtools", "--help"), "--help lists the commands")
    require(run(bin_folder / "ldtools", "--version").startswith("ldtools "), "--version answers")
    run(bin_folder / "ldtools", "lessons", lessons)
    require(says_it_compiles(bin_folder), "a first call says that it compiles")
    require("is compiling" not in run_lesson(bin_folder, lessons), "a lesson keeps no notice")

    shutil.rmtree(home)
    home.mkdir()
    run("chmod", "-R", "a-w", venv, home)
    (lessons / "01-local-depth.ipynb").write_text("mine")
    require(
        LESSON in served_names(bin_folder, lessons), "ldtools lab serves the lessons, read-only"
    )
    require((lessons / "01-local-depth.ipynb").read_text() == "mine", "an edit is kept")
    run_lesson(bin_folder, lessons, *AS_A_USER, JUPYTER_RUNTIME_DIR=str(scratch / "runtime"))
    require(
        not says_it_compiles(bin_folder, *AS_A_USER),
        "a user who cannot write uses the owner's compiled kernels",
    )
    require(not any(home.iterdir()), "the home folder really was read-only")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            check(Path(folder))
        finally:
            run("chmod", "-R", "u+w", folder)
