"""A lecturer's own judges, and how verdicts are shown."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import ldtools as ld
from ldwidgets import Mistake, check, exercise, expect, expect_function
from ldwidgets.exercises import Verdict

pytestmark = pytest.mark.usefixtures("own_judges")


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout


def test_a_judge_is_used_and_defining_it_again_replaces_it():
    exercise("hw.1")(lambda answer: expect(answer, 2))
    assert [check("hw.1", each).status for each in (2, 3, ...)] == ["right", "wrong", "blank"]
    exercise("hw.1")(lambda answer: expect(answer, 3) or "Three.")
    assert check("hw.1", 3).message == "Right. Three."


def test_a_judge_that_returns_false_or_has_no_id_is_an_error():
    exercise("hw.1")(lambda answer: answer == 2)
    with pytest.raises(TypeError, match="raise Mistake"):
        check("hw.1", 3)
    with pytest.raises(TypeError, match="must be an id"):
        exercise(lambda answer: "")


@pytest.mark.slow
def test_a_lecturers_judge_outlasts_the_loading_of_the_course_and_every_verdict_shows_once():
    shown = python(
        "from IPython import InteractiveShell; run = InteractiveShell.instance().run_cell\n"
        'run(\'from ldwidgets import *; exercise("00.1")(lambda _: "Mine.");\')\n'
        "run('for n in range(3): check(\"00.1\", n)\\nlater = 1')\n"
        "run('check(\"09.1\", 1)')\n"
        "run('later = 2')"
    )
    assert shown.count("00.1: Right. Mine.") == shown.count("Not yet") == 1


def test_a_print_is_shown_for_the_reported_case_alone(capsys):
    def noisy(x):
        print("trying", x)
        return min(x, 2)

    with pytest.raises(Mistake, match="x = 3"):
        expect_function(noisy, lambda x: x, [(1,), (2,), (3,)], slips=[(noisy, "Capped.")])
    assert capsys.readouterr().out == "trying 3\n"


def test_code_in_a_message_is_set_as_code_and_stays_text():
    assert "at <code>a &lt; b</code>" in Verdict("wrong", "at `a < b`")._repr_html_()


def lens(data, x, tau, alias=ld.depth_density):
    return alias(data, [x], tau=tau)


def one_top(data, density):
    found = np.where(density > density[:, None], cdist(data, data), np.inf).argmin(axis=1)
    found[density.argmax()] = density.argmax()
    return found


def inverse_hill(values, k):
    return 1 / np.log(np.sort(values)[-k:] / np.sort(values)[-k - 1]).mean()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("02.3", 31_500, "31,500 is too small"),
        ("02.4", lens, "`depth_density` did the work"),
        ("04.5", [3, 3], "too small"),
        ("05.5", (lambda samples: 3.5, 3.5), "should give"),
        ("06.4", 3.5, "where 5% should"),
        ("07.4", lambda x, a: ld.excess_mass_intervals(x, a, n_intervals=2).excess_mass, "work"),
        ("07.5", (lambda samples: 1, [0, 1]), "should give 0.333"),
        ("08.5", 0.25, "too large"),
        ("08.5", (lambda sample: [0, 0.1], 0), "should give"),
        ("09.5", (lambda samples: [0.1, 0.2], [8, 4]), "should give"),
        ("10.5", (lambda samples: 0.01, 8), "should give"),
        ("11.2", inverse_hill, "1/gamma"),
        ("P2.5", [0] * 13, "For 2007, 0 is too few."),
        ("P3.1", one_top, "tie for the top"),
        ("P3.4", lambda data, m: ld.mode_diagram(data, m=m).n_clusters, "Not yet"),
    ],
)
def test_a_guess_a_forbidden_call_or_a_likely_slip_is_told_so(name, answer, words):
    verdict = check(name, answer)
    assert verdict.status == "wrong"
    assert words in verdict.message


def test_an_answer_rounded_as_the_lesson_rounds_it_is_right():
    assert check("11.4", 0.2)
    assert check("06.4", 3.53)


def test_the_manuals_judges_work():
    page = (Path(__file__).parents[2] / "docs/own-exercises.md").read_text("utf-8")
    exec(page.split("```python\n")[1].split("```")[0], {"__name__": "week3"})
    assert check("week3.1", ld.datasets.old_faithful()["waiting"].median())
    assert "mean" in check("week3.1", ld.datasets.old_faithful()["waiting"].mean()).message
    assert check("week3.2", lambda values: max(values) - min(values))
    assert "`ptp` did the work" in check("week3.2", np.ptp).message
    assert not check("week3.3", "disc")


def test_an_expected_zero_allows_for_rounding_error():
    expect(0.1 + 0.2 - 0.3, 0)
    with pytest.raises(Mistake, match="too large"):
        expect(0.02, 0, within=0.01)
