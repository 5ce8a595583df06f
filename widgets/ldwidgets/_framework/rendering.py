"""From an explorer's traits to its picture, its caption and its grips."""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

import ldtools as ld
from ldtools._core.arguments import check_choice
from ldtools._core.warn import collected
from ldtools.plot import View
from ldwidgets._framework.canvas import Canvas, own_style
from ldwidgets._framework.cases import CaseMenu, Cases
from ldwidgets._framework.grips import Grip, Reach
from ldwidgets._framework.lock import LOCK
from ldwidgets._framework.messages import caption_html, error_html
from ldwidgets._framework.plain import hold_limits, plain_view
from ldwidgets._framework.presets import Preset
from ldwidgets._framework.slider import Slider
from ldwidgets._framework.toolbar import Toolbar

_LIVE_SECONDS = 8.0
# A callback's warnings go to a hidden log. The data panel has its own words for a ScaleWarning.
_SHOWN_WARNINGS = (ld.TailWarning, ld.ModeWarning, ld.IntervalWarning)
# A notebook holds on to every explorer that a cell has shown, even when the cell is run again. So
# a new one makes all but the latest few that draw with a function of its name drop their figures.
_MAX_AWAKE = 3
_awake: dict[str, WeakKeyDictionary[Rendering, None]] = defaultdict(WeakKeyDictionary)


def draw_nothing(ax: Axes) -> None:
    """Leave the panel empty. A subclass sets `draw` to a function of its own.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    """


class Rendering(Cases):
    """Its public methods are those that a subclass of `Explorer` may call or override."""

    draw: ClassVar[Callable[..., object]] = staticmethod(draw_nothing)
    panels: ClassVar[int] = 1
    advice_when_slow: ClassVar[str] = "Lower n or tau, or choose lens depth."
    _movables: ClassVar[Mapping[str, Any]] = {}
    _parameters: ClassVar[Mapping[str, inspect.Parameter]] = {}

    canvas: Canvas
    toolbar: Toolbar
    shown: View | None = None
    result: Any = None
    caption = ""
    _told = ""  # The caption without its hint, for a film.
    _is_starting = False
    _text: Any
    _case_menu: CaseMenu

    def arguments(self) -> dict[str, Any]:
        """Give the keyword arguments with which `draw` is called, and which `code` writes down.

        Returns
        -------
        dict
            The value of each trait that `draw` takes. A subclass may add to them.
        """
        takes_all = any(each.kind == each.VAR_KEYWORD for each in self._parameters.values())
        taken = {*self._parameters, *(self._movables if takes_all else ())}
        return self._values(name for name in self.inputs if name in taken)

    def preview(self, **arguments: Any) -> View:
        """Call `draw` without showing what it draws. This is for the rule of a `Preset`.

        Parameters
        ----------
        **arguments
            Values to use in place of the present `arguments`.

        Returns
        -------
        ldtools.plot.View
            The view. If `draw` is a plain function, its `result` is what that returned.
        """
        options, stage, draw = self.arguments() | arguments, self.canvas.stage, type(self).draw
        with LOCK, own_style():
            if "stage" in self._parameters:
                view = draw(*self._rows(), **options, stage=stage)
                assert isinstance(view, View), "A function that takes a stage must return a View."
                return view

            def mark(axes: list[Axes]) -> None:
                for name, movable in self._movables.items():
                    value = options.get(name, getattr(self, name))
                    movable._mark(axes[movable._panel], value, len(self._dragged()) > 1)

            # The function may change what it is given, and a point may be the user's own array.
            dragged = options.keys() & {each.name for each in self._dragged()}
            own = {name: deepcopy(options[name]) for name in dragged}
            view = plain_view(
                lambda ax: draw(ax, *self._rows(), **options | own), mark, self.panels, stage
            )
            held, key = self._held_panels()
            hold_limits(view, held, stage, key)
            return view

    def grips(self, view: View) -> list[Grip]:
        """List what can be dragged in the picture that was just drawn.

        Parameters
        ----------
        view : ldtools.plot.View
            That picture.

        Returns
        -------
        list of Grip
            One for each `Point`, `HLine` and `VLine`, unless a subclass says otherwise.
        """
        axes = list(view.axes.values())
        return [self.grip(each.name, axes[each._panel]) for each in self._dragged()]

    def grip(
        self,
        trait: str,
        ax: Axes,
        *,
        place: ArrayLike | None = None,
        name: str = "",
        reach: Reach = "panel",
    ) -> Grip:
        """Make the grip of a `Point`, an `HLine` or a `VLine`, for `grips` to list.

        Parameters
        ----------
        trait : str
            The trait's name.
        ax : matplotlib.axes.Axes
            The panel in which it is dragged.
        place : array_like, optional
            Where a point was drawn, if that is not at its value.
        name : str, optional
            The grip's name, if it is not the trait's label.
        reach : {"panel", "near"}, default "panel"
            Whether a press anywhere in the panel brings it there.

        Returns
        -------
        Grip
            The grip, which sets the trait.
        """
        movable = self._movables[check_choice("trait", trait, self._movables)]
        grip: Grip = movable._grip(self, ax, place, name or movable._label or trait, reach)
        return grip

    def drive(self, trait: str, value: float) -> None:
        """Set a trait as its slider would: rounded, and within the slider's ends.

        Parameters
        ----------
        trait : str
            The trait's name. If it has no slider, it is simply assigned to.
        value : float
            The value that is wanted.
        """
        control = self.toolbar.by_trait.get(trait)
        setattr(self, trait, control.tidy(value) if isinstance(control, Slider) else value)

    def hint(self, view: View) -> str:
        """Say what can be dragged, for the end of the caption.

        Parameters
        ----------
        view : ldtools.plot.View
            The picture that was just drawn.

        Returns
        -------
        str
            A short sentence, or nothing.
        """
        names = [each._label or each.name for each in self._dragged()]
        return f"Drag {' or '.join(names)} in the picture." if names else ""

    def hidden(self) -> Collection[str]:
        """Name the controls that do not suit the present traits. It is asked after each change.

        Returns
        -------
        collection of str
            Their names, as in `controls`.
        """
        return ()

    def changed(self, trait: str) -> None:
        """Adjust other traits after one has changed, and before the redraw.

        Parameters
        ----------
        trait : str
            The name of the trait that the user has changed.
        """

    def redraw(self) -> None:
        """Bring the result, the caption and the picture up to date with the traits.

        Assigning to a trait calls this for you. If it fails, the exception is not raised; it is
        stored in `error` and shown under the picture.
        """
        with self._holding():
            self._render()

    def _dragged(self) -> list[Any]:
        return [movable for movable in self._movables.values() if movable._is_dragged]

    def _rows(self) -> tuple[Any, ...]:
        """The data that `draw` takes before its keywords, if it takes any."""
        return ()

    def _dimension(self) -> int:
        return 2

    def _held_panels(self) -> tuple[list[int | None], Hashable]:
        """Which of a plain function's panels keep their limits, and until what changes."""
        return [self.canvas.dragged_panel], None

    def _adjust(self, trait: str) -> None:
        if trait != "preset":
            self.changed(trait)
        elif self.preset in self.cases:
            self._open_on(self.preset, {})

    def _worked_out(self, case: Preset) -> Mapping[str, Any]:
        try:
            with ld.settings(progress=False, work_limit=_LIVE_SECONDS), collected():
                return case.rule(self) if case.rule else {}
        finally:  # Nothing of the earlier frames may show in the first of a case.
            self.canvas.stage.restart()
            self._case_menu.start_again()
            self._is_starting = True

    def _render(self) -> None:
        picture, state = self.canvas.image, "stale"
        picture.state = "drawing"
        with picture.hold_sync():
            try:
                with ld.settings(progress=False, work_limit=_LIVE_SECONDS), collected() as doubts:
                    if self.preset is not None:
                        check_choice("preset", self.preset, self.cases)
                    self._show(self._view(), doubts)
                self.error, state = None, "current"
            except Exception as error:  # JupyterLab would hide it.
                self.error = error
                self.caption = self._explain(error)
                picture.alt = f"An earlier picture, dimmed. {self.caption}"
                self._text.value = error_html(self.caption, is_caption=True)
            finally:
                picture.state = state
        self._case_menu.catch_up()
        self.toolbar.withhold(self._withheld())
        kin = self._kin()
        kin[self] = kin.pop(self, None)

    def _kin(self) -> WeakKeyDictionary[Rendering, None]:
        """The explorers of this kind that hold a figure, from the one that drew longest ago."""
        return _awake[getattr(type(self).draw, "__qualname__", "")]

    def _retire_older(self) -> None:
        """Only a new explorer does this, so that any number that are in use stay quick."""
        for older in list(self._kin())[:-_MAX_AWAKE]:
            if not older._holds:
                older._sleep()

    def _sleep(self) -> None:
        self._kin().pop(self, None)
        self.canvas.empty()
        self.shown = self.shown and replace(self.shown, axes={})

    def _view(self) -> View:
        return self.preview()

    def _withheld(self) -> Collection[str]:
        return self.hidden()

    def _show(self, view: View, doubts: list[Warning]) -> None:
        self.shown, self.result = view, view.result
        self._fill({n: x for n, x in view.chosen.items() if getattr(self, n, x) is None})
        for trait, control in self.toolbar.by_trait.items():
            if isinstance(control, Slider):
                if trait in view.ranges and self._movables[trait]._ends is None:
                    control.set_range(*view.ranges[trait])
                if self._is_starting:
                    control.unstretch()
        self._is_starting = False
        warned = [f"⚠ {doubt}" for doubt in doubts if isinstance(doubt, _SHOWN_WARNINGS)]
        notes = [self._note_on_preset(), *dict.fromkeys(warned), *self._notes(view)]
        # The words go first, so that the browser sets them while the picture is painted.
        self._say(view.sentence, [note for note in notes if note], self._hint(view))
        self.canvas.show()
        self.canvas.set_grips(self._grips(view))

    def _fill(self, chosen: Mapping[str, Any]) -> None:
        """Give the traits that were left as None the values that the view chose."""
        self._assign(chosen)

    def _notes(self, view: View) -> Sequence[str]:
        return view.notes

    def _hint(self, view: View) -> str:
        return self.hint(view)

    def _grips(self, view: View) -> list[Grip]:
        return self.grips(view)

    def _say(self, sentence: str, notes: list[str], hint: str) -> None:
        stop = "." * bool(notes and sentence[-1:].isalnum())
        self._told = " ".join([sentence + stop, *notes]).strip()
        self.caption = self.canvas.image.alt = f"{self._told} {hint}".strip()
        self._text.value = caption_html(sentence, [*notes, hint] if hint else notes)

    def _explain(self, error: Exception) -> str:
        if isinstance(error, ld.TooMuchWorkError):
            return f"This view is too much work to stay live. {self.advice_when_slow}"
        return str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
