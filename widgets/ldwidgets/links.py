"""Ties the traits of explorers together for as long as they show the same data."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from weakref import WeakSet

from traitlets import Bunch

from ldtools._core.arguments import check_choice
from ldwidgets.base import Explorer


def link(explorers: Iterable[Explorer], trait: str) -> None:
    """Keep a trait equal in all of the explorers that show the same data.

    tau and alpha are in the data's units, so `ipywidgets.link` would carry a tau of 929 from the
    galaxies to a law whose width is 4. Here an explorer that is turned to other data leaves the
    link, and joins it again when it comes back.

    Parameters
    ----------
    explorers : iterable of Explorer
        The explorers. They start from the value of the first.
    trait : str
        The name of a trait that they all have, such as "tau".

    Examples
    --------
    >>> from ldwidgets import LevelSetExplorer, link
    >>> first, second = LevelSetExplorer(), LevelSetExplorer(view="relief")
    >>> link([first, second], "tau")
    >>> first.tau = 0.5
    >>> first.source = "Galaxies"
    >>> second.tau
    0.5
    """
    listed = list(explorers)
    members, is_passing = WeakSet(listed), False
    for explorer in listed:
        check_choice("trait", trait, explorer.inputs)

    def pass_on(change: Bunch) -> None:
        nonlocal is_passing
        owner = change["owner"]
        if is_passing or owner.error is not None:
            return
        is_passing = True
        try:
            for other in [each for each in members if each is not owner]:
                with suppress(ValueError):  # Its own data are at fault, and its caption says so.
                    if other._units() == owner._units():
                        setattr(other, trait, getattr(owner, trait))
        finally:
            is_passing = False

    for explorer in listed:
        explorer.observe(pass_on, trait)
    for first in listed[:1]:
        pass_on(Bunch(owner=first))
