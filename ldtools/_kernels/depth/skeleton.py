"""Counts the pairs whose β-skeleton cell holds a point: lens, spherical and the rest.

With a and b the pair as seen from the point, expanding the squares in the definition leaves

    a·b ≤ gamma · min(|a|², |b|²),    gamma = 1 − 1/β,

so one dot product decides both this and the length, |a|² + |b|² − 2 a·b ≤ tau².
"""

import math
from typing import NamedTuple

import numpy as np

from ldtools._kernels.arrays import Floats, Ints
from ldtools._kernels.depth.pair_screen import (
    GROUP,
    SINGLE_ERROR,
    Singles,
    fill_screen,
    screened_count,
)
from ldtools._kernels.jit import kernel, stopped
from ldtools._kernels.neighbours import ROUNDING, gather, norm, widened

# Rows are padded with NaN to whole blocks, so that no scalar loop mops up after the vector one.
_BLOCK = 32


class PairRule(NamedTuple):
    gamma: float
    longest_squared: float
    slack: float


class Neighbours(NamedTuple):
    offsets: Floats
    squares: Floats
    lengths: Floats
    rows: Ints


@kernel
def reach_factor(gamma: float) -> float:
    """How many times its own length an end of a cell can lie from a point inside it."""
    return max(1.0, math.sqrt(0.5 / (1 - gamma)))


@kernel
def new_neighbours(data: Floats) -> Neighbours:
    room = len(data) + _BLOCK
    return Neighbours(
        np.zeros((data.shape[1], room)), np.zeros(room), np.zeros(room), np.empty(room, np.int64)
    )


@kernel
def _move_origins_first(near: Neighbours, m: int) -> None:
    """A row at the point itself ties with every other, and would put all before it in doubt."""
    offsets, squares, lengths, rows = near
    front = 0
    for i in range(m):
        if squares[i] == 0:
            for column in range(len(offsets)):
                offsets[column, i], offsets[column, front] = (
                    offsets[column, front],
                    offsets[column, i],
                )
            squares[i], squares[front] = squares[front], squares[i]
            lengths[i], lengths[front] = lengths[front], lengths[i]
            rows[i], rows[front] = rows[front], rows[i]
            front += 1


@kernel
def survey(
    data: Floats, point: Floats, slack: Floats, tau: float, gamma: float, near: Neighbours
) -> tuple[int, PairRule]:
    """Fill `near` with the rows that can be an end of a cell; return their number and the rule."""
    longest, factor = widened(tau, slack), reach_factor(gamma)
    m = gather(data, point, widened(longest * factor, slack), near.offsets, near.rows)
    for i in range(m):
        square = 0.0
        for column in range(len(point)):
            square += near.offsets[column, i] ** 2
        near.squares[i], near.lengths[i] = square, math.sqrt(square)
    _move_origins_first(near, m)
    for i in range(m, m + _BLOCK):
        near.squares[i] = np.nan
    cancellation = 1 + ROUNDING * factor**2
    return m, PairRule(gamma, longest**2 * cancellation, (1 + gamma) * norm(slack))


@kernel
def _holds(dot: float, a2: float, a: float, b2: float, b: float, rule: PairRule) -> bool:
    error = (rule.slack + 2 * ROUNDING * a) * b + rule.slack * a
    smaller = a2 if a2 < b2 else b2
    return (dot <= rule.gamma * smaller + error) & (b2 - 2 * dot <= rule.longest_squared - a2)


@kernel
def pair_holds(near: Neighbours, i: int, j: int, rule: PairRule) -> bool:
    dot = 0.0
    for column in range(len(near.offsets)):
        dot += near.offsets[column, i] * near.offsets[column, j]
    return _holds(dot, near.squares[i], near.lengths[i], near.squares[j], near.lengths[j], rule)


@kernel
def _padded(start: int, m: int) -> tuple[np.uint64, np.uint64]:
    """Unsigned indices spare the check for negative ones, which would stop vectorisation."""
    return np.uint64(start), np.uint64(start + (m - start - 1 + _BLOCK) // _BLOCK * _BLOCK)


@kernel
def _count_pairs(
    near: Neighbours, m: int, rule: PairRule, dots: Floats, screen: Singles, stop: Ints
) -> int:
    offsets, squares, lengths, _ = near
    d = len(offsets)
    xs, ys = offsets[0], offsets[1]
    count, n_doubtful, farthest = 0, 0, 1e-140
    for i in range(m):
        farthest = max(farthest, lengths[i])
    scale = 1 / farthest
    half_square = rule.longest_squared * scale**2 / 2
    doubt = SINGLE_ERROR + 2 * rule.slack * scale + 16 * ROUNDING
    if d == 2:
        fill_screen(offsets, squares, m, m + _BLOCK, rule.gamma, scale, screen)
    end = m  # A row's pairs with the rows from here on are counted already.
    for i in range(m - 1):
        if stopped(stop):
            break
        if i % GROUP == 0:
            end = m
            # Where ties are the rule, as on a lattice, the screen would only add to the work.
            if d == 2 and i + GROUP < m and 2 * GROUP * n_doubtful < i + 16:
                first, last = _padded(i + GROUP, m)
                screened = screened_count(screen, i, first, last, half_square, doubt)
                if screened >= 0:
                    count, end = count + screened, i + GROUP
                else:
                    n_doubtful += 1
        x, y, a2, a = xs[i], ys[i], squares[i], lengths[i]
        first, last = _padded(i + 1, m) if end == m else (np.uint64(i + 1), np.uint64(end))
        if d == 2:
            for j in range(first, last):
                count += _holds(x * xs[j] + y * ys[j], a2, a, squares[j], lengths[j], rule)
            continue
        for j in range(first, last):
            dots[j] = x * xs[j] + y * ys[j]
        for column in range(2, d):
            z = offsets[column, i]
            for j in range(first, last):
                dots[j] += z * offsets[column, j]
        for j in range(first, last):
            count += _holds(dots[j], a2, a, squares[j], lengths[j], rule)
    return count


@kernel
def skeleton_counts(
    data: Floats, points: Floats, slack: Floats, tau: float, gamma: float, stop: Ints
) -> Ints:
    """The number of pairs that cover each point, for d ≥ 2."""
    near = new_neighbours(data)
    dots, screen = np.empty(len(near.squares)), np.empty((4, len(near.squares)), np.float32)
    counts = np.zeros(len(points), np.int64)
    for q in range(len(points)):
        if stopped(stop):
            break
        m, rule = survey(data, points[q], slack[q], tau, gamma, near)
        if m > 1:
            counts[q] = _count_pairs(near, m, rule, dots, screen, stop)
    return counts


@kernel
def list_pairs(
    data: Floats, point: Floats, slack: Floats, tau: float, gamma: float, pairs: Ints, stop: Ints
) -> int:
    """Write as many of the pairs that cover one point as `pairs` takes; return how many exist."""
    near = new_neighbours(data)
    m, rule = survey(data, point, slack, tau, gamma, near)
    found = 0
    for i in range(m):
        if stopped(stop):
            break
        for j in range(i + 1, m):
            if pair_holds(near, i, j, rule):
                if found < len(pairs):
                    pairs[found, 0], pairs[found, 1] = near.rows[i], near.rows[j]
                found += 1
    return found
