"""Whether stability tells real clusters from false ones, and foretells what a new sample gives."""

from argparse import Namespace
from functools import partial

import numpy as np

import ldtools as ld
from benchmarks.measure import over_samples
from ldtools._core.warn import silenced
from ldtools.modes._stability import best_overlaps

SAMPLES, HALVES, N = 12, 20, 400


def groups(gap, random):
    """Two skewed groups in the plane, `gap` standard deviations apart."""
    rows = random.gamma(6, size=(N, 2)) / 6**0.5
    rows[: N // 3, 0] += gap
    return rows


CASES = {
    "cluster, two groups 6 apart": (6, ld.cluster),
    "mean_shift, two groups 6 apart": (6, ld.mean_shift),
    "depth_clustering, two groups 6 apart": (6, ld.depth_clustering),
    "mode_diagram, two groups 6 apart": (6, ld.mode_diagram),
    "the tree, two groups 6 apart": (6, lambda rows: ld.cluster_tree(rows).significant()),
    "cluster, two groups 4 apart": (4, ld.cluster),
    "cluster, one bump cut in three": (0, partial(ld.cluster, n_clusters=3)),
    "mean_shift, one bump, bandwidth 0.2": (0, partial(ld.mean_shift, bandwidth=0.2)),
}


def measure(gap, method, random):
    """Means over the rows: their cluster's stability, and its overlap with a new sample's."""
    result = method(groups(gap, random))
    fresh = [method(groups(gap, random)).predict(result.data) for _ in range(3)]
    overlaps = np.mean([best_overlaps(result.labels, each, result.n_clusters) for each in fresh], 0)
    return result.stability(subsamples=HALVES)[result.labels].mean(), overlaps[result.labels].mean()


def run(_: Namespace) -> None:
    print("stability, and the overlap with the clusters of a new sample")
    with silenced():
        for name, (gap, method) in CASES.items():
            print(f"{name}: {over_samples(partial(measure, gap, method), SAMPLES)}", flush=True)
