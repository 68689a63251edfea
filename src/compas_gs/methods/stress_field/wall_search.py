"""The search for a stress field in a plane wall, and the entries of its answer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

import numpy as np
import shapely

from compas_gs.certificate import Check, uncertified
from compas_gs.core.arrays import Floats, cross, norms, unit_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.stress_field import notes
from compas_gs.methods.stress_field.bearings import bearing
from compas_gs.methods.stress_field.field import Field, Lists
from compas_gs.methods.stress_field.fitting import Fitter
from compas_gs.methods.stress_field.given import FieldInput
from compas_gs.methods.stress_field.resultants import resultants
from compas_gs.methods.stress_field.search import FITS, Search
from compas_gs.methods.stress_field.sketch import corrected, with_crossings_joined, with_fans
from compas_gs.methods.stress_field.standard import Standard
from compas_gs.model.model import Model
from compas_gs.notes import Note
from compas_gs.operation.study import Given
from compas_gs.plain import Entry


class WallSearch(Search[Field]):
    def __init__(self, given: Given, sketch: Model, area: shapely.Polygon) -> None:
        self._area, self._thickness, self._fy = area, given.data["thickness"], given.data["fy"]
        fanned, fans, points = with_fans(sketch, given.data.get("line_loads", []), area)
        elastic = with_crossings_joined(corrected(fanned, given.notes))
        given.notes.extend(notes.crossings(range(len(fanned.nodes), len(elastic.frame.nodes))))
        problem = FieldInput(given.data, sketch, elastic, points, 4 * area.area / area.length)
        self._bearings = [bearing(area, external, problem.slack) for external in problem.externals]
        super().__init__(given, problem, [entry.kind for entry in self._bearings], self._depth)
        self.fans = fans

    def run(self) -> None:
        width, cover = 1 / (self.problem.data["fc"] * self._thickness), self.problem.data.get("cover", 0.0)
        fitter = Fitter(Standard(self.problem.state, self._area, self._bearings, self._steel, width, cover))
        strongest = next((found for found in fitter.strongest() if self._admits(found[0])), None)
        if strongest is None:
            self.critical = fitter.blocked()
            return
        limit, self.critical = strongest
        self.load_factor, self.limit_field = limit.factor, self._show(limit)
        if limit.factor < FITS:
            return
        failure = uncertified(Check("equilibrium", np.inf, 0.0))
        for field in filter(self._admits, chain(fitter.nearest(), [limit.relieved(1.0)])):
            try:
                return self._take(field)
            except EquilibriumError as error:
                failure = error
        raise failure

    def remarks(self) -> Iterator[Note]:
        if self.solution is not None and self._given.data.get("prescribed"):
            yield notes.PRESCRIBED
        yield from super().remarks()
        yield from notes.lumped(self.fans, self._area)

    def _depth(self, point: Floats) -> float:
        place = shapely.Point(point)
        return self._area.boundary.distance(place) if self._area.covers(place) else 0.0

    def _take(self, field: Field) -> None:
        """Make it the field under the loads. Raises `EquilibriumError` if its resultants do not balance."""
        state, links = resultants(field, self.problem.state.structure.model, self._area)
        self.solution = self._solved(state)
        lists = self.loaded_field = self._show(field)
        lists.update(overlaps=[], fans=[])
        stress, count = -1 / (field.width * self._thickness), len(field.web.bars)
        for bar, (_, _, node, ends) in enumerate(links, count):
            lists["struts"].append({**self._strut(bar, ends[[0, 1, 1, 0]], stress), "node": node})
        for fan in self.fans:
            total = field.pulls[fan.bars].sum(axis=0)
            spread = abs(float(cross(fan.ends[1] - fan.ends[0], unit_rows(total))))
            wide = max(-float(norms(total)) / (spread * self._thickness), stress) if spread else stress
            lists["fans"].append({"bars": fan.bars, "polygon": fan.outline(field).tolist(), "stresses": [wide, stress]})
        for pieces, total in self.checker.overlaps(lists):
            area = shapely.intersection_all([shapely.MultiPoint(piece.corners).convex_hull for piece in pieces]).area
            lists["overlaps"].append({"between": [piece.name for piece in pieces], "area": area, "stress": -total})
        self._given.notes.extend(notes.reversed_bars(state.forces[:count], field.web.signs[:count]))

    def _lists(self, field: Field) -> Lists:
        pieces, count = field.pieces, len(field.web.bars)
        stress, sides = -1 / (field.width * self._thickness), field.web.sides(field.polygons)
        struts, ties = (np.flatnonzero(field.web.signs[:count] == sign).tolist() for sign in (-1, 1))
        areas = (norms(field.pulls) / self._fy).tolist()
        nodes = [(node, corners.tolist()) for node, corners in enumerate(field.polygons) if len(corners) > 1]
        acting = [member for member in range(count, len(field.pulls)) if (member, 1.0) in sides]
        return {
            "struts": [self._strut(bar, pieces[f"strut {bar}"], stress) for bar in struts],
            "ties": [{"bar": bar, "area": areas[bar], "anchors": pieces[f"tie {bar}"].tolist()} for bar in ties],
            "regions": [{"node": node, "polygon": corners, "stress": stress} for node, corners in nodes],
            "bearings": [self._bearing(member - count, sides[member, 1.0], field.pulls[member]) for member in acting],
        }

    def _strut(self, bar: int, corners: Floats, stress: float) -> Entry:
        width = float(norms(corners[1] - corners[0]))
        sizes = {"width": width, "area": width * self._thickness}
        return {"bar": bar, "polygon": corners.tolist(), "stress": stress, **sizes}

    def _bearing(self, index: int, side: Floats, force: Floats) -> Entry:
        entry, size, width = self._bearings[index], float(norms(force)), float(norms(side[1] - side[0]))
        area, way = width * self._thickness, unit_rows(force)
        common = {"member": self.problem.externals[index].name, "force": size, "vector": force.tolist()}
        common.update(width=width, area=area, ends=side.tolist())
        if entry.kind == "hanger":
            hanger = [entry.point.tolist(), side.mean(axis=0).tolist()]
            return {**common, "steel_area": size / self._fy, "hanger": hanger}
        contact = entry.contact(side, way)
        chord = contact[-1] - contact[0]
        friction = abs(float(chord @ way)) / (abs(float(cross(chord, way))) or 1.0)
        strut = {"polygon": np.vstack([side, contact]).tolist(), "stress": -size / (area or 1.0)}
        return {**common, "contact": contact[[0, -1]].tolist(), **strut, "friction": round(friction, 9)}
