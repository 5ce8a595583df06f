"""Every file of reference values says where they came from, and how to make them again."""

import json
import re
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
SCRIPTS = {
    "python -m tests.reference.remake": "remake.py",
    "Rscript tests/reference/remake.R": "remake.R",
}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.name)
def test_a_reference_file_names_its_source_and_its_recipe(path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    assert re.match(r"R package \w+ \d+\.\d+|Brute force", stored["source"])
    command, _, name = stored["recipe"].rpartition(" ")
    assert name == path.stem
    script = (FOLDER / SCRIPTS[command]).read_text(encoding="utf-8")
    assert re.search(rf'^ +("{name}":|{name} = list\()', script, re.M)
    assert f"`{path.name}`" in (FOLDER / "README.md").read_text(encoding="utf-8")
