"""The default tail on laws that it was not designed on: depths, intervals, charts and classifiers.

Each figure is a mean over samples, with its standard error.
"""

import warnings
from argparse import Namespace
from collections.abc import Callable

import numpy as np
from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedShuffleSplit

import ldtools as ld
from benchmarks.measure import mean_and_error, over_samples
from ldtools._core.warn import collected
from tests.zoo import HELD_OUT, Case

laws = ld.distributions
SHEAR = np.array([[1, 0], [2, 0.3]])
DEPTH_LAWS = {
    "normal, plane": (laws.normal(2), np.eye(2)),
    "normal, sheared": (laws.normal(2), SHEAR),
    "t(5), sheared": (laws.student(5, 2), SHEAR),
    "t(3), plane": (laws.student(3, 2), np.eye(2)),
    "t(1.5), plane": (laws.student(1.5, 2), np.eye(2)),
    "Cauchy, plane": (laws.cauchy(2), np.eye(2)),
    "clover": (laws.clover(), np.eye(2)),
    "normal, line": (laws.normal(), np.eye(1)),
    "t(3), line": (laws.student(3), np.eye(1)),
    "Cauchy, line": (laws.cauchy(), np.eye(1)),
    "Burr, line": (laws.burr(), np.eye(1)),
}
SKEWED_LAWS = {
    "gamma(2), plane": lambda rng, n: rng.gamma(2, size=(n, 2)),
    "lognormal(0.5), plane": lambda rng, n: rng.lognormal(0, 0.5, (n, 2)),
    "logistic beside t(2.5)": lambda rng, n: np.c_[rng.logistic(size=n), rng.standard_t(2.5, n)],
    "Weibull(1.5), line": lambda rng, n: rng.weibull(1.5, (n, 1)),
    "normal plus exponential, line": lambda rng, n: rng.normal(rng.exponential(2, (n, 1))),
}
INDEX_LAWS = {
    "t(3)": (lambda rng, n: rng.standard_t(3, n), 1 / 3),
    "t(4)": (lambda rng, n: rng.standard_t(4, n), 1 / 4),
    "t(2.5)": (lambda rng, n: rng.standard_t(2.5, n), 0.4),
    "t(5)": (lambda rng, n: rng.standard_t(5, n), 0.2),
    "Burr, rho = -1/2": (lambda rng, n: (rng.random(n) ** -0.5 - 1) ** 0.8, 0.4),
    "Burr, rho = -1": (lambda rng, n: (1 / rng.random(n) - 1) ** 0.25, 0.25),
    "Fréchet": (lambda rng, n: rng.exponential(size=n) ** -0.3, 0.3),
    "Pareto": (lambda rng, n: rng.random(n) ** -0.7, 0.7),
}


def depths() -> None:
    print("within a factor of 3 at 1/2000: default, paper's heavy; coverage at 1/2000, 1e-7")
    for name, (law, shear) in DEPTH_LAWS.items():
        regions = [law.depth_region(level) for level in (1 / 2000, 1e-7)]

        def measure(rng, law=law, shear=shear, regions=regions):
            data = law.sample(500, rng).reshape(500, -1) @ shear
            points = np.array([rng.choice(region) for region in regions])
            truth, fit = law.depth(points), ld.fit_refined_depth(data)
            paper = ld.refined_depth(data, points @ shear, tail="heavy")
            ratios = np.array([fit.depth(points @ shear)[0], paper[0]]) / truth[0]
            low, high = fit.interval(points @ shear)
            return [*((ratios > 1 / 3) & (ratios < 3)), *((low <= truth) & (truth <= high))]

        print(f"{name}: {over_samples(measure, 200)}", flush=True)


def skewed_depths() -> None:
    """The truth is that of a million rows, in 72 directions. None of these laws was designed on."""
    print("skewed laws at 1/2000: within a factor of 3, log of the ratio, coverage")
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    for name, draw in SKEWED_LAWS.items():
        rows = draw(np.random.default_rng(1), 10**6).astype(np.float32)
        normals = np.c_[np.cos(angles), np.sin(angles)] if rows.shape[1] == 2 else np.c_[[1, -1]]
        center, normals = np.median(rows, axis=0), normals.astype(np.float32)
        ends = np.array([np.partition(rows @ u, -500)[-500] for u in normals]) - normals @ center

        def measure(rng, draw=draw, center=center, normals=normals, ends=ends):
            rays = rng.normal(size=(4, len(center)))
            points = center + rays / (rays @ normals.T / ends).max(axis=1, keepdims=True)
            fit = ld.fit_refined_depth(draw(rng, 500))
            logs, (low, high) = np.log(2000 * fit.depth(points)), fit.interval(points)
            covers = (low <= 1 / 2000) & (high >= 1 / 2000)
            return [np.mean(np.abs(logs) < np.log(3)), logs.mean(), covers.mean()]

        print(f"{name}: {over_samples(measure, 60)}", flush=True)


def needless_warnings() -> None:
    print("clean samples whose fit warns, at n = 100 and 500")
    for recording in ("exact", "counts"):
        for d in (1, 2, 6):

            def measure(rng, recording=recording, d=d):
                shape, warned = rng.choice(list(HELD_OUT)), []
                for n in (100, 500):
                    with collected() as doubts:
                        ld.fit_refined_depth(Case(shape, recording, n=n, d=d).draw(rng))
                    warned.append(bool(doubts))
                return warned

            print(f"{recording}, d = {d}: {over_samples(measure, 100)}", flush=True)


def _false_alarms(case: Case) -> Callable:
    return lambda rng: [1000 * ld.control_chart(case.draw(rng)).signal_rate(case.clean(rng, 3000))]


def charts() -> None:
    print("false alarms per 1,000 when 2.7 are asked for, in 1, 2 and 6 columns")
    groups = {name: [(name, "exact")] for name in HELD_OUT}
    groups |= {name: [(shape, name) for shape in HELD_OUT] for name in ("counts", "logs of counts")}
    for n in (100, 500):
        for name, kinds in groups.items():
            figures = []
            for d, samples in ((1, 140), (2, 56), (6, 14)):

                def measure(rng, kinds=kinds, n=n, d=d):
                    return _false_alarms(Case(*kinds[rng.integers(len(kinds))], n=n, d=d))(rng)

                figures.append(over_samples(measure, samples, digits=1))
            print(f"n = {n}, {name}: {'; '.join(figures)}", flush=True)

    def power(rng):
        clean, angle = rng.normal(size=(300, 2)), rng.uniform(0, 2 * np.pi)
        stray = rng.choice([8, 12, 100]) * np.array([np.cos(angle), np.sin(angle)])
        shifted = rng.normal(size=(1000, 2)) + 3
        references = clean, np.vstack([clean[1:], stray])
        both = [ld.control_chart(rows) for rows in references]
        by_rank = ld.control_chart(references[1], limit="rank")
        flagged = [len(chart.set_aside) > 0 for chart in both]
        return [*(chart.signal_rate(shifted) for chart in (*both, by_rank)), *flagged]

    print("power at (3, 3): clean, with a stray row, by rank; set aside: clean, with a stray row")
    print(over_samples(power, 200))


def classifiers() -> None:
    iris, birds = ld.datasets.iris(), ld.datasets.penguins().dropna()
    sizes = birds.select_dtypes("number").iloc[:, :4]
    tables = {
        "iris": (iris.iloc[:, :4], iris["species"]),
        "wine": load_wine(return_X_y=True),
        "breast cancer": load_breast_cancer(return_X_y=True),
        "penguins' species": (sizes, birds["species"]),
        "penguins' sex": (sizes, birds["sex"]),
    }
    print("test error in percent: refined, empirical, linear discriminant; refined less empirical")
    for name, table in tables.items():
        (x, y), errors = map(np.asarray, table), []
        for train, test in StratifiedShuffleSplit(30, test_size=0.3, random_state=7).split(x, y):
            rules = (
                ld.dd_classifier(x[train], y[train]),
                ld.dd_classifier(x[train], y[train], depth="empirical", directions=500),
                LinearDiscriminantAnalysis().fit(x[train], y[train]),
            )
            shares = [100 * np.mean(rule.predict(x[test]) != y[test]) for rule in rules]
            errors.append([*shares, shares[0] - shares[1]])
        print(f"{name}: {mean_and_error(errors, digits=1)}", flush=True)


def indices() -> None:
    print("coverage of the interval, of ±1.96 standard errors; mean error of Hill, reduced-bias")
    for n in (500, 5000):
        for name, (draw, gamma) in INDEX_LAWS.items():

            def measure(rng, draw=draw, gamma=gamma, n=n):
                values = draw(rng, n)
                hill, reduced = ld.tail_index(values), ld.tail_index(values, method="reduced-bias")
                (low, high), error = hill.interval, abs(hill.gamma - gamma)
                is_near = error < 1.96 * hill.standard_error
                return [low < gamma < high, is_near, error, abs(reduced.gamma - gamma)]

            print(f"n = {n}, {name}: {over_samples(measure, 400)}", flush=True)


def run(_: Namespace) -> None:
    quiet = warnings.catch_warnings(action="ignore", category=ld.TailWarning)
    with quiet, ld.settings(threads=1, progress=False):
        for part in (indices, classifiers, depths, skewed_depths, needless_warnings, charts):
            part()
