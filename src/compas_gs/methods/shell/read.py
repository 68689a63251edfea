"""Reads the shell file that a drawing stands for: a plan, a stress function and supports."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Item, Sheet
from compas_gs.sketch.layers import EXTERNAL, LOAD, SUPPORT, role_of
from compas_gs.sketch.proximity import weld
from compas_gs.sketch.surfaces import finite_points, mesh_data, require_plan

_STRESS = re.compile(r"(?i)airy|stress|height")


def shell_data(sheet: Sheet, items: list[Item], notes: list[Note]) -> Entry:
    """The shell file that these items of a drawing stand for. The plan is the XY plane."""
    rings, pieces = _rings(items)
    meshes = [item for item in items if item.kind == "mesh" and item.faces and not _STRESS.search(item.layer)]
    if rings and meshes and all(np.ptp(finite_points(mesh.points)[:, 2]) > 0 for mesh in meshes):
        meshes = []
    drawn = [item for item in items if item.kind in ("mesh", "surface") and item.points and item not in meshes]
    pins = [item for item in items if item.kind == "point" and item.points and role_of(item.layer) == SUPPORT]
    if meshes or (drawn and drawn[0].faces and not rings):
        meshes, drawn, rings = meshes or drawn, drawn if meshes else [], []
        data, pieces = mesh_data(meshes, sheet.tolerance), []
        if "heights" not in data and meshes[0].points[0][2]:
            data["edge_heights"] = [list(meshes[0].points[0])]
        if "heights" in data and not drawn:
            notes.append(Note("info", "mesh_heights", "The mesh is not level, so its heights are the stress function."))
    elif rings:
        corners = (finite_points(ring.points[:-1]) for ring in rings)
        outer, *holes = sorted(corners, key=lambda ring: -shapely.Polygon(ring).area)
        require_plan(outer)
        data = {"boundary": outer[:, :2].tolist(), "holes": [hole[:, :2].tolist() for hole in holes]}
        if np.ptp(outer[:, 2]) > 0 or outer[0, 2]:
            data["edge_heights"] = np.concatenate([_dense(ring) for ring in (outer, *holes)]).tolist()
    else:
        raise InputError("no_structure", "The drawing has no mesh and no closed curve. Draw the plan as one of those.")
    if drawn:
        data.pop("heights", None)
        data["surface"] = finite_points([point for item in drawn for point in item.points]).tolist()
    if pins:
        data.pop("edge_heights", None)
        data["supports"] = [{"at": list(pin.points[0][:2]), "height": pin.points[0][2]} for pin in pins]
    taken = {id(item) for item in (*meshes, *pieces, *drawn, *pins)}
    left = Counter((item.kind, item.layer) for item in sheet.items if id(item) not in taken and not item.is_ours)
    for (kind, layer), count in left.most_common(12):
        what = f"Ignored {wording.count(count, kind)} on layer {wording.quoted(layer)}"
        if role_of(layer) == LOAD:
            message = f"{what}: a shell takes its loads from the options, or from a shell file."
            notes.append(Note("warning", "ignored_objects", message))
        else:
            notes.append(Note("ignored", "ignored_objects", f"{what}: not part of the plan, or hidden."))
    return {**data, **({"units": {"length": sheet.unit}} if sheet.unit else {})}


def _rings(items: list[Item]) -> tuple[list[Item], list[Item]]:
    """The closed curves, each once, with those that open ones make together; and the objects that they came from."""
    closed = [item for item in items if _is_ring(item)]
    lines = [item for item in items if item.kind == "polyline" and len(item.points) > 1 and not _is_ring(item)]
    lines = [item for item in lines if role_of(item.layer) not in (LOAD, SUPPORT, EXTERNAL)]
    loops, strokes = [], []
    if lines:
        points = finite_points([point for item in lines for point in (item.points[0], item.points[-1])])
        welded, number = weld(points, 1e-6 * largest(np.ptp(points, axis=0)))
        ends = welded[number].reshape(-1, 2, 3).tolist()
        strokes = [shapely.LineString([a, *item.points[1:-1], b]) for item, (a, b) in zip(lines, ends)]
        merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(strokes)))
        loops = [part for part in merged if part.is_ring]
    rings = closed + [Item("polyline", list(loop.coords)) for loop in loops]
    used = [item for item, stroke in zip(lines, strokes) if any(loop.covers(stroke) for loop in loops)]
    return list({frozenset(map(tuple, ring.points)): ring for ring in rings}.values()), closed + used


def _is_ring(item: Item) -> bool:
    if item.kind not in ("polyline", "curve") or len(item.points) < 4:
        return False
    points = finite_points(item.points)
    return bool(norms(points[0] - points[-1]) <= 1e-6 * largest(np.ptp(points, axis=0)))


def _dense(ring: Floats) -> Floats:
    shares = np.linspace(0, 1, max(2000 // len(ring), 1), endpoint=False)[:, None, None]
    return (ring + shares * (np.roll(ring, -1, axis=0) - ring)).reshape(-1, 3)
