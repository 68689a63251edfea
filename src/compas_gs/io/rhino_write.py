"""Writes items to a Rhino `.3dm` through rhino3dm."""

from __future__ import annotations

import base64
from uuid import UUID

from compas_gs import wording
from compas_gs.colors import rgb
from compas_gs.io.rhino_mesh import Native, add_vertices
from compas_gs.io.rhino_read import library
from compas_gs.sheet import UNITS, Item, Sheet, small_faces


def to_3dm(sheet: Sheet) -> bytes:
    """A new file that holds the sheet."""
    rhino = library()
    file = rhino.File3dm()
    system = next((name for name, unit in UNITS.items() if unit == sheet.unit), "None")
    file.Settings.ModelUnitSystem = getattr(rhino.UnitSystem, system)
    if sheet.tolerance:
        file.Settings.ModelAbsoluteTolerance = sheet.tolerance
    writer = Writer(file)
    for item in sheet.items:
        writer.add(item)
    return encode(file)


def encode(file: Native) -> bytes:
    """The content of an open `File3dm`. Unlike `Write`, this leaves no path of the computer in the file."""
    return base64.b64decode(file.Encode())


class Writer:
    """Adds items to a file, making their layers as needed."""

    def __init__(self, file: Native) -> None:
        self._rhino, self._file = library(), file
        self._layers = {layer.FullPath: layer.Index for layer in file.Layers}

    def add(self, item: Item) -> UUID:
        """Add one item; returns its id."""
        rhino, objects = self._rhino, self._file.Objects
        attributes = rhino.ObjectAttributes()
        attributes.LayerIndex = self._layer(item.layer or "Default", item.color)
        attributes.Visible = not item.hidden
        if item.color:
            attributes.ColorSource = rhino.ObjectColorSource.ColorFromObject
            attributes.PlotColorSource = rhino.ObjectPlotColorSource.PlotColorFromDisplay
            attributes.ObjectColor = (*rgb(item.color), 255)
        if item.weight:
            attributes.PlotWeightSource = rhino.ObjectPlotWeightSource.PlotWeightFromObject
            attributes.PlotWeight = item.weight
        if item.arrow:
            ends = rhino.ObjectDecoration
            attributes.ObjectDecoration = ends.EndArrowhead if item.arrow > 0 else ends.StartArrowhead
        for key, value in item.text.items():
            attributes.SetUserString(key, value)
        points = [rhino.Point3d(*point) for point in item.points]
        if item.kind == "dot":
            return objects.AddTextDot(wording.printable(item.name), points[0], attributes)
        attributes.Name = wording.printable(item.name)
        if item.kind == "point":
            return objects.AddPoint(points[0], attributes)
        if item.kind == "mesh":
            mesh = rhino.Mesh()
            add_vertices(mesh, item.points)
            for face in small_faces(item.faces):
                mesh.Faces.AddFace(*face)
            mesh.Normals.ComputeNormals()
            return objects.AddMesh(mesh, attributes)
        if len(points) == 2:
            return objects.AddLine(*points, attributes)
        return objects.AddPolyline(rhino.Polyline(points), attributes)

    def _layer(self, path: str, color: str | None) -> int:
        if path not in self._layers:
            parent, _, name = path.rpartition("::")
            layer = self._rhino.Layer()
            layer.Name = name
            layer.Color = (*rgb(color or "#000000"), 255)
            if parent:
                layer.ParentLayerId = self._file.Layers.FindIndex(self._layer(parent, None)).Id
            self._layers[path] = self._file.Layers.Add(layer)
        return self._layers[path]
