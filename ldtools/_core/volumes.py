"""Tells whoever gives `metric=` to a method that needs volumes why it cannot take one."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from ldtools._core.metrics import is_euclidean

P = ParamSpec("P")
T = TypeVar("T")


def needs_volume(method: Callable[P, T]) -> Callable[P, T]:
    @wraps(method)
    def checked(*arguments: P.args, **options: P.kwargs) -> T:
        if not is_euclidean(options.pop("metric", "euclidean")):
            raise ValueError(
                f"{method.__name__} takes no metric but the Euclidean. It rests on a density, "
                "which is probability per unit of volume, and distances alone give no volume. "
                "local_depth, tau_quantile and depth_clustering take any metric."
            )
        return method(*arguments, **options)

    return checked
