"""The scene objects of Rhino and Grasshopper. pyright checks this module against the Rhino 8 stubs."""

# pyright: reportMissingImports=false
from __future__ import annotations

import Rhino.DocObjects
import Rhino.Geometry
import scriptcontext
import System.Drawing
from compas.colors import Color
from compas_rhino.conversions import line_to_rhino, point_to_rhino
from compas_rhino.scene import RhinoSceneObject

from compas_gs.colors import rgb
from compas_gs.diagrams.affine import Vector
from compas_gs.scene.base import DiagramObject


class RhinoDiagram(DiagramObject, RhinoSceneObject):
    """Lines with print widths and arrowheads, and text dots. It takes a `layer` and a `group`."""

    def draw(self) -> list[System.Guid]:
        document: Rhino.RhinoDoc = scriptcontext.doc
        marks, guids = self.marks(), []
        for line in marks.lines:
            attributes = self._attributes(line.name, line.color, "end" if line.arrow else None)
            attributes.PlotWeightSource = Rhino.DocObjects.ObjectPlotWeightSource.PlotWeightFromObject
            attributes.PlotWeight = line.weight
            guids.append(document.Objects.AddLine(_point(line.start), _point(line.end), attributes))
        for label in marks.labels:
            attributes = self._attributes(label.text, label.color, None)
            guids.append(document.Objects.AddTextDot(label.text, _point(label.point), attributes))
        if self.group:
            self.add_to_group(self.group, guids)
        self._guids = guids
        return guids

    def _attributes(self, name: str, color: str, arrow: str | None) -> Rhino.DocObjects.ObjectAttributes:
        return self.compile_attributes(name=name, color=Color.from_hex(color), arrow=arrow)


class GrasshopperDiagram(DiagramObject):
    """Grasshopper's geometry has no colour, so `draw` gives lines and sets lists to preview them with.

    `colors` and `weights` have one entry for each line, and `tags` has the point and the text of each label.
    """

    def draw(self) -> list[Rhino.Geometry.Line]:
        marks = self.marks()
        strokes = list(marks.strokes())
        self.colors = [System.Drawing.Color.FromArgb(*rgb(line.color)) for line in strokes]
        self.weights = [line.weight for line in strokes]
        self.tags = [(_point(label.point), label.text) for label in marks.labels]
        self._guids = [line_to_rhino((line.start, line.end)) for line in strokes]
        return self._guids


def _point(point: Vector) -> Rhino.Geometry.Point3d:
    return point_to_rhino(point)
