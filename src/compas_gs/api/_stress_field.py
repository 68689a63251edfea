"""The result of `stress-field`, and that of a plane wall."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.api._form import Form
from compas_gs.api._solution import Settings, Solution
from compas_gs.api._solve_answer import structure_keys
from compas_gs.api._solve_files import SolveFiles
from compas_gs.api._study import Given, Rows, Study, sense, table
from compas_gs.concrete import bearings, resultants
from compas_gs.concrete.fitting import Fit, Fitter
from compas_gs.concrete.sketch import RAYS, corrected, with_fans
from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.drawing import concrete, designs, panels
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.io.sources import Loaded
from compas_gs.model.model import Model
from compas_gs.planar.editing import holding
from compas_gs.planar.minkowski import Minkowski
from compas_gs.report import Block
from compas_gs.sheet import Item
from compas_gs.statics.state import State, checked_state
from compas_gs.wording import Note, number

BOUND = "A stress field is a safe lower bound on the collapse load, given enough ductility. It is not a code check."


class StressField(Study):
    """The lists hold the entries of the answer. They are empty unless the field is `feasible`."""

    def __init__(self, loaded: Loaded) -> None:
        super().__init__(Given(loaded.model.to_dict(), list(loaded.notes), loaded.path), "Stress field")
        self._loaded, self._bound = loaded, BOUND
        self.feasible: bool = False
        self.load_factor: float | None = 0.0
        """The greatest at which a field was found to fit."""
        self.critical: list[str] = []
        """The nodes, struts and ties that hold that factor back."""
        self.solution: Solution | None = None
        """The strut-and-tie model of the resultants, as `solve` gives a structure."""
        self.struts: list[dict[str, Any]] = []
        self.ties: list[dict[str, Any]] = []
        self.regions: list[dict[str, Any]] = []
        self.bearings: list[dict[str, Any]] = []
        self.overlaps: list[dict[str, Any]] = []
        self.fans: list[dict[str, Any]] = []

    def _conclude(self, state: State) -> None:
        model = holding(state.structure.model, state.forces)
        self.solution = Solution.of_state(
            Loaded(model, path=self._source), checked_state(model, state.forces), Settings()
        )
        pulled = enumerate(state.forces.tolist())
        self.ties = [{"bar": bar, "area": force / self._data["fy"]} for bar, force in pulled if force > 0]

    def _answer(self) -> dict[str, Any]:
        found = {
            "feasible": self.feasible,
            "load_factor": self.load_factor,
            "critical": self.critical,
            "bound": "lower",
        }
        if self.solution is None:
            return found
        lists = {key: getattr(self, key) for key in ("struts", "ties", "regions", "bearings", "overlaps", "fans")}
        return {**found, **structure_keys(self.solution._state), **lists, "residual": self.solution.residual}

    def _summary(self) -> list[str]:
        where = wording.series(self.critical)
        factor = number(self.load_factor or 0.0, 4)
        if self.solution is not None:
            lengths = self.solution._loaded.model.lengths
            steel = number(sum(tie["area"] * lengths[tie["bar"]] for tie in self.ties), 4)
            limit = [
                f"It was found to fit up to {factor} times the loads"
                + f", held back by {where}" * bool(self.critical)
                + "."
            ]
            return [
                f"The stress field fits. Its ties need a steel volume of {steel}.",
                *limit * bool(self.load_factor),
                self._bound,
            ]
        if self.load_factor:
            return [
                f"The stress field does not fit. It does at {factor} times the loads.",
                f"The concrete runs out at {where}.",
                self._bound,
            ]
        return [
            f"Found no stress field that fits, even under slight loads. The search failed at {where}.",
            self._bound,
        ]

    def _rows(self) -> Rows:
        struts, ties = ({entry["bar"]: entry for entry in entries} for entries in (self.struts, self.ties))
        rows: list[list[Any]] = [
            ["bar", "state", "force", "width", "strut area", "stress", "steel area", "within node"]
        ]
        for bar, force in enumerate([] if self.solution is None else self.solution.forces.tolist()):
            strut = struts.get(bar, {})
            sizes = [strut.get(key) for key in ("width", "area", "stress")]
            rows.append([bar, sense(force), force, *sizes, ties.get(bar, {}).get("area"), strut.get("node")])
        return rows

    def _details(self, rows: int | None) -> list[Block]:
        header, *body = self._rows()
        body = [row for row in body if row[-1] is None or rows is None]
        cells = [
            [entry["member"], entry["force"], entry.get("width"), entry["area"], entry.get("steel_area")]
            for entry in self.bearings
        ]
        bearings = table(
            ["bearing", "force", "width", "area", "steel to hang it"], cells, ["external"] * len(cells), rows
        )
        return [*table(header, body, [row[1] for row in body], rows), *bearings]

    def _items(self) -> list[Item]:
        """The sketch stays the form diagram, so that it can be changed and fitted again."""
        return [*Form(self._loaded)._contents().sheet().items, *super()._items()]


def member_name(model: Model, member: int) -> str:
    external = member - len(model.bars)
    return f"load {external}" if external < len(model.loads) else f"reaction {external - len(model.loads)}"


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
        total = Minkowski.of(self._first, first._planar().spaces, first._planar().points[:, ::-1] * [1, -1])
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
