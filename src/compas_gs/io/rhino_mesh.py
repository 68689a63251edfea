"""The vertices of a rhino3dm mesh. Release 8.17, the last for macOS 13, has them in single precision only."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from compas_gs import wording
from compas_gs.errors import InputError

Native = Any
"""An object of rhino3dm, whose published stubs do not match it."""


def read_vertices(mesh: Native) -> list[Native]:
    """As rhino3dm's points."""
    vertices = mesh.Vertices
    if hasattr(vertices, "Point3dAt"):
        return [vertices.Point3dAt(index) for index in range(len(vertices))]
    points = [vertices[index] for index in range(len(vertices))]
    _require_single_precision([(point.X, point.Y, point.Z) for point in points])
    return points


def add_vertices(mesh: Native, points: Sequence[Sequence[float]]) -> None:
    vertices = mesh.Vertices
    if hasattr(vertices, "AddPoint3d"):
        vertices.UseDoublePrecisionVertices = True
        add = vertices.AddPoint3d
    else:
        _require_single_precision(points)
        add = vertices.Add
    for point in points:
        add(*point)


def _require_single_precision(points: Sequence[Sequence[float]]) -> None:
    """Refuse a mesh whose distance from the origin leaves fewer than four of the seven digits for its shape."""
    size = max((max(axis) - min(axis) for axis in zip(*points)), default=0.0)
    if size and max(abs(value) for point in points for value in point) > 1e3 * size:
        problem = f"The mesh at {wording.point(points[0])} is too far from the origin for this release of rhino3dm."
        raise InputError("invalid_value", f"{problem} Move it nearer, or install rhino3dm 8.32 or later.")
