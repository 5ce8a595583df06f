"""Importing, compiling, caching and interrupting."""

import _thread
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest

import ldtools as ld
from ldtools._core.runner import run_chunks

LIST_KERNELS = """
import sys
from numba.extending import is_jitted
def kernels():
    modules = [m for name, m in sys.modules.items() if name.startswith("ldtools._kernels.")]
    return {k for module in modules for k in vars(module).values() if is_jitted(k)}
"""


def run_python(code, *arguments, **environment):
    command = [sys.executable, "-c", LIST_KERNELS + dedent(code), *arguments]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.splitlines()[-1]


def test_importing_compiles_nothing_and_loads_no_heavy_library():
    code = """
    import ldtools
    heavy = {"matplotlib", "sklearn", "pandas", "ipywidgets"} & set(sys.modules)
    print(len(kernels()) > 0, [k for k in kernels() if k.signatures], heavy)
    """
    assert run_python(code) == "True [] set()"


def test_importing_hooks_nothing_process_wide():
    code = """
    import atexit, os, signal, threading, warnings
    import joblib, numba, numpy, scipy.sparse, scipy.spatial, scipy.special, scipy.stats, tqdm
    from numba.core import event
    def state():
        return repr([
            {kind: found for kind, found in event._registered.items() if found},
            warnings.filters, warnings.showwarning, numpy.geterr(),
            sys.excepthook, sys.meta_path, signal.getsignal(signal.SIGINT), dict(os.environ),
            threading.active_count(),
        ])
    before = state()
    import ldtools
    is_same, scope = state() == before, {}
    exec("def add_one(x): return x + 1", scope)
    @numba.experimental.jitclass([("x", numba.int64)])
    class Box:
        def __init__(self): self.x = 5
    print(is_same, numba.njit(scope["add_one"])(1), Box().x)
    """
    assert run_python(code) == "True 2 5"


@pytest.mark.slow
def test_a_changed_constant_is_compiled_afresh_and_one_line_says_so(tmp_path):
    junk = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(ld.__file__).parent, tmp_path / "ldtools", ignore=junk)
    # The kernel that counts for this kind is in another file than ROUNDING.
    code = """
    sys.path.insert(0, sys.argv[1])
    sys.stderr = said = __import__("io").StringIO()
    import ldtools as ld
    rows = [[0, 0], [1, 1], [-1, -1]]
    depth = ld.local_depth(rows, [0, 0], tau=0.9, kind="half-region")
    print(round(3 * depth[0]), said.getvalue().count("is compiling"))
    """
    assert [run_python(code, tmp_path, LDTOOLS_PROGRESS="1") for _ in "ab"] == ["1 1", "1 0"]
    source = copy / "_kernels" / "neighbours.py"
    source.write_text(
        source.read_text("utf-8").replace("ROUNDING = ", "ROUNDING = 0.5 + "), "utf-8"
    )
    assert run_python(code, tmp_path, LDTOOLS_PROGRESS="1") == "2 1"


@pytest.mark.slow
def test_every_kernel_runs_as_plain_python_and_gives_the_compiled_answer():
    code = """
    import warnings
    warnings.simplefilter("error", RuntimeWarning)
    import numpy as np, ldtools as ld
    space = np.random.default_rng(0).normal(size=(12, 3)).round(1)
    plane, line = space[:, :2], space[:, 0]
    from ldtools.modes import _own_neighbours
    _own_neighbours._MIN_ROWS = 0  # Otherwise only a large sample reaches this kernel, or the grid.
    from ldtools.modes._sums import GaussianSums
    crowd = GaussianSums(np.random.default_rng(0).normal(size=(1000, 2)), np.ones(1000, int))
    kinds = [{"kind": kind} for kind in ("lens", "simplicial", "half-region")]
    kinds += [{"kind": "skeleton", "beta": 3}, {"kind": "simplicial", "size": "volume"}]
    taus, wide = [1.5, np.inf], np.random.default_rng(0).normal(size=(600, 2))
    answers = [
        crowd.at(plane, wants_shift=True, gridded=True),
        *(ld.local_depth(x, tau=taus, **kind) for x in (plane, space) for kind in kinds),
        *(ld.local_depth_monte_carlo(plane, tau=2, draws=9, **kind).depth for kind in kinds[:2]),
        ld.tau_quantile(plane, 0.5, kind="simplicial"), ld.tau_quantile(wide, 0.1),
        ld.local_depth(wide[:80], [0, 0], tau=np.inf), ld.covering_pairs(plane, [0, 0], tau=2),
        ld.level_set(plane, 0.05).labels, ld.kde(plane), ld.mean_shift(plane).labels,
        ld.cluster(wide[:60]).labels, ld.excess_mass_curve(line).alphas, ld.least_lengths(line),
        ld.excess_mass_intervals(line, 0.1).intervals, ld.multimodality_test(line, draws=9).pvalue,
        ld.excess_mass_ellipsoid(plane, 0.1, method="exact").excess_mass,
        ld.excess_mass_sphere(plane, 0.1).excess_mass, ld.excess_mass_convex(plane, 0.1).vertices,
        ld.halfspace_depth(space), ld.halfspace_depth(wide, [0, 0]), ld.tukey_median(plane),
        ld.asymptotics.ellipsoid_limit(ld.distributions.normal(), 0.1).sample(1, rng=0),
    ]
    print([np.round(answer, 6).tolist() for answer in answers])
    """
    assert run_python(code, NUMBA_DISABLE_JIT="1") == run_python(code)


@pytest.mark.slow
def test_after_warming_no_form_of_input_compiles_anything():
    ld.warm()
    code = """
    import pytest
    forms = "form or flat or integers"
    assert pytest.main(["-q", "-p", "no:cacheprovider", "-k", forms, sys.argv[1]]) == 0
    print([k.__name__ for k in kernels() if k.stats.cache_misses or len(k.signatures) > 1])
    """
    assert run_python(code, str(Path(__file__).with_name("test_hard_inputs.py"))) == "[]"


def depth_at_16_points(**options):
    return lambda data: ld.local_depth(data, data[:16] / 100, tau=9, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "call"),
    [
        ((500_000, 2), depth_at_16_points(kind="lens")),
        ((40_000, 2), depth_at_16_points(kind="simplicial")),
        ((40_000, 2), depth_at_16_points(kind="simplicial", size="volume")),
        ((3000, 3), depth_at_16_points(kind="simplicial")),
        ((100_000, 20), ld.cluster),
        ((200_000, 3), ld.mean_shift),
        ((3000, 4), lambda data: ld.halfspace_depth(data, data[:2] / 100)),
        ((250, 2), lambda data: ld.excess_mass_ellipsoid(data, 0.1, method="exact")),
        ((3000, 2), lambda data: ld.excess_mass_convex(data, 0.1, method="exact")),
    ],
)
def test_an_interrupt_stops_even_one_enormous_query(shape, call, request):
    # A process started in the background inherits a deaf ear for interrupts.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    data = np.random.default_rng(0).normal(size=shape)
    call(data[:20])

    def interrupt_once_running():
        while not any(thread.name.startswith("ldtools") for thread in threading.enumerate()):
            threading.Event().wait(0.01)
        threading.Event().wait(1)
        _thread.interrupt_main()

    threading.Timer(0.1, interrupt_once_running).start()
    with ld.settings(work_limit=np.inf), pytest.raises(KeyboardInterrupt):
        call(data)
    workers = [thread for thread in threading.enumerate() if thread.name.startswith("ldtools")]
    for worker in workers:
        worker.join(5)
    assert not any(worker.is_alive() for worker in workers)


@pytest.mark.parametrize("n_items", [0, 1, 5, 1000])
def test_chunks_cover_every_item_once_and_in_order(n_items):
    parts = run_chunks(lambda rows, _: range(n_items)[rows], n_items, "")
    assert [item for part in parts for item in part] == list(range(n_items))


def test_an_error_in_a_chunk_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_chunks(lambda rows, _: 1 / (rows.stop - 100), 100, "")
