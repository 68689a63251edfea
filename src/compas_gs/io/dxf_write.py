"""Writes a sheet as a `.dxf` through ezdxf, with the layers of the `.3dm`."""

from __future__ import annotations

import io
import json
import re

import numpy as np

from compas_gs import wording
from compas_gs.colors import INK, rgb
from compas_gs.core.arrays import Floats, largest, unit_rows
from compas_gs.io.dxf_read import APPLICATION, UNITS
from compas_gs.sheet import RESULTS, ROOT, Item, Sheet
from compas_gs.sketch.plane import find_plane

# isort: split
# The reader has now quietened ezdxf.
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.math import OCS, Vec3

_WEIGHTS = 18, 25, 35, 50, 70, 100, 120


def to_dxf(sheet: Sheet) -> bytes:
    document = new("R2013", units=next((code for code, unit in UNITS.items() if unit == sheet.unit), 0))
    every = np.array([point for item in sheet.items for point in item.points] or [(0.0, 0.0, 0.0)])
    size = largest(np.ptp(every, axis=0)) or 1.0
    plane = find_plane(every, 1e-7 * size)
    normal = np.array([0.0, 0.0, 1.0]) if plane is None else np.cross(plane[1], plane[2])
    for item in sheet.items:
        _add(document, item, normal, size / 130)
        if item.arrow and len(item.points) == 2:
            tail, tip = np.array(item.points)[:: item.arrow]
            back = unit_rows(tail - tip) * size / 100
            side = 0.3 * np.cross(normal, back)
            corners = [tuple(point) for point in (tip + back + side, tip, tip + back - side)]
            head = Item("polyline", corners, f"{RESULTS}::Arrowheads", text={ROOT: "found"}, color=item.color)
            _add(document, head, normal, 0.0)
    document.set_modelspace_vport(size, tuple((every.min(axis=0) + every.max(axis=0))[:2] / 2))
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def _add(document: Drawing, item: Item, normal: Floats, height: float) -> None:
    layer = re.sub(r'[<>/\\":;?*|=`,]', "_", wording.printable(item.layer).replace("::", "$")) or "0"
    if layer not in document.layers:
        document.layers.add(layer)
    weight = min(_WEIGHTS, key=lambda weight: abs(weight - 100 * item.weight))
    space, style = document.modelspace(), {"layer": layer, "lineweight": weight}
    if item.kind == "dot":
        place = OCS(normal.tolist()).from_wcs(item.points[0])
        style.update(insert=place, extrusion=normal)
        entity = space.add_text(wording.printable(item.name), height=height, dxfattribs=style)
    elif item.kind == "point":
        entity = space.add_point(item.points[0], style)
    elif item.kind == "mesh":
        entity = space.add_mesh(style)
        with entity.edit_data() as mesh:
            mesh.vertices, mesh.faces = Vec3.list(item.points), list(item.faces)
    elif len(item.points) == 2:
        entity = space.add_line(item.points[0], item.points[1], style)
    else:
        entity = space.add_polyline3d(item.points, dxfattribs=style)
    if item.color not in (None, INK):
        entity.rgb = rgb(item.color or INK)
    if item.text or item.name or item.arrow:
        # No piece holds a space or a caret, which some programs trim or decode.
        text = json.dumps({"name": item.name, "text": item.text, "arrow": item.arrow}, separators=(",", ":"))
        text = text.replace(" ", "\\u0020").replace("^", "\\u005e")
        record = entity.new_extension_dict().add_xrecord(APPLICATION)
        record.reset([(1, text[at : at + 240]) for at in range(0, len(text), 240)])
