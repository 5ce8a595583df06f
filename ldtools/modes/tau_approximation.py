"""The tau-approximation as a landscape to climb."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ldtools._core.arguments import check_positive
from ldtools._core.cells import as_cell, sample_and_cell
from ldtools._core.frame import Frame
from ldtools._core.landscape import Landscape
from ldtools._core.types import Floats, Table
from ldtools.depth.density import density_in_frame
from ldtools.depth.quantile import default_tau
from ldtools.distributions.base import Distribution


class TauApproximation(Landscape):
    """From `tau_approximation`: `.pdf` and `.gradient`, the latter by central differences."""

    _heights: Callable[[Floats], Floats]

    def __init__(
        self, source: Table | Distribution, tau: float | None, kind: str, beta: float | None
    ) -> None:
        if isinstance(source, Distribution):
            self.tau, self.d = check_positive("tau", tau), source.d
            as_cell(kind, self.d, beta)
            self.detail, self._step = max(source.detail, self.tau / 4), 1e-4 * source.detail
            self._heights = lambda x: source.depth_density(x, tau=self.tau, kind=kind, beta=beta)
        else:
            sample, cell = sample_and_cell(source, kind, beta)
            frame = Frame(sample.values)
            self.tau = default_tau(frame) if tau is None else check_positive("tau", tau)
            self.d, self._data, self._is_smooth = sample.d, sample, False
            self.detail, self._step = self.tau, self.tau / 3
            self._heights = lambda x: density_in_frame(frame, x, cell, np.array(self.tau))

    def _pdf(self, points: Floats) -> Floats:
        return self._heights(points)

    def _gradient(self, points: Floats) -> Floats:
        steps = self._step * np.stack([np.eye(self.d), -np.eye(self.d)])
        stencil = points[:, None, None] + steps
        heights = self._pdf(stencil.reshape(-1, self.d)).reshape(len(points), 2, self.d)
        return np.asarray((heights[:, 0] - heights[:, 1]) / (2 * self._step))

    def __repr__(self) -> str:
        return f"TauApproximation(tau={self.tau:.3g})"


def tau_approximation(
    source: Table | Distribution,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
) -> TauApproximation:
    """The tau-approximation of a sample or of a distribution, as an object for `gradient_flow`.

    A sample's is a step function, so its gradient is the slope between points tau/3 to
    either side. For a sample, tau defaults as in `level_set`.

    Examples
    --------
    >>> import ldtools as ld
    >>> blurred = ld.tau_approximation(ld.distributions.normal(), tau=1)
    >>> blurred.gradient([-1, 1]).round(2)
    array([ 0.21, -0.21])
    """
    return TauApproximation(source, tau, kind, beta)
