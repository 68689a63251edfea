"""Evaluates and previews the components."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import cast

import Rhino
import Rhino.Display
import Rhino.Geometry as Geometry
import System.Drawing
from compas_rhino.conversions import line_to_rhino, point_to_rhino, vector_to_rhino

from compas_gs.colors import PAPER
from compas_gs.proxy import Proxy
from compas_gs.rhino._components import components
from compas_gs.rhino._ports import Run
from compas_gs.rhino.adapter.document import RhinoDocument
from compas_gs.rhino.adapter.geometry import geometry_items, to_color, to_curve, to_mesh, xyz
from compas_gs.sheet import Item, sides


def _grasshopper_escape() -> bool:
    from Grasshopper.Kernel import GH_Document

    return GH_Document.IsEscapeKeyDown()


def _one_item(geometry: Geometry.GeometryBase) -> Item:
    first, *others = geometry_items(geometry, Item("other object"))
    return Item("curve", [*first.points, *(point for item in others for point in item.points[1:])]) if others else first


_PROXY = Proxy(interrupted=_grasshopper_escape)
Convert = Callable[..., object]
_FROM_RHINO: dict[str, Convert] = {"point": xyz, "vector": xyz, "curve": _one_item, "geometrybase": _one_item}
_TO_RHINO: dict[str, Convert] = {
    "point": point_to_rhino,
    "vector": vector_to_rhino,
    "line": line_to_rhino,
    "color": to_color,
    "mesh": to_mesh,
    "curve": to_curve,
}


def _converted(value: object, convert: Convert | None, many: bool) -> object:
    if many and value is not None:
        return [_converted(entry, convert, False) for entry in cast("Iterable[object]", value)]
    return value if value is None or convert is None else convert(value)


def _evaluate(owner: object, name: str, inputs: dict[str, object]) -> dict[str, object]:
    from Grasshopper.Kernel import GH_Component, GH_RuntimeMessageLevel

    declared, blank = components()[name], RhinoDocument(Rhino.RhinoDoc.ActiveDoc).blank()
    run = Run(_PROXY, blank.tolerance, blank.unit)
    given = {
        port.name: _converted(inputs.get(port.name), _FROM_RHINO.get(port.kind), port.many) for port in declared.inputs
    }
    outputs, levels = declared.evaluate(run, given), GH_RuntimeMessageLevel
    for level, text in run.messages:
        known = {"remark": levels.Remark, "warning": levels.Warning, "error": levels.Error}
        cast(GH_Component, owner).AddRuntimeMessage(known[level], text)
    for port in declared.outputs:
        outputs[port.name] = _converted(outputs.get(port.name), _TO_RHINO.get(port.kind), port.many)
    return outputs


def component(owner: object, name: str, outputs: Sequence[str], /, **inputs: object) -> list[object]:
    """Run a component. Inputs and outputs go by name, so that saved definitions outlive added parameters."""
    found = _evaluate(owner, name, inputs)
    return [found[output] for output in outputs]


class Preview:
    """What a Preview component draws, gathered over its iterations."""

    def __init__(self) -> None:
        self._items: list[tuple[Item, list[Geometry.Point3d], System.Drawing.Color]] = []
        self.box = Geometry.BoundingBox.Empty

    def add(self, owner: object, /, **inputs: object) -> None:
        for item in cast("list[Item]", _evaluate(owner, "Preview", inputs).get("items", [])):
            points: list[Geometry.Point3d] = [point_to_rhino(point) for point in item.points]
            self._items.append((item, points, to_color(item.color)))
        corners = [point for item, _, _ in self._items for point in item.points]
        if corners:
            low, high = (point_to_rhino([bound(axis) for axis in zip(*corners)]) for bound in (min, max))
            self.box = Geometry.BoundingBox(low, high)

    def draw(self, display: Rhino.Display.DisplayPipeline) -> None:
        for item, points, color in self._items:
            if item.kind == "dot":
                display.DrawDot(points[0], item.name, color, to_color(PAPER))
            elif item.kind == "mesh":
                for face in item.faces:
                    for first, second in sides(face):
                        display.DrawLine(points[first], points[second], color, 1)
            elif item.arrow:
                start, end = points[:: item.arrow]
                display.DrawArrow(Geometry.Line(start, end), color)
            else:
                for start, end in zip(points, points[1:]):
                    display.DrawLine(start, end, color, 1 + round(4 * item.weight))
