"""The tau-approximation as a landscape to climb."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ldtools._core.arguments import check_positive
from ldtools._core.cells import as_cell, sample_and_cell
from ldtools._core.frame import Frame
from ldtools._core.landscape import Landscape
from ldtools._core.types import Floats, Table
from ldtools._core.volumes import needs_volume
from ldtools._core.work_limit import guarded
from ldtools.depth.density import density_in_frame
from ldtools.depth.quantile import default_tau
from ldtools.distributions.base import Distribution


@guarded
class TauApproximation(Landscape):
    """A density made from local depth, as returned by `tau_approximation`.

    `pdf` evaluates it, and `gradient` takes its slope by central differences.

    Attributes
    ----------
    tau : float
        The largest size of a cell.
    d : int
        The number of dimensions.
    detail : float
        The width of the narrowest feature, which sets the steps of `gradient_flow`.
    """

    _heights: Callable[[Floats], Floats]
    _options: dict[str, Any]

    def __init__(
        self, source: Table | Distribution, tau: float | None, kind: str, beta: float | None
    ) -> None:
        if isinstance(source, Distribution):
            self.tau, self.d = check_positive("tau", tau), source.d
            as_cell(kind, self.d, beta)
            self.detail, self._step = max(source.detail, self.tau / 4), 1e-4 * source.detail
            self._heights = partial(source.depth_density, tau=self.tau, kind=kind, beta=beta)
        else:
            sample, cell = sample_and_cell(source, kind, beta)
            frame = Frame(sample.values)
            self.tau = default_tau(frame) if tau is None else check_positive("tau", tau)
            self.d, self._data, self._is_smooth = sample.d, sample, False
            self.detail, self._step = self.tau, self.tau / 3
            self._options = {"tau": self.tau, "kind": kind, "beta": beta}
            self._heights = partial(density_in_frame, frame, cell=cell, taus=np.array(self.tau))

    def _pdf(self, points: Floats) -> Floats:
        return self._heights(points)

    def _gradient(self, points: Floats) -> Floats:
        steps = self._step * np.stack([np.eye(self.d), -np.eye(self.d)])
        stencil = points[:, None, None] + steps
        heights = self._pdf(stencil.reshape(-1, self.d)).reshape(len(points), 2, self.d)
        return np.asarray((heights[:, 0] - heights[:, 1]) / (2 * self._step))

    def __repr__(self) -> str:
        return f"TauApproximation(tau={self.tau:.3g})"


@guarded
@needs_volume
def tau_approximation(
    source: Table | Distribution,
    *,
    tau: float | None = None,
    kind: str = "lens",
    beta: float | None = None,
) -> TauApproximation:
    """Make the tau-approximation of a sample or a distribution into an object to climb.

    The function is that of `depth_density`:

        f_tau(x) = (LD(x, tau) / (Λ tau^(k d)))^(1/k)

    For a sample it is a step function, so its gradient is taken as the slope between the points
    tau/3 to either side of x along each axis.

    Parameters
    ----------
    source : array_like of shape (n, d) or (n,), or Distribution
        A sample, or a distribution in one or two dimensions.
    tau : float, optional
        The largest size of a cell. A distribution requires it. For a sample, the default is as
        in `level_set`.
    kind : {"lens", "spherical", "skeleton", "simplicial", "half-region"}, default "lens"
        The kind of cell, as defined in `local_depth`.
    beta : float, optional
        The shape of the cell for `kind="skeleton"`, at least 1.

    Returns
    -------
    TauApproximation
        The function, with the methods `pdf` and `gradient`.

    See Also
    --------
    gradient_flow : Climb the result.
    depth_density : The values for a sample in one call.
    kernel_density : A smooth estimate with the same two methods.

    References
    ----------
    Francisci, G., Agostinelli, C., Nieto-Reyes, A. and Vidyashankar, A. N. (2023). Analytical
    and statistical properties of local depth functions motivated by clustering applications.
    Electronic Journal of Statistics 17(1), 688–722.

    Examples
    --------
    >>> import ldtools as ld
    >>> blurred = ld.tau_approximation(ld.distributions.normal(), tau=1)
    >>> blurred.gradient([-1, 1]).round(2)
    array([ 0.21, -0.21])
    """
    return TauApproximation(source, tau, kind, beta)
