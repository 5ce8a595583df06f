"""`ModeWarning` and `TailWarning` fail a test. These marks let one test pass over named messages.

A warning that is sure to come is expected instead, with `pytest.warns`.
"""

import warnings
from contextlib import contextmanager

import pytest

JUST_PASSED = "One split only just passed"
JUST_FAILED = "A further split only just failed"
MANY_COLUMNS = "In so many columns"
IN_SERIES = "The rows are in series"
NO_DIP = "may be noise"
BAD_LINE = "The line does not fit"
TINY_MODES = r"hold fewer than \d+ rows each"
WEAK_EVIDENCE = "The evidence for another mode is weak"
ONE_RIDGE = "may be one bent ridge"
CAP_OR_GROUP = "give it to ldtools.cluster as n_clusters"
EMPTY_WINDOWS = "the windows hold too few rows"
COARSE = "rounded coarsely for this tau"
EMPTY_SET = "alpha is above every height"

CAPPED = "The top is capped or tied"
STRAYS = "The stray row"
DEPENDENT = "independent ones"
END_POINT = "has an end point inside the data"
FAR_ORIGIN = "an origin far below them all"
FEW_ROWS = "say little of a rate"
SMALL_CLASS = "too few to learn its shape"


def may_warn(*messages, reason):
    """For input that earns these warnings in some of its cases or draws."""
    return pytest.mark.filterwarnings(*(f"ignore:.*{each}:UserWarning" for each in messages))


@contextmanager
def seldom(message, *, among):
    """For a test of chance run on `among` clean samples: it may warn of a tenth of them at most."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", f".*{message}")
        yield
    assert len(caught) <= among / 10, [str(each.message) for each in caught]


def false_alarm(*messages, reason):
    """For a warning that comes with a right answer on clean data, which is the library's fault."""
    return may_warn(*messages, reason=reason)
