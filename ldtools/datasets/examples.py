"""Generators after the examples in section 7 of Verdinelli and Wasserman.

The paper gives their sizes and pictures but no formulas, so the shapes are this project's own.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.types import Floats, Ints, Seed


class Example(NamedTuple):
    """`labels` holds the cluster that each row of `data` was drawn from, or −1 for noise."""

    data: Floats
    labels: Ints

    def __repr__(self) -> str:
        return f"Example(data of shape {self.data.shape}, {self.labels.max() + 1} clusters)"


def broken_circle(n: int = 500, *, rng: Seed = 0) -> Example:
    """Five arcs of the unit circle, each 44 degrees long and evenly filled."""
    random, labels = check_rng(rng), np.arange(check_integer("n", n)) % 5
    angles = np.radians(90 + 72 * labels + random.uniform(-22, 22, len(labels)))
    arcs = np.column_stack([np.cos(angles), np.sin(angles)])
    return Example(arcs + 0.05 * random.standard_normal(arcs.shape), labels)


def four_crescents(n: int = 400, *, noise: int = 200, rng: Seed = 0) -> Example:
    """Four crescents, thickest in the middle, and `noise` more points spread over their square."""
    random, labels = check_rng(rng), np.arange(check_integer("n", n)) % 4
    facing = np.radians(45 + 90 * labels)
    angles = facing + random.triangular(-np.pi / 2, 0, np.pi / 2, len(labels))
    places = 1.6 * np.exp(1j * facing) + 1.2 * np.exp(1j * angles)
    crescents = np.column_stack([places.real, places.imag])
    crescents += 0.12 * random.standard_normal(crescents.shape)
    return _with_noise(crescents, labels, noise, 3.5, random)


def four_noisy_clusters(n: int = 400, *, noise: int = 400, rng: Seed = 0) -> Example:
    """Four normal clusters in three dimensions, and `noise` more points spread over their cube."""
    random, labels = check_rng(rng), np.arange(check_integer("n", n)) % 4
    corners = 1.5 * np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    clusters = corners[labels] + 0.4 * random.standard_normal((len(labels), 3))
    return _with_noise(clusters, labels, noise, 3.5, random)


def _with_noise(
    data: Floats, labels: Ints, noise: int, reach: float, random: np.random.Generator
) -> Example:
    scattered = random.uniform(
        -reach, reach, (check_integer("noise", noise, least=0), data.shape[1])
    )
    return Example(np.vstack([data, scattered]), np.append(labels, np.full(len(scattered), -1)))
