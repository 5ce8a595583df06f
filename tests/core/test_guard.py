"""The limits on time and memory, which every public call is held to."""

import gc
import inspect
import itertools
import os
import subprocess
import sys
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np
import pytest

import ldtools as ld
from ldtools._core import budget
from ldtools._core.runner import run_chunks, with_progress
from ldtools._core.work_limit import guarded
from ldtools._kernels.caching import working_clock

TESTS = Path(__file__).parents[1]
UNLIMITED = {"settings", "warm"}


@pytest.fixture
def brief(monkeypatch):
    """Every call has a budget of 0.15 s."""
    monkeypatch.setattr(budget, "_TELLING_SECONDS", 0.02)
    with ld.settings(work_limit=0.05, threads=1):
        yield


def spin(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass


def public_code():
    for package in (ld, ld.asymptotics, ld.distributions):
        for name in sorted(set(package.__all__) - UNLIMITED):
            thing = getattr(package, name)
            if inspect.isclass(thing):
                for key, member in inspect.getmembers_static(thing):
                    code = member.func if isinstance(member, cached_property) else member
                    code = member.fget if isinstance(member, property) else code
                    if inspect.isfunction(code) and (key[0] != "_" or key == "__call__"):
                        yield f"{name}.{key}", code
            elif inspect.isfunction(thing) and package is not ld.distributions:
                yield name, thing


def test_every_public_function_and_method_is_guarded():
    assert [name for name, code in public_code() if not hasattr(code, "is_guarded")] == []


def test_every_public_function_is_in_the_walk():
    walk = "".join((TESTS / f"{name}_calls.py").read_text("utf-8") for name in ("public", "heavy"))
    functions = {name for name in ld.__all__ if inspect.isfunction(getattr(ld, name))} - UNLIMITED
    # A file has fixed limits, which are tested with the reader.
    assert {name for name in functions if f"ld.{name}" not in walk} == {"read_table"}


def test_a_loop_that_never_looks_at_the_clock_is_stopped_on_any_thread(brief):
    def refused():
        with ld.settings(work_limit=0.05), pytest.raises(ld.TooMuchWorkError) as caught:
            guarded(spin)(20)
        return str(caught.value)

    with ThreadPoolExecutor(1) as pool:
        for message in (refused(), pool.submit(refused).result()):
            assert message.startswith("spin would take over 0.15 s")
            assert "settings(work_limit=...)" in message


def test_calls_within_a_call_share_its_budget_and_no_fallback_hides_that(brief):
    @guarded
    def stubborn():
        for _ in range(2000):
            with suppress(Exception):
                guarded(spin)(0.01)

    with pytest.raises(ld.TooMuchWorkError, match="stubborn"):
        stubborn()


def test_nothing_is_interrupted_after_its_call_has_ended(brief):
    guarded(spin)(0)
    spin(0.35)
    assert not budget._watcher._calls
    assert budget.running.get() is None


def test_compiling_is_not_charged(brief):
    assert guarded(working_clock.held()(lambda: spin(0.35) or "done"))() == "done"


@pytest.mark.slow
def test_an_import_is_not_cut_short(brief, tmp_path, monkeypatch):
    slow = "import time\nend = time.process_time() + 0.5\nwhile time.process_time() < end: pass"
    (tmp_path / "slow_to_import.py").write_text(slow)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ld.TooMuchWorkError):
        guarded(lambda: (__import__("slow_to_import"), spin(20)))()
    assert sys.modules.pop("slow_to_import")


@pytest.mark.parametrize(
    "loop",
    [
        lambda step: [step() for _ in with_progress(range(10**6), 10**6, "")],
        lambda step: run_chunks(lambda *_: step(), 8, ""),
    ],
)
def test_a_hopeless_loop_is_refused_from_its_first_steps(loop, monkeypatch):
    clock, steps = [0], itertools.count(1)
    monkeypatch.setattr(budget.Budget, "spent", lambda _: clock[0])

    def step():
        clock[0] = 300 * next(steps)
        time.sleep(0.3)

    with ld.settings(threads=1), pytest.raises(ld.TooMuchWorkError, match="would take about"):
        guarded(loop)(step)
    assert clock[0] <= 900


def test_a_lack_of_memory_is_a_refusal_that_frees_the_arrays_of_the_call():
    held = []

    @guarded
    def greedy():
        held.append(weakref.ref(part := np.ones(10)))
        return part, np.empty(2**60, dtype=np.uint8)

    with pytest.raises(ld.TooMuchWorkError, match=r"more memory.*Fewer rows.*1\.00 EiB") as caught:
        greedy()
    gc.collect()
    assert caught.value
    assert held[0]() is None


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the walk forks, and limits memory")
def test_the_calls_that_are_hardest_to_hold_keep_to_the_limits():
    """`make test-limits` walks them all."""
    names = (
        r"n_clusters=(3|500)\)|^ld.depth_density_band|^ld.control_chart\(normal\(30_000"
        r"|^portrait.*(20_000|predict)|^animate"
    )
    command = [sys.executable, TESTS / "heavy_calls.py", names]
    done = subprocess.run(command, env=os.environ, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    (line,) = (line for line in done.stdout.splitlines() if "predict(MANY[:" in line)
    assert "memory" not in line
