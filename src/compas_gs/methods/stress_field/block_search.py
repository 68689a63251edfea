"""The search for a strut-and-tie model in a block, and the entries of its answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.stress_field import notes
from compas_gs.methods.stress_field.block import Block, Prism
from compas_gs.methods.stress_field.block_conditions import BlockConditions
from compas_gs.methods.stress_field.block_fitting import BlockFitter
from compas_gs.methods.stress_field.certify import Piece
from compas_gs.methods.stress_field.field import Lists, in_order
from compas_gs.methods.stress_field.given import FieldInput
from compas_gs.methods.stress_field.search import FITS, Search
from compas_gs.methods.stress_field.sketch import corrected
from compas_gs.model.model import Model
from compas_gs.operation.study import Given
from compas_gs.plain import Entry
from compas_gs.statics.state import checked_state

ENDS = (1.0, 1 / 3, 1 / 9)
"""The areas to try for the free ends of a prism, over the mean of its other faces."""


class BlockSearch(Search[Block]):
    def __init__(self, given: Given, sketch: Model, plan: shapely.Polygon) -> None:
        if given.data.get("line_loads") or given.data.get("cover"):
            raise InputError("invalid_value", "A block takes no `line_loads` and no `cover`. Leave them out.")
        height, self._fy, self._slack = given.data["thickness"], given.data["fy"], 1e-6 * plan.length
        elastic, self._prism = corrected(sketch, given.notes), Prism(plan, height)
        points = sketch.nodes[[load.node for load in sketch.loads]]
        problem = FieldInput(given.data, sketch, elastic, points, min(height, 4 * plan.area / plan.length))
        self._bearings = [self._prism.bearing(external, problem.slack) for external in problem.externals]
        super().__init__(given, problem, [entry.kind for entry in self._bearings], self._prism.depth)

    def run(self) -> None:
        fitter, limit = self._best_shaped()
        if limit is None:
            self.critical = fitter.blocked
            return
        self.load_factor, self.critical, self.limit_field = limit.factor, limit.critical, self._show(limit)
        offsets = [(limit.eccentricity, "at the load factor")]
        if limit.factor >= FITS:
            block = fitter.fit(1.0)
            block = block if block and self._admits(block) else limit.relieved(1.0)
            model = replace(self.problem.state.structure.model, nodes=block.nodes, prescribed=())
            self.solution = self._solved(checked_state(model, block.forces))
            lists = self.loaded_field = self._show(block)
            overlaps = self.checker.overlaps(lists)
            lists["overlaps"] = [
                {"between": [piece.name for piece in own], "stress": -total} for own, total in overlaps
            ]
            offsets.insert(0, (block.eccentricity, "under the loads"))
        self._given.notes.extend(notes.eccentric(offsets, self._slack))

    def _best_shaped(self) -> tuple[BlockFitter, Block | None]:
        """Nodes that are prisms are made longer, and so lower, for as long as that gains."""
        conditions = BlockConditions(self.problem.state, self._prism, self._bearings, self._steel)
        best, *others = (BlockFitter(conditions, self.problem.data["fc"], ends) for ends in ENDS)
        limit = self._strongest(best)
        for fitter in others if best.has_prisms else ():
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
        critical = _names(piece for pieces, _ in self.checker.overlaps(self._lists(refused[-1])) for piece in pieces)
        if clear is not None and refused[-1].factor < 1.01 * clear.factor:
            clear = clear._replace(critical=critical or clear.critical)
        fitter.blocked = critical or fitter.blocked
        overlaps = self.checker.overlaps(self._lists(wide))
        pieces, stress = max(overlaps, key=lambda overlap: overlap[1], default=([], wide.stress))
        wide = wide.relieved(wide.factor * min(wide.stress / stress, 1.0))
        wide = wide._replace(critical=_names(pieces) or wide.critical)
        admitted = [block for block in (clear, wide) if block is not None and self._admits(block)]
        return max(admitted, key=lambda block: block.factor, default=None)

    def _lists(self, block: Block) -> Lists:
        faces, count = {end: face for cell in block.faces for end, face in cell.items()}, len(block.forces)
        struts, ties, regions, bearings = [], [], [], []
        for bar, force in enumerate(block.forces.tolist()):
            if force > 0:
                anchors = block.nodes[self.problem.state.frame.bars[bar]].tolist()
                ties.append({"bar": bar, "area": force / self._fy, "anchors": anchors})
            elif (bar, 1.0) in faces and (bar, -1.0) in faces:
                ends = [_share(faces[bar, sign], block.shares[bar, sign]).tolist() for sign in (1.0, -1.0)]
                struts.append({"bar": bar, "faces": ends, "stress": -block.stress, "area": -force / block.stress})
        for node, cell in enumerate(block.faces):
            if cell:
                own = [face.tolist() for face in cell.values()]
                regions.append({"node": node, "faces": own, "stress": -block.stress})
        for index, force in enumerate(block.externals):
            if (end := (count + index, 1.0)) in faces:
                bearings.append(self._bearing(index, faces[end], force, block.stress * block.shares[end]))
        return {"struts": struts, "ties": ties, "regions": regions, "bearings": bearings}

    def _bearing(self, index: int, face: Floats, force: Floats, stress: float) -> Entry:
        entry, size, way = self._bearings[index], float(norms(force)), unit_rows(force)
        common = {"member": self.problem.externals[index].name, "force": size, "vector": force.tolist()}
        common.update(area=size / stress, polygon=face.tolist())
        if entry.kind == "hanger":
            hanger = [entry.point.tolist(), (entry.point + way * (way @ (face[0] - entry.point))).tolist()]
            return {**common, "steel_area": size / self._fy, "hanger": hanger}
        friction = float(norms(np.cross(way, entry.normal)) / (way @ entry.normal)) if entry.kind == "surface" else 0.0
        contact = entry.contact(face, way).tolist()
        return {**common, "contact": contact, "stress": -stress, "friction": round(friction, 9)}


def _names(pieces: Iterable[Piece]) -> list[str]:
    """Of the nodes and the sketch's struts among them."""
    return in_order(piece.name for piece in pieces if not piece.is_bearing)


def _share(face: Floats, share: float) -> Floats:
    """The middle part of a face that a strut has in common with another force."""
    return face if share > 1 - 1e-12 else face.mean(axis=0) + np.sqrt(share) * (face - face.mean(axis=0))
