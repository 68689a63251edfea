"""The manual's code runs, its links lead somewhere, and its pictures are the product's."""

import json
import re
import runpy
import shlex
from pathlib import Path

import pytest

from compas_gs import api
from compas_gs.cli._main import run
from compas_gs.methods.registry import OPERATIONS
from compas_gs.model.validate import listed_names
from compas_gs.rhino._commands import commands
from compas_gs.rhino._components import components

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for language, code in re.findall(r"```(python|sh|json)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, names)
        elif language == "json":
            assert api.solve(json.loads(code)).residual < 1e-9
        else:
            assert [run(shlex.split(line)[1:]) for line in code.splitlines()] == [0] * code.count("\n")
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_the_pictures_can_be_made_again(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "make_pictures.py"))["main"](tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in (ROOT / "docs/pictures").glob("*.svg")}


def test_the_reference_pages_are_those_of_the_declarations(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "make_reference.py"))["main"](tmp_path)
    for page in tmp_path.iterdir():
        assert page.read_text(encoding="utf-8") == (ROOT / "docs" / page.name).read_text(encoding="utf-8")


def test_every_command_and_component_is_in_the_manual():
    rhino, grasshopper = ((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("rhino.md", "grasshopper.md"))
    assert [name for name in commands() if f"`{name}`" not in rhino] == []
    assert [name for name in components() if f"**{name}**" not in grasshopper] == []


def test_every_error_code_is_in_the_manual():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "src").rglob("*.py"))
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    codes = set(re.findall(r'(?:Input|Equilibrium|Server)Error\(\s*"([a-z_]+)",', source))
    assert [code for code in codes if f"`{code}`" not in manual] == []


def test_every_key_of_a_file_is_explained_on_its_page():
    for schema, page in runpy.run_path(str(ROOT / "examples" / "make_reference.py"))["FILES"].values():
        text = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in (page, "model.md"))
        assert [
            key for key in listed_names(schema).values() if f"`{key}`" not in text and f'"{key}"' not in text
        ] == [], page


def test_the_gallery_has_every_operation():
    shown = re.findall(r"(?m)^compas-gs (\S+) .* -o ", (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8"))
    assert set(shown) == set(OPERATIONS)
