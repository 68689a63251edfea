"""RhinoCommon's geometry to items, and back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar, cast

import Rhino.Geometry as Geometry
import System.Drawing

from compas_gs.colors import INK, rgb
from compas_gs.sheet import Item, Point, curve_samples, grid_samples, small_faces

Member = TypeVar("Member")


def members(collection: object, kind: type[Member]) -> list[Member]:
    """Those of a .NET collection, which the stubs do not know to be iterable. It may be null."""
    return [] if collection is None else list(cast("Iterable[Member]", collection))


def xyz(point: Geometry.Point3d | Geometry.Vector3d) -> Point:
    return point.X, point.Y, point.Z


def to_color(color: str | None) -> System.Drawing.Color:
    red, green, blue = rgb(color or INK)
    return System.Drawing.Color.FromArgb(red, green, blue)


def _curve_items(curve: Geometry.Curve, base: Item) -> Iterator[Item]:
    found, polyline = curve.TryGetPolyline()
    if found:
        yield replace(base, kind="polyline", points=[xyz(point) for point in members(polyline, Geometry.Point3d)])
    elif curve.IsLinear():
        yield replace(base, kind="polyline", points=[xyz(curve.PointAtStart), xyz(curve.PointAtEnd)])
    elif isinstance(curve, Geometry.PolyCurve) and not curve.IsClosed:
        for index in range(curve.SegmentCount):
            yield from _curve_items(curve.SegmentCurve(index), base)
    else:
        points = curve_samples(lambda at: xyz(curve.PointAt(at)), curve.Domain.T0, curve.Domain.T1, curve.IsClosed)
        yield replace(base, kind="curve", points=points)


def _polyhedron(brep: Geometry.Brep, item: Item) -> Item:
    faces, edges = members(brep.Faces, Geometry.BrepFace), members(brep.Edges, Geometry.BrepEdge)
    if any(face.Loops.Count != 1 for face in faces) or not all(edge.IsLinear(1e-6) for edge in edges):
        return item
    corners = members(brep.Vertices, Geometry.BrepVertex)
    loops = [members(face.OuterLoop.Trims, Geometry.BrepTrim) for face in faces]
    rings = [[trim.StartVertex.VertexIndex for trim in loop] for loop in loops]
    return replace(item, points=[xyz(corner.Location) for corner in corners], faces=rings)


def geometry_items(geometry: Geometry.GeometryBase, base: Item) -> Iterator[Item]:
    if isinstance(geometry, Geometry.Brep) and geometry.IsSurface:
        geometry = members(geometry.Faces, Geometry.BrepFace)[0].UnderlyingSurface()
    if isinstance(geometry, Geometry.Curve):
        yield from _curve_items(geometry, base)
    elif isinstance(geometry, Geometry.Point):
        yield replace(base, kind="point", points=[xyz(geometry.Location)])
    elif isinstance(geometry, Geometry.TextDot):
        yield replace(base, kind="dot", points=[xyz(geometry.Point)], name=geometry.Text)
    elif isinstance(geometry, Geometry.TextEntity):
        yield replace(base, kind="dot", points=[xyz(geometry.Plane.Origin)], name=geometry.PlainText)
    elif isinstance(geometry, Geometry.Mesh):
        points = [xyz(geometry.Vertices.Point3dAt(index)) for index in range(geometry.Vertices.Count)]
        faces = (geometry.Faces.GetFace(index) for index in range(geometry.Faces.Count))
        rings = [list(dict.fromkeys((face.A, face.B, face.C, face.D))) for face in faces]
        yield replace(base, kind="mesh", points=points, faces=rings)
    elif isinstance(geometry, Geometry.Extrusion):
        yield _polyhedron(geometry.ToBrep(True), replace(base, kind="extrusion"))
    elif isinstance(geometry, Geometry.Brep):
        yield _polyhedron(geometry, replace(base, kind="polysurface"))
    elif isinstance(geometry, Geometry.Surface):
        surface = geometry
        u, v = ((surface.Domain(axis).T0, surface.Domain(axis).T1) for axis in (0, 1))
        yield replace(base, kind="surface", points=grid_samples(lambda a, b: xyz(surface.PointAt(a, b)), u, v))
    else:
        yield base


def to_curve(item: Item) -> Geometry.PolylineCurve:
    polyline = Geometry.Polyline()
    for x, y, z in item.points:
        polyline.Add(x, y, z)
    return polyline.ToPolylineCurve()


def to_mesh(item: Item) -> Geometry.Mesh:
    mesh = Geometry.Mesh()
    mesh.Vertices.UseDoublePrecisionVertices = True
    for x, y, z in item.points:
        mesh.Vertices.Add(Geometry.Point3d(x, y, z))
    for face in small_faces(item.faces):
        mesh.Faces.AddFace(face[0], face[1], face[2], face[-1])
    mesh.Normals.ComputeNormals()
    return mesh
