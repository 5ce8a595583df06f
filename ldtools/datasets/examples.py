"""Generators after the examples in section 7 of Verdinelli and Wasserman.

The paper gives their sizes and pictures but no formulas, so the shapes are this project's own.
"""

# Annotations are not postponed here, because pdoc cannot resolve those of a NamedTuple.
from typing import NamedTuple

import numpy as np

from ldtools._core.arguments import check_integer, check_rng
from ldtools._core.types import Floats, Ints, Seed


class Example(NamedTuple):
    """A generated sample with its true clusters.

    Attributes
    ----------
    data : ndarray of shape (n, d)
        The sample, with one point in each row.
    labels : ndarray of int, shape (n,)
        The cluster that each row was drawn from, or −1 for noise.
    """

    data: Floats
    labels: Ints

    def __repr__(self) -> str:
        return f"Example(data of shape {self.data.shape}, {self.labels.max() + 1} clusters)"


def broken_circle(n: int = 500, *, rng: "Seed" = 0) -> Example:
    """Generate five clusters that are arcs of the unit circle.

    Each arc is 44 degrees long and evenly filled, and is blurred by normal noise with standard
    deviation 0.05. The shape imitates a picture in section 7 of the paper below.

    Parameters
    ----------
    n : int, default 500
        The number of rows in the five clusters together.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    Example
        The `data`, of shape (n, 2), and their `labels`.

    References
    ----------
    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.datasets.broken_circle()
    Example(data of shape (500, 2), 5 clusters)
    """
    random, labels = check_rng(rng), np.arange(check_integer("n", n)) % 5
    angles = np.radians(90 + 72 * labels + random.uniform(-22, 22, len(labels)))
    arcs = np.column_stack([np.cos(angles), np.sin(angles)])
    return Example(arcs + 0.05 * random.standard_normal(arcs.shape), labels)


def four_crescents(n: int = 400, *, noise: int = 200, rng: "Seed" = 0) -> Example:
    """Generate four crescents in the plane, among uniform noise.

    Each crescent is densest in its middle. The shape imitates a picture in section 7 of the
    paper below.

    Parameters
    ----------
    n : int, default 400
        The number of rows in the four clusters together.
    noise : int, default 200
        The number of further rows, spread uniformly over the square [−3.5, 3.5]².
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    Example
        The `data`, of shape (n + noise, 2), and their `labels`, with −1 for noise.

    References
    ----------
    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.datasets.four_crescents()
    Example(data of shape (600, 2), 4 clusters)
    """
    random, labels = check_rng(rng), np.arange(check_integer("n", n)) % 4
    facing = np.radians(45 + 90 * labels)
    angles = facing + random.triangular(-np.pi / 2, 0, np.pi / 2, len(labels))
    places = 1.6 * np.exp(1j * facing) + 1.2 * np.exp(1j * angles)
    crescents = np.column_stack([places.real, places.imag])
    crescents += 0.12 * random.standard_normal(crescents.shape)
    return _with_noise(crescents, labels, noise, 3.5, random)


def four_noisy_clusters(n: int = 400, *, noise: int = 400, rng: "Seed" = 0) -> Example:
    """Generate four normal clusters in three dimensions, among uniform noise.

    The clusters lie at the corners of a regular tetrahedron, and have standard deviation 0.4.
    The example imitates one in section 7 of the paper below.

    Parameters
    ----------
    n : int, default 400
        The number of rows in the four clusters together.
    noise : int, default 400
        The number of further rows, spread uniformly over the cube [−3.5, 3.5]³.
    rng : int or numpy.random.Generator, default 0
        The seed of the random numbers. With the default, every call gives the same result.

    Returns
    -------
    Example
        The `data`, of shape (n + noise, 3), and their `labels`, with −1 for noise.

    References
    ----------
    Verdinelli, I. and Wasserman, L. (2018). Analysis of a mode clustering diagram. Electronic
    Journal of Statistics 12, 4288–4312.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.datasets.four_noisy_clusters()
    Example(data of shape (800, 3), 4 clusters)
    """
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
