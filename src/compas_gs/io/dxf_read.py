"""Reads the model space of a `.dxf` through ezdxf."""

# ezdxf documents its classes under `ezdxf.entities`, but does not mark them as exported.
# pyright: reportPrivateImportUsage=false
# ruff: noqa: E402
from __future__ import annotations

import codecs
import json
import logging
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import cast

# It warns of its cache of fonts as soon as it is imported.
logging.getLogger("ezdxf").setLevel(logging.ERROR)

from ezdxf import entities
from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import UVec
from ezdxf.path import make_path
from ezdxf.render import MeshBuilder
from ezdxf.tools.text import plain_mtext

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.sheet import Item, Point, Sheet
from compas_gs.sketch.layers import EXTERNAL, LOAD, role_of, within_block

APPLICATION = "COMPAS_GS"
"""The key under which an entity holds the name, user text and arrowhead that DXF has no place for."""
UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km"}


def read_dxf(content: bytes) -> Sheet:
    """A $ in a layer's name parts its levels, as in the files that Rhino exports."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16", "replace").encode()
    if not content.startswith(b"AutoCAD Binary"):
        content = b"\n".join(line.rstrip() for line in content.removeprefix(codecs.BOM_UTF8).splitlines()) + b"\n"
    if b"EOF" not in content[-64:]:
        raise InputError("unreadable", "It is not a DXF file, or it is cut short. Export it again.")
    try:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "drawing.dxf").write_bytes(content)
            document = readfile(Path(folder, "drawing.dxf"))
        reader = _Reader(document)
        items = [item for entity in document.modelspace() for item in reader.items(entity, 0)]
        return Sheet(items, None, UNITS.get(document.header.get("$INSUNITS", 0)))
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # ezdxf fails on a damaged file with errors of every kind.
        cause = wording.quoted(str(error).replace(folder, ""), 100)  # pyright: ignore[reportPossiblyUnboundVariable]
        raise InputError("unreadable", f"The DXF file is damaged: {cause}. Export it again.") from None


def _points(vectors: Iterable[UVec]) -> list[Point]:
    return [(float(vector[0]), float(vector[1]), float(vector[2])) for vector in vectors]


def _with_stored(entity: DXFEntity, item: Item) -> Item:
    with suppress(Exception):
        record = cast(entities.XRecord, entity.get_extension_dict()[APPLICATION])
        found = json.loads("".join(tag.value for tag in record.tags))
        text = {str(key): str(value) for key, value in found["text"].items()}
        return replace(item, name=str(found["name"]), text=text, arrow={1: 1, -1: -1}.get(found["arrow"], 0))
    return item


def _words(text: str) -> str:
    """Without formatting. A stacked fraction stays apart from the number before it."""
    parted = re.sub(r"\\S([^;#^/]*)[#^/]([^;]*);", r" \1/\2", text.replace("\\~", " "))
    return decode_dxf_unicode(cast(str, plain_mtext(parted)))


def _arrows(entity: DXFEntity, base: Item) -> list[Item]:
    """The forces that CAD programs' own kinds of arrow stand for. A filled head becomes its outline."""
    line = replace(base, kind="polyline", arrow=-1)
    if isinstance(entity, entities.Leader):
        return [replace(line, points=_points(entity.vertices)[:2])]
    if isinstance(entity, entities.MultiLeader):
        name = _words(entity.context.mtext.default_content) if entity.context.mtext else ""
        runs = ([*run.vertices, leader.last_leader_point] for leader in entity.context.leaders for run in leader.lines)
        return [replace(line, points=_points(run)[:2], name=name) for run in runs]
    if isinstance(entity, entities.Solid) and base.kind == "solid" and role_of(base.layer) in (LOAD, EXTERNAL):
        corners = list(dict.fromkeys(_points(entity.wcs_vertices())))
        return [replace(line, points=corners + corners[:1], arrow=0)] if len(corners) == 3 else []
    if isinstance(entity, entities.LWPolyline) and len(entity) == 3 and not (entity.has_arc or entity.closed):
        (first, second, _), corners = entity.get_points("se"), _points(entity.vertices_in_wcs())
        if second[0] > second[1] == 0 or first[1] > first[0] == 0:
            return [replace(line, points=corners[::2], arrow=1 if second[0] > second[1] == 0 else -1)]
    return []


class _Reader:
    def __init__(self, document: Drawing) -> None:
        self._off = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
        self._total = 0

    def items(self, entity: DXFEntity, depth: int) -> Iterator[Item]:
        self._total += 1
        limits.require_within(self._total, limits.MEMBERS, "objects")
        kind, dxf = entity.dxftype(), entity.dxf
        layer = decode_dxf_unicode(dxf.get("layer", "0")) if dxf.is_supported("layer") else ""
        hidden = layer.lower() in self._off or bool(dxf.is_supported("invisible") and dxf.get("invisible", 0))
        base = _with_stored(entity, Item(kind.lower(), layer=layer.replace("$", "::"), hidden=hidden))
        if isinstance(entity, entities.Insert):
            yield from self._block(entity, base, depth)
        elif kind == "LINE":
            yield replace(base, kind="polyline", points=_points([dxf.start, dxf.end]))
        elif arrows := _arrows(entity, base):
            yield from arrows
        elif kind == "POINT":
            yield replace(base, kind="point", points=_points([dxf.location]))
        elif isinstance(entity, entities.MText):
            yield replace(base, kind="dot", points=_points([dxf.insert]), name=_words(entity.text))
        elif isinstance(entity, entities.Text) and kind == "TEXT":
            place = entity.ocs().to_wcs(entity.get_placement()[1])
            yield replace(base, kind="dot", points=_points([place]), name=_words(entity.plain_text()))
        elif isinstance(entity, entities.Face3d):
            corners = _points(entity.wcs_vertices())
            yield replace(base, kind="mesh", points=corners, faces=[list(range(len(corners)))])
        elif isinstance(entity, (entities.Mesh, entities.Polyface, entities.Polymesh)):
            is_mesh = isinstance(entity, entities.Mesh)
            mesh = MeshBuilder.from_mesh(entity) if is_mesh else MeshBuilder.from_polyface(entity)
            faces = [list(map(int, face)) for face in mesh.faces]
            yield replace(base, kind="mesh", points=_points(mesh.vertices), faces=faces)
        elif isinstance(entity, (entities.LWPolyline, entities.Polyline)) and entity.has_arc and not entity.is_closed:
            for part in entity.virtual_entities():
                yield from (replace(item, layer=base.layer, hidden=hidden) for item in self.items(part, depth))
        elif kind in ("LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"):
            path = make_path(entity, segments=8)
            corners = _points(path.approximate(12) if path.has_curves else path.control_vertices())
            yield replace(base, kind="curve" if path.has_curves else "polyline", points=corners)
        else:
            yield base

    def _block(self, entity: entities.Insert, base: Item, depth: int) -> Iterator[Item]:
        remedy = f"A block on the layer {wording.quoted(base.layer)} may contain itself. Explode it."
        limits.require_within(depth + 1, limits.BLOCK_DEPTH, "blocks within blocks", remedy)
        limits.require_within(entity.mcount, limits.MEMBERS, "copies of a block")
        base = replace(base, text={**{entry.dxf.tag: entry.dxf.text for entry in entity.attribs}, **base.text})
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            for part in copy.virtual_entities():
                yield from (within_block(item, base) for item in self.items(part, depth + 1))
