"""What every explorer shares: redrawing, the caption, errors and the saved picture."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import ipywidgets
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from traitlets import Any as AnyTrait
from traitlets import Bunch, validate

import ldtools as ld
from ldtools._core.arguments import check_choice, check_integer, check_positive
from ldtools._core.warn import collected
from ldwidgets._framework.animation import WRITERS, Film, Frame
from ldwidgets._framework.canvas import Canvas
from ldwidgets._framework.controls import Menu, button
from ldwidgets._framework.display import with_picture
from ldwidgets._framework.doubts import in_words, repeat
from ldwidgets._framework.grips import Grip
from ldwidgets._framework.lock import LOCK
from ldwidgets._framework.messages import caption_html, error_html, number
from ldwidgets._framework.presets import Preset
from ldwidgets._framework.save_buttons import FORMATS, SaveButtons
from ldwidgets._framework.saving import csv_bytes, write_new
from ldwidgets._framework.settings import Settings
from ldwidgets._framework.slider import Slider
from ldwidgets._framework.toolbar import Toolbar

T = TypeVar("T")

_LIVE_SECONDS = 8.0


class Explorer(ipywidgets.VBox, Settings):  # type: ignore[misc]
    """The base class of the explorers, which show controls, a picture and a caption.

    An explorer is an ipywidgets box: end a notebook cell with it to display it. Its settings are
    traits. Assigning to one moves its control, and redraws the picture before the assignment
    returns.

    Parameters
    ----------
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.

    Attributes
    ----------
    preset : str or None
        The named case to start from, one of `presets`. It is worked out for your own data if they
        are showing. An explorer that is given no data and no traits opens on its first.
    controls : sequence of str or None
        The controls to show: names of traits, or "preset", "tool", "play", "data" and "save". None
        shows them all. Whatever is listed, the picture can be dragged.
    result : object
        What the picture shows. Each explorer's help names its type.
    error : Exception or None
        The exception that stopped the last redraw. Its message replaces the caption, and the
        picture is dimmed.
    caption : str
        The text under the picture.
    inputs : tuple of str
        The names of the explorer's traits.

    Notes
    -----
    A subclass lists its traits in `inputs` and its cases in `_presets`, adds its controls to
    `toolbar`, and calls `_start`. It supplies `_compute`, `_scene`, `_draw_background`,
    `_draw_foreground`, `_grips`, `_describe`, `code` and `table`.
    """

    controls: Any = AnyTrait()

    inches: ClassVar[tuple[float, float]] = (10, 4)
    advice_when_slow: ClassVar[str] = "Lower n or tau, or choose lens depth."

    def __init__(self, *, dpi: float = 100) -> None:
        super().__init__()
        self.add_class("ld-explorer")
        self.result: Any = None
        self.error: Exception | None = None
        self.caption = self._sentence = ""
        self.canvas = Canvas(self.inches, check_positive("dpi", dpi), self.hold_redraw)
        self.toolbar = Toolbar()
        cases = [(name, name) for name in self._presets]
        self.toolbar.add(Menu(self, "preset", cases, "case"))
        self.toolbar.add(button("Reset", self.reset, "Go back to the start"), "preset")
        self.save_buttons = SaveButtons(type(self).__name__.removesuffix("Explorer"), self.save)
        self.toolbar.add(self.save_buttons.widget, "save", "save")
        self._text = ipywidgets.HTML(layout={"flex": "none"})
        self._remembered: dict[str, tuple[Hashable, Any, list[Warning]]] = {}

    @property
    def figure(self) -> Figure:
        """The matplotlib figure that the explorer draws on."""
        return self.canvas.figure

    def code(self) -> str:
        """Write plain ldtools code that reproduces the current view.

        If you gave the explorer a table, the code expects it in a variable called `data`. It
        expects an uploaded file beside the notebook.

        Returns
        -------
        str
            A Python script. Print it, and paste it into a cell.
        """
        raise NotImplementedError

    def table(self) -> pd.DataFrame:
        """Give the numbers behind the current view.

        Returns
        -------
        DataFrame
            A new table, whose columns depend on the explorer.
        """
        raise NotImplementedError

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Save the table as a CSV file, or the picture as a PNG or SVG file.

        No file is overwritten: a name that is taken gains -2, -3 and so on.

        Parameters
        ----------
        path : str or path-like
            The file's name. Its ending, ".csv", ".png" or ".svg", decides what is saved.

        Returns
        -------
        pathlib.Path
            The path that was written.

        Raises
        ------
        ValueError
            If the ending is none of the three, or if the last redraw failed.
        """
        kind = check_choice("The ending of path", Path(path).suffix.lower(), FORMATS)
        with LOCK:
            if self.error is not None:
                raise ValueError("The view has an error, so there is nothing current to save.")
            contents = csv_bytes(self.table()) if kind == ".csv" else self.canvas.export(kind[1:])
        return write_new(path, contents)

    def animate(
        self,
        trait: str,
        path: str | os.PathLike[str],
        *,
        values: Iterable[Any] | None = None,
        frames: int = 24,
        seconds: float = 5,
    ) -> Path:
        """Sweep a trait, and save the pictures as a GIF file or as a web page with a slider.

        The page holds all that it needs, and works with no kernel. No file is overwritten. The
        explorer ends as it began, and any that are linked to it do not move.

        Parameters
        ----------
        trait : str
            The trait to sweep, such as "tau".
        path : str or path-like
            The file's name, which ends in ".gif" or ".html".
        values : iterable, optional
            The values to show, in order. The default is the range of the trait's slider, or the
            entries of its menu.
        frames : int, default 24
            The number of values to take from a slider's range.
        seconds : float, default 5
            How long one showing takes.

        Returns
        -------
        pathlib.Path
            The path that was written.

        Raises
        ------
        ValueError
            If the trait or the ending is unknown, or if one of the values cannot be drawn.
        """
        write = WRITERS[check_choice("The ending of path", Path(path).suffix.lower(), WRITERS)]
        control = self.toolbar.by_trait.get(check_choice("trait", trait, self.inputs))
        seconds, frames = check_positive("seconds", seconds), check_integer("frames", frames)
        label, place = trait, 0.0
        if isinstance(control, Slider):
            label, place = control.description, control.position if values is None else 0
        values = list(self._sweep_of(trait, frames) if values is None else values)
        if not values:
            raise ValueError("values is empty, so there is nothing to show.")
        with self.hold_redraw():
            before = self._values((*self.inputs, "preset"))
            try:
                shown = [self._frame_at(trait, value) for value in values]
            finally:
                self._set_all(before)
                self._before.clear()
        return write_new(path, write(Film(shown, label, seconds, round(place * (len(shown) - 1)))))

    def _sweep_of(self, trait: str, frames: int) -> Sequence[Any]:
        control = self.toolbar.by_trait.get(trait)
        if isinstance(control, Slider):
            return list(dict.fromkeys(map(control.value_at, np.linspace(0, 1, frames).tolist())))
        if isinstance(control, Menu):
            return [value for _, value in control.options]
        raise ValueError(f"{trait} has no slider or menu to sweep, so give its values=.")

    def _frame_at(self, trait: str, value: Any) -> Frame:
        setattr(self, trait, value)
        self._render()
        shown = number(value) if isinstance(value, float | int) else str(value)
        if self.error is not None:
            raise ValueError(f"{trait} = {shown} cannot be drawn. {self._explain(self.error)}")
        return Frame(self.canvas.image.value, shown, self._sentence)

    def _compute(self) -> Any:
        raise NotImplementedError

    def _scene(self) -> Hashable:
        """Everything that the background depends on."""
        raise NotImplementedError

    def _draw_background(self) -> None:
        raise NotImplementedError

    def _lay_out(self) -> None:
        self._draw_background()

    def _draw_foreground(self) -> None:
        raise NotImplementedError

    def _describe(self) -> str:
        """The large sentence, which gives the numbers and says what they mean."""
        raise NotImplementedError

    def _notes(self) -> list[str]:
        """The small print: what to drag, and what was done to the data."""
        return []

    def _grips(self) -> list[Grip]:
        """What can be dragged in the frame that was just drawn."""
        return []

    def _add_slider(self, trait: str, label: str, *, log: bool, is_live: bool = True) -> Slider:
        slider = Slider(self, trait, label, log=log, is_live=is_live)
        self.toolbar.add(slider)
        return slider

    def _start(self, traits: Mapping[str, Any]) -> None:
        """Draw the first picture. Here, unlike in a callback, an error can be raised."""
        traits = dict(traits)
        self.controls = traits.pop("controls", None)
        self.toolbar.choose(self.controls)
        self.observe(lambda _: self.toolbar.choose(self.controls), "controls")
        is_bare = not traits and not self._own_data()
        preset = traits.pop("preset", next(iter(self._presets), None) if is_bare else None)
        for name in traits.keys() - self.inputs:
            known = ", ".join([*self.inputs, "preset", "controls"])
            raise TypeError(f"{type(self).__name__} takes {known} and dpi, not {name!r}.")
        self.children = (self.toolbar.widget, self.canvas.image, self._text)
        with self._holding():
            self._open_on(preset and check_choice("preset", preset, self._presets), traits)
            self._render()
        if self.error is not None:
            raise self.error

    @validate("controls")
    def _check_controls(self, proposal: Bunch) -> tuple[str, ...] | None:
        names, known = proposal["value"], dict.fromkeys([*self.toolbar.names(), *self.inputs])
        if names is None:
            return None
        names = [names] if isinstance(names, str) else names
        return tuple(check_choice("Each of controls", name, known) for name in names)

    def notify_change(self, change: Bunch) -> None:
        """Pass on a change of a trait. traitlets calls this.

        Parameters
        ----------
        change : traitlets.Bunch
            The trait's `name`, with its `old` and `new` values.
        """
        if change["name"] == "preset" or change["name"] in self.inputs:
            self._take_change(change)
        else:
            self._announce(change)

    def _announce(self, change: Bunch) -> None:
        super().notify_change(change)

    def _worked_out(self, case: Preset) -> Mapping[str, Any]:
        with ld.settings(progress=False, work_limit=_LIVE_SECONDS), collected():
            return case.rule(self)

    def redraw(self) -> None:
        """Bring the result, the caption and the picture up to date with the traits.

        Assigning to a trait calls this for you. If it fails, the exception is not raised; it is
        stored in `error` and shown under the picture.
        """
        with self._holding():
            self._render()

    def _render(self) -> None:
        picture, state = self.canvas.image, "stale"
        picture.state = "drawing"
        with picture.hold_sync(), self._assigning():
            try:
                with ld.settings(progress=False, work_limit=_LIVE_SECONDS), collected() as doubts:
                    if self.preset is not None:
                        check_choice("preset", self.preset, self._presets)
                    self._show(doubts)
                self.error, state = None, "current"
            except Exception as error:  # JupyterLab would hide it.
                self.error = error
                picture.alt = f"An earlier picture, dimmed. {self._explain(error)}"
                self._text.value = error_html(self._explain(error), is_caption=True)
            finally:
                picture.state = state

    def _show(self, doubts: list[Warning]) -> None:
        self.result = self._compute()
        # The words go first, so that the browser sets them while the picture is drawn.
        self._say(self._describe(), [self._note_on_preset(), *in_words(doubts), *self._notes()])
        self.canvas.draw(self._scene(), self._lay_out, self._draw_foreground)
        self.canvas.set_grips(self._grips())

    def _note_on_preset(self) -> str:
        case = self._presets.get(self.preset or "")
        if case is None or not case.needs_example or not self._own_data():
            return ""
        return f"The case “{self.preset}” needs its own example, and these are your data."

    def _say(self, sentence: str, notes: Sequence[str]) -> None:
        notes = [note for note in notes if note]
        self._sentence = sentence
        self.caption = self.canvas.image.alt = " ".join([sentence, *notes])
        self._text.value = caption_html(sentence, notes)

    def _explain(self, error: Exception) -> str:
        if isinstance(error, ld.TooMuchWorkError):
            return f"This view is too much work to stay live. {self.advice_when_slow}"
        return str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"

    def _remember(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The last value computed under this name, unless its key has changed."""
        if name not in self._remembered or self._remembered[name][0] != key:
            with collected() as doubts:
                self._remembered[name] = (key, compute(), doubts)
        _, value, doubts = self._remembered[name]
        repeat(doubts)  # They hold for as long as the value is shown.
        return cast(T, value)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return with_picture(super()._repr_mimebundle_(**options), self.canvas.image)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell to move its sliders>"
