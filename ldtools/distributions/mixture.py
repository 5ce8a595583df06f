"""Mixtures of normal laws, in any dimension."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from scipy.special import ndtr, softmax

from ldtools._core.types import Floats
from ldtools._core.work_limit import guarded
from ldtools.distributions.base import Distribution

_BOX_DEVIATIONS = 3.3
_MAX_CLIMBING_STEPS = 5000
_MAX_NEWTON_STEPS = 200


@guarded
class NormalMixture(Distribution):
    """A mixture of K normal laws, in any dimension.

    With N(x; μ, Σ) the normal density, its density is

        f(x) = w₁ N(x; μ₁, Σ₁) + … + w_K N(x; μ_K, Σ_K)

    The modes are found by climbing from the means and from random draws, so a mode with a tiny
    basin can be missed.

    Parameters
    ----------
    weights : array_like of shape (K,)
        Positive numbers, which are scaled to sum to 1.
    means : array_like of shape (K, d)
        The mean of each component. On the line, a flat array will do.
    covariances : array_like of shape (K, d, d) or (K,), or float, default 1.0
        The covariance matrix of each component. A number is a variance, and stands for that
        multiple of the identity.
    name : str, default "Normal mixture"
        A title for plots.

    Attributes
    ----------
    weights, means, covariances : ndarray
        The parameters, with the shapes (K,), (K, d) and (K, d, d).
    source : str
        The call that makes this law, as found under `ldtools.distributions`.
    bounds : ndarray of shape (2, d)
        The lower and upper corners of a box that holds most of the mass, for plots.
    d : int
        The number of dimensions.
    detail : float
        The width of the narrowest feature, which sets the steps of `gradient_flow`.

    Examples
    --------
    >>> import ldtools as ld
    >>> ld.distributions.NormalMixture([2, 1], [-2, 2], [1, 1]).modes.round(2)
    array([-2.,  2.])
    """

    def __init__(
        self,
        weights: ArrayLike,
        means: ArrayLike,
        covariances: ArrayLike = 1.0,
        *,
        name: str = "Normal mixture",
    ) -> None:
        self.weights, self.means, self.covariances = _checked(weights, means, covariances)
        self.d, self.name = self.means.shape[1], name
        self.source = (
            f"NormalMixture({self.weights.tolist()}, {self.means.tolist()}, "
            f"{self.covariances.tolist()})"
        )
        self._roots = np.linalg.cholesky(self.covariances)
        self._precisions = np.linalg.inv(self.covariances)
        log_volumes = np.linalg.slogdet(2 * np.pi * self.covariances)[1] / 2
        self._log_peaks = np.log(self.weights) - log_volumes
        self._deviations = np.sqrt(np.diagonal(self.covariances, axis1=1, axis2=2))
        margins = _BOX_DEVIATIONS * self._deviations
        self.bounds = np.array([(self.means - margins).min(0), (self.means + margins).max(0)])
        self.detail = float(np.linalg.svd(self._roots, compute_uv=False).min())

    def _elliptical(self) -> tuple[Floats, Floats] | None:
        turn, lengths, _ = np.linalg.svd(self._roots[0])
        return (self.means[0], (turn * lengths) @ turn.T) if len(self.weights) == 1 else None

    def _terms(self, points: Floats) -> tuple[Floats, Floats]:
        """Each component's log height, shape (K, m), and its gradient, shape (K, m, d)."""
        offsets = self.means[:, None] - points
        pulls = offsets @ self._precisions
        return self._log_peaks[:, None] - np.einsum("kmd,kmd->km", pulls, offsets) / 2, pulls

    def _pdf(self, points: Floats) -> Floats:
        return np.asarray(np.exp(self._terms(points)[0]).sum(axis=0))

    def _pdf_around(self, points: Floats, offsets: Floats) -> Floats:
        # A log height is quadratic, so its table over points and offsets is one matrix product.
        total = np.zeros((len(points), len(offsets)))
        for logs, pulls, precision in zip(*self._terms(points), self._precisions, strict=True):
            bends = np.einsum("md,md->m", offsets @ precision, offsets) / 2
            left = np.column_stack([pulls, logs, np.ones(len(points))])
            table = left @ np.vstack([offsets.T, np.ones(len(offsets)), -bends])
            # Heights this small are as good as zero, and their products would be slow denormals.
            total += np.exp(np.maximum(table, self._log_peaks.max() - 200, out=table), out=table)
        return total

    def _gradient(self, points: Floats) -> Floats:
        logs, pulls = self._terms(points)
        return np.asarray(np.einsum("km,kmd->md", np.exp(logs), pulls))

    def _sample(self, n: int, random: np.random.Generator) -> Floats:
        components = random.choice(len(self.weights), size=n, p=self.weights)
        points = random.standard_normal((n, self.d))
        for component, (mean, root) in enumerate(zip(self.means, self._roots, strict=True)):
            points[components == component] = mean + points[components == component] @ root.T
        return points

    def _cdf(self, x: Floats) -> Floats:
        scores = (x[..., None] - self.means[:, 0]) / self._deviations[:, 0]
        return np.asarray(ndtr(scores) @ self.weights)

    def _beyond(self, normals: Floats, offsets: Floats) -> Floats:
        deviations = np.linalg.norm(normals @ self._roots, axis=2)
        return np.asarray(self.weights @ ndtr((self.means @ normals.T - offsets) / deviations))

    def _depth(self, points: Floats) -> Floats:
        if len(self.weights) > 1:
            return super()._depth(points)
        scores = np.linalg.solve(self._roots[0], (points - self.means[0]).T)
        return np.asarray(ndtr(-np.hypot.reduce(np.abs(scores), axis=0)))

    def _knots(self) -> Floats:
        return np.unique(self.means + self._deviations * np.array([-9, -5, -2, 0, 2, 5, 9]))

    def _modes(self) -> Floats:
        return self._found_modes

    @cached_property
    def _found_modes(self) -> Floats:
        # A mixture can have more modes than components, so the means alone are too few starts.
        draws = self._sample(50 * len(self.weights), np.random.default_rng(0))
        summits = self._climb(np.vstack([self.means, draws]))
        modes: list[Floats] = []
        for summit in summits[np.argsort(-self._pdf(summits), kind="stable")]:
            if self._is_summit(summit) and not any(self._share_a_top(summit, m) for m in modes):
                modes.append(summit)
        found = np.array(modes)
        heights = self._pdf(found)
        ranks = (*np.round(found / self.detail, 6).T[::-1], -np.round(heights / heights.max(), 9))
        return np.asarray(found[np.lexsort(ranks)])

    def _climb(self, points: Floats) -> Floats:
        """Mean shift for a mixture: each step maximises a lower bound on the log density."""
        for _ in range(_MAX_CLIMBING_STEPS):
            logs, pulls = self._terms(points)
            shares = softmax(logs, axis=0)
            stiffness = np.einsum("km,kij->mij", shares, self._precisions)
            steps = np.linalg.solve(stiffness, np.einsum("km,kmd->md", shares, pulls)[..., None])
            points = points + steps[..., 0]
            if np.abs(steps).max() <= 1e-12 * self.detail + np.spacing(np.abs(points).max()):
                break
        return points

    def _uphill(self, points: Floats) -> Floats:
        logs, pulls = self._terms(points)
        return np.asarray(np.einsum("km,kmd->md", softmax(logs, axis=0), pulls))

    def _curvatures(self, points: Floats) -> Floats:
        """The Hessian of the log density at each point."""
        logs, pulls = self._terms(points)
        spreads = pulls - self._uphill(points)
        bends = spreads[..., :, None] * spreads[..., None, :] - self._precisions[:, None]
        return np.asarray(np.einsum("km,kmij->mij", softmax(logs, axis=0), bends))

    def _is_summit(self, point: Floats) -> bool:
        return bool(np.linalg.eigvalsh(self._curvatures(point[None])).max() < 0)

    def _saddles(self) -> Floats:
        """Newton's method from the lines between modes, going down along the least curved axis."""
        lines = [np.linspace(*ends, 11)[1:-1] for ends in combinations(self._found_modes, 2)]
        points = np.concatenate([np.empty((0, self.d)), *lines])
        limits, signs = np.full(len(points), self.detail / 2), np.ones(self.d)
        signs[-1] = -1
        previous = np.zeros_like(points)
        for _ in range(_MAX_NEWTON_STEPS if lines else 0):
            values, axes = np.linalg.eigh(self._curvatures(points))
            slopes = np.einsum("mij,mi->mj", axes, self._uphill(points))
            steps = np.einsum("mij,mj->mi", axes, signs * slopes / (np.abs(values) + 1e-300))
            # A narrow pass is overshot, so each turn back halves the stride.
            limits[np.sum(steps * previous, axis=1) < 0] /= 2
            lengths = np.abs(steps).max(axis=1)
            previous = steps * (limits / np.maximum(lengths, limits))[:, None]
            points = points + previous
        n_rising = (np.linalg.eigvalsh(self._curvatures(points)) > 0).sum(axis=1)
        is_level = np.linalg.norm(self._uphill(points), axis=1) * self.detail < 1e-6
        found = points[is_level & (n_rising == 1)]
        found = found[np.argsort(-self._pdf(found), kind="stable")]
        is_repeat = np.tril(cdist(found, found) < 1e-3 * self.detail, k=-1).any(axis=1)
        return np.asarray(found[~is_repeat])

    def _share_a_top(self, first: Floats, second: Floats) -> bool:
        """Whether no dip parts them. Climbs to a flat top stop at slightly different places."""
        if np.linalg.norm(first - second) > self.detail / 4:
            return False
        heights = self._pdf(np.linspace(first, second, 9))
        return bool(heights.min() >= min(heights[0], heights[-1]) * (1 - 1e-12))


def _checked(
    weights: ArrayLike, means: ArrayLike, covariances: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    shares, centres, spreads = (np.array(x, dtype=float) for x in (weights, means, covariances))
    if shares.ndim != 1 or not len(shares) or not (np.isfinite(shares) & (shares > 0)).all():
        raise ValueError(f"weights must be a list of positive numbers, not {weights!r}.")
    n_components = len(shares)
    if centres.shape[:1] != shares.shape or centres.ndim > 2 or not np.isfinite(centres).all():
        raise ValueError(
            f"means must be finite, with a row for each of the {n_components} weights; "
            f"it has shape {centres.shape}."
        )
    centres = centres.reshape(n_components, -1)
    d = centres.shape[1]
    if spreads.shape in ((), shares.shape):
        spreads = np.broadcast_to(spreads, shares.shape)[:, None, None] * np.eye(d)
    if spreads.shape != (n_components, d, d):
        raise ValueError(
            f"covariances must have shape {(n_components, d, d)} or {(n_components,)}, "
            f"not {spreads.shape}."
        )
    for index, matrix in enumerate(spreads):
        is_symmetric = np.abs(matrix - matrix.T).max() <= 1e-12 * np.abs(matrix).max()
        eigenvalues = np.linalg.eigvalsh(matrix) if is_symmetric else np.zeros(1)
        if not eigenvalues.min() > 1e-14 * eigenvalues.max():
            raise ValueError(f"covariances[{index}] must be symmetric and positive definite.")
    return shares / shares.sum(), centres, spreads
