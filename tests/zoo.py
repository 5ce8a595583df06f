"""Awkward tables for every default: a shape, recorded in some way, with some dirt, at some size.

The tests draw from it through rules that must always hold, and the benchmarks measure rates on it.
Constants were chosen on the shapes in `DESIGN`; those in `HELD_OUT` are for reporting.
"""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st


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


RECORDINGS = {
    "exact": lambda rows, _: rows,
    "finely rounded": lambda rows, _: rows.round(2),
    "coarsely rounded": lambda rows, _: np.round(2 * rows) / 2,
    "counts": _counts,
    "logs of counts": lambda rows, rng: np.log1p(_counts(rows, rng)),
    "converted units": lambda rows, _: np.round(2.54 * np.round(3 * rows)),
    "significant figures": _significant,
    "capped": lambda rows, _: np.minimum(rows, 2.0),
}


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


class Case(NamedTuple):
    shape: str
    recording: str = "exact"
    dirt: str = "none"
    n: int = 500
    d: int = 2

    def clean(self, rng, n=None):
        """Rows as they are recorded, with no dirt: what new points from the process look like."""
        return RECORDINGS[self.recording](SHAPES[self.shape](rng, (n or self.n, self.d)), rng)

    def draw(self, rng):
        """n clean rows, followed by the dirt."""
        return DIRT[self.dirt](self.clean(rng), rng)


def cases(
    shapes=SHAPES, recordings=RECORDINGS, dirt=DIRT, sizes=(30, 100, 500, 5000), ds=(1, 2, 3, 6)
):
    """A hypothesis strategy for a case and a generator to draw it with."""
    parts = [st.sampled_from(list(each)) for each in (shapes, recordings, dirt, sizes, ds)]
    return st.tuples(st.builds(Case, *parts), st.integers(0, 2**32).map(np.random.default_rng))
