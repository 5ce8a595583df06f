"""Recomputes the reference values that come from brute force. It uses no code of ldtools.

    python -m tests.reference.remake [NAME ...] [--out FOLDER]

It reads the inputs from NAME.json, and says how far the stored values lie from the new ones.
With --out it also writes the files with the new values into that folder.
"""

import argparse
import json
import sys
from fractions import Fraction
from functools import partial
from itertools import combinations
from math import comb, inf, lcm
from pathlib import Path

import numpy as np

from tests import twins

FOLDER = Path(__file__).parent
TOLERANCE = 1e-12


def as_integers(case):
    """The data and the points, taken as the decimals that are typed, and the scale applied."""
    tables = [[[Fraction(str(x)) for x in row] for row in case[key]] for key in ("data", "points")]
    scale = lcm(*(x.denominator for table in tables for row in table for x in row))
    data, points = ([tuple(int(x * scale) for x in row) for row in table] for table in tables)
    return data, points, scale


def fewest_in_halfspace(vectors):
    """The fewest of these vectors that a closed halfspace with the origin on its edge can hold.

    A best halfspace can be turned until its edge meets a vector. So project along each vector in
    turn, solve the smaller problem, and add the fewer of those along and against that vector.
    """
    others = [v for v in vectors if any(v)]
    n_zeros = len(vectors) - len(others)
    if not others:
        return n_zeros
    if len(others[0]) == 1:
        return n_zeros + min(sum(v > 0 for (v,) in others), sum(v < 0 for (v,) in others))

    def along(v):
        pivot = next(i for i, x in enumerate(v) if x)
        rest = [i for i in range(len(v)) if i != pivot]
        images = [tuple(v[pivot] * w[i] - w[pivot] * v[i] for i in rest) for w in others]
        parallel = [(w[pivot],) for w, image in zip(others, images, strict=True) if not any(image)]
        return fewest_in_halfspace(parallel) + fewest_in_halfspace(list(filter(any, images)))

    return n_zeros + min(map(along, set(others)))


def halfspace(case):
    data, points, _ = as_integers(case)
    counts = [fewest_in_halfspace([twins.minus(row, x) for row in data]) for x in points]
    return {"count": counts, "depth": [count / len(data) for count in counts]}


def cell_depths(data, points, tau, kind, size="diameter"):
    n_cells = comb(len(data), len(data[0]) + 1 if kind == "simplicial" else 2)
    counts, own = (
        [twins.count(data, x, tau, kind, size=size) for x in at] for at in (points, data)
    )
    return counts, {
        "depth": [count / n_cells for count in counts],
        "depth_at_data": [count / n_cells for count in own],
    }


def global_depth(kind, case):
    data, points, _ = as_integers(case)
    counts, depths = cell_depths(data, points, inf, kind)
    return {"count": counts, **depths}


def local_simplicial(group):
    data, points, scale = as_integers(group)

    def remade(case):
        tau = Fraction(case["tau"]) * scale ** (len(data[0]) if case["size"] == "volume" else 1)
        return case | cell_depths(data, points, tau, "simplicial", case["size"])[1]

    return {"cases": [remade(case) for case in group["cases"]]}


def ellipse(case):
    """The best ellipse is the least one round its rows, so 3, 4 or 5 rows on its edge fix it."""
    data, alpha = np.array(case["data"]), case["alpha"]
    rows = np.column_stack([data - data.mean(axis=0), np.ones(len(data))])
    best = -inf
    for conics in candidate_conics(rows):
        # With x = (x1, x2, 1), a conic is x'Cx = 0. It is an ellipse if its minor is positive.
        conics = conics[minor(conics) > 0]
        at_center = np.linalg.det(conics) / minor(conics)
        areas = np.pi * np.abs(at_center) / np.sqrt(minor(conics))
        values = conics.reshape(-1, 9) @ outer(rows, rows).reshape(-1, 9).T
        masses = np.mean(values / at_center[:, None] >= -1e-9, axis=1)
        best = np.max(masses - alpha * areas, initial=best)
    return {"excess_mass": float(best)}


def outer(u, v):
    return u[:, :, None] * v[:, None, :]


def minor(conics):
    return conics[:, 0, 0] * conics[:, 1, 1] - conics[:, 0, 1] ** 2


def line_pair(a, b, c, d):
    """The conic made of the line through a and b and the line through c and d."""
    product = outer(np.cross(a, b), np.cross(c, d))
    return product + product.transpose(0, 2, 1)


def candidate_conics(rows):
    """Batches of conics: the least ellipses through 3 and 4 rows, and the conic through 5."""
    triples = np.array(list(combinations(range(len(rows)), 3)))
    a, b, c = rows[triples.T]
    yield line_pair(a, b, b, c) + line_pair(b, c, c, a) + line_pair(c, a, a, b)  # Steiner's
    for fourth in range(3, len(rows)):
        a, b, c = rows[triples[triples[:, 2] < fourth].T]
        # The conics through four rows are first + t second.
        first, second = line_pair(a, b, c, rows[fourth]), line_pair(b, c, a, rows[fourth])
        for t in stationary_areas(first, second):
            yield first + t[:, None, None] * second
        for fifth in rows[fourth + 1 :]:
            t = -(first @ fifth @ fifth) / (second @ fifth @ fifth)
            yield first + t[:, None, None] * second


def stationary_areas(first, second):
    """The three t at which the area of first + t second, π |det| / minor^(3/2), is stationary."""
    # det = d1 t + d2 t², since both conics are singular, and minor = m0 + m1 t + m2 t².
    plus, minus = np.linalg.det(first + second), np.linalg.det(first - second)
    d1, d2 = (plus - minus) / 2, (plus + minus) / 2
    m0, m2 = minor(first), minor(second)
    m1 = minor(first + second) - m0 - m2
    # The roots of the cubic 2 det′ minor − 3 det minor′, from its companion matrix.
    lower = np.column_stack([d2 * m1 - 4 * d1 * m2, 4 * d2 * m0 - d1 * m1, 2 * d1 * m0])
    companions = np.tile(np.eye(3, k=-1), (len(first), 1, 1))
    companions[:, 0] = lower / (2 * d2 * m2)[:, None]
    return np.linalg.eigvals(companions).real.T


RECIPES = {
    "ellipse": ellipse,
    "halfspace": halfspace,
    "lens": partial(global_depth, "lens"),
    "local_simplicial": local_simplicial,
    "simplicial": partial(global_depth, "simplicial"),
    "spherical": partial(global_depth, "spherical"),
}


def difference(stored, new):
    """The greatest difference between two nests of numbers. It is inf where a value is missing."""
    if isinstance(new, dict):
        return max(difference(stored[key], new[key]) if key in stored else inf for key in new)
    if isinstance(new, list):
        return max(difference(*pair) for pair in zip(stored, new, strict=True))
    return 0 if stored == new else abs(stored - new)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(RECIPES))
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="where to write the new files")
    arguments, all_agree = parser.parse_args(), True
    if unknown := set(arguments.names) - set(RECIPES):
        parser.error(f"there is no recipe here for {', '.join(sorted(unknown))}")
    for name in arguments.names or RECIPES:
        stored = json.loads((FOLDER / f"{name}.json").read_text())
        cases = [case | RECIPES[name](case) for case in stored["cases"]]
        gap = difference(stored["cases"], cases)
        all_agree &= gap <= TOLERANCE
        print(
            f"{name}: {'agrees' if gap <= TOLERANCE else 'DIFFERS'}, greatest difference {gap:.1g}"
        )
        if arguments.out:
            arguments.out.mkdir(parents=True, exist_ok=True)
            (arguments.out / f"{name}.json").write_text(
                json.dumps(stored | {"cases": cases}) + "\n"
            )
    return not all_agree


if __name__ == "__main__":
    sys.exit(main())
