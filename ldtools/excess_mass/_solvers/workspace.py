"""Coordinates that are the same for every affine image of a sample, in any order of its rows."""

import math
from typing import Literal

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.geometry import check_spread, check_volume, log_ball_volume
from ldtools._core.input import Sample
from ldtools._core.types import Floats
from ldtools._core.whitening import mean_and_root, robust_mean_and_root
from ldtools._kernels.excess_mass.objective import Objective
from ldtools.excess_mass._solvers.oval import Oval, Problem

Metric = Literal["robust", "covariance", "euclidean"]


class Workspace:
    """The distinct rows as `points`, made round in this metric, turned and sorted by radius.

    With the "euclidean" metric only the scale changes, so spheres stay spheres.
    """

    def __init__(self, sample: Sample, metric: Metric) -> None:
        (check_spread if metric == "euclidean" else check_volume)(sample)
        self.sample, self.metric = sample, metric
        self.cloud = cloud = Cloud(sample)
        frame = _unit_oval(cloud, metric)
        z = frame.local(cloud.sites).T
        order = np.argsort(-np.round(np.log(np.einsum("na,na->n", z, z) + 1e-6), 7), kind="stable")
        self._frame = Oval(frame.center, frame.root @ _turn(z[order]))
        self.points: Floats = np.ascontiguousarray(self._frame.local(cloud.sites[order]).T)
        self.order, self.weights = order, cloud.copies[order]
        log_size = np.linalg.slogdet(frame.root)[1] - sample.d * math.log(cloud.unit)
        self._log_volume = log_ball_volume(sample.d) + float(log_size)

    def excess_problem(self, alpha: float) -> Problem:
        log_price = math.log(alpha) + math.log(self.sample.n) + self._log_volume
        return self.problem(Objective(math.exp(min(max(log_price, -300), 300)), 0))

    def problem(self, objective: Objective) -> Problem:
        return Problem(self.points, self.weights, objective, self.metric != "robust")

    def volume(self, size: float) -> float:
        """In the data's units, of a set as large as `size` unit balls here."""
        with np.errstate(over="ignore"):
            return float(np.exp(np.log(size) + self._log_volume))

    def place(self, points: Floats) -> Floats:
        return self._frame.local(self.cloud.place(points)).T

    def restore(self, oval: Oval) -> Oval:
        """An ellipsoid here, in the data's units."""
        center = self._frame.center + self._frame.root @ oval.center
        return Oval(self.cloud.restore(center[None])[0], self.to_data @ oval.root)

    def adopt(self, oval: Oval) -> Oval:
        """The reverse of `restore`."""
        root = np.asarray(np.linalg.solve(self.to_data, oval.root), dtype=float)
        return Oval(self.place(oval.center[None])[0], root)

    @property
    def to_data(self) -> Floats:
        """The matrix that takes a step here to a step in the data's units."""
        return self.cloud.frame.restore(self._frame.root.T).T


def _unit_oval(cloud: Cloud, metric: Metric) -> Oval:
    rows = np.repeat(cloud.sites, cloud.copies, axis=0) if metric == "covariance" else cloud.sites
    if metric == "euclidean":
        # About a row, not the mean, which one wild row would drag away from all the others.
        distances = np.linalg.norm(rows - rows.mean(axis=0), axis=1)
        center = rows[np.argmax(distances <= distances.min() * (1 + 1e-6))]
        radii = np.linalg.norm(rows - center, axis=1)
        return Oval(center, np.eye(len(center)) * np.median(radii[radii > 0]))
    return Oval(*((metric == "robust" and robust_mean_and_root(cloud)) or mean_and_root(rows)))


def _turn(z: Floats) -> Floats:
    """Axes that point in turn to the point farthest from the span of those before."""
    rest, d = z.copy(), z.shape[1]
    chosen = np.zeros((d, d))
    for axis in range(min(d, len(z))):
        squares = np.einsum("na,na->n", rest, rest)
        far = int(np.argmax(squares >= squares.max() * (1 - 1e-6)))
        chosen[:, axis] = z[far]
        rest -= np.outer(rest @ rest[far], rest[far] / (squares[far] or 1))
    axes, upper = np.linalg.qr(chosen)
    return np.asarray(axes * np.where(upper.diagonal() < 0, -1, 1))
