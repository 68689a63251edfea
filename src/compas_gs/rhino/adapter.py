"""Every call into RhinoCommon and Grasshopper. It imports only inside Rhino, and holds no logic of its own.

Commands, and components saved in users' definitions, call `command`, `component`, `Preview` and `register`.
pyright checks this file against the Rhino 8 stubs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import Rhino
import Rhino.ApplicationSettings
import Rhino.Display
import Rhino.DocObjects as Objects
import Rhino.Geometry as Geometry
import Rhino.Input
import Rhino.Input.Custom as Getters
import Rhino.UI
import System
import System.Drawing
from compas_rhino.conversions import line_to_rhino, point_to_rhino, vector_to_rhino

from compas_gs.colors import INK, PAPER, rgb
from compas_gs.errors import InputError
from compas_gs.proxy import Proxy
from compas_gs.rhino._commands import commands, run_command
from compas_gs.rhino._components import components
from compas_gs.rhino._ports import Run
from compas_gs.rhino._prompts import Cancelled
from compas_gs.rhino._session import Session
from compas_gs.sheet import UNITS, Item, Point, Sheet, curve_samples, grid_samples, sides, small_faces
from compas_gs.sketch.layers import within_block


def _xyz(point: Geometry.Point3d | Geometry.Vector3d) -> Point:
    return point.X, point.Y, point.Z


def _color(color: str | None) -> System.Drawing.Color:
    red, green, blue = rgb(color or INK)
    return System.Drawing.Color.FromArgb(red, green, blue)


def _curve_items(curve: Geometry.Curve, base: Item) -> Iterator[Item]:
    found, polyline = curve.TryGetPolyline()
    if found:
        yield replace(base, kind="polyline", points=[_xyz(point) for point in cast(Any, polyline)])
    elif curve.IsLinear():
        yield replace(base, kind="polyline", points=[_xyz(curve.PointAtStart), _xyz(curve.PointAtEnd)])
    elif isinstance(curve, Geometry.PolyCurve) and not curve.IsClosed:
        for index in range(curve.SegmentCount):
            yield from _curve_items(curve.SegmentCurve(index), base)
    else:
        points = curve_samples(lambda at: _xyz(curve.PointAt(at)), curve.Domain.T0, curve.Domain.T1, curve.IsClosed)
        yield replace(base, kind="curve", points=points)


def _polyhedron(brep: Geometry.Brep, item: Item) -> Item:
    faces: list[Geometry.BrepFace] = list(cast(Any, brep.Faces))
    edges: list[Geometry.BrepEdge] = list(cast(Any, brep.Edges))
    if any(face.Loops.Count != 1 for face in faces) or not all(edge.IsLinear(1e-6) for edge in edges):
        return item
    corners: list[Geometry.BrepVertex] = list(cast(Any, brep.Vertices))
    loops: list[list[Geometry.BrepTrim]] = [list(cast(Any, face.OuterLoop.Trims)) for face in faces]
    rings = [[trim.StartVertex.VertexIndex for trim in loop] for loop in loops]
    return replace(item, points=[_xyz(corner.Location) for corner in corners], faces=rings)


def _geometry_items(geometry: Geometry.GeometryBase, base: Item) -> Iterator[Item]:
    if isinstance(geometry, Geometry.Brep) and geometry.IsSurface:
        geometry = cast(Geometry.BrepFace, cast(Any, geometry.Faces)[0]).UnderlyingSurface()
    if isinstance(geometry, Geometry.Curve):
        yield from _curve_items(geometry, base)
    elif isinstance(geometry, Geometry.Point):
        yield replace(base, kind="point", points=[_xyz(geometry.Location)])
    elif isinstance(geometry, Geometry.TextDot):
        yield replace(base, kind="dot", points=[_xyz(geometry.Point)], name=geometry.Text)
    elif isinstance(geometry, Geometry.TextEntity):
        yield replace(base, kind="dot", points=[_xyz(geometry.Plane.Origin)], name=geometry.PlainText)
    elif isinstance(geometry, Geometry.Mesh):
        points = [_xyz(geometry.Vertices.Point3dAt(index)) for index in range(geometry.Vertices.Count)]
        faces = (geometry.Faces.GetFace(index) for index in range(geometry.Faces.Count))
        yield replace(
            base, kind="mesh", points=points, faces=[list(dict.fromkeys((f.A, f.B, f.C, f.D))) for f in faces]
        )
    elif isinstance(geometry, Geometry.Extrusion):
        yield _polyhedron(geometry.ToBrep(True), replace(base, kind="extrusion"))
    elif isinstance(geometry, Geometry.Brep):
        yield _polyhedron(geometry, replace(base, kind="polysurface"))
    elif isinstance(geometry, Geometry.Surface):
        surface = geometry
        u, v = ((surface.Domain(axis).T0, surface.Domain(axis).T1) for axis in (0, 1))
        yield replace(base, kind="surface", points=grid_samples(lambda a, b: _xyz(surface.PointAt(a, b)), u, v))
    else:
        yield base


def _curve(item: Item) -> Geometry.PolylineCurve:
    polyline = Geometry.Polyline()
    for x, y, z in item.points:
        polyline.Add(x, y, z)
    return polyline.ToPolylineCurve()


def _mesh(item: Item) -> Geometry.Mesh:
    mesh = Geometry.Mesh()
    mesh.Vertices.UseDoublePrecisionVertices = True
    for x, y, z in item.points:
        mesh.Vertices.Add(Geometry.Point3d(x, y, z))
    for face in small_faces(item.faces):
        mesh.Faces.AddFace(face[0], face[1], face[2], face[-1])
    mesh.Normals.ComputeNormals()
    return mesh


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
        found: list[Objects.RhinoObject] = list(cast(Any, self._document.Objects.GetObjectList(settings)))
        found.sort(key=lambda entry: entry.RuntimeSerialNumber)
        return {str(entry.Id): list(self._items(entry)) for entry in found}

    def _items(self, entry: Objects.RhinoObject) -> Iterator[Item]:
        attributes, geometry = entry.Attributes, entry.Geometry
        layer, strings = self._document.Layers.FindIndex(attributes.LayerIndex), attributes.GetUserStrings()
        text = {key: attributes.GetUserString(key) for key in cast(Any, strings).AllKeys}
        ends = Objects.ObjectDecoration
        arrow = (attributes.ObjectDecoration == ends.EndArrowhead) - (
            attributes.ObjectDecoration == ends.StartArrowhead
        )
        hidden = entry.IsHidden or not layer.IsVisible
        base = Item("other object", [], layer.FullPath, attributes.Name or "", text, arrow, hidden)
        if attributes.Space == Objects.ActiveSpace.PageSpace:
            yield replace(base, kind="layout object")
        elif isinstance(entry, Objects.InstanceObject):
            for part in cast(Any, entry.GetSubObjects()) or ():
                yield from (within_block(item, base) for item in self._items(part))
        else:
            yield from _geometry_items(geometry, base)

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
        attributes.ColorSource, attributes.ObjectColor = Objects.ObjectColorSource.ColorFromObject, _color(item.color)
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
            return str(table.AddMesh(_mesh(item), attributes))
        if len(points) == 2:
            return str(table.AddLine(points[0], points[1], attributes))
        return str(table.AddCurve(_curve(item), attributes))

    def _layer(self, path: str, color: str | None) -> int:
        layers = self._document.Layers
        index = layers.FindByFullPath(path, -1)
        if index < 0:
            parent, _, name = path.rpartition("::")
            layer = Objects.Layer()
            layer.Name, layer.Color = name, _color(color)
            if parent:
                layer.ParentLayerId = layers.FindIndex(self._layer(parent, None)).Id
            index = layers.Add(layer)
        return index


class RhinoPrompts:
    """The `Prompts` of Rhino's command line."""

    def __init__(self, document: Rhino.RhinoDoc) -> None:
        self._document = document

    @staticmethod
    def _prepare(getter: Getters.GetBaseClass, prompt: str, optional: bool = True) -> None:
        getter.SetCommandPrompt(prompt)
        getter.AcceptNothing(optional)

    @staticmethod
    def _answered(result: Rhino.Input.GetResult, wanted: Rhino.Input.GetResult) -> bool:
        """False for Enter."""
        if result not in (wanted, Rhino.Input.GetResult.Nothing):
            raise Cancelled
        return result == wanted

    def objects(self, prompt: str, optional: bool = False) -> list[str]:
        getter = Getters.GetObject()
        self._prepare(getter, prompt, optional)
        getter.SubObjectSelect = False
        if not self._answered(getter.GetMultiple(1, 0), Rhino.Input.GetResult.Object):
            return []
        return [str(getter.Object(index).ObjectId) for index in range(getter.ObjectCount)]

    def point(self, prompt: str, base: Point | None = None, optional: bool = False) -> Point | None:
        getter = Getters.GetPoint()
        self._prepare(getter, prompt, optional)
        if base is not None:
            getter.SetBasePoint(point_to_rhino(base), True)
            getter.DrawLineFromPoint(point_to_rhino(base), True)
        return _xyz(getter.Point()) if self._answered(getter.Get(), Rhino.Input.GetResult.Point) else None

    def number(self, prompt: str, default: float) -> float:
        getter = Getters.GetNumber()
        self._prepare(getter, prompt)
        getter.SetDefaultNumber(default)
        return getter.Number() if self._answered(getter.Get(), Rhino.Input.GetResult.Number) else default

    def text(self, prompt: str, default: str = "") -> str:
        getter = Getters.GetString()
        self._prepare(getter, prompt)
        answered = self._answered(getter.GetLiteralString(), Rhino.Input.GetResult.String)
        return getter.StringResult().strip() if answered else default

    def choice(self, prompt: str, options: Sequence[str]) -> str:
        getter = Getters.GetOption()
        self._prepare(getter, prompt)
        getter.SetCommandPromptDefault(options[0])
        indices = {getter.AddOption(option): option for option in options}
        return (
            indices[getter.OptionIndex()] if self._answered(getter.Get(), Rhino.Input.GetResult.Option) else options[0]
        )

    def path(self, prompt: str, suffixes: Sequence[str], saving: bool) -> str:
        dialog = Rhino.UI.SaveFileDialog() if saving else Rhino.UI.OpenFileDialog()
        dialog.Title, dialog.Filter = prompt, "|".join(f"{suffix[1:]} (*{suffix})|*{suffix}" for suffix in suffixes)
        if not (dialog.ShowSaveDialog() if isinstance(dialog, Rhino.UI.SaveFileDialog) else dialog.ShowOpenDialog()):
            raise Cancelled
        return dialog.FileName

    def say(self, message: str) -> None:
        for line in message.splitlines():
            Rhino.RhinoApp.WriteLine(line)

    def highlight(self, ids: Sequence[str]) -> None:
        self._document.Objects.UnselectAll()
        for key in ids:
            self._document.Objects.Select(System.Guid(key))
        self._document.Views.Redraw()


def command(name: str) -> None:
    """Run a command in the active document. Esc cancels a long solve."""
    document, pressed = Rhino.RhinoDoc.ActiveDoc, []
    events = cast(Any, Rhino.RhinoApp)

    def on_escape(sender: object, arguments: object) -> None:
        pressed.append(True)

    def interrupted() -> bool:
        Rhino.RhinoApp.Wait()
        return bool(pressed)

    events.EscapeKeyPressed += on_escape
    try:
        with Proxy(interrupted=interrupted) as proxy:
            run_command(name, Session(RhinoDocument(document), proxy), RhinoPrompts(document))
    finally:
        events.EscapeKeyPressed -= on_escape


def register(folder: str | None) -> None:
    """Make an alias for each command script in a folder. None removes the aliases."""
    aliases = Rhino.ApplicationSettings.CommandAliasList
    for name in commands():
        if aliases.IsAlias(name):
            if f"{name}.py" not in aliases.GetMacro(name):
                Rhino.RhinoApp.WriteLine(f"You have an alias {name} of your own, which is left as it is.")
                continue
            aliases.Delete(name)
        if folder is not None:
            aliases.Add(name, f'! _-ScriptEditor _R "{Path(folder, name)}.py"')
    Rhino.RhinoApp.WriteLine(
        "The commands are removed." if folder is None else "The commands are ready. Start with GS."
    )


def _grasshopper_escape() -> bool:
    from Grasshopper.Kernel import GH_Document

    return GH_Document.IsEscapeKeyDown()


def _one_item(geometry: Geometry.GeometryBase) -> Item:
    first, *others = _geometry_items(geometry, Item("other object"))
    return Item("curve", [*first.points, *(point for item in others for point in item.points[1:])]) if others else first


_PROXY = Proxy(interrupted=_grasshopper_escape)
_FROM_RHINO: dict[str, Any] = {"point": _xyz, "vector": _xyz, "curve": _one_item, "geometrybase": _one_item}
_TO_RHINO: dict[str, Any] = {
    "point": point_to_rhino,
    "vector": vector_to_rhino,
    "line": line_to_rhino,
    "color": _color,
    "mesh": _mesh,
    "curve": _curve,
}


def _converted(value: Any, convert: Any, many: bool) -> Any:
    if many and value is not None:
        return [_converted(entry, convert, False) for entry in value]
    return value if value is None or convert is None else convert(value)


def _evaluate(owner: Any, name: str, inputs: dict[str, Any]) -> dict[str, Any]:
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


def component(owner: Any, name: str, outputs: Sequence[str], /, **inputs: Any) -> list[Any]:
    """Run a component. Inputs and outputs go by name, so that saved definitions outlive added parameters."""
    found = _evaluate(owner, name, inputs)
    return [found[output] for output in outputs]


class Preview:
    """What a Preview component draws, gathered over its iterations."""

    def __init__(self) -> None:
        self._items: list[tuple[Item, list[Geometry.Point3d], System.Drawing.Color]] = []
        self.box = Geometry.BoundingBox.Empty

    def add(self, owner: Any, /, **inputs: Any) -> None:
        for item in _evaluate(owner, "Preview", inputs).get("items", ()):
            points: list[Geometry.Point3d] = [point_to_rhino(point) for point in item.points]
            self._items.append((item, points, _color(item.color)))
        corners = [point for item, _, _ in self._items for point in item.points]
        if corners:
            low, high = (point_to_rhino([bound(axis) for axis in zip(*corners)]) for bound in (min, max))
            self.box = Geometry.BoundingBox(low, high)

    def draw(self, display: Rhino.Display.DisplayPipeline) -> None:
        for item, points, color in self._items:
            if item.kind == "dot":
                display.DrawDot(points[0], item.name, color, _color(PAPER))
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
