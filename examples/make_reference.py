"""Writes the manual's reference pages from the declarations.

python examples/make_reference.py [FOLDER]
"""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click
from pydantic import TypeAdapter

from compas_gs.cli._batch import SHARED
from compas_gs.cli._main import program
from compas_gs.methods.arch.schema import ArchFile
from compas_gs.methods.funicular.schema import FunicularFile
from compas_gs.methods.rankine.schema import TowerFile
from compas_gs.methods.registry import OPERATIONS
from compas_gs.methods.shell.schema import ShellFile
from compas_gs.methods.vault.schema import VaultFile
from compas_gs.methods.yield_lines.schema import SlabFile
from compas_gs.model.schema import ModelFile
from compas_gs.rhino._commands import commands
from compas_gs.rhino._components import components

FILES = {
    "model": (ModelFile, "model.md"),
    "shell": (ShellFile, "shells.md"),
    "tower": (TowerFile, "rankine.md"),
    "funicular": (FunicularFile, "funicular.md"),
    "arch": (ArchFile, "masonry.md"),
    "vault": (VaultFile, "masonry.md"),
    "slab": (SlabFile, "slabs.md"),
}
MADE = "This page is generated from the declarations, by `examples/make_reference.py`."
WORDS = """An idea has one name and one sign in every command.

| Name | Is |
| --- | --- |
| `--load` | A point, and then the vector of the force that acts there. Down is negative. |
| `--line-load`, `--area-load`, `--self-weight` | Spread loads. Down is positive. |
| `outline`, `openings` | The edge of a region, and the holes in it |
| `--fc`, `--fy` | The strength in compression, and that in tension |
| `--thickness` | That of the material: of a ring, a shell, a wall or a block |
| `--depth`, `--width` | The size of a structure in its plane, and across it |
| `--tension` | Reverses the forces, so that an arch becomes a cable |
| `load_factor` | The factor on the loads at which the structure fails |"""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *([cell.replace("|", "\\|") for cell in row] for row in rows)]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines) if len(lines) > 2 else ""


def command_page() -> Iterator[str]:
    yield f"# Commands\n\n{MADE}"
    yield (
        "Each operation is `compas-gs NAME FILE`, and `api.NAME(source)` in Python. It also takes `-o OUT` for "
        "[each file to write](answers.md), `--json` to print the answer, `--all` for a report with every row, "
        "and `--watch` to run again at each save."
    )
    yield WORDS
    for name, command in sorted(program.commands.items()):
        operation = OPERATIONS.get(name)
        shared = ("outputs", "as_json", "everything", "watching") if operation else ()
        parameters = SHARED if name == "batch" else command.params
        options = [
            entry
            for entry in parameters
            if isinstance(entry, click.Option) and entry.name not in shared and not entry.hidden
        ]
        summary = inspect.cleandoc(command.help or "").split("\n\n")[0]
        yield f"## {name}\n\n{summary}" + " The file may be left out." * bool(operation and operation.standalone)
        rows = (
            [
                f"`{entry.opts[-1]} {entry.metavar or ''}".strip() + "`",
                *[f"`{entry.name}`"] * bool(operation),
                entry.help or "",
            ]
            for entry in options
        )
        yield table(["Option", *["In Python"] * bool(operation), "Meaning"], rows)
    yield "## In Rhino"
    yield table(["Command", "Does"], ([f"`{name}`", entry.summary] for name, entry in sorted(commands().items())))


def component_page() -> Iterator[str]:
    yield f"# Components\n\n{MADE} Inputs in bold are needed. [Grasshopper](grasshopper.md) says how they fit together."
    for component in sorted(components().values(), key=lambda entry: (entry.panel, entry.name)):
        yield f"## {component.name}\n\n{component.summary} On the panel {component.panel[2:]}."
        ports = [("in", port) for port in component.inputs if port.listed] + [
            ("out", port) for port in component.outputs
        ]
        rows = (
            [f"**{port.name}**" if port.required else port.name, side + ", list" * port.many, port.description]
            for side, port in ports
        )
        yield table(["Parameter", "", "Meaning"], rows)


def described(shape: dict[str, Any]) -> str:
    """The values that a JSON schema allows, in words."""
    if "$ref" in shape:
        name = shape["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if "enum" in shape or "const" in shape:
        return " or ".join(f"`{word}`" for word in shape.get("enum", [shape.get("const")]))
    if "anyOf" in shape:
        return ", or ".join(map(described, shape["anyOf"]))
    if shape["type"] == "array":
        low, high = shape.get("minItems", 0), shape.get("maxItems")
        count = f"{low}" if low == high else f"{low} to {high}" if high else f"{low} or more" if low else "any number"
        return f"[{described(shape['items'])}] × {count}"
    if shape["type"] == "object":
        return f"{{name: {described(shape['additionalProperties'])}}}"
    least = shape.get("minimum", -1)
    bound = " > 0" if "exclusiveMinimum" in shape else f" ≥ {least:g}" * (least >= 0)
    return {"string": "text", "boolean": "true or false"}.get(shape["type"], shape["type"]) + bound


def file_page() -> Iterator[str]:
    yield (
        f"# Files\n\n{MADE} Needed keys are in bold. The page named with each file says what they mean. "
        "`EA`, a shell's `force_densities` and a slab's moments may also be one number. "
        "A key that is saved under another name is read under both."
    )
    entries = {}

    def keys(shape: dict[str, Any]) -> str:
        names = {key: value.get("listed", key) for key, value in shape["properties"].items()}
        rows = (
            [
                f"**`{names[key]}`**" if key in shape.get("required", ()) else f"`{names[key]}`",
                described(value) + ("" if names[key] == key else f". Saved as `{key}`."),
            ]
            for key, value in shape["properties"].items()
        )
        return table(["Key", "Value"], rows)

    for name, (schema, page) in FILES.items():
        shape = TypeAdapter(schema).json_schema()
        entries.update(shape["$defs"])
        yield f"## The {name} file\n\nSee [{page}]({page}).\n\n{keys(shape)}"
    yield "## Entries"
    yield from (f"### {name}\n\n{keys(shape)}" for name, shape in sorted(entries.items()))


def main(folder: Path) -> None:
    for name, page in (("commands", command_page), ("components", component_page), ("files", file_page)):
        text = re.sub(r"\n{3,}", "\n\n", "\n\n".join(page())).strip() + "\n"
        (folder / f"{name}.md").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "docs")
