"""The result of `stress-field` for a block."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import ConvexHull

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import equilibrium
from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, TENSION
from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.drawing.objects import mesh_item
from compas_gs.drawing.panels import Painter
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.solids import Piece, pieces_painter, prism_faces
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.legacy.form import Form
from compas_gs.methods.stress_field import check_block as check
from compas_gs.methods.stress_field import scenes as concrete
from compas_gs.methods.stress_field.block import Block, BlockFitter, Prism
from compas_gs.methods.stress_field.check import LIMIT
from compas_gs.methods.stress_field.field import in_order
from compas_gs.methods.stress_field.given import FieldInput
from compas_gs.methods.stress_field.result import FITS, Lists, StressField, rounded_down
from compas_gs.methods.stress_field.sketch import corrected
from compas_gs.methods.stress_field.wall import Steel
from compas_gs.model.model import Model
from compas_gs.notes import Note
from compas_gs.sheet import Item
from compas_gs.statics.state import checked_state
from compas_gs.wording import number

ENDS = (1.0, 1 / 3, 1 / 9)
"""The areas to try for the free ends of a prism, over the mean of its other faces."""


class StressBlock(StressField):
    _bound = (
        "In a block, equilibrium is shown for the resultants, and not at every point: the transverse stress in the "
        "struts is not found. So the factor is no proven lower bound on the collapse load, and it relies on ductility "
        "and on steel against splitting. It is not a code check."
    )
    _kind = "none"
    _subject = "strut-and-tie model"

    def __init__(self, loaded: Loaded, sketch: Model, plan: shapely.Polygon) -> None:
        super().__init__(loaded)
        if self._data.get("line_loads") or self._data.get("cover"):
            raise InputError("invalid_value", "A block takes no line loads and no cover. Leave them out.")
        ring, height = shapely.get_coordinates(plan.exterior)[:-1], self._data["thickness"]
        self._box = np.vstack([np.column_stack([ring, np.full(len(ring), level)]) for level in (0.0, height)])
        self._first, prism = corrected(sketch, self.notes), Prism(plan, height)
        points = sketch.nodes[[load.node for load in sketch.loads]]
        self._input = FieldInput(self._data, sketch, self._first, points, min(height, 4 * plan.area / plan.length))
        self._entries = [prism.entry(*entry) for entry in self._input.entries()]
        kinds = [entry.kind for entry in self._entries]
        steel = self._input.steel(kinds, lambda point: float((prism.normals @ point - prism.levels).min()))
        self._given = self._input.given(steel)
        fitter, self._limit = self._best_shaped(prism, steel)
        self._block = self._limit
        if self._limit is None:
            self.critical = fitter.blocked
            self._warn(kinds)
            return
        self.load_factor, self.critical = self._limit.factor, self._limit.tight
        self.limit_field = self._lists(self._limit)
        if self.load_factor >= FITS:
            block = fitter.fit(1.0)
            self._block = block = block if block and self._admits(block) else self._limit.relieved(1.0)
            model = replace(self._first.structure.model, nodes=block.nodes, prescribed=())
            self._conclude(checked_state(model, block.forces), self._lists(block))
            self.overlaps = [{"between": names, "stress": -stress} for names, stress in self._overlaps(block)]
        self._warn_of_offsets(self._limit, 1e-6 * plan.length)
        self._warn(kinds)

    def _warn_of_offsets(self, limit: Block, slack: float) -> None:
        places = [(limit.eccentricity, "at the load factor")]
        if self.feasible and self._block is not None:
            places.insert(0, (self._block.eccentricity, "under the loads"))
        sizes = " and ".join(f"{number(offset, 2)} {when}" for offset, when in places if offset > slack)
        if sizes:
            problem = f"The faces of the nodes are off their members' lines, by up to {sizes}."
            result = "The stresses are means over these faces, and leave out the moments of those offsets."
            self.notes.append(Note("warning", f"{problem} {result}"))

    def _best_shaped(self, prism: Prism, steel: Steel) -> tuple[BlockFitter, Block | None]:
        """Nodes that are prisms are made longer, and so lower, for as long as that gains."""
        fitters = [BlockFitter(self._first, prism, self._entries, steel, self._data["fc"], ends) for ends in ENDS]
        best, limit = fitters[0], self._strongest(fitters[0])
        for fitter in fitters[1:] if best.has_prisms else ():
            block = self._strongest(fitter)
            if block is None or (limit is not None and block.factor < 1.005 * limit.factor):
                break
            best, limit = fitter, block
        return best, limit

    def _strongest(self, fitter: BlockFitter) -> Block | None:
        """Where pieces overlap: the stronger of a thin field that is clear, and a wide one at a lower stress."""
        wide = fitter.strongest(lambda _: True)
        if wide is None or self._admits(wide):
            return wide
        refused = [wide]

        def admits(block: Block) -> bool:
            if self._admits(block):
                return True
            refused.append(block)
            return False

        clear = fitter.strongest(admits)
        tight = in_order(name for names, _ in self._overlaps(refused[-1]) for name in names if "the" not in name)
        if clear is not None and refused[-1].factor < 1.01 * clear.factor:
            clear = clear._replace(tight=tight or clear.tight)
        fitter.blocked = tight or fitter.blocked
        names, stress = max(self._overlaps(wide), key=lambda overlap: overlap[1], default=([], wide.stress))
        tight = in_order(name for name in names if "the" not in name) or wide.tight
        wide = wide.relieved(wide.factor * min(wide.stress / stress, 1.0))._replace(tight=tight)
        found = [block for block in (clear, wide) if block is not None and self._admits(block)]
        return max(found, key=lambda block: block.factor, default=None)

    def _overlaps(self, block: Block) -> list[tuple[list[str], float]]:
        pieces = check.pieces_of(self._lists(block))
        found = check.overlaps(pieces, max(self._given.size, self._given.thickness))
        return [([pieces[at].name for at in members], stress) for members, stress in found if len(members) > 1]

    def _admits(self, block: Block) -> bool:
        return all(found.holds for found in self._block_checks(block, self._lists(block)))

    def _block_checks(self, block: Block, lists: Lists) -> Iterator[Check]:
        model = self._first.structure.model
        at = [entry.node for entry in (*model.loads, *model.supports)]
        yield equilibrium(block.nodes, model.bars, block.forces, at, block.externals)
        yield from check.faces(lists, block.forces, self._given)
        yield from check.lines(block.nodes[at], block.externals, self._given)
        yield from check.admissible(lists, self._given, block.factor)

    def _field_checks(self) -> Iterator[Check]:
        for (lists, _), block in zip(self._fields()[::-1], (self._limit, self._block)):
            if block is not None:
                yield from self._block_checks(block, lists)

    def _lists(self, block: Block) -> Lists:
        faces, count = {end: face for cell in block.faces for end, face in cell.items()}, len(block.forces)
        found: Lists = {"struts": [], "ties": [], "regions": [], "bearings": []}
        for bar, force in enumerate(block.forces.tolist()):
            if force > 0:
                anchors = block.nodes[self._first.frame.bars[bar]].tolist()
                found["ties"].append({"bar": bar, "area": force / self._data["fy"], "anchors": anchors})
            elif (bar, 1.0) in faces and (bar, -1.0) in faces:
                ends = [_share(faces[bar, sign], block.shares[bar, sign]).tolist() for sign in (1.0, -1.0)]
                found["struts"].append(
                    {"bar": bar, "faces": ends, "stress": -block.stress, "area": -force / block.stress}
                )
        for node, cell in enumerate(block.faces):
            if cell:
                found["regions"].append(
                    {"node": node, "faces": [face.tolist() for face in cell.values()], "stress": -block.stress}
                )
        for index, force in enumerate(block.externals):
            if (end := (count + index, 1.0)) in faces:
                found["bearings"].append(self._bearing(index, faces[end], force, block.stress * block.shares[end]))
        return found

    def _bearing(self, index: int, face: Floats, force: Floats, stress: float) -> dict[str, Any]:
        entry, size, way = self._entries[index], float(norms(force)), unit_rows(force)
        found = {"member": self._input.externals[index].name, "force": size, "vector": force.tolist()}
        found.update(area=size / stress, polygon=face.tolist())
        if entry.kind == "hanger":
            hanger = [entry.point.tolist(), (entry.point + way * (way @ (face[0] - entry.point))).tolist()]
            return {**found, "steel_area": size / self._data["fy"], "hanger": hanger}
        friction = float(norms(np.cross(way, entry.normal)) / (way @ entry.normal)) if entry.kind == "surface" else 0.0
        return {
            **found,
            "contact": entry.contact(face, way).tolist(),
            "stress": -stress,
            "friction": round(friction, 9),
        }

    def _solids(self) -> list[tuple[Floats, list[list[int]], str, str]]:
        """The corners, faces, colour and layer of each cell and strut."""
        cells = self._block.faces if self._block else []
        found = []
        for cell in filter(None, cells):
            stops = np.cumsum([len(face) for face in cell.values()]).tolist()
            rings = [list(range(stop - len(face), stop)) for stop, face in zip(stops, cell.values())]
            found.append((np.concatenate(list(cell.values())), rings, concrete.NODE, "Nodes"))
        for field, _ in self._fields()[:1]:
            for corners in (np.concatenate(strut["faces"]) for strut in field["struts"]):
                hull = ConvexHull(corners - corners[0], qhull_options="QJ").simplices.tolist()
                found.append((corners, hull, COMPRESSION, "Struts"))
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
        block = self._block
        pieces: list[Piece] = [(corners[face], color) for corners, faces, color, _ in self._solids() for face in faces]
        pieces += [
            (self._box[[a, b]], FAINT) for face in prism_faces(len(self._box) // 2) for a, b in zip(face, face[1:])
        ]
        pieces += [(ends, TENSION) for ends in block.nodes[self._first.frame.bars[block.forces > 0]]]
        pieces += [(np.array(e["hanger"]), TENSION) for e in self._fields()[0][0]["bearings"] if "hanger" in e]
        colors = [
            *(TENSION if force > 0 else COMPRESSION for force in block.forces),
            *[EXTERNAL] * len(block.externals),
        ]
        grown = [
            (node + 3 * (face - node), colors[end[0]])
            for node, cell in zip(block.nodes, block.faces)
            for end, face in cell.items()
        ]
        title = "Struts and nodes" + ("" if self.feasible else f", at {rounded_down(self.load_factor)} times the loads")
        return [
            (title, pieces_painter(pieces, True)),
            *panels_of(self._scenes()),
            ("Rankine's force cells, enlarged", pieces_painter(grown, True)),
        ]

    def _items(self) -> list[Item]:
        meshes = [mesh_item(corners, faces, layer) for corners, faces, _, layer in self._solids()]
        return [*Form(self._loaded)._contents().sheet().items, *scene_items(self._scenes(), None), *meshes]


def _share(face: Floats, share: float) -> Floats:
    """The middle part of a face that a strut has in common with another force."""
    return face if share > 1 - LIMIT**2 else face.mean(axis=0) + np.sqrt(share) * (face - face.mean(axis=0))
