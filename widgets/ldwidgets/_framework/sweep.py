"""Sweeps one of an explorer's traits, and gathers its pictures into a film."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ldtools._core.runner import with_progress
from ldtools._core.wording import number
from ldwidgets._framework.animation import Film, Frame
from ldwidgets._framework.controls import Dropdown
from ldwidgets._framework.rendering import Rendering
from ldwidgets._framework.slider import Slider

_BYTES_A_FRAME = 600_000


def film_of(
    explorer: Rendering, trait: str, values: Iterable[Any] | None, n_frames: int, seconds: float
) -> Film:
    """Of its own range, a trait leaves out what cannot be drawn; of given values, nothing."""
    control = explorer.toolbar.by_trait.get(trait)
    label, place = trait, 0.0
    if isinstance(control, Slider):
        label, place = control.description, control.position if values is None else 0
    wanted = _range_of(explorer, trait, n_frames) if values is None else list(values)
    if not wanted:
        raise ValueError("values is empty, so there is nothing to show.")
    # A film that will not fit in memory fails here, and not after all its frames are drawn.
    np.empty((len(wanted), _BYTES_A_FRAME), dtype=np.uint8)
    frames, failure = [], ""
    with explorer.hold_redraw():
        before = explorer._values((*explorer.inputs, "preset"))
        try:
            for value in with_progress(wanted, len(wanted), "frames"):
                setattr(explorer, trait, value)
                explorer._render()
                shown = number(value) if isinstance(value, float | int) else str(value)
                if explorer.error is None:
                    frames.append(Frame(explorer.canvas.image.value, shown, explorer._told))
                    continue
                failure = f"{trait} = {shown} cannot be drawn. {explorer._explain(explorer.error)}"
                if values is not None:
                    raise ValueError(failure)
        finally:
            explorer._set_all(before)
            explorer._before.clear()
    if not frames:
        raise ValueError(failure)
    return Film(frames, label, seconds, round(place * (len(frames) - 1)))


def _range_of(explorer: Rendering, trait: str, n_frames: int) -> list[Any]:
    control, shares = explorer.toolbar.by_trait.get(trait), np.linspace(0, 1, n_frames).tolist()
    if isinstance(control, Slider):
        return list(dict.fromkeys(map(control.value_at, shares)))
    if isinstance(control, Dropdown):
        return [value for _, value in control.options]
    if isinstance(getattr(explorer, trait), bool):
        return [False, True]
    movable = explorer._movables.get(trait)
    explorer.redraw()  # It may have let go of its panels.
    if movable and explorer.shown and (across := movable._across(explorer.shown, shares)):
        return list(across)
    raise ValueError(f"{trait} has no slider or menu to sweep, so give its values=.")
