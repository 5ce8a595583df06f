"""Awkward tables for every default: any shape, order, rounding, ends, repeats, dirt and size.

The tests draw from it through rules that must always hold, and the benchmarks measure rates on it.
Constants were chosen on the shapes in `DESIGN`; those in `HELD_OUT` are for reporting.
"""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from scipy.signal import lfilter
from scipy.special import ndtr


def _student(df):
    return lambda rng, size: rng.normal(size=size) / np.sqrt(rng.chisquare(df, (size[0], 1)) / df)


def _curved(rng, size):
    rows = rng.normal(size=size)
    rows[:, -1] = (
        0.5 * rows[:, -1] + 0.5 * rows[:, 0] ** 2 if size[1] > 1 else rng.gumbel(size=size[0])
    )
    return rows


def _sheared(rng, size):
    return rng.normal(size=size) @ (
        np.triu(np.full((size[1],) * 2, 0.9), 1) + 0.6 * np.eye(size[1])
    )


def _two_groups(rng, size):
    return rng.normal(size=size) + 6 * (rng.random((size[0], 1)) < 0.4) * np.eye(size[1])[0]


# Each has a spread near 1, so that a recording means the same for all.
DESIGN = {
    "normal": lambda rng, size: rng.normal(size=size),
    "t(3)": _student(3),
    "lognormal": lambda rng, size: rng.lognormal(0, 0.8, size),
    "uniform": lambda rng, size: rng.uniform(0, 3.5, size),
    "curved": _curved,
    "two groups": _two_groups,
    "60% zeros": lambda rng, size: rng.lognormal(1, 0.4, size) * (rng.random(size) < 0.4),
}
HELD_OUT = {
    "sheared": _sheared,
    "t(5)": _student(5),
    "exponential": lambda rng, size: rng.exponential(size=size),
    "gamma(3)": lambda rng, size: rng.gamma(3, 0.6, size),
    "Laplace": lambda rng, size: rng.laplace(0, 0.7, size),
    "beta(2, 2)": lambda rng, size: 4.5 * rng.beta(2, 2, size),
    "triangular": lambda rng, size: rng.triangular(0, 0, 4, size),
}
SHAPES = DESIGN | HELD_OUT
ONE_BUMP = [name for name in SHAPES if name not in ("two groups", "60% zeros")]


def _counts(rows, rng):
    return rng.poisson(4 * np.logaddexp(0, rows + 1)).astype(float)


def _significant(rows, _):
    unit = 10 ** (np.floor(np.log10(np.abs(3 * rows + 9) + 1e-300)) - 1)
    return np.round(np.round((3 * rows + 9) / unit) * unit, 12)


def _mixed(fine, coarse, share):
    """Each value is rounded to the coarse step with this chance, and otherwise to the fine one."""

    def record(rows, rng):
        steps = np.where(rng.random(rows.shape) < share, coarse, fine)
        return np.round(np.round(rows / steps) * steps, 12)

    return record


ROUNDINGS = {
    "exact": lambda rows, _: rows,
    "finely rounded": lambda rows, _: rows.round(2),
    "coarsely rounded": lambda rows, _: np.round(2 * rows) / 2,
    "counts": _counts,
    "logs of counts": lambda rows, rng: np.log1p(_counts(rows, rng)),
    "converted units": lambda rows, _: np.round(2.54 * np.round(3 * rows)),
    "significant figures": _significant,
    "two precisions": _mixed(0.01, 0.1, 0.5),
    "heaped": _mixed(0.1, 0.5, 0.4),
}
RECORDINGS = ROUNDINGS | {"capped": lambda rows, _: np.minimum(rows, 2.0)}
ENDS = {
    "free": lambda rows: rows,
    "capped": lambda rows: np.minimum(rows, np.quantile(rows, 0.92, axis=0, method="higher")),
    "floored": lambda rows: np.maximum(rows, np.quantile(rows, 0.08, axis=0, method="lower")),
}
REPEATS = {
    "none": lambda n, _: np.ones(n, dtype=int),
    "a few": lambda n, rng: np.where(rng.random(n) < 0.02, 12, 1),
    "the whole table": lambda n, _: np.full(n, 3),
    "by weights": lambda n, rng: np.ceil(rng.lognormal(0.8, 0.7, n)).astype(int),
    "as in a chain": lambda n, rng: rng.geometric(0.4, n),
}


def _in_series(draw, rng, size):
    """Rows of the law whose first column's normal scores are an autoregression, at 0.8."""
    pool = draw(rng, (100 * size[0], size[1]))
    scores = lfilter([0.6], [1, -0.8], rng.normal(size=size[0] + 50))[50:]
    return pool[np.argsort(pool[:, 0])][(ndtr(scores) * (len(pool) - 1)).astype(int)]


ORDERS = {"independent": lambda draw, rng, size: draw(rng, size), "in series": _in_series}


def _with_stray(rows, code):
    stray = rows[:1].copy()
    stray[0, 0] = code
    return np.vstack([rows, stray])


def _clump(rows, rng):
    near_copies = 1e-6 * rng.normal(size=(len(rows) // 2, rows.shape[1]))
    return np.vstack([rows, rows.max(axis=0) + 3 * rows.std(axis=0) + near_copies])


DIRT = {
    "none": lambda rows, _: rows,
    "rows entered twice": lambda rows, _: np.vstack([rows, rows[:5]]),
    "stray row": lambda rows, _: _with_stray(rows, rows[:, 0].min() - 10 * rows[:, 0].std()),
    "missing-value code": lambda rows, _: _with_stray(rows, -9999),
    "clump": _clump,
}


def _scattered(rows, rng):
    spread = rng.uniform(-10, 10, (len(rows) // 10, rows.shape[1])) * rows.std(axis=0)
    return np.vstack([rows, np.median(rows, axis=0) + spread])


# These change the number of columns or the law itself, so only the tests of modes take them.
MORE_DIRT = {
    "10% strays": _scattered,
    "idle column": lambda rows, rng: np.c_[rows, rng.poisson(0.03, len(rows)) * rows.std() / 10],
    "redundant column": lambda rows, rng: np.c_[rows, rows.mean(axis=1)],
}


class Case(NamedTuple):
    shape: str
    recording: str = "exact"
    dirt: str = "none"
    n: int = 500
    d: int = 2
    ends: str = "free"
    repeats: str = "none"
    order: str = "independent"

    def clean(self, rng, n=None):
        """Rows as they are recorded, with no dirt: what new points from the process look like."""
        draw = SHAPES.get(self.shape, self.shape)
        rows = ORDERS[self.order](draw, rng, (n or self.n, self.d))
        return ENDS[self.ends](RECORDINGS[self.recording](rows, rng))

    def draw(self, rng):
        """n clean rows with their repeats, followed by the dirt."""
        rows = self.clean(rng)
        rows = np.repeat(rows, REPEATS[self.repeats](len(rows), rng), axis=0)
        return (DIRT | MORE_DIRT)[self.dirt](rows, rng)


def crossed(rng, shape, n, d):
    """A case with every other axis drawn at random. `shape` is a name, or a function like those."""
    dirt = [name for name in DIRT | MORE_DIRT if name != "clump"]  # A clump is a second mode.
    recording, dirt, *rest = (
        str(rng.choice(list(axis))) for axis in (ROUNDINGS, dirt, ENDS, REPEATS, ORDERS)
    )
    return Case(shape, recording, dirt, n, d, *rest)


def cases(
    shapes=SHAPES, recordings=RECORDINGS, dirt=DIRT, sizes=(30, 100, 500, 5000), ds=(1, 2, 3, 6)
):
    """A hypothesis strategy for a case and a generator to draw it with."""
    parts = [st.sampled_from(list(each)) for each in (shapes, recordings, dirt, sizes, ds)]
    return st.tuples(
        st.tuples(*parts).map(lambda axes: Case(*axes)),
        st.integers(0, 2**32).map(np.random.default_rng),
    )
