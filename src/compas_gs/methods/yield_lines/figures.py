"""A pattern of yield lines, its collapsed shape and its Minkowski sum."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely

from compas_gs.colors import COMPRESSION, EXTERNAL, INK, MOTION, TENSION, ZERO
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.drawing.objects import mesh_item, scene_items
from compas_gs.drawing.panels import Painter, pieces_painter, tint
from compas_gs.drawing.scene import Scene, short
from compas_gs.methods.stress_field.scenes import draw_concrete
from compas_gs.methods.yield_lines.result import YieldLines
from compas_gs.methods.yield_lines.slab import Slab
from compas_gs.model.model import in_space
from compas_gs.operation.study_views import StudyFigures
from compas_gs.sheet import Item

_COLORS = {"sagging": COMPRESSION, "hogging": TENSION, "none": ZERO}
_LINES_KEY = (("sagging", COMPRESSION), ("hogging", TENSION), ("no rotation", ZERO))
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class YieldLinesFigures(StudyFigures[YieldLines]):
    key = (*_LINES_KEY, ("support", INK), ("load", EXTERNAL), ("other pattern", MOTION))

    def scenes(self) -> list[Scene]:
        planes = self.result._planes
        return [self._plan()] if planes is None else [self._plan(), self._minkowski_sum(planes[:, :2])]

    def panels(self) -> list[tuple[str, Painter]]:
        panels = super().panels()
        if pieces := [(corners, COMPRESSION) for corners in self._collapsed()]:
            panels.insert(1, ("Mechanism: the external work", pieces_painter(pieces, True)))
        return panels

    def items(self) -> list[Item]:
        scenes, slab, plane = self.scenes(), self.result._pattern.slab, self.result._given.data.get("plane")
        left, _, _, top = slab.area.bounds
        scenes[0].during(0, layer="Pattern").label([left, top + 0.08 * slab.size], self.result.meaning)
        meshes = (mesh_item(in_space(ring, plane), [range(len(ring))], "Collapsed shape") for ring in self._collapsed())
        return [*scene_items(scenes, plane), *meshes]

    def _plan(self) -> Scene:
        """Beside the pattern it has that before the nodes moved, or the nearest compatible one."""
        pattern, nodes, lines = self.result._pattern, self.result.nodes, self.result.lines
        slab, title = pattern.slab, "Pattern, with rotations" if lines else "Pattern"
        scene = Scene(title, self.result._units.get("length", ""), placed=True)
        draw_concrete(scene, slab.area)
        _draw_edges(scene, slab, nodes)
        other = self.result.nearest if largest(nodes - slab.nodes) < 1e-3 * pattern.size else slab.nodes
        for ends in () if other is None else other[pattern.lines[:, :2]]:
            scene.during(0, layer="Other pattern").line(ends, MOTION, 0.9, dashed=True)
        for line in lines or [{"ends": ends, "kind": "none", "rotation": 0.0} for ends in pattern.lines[:, :2]]:
            kind, rotation = line["kind"], line["rotation"]
            scene.during(0, layer=kind.capitalize() if rotation else "Lines")
            text = short(abs(rotation)) if rotation and len(lines) <= 16 else ""
            for part in shapely.get_parts(shapely.LineString(nodes[line["ends"]]).difference(slab.openings)):
                if not part.is_empty:
                    scene.line(shapely.get_coordinates(part), _COLORS[kind], 2.0, dashed=kind != "sagging", text=text)
        for point in slab.columns:
            scene.during(0, layer="Supports").ring(point + 0.015 * slab.size * _SQUARE, INK, fill=INK)
        for point, size in pattern.point_loads:
            scene.during(0, layer="Loads").dot(point, f"P = {short(size)}", EXTERNAL, width=4.5)
        for ends, size in pattern.line_loads:
            scene.during(0, layer="Loads").line(ends, EXTERNAL, 3.0, text=f"q = {short(size)}")
        return scene

    def _collapsed(self) -> Iterator[Floats]:
        """The corners of each region that is left beside the openings, at a deflection that is easy to see."""
        pattern, planes = self.result._pattern, self.result._planes
        for shape, plane in () if planes is None else zip(pattern.shapes(self.result.nodes), planes):
            for part in shapely.get_parts(shape.difference(pattern.slab.openings)):
                if not part.is_empty:
                    ring = shapely.get_coordinates(part.exterior)[:-1]
                    yield np.column_stack([ring, -0.11 * pattern.size * pattern.lifted(ring) @ plane])

    def _minkowski_sum(self, slopes: Floats) -> Scene:
        """The regions are drawn apart by their slopes. The rectangle between two is as large as its line's work."""
        scene, nodes, lines = Scene("Minkowski sum: the internal work", None), self.result.nodes, self.result.lines
        shifts = np.vstack([slopes, [0.0, 0.0]]) * -0.12 * largest(np.ptp(nodes, axis=0)) / (largest(slopes) or 1.0)
        for face, shift in zip(self.result.faces, shifts):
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


def _draw_edges(scene: Scene, slab: Slab, nodes: Floats) -> None:
    """A simple edge is hatched one way, and a clamped one both ways."""
    for a, b in slab.owners:
        if kind := slab.supported.get(frozenset((a, b))):
            way = unit_rows(nodes[b] - nodes[a])
            scene.during(0, layer="Supports").line(nodes[[a, b]], INK, 2.4)
            for share in np.linspace(0, 1, int(30 * norms(nodes[b] - nodes[a]) / slab.size) + 2):
                for lean in (1, -1) if kind == "clamped" else (1,):
                    start = nodes[a] + share * (nodes[b] - nodes[a])
                    scene.line([start, start + 0.02 * slab.size * (way[::-1] * [1, -1] + lean * way)], INK, 0.5)
