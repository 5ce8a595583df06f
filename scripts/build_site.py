"""Builds the lessons, the docs and the reference into a folder of pages that need no network."""

import re
import shutil
import sys
from html import escape
from pathlib import Path

import nbformat
import pdoc
import pdoc.render
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

import ldtools
from ldwidgets._course.copying import shipped_lessons
from scripts.lesson_films import make_films

ROOT = Path(__file__).parent.parent
STYLE = """
body { max-width: 62rem; margin: 0 auto 4rem; padding: 0 1rem; font: 17px/1.5 sans-serif }
nav { padding: .8rem 0; border-bottom: 1px solid #ccc } nav a { margin-right: 1.5rem }
img { max-width: 100% } code { font-size: .88em } math[display=block] { margin: 1rem 0 }
pre { background: #f6f6f6; padding: .6rem .8rem; overflow-x: auto } pre.output { background: none }
table { border-collapse: collapse } td, th { border: 1px solid #ddd; padding: .25rem .6rem }
blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 4px solid #ccc; color: #555 }
iframe { width: 100%; aspect-ratio: 1000 / 545; min-height: 22rem; border: 0 }
"""
_RUN_ALL = re.compile(r"^> The pictures below are saved copies.*", re.M)
_FOR_READING = (
    "> This is a copy for reading. Each explorer's main slider works here. "
    "To drag in the pictures and to check your answers, open the lesson in JupyterLab."
)


def _coloured(code: str, language: str, _attributes: str = "") -> str:
    return highlight(code, get_lexer_by_name(language or "text"), HtmlFormatter(nowrap=True))


def _as_mathml(formula: str, options: dict[str, bool]) -> str:
    return convert(formula, display="block" if options["display_mode"] else "inline")


MARKDOWN = (
    MarkdownIt("commonmark", {"highlight": _coloured})
    .enable("table")
    .use(anchors_plugin, max_level=3)
    .use(dollarmath_plugin, renderer=_as_mathml, double_inline=True)
)


def _output(output: nbformat.NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        source = "data:image/png;base64," + data["image/png"]
        return f'<p><img alt="The figure that this cell draws" src="{source}"></p>'
    text = output.get("text") or data.get("text/plain", "")
    if text.startswith("… Not answered"):
        return ""
    return data.get("text/html") or f'<pre class="output">{escape(text)}</pre>'


def _lesson(path: Path, films: dict[int, Path]) -> str:
    parts = []
    for place, cell in enumerate(nbformat.read(path, as_version=4).cells):
        if cell.cell_type == "markdown":
            parts.append(MARKDOWN.render(_RUN_ALL.sub(_FOR_READING, cell.source)))
            continue
        parts.append(f"<pre><code>{_coloured(cell.source, 'python')}</code></pre>")
        parts += map(_output, cell.outputs[: -1 if place in films else None])
        if place in films:
            source = f"{films[place].parent.name}/{films[place].name}"
            parts.append(f'<iframe title="An explorer" loading="lazy" src="{source}"></iframe>')
    return "\n".join(parts)


def _page(body: str, up: str) -> str:
    title = re.search("<h1.*?>(.*?)</h1>", body)[1]
    body = re.sub(r'(href="(?!\w+:)[^"#]*)\.(?:md|ipynb)\b', r"\1.html", body)
    links = {"ldtools": "index.html", "Lessons": "index.html#the-course"}
    links |= {"Manual": "index.html#documentation", "Reference": "reference/ldtools.html"}
    nav = "".join(f'<a href="{up}{target}">{name}</a>' for name, target in links.items())
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f'<title>{title}</title><link rel="stylesheet" href="{up}style.css">'
        f"<nav>{nav}</nav>{body.replace('README.html', 'index.html')}</html>"
    )


def build(site: Path, animated: str = "*") -> None:
    """The explorers move in the lessons whose names match `animated`, which are run for that."""
    shutil.copytree(ROOT / "docs/gallery", site / "docs/gallery", dirs_exist_ok=True)
    shutil.copy(ROOT / "LICENSE", site)
    (site / "style.css").write_text(STYLE + HtmlFormatter().get_style_defs("pre code"))
    lessons = [path for path in shipped_lessons() if path.suffix == ".ipynb"]
    for source in (ROOT / "README.md", *ROOT.glob("docs/*.md"), *lessons):
        is_lesson, is_top = source.suffix == ".ipynb", source.parent == ROOT
        is_animated = is_lesson and source.match(animated)
        films = make_films(source, site / "notebooks/films") if is_animated else {}
        body = _lesson(source, films) if is_lesson else MARKDOWN.render(source.read_text("utf-8"))
        target = site / ("index.html" if is_top else source.relative_to(ROOT).with_suffix(".html"))
        target.parent.mkdir(exist_ok=True)
        target.write_text(_page(body, "" if is_top else "../"), "utf-8")
    ldtools.read_table = ldtools.read_table  # pdoc does not see a name that loads on demand.
    pdoc.render.configure(docformat="numpy", show_source=False)
    pdoc.pdoc("ldtools", "ldwidgets", output_directory=site / "reference")


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else "site")
    build(folder)
    print(f"Open {folder / 'index.html'}")
