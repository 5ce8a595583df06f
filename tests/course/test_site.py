"""The static site. Its links are those of the docs and the lessons, so this checks them too."""

import re
from urllib.parse import unquote

import pytest

from scripts.build_site import build

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    build(site, animated="00-*")
    return {path: path.read_text("utf-8") for path in site.rglob("*.html")}


def test_no_page_fetches_anything(pages):
    fetches = re.compile(r"""(?:src=|<link[^>]*href=|url\(|@import )["']?(?:https?:)?//""")
    assert [path.name for path, text in pages.items() if fetches.search(text)] == []


def test_every_link_leads_to_a_page_and_a_heading(pages):
    broken = []
    for path, text in pages.items():
        links = re.findall(r'(?:href|src)="(?!\w+:)([^"#]*)#?([^"]*)"', text)
        for file, heading in links if "reference" not in path.parts else ():
            target = (path.parent / file).resolve() if file else path
            if not target.exists() or (heading and f'id="{unquote(heading)}"' not in pages[target]):
                broken.append((path.name, file, heading))
    assert broken == []


def test_formulas_are_set_and_the_reference_is_there(pages):
    by_name = {path.name: text for path, text in pages.items()}
    lessons = [text for name, text in by_name.items() if re.fullmatch(r"\d\d\D+", name)]
    assert len(lessons) == 17
    assert all("<math" in lesson or "Your own data" in lesson for lesson in lessons)
    prose = re.sub("<pre.*?</pre>", "", "".join(lessons), flags=re.S)
    assert re.findall(r".{9}(?:>\\[a-z]|\$).{9}", prose) == []
    assert 'id="read_table"' in by_name["ldtools.html"]


def test_an_explorer_becomes_a_slider_over_many_pictures(pages):
    lesson = next(path for path in pages if path.name == "00-start-here.html")
    film = pages[lesson.parent / re.search('<iframe[^>]*src="(.*?)"', pages[lesson])[1]]
    assert 'type="range"' in film
    assert len(set(re.findall(r'"data:image/png;base64,(.*?)"', film))) > 10
