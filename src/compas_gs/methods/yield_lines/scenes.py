"""A pattern of yield lines, its collapsed shape and its Minkowski sum."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from compas_gs.colors import COMPRESSION, EXTERNAL, INK, MOTION, TENSION, ZERO
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.drawing.load_marks import short
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import Scene
from compas_gs.methods.stress_field.scenes import draw_concrete
from compas_gs.methods.yield_lines.yielding import Pattern

KEY = (
    ("sagging", COMPRESSION),
    ("hogging", TENSION),
    ("no rotation", ZERO),
    ("support", INK),
    ("load", EXTERNAL),
    ("other pattern", MOTION),
)
_COLORS = {"sagging": COMPRESSION, "hogging": TENSION, "none": ZERO}
Line = Mapping[str, Any]


def pattern_scene(pattern: Pattern, nodes: Floats, lines: Sequence[Line], other: Floats | None, unit: str) -> Scene:
    """`other` are the nodes before they moved, or those of the nearest compatible pattern."""
    scene, slab = Scene("Pattern, with rotations" if lines else "Pattern", unit, placed=True), pattern.slab
    draw_concrete(scene, slab.area)
    for (a, b), kind in ((side, slab.supported.get(frozenset(side))) for side in slab.owners):
        if kind:
            way = unit_rows(nodes[b] - nodes[a])
            scene.during(0, layer="Supports").line(nodes[[a, b]], INK, 2.4)
            for share in np.linspace(0, 1, int(30 * norms(nodes[b] - nodes[a]) / slab.size) + 2):
                for lean in (1, -1) if kind == "clamped" else (1,):
                    start = nodes[a] + share * (nodes[b] - nodes[a])
                    scene.line([start, start + 0.02 * slab.size * (way[::-1] * [1, -1] + lean * way)], INK, 0.5)
    for ends in pattern.lines[:, :2] if other is not None else ():
        scene.during(0, layer="Other pattern").line(np.asarray(other)[ends], MOTION, 0.9, dashed=True)
    for line in lines or [{"ends": ends, "kind": "none", "rotation": 0.0} for ends in pattern.lines[:, :2]]:
        scene.during(0, layer=line["kind"].capitalize() if line["rotation"] else "Lines")
        text = short(abs(line["rotation"])) if line["rotation"] and len(lines) <= 16 else ""
        for part in shapely.get_parts(shapely.LineString(nodes[line["ends"]]).difference(slab.openings)):
            if not part.is_empty:
                scene.line(
                    shapely.get_coordinates(part),
                    _COLORS[line["kind"]],
                    2.0,
                    dashed=line["kind"] != "sagging",
                    text=text,
                )
    for point in slab.columns:
        scene.during(0, layer="Supports").ring(
            point + 0.015 * slab.size * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]), INK, fill=INK
        )
    for point, size in pattern.point_loads:
        scene.during(0, layer="Loads").dot(point, f"P = {short(size)}", EXTERNAL, width=4.5)
    for ends, size in pattern.line_loads:
        scene.during(0, layer="Loads").line(ends, EXTERNAL, 3.0, text=f"q = {short(size)}")
    return scene


def collapsed(pattern: Pattern, nodes: Floats, planes: Floats) -> list[Floats]:
    """The corners of each region that is left beside the openings, at a deflection that is easy to see."""
    found = []
    for shape, plane in zip(pattern.shapes(nodes), planes):
        for part in shapely.get_parts(shape.difference(pattern.slab.openings)):
            if not part.is_empty:
                ring = shapely.get_coordinates(part.exterior)[:-1]
                found.append(np.column_stack([ring, -0.11 * pattern.size * pattern.lifted(ring) @ plane]))
    return found


def minkowski_scene(nodes: Floats, faces: Sequence[list[int]], slopes: Floats, lines: Sequence[Line]) -> Scene:
    """The regions are drawn apart by their slopes. The rectangle between two is as large as its line's work."""
    scene = Scene("Minkowski sum: the internal work", None)
    shifts = np.vstack([slopes, [0.0, 0.0]]) * -0.12 * largest(np.ptp(nodes, axis=0)) / (largest(slopes) or 1.0)
    for face, shift in zip(faces, shifts):
        scene.ring(nodes[face] + shift, ZERO, 0.5)
    strongest = max((line["moment"] for line in lines), default=0.0) or 1.0
    for line in lines:
        if line["work"]:
            ends, sides = nodes[line["ends"]], shifts[[-1 if face is None else face for face in line["faces"]]]
            ends = ends.mean(axis=0) + (ends - ends.mean(axis=0)) * line["length"] / norms(ends[1] - ends[0])
            sides = sides.mean(axis=0) + (sides - sides.mean(axis=0)) * line["moment"] / strongest
            color = _COLORS[line["kind"]]
            scene.ring(ends[[0, 1, 1, 0]] + sides[[0, 0, 1, 1]], color, 0.6, fill=tint(color, 0.3))
    return scene
