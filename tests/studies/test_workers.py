"""Studies on other processes, and the threads that each may use."""

import builtins
import io
import os
from functools import partial

import joblib
import pytest
from distributed import Client, LocalCluster
from pandas.testing import assert_frame_equal

import ldtools as ld
from ldtools._core import settings as _settings

studies, laws = ld.studies, ld.distributions
PLANE = laws.normal(2)
STUDIES = {
    "localization_error": partial(studies.localization_error, laws.normal(), n=50),
    "delta_limit": partial(studies.delta_limit, PLANE, [1, 0], n=50),
    "diagram_slope": partial(studies.diagram_slope, PLANE, n=60),
    "clustering_accuracy": partial(studies.clustering_accuracy, laws.bimodal(), n=60),
    "ellipsoid_errors": partial(studies.ellipsoid_errors, PLANE, 0.1, n=40),
    "interval_errors": partial(studies.interval_errors, n=50),
    "interval_coverage": partial(studies.interval_coverage, n=100, methods=["smoothed"]),
    "boundary_errors": partial(studies.boundary_errors, n=1000),
    "depth_ratios": partial(studies.depth_ratios, laws.cauchy(2), n=100),
    "chart_performance": partial(studies.chart_performance, PLANE, n=100),
    "outsider_errors": partial(studies.outsider_errors, PLANE, shift=2, n=100),
}


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as workers, Client(workers) as client:
        yield client


def test_every_study_is_listed():
    takes_jobs = [
        name
        for name in studies.__all__
        if "n_jobs" in (getattr(getattr(studies, name), "__kwdefaults__", None) or {})
    ]
    assert set(takes_jobs) == {*STUDIES, "run_replicates"}


@pytest.mark.slow
@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_study_on_dask_gives_the_numbers_of_a_serial_run(cluster, study):
    with joblib.parallel_config(backend="dask"):
        shared_out = study(replicates=3)
    assert_frame_equal(shared_out, study(replicates=3), check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["dask", "loky", "multiprocessing", "threading"])
def test_workers_take_one_thread_each_and_the_callers_work_limit(cluster, backend):
    def where(_):
        return os.getpid(), _settings.current()

    with ld.settings(threads=5, work_limit=7):
        assert studies.run_replicates(where, 1)[0][1].threads == 5
        with joblib.parallel_config(backend=backend, n_jobs=2):
            places, settings = zip(*studies.run_replicates(where, 6), strict=True)
    assert {(each.threads, each.work_limit) for each in settings} == {(1, 7)}
    assert (os.getpid() in places) == (backend == "threading")


@pytest.mark.slow
def test_any_call_on_a_dask_worker_takes_one_thread(cluster):
    assert cluster.submit(_settings.current).result().threads == 1


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="containers are Linux's")
def test_a_containers_quota_limits_the_threads(monkeypatch, request):
    quota, real_open, exists = "/sys/fs/cgroup/cpu.max", open, os.path.exists

    def mock_open(path, *arguments, **options):
        is_quota = path == quota
        return io.StringIO("300000 100000") if is_quota else real_open(path, *arguments, **options)

    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(os.path, "exists", lambda path: path == quota or exists(path))
    monkeypatch.setattr(builtins, "open", mock_open)
    _settings._usable_cores.cache_clear()
    request.addfinalizer(_settings._usable_cores.cache_clear)
    assert _settings.current().threads == 3


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["multiprocessing", "loky", "threading", "sequential"])
def test_every_backend_of_joblib_gives_the_numbers_of_a_serial_run(backend):
    study = partial(STUDIES["interval_errors"], replicates=3)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        shared_out = study()
    assert_frame_equal(shared_out, study(), check_exact=True)
