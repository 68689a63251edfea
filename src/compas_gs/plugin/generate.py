"""Writes the sources in ghuser/ from the declarations of the commands and components.

python -m compas_gs.plugin.generate
"""

from __future__ import annotations

import json

from compas_gs import __version__
from compas_gs.bundle import bundled
from compas_gs.places import PLUGIN
from compas_gs.plain import Entry
from compas_gs.plugin.icons import icon
from compas_gs.plugin.userobjects import guid
from compas_gs.rhino._commands import commands
from compas_gs.rhino._components import components
from compas_gs.rhino._ports import Component, Port

_SCRIPT = '''#! python3
# venv: compas_gs
# r: compas>=2.4
"""{summary}"""

import sys

CLIENT = "{{{{client}}}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

{body}
'''
_IMPORT = "from compas_gs.rhino import adapter\n\n"
_PREVIEW = """import Grasshopper

from compas_gs.rhino import adapter


class Component(Grasshopper.Kernel.GH_ScriptInstance):
    preview = adapter.Preview()

    def BeforeRunScript(self) -> None:
        self.preview = adapter.Preview()

    def RunScript(self, result, labels: bool):
        self.preview.add(ghenv.Component, result=result, labels=labels)

    def DrawViewportWires(self, args) -> None:
        self.preview.draw(args.Display)

    def get_ClippingBox(self):
        return self.preview.box"""
_PYTHON = {"id": "*.*.python", "version": "3.*.*"}


def _code(component: Component) -> str:
    if component.name == "Preview":
        return _SCRIPT.format(summary=component.summary, body=_PREVIEW)
    outputs = [port.name for port in component.outputs]
    arguments = ["ghenv.Component", f'"{component.name}"', json.dumps(outputs)]
    arguments += [f"{port.name}={port.name}" for port in component.inputs]
    call = f"[{', '.join(outputs)}] = adapter.component(\n" + "".join(f"    {entry},\n" for entry in arguments) + ")"
    return _SCRIPT.format(summary=component.summary, body=_IMPORT + call)


def _parameter(port: Port) -> Entry:
    default = "" if port.default is None else f" The default is {str(port.default).lower()}."
    description, access = port.description + default, "list" if port.many else "item"
    return {"name": port.name, "description": description, "typeHintID": port.kind, "scriptParamAccess": access}


def _metadata(component: Component) -> Entry:
    return {
        "name": f"GS {component.name}",
        "nickname": component.name,
        "category": "compas_gs",
        "subcategory": component.panel,
        "description": component.summary,
        "exposure": 2,
        "instanceGuid": str(guid(component.name)),
        "ghpython": {
            "inputParameters": list(map(_parameter, component.inputs)),
            "outputParameters": list(map(_parameter, component.outputs)),
        },
    }


def _project() -> Entry:
    """Its paths are those of an installation, where the client lies beside the commands' folder."""
    target = {"host": {"name": "Rhino3D", "version": "8"}, "title": "Rhino3D (8.*)", "slug": "rh8"}
    return {
        "host": {"name": "Rhino3D", "version": "8.11.24254+15002", "os": "windows", "arch": "x64"},
        "id": str(guid("project")),
        "identity": {
            "name": "compas_gs",
            "version": __version__,
            "publisher": {"name": "The compas_gs contributors"},
            "description": "Graphic statics: from a line drawing to its forces, as a figure.",
            "license": "MIT",
        },
        "settings": {"buildPath": "build/", "buildTarget": target},
        "codes": [
            {"id": str(guid("command", name)), "language": _PYTHON, "title": name, "uri": f"commands/{name}.py"}
            for name in commands()
        ],
        "libraries": [{"type": "uri", "library": {"base": "../compas_gs/", "language": _PYTHON}}],
    }


def texts() -> dict[str, str]:
    """Each generated text file, by its path in ghuser/."""
    folder = f'adapter.register(CLIENT + "/{PLUGIN}/commands")'
    files = {
        "compas_gs.rhproj": json.dumps(_project(), indent=2) + "\n",
        "register.py": _SCRIPT.format(summary="Makes an alias for each command.", body=_IMPORT + folder),
        "unregister.py": _SCRIPT.format(summary="Removes the aliases.", body=_IMPORT + "adapter.register(None)"),
    }
    for name, command in commands().items():
        call = f'adapter.command("{name}")'
        files[f"commands/{name}.py"] = _SCRIPT.format(summary=command.summary, body=_IMPORT + call)
    for name, component in components().items():
        files[f"components/{name}/code.py"] = _code(component)
        files[f"components/{name}/metadata.json"] = json.dumps(_metadata(component), indent=2) + "\n"
    return files


def main() -> None:
    files = {name: text.encode() for name, text in texts().items()}
    files.update({f"components/{name}/icon.png": icon(name) for name in components()})
    files["example/Truss/icon.png"] = icon("Truss")
    for name, content in files.items():
        path = bundled("ghuser") / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


if __name__ == "__main__":
    main()
