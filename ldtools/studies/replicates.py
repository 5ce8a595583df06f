"""Runs the replicates of a study, each on a random stream of its own."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs, wrap_non_picklable_objects

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.runner import with_progress
from ldtools._core.settings import current, settings
from ldtools._core.types import Seed
from ldtools._core.warn import silenced

T = TypeVar("T")


def run_replicates(
    experiment: Callable[[np.random.Generator], T],
    replicates: int,
    *,
    rng: Seed = 0,
    n_jobs: int | None = None,
) -> list[T]:
    """Repeat a random experiment of your own, with a progress bar and optionally in parallel.

    Parameters
    ----------
    experiment : callable
        A function that takes a `numpy.random.Generator` and returns one replicate's result. It
        should draw all its random numbers from that generator.
    replicates : int
        The number of times to call `experiment`.
    rng : int, numpy.random.Generator or None, default 0
        The seed or generator from which each replicate's random stream is spawned.
    n_jobs : int, optional
        The number of joblib workers; -1 uses every core. By default the replicates run one after
        another, unless `joblib.parallel_config` says otherwise. It changes no result.

    Returns
    -------
    list
        What `experiment` returned, in the order of the replicates.

    Examples
    --------
    >>> import ldtools as ld
    >>> len(set(ld.studies.run_replicates(lambda rng: rng.random(), 3)))
    3
    """
    streams = check_rng(rng).spawn(check_integer("replicates", replicates))
    # Where replicates run side by side, they already fill the cores.
    threads = current().threads if effective_n_jobs(n_jobs) == 1 else 1
    chosen = {"threads": threads, "work_limit": current().work_limit}
    # The multiprocessing backend can neither send a closure nor give results as they come.
    portable = wrap_non_picklable_objects(experiment, keep_wrapper=False)
    jobs = (delayed(_run_one)(portable, stream, chosen) for stream in streams)
    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:
        parallel = Parallel(n_jobs=n_jobs)
    results = parallel(jobs)
    return list(with_progress(results, len(streams), "replicates"))


def tabulate(
    measure: Callable[[int, np.random.Generator], list[dict[str, Any]]],
    sizes: list[int],
    replicates: int,
    rng: Seed,
    n_jobs: int | None,
) -> pd.DataFrame:
    """The rows that `measure(n, rng)` gives for each size and replicate, labelled with both."""

    def experiment(random: np.random.Generator) -> list[dict[str, Any]]:
        with silenced():
            return [{"n": size, **row} for size in sizes for row in measure(size, random)]

    runs = run_replicates(experiment, replicates, rng=rng, n_jobs=n_jobs)
    return pd.DataFrame([{"replicate": i, **row} for i, rows in enumerate(runs) for row in rows])


def _run_one(
    experiment: Callable[[np.random.Generator], T],
    stream: np.random.Generator,
    chosen: dict[str, Any],
) -> T:
    with settings(progress=False, **chosen):
        return experiment(stream)
