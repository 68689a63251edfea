"""The result of `stress-field` for a plane wall."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.api._concrete.field import StressField, member_name
from compas_gs.api._solve.files import SolveFiles
from compas_gs.api._solve.solution import Settings, Solution
from compas_gs.concrete import bearings, resultants
from compas_gs.concrete.fitting import Fit, Fitter
from compas_gs.concrete.sketch import RAYS, corrected, with_fans
from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.drawing import concrete, designs, panels
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.io.sources import Loaded
from compas_gs.model.model import Model
from compas_gs.wording import Note, number


class StressWall(StressField):
    def __init__(self, loaded: Loaded, sketch: Model, area: shapely.Polygon) -> None:
        super().__init__(loaded)
        self._area = area
        fanned, notes, points, fit = self._fitted(sketch, RAYS[0])
        if fit.field is None and self._fans:
            fanned, notes, points, fit = self._fitted(sketch, RAYS[1])
        sketch, self.notes = fanned, self.notes + notes
        self._field, self.load_factor, self.critical = fit
        self.feasible = fit.field is not None and fit.field.factor == 1
        self._stubs: list[tuple[Floats, Floats, Floats | None]] = []
        if fit.field is None:
            return
        sides, count = fit.field.web.sides(fit.field.polygons), len(sketch.bars)
        members = [member for member in range(count, len(fit.field.pulls)) if (member, 1.0) in sides]
        for member in members:
            side, force = sides[member, 1.0][2], fit.field.pulls[member]
            self._stubs.append((side, force, bearings.band(points[member - count], side, force, area)))
        if self.feasible:
            self._measure(sketch, members)

    def _fitted(self, sketch: Model, rays: int) -> tuple[Model, list[Note], Floats, Fit]:
        data, notes = self._data, []
        sketch, self._fans = with_fans(sketch, data.get("line_loads", []), self._area, rays)
        self._first = corrected(sketch, notes)
        points = sketch.nodes[[entry.node for entry in (*sketch.loads, *sketch.supports)]]
        fitter = Fitter(self._first, points, self._area, 1 / (data["fc"] * data["thickness"]), data.get("cover", 0.0))
        return sketch, notes, points, fitter.fit()

    def _measure(self, sketch: Model, members: list[int]) -> None:
        field, fc, thickness = self._field, self._data["fc"], self._data["thickness"]
        assert field is not None
        state, joints = resultants.resultants(field, sketch, self._area)
        self._conclude(state)
        pieces, count = field.pieces, len(sketch.bars)
        shapes = {bar: (pieces[f"strut {bar}"], {}) for bar in np.flatnonzero(field.web.signs < 0).tolist()}
        shapes.update(
            {bar: (ends[[0, 1, 1, 0]], {"node": node}) for bar, (_, _, node, ends) in enumerate(joints.links, count)}
        )
        for bar, (corners, more) in shapes.items():
            width = float(norms(corners[1] - corners[0]))
            self.struts.append(
                {
                    "bar": bar,
                    "polygon": corners.tolist(),
                    "stress": -fc,
                    "width": width,
                    "area": width * thickness,
                    **more,
                }
            )
        for tie in self.ties:
            tie["anchors"] = pieces.get(f"tie {tie['bar']}", state.frame.nodes[state.frame.bars[tie["bar"]]]).tolist()
        self.regions = [
            {"node": node, "polygon": corners.tolist(), "stress": -fc}
            for node, corners in enumerate(field.polygons)
            if len(corners) > 1
        ]
        for member, (side, force, stub) in zip(members, self._stubs):
            size, width = float(norms(force)), float(norms(side[1] - side[0]))
            more = {"steel_area": size / self._data["fy"]} if stub is None else {"contact": stub[2:].tolist()}
            if stub is not None and not bearings.is_clear(stub, self._area):
                problem = (
                    f"The strut from the surface to the node of {member_name(sketch, member)} leaves the concrete."
                )
                self.notes.append(Note("warning", f"{problem} The bound does not hold there: draw that strut."))
            self.bearings.append(
                {
                    "member": member_name(sketch, member),
                    "force": size,
                    "width": width,
                    "area": width * thickness,
                    "ends": side.tolist(),
                    **more,
                }
            )
        for fan, outline in zip(self._fans, self._fan_outlines()):
            load = float(norms(field.pulls[fan.bars].sum(axis=0)))
            spread = abs(
                float((fan.ends[1] - fan.ends[0]) @ (unit_rows(field.pulls[fan.bars].sum(axis=0))[::-1] * [1, -1]))
            )
            self.fans.append(
                {
                    "bars": fan.bars,
                    "polygon": outline.tolist(),
                    "stresses": [-min(load / (spread * thickness), fc), -fc],
                }
            )
        self.overlaps = resultants.overlaps(field, fc)
        for entry in self.overlaps[:8]:
            problem = (
                f"{wording.series(entry['between']).capitalize()} overlap, "
                f"where the stress is {number(entry['stress'], 4)}."
            )
            self.notes.append(Note("warning", f"{problem} The bound does not hold there: put a node where they cross."))
        turned = np.flatnonzero(state.forces[:count] * field.web.signs < 0).tolist()
        if turned:
            self.notes.append(
                Note(
                    "warning",
                    (
                        f"The resultants pass one another along {wording.named('bar', turned)}, "
                        "whose sign is so reversed. Join its two nodes."
                    ),
                )
            )
        if self._fans:
            self.notes.append(
                Note("info", "Each fan is a few struts. The line load is taken to reach them without further steel.")
            )
        if self._loaded.model.prescribed:
            self.notes.append(Note("warning", "Prescribed forces were only a start: they change as the nodes move."))

    def _fan_outlines(self) -> list[Floats]:
        pieces = self._field.pieces if self._field else {}
        rays = ([pieces[f"strut {bar}"] for bar in fan.bars if f"strut {bar}" in pieces] for fan in self._fans)
        hulls = (shapely.MultiPoint(np.concatenate([fan.ends, *own])).convex_hull for fan, own in zip(self._fans, rays))
        return [shapely.get_coordinates(hull)[:-1] for hull in hulls]

    def _scenes(self) -> list[Scene]:
        factor = "" if self.feasible or not self.load_factor else f", at {number(self.load_factor, 4)} times the loads"
        scene = Scene(f"Stress field{factor}", self._units.get("length", ""), placed=True)
        concrete.draw_concrete(scene, self._area)
        if self._field is None:
            concrete.draw_sketch(scene, self._first, self.critical)
        else:
            concrete.draw_field(
                scene, self._field, self._stubs, self._fan_outlines(), () if self.feasible else self.critical
            )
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
