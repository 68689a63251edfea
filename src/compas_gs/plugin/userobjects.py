"""Builds a Python 3 component for Rhino 8 from a source folder, field by field as Rhino saves one."""

from __future__ import annotations

import base64
import json
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from compas_gs.plain import Json
from compas_gs.plugin.archive import BITMAP, BOOL, BYTES, GUID, INT, POINTF, RECTANGLEF, STRING, Chunk, Entry, encode

SCRIPT_COMPONENT = uuid.UUID("c9b2d725-6f87-4b07-af90-bd9aefef68eb")
SCRIPT_PARAMETER = uuid.UUID("08908df5-fa14-4982-9ab2-1aa0927566aa")
TYPE_HINTS = {
    "none": "6a184b65-baa3-42d1-a548-3915b401de53",
    "bool": "d60527f5-b5af-4ef6-8970-5f96fe412559",
    "int": "48d01794-d3d8-4aef-990e-127168822244",
    "float": "9d51e32e-c038-4352-9554-f4137ca91b9a",
    "str": "3aceb454-6dbd-4c5b-9b6b-e71f8c1cdf88",
    "color": "24b1d1a3-ab79-498c-9e44-c5b14607c4d3",
    "point": "e1937b56-b1da-4c12-8bd8-e34ee81746ef",
    "vector": "15a50725-e3d3-4075-9f7c-142ba5f40747",
    "line": "f802a8cd-e699-4a94-97ea-83b5406271de",
    "mesh": "794a1f9d-21d5-4379-b987-9e8bbf433912",
    "geometrybase": "c37956f4-d39c-49c7-af71-1e87f8031b26",
    "curve": "9ba89ec2-5315-435f-a621-b66c5fa2f301",
}
_NAMESPACE = uuid.UUID("6d1f6c0e-5b7a-4f43-9a55-0c6a3f1e8b27")
WIDTH, ROW = 170.0, 20.0


def guid(*names: str) -> uuid.UUID:
    """An id that is the same in every build."""
    return uuid.uuid5(_NAMESPACE, "/".join(names))


def located(script: str, client: Path) -> str:
    """A script that knows where the client is installed."""
    return script.replace('"{{client}}"', ascii(str(client)))


class Source(NamedTuple):
    """A component's source, in the COMPAS convention: `code.py`, `metadata.json` and `icon.png`."""

    code: str
    metadata: dict[str, Json]
    icon: bytes

    @classmethod
    def read(cls, folder: Path, client: Path) -> Source:
        code = located((folder / "code.py").read_text(encoding="utf-8"), client)
        return cls(code, json.loads((folder / "metadata.json").read_bytes()), (folder / "icon.png").read_bytes())


def user_object(source: Source) -> bytes:
    """The content of a `.ghuser` file."""
    metadata = source.metadata
    entries = [
        Entry("BaseID", GUID, SCRIPT_COMPONENT),
        Entry("Category", STRING, metadata["category"]),
        Entry("Description", STRING, metadata["description"]),
        Entry("Exposure", INT, metadata["exposure"]),
        Entry("Icon", BYTES, source.icon),
        Entry("InstanceGuid", GUID, uuid.UUID(metadata["instanceGuid"])),
        Entry("Name", STRING, metadata["name"]),
        Entry("NickName", STRING, metadata["nickname"]),
        Entry("Object", BYTES, encode(script_component(source, metadata["name"])._replace(name="UserObject"))),
        Entry("SubCategory", STRING, metadata["subcategory"]),
    ]
    return encode(Chunk("UserObject", entries))


def script_component(
    source: Source, key: str, at: tuple[float, float] = (0.0, 0.0), wires: Mapping[str, uuid.UUID] | None = None
) -> Chunk:
    """The component at a place on the canvas. Its ids follow from `key`; `wires` gives the source of some inputs."""
    metadata, (x, y) = source.metadata, at
    inputs, outputs = (metadata["ghpython"][f"{side}Parameters"] for side in ("input", "output"))
    height = ROW * max(len(inputs), len(outputs))
    ids, parameters = [], []
    for side, declared, left in (("Input", inputs, x + 2), ("Output", outputs, x + WIDTH - 72)):
        ids += [Entry(f"{side}Count", INT, len(declared))]
        ids += [Entry(f"{side}Id", GUID, SCRIPT_PARAMETER, slot) for slot in range(len(declared))]
        for slot, parameter in enumerate(declared):
            step, wire = height / len(declared), (wires or {}).get(parameter["name"]) if side == "Input" else None
            entries = _parameter(parameter, side == "Input", guid(key, side, parameter["name"]), wire)
            parameters.append(Chunk(f"{side}Param", entries, [_attributes(left, y + 2 + slot * step, 70, step)], slot))
    language = [Entry("Taxon", STRING, "mcneel.pythonnet.python"), Entry("Version", STRING, "3.9.10")]
    text = Entry("Text", STRING, base64.b64encode(source.code.encode()).decode())
    script = Chunk("Script", [text, Entry("Title", STRING, metadata["nickname"])], [Chunk("LanguageSpec", language)])
    entries = [
        Entry("Description", STRING, metadata["description"]),
        Entry("IconOverride", BITMAP, source.icon),
        Entry("InstanceGuid", GUID, guid(key, "component")),
        Entry("MarshalGuids", BOOL, True),
        Entry("Name", STRING, metadata["name"]),
        Entry("NickName", STRING, metadata["nickname"]),
        Entry("Tooltip", STRING, metadata["description"]),
        Entry("UsingLibraryInputParam", BOOL, False),
        Entry("UsingScriptInputParam", BOOL, False),
        Entry("UsingStandardOutputParam", BOOL, False),
    ]
    chunks = [_attributes(x, y, WIDTH, height + 4), Chunk("ParameterData", ids, parameters), script]
    return Chunk("Container", entries, chunks)


def _parameter(parameter: dict[str, Json], is_input: bool, own: uuid.UUID, wire: uuid.UUID | None) -> list[Entry]:
    return [
        Entry("AllowTreeAccess", BOOL, is_input),
        Entry("Description", STRING, parameter["description"]),
        Entry("InstanceGuid", GUID, own),
        Entry("Name", STRING, parameter["name"]),
        Entry("NickName", STRING, parameter["name"]),
        Entry("Optional", BOOL, is_input),
        Entry("ScriptParamAccess", INT, int(is_input and parameter.get("scriptParamAccess") == "list")),
        Entry("ShowTypeHints", BOOL, True),
        *([Entry("Source", GUID, wire, 0)] if wire else []),
        Entry("SourceCount", INT, int(wire is not None)),
        Entry("TypeHintID", GUID, uuid.UUID(TYPE_HINTS[parameter["typeHintID"]])),
    ]


def _attributes(x: float, y: float, width: float, height: float) -> Chunk:
    bounds, pivot = (x, y, width, height), (x + width / 2, y + height / 2)
    return Chunk("Attributes", [Entry("Bounds", RECTANGLEF, bounds), Entry("Pivot", POINTF, pivot)])
