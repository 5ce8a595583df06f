"""The shape of a cloud, for coordinates in which it is round."""

import math

import numpy as np

from ldtools._core.cloud import Cloud
from ldtools._core.geometry import is_flat
from ldtools._core.types import Floats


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
