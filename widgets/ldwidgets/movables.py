"""What can be moved in an explorer. Each is a trait, with a control or with something to drag."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from matplotlib.axes import Axes
from traitlets import HasTraits, TraitError, TraitType

from ldtools._core.types import Floats
from ldtools.plot import View
from ldtools.plot.style import COLORS, add_cross, add_knobs
from ldwidgets._framework import controls, slider
from ldwidgets._framework.grips import Grip, Reach, tidy_point


class _Movable(TraitType[Any, Any]):
    """`place` is the row of its control: "menus", "sliders", or the fold "data"."""

    _is_dragged = False

    def __init__(
        self, value: Any, label: str, place: str = "", panel: int = 0, allow_none: bool = True
    ) -> None:
        super().__init__(value, allow_none=allow_none)
        self._label, self._place, self._panel = label, place, panel

    @property
    def _name(self) -> str:
        return str(self.name)

    def _control(self, explorer: HasTraits) -> Any:
        return None

    def _axes_of(self, value: Any) -> tuple[int, ...]:
        """The axis of each of the value's numbers, if it is a place among the data."""
        return ()

    def _mark(self, ax: Axes, value: Any, is_named: bool) -> None:
        """Draw what is dragged, for a function that knows nothing of dragging."""

    def _name_at(self, ax: Axes, place: Any, system: Any) -> None:
        style: dict[str, Any] = {"color": COLORS["marker"], "weight": "bold", "zorder": 8}
        ax.annotate(self._label or self._name, place, (8, 8), system, "offset points", **style)

    def _grip(self, explorer: Any, ax: Axes, place: Any, name: str, reach: Reach) -> Grip:
        raise ValueError(f"{self._name} is not a Point, an HLine or a VLine, so it has no grip.")

    def _across(self, view: View, shares: list[float]) -> list[Any]:
        """Values for a film, if there is no control to take them from."""
        return []


class Slider(_Movable):
    """A number with a slider. In `explore`, a pair such as ``(0.05, 2)`` stands for one.

    Parameters
    ----------
    low, high : float, optional
        The ends of the slider. A value beyond them stretches it. Leave them out if the view gives
        a range that suits the data.
    value : float, optional
        The starting value. The default is the middle; or with no ends None, for the view to choose.
    label : str, optional
        The words beside it. The default is the trait's name.
    log : bool, default False
        Whether equal moves multiply the value by equal factors.
    whole : bool, optional
        Whether the values are whole numbers. By default they are if the scale is not logarithmic,
        and the ends and the value are given as integers, with the ends more than 1 apart.
    stops : sequence of float, optional
        The only values at which the handle stops.
    live : bool, default True
        Whether the picture follows the handle, or waits until it is let go.
    place : {"sliders", "menus", "data"}, default "sliders"
        The row that it stands in, or the fold "data".

    Examples
    --------
    >>> tau = Slider(0.01, 10, value=0.5, label="window τ", log=True)
    """

    def __init__(
        self,
        low: float | None = None,
        high: float | None = None,
        *,
        value: float | None = None,
        label: str = "",
        log: bool = False,
        whole: bool | None = None,
        stops: Sequence[float] = (),
        live: bool = True,
        place: str = "sliders",
    ) -> None:
        self._ends = None if low is None and high is None else _checked_ends(low, high, log)
        if whole is None:
            are_integers = all(isinstance(x, Integral) for x in (low, high, value or 0))
            whole = are_integers and not log and bool(np.ptp(self._ends or 0) > 1)
        if value is None and self._ends is not None:
            low, high = self._ends
            middle = math.sqrt(low * high) if log else (low + high) / 2
            value = round(middle, 2 - math.floor(math.log10(middle if log else high - low)))
        self._is_log, self._is_whole, self._stops, self._is_live = log, whole, stops, live
        start = value if value is None else (int if whole else float)(value)
        super().__init__(start, label, place, allow_none=value is None)
        self.tag(whole=whole)

    def validate(self, explorer: Any, value: Any) -> float:
        """Turn a value that is assigned into a number. traitlets calls this.

        Parameters
        ----------
        explorer : Explorer
            The trait's owner.
        value : object
            What was assigned.

        Returns
        -------
        float or int
            The number.
        """
        try:
            return int(value) if self._is_whole else float(value)
        except (TypeError, ValueError, OverflowError):
            raise TraitError(f"{self._name} must be a number, not {value!r}.") from None

    def _control(self, explorer: HasTraits) -> Any:
        label = self._label or self._name
        widget = slider.Slider(explorer, self._name, label, log=self._is_log, is_live=self._is_live)
        widget.stops = self._stops
        if self._ends is not None:
            widget.set_range(*self._ends)
        return widget


def _checked_ends(low: Any, high: Any, log: bool) -> tuple[float, float]:
    least = 0 if log else -math.inf
    try:
        if least < float(low) < float(high) < math.inf:
            return float(low), float(high)
    except (TypeError, ValueError):
        pass
    kind = "positive" if log else "finite"
    raise ValueError(f"A slider needs two {kind} ends, the lower first, not {low!r} and {high!r}.")


class Menu(_Movable):
    """A choice from a drop-down menu. In `explore`, a list or a dict stands for one.

    Parameters
    ----------
    options : list or dict
        The values to choose from, or a dict from the words of each entry to its value.
    value : object, optional
        The starting value. The default is the first.
    label : str, optional
        The words beside it. The default is the trait's name.
    place : {"menus", "sliders", "data"}, default "menus"
        The row that it stands in, or the fold "data".

    Examples
    --------
    >>> kind = Menu({"lenses": "lens", "discs": "spherical"}, label="cells")
    """

    def __init__(
        self,
        options: Iterable[Any] | Mapping[str, Any],
        *,
        value: Any = None,
        label: str = "",
        place: str = "menus",
    ) -> None:
        if isinstance(options, Mapping):
            self._options = [(str(words), each) for words, each in options.items()]
        else:
            self._options = [(str(getattr(each, "__name__", each)), each) for each in options]
        if not self._options:
            raise ValueError("A menu needs at least one option.")
        super().__init__(self._options[0][1] if value is None else value, label, place)

    def _control(self, explorer: HasTraits) -> Any:
        return controls.Dropdown(explorer, self._name, self._options, self._label)


class Checkbox(_Movable):
    """A yes or no, with a box to tick. In `explore`, True or False stands for one.

    Parameters
    ----------
    value : bool, default False
        Whether it starts ticked.
    label : str, optional
        The words beside it. The default is the trait's name.
    place : {"menus", "sliders", "data"}, default "menus"
        The row that it stands in, or the fold "data".

    Examples
    --------
    >>> band = Checkbox(True, label="95% band")
    """

    def __init__(self, value: bool = False, *, label: str = "", place: str = "menus") -> None:
        super().__init__(value, label, place)

    def _control(self, explorer: HasTraits) -> Any:
        return controls.checkbox(explorer, self._name, self._label)


class Point(_Movable):
    """A cross to drag. Its value is the tuple of its coordinates.

    Parameters
    ----------
    x, y : float, optional
        Where it starts. With `x` alone it moves from side to side. With neither, the value is None
        until the panel is clicked.
    label : str, optional
        Its name for the keyboard and the caption. The default is the trait's name.
    panel : int, default 0
        The panel that it is in, counted from 0.

    Examples
    --------
    >>> point = Point(0, 0)
    """

    _is_dragged = True

    def __init__(
        self, x: float | None = None, y: float | None = None, *, label: str = "", panel: int = 0
    ) -> None:
        start = tuple(float(each) for each in (x, y) if each is not None)
        super().__init__(start or None, label, panel=panel)

    def _drawn_at(self, ax: Axes, value: Any) -> list[float]:
        if value is None:
            return []
        if np.size(value) not in (1, 2):
            raise ValueError(f"{self._name} must be one or two numbers, not {value!r}.")
        low, high = ax.get_ylim()
        return [*map(float, np.ravel(value)), low + 0.08 * (high - low)][:2]

    def _axes_of(self, value: Any) -> tuple[int, ...]:
        return () if self._panel or value is None else (0, 1)[: np.size(value)]

    def _mark(self, ax: Axes, value: Any, is_named: bool) -> None:
        if place := self._drawn_at(ax, value):
            add_cross(ax, *place)
            if is_named:
                self._name_at(ax, place, ax.transData)

    def _grip(self, explorer: Any, ax: Axes, place: Any, name: str, reach: Reach) -> Grip:
        value = getattr(explorer, self._name)
        d = explorer._dimension() if value is None else np.size(value)

        def put(where: Floats, _: int) -> None:
            setattr(explorer, self._name, tidy_point(ax, where)[:d])

        places = np.reshape(self._drawn_at(ax, value) if place is None else place, (-1, 2))
        return Grip(name, ax, places, put, "xy" if d == 2 else "x", reach)


class _Line(Slider):
    _axis: ClassVar[int]
    _is_dragged = True

    def __init__(
        self,
        value: float | None = None,
        *,
        slider: tuple[float, float] | Slider | None = None,
        label: str = "",
        panel: int = 0,
    ) -> None:
        like = slider if isinstance(slider, Slider) else Slider(*slider or (), value=value)
        super().__init__(
            *like._ends or (),
            value=like.default_value if value is None else value,
            label=label or like._label,
            log=like._is_log,
            whole=like._is_whole,
            stops=like._stops,
        )
        self._has_slider, self._panel = slider is not None, panel

    def _grip(self, explorer: Any, ax: Axes, place: Any, name: str, reach: Reach) -> Grip:
        axis, value = self._axis, getattr(explorer, self._name)
        along = ax.get_xlim() if axis else ax.get_ylim()
        ends = [] if value is None else [(end, value) if axis else (value, end) for end in along]

        def move(where: Floats, _: int) -> None:
            exact = self._has_slider  # The slider does its own rounding.
            explorer.drive(self._name, where[axis] if exact else tidy_point(ax, where)[axis])

        return Grip(name, ax, ends, move, "y" if axis else "x", reach, is_line=True)

    def _control(self, explorer: HasTraits) -> Any:
        return super()._control(explorer) if self._has_slider else None

    def _axes_of(self, value: Any) -> tuple[int, ...]:
        return () if self._panel or self._has_slider or value is None else (self._axis,)

    def _mark(self, ax: Axes, value: Any, is_named: bool) -> None:
        if value is not None:
            (ax.axhline if self._axis else ax.axvline)(value, color=COLORS["marker"], lw=2.5)
            across = ax.get_yaxis_transform() if self._axis else ax.get_xaxis_transform()
            place = (0.88, value) if self._axis else (value, 0.88)
            add_knobs(ax, *place, transform=across)
            if is_named:
                self._name_at(ax, place, across)

    def _across(self, view: View, shares: list[float]) -> list[Any]:
        ax = list(view.axes.values())[self._panel]
        place_at = (ax.transAxes - ax.transData).transform
        return [tidy_point(ax, place_at([0.05 + 0.9 * s] * 2))[self._axis] for s in shares]


_LINE_HELP = """A {} line to drag {}. Its value is its {}.

    Parameters
    ----------
    value : float, optional
        Where it starts. The default is the slider's starting value, or else None.
    slider : pair of float or Slider, optional
        A slider that moves the line too. The line then stays between its ends.
    label : str, optional
        Its name for the slider, the keyboard and the caption. The default is the trait's name.
    panel : int, default 0
        The panel that it is in, counted from 0.
    """


class HLine(_Line):
    __doc__ = _LINE_HELP.format("horizontal", "up and down", "height")
    _axis = 1


class VLine(_Line):
    __doc__ = _LINE_HELP.format("vertical", "from side to side", "place on the horizontal axis")
    _axis = 0
