"""The functions, lessons and tests that docs/papers.md names all exist."""

import re
from functools import reduce
from pathlib import Path

import pytest

import ldtools as ld

ROOT = Path(__file__).parents[2]


PAGE = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")


def test_every_function_that_the_page_names_exists():
    names = re.findall(r"`ld\.([\w.]+)", PAGE)
    assert names
    for name in names:
        assert callable(reduce(getattr, name.split("."), ld)), name


def test_every_lesson_and_page_that_it_links_to_exists():
    links = re.findall(r"\[([^]]+)]\(([^)#]+)", PAGE)
    assert links
    for text, target in links:
        assert (ROOT / "docs" / target).is_file(), target
        assert not text.isdigit() or target.startswith(f"../notebooks/{text}-")


@pytest.mark.parametrize("page", ["papers.md", "misprints.md"])
def test_every_test_that_a_page_names_exists(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    named = re.findall(r"`([\w/]+\.py)::(\w+)`", text)
    assert len(named) == text.count("::") > 0
    for file, name in named:
        assert f"\ndef {name}(" in (ROOT / "tests" / file).read_text(encoding="utf-8"), name


def test_every_row_of_the_page_names_a_test_and_a_lesson_or_a_dash():
    rows = [line.split(" | ") for line in PAGE.splitlines() if line.startswith("| ")]
    for result, _, _, lesson, tests in rows:
        if result != "| Result":
            assert "::" in tests, result
            assert lesson == "–" or ".ipynb" in lesson, result
