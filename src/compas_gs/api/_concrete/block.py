"""The result of `stress-field` for a block."""

from __future__ import annotations

import numpy as np
import shapely

from compas_gs.api._concrete.field import StressField, member_name
from compas_gs.api._solve.form import Form
from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, TENSION
from compas_gs.concrete.block import BlockFitter, hull_faces
from compas_gs.concrete.sketch import corrected
from compas_gs.core.arrays import Floats, norms
from compas_gs.drawing import concrete
from compas_gs.drawing.objects import mesh_item
from compas_gs.drawing.panels import Painter
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.solids import Piece, pieces_painter, prism_faces
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.model.model import Model
from compas_gs.sheet import Item
from compas_gs.wording import Note, number


class StressBlock(StressField):
    def __init__(self, loaded: Loaded, sketch: Model, plan: shapely.Polygon) -> None:
        super().__init__(loaded)
        if self._data.get("line_loads") or self._data.get("cover"):
            raise InputError("invalid_value", "A block takes no line loads and no cover. Leave them out.")
        ring, height, fc = shapely.get_coordinates(plan.exterior)[:-1], self._data["thickness"], self._data["fc"]
        self._box = np.vstack([np.column_stack([ring, np.full(len(ring), level)]) for level in (0.0, height)])
        self._first = corrected(sketch, self.notes)
        fitter = BlockFitter(self._first, plan, height, fc)
        self._block, self.critical = fitter.fit(1.0)
        self.feasible, self.load_factor = self._block is not None, None
        if self._block is None:
            self._block, self.load_factor = fitter.greatest_factor()
            return
        state, faces = self._block.state, {end: face for cell in self._block.cells for end, face in cell.items()}
        self._conclude(state)
        for bar in np.flatnonzero(state.forces < 0).tolist():
            if (bar, 1.0) in faces:
                ends = [faces[bar, sign].tolist() for sign in (1.0, -1.0)]
                self.struts.append({"bar": bar, "faces": ends, "stress": -fc, "area": -float(state.forces[bar]) / fc})
        self.regions = [
            {"node": node, "faces": [face.tolist() for face in cell.values()], "stress": -fc}
            for node, cell in enumerate(self._block.cells)
            if cell
        ]
        for (member, _), face in faces.items():
            if member >= len(state.forces):
                size = float(norms(state.pulls[member]))
                self.bearings.append(
                    {"member": member_name(sketch, member), "force": size, "area": size / fc, "polygon": face.tolist()}
                )
        if self._block.eccentricity > 1e-6 * plan.length:
            offset = f"The faces of the nodes are up to {number(self._block.eccentricity, 2)} off their members' lines"
            self.notes.append(Note("warning", f"{offset}, so the nodes are not quite hydrostatic."))
        limits = "A strut whose two end faces differ spreads between them. That, and overlaps, are not checked in 3D."
        self.notes.append(Note("warning", limits))

    def _solids(self) -> list[tuple[Floats, list[list[int]], str, str]]:
        """The corners, faces, colour and layer of each cell and strut."""
        cells = self._block.cells if self._block else []
        faces, found = {end: face for cell in cells for end, face in cell.items()}, []
        for cell in filter(None, cells):
            stops = np.cumsum([len(face) for face in cell.values()]).tolist()
            rings = [list(range(stop - len(face), stop)) for stop, face in zip(stops, cell.values())]
            found.append((np.concatenate(list(cell.values())), rings, concrete.NODE, "Nodes"))
        for bar in np.flatnonzero(self._first.forces < 0).tolist():
            if (bar, 1.0) in faces:
                corners = np.concatenate([faces[bar, 1.0], faces[bar, -1.0]])
                found.append((corners, hull_faces(corners), COMPRESSION, "Struts"))
        return found

    def _scenes(self) -> list[Scene]:
        scene = Scene("Strut-and-tie model", self._units.get("length", ""), placed=True).during(0, layer="Concrete")
        for face in prism_faces(len(self._box) // 2):
            scene.ring(self._box[face], FAINT, 0.5)
        if self.solution is None:
            concrete.draw_sketch(scene, self._first, self.critical)
        else:
            concrete.draw_resultants(scene.during(0, layer="Resultants"), self.solution._state, len(self._first.forces))
        return [scene]

    def _panels(self) -> list[tuple[str, Painter]]:
        if self._block is None:
            return panels_of(self._scenes())
        state = self._block.state
        pieces: list[Piece] = [(corners[face], color) for corners, faces, color, _ in self._solids() for face in faces]
        pieces += [
            (self._box[[a, b]], FAINT) for face in prism_faces(len(self._box) // 2) for a, b in zip(face, face[1:])
        ]
        pieces += [(ends, TENSION) for ends in state.frame.nodes[state.frame.bars[state.forces > 0]]]
        colors = [*(TENSION if force > 0 else COMPRESSION for force in state.forces), *[EXTERNAL] * len(state.pulls)]
        grown = [
            (node + 3 * (face - node), colors[end[0]])
            for node, cell in zip(state.frame.nodes, self._block.cells)
            for end, face in cell.items()
        ]
        title = "Stress field" + ("" if self.feasible else f", at {number(self.load_factor or 0.0, 3)} times the loads")
        return [
            (title, pieces_painter(pieces, True)),
            *panels_of(self._scenes()),
            ("Rankine's force cells, enlarged", pieces_painter(grown, True)),
        ]

    def _items(self) -> list[Item]:
        meshes = [mesh_item(corners, faces, layer) for corners, faces, _, layer in self._solids()]
        return [*Form(self._loaded)._contents().sheet().items, *scene_items(self._scenes(), None), *meshes]
