"""The slider's scale, its steps and what can be typed beside it."""

import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from traitlets import Float, HasTraits, Int

from ldtools._core.wording import number
from ldwidgets._framework.slider import Slider, read_number

RANGES = [(-3, 3), (0, 1), (1000, 1001), (-1001, -1000), (-5, 0), (0, 1e-9), (-2e9, 7e9), (1, 5)]


def make(trait, low, high, *, log=False, stops=()):
    owner = type("Owner", (HasTraits,), {"x": trait})()
    slider = Slider(owner, "x", "x", log=log)
    slider.stops = stops
    slider.set_range(low, high)
    return owner, slider


def walk(owner, slider, share):
    """The values that a key visits, until it moves no further."""
    values = [owner.x]
    while slider.receive({"steps": [share]}) or owner.x != values[-1]:
        values.append(owner.x)
    return values


@pytest.mark.parametrize(("low", "high"), RANGES)
def test_a_linear_slider_is_true_over_any_range(low, high):
    owner, slider = make(Float(high), low, high)
    for position in (n / 37 for n in range(38)):
        slider.receive({"position": position})
        assert owner.x == pytest.approx(low + position * (high - low), abs=(high - low) / 200)
        assert slider.position == pytest.approx((owner.x - low) / (high - low))
        assert read_number(slider.text) == owner.x
    assert (slider.low, slider.high, owner.x) == (low, high, high)


def test_the_middle_of_an_even_range_is_zero():
    owner, slider = make(Float(1), -3, 3)
    slider.receive({"position": 0.50001})
    assert (owner.x, slider.text, slider.position) == (0, "0", 0.5)


@pytest.mark.parametrize(("low", "high"), RANGES)
@pytest.mark.parametrize("log", [False, True])
def test_arrows_cross_any_range_in_about_a_hundred_steps(low, high, log):
    owner, slider = make(Float(low), low, high, log=log)
    up, down = walk(owner, slider, 0.01), walk(owner, slider, -0.01)
    assert (up[-1], down[-1]) == (high, low)
    assert all(a < b for a, b in pairwise(up))
    assert 90 <= len(up) <= 110


@pytest.mark.parametrize("share", [0.01, 0.1])
def test_a_key_reaches_the_next_whole_number_or_stop(share):
    assert walk(*make(Int(-3), -3, 3), share) == [-3, -2, -1, 0, 1, 2, 3]
    assert walk(*make(Int(3), 1, 3, log=True), -share) == [3, 2, 1]
    assert walk(*make(Float(-0.5), -1, 4, stops=[-1, 0, 1, 4]), share) == [-0.5, 0, 1, 4]
    stops = [100, 200, 10_000]
    assert walk(*make(Int(10_000), 100, 10_000, log=True, stops=stops), -share) == stops[::-1]


def test_keys_that_were_merged_all_count():
    owner, slider = make(Float(0), 0, 1)
    slider.receive({"steps": [-0.01, 0.1, 0.01, 0.01]})
    assert owner.x == 0.12


@pytest.mark.parametrize(("start", "end"), [(None, 0.01), (math.nan, 0.01), (-math.inf, 0.01)])
def test_a_key_moves_a_slider_whose_value_is_off_its_scale(start, end):
    owner, slider = make(Float(start, allow_none=True), 0, 1)
    slider.receive({"steps": [0.01]})
    assert owner.x == end


def test_a_stretched_range_goes_back():
    owner, slider = make(Float(0.5), 0, 1)
    owner.x = -9
    owner.x = 2
    slider.set_range(0, 1)
    assert (slider.low, slider.high) == (-9, 2)
    slider.unstretch()
    assert (slider.low, slider.high, slider.position) == (0, 2, 1)
    owner.x = 0.25
    slider.unstretch()
    assert (slider.low, slider.high, slider.position) == (0, 1, 0.25)


@pytest.mark.parametrize(
    ("typed", "value"),
    {
        "1,500": 1500,
        "−12,345.5": -12345.5,
        "1,000,000": 1e6,
        "0,5": 0.5,
        "1,5": 1.5,
        "0,125": 0.125,
        "1234,567": 1234.567,
        " 2e-3 ": 0.002,
        "1 in 1,000": 0.001,
        "-1 / 4": -0.25,
        "∞": math.inf,
    }.items(),
)
def test_a_typed_number_is_read(typed, value):
    owner, slider = make(Float(3), 0, 10)
    slider.receive({"typed": typed})
    assert (owner.x, slider.complaint) == (value, "")


@pytest.mark.parametrize(
    "typed",
    [
        "",
        "1,2,3",
        "1.500,5",
        "1 500",
        "1_0",
        "1/",
        "1/0",
        "1/2/3",
        "∞/∞",
        "nan",
        "1e999",
        "1,5",
        "1/3",
    ],
)
def test_what_cannot_be_read_changes_nothing_and_is_named(typed):
    owner, slider = make(Int(3) if typed in ("1,5", "1/3") else Float(3), 0, 10)
    slider.receive({"typed": typed})
    assert (owner.x, slider.text) == (3, "3")
    assert f"“{typed}”" in slider.complaint
    slider.receive({"typed": "3"})
    assert slider.complaint == ""


def test_a_value_that_the_trait_refuses_is_explained():
    owner, slider = make(Float(3, min=0), 0, 10)
    slider.receive({"typed": "-1"})
    assert owner.x == 3
    assert "less than 0" in slider.complaint


@given(st.integers(-(10**12), 10**12))
def test_a_whole_number_can_be_copied_from_a_caption(value):
    assert read_number(number(value)) == value
