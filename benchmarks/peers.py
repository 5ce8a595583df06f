"""Each method beside its peer, on the same input, after a check that their answers agree."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from math import log
from typing import Any

import numpy as np
from joblib import cpu_count
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.distance import pdist
from scipy.stats import gaussian_kde
from sklearn.cluster import MeanShift
from sklearn.metrics import adjusted_rand_score

import ldtools as ld
from benchmarks.measure import Timing, peak_megabytes, timed, timed_in_r
from benchmarks.numpy_peers import numpy_lens_depth, numpy_simplicial_depth

BLOBS = ld.distributions.quadrimodal()
BANDWIDTH = 0.6
GROWTH = 4
ROUNDS, PEERS_SECONDS = 5, 20

assert_close = partial(np.testing.assert_allclose, rtol=1e-6, atol=1e-9)


@dataclass(frozen=True)
class Contest:
    """`ours` and `peer` take what `draw(n)` gives. `check` raises unless their results agree."""

    work: str
    n: int
    draw: Callable[[int], tuple[Any, ...]]
    ours: Callable[..., Any]
    peer_name: str
    peer: Callable[..., Timing | None]
    check: Callable[[Any, Any], None] = assert_close


def normal(d: int, n_points: int) -> Callable[[int], tuple[Any, ...]]:
    # The points are off the sample, since ddalpha leaves out cells with the point as a corner.
    law = ld.distributions.normal(d)
    return lambda n: (law.sample(n, rng=0), law.sample(n_points, rng=1))


def with_tau(kind: str) -> Callable[[int], tuple[Any, ...]]:
    def draw(n: int) -> tuple[Any, ...]:
        data = ld.distributions.normal(2).sample(n, rng=0)
        return data, data, ld.tau_quantile(data, 0.05, kind=kind)

    return draw


def blobs(n: int) -> tuple[Any, ...]:
    return (BLOBS.sample(n, rng=0),)


def round_blobs(n: int) -> tuple[Any, ...]:
    """SciPy's kernel takes the shape of the covariance, so the data are made exactly round."""
    data = BLOBS.sample(n, rng=0)
    return (data @ np.linalg.cholesky(np.linalg.inv(np.cov(data.T))),)


def distant_blobs(n: int) -> tuple[Any, ...]:
    """Far enough apart that there is one right answer for two methods to agree on."""
    random = np.random.default_rng(0)
    return (random.normal(random.choice([-6, 6], (n, 2))),)


def touching_blobs(n: int) -> tuple[Any, ...]:
    random = np.random.default_rng(0)
    return (random.normal(random.choice([-2.5, 2.5], (n, 2))),)


def one_bump(n: int) -> tuple[Any, ...]:
    """The most work for `cluster`, which weighs every chance peak against all the other rows."""
    return (ld.distributions.normal(2).sample(n, rng=0),)


def in_r(package: str, call: str) -> Callable[..., Timing | None]:
    return lambda *tables: timed_in_r(
        package, call, **dict(zip(("data", "points"), tables, strict=False))
    )


def in_python(function: Callable[..., Any]) -> Callable[..., Timing]:
    return lambda *arguments: timed(lambda: function(*arguments), repeats=1)


def pydpc(data: np.ndarray) -> Timing | None:
    if not find_spec("pydpc"):
        return None
    from pydpc import Cluster

    return timed(lambda: Cluster(data, autoplot=False), repeats=1)


def fast_hdbscan(data: np.ndarray) -> Timing | None:
    """With its default of 5 rows a cluster it finds thousands. The work is that of the default.

    The first call compiles, and is not timed.
    """
    if not find_spec("fast_hdbscan"):
        return None
    import fast_hdbscan

    model = fast_hdbscan.HDBSCAN(min_cluster_size=len(data) // 100, min_samples=5)
    model.fit(data)
    return timed(lambda: model.fit_predict(data), repeats=1)


def genie(data: np.ndarray) -> Timing | None:
    """It has to be told the number of clusters."""
    if not find_spec("genieclust"):
        return None
    from genieclust import Genie

    return timed(lambda: Genie(n_clusters=4).fit_predict(data), repeats=3)


def tomato(data: np.ndarray) -> Timing | None:
    """GUDHI's ToMATo, at its defaults. It is told the number of clusters."""
    if not find_spec("gudhi"):
        return None
    from gudhi.clustering.tomato import Tomato

    return timed(lambda: Tomato(n_clusters=4).fit_predict(data), repeats=3)


def kdepy(nodes: int) -> Callable[..., Timing | None]:
    """The FFT on a square grid of so many nodes to a side, read at the rows by interpolation."""

    def peer(data: np.ndarray) -> Timing | None:
        if not find_spec("KDEpy"):
            return None
        from KDEpy import FFTKDE

        def at_rows() -> np.ndarray:
            grid, heights = FFTKDE(bw=bandwidth).fit(data).evaluate(nodes)
            axes = grid[::nodes, 0], grid[:nodes, 1]
            return RegularGridInterpolator(axes, heights.reshape(nodes, nodes))(data)

        bandwidth = ld.select_bandwidth(data)
        return timed(at_rows, repeats=3)

    return peer


def binned_mean_shift(data: np.ndarray) -> np.ndarray:
    """Its kernel is a flat disc. One of twice the bandwidth has the Gaussian's variance."""
    return MeanShift(bandwidth=2 * BANDWIDTH, bin_seeding=True).fit_predict(data)


def same_deltas(ours: ld.ModeDiagram, peer: Any) -> None:
    """The two choose different kernels, so the check is of delta for pydpc's own densities."""
    same = ld.mode_diagram(ours.data, density=peer.density)
    assert_close(np.sort(same.delta)[:-4], np.sort(peer.delta)[:-4])


def same_clusters(ours: ld.Clustering, labels: np.ndarray, least: float = 0.99) -> None:
    np.testing.assert_array_less(least, adjusted_rand_score(ours.labels, labels))


def four_clusters(ours: ld.Clustering, _: np.ndarray) -> None:
    """Where groups touch, the peers draw other borders or call the rows between them noise."""
    np.testing.assert_equal(ours.n_clusters, 4)


def one_cluster(ours: ld.Clustering, _: np.ndarray) -> None:
    """HDBSCAN never gives one cluster unless it is told that it may."""
    np.testing.assert_equal(ours.n_clusters, 1)


def depth(kind: str) -> Callable[..., Any]:
    return lambda data, points, tau=np.inf: ld.local_depth(data, points, tau=tau, kind=kind)


LENS = in_r("ddalpha", "depth.betaSkeleton(points, data, beta=2)")
SIMPLICIAL = in_r("ddalpha", "depth.simplicial(points, data, exact=TRUE)")
HALFSPACE = (
    ld.halfspace_depth,
    "ddalpha",
    in_r("ddalpha", "depth.halfspace(points, data, exact=TRUE)"),
)
KMS = in_r("ks", f"kms(data, H=diag(2) * {BANDWIDTH}^2)$label")
CONTESTS = [
    Contest(
        "global lens depth, 1,000 queries", 1000, normal(2, 1000), depth("lens"), "ddalpha", LENS
    ),
    Contest(
        "global simplicial depth, 1,000 queries",
        1000,
        normal(2, 1000),
        depth("simplicial"),
        "ddalpha",
        SIMPLICIAL,
    ),
    Contest("halfspace depth, 2-D, 1,000 queries", 10_000, normal(2, 1000), *HALFSPACE),
    Contest("halfspace depth, 3-D, 100 queries", 500, normal(3, 100), *HALFSPACE),
    Contest("halfspace depth, 4-D, 20 queries", 100, normal(4, 20), *HALFSPACE),
    Contest(
        "local lens depth",
        10_000,
        with_tau("lens"),
        depth("lens"),
        "NumPy",
        in_python(numpy_lens_depth),
    ),
    Contest(
        "local simplicial depth",
        1000,
        with_tau("simplicial"),
        depth("simplicial"),
        "NumPy",
        in_python(numpy_simplicial_depth),
    ),
    Contest(
        "tau_quantile",
        10_000,
        blobs,
        partial(ld.tau_quantile, q=0.05),
        "SciPy's pdist",
        in_python(lambda data: np.quantile(pdist(data), 0.05)),
    ),
    Contest(
        "mean shift",
        2000,
        blobs,
        partial(ld.mean_shift, bandwidth=BANDWIDTH),
        "ks::kms",
        KMS,
        same_clusters,
    ),
    Contest(
        "mean shift",
        20_000,
        blobs,
        partial(ld.mean_shift, bandwidth=BANDWIDTH),
        "scikit-learn, binned seeds",
        in_python(binned_mean_shift),
        # It gives each row the nearest mode, and not the one that the row climbs to.
        partial(same_clusters, least=0.95),
    ),
    Contest("mode diagram", 10_000, blobs, ld.mode_diagram, "pydpc", pydpc, same_deltas),
    Contest(
        "kernel density",
        20_000,
        round_blobs,
        ld.kde,
        "SciPy",
        in_python(lambda data: gaussian_kde(data.T)(data.T)),
    ),
    *(
        Contest(
            "kernel density",
            100_000,
            blobs,
            ld.kde,
            f"KDEpy, {nodes}² nodes",
            kdepy(nodes),
            partial(assert_close, rtol=error, atol=0),
        )
        for nodes, error in ((128, 0.2), (512, 0.02))
    ),
    *(
        Contest(
            "cluster", n, distant_blobs, ld.cluster, "fast_hdbscan", fast_hdbscan, same_clusters
        )
        for n in (20_000, 100_000)
    ),
    Contest(
        "cluster, one bump", 20_000, one_bump, ld.cluster, "fast_hdbscan", fast_hdbscan, one_cluster
    ),
    *(
        Contest(
            "cluster, touching groups", 20_000, touching_blobs, ld.cluster, *peer, four_clusters
        )
        for peer in (("fast_hdbscan", fast_hdbscan), ("ToMATo", tomato))
    ),
    Contest("cluster", 20_000, distant_blobs, ld.cluster, "Genie", genie, same_clusters),
]


def measure(contest: Contest) -> list[str]:
    """The sides take turns, so that a busy spell of the machine slows both."""
    inputs = contest.draw(contest.n)
    ours = partial(contest.ours, *inputs)
    small = partial(contest.ours, *contest.draw(contest.n // GROWTH))
    rounds = []
    while len(rounds) < ROUNDS and sum(each[-1] for each in rounds) < PEERS_SECONDS:
        one, every = timed(ours), timed(ours, threads=cpu_count())
        peer = contest.peer(*inputs)
        if peer is None:
            return [contest.work, f"{contest.peer_name} is not installed"]
        contest.check(one.result, peer.result)
        rounds.append([timed(small).seconds, one.seconds, every.seconds, peer.seconds])
    quarter, one, every, peer = np.median(rounds, axis=0)
    times = [f"{one:.2g} s", f"{contest.peer_name}, {peer:.3g} s"]
    ratios = [f"{peer / one:.3g}", f"{peer / every:.3g}"]
    costs = [f"{peak_megabytes(ours):.1f}", f"n^{log(one / quarter, GROWTH):.1f}"]
    return [contest.work, f"{contest.n:,}", *times, *ratios, *costs]


def run(_: Namespace) -> None:
    print(f"| Work | n | One thread | Peer | Ratio | On {cpu_count()} threads | MB | Growth |")
    print("|---" * 8 + "|")
    for contest in CONTESTS:
        print("|", " | ".join(measure(contest)), "|", flush=True)
