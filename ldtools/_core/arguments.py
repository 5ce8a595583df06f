"""Checks of the arguments that are not tables. Each error names the argument and what it takes."""

import math
from collections.abc import Collection
from numbers import Integral, Real

import numpy as np

from ldtools._core.types import Floats, Seed


def as_number(value: object) -> float:
    """The value as a float, or NaN (which fails every range check) if it is no number."""
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        # Through its text, so that float32(0.1) is the 0.1 that was typed.
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def _shown(value: object) -> str:
    return str(value) if isinstance(value, np.number) else repr(value)


def check_positive(name: str, value: object, *, allow_inf: bool = False) -> float:
    number = as_number(value)
    if not number > 0 or (math.isinf(number) and not allow_inf):
        takes = "a positive number or inf" if allow_inf else "a positive, finite number"
        raise ValueError(f"{name} must be {takes}, not {_shown(value)}.")
    return number


def check_positives(name: str, values: object, *, allow_inf: bool = False) -> Floats:
    """One positive number, with shape (), or a sequence of them, with shape (t,)."""
    if isinstance(values, str) or not np.iterable(values):
        return np.array(check_positive(name, values, allow_inf=allow_inf))
    array = np.array(values) if getattr(values, "dtype", None) == np.float64 else np.zeros(0)
    if array.ndim == 1 and len(array) and 0 < array.min() <= array.max() < math.inf:
        return array
    numbers = [check_positive(name, value, allow_inf=allow_inf) for value in values]
    if not numbers:
        raise ValueError(f"{name} must hold at least one positive number, but it is empty.")
    return np.array(numbers)


def check_share(name: str, value: object, *, closed: bool = False) -> float:
    number = as_number(value)
    if not (0 <= number <= 1 if closed else 0 < number < 1):
        takes = "from 0 to 1" if closed else "strictly between 0 and 1"
        raise ValueError(f"{name} must be a number {takes}, not {_shown(value)}.")
    return number


def check_level(alpha: object, probability: object) -> float:
    """Whichever of the two was given."""
    if (alpha is None) == (probability is None):
        raise ValueError(
            "alpha must be given, as a height on the scale of the density, or else probability, "
            "as the share of new rows to hold (such as probability=0.9), but not both."
        )
    if alpha is None:
        return check_share("probability", probability)
    return check_positive("alpha", alpha)


def check_rows_for(probability: float, n: int) -> None:
    """A new row lies farther out than all n rows with a chance of 1/(n + 1)."""
    needed = math.ceil(round(probability / (1 - probability), 8))
    if n < needed:
        raise ValueError(
            f"probability={probability} needs at least {needed:,} rows, but data has {n:,}. "
            "Ask for less."
        )


def check_integer(name: str, value: object, *, least: int = 1) -> int:
    number = as_number(value)
    if not (number >= least and number.is_integer()):
        raise ValueError(f"{name} must be a whole number, at least {least}, not {_shown(value)}.")
    return int(number)


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def check_rng(rng: Seed) -> np.random.Generator:
    is_seed = isinstance(rng, Integral) and int(rng) >= 0
    if not (
        is_seed or rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence)
    ):
        raise ValueError(
            f"rng must be a seed (a whole number from 0) or a NumPy Generator, not {_shown(rng)}."
        )
    return np.random.default_rng(rng)
