import ast
import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from compas_gs import InputError, api, places
from compas_gs.cli._main import run
from compas_gs.plugin import install
from compas_gs.rhino._commands import commands
from compas_gs.rhino._components import components as declared

LIGHT = """
import sys
sys.path.insert(0, sys.argv[1])
for name in "pydantic shapely rhino3dm matplotlib click PIL".split():
    sys.modules[name] = None
import compas_gs
from compas_gs.proxy import Proxy
print(compas_gs.__file__.startswith(sys.argv[1]), "numpy" in sys.modules)
from compas_gs.rhino import Session
import compas_gs.sketch.layers

class Memory:
    items = {}
    def objects(self): return self.items
    def blank(self): return compas_gs.sheet.Sheet([])
    def replace(self, old, new): self.items = {str(key): [item] for key, item in enumerate(new)}

session = Session(Memory())
session.open(sys.argv[2])
result = session.move((10, 0, 0), (10, -5, 0)).result
result.save(sys.argv[1] + "/light.svg")
print(result.form.number_of_edges(), result.force.number_of_nodes(), round(result.forces[1], 6))
"""


@pytest.fixture
def target(tmp_path):
    assert run(["install", "--target", str(tmp_path / "my rhino")]) == 0
    return tmp_path / "my rhino"


def findings(target, capsys):
    capsys.readouterr()
    status = run(["doctor", "--target", str(target), "--json"])
    wrong = [finding["message"] for finding in json.loads(capsys.readouterr().out)["findings"] if not finding["ok"]]
    assert status == bool(wrong)
    return " ".join(wrong)


def test_the_installed_client_needs_only_compas_and_starts_the_recorded_python(target, home):
    assert not (target / "scripts/compas_gs/core").exists()
    command = [sys.executable, "-c", LIGHT, str(target / "scripts"), str(api.example("fink"))]
    assert subprocess.check_output(command, text=True).split() == ["True", "False", "13", "11", "-10.0"]


def test_the_client_has_only_what_rhino_imports(target):
    package = target / "scripts/compas_gs"
    entries = ["api", "rhino._components", "scene.base", "diagrams.form", "diagrams.force", "sketch.layers"]
    imports = "; ".join(f"import compas_gs.{name}" for name in entries)
    script = f"import sys; sys.path.insert(0, sys.argv[1]); {imports}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, str(package.parent)], text=True).split()
    paths = (path.relative_to(package.parent).with_suffix("") for path in package.rglob("*.py"))
    shipped = {".".join(path.parts).removesuffix(".__init__") for path in paths}
    assert {name for name in shipped - set(loaded) if "adapter" not in name} == {"compas_gs.scene.rhino"}


def test_the_adapter_imports_only_what_is_installed(target):
    parts = list((target / "scripts/compas_gs/rhino/adapter").glob("*.py"))
    assert len(parts) > 1
    parts.append(target / "scripts/compas_gs/scene/rhino.py")
    for node in (node for part in parts for node in ast.walk(ast.parse(part.read_text()))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("compas_gs"):
            module = target / "scripts" / node.module.replace(".", "/")
            assert module.is_dir() or module.with_suffix(".py").is_file()


def test_every_command_has_a_script_for_python_3_9_and_is_in_the_project(target):
    plugin = target / "scripts" / places.PLUGIN
    project = json.loads((plugin / "compas_gs.rhproj").read_text())
    assert [code["title"] for code in project["codes"]] == list(commands())
    for code in project["codes"]:
        script = (plugin / code["uri"]).read_text()
        assert script.startswith("#! python3\n")
        assert f"adapter.command('{code['title']}')" in ast.unparse(ast.parse(script, feature_version=(3, 9)))
    assert (plugin / project["libraries"][0]["library"]["base"] / "__init__.py").is_file()


@pytest.mark.parametrize(
    ("platform", "scripts", "components"),
    [
        ("win32", "Roaming/McNeel/Rhinoceros/8.0/scripts", "Roaming/Grasshopper/UserObjects"),
        ("darwin", "Application Support/McNeel/Rhinoceros/8.0/scripts", "8.0/Plug-ins/Grasshopper (*)/UserObjects"),
    ],
)
def test_rhinos_folders_are_found_and_made(tmp_path, monkeypatch, platform, scripts, components):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    install.install(places.rhino_folders(platform))
    assert len(list(tmp_path.glob(f"**/{components}/compas_gs/*.ghuser"))) == len(declared())
    assert len(list(tmp_path.glob(f"**/{scripts}/compas_gs/__init__.py"))) == 1
    assert places.rhino_folders("linux") is None


def test_installing_again_drops_old_files_and_uninstalling_leaves_the_users(target):
    folders = places.RhinoFolders.under(target)
    old, mine, outside = (
        folders.scripts / "compas_gs/old.py",
        folders.user_objects / "compas_gs/mine.ghuser",
        target / "x",
    )
    for path in (old, mine, outside):
        path.write_text("")
    record = install.manifest(folders)
    folders.manifest.write_text(json.dumps({**record, "files": [*record["files"], "compas_gs/old.py", "../x"]}))
    install.install(folders)
    assert not old.exists()
    assert run(["uninstall", "--target", str(target)]) == run(["uninstall", "--target", str(target)]) == 0
    assert {path for path in target.rglob("*") if path.is_file()} == {mine, outside}


def test_a_folder_that_install_did_not_make_is_left_alone(tmp_path):
    (tmp_path / "scripts/compas_gs").mkdir(parents=True)
    with pytest.raises(InputError, match="did not make it"):
        install.install(places.RhinoFolders.under(tmp_path))


def test_doctor(target, capsys):
    assert findings(target, capsys) == ""
    folders = places.RhinoFolders.under(target)
    (folders.user_objects / "compas_gs/GS_Solve.ghuser").unlink()
    folders.manifest.write_text(json.dumps({**install.manifest(folders), "python": os.fspath(target / "gone")}))
    found = findings(target, capsys)
    assert "missing or differ: GS_Solve.ghuser" in found
    assert "gone does not run" in found
    assert "no record" in findings(target / "other", capsys)


def test_the_batch_example(tmp_path):
    script = Path(__file__).resolve().parents[2] / "examples" / "batch_3dm.py"
    paths = runpy.run_path(str(script))["main"](api.example("warren"), tmp_path)
    assert list(paths) == [2, 3, 4]
    for depth, path in paths.items():
        assert api.solve(path).forces[2] == pytest.approx(165 / depth)


def test_an_installation_without_its_record_can_be_repaired(target):
    folders = places.RhinoFolders.under(target)
    folders.manifest.unlink()
    assert len(install.install(folders)) == len(install.manifest(folders)["files"])
