"""The pictures and the CAD objects of `stress-field`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import ConvexHull

from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, TENSION
from compas_gs.core.arrays import Floats
from compas_gs.drawing.objects import mesh_item
from compas_gs.drawing.panels import Painter, Piece, force_painter, pieces_painter, prism_faces
from compas_gs.drawing.scene import FORCE_DIAGRAM, Scene
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.io.sources import Loaded
from compas_gs.methods.optimise.scenes import minkowski_scenes
from compas_gs.methods.stress_field.block import Block
from compas_gs.methods.stress_field.field import Field
from compas_gs.methods.stress_field.report import rounded_down
from compas_gs.methods.stress_field.result import StressField
from compas_gs.methods.stress_field.scenes import NODE, draw_concrete, draw_field, draw_resultants, draw_sketch
from compas_gs.methods.truss.figures import FormFigures, SolutionFigures
from compas_gs.methods.truss.result import Settings, Solution, figure_of
from compas_gs.operation.study_views import StudyFigures
from compas_gs.sheet import Item
from compas_gs.statics.analysis import Analysis


class StressFieldFigures(StudyFigures[StressField]):
    def __init__(self, result: StressField) -> None:
        super().__init__(result)
        data, self._unit = result._given.data, result._units.get("length", "")
        self._area = shapely.Polygon(data["outline"], data.get("openings"))
        loaded = {"struts": result.struts, "bearings": result.bearings}
        self._entries = loaded if result.feasible else result.limit_field
        is_limit = result.load_factor and not result.feasible
        self._when = f", at {rounded_down(result.load_factor)} times the loads" if is_limit else ""

    def scenes(self) -> list[Scene]:
        return [self._block_scene() if self.result._is_block else self._wall_scene()]

    def panels(self) -> list[tuple[str, Painter]]:
        if isinstance(self.result._shown, Block):
            return self._block_panels(self.result._shown)
        return super().panels() if self.result._is_block else self._wall_panels()

    def items(self) -> list[Item]:
        """The sketch stays the form diagram, so that it can be changed and fitted again."""
        meshes = (mesh_item(corners, faces, layer) for corners, faces, _, layer in self._solids())
        return [*FormFigures(self.result._sketch).sheet().items, *super().items(), *meshes]

    def _wall_scene(self) -> Scene:
        result, field = self.result, self.result._shown
        scene = Scene(f"Stress field{self._when}", self._unit, placed=True)
        draw_concrete(scene, self._area)
        if isinstance(field, Field):
            fans, critical = [fan.outline(field) for fan in result._fans], () if result.feasible else result.critical
            draw_field(scene, field, self._entries["bearings"], fans, critical)
        else:
            draw_sketch(scene, result._elastic, result.critical)
        return scene

    def _wall_panels(self) -> list[tuple[str, Painter]]:
        elastic, solution, fans = self.result._elastic, self.result.solution, self.result._fans
        analysis = Analysis(elastic.structure, None, False, elastic)
        sketch = Solution(Loaded(elastic.structure.model), Settings(), analysis, figure_of(elastic, Settings()))
        (total,) = minkowski_scenes(["Minkowski sum of the sketch"], [sketch._minkowski_sum()])
        if solution is None:
            return panels_of([self._wall_scene(), total])
        model = Scene("Strut-and-tie model of the resultants", self._unit)
        draw_concrete(model, self._area)
        draw_resultants(model, solution._state, len(elastic.forces))
        title, shown = ("Force diagram of the sketch", sketch) if fans else (FORCE_DIAGRAM, solution)
        subject = replace(SolutionFigures(shown).subject(exact=False), labels="none" if fans else "numbers")
        return [*panels_of([self._wall_scene(), model, total]), (title, force_painter(subject, shown._planar()))]

    def _surfaces(self) -> list[Floats]:
        """The corners of each face of the block."""
        ring, height = shapely.get_coordinates(self._area.exterior)[:-1], self.result._given.data["thickness"]
        corners = np.vstack([np.column_stack([ring, np.full(len(ring), level)]) for level in (0.0, height)])
        return [corners[face] for face in prism_faces(len(ring))]

    def _solids(self) -> Iterator[tuple[Floats, list[list[int]], str, str]]:
        """The corners, faces, colour and layer of each cell and strut of a block."""
        if not isinstance(self.result._shown, Block):
            return
        for cell in filter(None, self.result._shown.faces):
            stops = np.cumsum([len(face) for face in cell.values()]).tolist()
            rings = [list(range(stop - len(face), stop)) for stop, face in zip(stops, cell.values())]
            yield np.concatenate(list(cell.values())), rings, NODE, "Nodes"
        for corners in (np.concatenate(strut["faces"]) for strut in self._entries["struts"]):
            hull = ConvexHull(corners - corners[0], qhull_options="QJ")
            yield corners, hull.simplices.tolist(), COMPRESSION, "Struts"

    def _block_scene(self) -> Scene:
        result, scene = self.result, Scene("Strut-and-tie model", self._unit, placed=True).during(0, layer="Concrete")
        for corners in self._surfaces():
            scene.ring(corners, FAINT, 0.5)
        if result.solution is None:
            draw_sketch(scene, result._elastic, result.critical)
        else:
            draw_resultants(scene.during(0, layer="Resultants"), result.solution._state, len(result._elastic.forces))
        return scene

    def _block_panels(self, block: Block) -> list[tuple[str, Painter]]:
        pieces: list[Piece] = [(corners[face], color) for corners, faces, color, _ in self._solids() for face in faces]
        pieces += [(ring[at : at + 2], FAINT) for ring in self._surfaces() for at in range(len(ring) - 1)]
        pieces += [(ends, TENSION) for ends in block.nodes[self.result._elastic.frame.bars[block.forces > 0]]]
        pieces += [(np.array(entry["hanger"]), TENSION) for entry in self._entries["bearings"] if "hanger" in entry]
        colors = [TENSION if force > 0 else COMPRESSION for force in block.forces] + [EXTERNAL] * len(block.externals)
        cells: list[Piece] = []
        for node, cell in zip(block.nodes, block.faces):
            cells += [(node + 3 * (face - node), colors[member]) for (member, _), face in cell.items()]
        solids = f"Struts and nodes{self._when}", pieces_painter(pieces, True)
        return [solids, *super().panels(), ("Rankine's force cells, enlarged", pieces_painter(cells, True))]
