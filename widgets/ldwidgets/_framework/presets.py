"""Named cases for an explorer to start from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Preset:
    """A named case for an explorer to start from, as an entry of its `cases`.

    Attributes
    ----------
    about : str
        A sentence on what the case shows.
    example : dict
        The traits that pick its data, such as ``{"source": "Bimodal"}``. They are passed over while
        the user's own data are showing.
    traits : dict
        The values that it gives to other traits.
    rule : callable, optional
        A function of the explorer, which returns values for the traits that depend on the data.
    needs_example : bool
        Whether the case fails to show its idea on other data. The caption then says so.

    Examples
    --------
    >>> wide = Preset("One island.", rule=lambda explorer: {"tau": explorer.data.std().max()})
    """

    about: str
    example: Mapping[str, Any] = field(default_factory=dict)
    traits: Mapping[str, Any] = field(default_factory=dict)
    rule: Callable[[Any], Mapping[str, Any]] | None = None
    needs_example: bool = False
