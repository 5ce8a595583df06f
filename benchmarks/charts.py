"""Charts, the detector and the classifier: in many columns, and with dirty or dependent rows.

They were designed on round normal, t(3) and lognormal rows, and none of those is used here. Each
figure is a mean over samples, with its standard error. `--hbk` names a CSV of Hawkins, Bradu and
Kass's table, whose first 14 rows are outliers.
"""

import warnings
from argparse import Namespace

import numpy as np
import pandas as pd
from scipy import stats
from scipy.signal import lfilter
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import ldtools as ld
from benchmarks.measure import mean_and_error, over_samples, timed
from ldtools._core.warn import collected
from ldtools.halfspace.problems import warn_if_dependent
from tests.zoo import HELD_OUT

SOME_LAWS = ("sheared", "t(5)", "gamma(3)", "Laplace")


def _bearings(rng, count, d):
    vectors = rng.normal(size=(count, d))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _root(rows):
    return np.linalg.cholesky(np.cov(rows.T)).T


def _chart_and_words(rows, **options):
    with collected() as doubts:
        return ld.control_chart(rows, **options), " ".join(map(str, doubts))


def planted_rows() -> None:
    print("200 rows, some 30 out, together or scattered: share flagged; a shift of 15 signals")
    for d in (2, 6):
        for share in (0.02, 0.15):

            def measure(rng, d=d, share=share):
                draw, count = HELD_OUT[rng.choice(list(HELD_OUT))], round(200 * share)
                rows, new = draw(rng, (200, d)), draw(rng, (200, d))
                root, bearings = _root(new), _bearings(rng, rng.choice([1, count]), d)
                rows[:count] += 30 * bearings @ root
                detector = ld.estimators.DepthOutlierDetector().fit(rows)
                found = (
                    detector.predict(rows[:count]),
                    detector.predict(new + 15 * bearings[0] @ root),
                )
                return [np.mean(each == -1) for each in found]

            print(f"d = {d}, {share:.0%}: {over_samples(measure, 20)}", flush=True)


def power() -> None:
    print("500 correlated normal rows: false alarms in 1,000; power over Hotelling's 0.5, 0.8")
    for d in (10, 20, 40):
        shifts = np.linspace(2, 9, 200)
        powers = stats.ncf.sf(stats.f.isf(0.0027, d, 500 - d), d, 500 - d, shifts**2)
        shifts = np.interp([0.5, 0.8], powers, shifts)

        def measure(rng, d=d, shifts=shifts):
            mixing = rng.normal(size=(d, d)) * rng.lognormal(size=d)
            rows, new = rng.normal(size=(500, d)) @ mixing, rng.normal(size=(4000, d)) @ mixing
            ours, peer = ld.control_chart(rows), ld.control_chart(rows, method="hotelling")
            moved = (new[:1000] + each * _bearings(rng, 1000, d) @ mixing for each in shifts)
            ratios = (ours.signal_rate(each) / peer.signal_rate(each) for each in moved)
            return [1000 * ours.signal_rate(new), *ratios]

        print(f"d = {d}: {over_samples(measure, 30)}", flush=True)
    print("other laws in 20 columns: false alarms in 1,000")
    for name in ("t(5)", "gamma(3)", "Laplace", "beta(2, 2)"):

        def alarms(rng, draw=HELD_OUT[name]):
            return [
                1000 * ld.control_chart(draw(rng, (500, 20))).signal_rate(draw(rng, (3000, 20)))
            ]

        print(f"{name}: {over_samples(alarms, 12, digits=1)}", flush=True)


def needless_columns() -> None:
    print("a fourth column: power with it, without it; a warning names it; one comes without it")
    extras = {
        "a rounded total": lambda rng, rows: rows.sum(axis=1).round(1),
        "a copy, with 1% of noise": lambda rng, rows: rng.normal(rows[:, 0], 0.01),
        "a copy, with 10% of noise": lambda rng, rows: rng.normal(rows[:, 0], 0.1),
        "noise": lambda rng, rows: rng.normal(size=len(rows)),
        "a flag in 3% of rows": lambda rng, rows: rng.random(len(rows)) < 0.03,
        "a flag in 20% of rows": lambda rng, rows: rng.random(len(rows)) < 0.2,
        "0 in 95% of rows": lambda rng, rows: rng.gamma(2, rng.random(len(rows)) < 0.05),
    }
    for name, extra in extras.items():

        def measure(rng, extra=extra):
            draw = HELD_OUT[rng.choice(["sheared", "gamma(3)", "beta(2, 2)"])]
            rows, new = draw(rng, (500, 3)), draw(rng, (1000, 3))
            new += 5 * _bearings(rng, 1000, 3) @ _root(rows)
            wide, words = _chart_and_words(np.c_[rows, extra(rng, rows)])
            plain, others = _chart_and_words(rows)
            powers = wide.signal_rate(np.c_[new, extra(rng, new)]), plain.signal_rate(new)
            return [*powers, "Column 3" in words, "Column" in others]

        print(f"{name}: {over_samples(measure, 12)}", flush=True)


def small_class() -> None:
    print("40 rows among 300, 5 apart in 20 columns: each class recognised, then by a discriminant")
    labels = np.repeat([0, 1], [300, 40])
    for name in SOME_LAWS:

        def measure(rng, draw=HELD_OUT[name]):
            shift = 5 * _bearings(rng, 1, 20) @ _root(draw(rng, (5000, 20)))
            rows, new = draw(rng, (340, 20)) + labels[:, None] * shift, draw(rng, (500, 20))
            rules = ld.dd_classifier(rows, labels), LinearDiscriminantAnalysis().fit(rows, labels)
            return [np.mean(rule.predict(new + c * shift) == c) for rule in rules for c in (1, 0)]

        print(f"{name}: {over_samples(measure, 20, digits=3)}", flush=True)


def depth_by_directions() -> None:
    try:
        from depth.model.multivariate import halfspace
    except ImportError:
        print("data-depth is not installed")
        return
    print("40 points, 2,000 rows, 20 columns: mean depth and time, over data-depth's Nelder–Mead")
    for name in (*SOME_LAWS, "exponential"):
        ratios = []
        for rng in np.random.default_rng(2026).spawn(4):
            rows = HELD_OUT[name](rng, (2000, 20))
            points = rows.mean(axis=0) + 1.5 * _bearings(rng, 40, 20) @ _root(rows)
            ours = timed(lambda x=rows, p=points: ld.halfspace_depth(x, p, directions=1000))
            peer = timed(lambda x=rows, p=points: halfspace(p, x, exact=False), repeats=1)
            depths = peer.result[0] if isinstance(peer.result, tuple) else peer.result
            ratios.append([ours.result.mean() / np.mean(depths), ours.seconds / peer.seconds])
        print(f"{name}: {mean_and_error(ratios, digits=3)}", flush=True)


def _in_series(rng, n, phi):
    noise = HELD_OUT[rng.choice(list(HELD_OUT))](rng, (n + 2500, rng.choice([1, 2])))
    return np.split(lfilter([1], [1, -phi], noise, axis=0)[500:], [n])


def series() -> None:
    print("rows in series: a warning names it; with lags=1, false alarms in 1,000 and a warning")
    for n in (100, 500):
        for phi in (0, 0.9, 0.98):

            def is_named(rng, n=n, phi=phi):
                with collected() as doubts:  # The chart's own check, without the cost of its fit.
                    warn_if_dependent(ld.examine(_in_series(rng, n, phi)[0]))
                return ["series" in str(doubts)]

            def measure(rng, n=n, phi=phi):
                rows, new = _in_series(rng, n, phi)
                chart, words = _chart_and_words(rows, lags=1)
                return [1000 * chart.signal_rate(new), "series" in words]

            figures = over_samples(is_named, 200), over_samples(measure, 20)
            print(f"n = {n}, lag-one {phi}: {'; '.join(figures)}", flush=True)


def run(arguments: Namespace) -> None:
    quiet = warnings.catch_warnings(action="ignore", category=ld.TailWarning)
    with quiet, ld.settings(threads=1, progress=False):
        if arguments.hbk:
            table = pd.read_csv(arguments.hbk)
            for columns in (3, 4):
                found = ld.estimators.DepthOutlierDetector().fit_predict(table.iloc[:, :columns])
                print(f"hbk, {columns} columns: rows flagged {np.flatnonzero(found == -1)}")
        for part in (
            planted_rows,
            power,
            needless_columns,
            small_class,
            depth_by_directions,
            series,
        ):
            part()
