"""The pieces that every judge is written with."""

import sys

import numpy as np
import pandas as pd
import pytest

from ldwidgets.exercises._judging import Blank, Mistake, as_numbers, call, expect_function

GROUPS = pd.DataFrame({"wait": [9.0, 80.0, 54.0]}).groupby(np.array([-1, 0, 1]))
CASES = [([1, 2], 1), ([1, 2], 2), (np.arange(20.0), 3)]


def scaled(values, factor):
    return factor * np.asarray(values)


@pytest.mark.parametrize(
    "answer",
    [
        {1: 54, 0: 80},
        {"long": 80, "short": 54},
        {0: 80, 1: 54}.values(),
        pd.Series([54, 80], index=[1, 0]),
        pd.Series([80, 54], index=[7, 7]),
        GROUPS.mean(),
        GROUPS["wait"].mean(),
    ],
)
def test_labelled_answers_are_read_by_label(answer):
    assert as_numbers(answer, (2,)).tolist() == [80, 54]


@pytest.mark.parametrize(
    ("answer", "words"),
    [(GROUPS, "Summarize"), ([1, 2, 3], "2 numbers, not 3 numbers"), (1, "not one number")],
)
def test_an_answer_of_the_wrong_form_is_told_so(answer, words):
    with pytest.raises(Mistake, match=words):
        as_numbers(answer, (2,))


def test_a_function_cannot_spoil_its_arguments_or_end_the_kernel():
    values = [2, 1]
    assert call(lambda own: own.pop(), values) == 1
    assert values == [2, 1]
    with pytest.raises(Mistake, match="SystemExit"):
        call(sys.exit)


@pytest.mark.parametrize("unfinished", [lambda *_: ..., lambda *_: ... / 2, lambda *_: (..., ...)])
def test_an_unfinished_function_is_blank(unfinished):
    with pytest.raises(Blank):
        expect_function(unfinished, scaled, CASES)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda v, f: v, r"\[1, 2\], factor = 2: .* \[1, 2\], but .* \[2, 4\]\. Use the factor"),
        (lambda v, f: scaled(v, f > 0 if f < 3 else f), r"should give \[2, 4\]\.$"),
        (lambda v, f: scaled(v, min(f, 2)), r"\(20 values\), factor = 3: entry 19 .* 38, .* 57"),
        (lambda v, f: v[5], r"factor = 1: your function raised IndexError at `.*v\[5\]"),
        (3, "^Pass the function itself"),
    ],
)
def test_a_function_is_shown_the_first_case_that_it_fails(answer, words):
    slips = [(lambda values, factor: values, "Use the factor.")]
    expect_function(lambda v, f: [f * each for each in v], scaled, CASES, slips=slips)
    with pytest.raises(Mistake, match=words):
        expect_function(answer, scaled, CASES, slips=slips)
