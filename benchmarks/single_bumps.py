"""Laws with one mode that a test easily takes for two. Those held out had no part in its design."""

import numpy as np
from scipy.spatial import KDTree


def shoulders(random, n):
    """Flat over 65% of its mass: the single bump nearest to two normals that are 3 apart."""
    tails = random.normal(0, 0.35 / 0.65 / np.sqrt(2 * np.pi), n)
    return np.where(random.random(n) < 0.65, random.random(n), tails + (tails > 0))


def arc(random, angles, noise):
    return random.normal(np.column_stack([np.cos(angles), np.sin(angles)]), noise)


def graph(random, x, curve, noise):
    return np.column_stack([x, random.normal(curve(x), noise)])


def on_a_plateau(share, peak):
    """The law `peak` has this share of the rows, and the rest are uniform on (0, 1)."""
    return lambda random, n: np.where(random.random(n) < share, peak(random, n), random.random(n))


def band(x, y, width):
    """Uniform within `width` of a path, so that its corners are no denser than the rest."""
    steps = np.linspace(0, len(x) - 1, 2000)
    path = KDTree(np.column_stack([np.interp(steps, range(len(x)), each) for each in (x, y)]))

    def draw(random, n):
        rows = np.empty((0, 2))
        while len(rows) < n:
            tried = random.uniform(path.mins - width, path.maxes + width, (2 * n, 2))
            is_inside = path.query(tried, distance_upper_bound=width)[0] < width
            rows = np.vstack([rows, tried[is_inside]])
        return rows[:n]

    return draw


def patch(is_inside):
    """Uniform on a part of the square from −1 to 1, which must fill a fifth of it or more."""

    def draw(random, n):
        tried = random.uniform(-1, 1, (10 * n + 100, 2))
        return tried[is_inside(*tried.T)][:n]

    return draw


LINE = {
    "uniform": lambda random, n: random.random(n),
    "Cauchy": lambda random, n: random.standard_cauchy(n),
    "half-normal": lambda random, n: np.abs(random.normal(size=n)),
    "trapezoid": lambda random, n: random.random(n) + random.random(n) / 3,
    "plateau with shoulders": shoulders,
    "spike on a plateau": lambda random, n: random.random(n) / random.choice([20, 1, 1, 1, 1], n),
    "small spike": on_a_plateau(0.08, lambda random, n: random.uniform(0, 0.03, n)),
    "large spike": on_a_plateau(0.5, lambda random, n: random.uniform(0, 0.05, n)),
    "central spike": on_a_plateau(0.2, lambda random, n: random.uniform(0.48, 0.52, n)),
    "one step": on_a_plateau(0.25, lambda random, n: random.uniform(0, 0.25, n)),
    "staircase": lambda random, n: random.random(n) * random.choice([1, 2, 4], n),
    "stepped pyramid": lambda random, n: random.uniform(-1, 1, n) * random.choice([1, 3, 9], n),
    "pole at an edge": lambda random, n: random.beta(0.5, 1, n),
    "decay on a plateau": on_a_plateau(0.3, lambda random, n: random.exponential(0.05, n)),
    "cusp on a plateau": on_a_plateau(0.15, lambda random, n: random.laplace(0.8, 0.02, n)),
    "plateau with a tail": lambda random, n: random.random(n) + random.exponential(0.1, n),
}
HELD_OUT_LINE = {
    "semicircle": lambda random, n: random.beta(1.5, 1.5, n),
    "log-uniform": lambda random, n: 30 ** random.random(n),
    "normal on a shelf": on_a_plateau(0.5, lambda random, n: random.normal(0.1, 0.1, n)),
    "low step": on_a_plateau(0.12, lambda random, n: random.uniform(0.6, 1, n)),
    "block on a plateau": on_a_plateau(0.3, lambda random, n: random.uniform(0.2, 0.45, n)),
    "block with a low shelf": on_a_plateau(0.8, lambda random, n: random.uniform(0, 0.2, n)),
    "plateau, heavy tails": lambda random, n: random.random(n) + random.standard_cauchy(n) / 50,
}
TURNS = np.linspace(np.pi, 5 * np.pi, 200)
SWAY = np.linspace(-1.5 * np.pi, 1.5 * np.pi, 200)
CURVED = {
    "parabola": lambda random, n: graph(random, random.normal(size=n), lambda x: 2 * x**2, 0.3),
    "cubic": lambda random, n: graph(random, random.normal(size=n), lambda x: x**3 - 2 * x, 0.5),
    "half circle": lambda random, n: arc(random, random.uniform(0, np.pi, n), 0.1),
    "thin normal arc": lambda random, n: arc(random, random.normal(0, 1.5, n), 0.04),
    "thick horseshoe": lambda random, n: arc(random, random.uniform(0, 1.5 * np.pi, n), 0.25),
    "ring": lambda random, n: arc(random, random.uniform(0, 2 * np.pi, n), 0.1),
    "thin wave": lambda random, n: graph(random, random.uniform(0, 10, n), np.sin, 0.15),
    "spiral": band(TURNS * np.cos(TURNS), TURNS * np.sin(TURNS), 0.8),
    "S": band(np.sin(SWAY), np.sign(SWAY) * (np.cos(SWAY) - 1), 0.15),
    "zigzag": band([0, 1, 2, 3, 4], [0, 2, 0, 2, 0], 0.1),
    "Z": band([0, 1, 0, 1], [1, 1, 0, 0], 0.06),
    "square U": band([0, 0, 1, 1], [2, 0, 0, 2], 0.15),
    "normal wave": lambda random, n: graph(random, random.normal(0, 3, n), np.cos, 0.2),
    "H": band([0, 0, 0, 1, 1, 1], [0, 2, 1, 1, 0, 2], 0.15),
    "hairpin": band([0, 3, 3, 0], [0, 0, 0.6, 0.6], 0.1),
    "dumbbell": patch(
        lambda x, y: (np.hypot(abs(x) - 0.6, y) < 0.4) | ((abs(x) < 0.6) & (abs(y) < 0.12))
    ),
}
HELD_OUT_CURVED = {
    "N": band([0, 0, 1, 1], [0, 2, 0, 2], 0.1),
    "ladder": band([0, 0, 0, 1, 1, 1, 1, 0], [0, 3, 2, 2, 3, 0, 1, 1], 0.12),
    "open ring": patch(lambda x, y: (abs(np.hypot(x, y) - 0.8) < 0.2) & (y < 0.5)),
    "notched square": patch(lambda x, y: (abs(x) > 0.25) | (y < -0.5)),
    "ball and bar": patch(
        lambda x, y: (np.hypot(x + 0.55, y) < 0.45) | (x > 0.7) | ((x > -0.5) & (abs(y) < 0.15))
    ),
    "squares that overlap": patch(
        lambda x, y: (np.minimum(x, y) > -0.1) | (np.maximum(x, y) < 0.1)
    ),
}
