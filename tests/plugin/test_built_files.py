"""The built .ghuser and .ghx files, decoded and run."""

import ast
import base64
import builtins
import inspect
import io
import json
import random
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import archives
import compas
import pytest
from PIL import Image

from compas_gs import InputError
from compas_gs.bundle import bundled
from compas_gs.places import RhinoFolders
from compas_gs.plugin import archive, generate
from compas_gs.plugin.install import contents
from compas_gs.plugin.userobjects import TYPE_HINTS
from compas_gs.rhino._components import components
from compas_gs.rhino._ports import Run
from compas_gs.sheet import Item

CLIENT = Path("Ünï code", "o'\\n").absolute()
FILES = {path.name: content for path, content in contents(RhinoFolders.under(CLIENT)).items()}
LAYOUT = json.loads(Path(__file__).with_name("rhino8_layout.json").read_text())
FOREIGN = sorted(Path(compas.__file__).parents[1].glob("compas_ghpython/**/*.ghuser"))


def opened(name):
    root = archives.decode(FILES[f"GS_{name}.ghuser"])
    return root, archives.decode(root.value("Object"))


@pytest.mark.parametrize("path", FOREIGN, ids=lambda path: path.name)
def test_the_codec_reproduces_files_that_grasshoppers_own_library_wrote(path):
    root = archives.decode(path.read_bytes())
    for chunk, content in ((root, path.read_bytes()), (archives.decode(root.value("Object")), root.value("Object"))):
        assert zlib.decompress(archive.encode(chunk), -15) == zlib.decompress(content, -15)


def test_a_damaged_archive_is_a_clear_error():
    plain, chance = zlib.decompress(archives.decode(FILES["GS_Load.ghuser"]).value("Object"), -15), random.Random(0)
    with pytest.raises(InputError, match="cut short"):
        archives.decode(FILES["GS_Load.ghuser"][:-9])
    for _ in range(300):
        at = chance.randrange(len(plain))
        with suppress(InputError):
            archives.decode(zlib.compress(plain[:at] + chance.randbytes(2) + plain[at + 2 :])[2:-4])


def test_the_sources_are_those_of_the_declarations():
    root = bundled("ghuser")
    generated = {path for pattern in ("commands/*.py", "components/*/*.*") for path in root.glob(pattern)}
    assert {root / name: text for name, text in generate.texts().items()} == {
        path: path.read_text()
        for path in (*generated, *root.glob("*register.py"), *root.glob("*.rhproj"))
        if path.suffix != ".png"
    }


@pytest.mark.parametrize("name", components())
def test_a_component_has_the_fields_that_rhino_8_saves(name):
    def check(chunk, path):
        fields = {entry.name: entry.kind for entry in chunk.entries}
        assert fields.items() <= LAYOUT["ghuser"][path].items()
        assert LAYOUT["ghuser"][path].keys() - fields.keys() <= {"Selected", "OutputId"} | (
            {"IconOverride"} if path.endswith("Param") else set()
        )
        for child in chunk.chunks:
            check(child, f"{path}/{child.name}")

    root, inner = opened(name)
    check(root, "UserObject")
    check(inner, "Object")
    assert Image.open(io.BytesIO(root.value("Icon"))).size == (24, 24)


@pytest.mark.parametrize("name", components())
def test_a_components_parameters_are_those_of_its_script_and_function(name):
    declared, (_, inner) = components()[name], opened(name)
    (data,), (script,) = inner.children("ParameterData"), inner.children("Script")
    tree = ast.parse(base64.b64decode(script.value("Text")), feature_version=(3, 9))
    compile(tree, name, "exec")
    inputs, outputs = ([chunk.value("Name") for chunk in data.children(side)] for side in ("InputParam", "OutputParam"))
    (call,) = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.keywords)
    assert [(keyword.arg, keyword.value.id) for keyword in call.keywords] == [(entry, entry) for entry in inputs]
    inspect.signature(declared.function).bind(None, **dict.fromkeys(inputs))
    assert outputs == (ast.literal_eval(call.args[2]) if declared.outputs else [])
    for chunk, port in zip(data.chunks, (*declared.inputs, *declared.outputs)):
        assert (chunk.value("Name"), str(chunk.value("TypeHintID"))) == (port.name, TYPE_HINTS[port.kind])
        assert chunk.value("Description").endswith(".")
    assert [chunk.value("ScriptParamAccess") for chunk in data.children("InputParam")] == [
        p.many for p in declared.inputs
    ]


def test_icons_and_ids_are_distinct():
    roots = [opened(name)[0] for name in components()]
    assert (
        len({root.value("Icon") for root in roots}) == len({root.value("InstanceGuid") for root in roots}) == len(roots)
    )
    assert generate.icon("Airy") != generate.icon("Shell")


def test_the_definition_has_the_structure_of_one_that_rhino_8_saved():
    def check(element, path):
        for group in element:
            assert int(group.get("count")) == len(group)
        for item in element.findall("items/item"):
            found = [item.get("type_name"), item.get("type_code"), [part.tag for part in item]]
            assert found == LAYOUT["ghx"][path].get(
                item.get("name"), item.get("name") == "Source" and ["gh_guid", "9", []]
            )
        seen.add(path)
        for child in element.findall("chunks/chunk"):
            check(child, f"{path}/{child.get('name')}")

    seen = set()
    check(ElementTree.fromstring(FILES["warren_truss.ghx"]), "Root")
    assert LAYOUT["ghx"].keys() - seen == {"Root/Thumbnail"}


def test_the_definition_solves_its_truss(proxy, monkeypatch):
    """Runs the scripts in the file along its wires, with plain values in place of Rhino's."""
    monkeypatch.setattr(sys, "path", list(sys.path))

    def component(_, name, outputs, **inputs):
        run = Run(proxy)
        found = components()[name].evaluate(run, inputs)
        assert run.messages == []
        return [found[output] for output in outputs]

    stand_in = SimpleNamespace(
        adapter=SimpleNamespace(component=component), LineCurve=lambda *ends: Item("polyline", list(ends))
    )
    stand_in.Point3d = stand_in.Vector3d = lambda *xyz: xyz
    imports = {**vars(builtins), "__import__": lambda name, *_: sys if name == "sys" else stand_in}
    wires = {}
    for container in ElementTree.fromstring(FILES["warren_truss.ghx"]).iterfind(".//chunk[@name='Container']"):
        scope = {"__builtins__": imports, "ghenv": SimpleNamespace(Component=None)}
        inputs, outputs = (
            [
                {item.get("name"): item.text for item in chunk.find("items")}
                for chunk in container.iterfind(f".//chunk[@name='{side}']")
            ]
            for side in ("InputParam", "OutputParam")
        )
        for parameter in inputs:
            value = wires[parameter["Source"]] if "Source" in parameter else None
            many = parameter["ScriptParamAccess"] == "1" and isinstance(value, tuple)
            scope[parameter["Name"]] = [value] if many else value
        if outputs:
            exec(base64.b64decode(container.findtext(".//item[@name='Text']")), scope)
        wires.update({parameter["InstanceGuid"]: scope[parameter["Name"]] for parameter in outputs})
    assert scope["forces"][:4] == pytest.approx([40 / 3, 80 / 3, 80 / 3, 40 / 3])
    assert scope["CLIENT"] == str(CLIENT / "scripts")
