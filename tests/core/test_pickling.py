"""Every result, and every result of a result, can be pickled and copied, and then acts the same."""

import copy
import inspect
import pickle
import sys

import numpy as np
import pandas as pd
import pytest

import ldtools as ld
from ldwidgets._data.sources import built_in_laws, heavy_tailed_laws
from public_calls import FUNCTIONS, ON_THE_LINE

# The methods are called with arguments that were not chosen to suit each result.
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

DATA = np.random.default_rng(0).normal(size=(40, 2)).round(1)
ARGUMENTS = {"alpha": 0.05, "probability": 0.5, "level": 0.1, "tau": 1.0, "n": 5}
QUICK = {"rng": 0, "draws": 2, "subsamples": 2}


def is_result(value):
    path = f"{type(value).__module__}.{type(value).__name__}"
    return path.startswith("ldtools.") and "._" not in path


def results_in(value):
    if is_result(value):
        return [value]
    return [*filter(is_result, value[:1])] if isinstance(value, list | tuple) else []


def results_made_by(call, *arguments):
    """What the public functions return on the way, though the call ends in plain numbers."""
    codes = {
        inspect.unwrap(each).__code__ for _, each in inspect.getmembers(ld, inspect.isfunction)
    }
    made = {}

    def watch(frame, event, value):
        if event == "return" and frame.f_code in codes:
            made[frame.f_code] = value

    sys.setprofile(watch)
    try:
        call(*arguments)
    finally:
        sys.setprofile(None)
    assert made
    return list(made.values())


def answers(result, points):
    """Each public attribute, and the answer of each method that these arguments can call."""
    found, known = {}, ARGUMENTS | QUICK | {"points": points}
    for name in (name for name in dir(result) if not name.startswith("_")):
        try:
            member = getattr(result, name)
            if inspect.ismethod(member):
                parameters = inspect.signature(member).parameters.values()
                needed = [p.name for p in parameters if p.default is p.empty or p.name in QUICK]
                if not set(needed) <= set(known):
                    continue
                member = member(**{each: known[each] for each in needed})
        except (ValueError, NotImplementedError) as error:
            member = repr(error)
        found[name] = member
    return found


def comparable(value):
    if is_result(value):
        return type(value)
    if isinstance(value, pd.DataFrame | pd.Series):
        return value.to_csv()
    if isinstance(value, list | tuple):
        return list(map(comparable, value))
    return value if isinstance(value, np.ndarray | float | int | str | None) else type(value)


def check_copies(value, points, seen):
    fresh = pickle.loads(pickle.dumps(value))
    if not is_result(value):
        np.testing.assert_equal(comparable(fresh), comparable(value))
    for result in results_in(value):
        if type(result) in seen:
            continue
        copies = [pickle.loads(pickle.dumps(result))]
        expected = answers(result, points)
        # A result may have cached something since.
        copies.append(copy.deepcopy(pickle.loads(pickle.dumps(result))))
        for twin in copies:
            assert repr(twin) == repr(result) or " at 0x" in repr(result)
            for name, answer in answers(twin, points).items():
                np.testing.assert_equal(comparable(answer), comparable(expected[name]), name)
        for answer in expected.values():
            for inner in results_in(answer):
                check_copies(inner, points, seen | {type(result)})


@pytest.mark.parametrize("name", FUNCTIONS | ON_THE_LINE)
def test_the_results_of_every_call_are_copied_whole(name):
    rows = DATA[:, 1:] if name in ON_THE_LINE else DATA
    for value in results_made_by((FUNCTIONS | ON_THE_LINE)[name], rows, rows[:3]):
        check_copies(value, rows[:3], set())


@pytest.mark.parametrize("law", [*built_in_laws(), *heavy_tailed_laws().values()], ids=str)
def test_a_law_and_its_approximation_are_copied(law):
    points = law.sample(2, rng=0)
    for original in (law, ld.tau_approximation(law, tau=0.5)):
        for twin in (pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
            np.testing.assert_array_equal(twin.pdf(points), original.pdf(points))


def test_the_results_of_calls_on_a_law_are_copied():
    law, line = ld.distributions.bimodal(), ld.distributions.normal()
    points = law.sample(3, rng=0)
    for result in (
        ld.gradient_flow(law, points),
        ld.phase_portrait(law, points, [[-4, -4], [4, 4]], size=20),
    ):
        check_copies(result, points, {type(law)})
    check_copies(ld.huber_line(*DATA.T), points, set())
    check_copies(ld.datasets.broken_circle(rng=0), points, set())
    check_copies(ld.asymptotics.population_ellipsoid(line, 0.1), points[:, 0], {type(line)})
