"""Reads a Rhino `.3dm` through rhino3dm."""

from __future__ import annotations

import importlib
import math
import struct
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from uuid import UUID

import numpy as np

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.io.rhino_mesh import Native, read_vertices
from compas_gs.sheet import UNITS, Item, Point, Sheet, curve_samples, grid_samples
from compas_gs.sketch.layers import within_block

SIGNATURE = b"3D Geometry File Format"
_END_MARK = b"\xff\x7f\x00\x00"
_OBJECT_TABLE, _OBJECT_RECORD, _SHORT_CHUNK = 0x10000013, 0x20008070, 0x80000000
_KINDS = {"Brep": "polysurface", "Extrusion": "extrusion", "Hatch": "hatch"}


def _polyhedron(brep: Native, item: Item) -> Item:
    """The item with the corners and faces of a polysurface, if its edges are straight and its faces have no holes."""
    points: list[Point] = []
    faces = []
    for index in range(len(brep.Faces)):
        # Older releases of rhino3dm show no loops, so each face's edges are put end to end.
        face = brep.Faces[index].DuplicateFace(False)
        edges = [face.Edges[edge] for edge in range(len(face.Edges))]
        if len(edges) < 3 or not all(edge.IsLinear(1e-6) for edge in edges):
            return item
        left = [(_point(edge.PointAtStart), _point(edge.PointAtEnd)) for edge in edges]
        reach, ring = 0.1 * min(math.dist(*ends) for ends in left), [left.pop()[1]]
        while left:
            ends = min(left, key=lambda ends: min(math.dist(ring[-1], end) for end in ends))
            near, far = sorted(ends, key=lambda end: math.dist(ring[-1], end))
            if math.dist(ring[-1], near) > reach:
                return item
            left.remove(ends)
            ring.append(far)
        faces.append(list(range(len(points), len(points) + len(ring))))
        points += ring
    return replace(item, points=points, faces=faces)


def library() -> ModuleType:
    """rhino3dm, whose published stubs do not match it."""
    return importlib.import_module("rhino3dm")


def open_3dm(content: bytes) -> Native:
    """The `File3dm` of a file's content."""
    if not content.startswith(SIGNATURE):
        raise InputError("wrong_kind", "It is not a Rhino file. Check that its extension is the right one.")
    # The library reads as much of a truncated file as it can, which could be a truss without its last loads.
    file = library().File3dm.FromByteArray(content) if _END_MARK in content[-24:] else None
    if file is None:
        raise InputError("unreadable", "The Rhino file is damaged or cut short. Open it in Rhino and save it again.")
    return file


def read_3dm(content: bytes) -> Sheet:
    """The objects of a file in its order, with blocks opened out in their place."""
    try:
        file = open_3dm(content)
        sheet, reader = blank_sheet(file), Reader(file)
        sheet.items += [item for entry in file.Objects for item in reader.items(entry)]
        sheet.items += [Item("unreadable object")] * (_stored_objects(content) - len(file.Objects))
        return sheet
    except (UnicodeError, RuntimeError, TypeError) as error:
        raise InputError("unreadable", f"The Rhino file is damaged ({error}). Save it again from Rhino.") from None


def _stored_objects(content: bytes) -> int:
    """How many records the object table has. The library passes over those that it cannot read, in silence."""
    header = struct.Struct("<Iq" if content[24:32].strip().isdigit() and int(content[24:32]) >= 50 else "<Ii")
    at, total = 32, 0
    while at + header.size <= len(content):
        code, length = header.unpack_from(content, at)
        total += code == _OBJECT_RECORD
        at += header.size + (0 if code == _OBJECT_TABLE or code & _SHORT_CHUNK else max(length, 0))
    return total


def blank_sheet(file: Native) -> Sheet:
    """A sheet with no items, and the tolerance and unit of an open `File3dm`."""
    tolerance, unit = file.Settings.ModelAbsoluteTolerance, UNITS.get(file.Settings.ModelUnitSystem.name)
    return Sheet([], tolerance if 0 < tolerance < limits.NUMBER else None, unit)


class Reader:
    """Turns the objects of one file into items."""

    def __init__(self, file: Native) -> None:
        self._rhino, self._file = library(), file
        parts = (entry for entry in file.Objects if entry.Attributes.IsInstanceDefinitionObject)
        self._parts = {entry.Attributes.Id: entry for entry in parts}
        self._blocks: dict[UUID, list[Item]] = {}
        self._total = 0
        layers = list(file.Layers)
        off = [layer.FullPath for layer in layers if not layer.Visible]
        self._layers = {
            layer.Index: (layer.FullPath, any(f"{layer.FullPath}::".startswith(f"{path}::") for path in off))
            for layer in layers
        }

    def items(self, entry: Native, depth: int = 0) -> Iterator[Item]:
        """The items that one object stands for."""
        attributes, geometry = entry.Attributes, entry.Geometry
        if attributes.IsInstanceDefinitionObject and depth == 0:
            return
        layer, off = self._layers.get(attributes.LayerIndex, ("", False))
        hidden = off or not attributes.Visible or attributes.Mode.name == "Hidden"
        text = dict(attributes.GetUserStrings()) if attributes.UserStringCount else {}
        if getattr(geometry, "UserStringCount", 0):
            text = {**dict(geometry.GetUserStrings()), **text}
        arrow = {"EndArrowhead": 1, "StartArrowhead": -1}.get(attributes.ObjectDecoration.name, 0)
        base = Item("object", [], layer, attributes.Name or "", text, arrow, hidden)
        if attributes.ActiveSpace.name == "PageSpace":
            yield replace(base, kind="layout object")
        elif isinstance(geometry, self._rhino.InstanceReference):
            yield from self._instance(geometry, base, depth)
        elif isinstance(geometry, self._rhino.Curve):
            yield from self._curve(geometry, base)
        elif isinstance(geometry, self._rhino.Point):
            yield replace(base, kind="point", points=[_point(geometry.Location)])
        elif isinstance(geometry, self._rhino.TextDot):
            yield replace(base, kind="dot", points=[_point(geometry.Point)], name=geometry.Text)
        elif type(geometry).__name__ == "Text":
            yield replace(base, kind="dot", points=[_point(geometry.Plane.Origin)], name=geometry.PlainText)
        elif isinstance(geometry, self._rhino.Mesh):
            vertices = [_point(vertex) for vertex in read_vertices(geometry)]
            faces = [list(dict.fromkeys(geometry.Faces[index])) for index in range(len(geometry.Faces))]
            yield replace(base, kind="mesh", points=vertices, faces=faces)
        elif type(geometry).__name__ in ("Brep", "NurbsSurface") and len(getattr(geometry, "Faces", [0])) == 1:
            face = geometry.Faces[0].UnderlyingSurface() if hasattr(geometry, "Faces") else geometry
            u, v = ((face.Domain(axis).T0, face.Domain(axis).T1) for axis in (0, 1))
            yield replace(base, kind="surface", points=grid_samples(lambda a, b: _point(face.PointAt(a, b)), u, v))
        elif type(geometry).__name__ in ("Brep", "Extrusion"):
            brep = geometry.ToBrep(True) if hasattr(geometry, "PathStart") else geometry
            solid = replace(base, kind=_KINDS[type(geometry).__name__])
            yield solid if brep is None else _polyhedron(brep, solid)
        else:
            yield replace(base, kind=_KINDS.get(type(geometry).__name__, "other object"))

    def _curve(self, curve: Native, base: Item) -> Iterator[Item]:
        polyline = curve.TryGetPolyline()
        if polyline is not None and len(polyline) > 1:
            yield replace(base, kind="polyline", points=[_point(polyline[index]) for index in range(len(polyline))])
        elif isinstance(curve, self._rhino.PolylineCurve):
            corners = [_point(curve.Point(index)) for index in range(curve.PointCount)]
            yield replace(base, kind="polyline", points=corners)
        elif isinstance(curve, self._rhino.LineCurve) or curve.IsLinear():
            yield replace(base, kind="polyline", points=[_point(curve.PointAtStart), _point(curve.PointAtEnd)])
        elif isinstance(curve, self._rhino.PolyCurve) and not curve.IsClosed:
            for index in range(curve.SegmentCount):
                yield from self._curve(curve.SegmentCurve(index), base)
        else:
            domain = curve.Domain.T0, curve.Domain.T1
            samples = curve_samples(lambda at: _point(curve.PointAt(at)), *domain, curve.IsClosed)
            yield replace(base, kind="curve", points=samples)

    def _instance(self, reference: Native, base: Item, depth: int) -> Iterator[Item]:
        remedy = f"A block on the layer {wording.quoted(base.layer)} may contain itself. Explode it."
        limits.require_within(depth + 1, limits.BLOCK_DEPTH, "blocks within blocks", remedy)
        key = reference.ParentIdefId
        if key not in self._blocks:
            definition = self._file.InstanceDefinitions.FindId(key)
            ids = definition.GetObjectIds() if definition else ()
            parts = [item for part in ids if part in self._parts for item in self.items(self._parts[part], depth + 1)]
            self._blocks[key] = parts or [Item("empty or linked block", layer=base.layer)]
        self._total += sum(max(len(part.points) - 1, 1) for part in self._blocks[key])
        limits.require_within(self._total, limits.MEMBERS, "objects in blocks")
        matrix = np.array([[getattr(reference.Xform, f"M{row}{column}") for column in range(4)] for row in range(3)])
        for part in self._blocks[key]:
            with np.errstate(all="ignore"):
                points = np.reshape(part.points, (-1, 3)) @ matrix[:, :3].T + matrix[:, 3]
            yield within_block(replace(part, points=list(map(tuple, points.tolist()))), base)


def _point(point: Native) -> Point:
    return point.X, point.Y, point.Z
