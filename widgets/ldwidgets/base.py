"""What every explorer is: a function that draws, and a list of what can be moved."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import ipywidgets
from matplotlib.figure import Figure
from traitlets import Any as AnyTrait
from traitlets import Bunch, TraitType, validate

from ldtools._core.arguments import check_choice, check_positive
from ldwidgets._framework.canvas import Canvas
from ldwidgets._framework.cases import CaseMenu
from ldwidgets._framework.controls import Player, button, close_all
from ldwidgets._framework.display import with_picture
from ldwidgets._framework.lock import LOCK
from ldwidgets._framework.output import Output
from ldwidgets._framework.plain import no_pyplot_figures
from ldwidgets._framework.save_buttons import SaveButtons
from ldwidgets._framework.toolbar import Toolbar
from ldwidgets.movables import _Movable


class Explorer(ipywidgets.VBox, Output):  # type: ignore[misc]
    """The base class of the explorers, which show controls, a picture and a caption.

    An explorer is an ipywidgets box: end a notebook cell with it to display it. Its settings are
    traits. Assigning to one moves its control, and redraws the picture before the assignment
    returns. To make one of your own, start with `explore`.

    Parameters
    ----------
    dpi : float, default 100
        The resolution. A higher value gives a sharper picture of the same size.
    **traits
        Starting values for the traits.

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
    shown : ldtools.plot.View
        All that `draw` last gave, with its panels.
    error : Exception or None
        The exception that stopped the last redraw. Its message replaces the caption, and the
        picture is dimmed.
    caption : str
        The text under the picture.
    inputs : tuple of str
        The names of the explorer's traits.

    See Also
    --------
    explore : Make an explorer from one function, with no class.
    DataExplorer : The base class of those that take a table.

    Notes
    -----
    A subclass sets `draw`, and declares each of that function's keywords that can be moved as a
    `Slider`, `Menu`, `Checkbox`, `Point`, `HLine` or `VLine`. `draw` takes no `self`. It is either
    a plain function, as for `explore`, with `panels` Axes; or a view such as
    `ldtools.plot.rate_view`, which takes `stage=`. `cases` maps names to a `Preset` each. The
    methods to override are `add_controls`, `arguments`, `changed`, `grips`, `hidden`, `hint` and
    `table`.

    Examples
    --------
    >>> from ldwidgets import Slider
    >>> class Wave(Explorer):
    ...     cycles = Slider(1, 9, whole=True)
    ...
    ...     def draw(ax, cycles):
    ...         ax.plot([0, 1] * cycles)
    ...         return f"It rises {cycles} times."
    >>> Wave(cycles=3).caption
    'It rises 3 times.'
    """

    controls: Any = AnyTrait()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._parameters = inspect.signature(cls.draw).parameters
        if "self" in cls._parameters:
            raise TypeError("draw takes no self, so that the explorer's code can call it as well.")
        names = dict.fromkeys(name for base in cls.__mro__ for name in vars(base))
        traits = {name: inspect.getattr_static(cls, name) for name in names}
        traits = {name: each for name, each in traits.items() if isinstance(each, TraitType)}
        cls._movables = {name: each for name, each in traits.items() if isinstance(each, _Movable)}
        taken = [name for name in traits if name in cls._parameters]
        cls.inputs = tuple(dict.fromkeys([*cls._movables, *taken, *cls.inputs, *cls.data_inputs]))

    def __init__(self, *, dpi: float = 100, **traits: Any) -> None:
        super().__init__()
        self.add_class("ld-explorer")
        self.toolbar, self._players = Toolbar(), list[Player]()
        try:
            self._build(check_positive("dpi", dpi))
            self._start(traits)
        except BaseException:
            self.close()
            raise

    @property
    def figure(self) -> Figure:
        """The matplotlib figure that the explorer draws on."""
        return self.canvas.figure

    def add_controls(self) -> None:
        """Add any controls beyond those of the traits. It is called once, before the first picture.

        Override it, and call `add_button`, `add_player` or `add_widget`.
        """

    def add_widget(self, widget: Any, name: str, *, place: str = "menus") -> Any:
        """Put any ipywidgets widget among the controls. It is closed with the explorer.

        Parameters
        ----------
        widget : ipywidgets.Widget
            The widget.
        name : str
            The name by which `controls` and `hidden` know it.
        place : {"menus", "sliders", "data"}, default "menus"
            The row that it stands in, or the fold "data".

        Returns
        -------
        ipywidgets.Widget
            The same widget.
        """
        self.toolbar.add(widget, name, check_choice("place", place, ("menus", "sliders", "data")))
        return widget

    def add_button(
        self, label: str, action: Callable[[], object], name: str = "", *, place: str = "menus"
    ) -> Any:
        """Add a button.

        Parameters
        ----------
        label : str
            The words on it.
        action : callable
            What a press does. It takes no arguments, and usually sets traits.
        name : str, optional
            The name by which `controls` and `hidden` know it. The default is its label.
        place : {"menus", "sliders", "data"}, default "menus"
            The row that it stands in, or the fold "data".

        Returns
        -------
        ipywidgets.Button
            The button.
        """
        return self.add_widget(button(label, action), name or label, place=place)

    def add_player(self, show: Callable[[int], object], frames: int, milliseconds: int) -> Any:
        """Add a play button, under the name "play". A new case or Reset stops it.

        Parameters
        ----------
        show : callable
            It is given the number of each frame in turn, and sets traits.
        frames : int
            The number of the last frame. Stopping goes back to frame 0.
        milliseconds : int
            The time between frames.

        Returns
        -------
        ipywidgets.Play
            The play button.
        """
        self._players.append(Player(show, frames, milliseconds))
        return self.add_widget(self._players[-1].widget, "play", place="sliders")

    def close(self) -> None:
        """Take the explorer off the screen, so that it is freed once no variable holds it."""
        with LOCK:
            self.toolbar.close()
            close_all([*self.children, self.layout])
            if "canvas" in vars(self):
                self._sleep()
            super().close()

    def __del__(self) -> None:
        super().close()  # There is nothing left to free, and Python may be shutting down.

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

    def _build(self, dpi: float) -> None:
        self.canvas = Canvas(self.inches, dpi, self.hold_redraw)
        self._text = ipywidgets.HTML(layout={"flex": "none"})
        self.children = (self.toolbar.widget, self.canvas.image, self._text)
        self._case_menu = CaseMenu(self)
        self.toolbar.add(self._case_menu, place="menus" if self.cases else "nowhere")
        self.toolbar.add(button("Reset", self.reset, "Go back to the start"), "preset")
        stem = type(self).__name__.removesuffix("Explorer") or "Explorer"
        self.save_buttons = SaveButtons(stem, self.save)
        self.toolbar.add(self.save_buttons.widget, "save", "save")
        for movable in self._movables.values():
            if (control := movable._control(self)) is not None:
                self.toolbar.add(control, place=movable._place)
        self._add_data_controls()
        self.add_controls()

    def _add_data_controls(self) -> None:
        pass

    def _start(self, traits: dict[str, Any]) -> None:
        """Draw the first picture. Here, unlike in a callback, an error can be raised."""
        self.controls = traits.pop("controls", None)
        self.toolbar.choose(self.controls)
        self.observe(lambda _: self.toolbar.choose(self.controls), "controls")
        is_bare = not traits and not self._own_data()
        preset = traits.pop("preset", next(iter(self.cases), None) if is_bare else None)
        asked = [traits, *(case.traits for case in self.cases.values())]
        for name in set().union(*asked).difference(self.inputs):
            known = ", ".join([*self.inputs, "preset", "controls"])
            raise TypeError(f"{type(self).__name__} takes {known} and dpi, not {name!r}.")
        with self._holding(), no_pyplot_figures():
            self._open_on(preset and check_choice("preset", preset, self.cases), traits)
            self._render()
            self._retire_older()
        if self.error is not None:
            raise self.error

    def _set_all(self, wanted: Mapping[str, Any]) -> None:
        self._stop_playing()
        super()._set_all(wanted)

    def _stop_playing(self) -> None:
        for player in self._players:
            player.stop()

    def _units(self) -> Hashable:
        """Equal for two explorers if a trait in the data's units means the same in both."""
        return None

    @validate("controls")
    def _check_controls(self, proposal: Bunch) -> tuple[str, ...] | None:
        names, known = proposal["value"], dict.fromkeys([*self.toolbar.names(), *self.inputs])
        if names is None:
            return None
        names = [names] if isinstance(names, str) else names
        return tuple(check_choice("Each of controls", name, known) for name in names)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return with_picture(super()._repr_mimebundle_(**options), self.canvas.image)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell to move its sliders>"
