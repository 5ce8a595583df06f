"""Walks the public calls with inputs that are long, wide, tied or have a large argument.

`python tests/heavy_calls.py [PATTERN]` runs the cases whose names match. Each has a process of its
own, held to 2 GB, under `work_limit=1`. All times are processor time. Needs Linux.
"""

import os
import re
import resource
import signal
import sys
import threading
import time
import traceback
import warnings
from tempfile import TemporaryDirectory

import numpy as np

import ldtools as ld
import ldwidgets
from public_calls import FUNCTIONS, ON_THE_LINE

MAX_SECONDS, MAX_DEAF_SECONDS, MAX_BYTES = 5, 2, 2 * 10**9
HUGE, BOX = 10**9, [[-4, -4], [4, 4]]


def normal(*shape):
    return np.random.default_rng(0).normal(size=shape)


def groups(n, d):
    return 3 * normal(3, d)[np.arange(n) % 3] + np.random.default_rng(1).normal(size=(n, d))


TABLES = {
    "long": lambda: normal(300_000, 2),
    "wide": lambda: groups(100, 20_000),
    "long and wide": lambda: groups(20_000, 30),
    "tied": lambda: np.round(2 * normal(200_000, 2)),
}
LINES = {"long": lambda: normal(10**6), "tied": lambda: np.round(20 * normal(10**6))}
X, LINE, MANY = groups(300, 2), normal(300), normal(10**6, 2)
NORMAL = ld.distributions.normal(2)


def ellipse(n=300):
    return ld.excess_mass_ellipsoid(normal(n, 2), 0.05, effort=0.02)


def intervals(n):
    return ld.excess_mass_intervals(normal(n), 0.2)


def portrait(**options):
    return ld.phase_portrait(ld.kernel_density(X, bandwidth=0.03), X, BOX, **options)


def spaced(count):
    return np.linspace(0.1, 1, count)


def animate(**options):
    with TemporaryDirectory() as folder:
        ldwidgets.DepthExplorer().animate("tau", f"{folder}/film.gif", **options)


# Calls that public_calls.py lacks, or that have an argument or a method to make large.
LARGE = """
ld.as_dataframe(MANY)
ld.basins(ld.distributions.bimodal(), MANY)
ld.cluster(normal(4000, 2), n_clusters=500)
ld.cluster(groups(100, 20_000), n_clusters=3)
ld.cluster(groups(5000, 500), n_clusters=3)
ld.cluster(normal(20_000, 2), n_clusters=10_000)
ld.cluster(X).stability(subsamples=HUGE)
ld.cluster(normal(10_000, 2)).summary()
ld.cluster(X).predict(MANY)
ld.cluster_tree(normal(20_000, 2), neighbors=19_000)
ld.cluster_tree(normal(20_000, 2), tau=0.05).significant()
ld.control_chart(normal(30_000, 2))
ld.control_chart(normal(3000, 2)).average_run_length(MANY)
ld.control_chart(normal(3000, 3), directions=10**6)
ld.critical_bandwidth(normal(5000), modes=2000)
ld.dd_classifier(normal(6000, 2), np.arange(6000) % 300)
ld.dd_classifier(X, X[:, 0] > 0).decision_function(MANY)
ld.depth_clustering(normal(20_000, 2), tau=0.05, neighbors=19_000)
ld.depth_clustering(X).paths_from(MANY)
ld.depth_clustering(X).stability(subsamples=HUGE)
ld.depth_density(LINE, MANY[:, 0], tau=spaced(1000))
ld.depth_density_band(normal(80_000), tau=0.1)
ld.depth_density_band(LINE, np.linspace(-3, 3, 25_000), tau=spaced(40))
ld.depth_density_band(LINE, np.linspace(-3, 3, 20_000), tau=1, simultaneous=True)
ld.excess_mass_convex(X, 0.05, grid=HUGE)
ld.excess_mass_convex(X, 0.05, grid=12).contains(MANY)
ld.excess_mass_curve(normal(3000), n_intervals=1000)
ld.excess_mass_curve(normal(3000))(spaced(10**6))
ld.excess_mass_ellipsoid(X, 0.05, effort=HUGE)
ld.excess_mass_ellipsoid(X, 0.05, method="subsets", draws=HUGE)
ld.excess_mass_intervals(normal(100_000), 0.2, n_intervals=50_000)
ld.excess_mass_sphere(normal(10_000, 3), 0.01, effort=HUGE)
ellipse().outline(HUGE)
ellipse().center_interval()
ellipse(20_000).center_interval(method="subsampling")
ellipse(20_000).semi_axes_interval()
ellipse(20_000).center_region()
ellipse(20_000).bounds()
intervals(200_000).center_interval()
intervals(200_000).ends_interval()
ld.examine(np.round(MANY, 1)).as_if_exact()
repr(ld.examine(groups(100, 20_000)))
repr(ld.examine(MANY))
ld.fit_refined_depth(normal(3000, 2)).interval(MANY)
ld.fit_refined_depth(normal(30_000, 2)).contour_interval(1e-6)
ld.fit_refined_depth(normal(30_000, 2)).contour(0.1)
ld.gradient_flow(NORMAL, MANY)
ld.halfspace_depth(normal(20_000, 3), directions=10**6)
ld.huber_line(*MANY.T)
ld.kde(normal(20_000, 2), MANY, bandwidth=1e-3)
ld.kernel_density(X).sample(HUGE)
ld.least_lengths(normal(3000), n_intervals=1000)
ld.least_volumes(ld.least_ellipses(X[:60]) * 10_000)
ld.level_map(X, taus=spaced(100_000))
ld.level_map(normal(2000, 2)).count_components(spaced(10**6), significant=True)
ld.level_set(normal(20_000, 2), 0.05, tau=0.1).bounds()
ld.level_set(normal(20_000, 2), 0.05, tau=0.1).polygons()
ld.level_set(X, 0.02).nearest_component(MANY)
ld.level_set_family(X).count_components(spaced(10**6))
ld.level_set_family(X).density_at(MANY)
ld.local_depth(X, tau=spaced(10**6))
ld.local_depth(LINE, tau=spaced(10**6))
ld.local_depth(normal(5000, 2), tau=1, metric=lambda a, b: abs(a - b).sum())
ld.local_depth_monte_carlo(X, tau=1, draws=HUGE)
ld.localization_constants(HUGE)
ld.localization_constants(6, kind="simplicial")
ld.mean_shift(normal(20_000, 2), bandwidth=0.005)
ld.mean_shift(X).paths_from(MANY)
ld.mean_shift(X).stability(subsamples=HUGE)
ld.min_volume_ellipsoid(X, effort=HUGE)
ld.mode_diagram(X, draws=HUGE)
ld.mode_diagram(normal(20_000, 2)).paths
ld.multimodality_test(LINE, draws=HUGE)
ld.multimodality_test(normal(3000), modes=1000)
portrait(size=20_000)
portrait(size=3000)
portrait(size=300).predict(MANY[:100_000])
portrait(size=300).predict(MANY)
portrait(size=300).paths_from(MANY)
portrait(size=300).separatrices
ld.select_bandwidth(MANY)
ld.silhouette(normal(3000), spaced(10**6))
ld.tau_approximation(NORMAL, tau=1).gradient(MANY)
ld.tau_risk(X, taus=spaced(100_000))
NORMAL.sample(HUGE)
NORMAL.local_depth(MANY, tau=1)
ld.distributions.bimodal().depth(MANY)
ld.asymptotics.ellipsoid_limit(NORMAL, 0.05).sample(10**6)
ld.asymptotics.cap_limit().sample(10**7)
animate(values=spaced(10_000))
animate(values=spaced(500))
animate(frames=HUGE)
"""


def on_table(call, table):
    data = table()
    return lambda: call(data, data)


# Each makes its input, and returns the call to be timed.
CASES = {
    f"{name}, {shape}": lambda call=call, table=table: on_table(call, table)
    for calls, tables in ((FUNCTIONS, TABLES), (ON_THE_LINE, LINES))
    for name, call in calls.items()
    for shape, table in tables.items()
} | {code: lambda code=code: lambda: eval(code) for code in LARGE.strip().splitlines()}


class Watch:
    """Python hears a timer's signal exactly where it would hear Ctrl-C."""

    def __init__(self):
        self.start = self.heard = time.process_time()
        self.deaf, self.deaf_at = 0.0, ""
        signal.signal(signal.SIGPROF, self.hear)
        signal.setitimer(signal.ITIMER_PROF, 0.05, 0.05)

    def hear(self, _, frame):
        now = time.process_time()
        if now - self.heard > self.deaf:
            self.deaf, self.deaf_at = now - self.heard, place(traceback.walk_stack(frame))
        self.heard = now
        if now - self.start > MAX_SECONDS:
            signal.setitimer(signal.ITIMER_PROF, 0)
            raise KeyboardInterrupt

    def stop(self):
        """Work that goes on behind the call's back counts as deafness."""
        signal.setitimer(signal.ITIMER_PROF, 0)
        seconds = time.process_time() - self.start
        for thread in threading.enumerate():
            if thread.name.startswith("ldtools"):
                thread.join()
        if (late := time.process_time() - self.heard) > self.deaf:
            self.deaf, self.deaf_at = late, "its end"
        return seconds


def place(frames):
    ours = [each for each in frames if each[0].f_globals["__name__"].startswith("ld")]
    lines = [f"{frame.f_globals['__name__'].rpartition('.')[2]}:{line}" for frame, line in ours]
    return " < ".join([line for line in lines if not line.startswith(("work_limit", "budget"))][:4])


def attempt(name):
    call = CASES[name]()
    watch, is_sound = Watch(), True
    try:
        with ld.settings(work_limit=1, threads=1, progress=False):
            call()
        outcome = "done"
    except ValueError as error:
        outcome = f"refused: {str(error)[:100]}"
    except BaseException as error:
        where = place(reversed(list(traceback.walk_tb(error.__traceback__))))
        outcome, is_sound = f"{type(error).__name__} at {where}", False
    seconds = watch.stop()
    if watch.deaf > MAX_DEAF_SECONDS:
        outcome, is_sound = f"{outcome}; deaf at {watch.deaf_at}", False
    mark = "ok" if is_sound else "FAILED"
    print(f"{mark} | {name} | {seconds:.1f} s | deaf {watch.deaf:.1f} s | {outcome}", flush=True)
    return is_sound


def passes(name):
    if child := os.fork():
        status = os.waitpid(child, 0)[1]
        if os.WIFSIGNALED(status):
            print(f"FAILED | {name} | {signal.strsignal(os.WTERMSIG(status))}", flush=True)
        return status == 0
    try:
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES, MAX_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (2 * MAX_SECONDS, 2 * MAX_SECONDS))
        os._exit(0 if attempt(name) else 1)
    finally:
        os._exit(2)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    ld.warm()
    results = [passes(name) for name in CASES if re.search("".join(sys.argv[1:]), name)]
    print(f"{sum(results)} of {len(results)} cases pass.")
    sys.exit(not (results and all(results)))
