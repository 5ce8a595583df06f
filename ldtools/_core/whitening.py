"""The shape of a cloud, for coordinates in which it is round."""

import math

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.geometry import is_flat
from ldtools._core.input import Sample
from ldtools._core.types import Floats

# The rows outside this share are drawn in to its edge.
INNER_SHARE = 0.9


def covariance_root(centred: Floats) -> Floats:
    """Cholesky's factor of the covariance, found without squaring."""
    upper = np.asarray(np.linalg.qr(centred, mode="r"))
    return np.asarray(upper.T * np.sign(upper.diagonal()) / math.sqrt(len(centred)))


def mean_and_root(rows: Floats) -> tuple[Floats, Floats]:
    center = rows.mean(axis=0)
    return center, covariance_root(rows - center)


def robust_mean_and_root(cloud: Cloud) -> tuple[Floats, Floats] | None:
    """The mean and covariance root of the inner sites, or None if the cloud is flat.

    It is affine equivariant. With all the sites, one wild row would squeeze the others flat.
    """
    if is_flat(cloud.sample.values):
        return None
    center, root = mean_and_root(cloud.sites)
    for _ in range(3):
        forms = np.sum(np.linalg.solve(root, (cloud.sites - center).T) ** 2, axis=0)
        is_inner = forms <= np.quantile(forms, 0.8, method="higher") * (1 + 1e-6)
        if is_flat(cloud.sample.values[cloud.row_of[is_inner]]):
            break
        center, root = mean_and_root(cloud.sites[is_inner])
    return center, root


def whitening_matrix(rows: Floats) -> Floats:
    """The lower triangular W that makes `rows @ W.T` round, or that evens out flat rows.

    The outer tenth of the distinct rows are drawn in first, so that no wild row decides it.
    """
    cloud = Cloud(Sample(rows, None))
    shape = robust_mean_and_root(cloud)
    if shape is None:
        widths = np.ptp(rows, axis=0)
        return np.diag(1 / np.where(widths > 0, widths, 1))
    offsets = cloud.sites - shape[0]
    radii = np.linalg.norm(np.linalg.solve(shape[1], offsets.T), axis=0) + 1e-150
    drawn_in = offsets * np.minimum(1, np.quantile(radii, INNER_SHARE) / radii)[:, None]
    _, root = mean_and_root(cloud.frame.restore(drawn_in)[cloud.site_of])
    return np.asarray(np.linalg.inv(root), dtype=float)
