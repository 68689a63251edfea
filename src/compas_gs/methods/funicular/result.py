"""The result of `funicular` through two or three points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, INK, MOTION, PAPER, TENSION, ZERO, color_of
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.drawing import load_marks
from compas_gs.drawing.scene import Construction, Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.io.sources import Loaded
from compas_gs.legacy.answer import structure_keys
from compas_gs.legacy.result import Settings, Solution
from compas_gs.legacy.study import Given, Rows, Study, sense, table
from compas_gs.methods.funicular import check as checks
from compas_gs.methods.funicular.beam_result import resultant_entry
from compas_gs.methods.funicular.certify import structure_check
from compas_gs.methods.funicular.constructions import funicular_steps
from compas_gs.methods.funicular.curve import Parabola, parabolas
from compas_gs.methods.funicular.loading import Loading
from compas_gs.methods.funicular.polygon import Condition, Polygon
from compas_gs.methods.funicular.redirect import Truss, redirect
from compas_gs.methods.funicular.strings import Forces, resultant
from compas_gs.model.model import Load, Model, Support
from compas_gs.notes import Note
from compas_gs.report import Block
from compas_gs.sheet import Item
from compas_gs.statics.independent import holding
from compas_gs.statics.state import checked_state


class Alternative(NamedTuple):
    name: str
    condition: Condition
    polygon: Polygon
    notes: list[Note]
    asked: Mapping[str, Any]
    """The file, with the keys of this shape."""


class Funicular(Study):
    """A polygon that carries its loads by axial force alone."""

    _key = (
        ("tension (+)", TENSION),
        ("compression (-)", COMPRESSION),
        ("load, reaction", EXTERNAL),
        ("closing string", ZERO),
    )

    def __init__(self, given: Given, loading: Loading, shown: Alternative, family: list[Alternative]) -> None:
        super().__init__(given, "Funicular")
        self._loading, self._shown, self._family, polygon = loading, shown, family, shown.polygon
        self.points: Floats = polygon.points
        self.forces: Floats = polygon.forces
        """One per segment. Tension is positive."""
        self.reactions: Floats = polygon.reactions
        self.largest_force: float = polygon.peak
        self.parabolas: list[Parabola] = parabolas(polygon, loading)
        count, self._truss = len(self.points), None
        chain = Truss(self.points, np.arange(count - 1)[:, None] + [0, 1], self.forces, polygon.loads)
        self._chain = self._solved(chain, count - 1)
        if "frame" in self._data:
            hinges = np.reshape(
                [shown.condition.value] * (shown.condition.kind == "through" and "rise" not in self._data), (-1, 2)
            )
            self._truss = redirect(polygon, np.array(self._data["frame"], float), self._data.get("cover", 0.0), hinges)
        if self._truss is not None and largest(self._truss.forces) > 20 * polygon.peak:
            problem = "The redirected forces are many times the thrust, because struts and ties have too little depth."
            self.notes.append(Note("warning", f"{problem} Widen the frame, or give less cover."))
        self.solution: Solution = self._chain if self._truss is None else self._solved(self._truss, 1)
        """The polygon, or the struts and ties that redirect it, as `solve` gives a structure."""
        self.residual: float = max(self._chain.residual, self.solution.residual)

    def _solved(self, truss: Truss, last: int) -> Solution:
        loads = tuple(Load(node, tuple(force)) for node, force in enumerate(truss.loads.tolist()) if any(force))
        model = Model(truss.nodes, truss.bars, (Support(0, "pin"), Support(last, "pin")), loads, units=self._units)
        model = replace(model, name=self._data.get("name"), plane=self._data.get("plane"))
        model = holding(model, truss.forces) if truss is self._truss else model
        return Solution.of_state(Loaded(model, path=self._source), checked_state(model, truss.forces), Settings())

    @property
    def model(self) -> dict[str, Any]:
        """The structure, which `solve` takes."""
        return self.solution.model

    def _checks(self) -> Iterator[Check]:
        loads, answer = checks.GivenLoads.of(self._data), self._answer()
        for _, _, found, _, asked in (self._shown, *self._family):
            shape = checks.Shape(found.points, found.forces, found.reactions, found.peak, found.corner_of)
            yield from checks.polygon(loads, shape, asked)
        yield structure_check(answer, checks.limit_at(self.points, float(norms(np.diff(self.points, axis=0)).min())))
        yield checks.resultant(loads, answer["resultant"], self.points)
        if "frame" in self._data:
            held = answer["redirected"] or answer
            yield checks.inside(self._data["frame"], np.array(held["nodes"]), np.array(held["bars"]))
            if held is not answer:
                yield structure_check(held)
                yield checks.same_actions(answer, held)

    def _answer(self) -> dict[str, Any]:
        polygon, best = self._shown.polygon, min((entry.polygon.load_path for entry in self._family), default=1.0)
        answer = {
            "points": self.points.tolist(),
            **structure_keys(self._chain._state),
            "pole": (0.0 - self.reactions[0]).tolist(),
            "largest_force": self.largest_force,
            "length": float(norms(np.diff(self.points, axis=0)).sum()),
            "load_path": self._chain.load_path._asdict(),
            "resultant": resultant_entry(resultant(Forces(self.points, polygon.loads))),
            "parabolas": [parabola._asdict() for parabola in self.parabolas],
            "residual": self.residual,
        }
        if self._family:
            answer["alternatives"] = [
                {
                    "name": name,
                    "points": other.points.tolist(),
                    "forces": other.forces.tolist(),
                    "load_path": other.load_path,
                    "ratio": other.load_path / best,
                }
                for name, _, other, *_ in self._family
            ]
        if "frame" in self._data:
            answer["redirected"] = None if self._truss is None else structure_keys(self.solution._state)
        return answer

    def _summary(self) -> list[str]:
        kind = "An arch" if self.forces.max() <= 0 else "A cable" if self.forces.min() >= 0 else "A line of thrust"
        number, (first, last) = wording.number, map(wording.vector, self.reactions)
        found = [
            (
                f"{kind} of {wording.count(len(self.forces), 'segment')}, "
                f"with a largest force of {number(self.largest_force)}."
            ),
            f"Reactions: A = {first} and B = {last}. Σ |F| L = {number(self._shown.polygon.load_path)}.",
        ]
        for start, apex, end, crown in self.parabolas[:6]:
            top = f" Its crown is at {wording.point(crown)}." if crown else ""
            ends = f"From {wording.point(start)} to {wording.point(end)}"
            found.append(f"{ends} it is a parabola whose tangents meet at {wording.point(apex)}.{top}")
        if self._truss is not None:
            ties, struts = int((self._truss.forces > 0).sum()), int((self._truss.forces < 0).sum())
            parts = f"{wording.count(struts, 'strut')} and {wording.count(ties, 'tie')}"
            found.append(
                f"It leaves the frame. Redirected by {parts}, Σ |F| L = {number(sum(self.solution.load_path))}."
            )
        elif "frame" in self._data:
            found.append("It stays inside the frame, and needs no redirection.")
        return found

    def _construction(self) -> tuple[str, Construction]:
        shown = self._shown
        scenes, sentences = funicular_steps(shown.polygon, self._loading, shown.condition, self._units)
        if "frame" in self._data:
            scenes[0].during(1, layer="Construction").ring(self._data["frame"], FAINT)
        if self._truss is not None:
            self._draw_truss(scenes[0].during(len(sentences) + 1, len(sentences) + 1), self._truss)
            sentences.append(
                "Where the line leaves the frame, ties on the far side and struts between bring it back inside."
            )
        return self._title, Construction(scenes, sentences)

    def _draw_truss(self, scene: Scene, truss: Truss) -> None:
        for ends, force in zip(truss.nodes[truss.bars], truss.forces.tolist()):
            text, width = (
                load_marks.short(force) * (len(truss.bars) <= 30),
                1 + 2.5 * abs(force) / largest(truss.forces),
            )
            scene.line(ends, color_of(force), width, text=text, value=force)
        for node in truss.nodes:
            scene.dot(node, "", INK, PAPER)

    def _scenes(self) -> list[Scene]:
        scenes, unit = self._construction()[1].scenes[:2], self._units.get("length", "")
        if self._truss is not None:
            scene = Scene("Redirected inside the frame", unit)
            scene.ring(self._data["frame"], FAINT, fill="#eeeeee")
            scene.line(self.points, MOTION, 1.0, dashed=True)
            self._draw_truss(scene, self._truss)
            for node, force in zip(self._truss.nodes, self._truss.loads):
                scene.force(node, force, EXTERNAL, length=24)
            for node, force in zip(self._truss.nodes, self.reactions):
                scene.force(node, force, EXTERNAL)
            scenes.append(scene)
        if self._family:
            scene = Scene("Alternatives, with Σ |F| L against the best", unit)
            for rank, (_, _, polygon, *_) in enumerate(self._family):
                ratio = polygon.load_path / self._family[0].polygon.load_path
                scene.line(polygon.points, color_of(polygon.forces[0]), 1.0 if rank else 2.6)
                scene.dot(polygon.points[len(polygon.points) // 2], f"{ratio:.0%}", color_of(polygon.forces[0]))
            scenes.append(scene)
        return scenes

    def _items(self) -> list[Item]:
        """The structure as `solve` draws it, so that the other commands go on from it."""
        form, _, *others = self._scenes()
        form.marks = [
            mark for mark in form.marks if mark.layer == "Construction" or (self._truss and mark.layer == "Funicular")
        ]
        family = [replace(scene, placed=True) for scene in others if scene.title.startswith("Alternatives")]
        return [*self.solution._contents().sheet().items, *scene_items([form, *family], self._data.get("plane"))]

    def _rows(self) -> Rows:
        lengths, ends = norms(np.diff(self.points, axis=0)).tolist(), self.points.tolist()
        rows = [[i, *ends[i], *ends[i + 1], lengths[i], f, sense(f)] for i, f in enumerate(self.forces.tolist())]
        return [["segment", "from x", "from y", "to x", "to y", "length", "force", "state"], *rows]

    def _details(self, rows: int | None) -> list[Block]:
        header, *body = self._rows()
        blocks = table(header, body, [row[-1] for row in body], rows)
        best = self._family[0].polygon.load_path if self._family else 1.0
        ranked = [
            [rank, name, polygon.peak, polygon.load_path, f"{polygon.load_path / best:.0%}"]
            for rank, (name, _, polygon, *_) in enumerate(self._family, 1)
        ]
        blocks += table(["rank", "alternative", "largest force", "Σ |F| L", "of best"], ranked)
        if self._truss is not None:
            members = zip(self._truss.nodes[self._truss.bars], self._truss.forces.tolist())
            cells = [[bar, *map(wording.point, ends), force] for bar, (ends, force) in enumerate(members)]
            blocks += table(["redirected bar", "from", "to", "force"], cells, [sense(row[-1]) for row in cells], rows)
        return blocks
