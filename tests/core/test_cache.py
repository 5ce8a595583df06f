"""Whatever is wrong with the cache of compiled code, a kernel runs."""

import builtins
import errno
import io
import os
import runpy
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from types import SimpleNamespace

import numba
import pytest
from numba.core import caching as numba_caching

from ldtools._core.runner import run_chunks
from ldtools._kernels import caching, status
from ldtools._kernels.jit import kernel

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives one tiny kernel, as a new process would find it."""
    source = tmp_path / "installed" / "tiny.py"
    source.parent.mkdir()
    source.write_text("def add_one(x):\n    return x + 1\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    home = SimpleNamespace(user_cache_dir=str(tmp_path / "home"))
    monkeypatch.setattr(numba_caching, "AppDirs", lambda **_: home)

    def start():
        caching._is_writable.cache_clear()
        caching._cache_class.cache_clear()
        return kernel(runpy.run_path(str(source), run_name=__name__)["add_one"])

    return start


def was_loaded(add_one):
    assert add_one(1) == 2
    return bool(add_one.stats.cache_hits)


def refuse_writes(monkeypatch, error, where):
    """Even to root, and behind the back of `os.access`, as an access list on Windows does."""
    refused, real_open = [], open

    def guarded(file, mode="r", *arguments, **options):
        if set(mode) & set("wx") and where(str(file)):
            refused.append(file)
            raise OSError(error, os.strerror(error))
        return real_open(file, mode, *arguments, **options)

    for module in (builtins, io):
        monkeypatch.setattr(module, "open", guarded)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("It would never end."))
    return refused


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda text: text[: len(text) // 2], lambda text: bytes(len(text))],
    ids=["empty", "cut", "zeros"],
)
def test_a_damaged_file_is_a_miss_and_is_replaced(start, tmp_path, ending, damage):
    assert not was_loaded(start())
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [was_loaded(start()), was_loaded(start())] == [False, True]


@pytest.mark.parametrize("ending", [".nbi", ".nbc"])
def test_on_a_full_disk_a_kernel_runs_uncached(start, tmp_path, monkeypatch, ending):
    refused = refuse_writes(monkeypatch, errno.ENOSPC, lambda name: ending in name)
    assert not was_loaded(start())
    assert refused
    assert not list(tmp_path.rglob("*.nb*"))


def test_a_read_only_installation_is_probed_once_and_still_read(start, tmp_path, monkeypatch):
    start()(1)
    refused = refuse_writes(monkeypatch, errno.EACCES, lambda name: "/installed/" in name)
    assert was_loaded(add_one := start())
    assert add_one(0.5) == 1.5
    assert len(refused) == 1
    assert len(list((tmp_path / "home").rglob("*.nbc"))) == 1


def test_kernels_run_where_no_folder_can_be_written(start, monkeypatch):
    refuse_writes(monkeypatch, errno.EROFS, lambda _: True)
    assert not was_loaded(add_one := start())
    assert add_one.stats.cache_path is None


@pytest.mark.parametrize("name", ["Cache", "CompileResultCacheImpl"])
def test_if_numba_renames_its_parts_caching_is_plain(start, monkeypatch, name):
    monkeypatch.delattr(numba_caching, name)
    assert [was_loaded(start()), was_loaded(start())] == [False, True]


def test_a_first_compile_works_on_any_thread_of_ipykernel_7_0(start, monkeypatch):
    header, shown = ContextVar("parent_header"), []
    header.set({"msg_id": "the cell"})

    class Publisher:
        parent_header = property(lambda _: header.get())

        def publish(self, data, **_):
            shown.append((self.parent_header["msg_id"], data.get("text/plain", "")[:20]))

    shell = SimpleNamespace(kernel=None, display_pub=Publisher())
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setenv("LDTOOLS_PROGRESS", "1")
    add_one = start()
    assert run_chunks(lambda *_: add_one(1), 1, "") == [2]
    assert ("the cell", "ldtools is compiling") in shown
    with ThreadPoolExecutor(1) as users_own:
        assert users_own.submit(add_one, 0.5).result() == 1.5
        assert users_own.submit(status.notebook_publisher).result() is None
