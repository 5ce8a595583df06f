"""The map of 40 taus by 40 levels, against Persistable's map of 40 scales by 40 densities.

Persistable needs NumPy 1, so it runs in the interpreter given as `--persistable`.
"""

import subprocess
from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import ldtools as ld
from benchmarks.measure import Timing, peak_megabytes, report, timed
from ldtools._core.cells import sample_and_cell
from ldtools._core.cloud import Cloud
from ldtools.depth._ladder import default_taus, families_of

ROUNDS = 5
ALPHAS = np.linspace(0.001, 0.04, 40)
# The steps by which Persistable's own window makes its first map, over the range that it chooses.
PEER = """
import sys, time, numpy, persistable
rows = numpy.load(sys.argv[1])
for part in (rows[:200], rows):  # The first only warms it up.
    start = time.process_time()
    model = persistable.Persistable(part, n_jobs=1)
    scale, density = model._find_end()
    model._hilbert_function(0, scale, density, 0, 40, n_jobs=1)
print(time.process_time() - start)
"""


def persistable_seconds(python: Path, rows: np.ndarray) -> float:
    with TemporaryDirectory() as folder:
        np.save(file := Path(folder) / "rows.npy", rows)
        return float(subprocess.check_output([python, "-I", "-c", PEER, file]))


def raw_counts(rows: np.ndarray) -> list[np.ndarray]:
    """What `level_map` does before it judges anything."""
    sample, cell = sample_and_cell(rows, "lens", None)
    cloud = Cloud(sample)
    families = families_of(sample, cloud.frame, cell, default_taus(cloud))
    return [family.count_components(ALPHAS) for family in families]


def compare(rows: np.ndarray, python: Path | None) -> None:
    taus = ld.level_map(rows).taus
    works = {
        "the counts": lambda: raw_counts(rows),
        "with significance": lambda: ld.level_map(rows).count_components(ALPHAS, significant=True),
        "with significance, rounded rows": lambda: ld.level_map(rows.round(2)),
        "the counts by a loop over taus": lambda: [
            ld.level_set_family(rows, tau=tau).count_components(ALPHAS) for tau in taus
        ],
    }
    ours, theirs = [], []
    for _ in range(ROUNDS):  # They take turns, since the machine's speed wanders.
        ours.append([timed(work, repeats=1).seconds for work in works.values()])
        theirs += [persistable_seconds(python, rows)] if python else []
    peer = Timing(np.median(theirs), None) if theirs else None
    for name, seconds in zip(works, np.median(ours, axis=0), strict=True):
        report(f"n = {len(rows):,}, {name}", Timing(seconds, None), "Persistable", peer)
    print(f"n = {len(rows):,}: {peak_megabytes(lambda: ld.level_map(rows)):.0f} MB at most")


def run(arguments: Namespace) -> None:
    for n in (1000, 5000):
        compare(ld.distributions.quadrimodal().sample(n, rng=0), arguments.persistable)
