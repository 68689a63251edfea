"""Reads a plan, a stress function and supports from the meshes, closed curves and surfaces of a drawing."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from compas_gs import limits
from compas_gs.core.arrays import Floats, largest
from compas_gs.errors import InputError
from compas_gs.plain import Entry
from compas_gs.sheet import Item, Sheet
from compas_gs.sketch.layers import ASIDE, role_of
from compas_gs.sketch.proximity import weld


def visible(sheet: Sheet) -> list[Item]:
    return [item for item in sheet.items if not (item.hidden or item.is_ours or role_of(item.layer) == ASIDE)]


def welded_faces(
    items: list[Item], tolerance: float | None, exact: bool = False
) -> tuple[Floats, list[list[list[int]]]]:
    """The distinct corners, and each item's faces. Unless `exact`, a coarse tolerance is cut down to size."""
    points = finite_points([point for item in items for point in item.points])
    if not all(0 <= corner < len(item.points) for item in items for face in item.faces for corner in face):
        raise InputError("invalid_faces", "A face of a mesh names a vertex that the mesh lacks.")
    size, starts = largest(np.ptp(points, axis=0)), np.cumsum([0, *(len(item.points) for item in items)]).tolist()
    points, number = weld(points, min(tolerance or 1e-6 * size, np.inf if exact else 1e-4 * size))
    numbers = number.tolist()
    rings = (
        [list(dict.fromkeys(numbers[start + at] for at in face)) for face in item.faces]
        for item, start in zip(items, starts)
    )
    groups = [[ring for ring in group if len(ring) > 2] for group in rings]
    used = {old: new for new, old in enumerate(sorted({at for group in groups for ring in group for at in ring}))}
    return points[list(used)], [[[used[at] for at in ring] for ring in group] for group in groups]


def mesh_data(meshes: list[Item], tolerance: float | None) -> Entry:
    """Meshes welded into `nodes` in plan and `faces`, with their z as `heights` unless they are level."""
    points, groups = welded_faces(meshes, tolerance)
    require_plan(points := finite_points(points))
    data = {"nodes": points[:, :2].tolist(), "faces": [face for group in groups for face in group]}
    level = np.ptp(points[:, 2]) <= 1e-6 * largest(np.ptp(points, axis=0))
    return data if level else {**data, "heights": points[:, 2].tolist()}


def require_plan(points: Floats) -> None:
    spread = np.linalg.svd(points[:, :2] - points[:, :2].mean(axis=0), compute_uv=False)
    if spread[-1] <= 1e-9 * spread[0] and np.ptp(points[:, 2]) > 0:
        raise InputError("invalid_faces", "The drawing stands upright, so it has no plan. Draw it in the Top view.")


def finite_points(points: ArrayLike) -> Floats:
    array = np.array(points, float).reshape(-1, 3)
    if not (len(array) and (np.abs(array) <= limits.NUMBER).all()):
        raise InputError("invalid_value", "A mesh or curve is empty, or has a coordinate that is not a finite number.")
    return array
