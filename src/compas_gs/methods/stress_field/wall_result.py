"""The result of `stress-field` for a plane wall."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.certificate import Check, uncertified
from compas_gs.core.arrays import Floats, cross, norms, unit_rows
from compas_gs.drawing import panels
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.errors import EquilibriumError
from compas_gs.io.sources import Loaded
from compas_gs.legacy.figures import SolveFiles
from compas_gs.legacy.result import Settings, Solution
from compas_gs.methods.optimise import scenes as designs
from compas_gs.methods.stress_field import check_wall as check
from compas_gs.methods.stress_field import scenes as concrete
from compas_gs.methods.stress_field.bearings import bearing
from compas_gs.methods.stress_field.check import line_loads
from compas_gs.methods.stress_field.field import Field
from compas_gs.methods.stress_field.fitting import Fitter
from compas_gs.methods.stress_field.given import FieldInput
from compas_gs.methods.stress_field.notes import lumped
from compas_gs.methods.stress_field.result import FITS, Lists, StressField, rounded_down
from compas_gs.methods.stress_field.resultants import resultants
from compas_gs.methods.stress_field.sketch import corrected, with_crossings_joined, with_fans
from compas_gs.methods.stress_field.standard import Standard
from compas_gs.model.model import Model
from compas_gs.notes import Note


class StressWall(StressField):
    def __init__(self, loaded: Loaded, sketch: Model, area: shapely.Polygon) -> None:
        super().__init__(loaded)
        data, self._area = self._data, area
        fanned, self._fans, points = with_fans(sketch, data.get("line_loads", []), area)
        self._first = with_crossings_joined(corrected(fanned, self.notes))
        if added := range(len(fanned.nodes), len(self._first.frame.nodes)):
            self.notes.append(Note("repair", f"Added {wording.named('node', added)} where struts cross."))
        self._input = FieldInput(data, sketch, self._first, points, 4 * area.area / area.length)
        self._entries = [bearing(area, *entry) for entry in self._input.entries()]
        kinds = [entry.kind for entry in self._entries]
        steel = self._input.steel(kinds, self._depth)
        self._given, width = self._input.given(steel), 1 / (data["fc"] * data["thickness"])
        fitter = Fitter(Standard(self._first, area, self._entries, steel, width, data.get("cover", 0.0)))
        self._field: Field | None = None
        """The one that is drawn."""
        for field, critical in fitter.strongest():
            if self._admits(field):
                self._field, self.load_factor, self.critical = field, field.factor, critical
                self.limit_field = self._lists(field)
                break
        if self._field is None:
            self.critical = fitter.blocked()
        elif self.load_factor >= FITS:
            self._take(chain(fitter.nearest(), [self._field.relieved(1.0)]))
        self._warn(kinds)
        self.notes.extend(lumped(self._fans, area))

    def _depth(self, point: Floats) -> float:
        place = shapely.Point(point)
        return self._area.boundary.distance(place) if self._area.covers(place) else 0.0

    def _admits(self, field: Field) -> bool:
        return all(found.holds for found in check.admissible(self._lists(field), self._given, field.factor))

    def _take(self, fields: Iterator[Field]) -> None:
        """The first of some fields under the loads that is admissible."""
        failure = uncertified(Check("equilibrium", np.inf, 0.0))
        for field in filter(self._admits, fields):
            try:
                self._measure(field)
                return
            except EquilibriumError as error:
                failure = error
        raise failure

    def _lists(self, field: Field) -> Lists:
        data, pieces, count = self._data, field.pieces, len(field.web.bars)
        stress, sides = -1 / (field.width * data["thickness"]), field.web.sides(field.polygons)
        struts, ties = (np.flatnonzero(field.web.signs[:count] == sign).tolist() for sign in (-1, 1))
        areas = (norms(field.pulls) / data["fy"]).tolist()
        return {
            "struts": [self._strut(bar, pieces[f"strut {bar}"], stress) for bar in struts],
            "ties": [{"bar": bar, "area": areas[bar], "anchors": pieces[f"tie {bar}"].tolist()} for bar in ties],
            "regions": [
                {"node": node, "polygon": corners.tolist(), "stress": stress}
                for node, corners in enumerate(field.polygons)
                if len(corners) > 1
            ],
            "bearings": [
                self._bearing(index, sides[count + index, 1.0][2], force)
                for index, force in enumerate(field.pulls[count:])
                if (count + index, 1.0) in sides
            ],
        }

    def _strut(self, bar: int, corners: Floats, stress: float) -> dict[str, Any]:
        width = float(norms(corners[1] - corners[0]))
        sizes = {"width": width, "area": width * self._data["thickness"]}
        return {"bar": bar, "polygon": corners.tolist(), "stress": stress, **sizes}

    def _bearing(self, index: int, side: Floats, force: Floats) -> dict[str, Any]:
        entry, size, width = self._entries[index], float(norms(force)), float(norms(side[1] - side[0]))
        area, way = width * self._data["thickness"], unit_rows(force)
        found = {"member": self._input.externals[index].name, "force": size, "vector": force.tolist()}
        found.update(width=width, area=area, ends=side.tolist())
        if entry.kind == "hanger":
            hanger = [entry.point.tolist(), side.mean(axis=0).tolist()]
            return {**found, "steel_area": size / self._data["fy"], "hanger": hanger}
        contact = entry.contact(side, way)
        chord = contact[-1] - contact[0]
        friction = abs(float(chord @ way)) / (abs(float(cross(chord, way))) or 1.0)
        strut = {"polygon": np.vstack([side, contact]).tolist(), "stress": -size / (area or 1.0)}
        return {**found, "contact": contact[[0, -1]].tolist(), **strut, "friction": round(friction, 9)}

    def _measure(self, field: Field) -> None:
        state, joints = resultants(field, self._first.structure.model, self._area)
        lists, thickness, count = self._lists(field), self._data["thickness"], len(field.web.bars)
        stress = -1 / (field.width * thickness)
        for bar, (_, _, node, ends) in enumerate(joints.links, count):
            lists["struts"].append({**self._strut(bar, ends[[0, 1, 1, 0]], stress), "node": node})
        self._conclude(state, lists)
        self._field = field
        for fan, outline in zip(self._fans, self._fan_outlines()):
            total = field.pulls[fan.bars].sum(axis=0)
            spread = abs(float(cross(fan.ends[1] - fan.ends[0], unit_rows(total))))
            wide = -float(norms(total)) / (spread * thickness) if spread else stress
            self.fans.append({"bars": fan.bars, "polygon": outline.tolist(), "stresses": [max(wide, stress), stress]})
        pieces = check.pieces_of(lists)
        for members, total in check.overlaps(pieces, self._given.size):
            if len(members) > 1:
                hulls = [shapely.MultiPoint(pieces[member].corners).convex_hull for member in members]
                names, area = [pieces[member].name for member in members], shapely.intersection_all(hulls).area
                self.overlaps.append({"between": names, "area": area, "stress": -total})
        turned = np.flatnonzero(state.forces[:count] * field.web.signs[:count] < 0).tolist()
        if turned:
            problem = f"The resultants pass one another along {wording.named('bar', turned)}"
            self.notes.append(Note("warning", f"{problem}, whose sign is so reversed. Join its two nodes."))
        if self._loaded.model.prescribed:
            self.notes.append(Note("warning", "Prescribed forces were only a start: they change as the nodes move."))

    def _field_checks(self) -> Iterator[Check]:
        for lists, factor in self._fields():
            yield from check.admissible(lists, self._given, factor)
        parts = [external for external in self._input.externals if external.node is None]
        if parts:
            yield line_loads(self._data["line_loads"], [part.point for part in parts], [part.force for part in parts])

    def _fan_outlines(self) -> list[Floats]:
        pieces = self._field.pieces if self._field else {}
        rays = ([pieces[f"strut {bar}"] for bar in fan.bars if f"strut {bar}" in pieces] for fan in self._fans)
        hulls = (shapely.MultiPoint(np.concatenate([fan.ends, *own])).convex_hull for fan, own in zip(self._fans, rays))
        return [shapely.get_coordinates(hull)[:-1] for hull in hulls]

    def _scenes(self) -> list[Scene]:
        factor = (
            "" if self.feasible or not self.load_factor else f", at {rounded_down(self.load_factor)} times the loads"
        )
        scene = Scene(f"Stress field{factor}", self._units.get("length", ""), placed=True)
        concrete.draw_concrete(scene, self._area)
        if self._field is None:
            concrete.draw_sketch(scene, self._first, self.critical)
        else:
            bearings, critical = self._fields()[0][0]["bearings"], () if self.feasible else self.critical
            concrete.draw_field(scene, self._field, bearings, self._fan_outlines(), critical)
        return [scene]

    def _panels(self) -> list[tuple[str, panels.Painter]]:
        first = Solution.of_state(Loaded(self._first.structure.model), self._first, Settings())
        total = first._minkowski_sum()
        scenes = [*self._scenes(), *designs.minkowski_scenes(["Minkowski sum of the sketch"], [total])]
        if self.solution is None:
            return panels_of(scenes)
        model = Scene("Strut-and-tie model of the resultants", self._units.get("length", ""))
        concrete.draw_concrete(model, self._area)
        concrete.draw_resultants(model, self.solution._state, len(self._first.forces))
        shown = first if self._fans else self.solution
        subject = replace(SolveFiles(shown)._subject(exact=False), labels="none" if self._fans else "numbers")
        forces = "Force diagram" + " of the sketch" * bool(self._fans), panels.force_painter(subject, shown._planar())
        return [*panels_of([scenes[0], model, scenes[1]]), forces]
