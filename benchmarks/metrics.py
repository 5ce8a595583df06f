"""Local depth under other metrics: its speed, and whether `depth_clustering` stays sound."""

import warnings
from argparse import Namespace

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import adjusted_rand_score

import ldtools as ld
from benchmarks.measure import mean_and_error, peak_megabytes, report, timed

N, SAMPLES = 300, 20
TIMES = np.linspace(0, 1, 40)


def by_pdist(data: np.ndarray, tau: float, metric: str) -> np.ndarray:
    """What a careful user would write: the whole table, and at each row only the rows in reach."""
    table, counts = squareform(pdist(data, metric)), []
    for own in table:
        rows = np.flatnonzero(own <= tau)
        lengths, near = table[rows][:, rows], own[rows]
        holds = (np.maximum.outer(near, near) <= lengths) & (lengths <= tau)
        counts.append(np.count_nonzero(np.triu(holds, 1)))
    return np.array(counts) / (len(data) * (len(data) - 1) / 2)


def compare(n: int, d: int, metric: str) -> None:
    data = np.random.default_rng(1).normal(size=(n, d))
    work = f"{n:,} rows of {d} columns, {metric}"
    calls = {
        "tau_quantile": (
            lambda: ld.tau_quantile(data, 0.1, metric=metric),
            lambda: np.quantile(pdist(data, metric), 0.1),
        ),
        "local_depth": (
            lambda: ld.local_depth(data, tau=tau, metric=metric),
            lambda: by_pdist(data, tau, metric),
        ),
    }
    tau = calls["tau_quantile"][0]()
    for name, (own, other) in calls.items():
        ours, peer = timed(own, repeats=3), timed(other, repeats=1)
        np.testing.assert_allclose(ours.result, peer.result, rtol=1e-9)
        memory = f"{peak_megabytes(own):.0f} MB; the square table has {8e-6 * n * n:.0f} MB"
        report(f"{name}, {work}", ours, "pdist and NumPy", peer, memory)


def blobs(d: int, gap: float, step: float = 0, offset: float = 0, df: float = 0):
    def draw(random, labels):
        rows = random.normal(size=(len(labels), d))
        if df:
            rows /= np.sqrt(random.chisquare(df, (len(labels), 1)) / df)
        rows += offset + gap * np.eye(3, d, -1)[labels]
        return np.round(rows / step) * step if step else rows

    return draw


def places(spread: float, centres: list[list[float]]):
    def draw(random, labels):
        north, east = np.radians(centres)[labels].T
        middles = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        x, y, z = middles + spread * random.normal(size=(3, len(labels)))
        return np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T

    return draw


def curves(random, labels):
    shapes = np.sin(2 * np.pi * TIMES + 1.5 * labels[:, None] + random.normal(0, 0.2, (N, 1)))
    return shapes + random.normal(0, 0.2, shapes.shape)


def answers(d: int):
    def draw(random, labels):
        return random.random((N, d)) < np.where(np.arange(d) % 3 == labels[:, None], 0.9, 0.1)

    return draw


def compositions(random, labels):
    weights = random.gamma(4 + 20 * np.eye(5)[labels])
    return weights / weights.sum(axis=1, keepdims=True)


# A case draws rows, given their groups.
DESIGN = {
    "normal, 2 columns": (blobs(2, 6), ["euclidean", "cityblock", "mahalanobis", "sqeuclidean"]),
    "normal, 10 columns": (blobs(10, 8), ["euclidean", "cityblock", "chebyshev"]),
    "rounded to a half": (blobs(2, 6, step=0.5), ["euclidean", "cityblock", "mahalanobis"]),
    "the date line and a pole": (places(0.1, [[0, 180], [90, 0], [30, -150]]), ["haversine"]),
    "close groups": (blobs(2, 4), ["euclidean", "cityblock", "mahalanobis"]),
    "curves": (curves, ["euclidean", "correlation", "angular"]),
    "30 yes-or-no answers": (answers(30), ["euclidean", "hamming"]),
}
HELD_OUT = {
    "Student's t, 3 columns": (blobs(3, 9, df=3), ["euclidean", "cityblock", "seuclidean"]),
    "whole numbers, 4 columns": (blobs(4, 7, step=1), ["euclidean", "chebyshev", "cityblock"]),
    "positive, 5 columns": (blobs(5, 10, offset=8), ["canberra", "braycurtis", "cosine"]),
    "towns": (places(0.001, [[48, 2], [48, 3], [48.5, 2.5]]), ["haversine"]),
    "continents": (places(0.25, [[-80, 0], [10, 20], [30, 170]]), ["haversine"]),
    "compositions": (compositions, ["jensenshannon"]),
    "60 yes-or-no answers": (answers(60), ["jaccard"]),
}


def soundness(draw, metric: str, samples: int = SAMPLES) -> str:
    rows = []
    for random in np.random.default_rng(2026).spawn(samples):
        labels = np.arange(N) % 3
        one = ld.depth_clustering(draw(random, 0 * labels), metric=metric)
        three = ld.depth_clustering(draw(random, labels), metric=metric)
        scores = [three.labels, three.predict(draw(random, labels))]
        scores = [adjusted_rand_score(labels, each) for each in scores]
        rows.append([one.n_clusters == 1, three.n_clusters == 3, *scores])
    return mean_and_error(rows)


def run(_: Namespace) -> None:
    for case in [(1000, 2, "cityblock"), (4000, 2, "cityblock"), (2000, 50, "correlation")]:
        compare(*case)
    print(f"n = {N}: one group stays whole, three are counted, their ARI, and that of new rows")
    warnings.simplefilter("ignore")
    with ld.settings(progress=False, threads=1):
        for title, cases in [("design", DESIGN), ("held out", HELD_OUT)]:
            for name, (draw, metrics) in cases.items():
                for metric in metrics:
                    print(f"{title}: {name}, {metric}: {soundness(draw, metric)}", flush=True)
