"""The open Rhino document."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import Rhino
import Rhino.DocObjects as Objects
import Rhino.Geometry as Geometry
import System
from compas_rhino.conversions import point_to_rhino

from compas_gs.errors import InputError
from compas_gs.rhino.adapter.geometry import geometry_items, members, to_color, to_curve, to_mesh
from compas_gs.sheet import UNITS, Item, Sheet
from compas_gs.sketch.layers import within_block


class RhinoDocument:
    """The `Document` of a Rhino window."""

    def __init__(self, document: Rhino.RhinoDoc) -> None:
        self._document = document

    @property
    def path(self) -> Path | None:
        return Path(self._document.Path) if self._document.Path else None

    def blank(self) -> Sheet:
        return Sheet([], self._document.ModelAbsoluteTolerance, UNITS.get(str(self._document.ModelUnitSystem)))

    def objects(self) -> dict[str, list[Item]]:
        settings = Objects.ObjectEnumeratorSettings()
        settings.HiddenObjects = settings.LockedObjects = settings.NormalObjects = True
        found = members(self._document.Objects.GetObjectList(settings), Objects.RhinoObject)
        found.sort(key=lambda entry: entry.RuntimeSerialNumber)
        return {str(entry.Id): list(self._items(entry)) for entry in found}

    def _items(self, entry: Objects.RhinoObject) -> Iterator[Item]:
        attributes, geometry = entry.Attributes, entry.Geometry
        layer, strings = self._document.Layers.FindIndex(attributes.LayerIndex), attributes.GetUserStrings()
        text = {key: attributes.GetUserString(key) for key in members(strings.AllKeys, str)}
        ends, decoration = Objects.ObjectDecoration, attributes.ObjectDecoration
        arrow = 1 if decoration == ends.EndArrowhead else -1 if decoration == ends.StartArrowhead else 0
        hidden = entry.IsHidden or not layer.IsVisible
        base = Item("other object", [], layer.FullPath, attributes.Name or "", text, arrow, hidden)
        if attributes.Space == Objects.ActiveSpace.PageSpace:
            yield replace(base, kind="layout object")
        elif isinstance(entry, Objects.InstanceObject):
            for part in members(entry.GetSubObjects(), Objects.RhinoObject):
                yield from (within_block(item, base) for item in self._items(part))
        else:
            yield from geometry_items(geometry, base)

    def replace(self, old: Sequence[str], new: Sequence[Item]) -> None:
        document = self._document
        record = document.BeginUndoRecord("compas_gs")
        try:
            # The new objects come first, so that a failure loses nothing.
            added = [self._add(item) for item in new]
            failed = str(System.Guid.Empty) in added
            for key in added if failed else old:
                found = document.Objects.FindId(System.Guid(key))
                if found is not None:
                    document.Objects.Delete(found, True, True)
            if failed:
                raise InputError("unwritable", "Rhino refused to add an object, so the diagrams are left as they were.")
        finally:
            # Inside a command Rhino has a record open already, and gives 0 for this one.
            if record:
                document.EndUndoRecord(record)
            document.Views.Redraw()

    def _add(self, item: Item) -> str:
        attributes, table = Objects.ObjectAttributes(), self._document.Objects
        attributes.LayerIndex = self._layer(item.layer, item.color)
        attributes.ColorSource, attributes.ObjectColor = Objects.ObjectColorSource.ColorFromObject, to_color(item.color)
        attributes.PlotColorSource = Objects.ObjectPlotColorSource.PlotColorFromDisplay
        attributes.PlotWeightSource = Objects.ObjectPlotWeightSource.PlotWeightFromObject
        attributes.PlotWeight = item.weight
        if item.arrow:
            ends = Objects.ObjectDecoration
            attributes.ObjectDecoration = ends.EndArrowhead if item.arrow > 0 else ends.StartArrowhead
        for key, value in item.text.items():
            attributes.SetUserString(key, value)
        points: list[Geometry.Point3d] = [point_to_rhino(point) for point in item.points]
        if item.kind == "dot":
            return str(table.AddTextDot(item.name, points[0], attributes))
        attributes.Name = item.name
        if item.kind == "point":
            return str(table.AddPoint(points[0], attributes))
        if item.kind == "mesh":
            return str(table.AddMesh(to_mesh(item), attributes))
        if len(points) == 2:
            return str(table.AddLine(points[0], points[1], attributes))
        return str(table.AddCurve(to_curve(item), attributes))

    def _layer(self, path: str, color: str | None) -> int:
        layers = self._document.Layers
        index = layers.FindByFullPath(path, -1)
        if index < 0:
            parent, _, name = path.rpartition("::")
            layer = Objects.Layer()
            layer.Name, layer.Color = name, to_color(color)
            if parent:
                layer.ParentLayerId = layers.FindIndex(self._layer(parent, None)).Id
            index = layers.Add(layer)
        return index
