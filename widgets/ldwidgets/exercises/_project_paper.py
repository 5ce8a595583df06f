"""Judges for the project that rebuilds Figure 1 of Verdinelli and Wasserman."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import ldtools as ld
from ldtools._core.types import Bools, Floats, Ints
from ldwidgets.exercises._judging import Mistake, as_numbers, call, exercise, expect_function

_SAMPLES = 50


def _ring(random: np.random.Generator) -> Floats:
    angles = random.uniform(0, 2 * np.pi, 400)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(random.normal(1, 0.1, (400, 1)) * circle)


LAWS: dict[str, Callable[[np.random.Generator], Floats]] = {
    "normal": lambda random: random.normal(size=(400, 2)),
    "square": lambda random: random.random((400, 2)),
    "ring": _ring,
    "heavy tails": lambda random: random.standard_t(2, (400, 2)),
}


def parents(data: Floats, density: Floats) -> Ints:
    distances = np.where(density > density[:, None], cdist(data, data), np.inf)
    return np.where(density == density.max(), np.arange(len(data)), distances.argmin(axis=1))


def deltas(data: Floats, density: Floats) -> Floats:
    delta = np.linalg.norm(data - data[parents(data, density)], axis=1)
    diameter = float(cdist(data, data).max())
    return np.asarray(np.where(density == density.max(), diameter, delta))


def threshold(density: Floats, delta: Floats, m: float) -> Floats:
    line = ld.huber_line(np.log(density), np.log(delta))
    return np.asarray(np.exp(line.intercept + m * line.scale) * density**line.slope)


def follow(parent: Ints, is_mode: Bools) -> Ints:
    ends = np.where(is_mode, np.arange(len(parent)), parent)
    while (ends != ends[ends]).any():
        ends = ends[ends]
    return ends


def _count_above(density: Floats, delta: Floats, m: float) -> int:
    return int(np.sum((delta > threshold(density, delta, m)) | (density == density.max())))


def count_modes(data: Floats, m: float) -> int:
    """The rule as printed, with none of the library's allowance for rounded data."""
    density = ld.kde(data)
    return _count_above(density, deltas(data, density), m)


def _samples() -> list[Floats]:
    return [ld.datasets.broken_circle(150).data, ld.datasets.four_noisy_clusters(80, noise=40).data]


@exercise("P3.1")
def _nearest_higher_row(answer: Any) -> str:
    def first_for_the_top(data: Floats, density: Floats) -> Ints:
        return np.where(density == density.max(), 0, parents(data, density))

    def one_top(data: Floats, density: Floats, *, to_the_top: bool) -> Ints:
        top, found = density.argmax(), parents(data, density)
        found[density == density.max()] = top if to_the_top else 0
        found[top] = top
        return found

    def nearest(data: Floats, density: Floats) -> Ints:
        return np.argsort(cdist(data, data), axis=1)[:, 1]

    tied = "Several rows can tie for the top, and each of them is its own parent."
    slips: list[tuple[Callable[..., Any], str]] = [
        (first_for_the_top, "A row with no higher row is its own parent."),
        (partial(one_top, to_the_top=False), tied),
        (partial(one_top, to_the_top=True), tied),
        (nearest, "Those are the nearest rows. Only a higher row counts."),
        (lambda data, density: parents(data, -density), "Those are the nearest lower rows."),
    ]
    line = np.array([[0.0], [1], [3], [7], [9]])
    cases = [(line, np.array([2.0, 5, 3, 4, 1])), (line, np.array([2.0, 5, 5, 1, 1]))]
    cases += [(data, ld.kde(data)) for data in _samples()]
    expect_function(answer, parents, cases, slips=slips)
    return "Every row but the highest points uphill."


@exercise("P3.2")
def _threshold_from_the_regression(answer: Any) -> str:
    def least_squares(density: Floats, delta: Floats, m: float) -> Floats:
        line = np.polyval(np.polyfit(np.log(density), np.log(delta), 1), np.log(density))
        return np.asarray(np.exp(line + m * np.std(np.log(delta) - line)))

    slips = [
        (lambda *given: np.log(threshold(*given)), "That is its logarithm."),
        (lambda density, delta, m: threshold(density, delta, 0), "Raise the line by m scales."),
        (lambda density, delta, m: threshold(density, delta, 3), "Use the m that is passed in."),
        (least_squares, "The modes drag a least-squares line. Use ld.huber_line."),
    ]
    diagrams = [(ld.kde(data), deltas(data, ld.kde(data))) for data in _samples()]
    cases = [(*diagram, m) for diagram in diagrams for m in (3, 5)]
    expect_function(answer, threshold, cases, slips=slips, within=1e-4)
    return "That is the curve in the second panel."


@exercise("P3.3")
def _mode_at_the_end_of_each_chain(answer: Any) -> str:
    slips = [
        (
            lambda parent, is_mode: np.where(is_mode, np.arange(len(parent)), parent),
            "That is one step. Go on until every row has reached a mode.",
        ),
        (
            lambda parent, is_mode: follow(parent, np.zeros_like(is_mode)),
            "Stop at the first mode on the way, though it has a parent too.",
        ),
    ]
    chain = np.maximum(np.arange(300) - 1, 0)
    result = ld.mode_diagram(_samples()[0])
    cases = [
        (np.array([1, 1, 0, 1, 3]), np.array([False, True, False, True, False])),
        (result.parent, result.is_mode),
        (chain, np.arange(300) % 250 == 0),
    ]
    expect_function(answer, follow, cases, slips=slips)
    return "Rows that end at the same mode are one cluster."


@exercise("P3.4")
def _the_whole_rule(answer: Any) -> str:
    def with_another_top(data: Floats, m: float, *, from_the_top: bool) -> int:
        density = ld.kde(data)
        delta, is_top = deltas(data, density), density == density.max()
        delta[is_top] = (cdist(data[is_top], data) if from_the_top else delta[~is_top]).max()
        return _count_above(density, delta, m)

    top = "The highest row's delta is the greatest distance between any two rows."
    slips: list[tuple[Callable[..., Any], str]] = [
        (lambda data, m: count_modes(data, 3), "Use the m that is passed in."),
        (partial(with_another_top, from_the_top=False), top),
        (partial(with_another_top, from_the_top=True), top),
    ]
    # Only among few rows does the highest row's delta move the line enough to change the count.
    few = np.array([[3.0, 1], [6, 7], [0, 9], [4, 1], [4, 9], [0, 8], [8, 9], [8, 5]])
    cases = [(few, 2), *((data, m) for data in _samples() for m in (3, 1, 50))]
    expect_function(answer, count_modes, cases, slips=slips, without=[ld.mode_diagram])
    return "You have the paper's method. Now draw its figure."


def mode_counts(name: str, count: int, random: np.random.Generator) -> Ints:
    return np.array([count_modes(LAWS[name](random), 3) for _ in range(count)])


@cache
def _mean_count(name: str) -> tuple[float, float]:
    """The mean count, and how far a sound estimate from 50 samples may lie from it."""
    counts = mode_counts(name, _SAMPLES, np.random.default_rng(1))
    spread = max(0.4, float(counts.std(ddof=1)))  # A rare event may be absent from our samples.
    return float(counts.mean()), 3.5 * spread * (2 / _SAMPLES) ** 0.5


@exercise("P3.5")
def _modes_where_the_assumptions_fail(answer: Any) -> str:
    if isinstance(answer, dict) and set(answer) == set(LAWS):
        answer = [answer[name] for name in LAWS]
    for found, name in zip(as_numbers(answer, (len(LAWS),)), LAWS, strict=True):
        mean, allowance = _mean_count(name)
        if abs(found - mean) > allowance or found < 1:
            raise Mistake(
                f'For "{name}", {found:.2f} is too {"large" if found > mean else "small"}, even '
                f"allowing for chance. Average {_SAMPLES} or more fresh samples, with m = 3."
            )
    means = ", ".join(f"{_mean_count(name)[0]:.1f}" for name in LAWS)
    return f"Our own samples gave {means}."


def real_tables() -> dict[str, Floats]:
    penguins = ld.datasets.penguins().dropna().loc[:, "bill_length_mm":"body_mass_g"]
    tables = {
        "geyser": ld.standardize(ld.datasets.old_faithful()),
        "penguins": ld.standardize(penguins),
        "petals": ld.datasets.iris().iloc[:, 2:4],
    }
    return {name: table.to_numpy() for name, table in tables.items()}


@exercise("P3.6")
def _modes_of_real_tables(answer: Any) -> str:
    tables = real_tables()
    if isinstance(answer, dict) and set(answer) == set(tables):
        answer = [answer[name] for name in tables]
    for found, (name, data) in zip(as_numbers(answer, (3,)), tables.items(), strict=True):
        if found != (count := count_modes(data, 3)):
            advice = ""
            if found == ld.mode_diagram(data).n_clusters:
                advice = " That is the count of ld.mode_diagram. Use your own count_modes."
            side = "many" if found > count else "few"
            raise Mistake(f'For "{name}", {found:g} is too {side}.{advice}')
    return "Your code is sound, and yet one of these counts is absurd. Find out why."


@exercise("P3.7")
def _rounding_undone(answer: Any) -> str:
    random = np.random.default_rng(0)
    for step in (0.1, 5.0):
        data = step * random.integers(10, size=(2000, 2))
        results = (call(answer, data, step, each) for each in random.spawn(2))
        found, again = (as_numbers(result, data.shape) for result in results)
        moves, given = (found - data) / step, f"With step = {step:g},"
        if (farthest := np.abs(moves).max()) > 0.5 + 1e-9:
            raise Mistake(
                f"{given} a value moves by {farthest * step:.3g}. It must still round to what was "
                "recorded, so it may move by half a step at most."
            )
        if np.array_equal(found, again):
            raise Mistake("Two calls gave the same table. Draw from the rng that is passed in.")
        quartiles = np.quantile(moves, [0.25, 0.5, 0.75], axis=0).T
        if np.abs(quartiles - [-0.25, 0, 0.25]).max() > 0.06:  # Over five standard errors.
            raise Mistake(f"{given} the moves do not spread evenly over half a step either way.")
        if abs(np.mean(moves[:, 0] * moves[:, 1]) / moves.var()) > 0.15:
            raise Mistake(f"{given} the columns move together. Draw a move for every value.")
    return "Each row could be the flower as it was before it was rounded."
