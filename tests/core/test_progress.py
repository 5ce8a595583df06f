"""Progress in a real Jupyter kernel: it is shown, it is never stderr, and it goes."""

import nbformat
import pytest
from nbclient import NotebookClient

SET_UP = """
import time
from joblib import Parallel, delayed
from ldtools._core import runner
from ldtools._kernels.jit import popcount
runner._QUIET_SECONDS = 0

def slowly(work, label):
    for item in runner.with_progress(range(2), 2, label):
        time.sleep(0.11)
        work(item)

def in_a_worker():
    from ldtools._kernels.jit import np, stopped
    return stopped(np.ones(1, np.int64))
"""
CELLS = [
    SET_UP,
    "print('a'); slowly(lambda _: runner.run_chunks(lambda *_: popcount(3), 1, 'in'), 'out')",
    "slowly(str, 'once'); slowly(str, 'twice'); print('b')",
    "slowly(lambda item: 1 / (1 - item), 'failing')",
    "_ = Parallel(2)([delayed(in_a_worker)()])",
]


class Watcher(NotebookClient):
    def process_message(self, message, cell, index):
        self.shown[index] += message["content"].get("data", {}).get("text/plain", "")
        return super().process_message(message, cell, index)


@pytest.mark.slow
def test_bars_and_the_notice_of_compiling_leave_nothing_in_a_notebook(tmp_path, monkeypatch):
    monkeypatch.setenv("LDTOOLS_PROGRESS", "1")
    monkeypatch.delenv("PYTEST_CURRENT_TEST")  # With it, a kernel does not hear its workers.
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    book = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS)])
    client = Watcher(book, timeout=120, allow_errors=True)
    client.shown = [""] * len(CELLS)
    client.execute()

    assert all(words in client.shown[1] for words in ("out:", "in:", "is compiling"))
    assert "twice:" in client.shown[2]
    assert "failing:" in client.shown[3]
    left = [
        [each.get("text") or each.get("ename") or each.data for each in cell.outputs]
        for cell in book.cells
    ]
    assert left == [[], ["a\n", {}], [{}, "b\n"], [{}, "ZeroDivisionError"], []]
