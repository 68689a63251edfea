"""The result of `yield-lines`, and its steps."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.colors import COMPRESSION
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.drawing.objects import mesh_item
from compas_gs.drawing.panels import Painter
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.drawing.solids import pieces_painter
from compas_gs.errors import InputError
from compas_gs.legacy.study import Given, Rows, Study, chosen, given_by
from compas_gs.methods.stress_field.run import strips
from compas_gs.methods.yield_lines import check as checks
from compas_gs.methods.yield_lines import scenes as slabs
from compas_gs.methods.yield_lines.moving import Mover
from compas_gs.methods.yield_lines.read import slab_data
from compas_gs.methods.yield_lines.schema import SlabFile
from compas_gs.methods.yield_lines.slab import Slab, freedoms, slab_of
from compas_gs.methods.yield_lines.yielding import Pattern, liftings
from compas_gs.model.model import in_space
from compas_gs.notes import Note
from compas_gs.sheet import Item
from compas_gs.wording import number

BOUND = (
    "A pattern gives only an upper bound, which is on the unsafe side: the slab may collapse at a far lower load, by "
    "another pattern. It is not a code check."
)
NEAR = 3e-3
"""The share of the slab within which a mechanism that does not quite fit is looked for."""


class YieldLines(Study):
    """The most that a slab can carry, by one pattern. The mechanism is scaled to a largest deflection of 1."""

    _key = slabs.KEY

    def __init__(self, given: Given) -> None:
        super().__init__(given, "Slab")
        slab = slab_of(given.data)
        self._pattern = pattern = Pattern(slab, given.data)
        if not pattern.rows(slab.nodes).external.any():
            raise InputError("missing_size", "The slab has no load. Give a pressure, loads or line_loads.")
        self.nodes: Floats = slab.nodes
        self.faces: list[list[int]] = slab.faces
        self.nearest: Floats | None = None
        """For a pattern that is not compatible: the nodes of the nearest one that is."""
        self._mover = Mover(pattern, freedoms(slab, None)[0])
        self.notes.extend(_repairs(slab))
        self._move()
        rows = pattern.rows(self.nodes)
        self.freedoms: int = liftings(rows)[0].shape[1]
        self.compatible: bool = self.freedoms > 0
        found = self._mover.collapse(self.nodes)
        self.load_factor: float | None = found and found[0]
        """The slab carries at most this times the loads. None if there is no mechanism that the loads work on."""
        self.lines: list[dict[str, Any]] = []
        self._planes: Floats | None = None
        self._offer: dict[str, Any] | None = None
        if found is not None:
            self._describe(found[1].reshape(-1, 3))
        elif not self.compatible:
            self.nearest = self._mover.nearest(self.nodes)
        if self.compatible and (locked := self._mover.locked(self.nodes, NEAR * pattern.size)):
            problem = f"A weaker mechanism nearly fits, at about {number(locked[0], 3)} times the loads."
            self.notes.append(Note("warning", f"{problem} If the coordinates are rounded, raise the tolerance."))
        if self.nearest is not None and (near := self._mover.collapse(self.nearest)):
            deflections = self._deflections(self.nearest, near[1].reshape(-1, 3))
            self._offer = {"nodes": self.nearest.tolist(), "load_factor": near[0], "deflections": deflections}

    def _move(self) -> None:
        slab, data = self._pattern.slab, self._data
        ways, stuck = freedoms(slab, None if data.get("optimise") else data.get("free", []))
        if len(stuck) and not data.get("optimise"):
            self.notes.append(
                Note(
                    "warning",
                    (
                        f"Moving {wording.named('node', stuck.tolist())} would change "
                        "the slab or its supports, so that is not done."
                    ),
                )
            )
        mover = Mover(self._pattern, ways)
        if not liftings(self._pattern.rows(self.nodes))[0].size:
            near = self._mover.nearest(self.nodes)
            near = (
                near
                if near is not None and largest(norms(near - self.nodes)) <= 2 * slab.tolerance
                else mover.nearest(self.nodes)
            )
            if near is None:
                return
            move = largest(norms(near - self.nodes))
            self.notes.append(
                Note(
                    "repair" if move <= 2 * slab.tolerance else "warning",
                    f"The pattern was compatible only after a move of {number(move, 3)}.",
                )
            )
            self.nodes = near
        self._unlock(mover)
        if ways.size:
            self.nodes, converged = mover.least_load(self.nodes)
            pairs = np.unique(np.sort(list(slab.owners), axis=1), axis=0)
            before, after = (norms(nodes[pairs[:, 0]] - nodes[pairs[:, 1]]) for nodes in (slab.nodes, self.nodes))
            for a, b in pairs[after < 2e-3 * before].tolist():
                problem = f"Nodes {a} and {b} ran together, so another pattern may give a lower load."
                self.notes.append(Note("warning", f"{problem} Try one with their line across the other way."))
            if not converged:
                self.notes.append(
                    Note("warning", "The search did not converge, so this pattern may give a lower load yet.")
                )

    def _unlock(self, free: Mover) -> None:
        """Take a weaker mechanism that the tolerance or the free nodes allow."""
        tolerance, near = self._pattern.slab.tolerance, NEAR * self._pattern.size
        for mover, reach in ((self._mover, 2 * tolerance), (free, near)):
            if (found := mover.unlocked(self.nodes, reach)) is not None:
                move, self.nodes = number(largest(norms(found - self.nodes)), 3), found
                kind = "warning" if mover is free else "repair"
                self.notes.append(Note(kind, f"The weakest mechanism was compatible only after a move of {move}."))

    def _describe(self, planes: Floats) -> None:
        pattern, nodes = self._pattern, self.nodes
        self._planes = planes = planes / max(
            largest(pattern.lifted(nodes[face]) @ plane) for face, plane in zip(self.faces, planes)
        )
        slopes, (normals, moments) = np.vstack([planes[:, :2], [0, 0]]) / pattern.size, pattern.turning(nodes)
        turns = np.einsum("ij,ij->i", slopes[pattern.lines[:, 2]] - slopes[pattern.lines[:, 3]], normals)
        turns[np.abs(turns) < 1e-7 / pattern.size] = 0.0
        for (a, b, left, right), turn, length, both in zip(
            pattern.lines.tolist(), turns.tolist(), pattern.lengths(nodes).tolist(), moments.T.tolist()
        ):
            kind, moment = "sagging" if turn > 0 else "hogging" if turn < 0 else "none", both[turn < 0]
            sizes = {"rotation": turn, "length": length, "moment": moment, "work": abs(turn) * length * moment}
            self.lines.append({"ends": [a, b], "faces": [left, None if right < 0 else right], "kind": kind, **sizes})
        if not any(line["work"] for line in self.lines):
            self.load_factor = 0.0
        if not turns.any():
            self.notes.append(Note("warning", "The slab moves without yielding: its supports do not hold it."))
        if turns.min(initial=0) < 0 and "hogging_moment" not in self._data:
            self.notes.append(Note("warning", "No hogging_moment is given, so the hogging lines take none."))

    def _deflections(self, nodes: Floats, planes: Floats) -> list[float]:
        deflections = np.zeros(len(nodes))
        for face, plane in zip(self.faces, planes):
            deflections[face] = self._pattern.lifted(nodes[face]) @ plane
        return ((deflections / largest(deflections)).round(14) + 0.0).tolist()

    def _answer(self) -> dict[str, Any]:
        found = {
            "meaning": self._headline(),
            "compatible": self.compatible,
            "freedoms": self.freedoms,
            "bound": "upper",
            "nodes": self.nodes.tolist(),
            "faces": self.faces,
        }
        if self._planes is not None:
            found.update(
                internal_work=sum(line["work"] for line in self.lines),
                external_work=float(self._pattern.rows(self.nodes).external @ self._planes.ravel()),
                deflections=self._deflections(self.nodes, self._planes),
                lines=self.lines,
            )
        return {**found, "load_factor": self.load_factor} if self.compatible else {**found, "nearest": self._offer}

    def _checks(self) -> Iterator[Check]:
        slab, answer = self._pattern.slab, self._answer()
        regions = checks.Regions(self._data, self.faces, slab.nodes, self.nodes, slab.tolerance)
        if self.load_factor is None:
            yield from checks.edges(regions)
        else:
            yield from checks.mechanism(regions, answer["deflections"], self.load_factor)
        yield from checks.freedoms(regions, self.freedoms, self.load_factor is not None)
        if self._offer:
            near = checks.Regions(self._data, self.faces, slab.nodes, self._offer["nodes"], slab.tolerance)
            yield from checks.mechanism(near, self._offer["deflections"], self._offer["load_factor"])

    def _headline(self) -> str:
        if not self.compatible:
            return "The pattern is not compatible: its regions cannot stay plane and joined as they turn."
        if self.load_factor is None:
            return "The loads do no work on this pattern, so it gives no bound."
        if not self.load_factor:
            return "The slab carries none of these loads: it has a mechanism that takes no work."
        return f"The slab carries at most {number(self.load_factor)} times the loads, and may carry far less."

    def _places(self, nodes: Floats, word: str, least: float) -> str:
        """The nodes that are further than a share of the slab from where they were drawn."""
        moved = np.flatnonzero(norms(nodes - self._pattern.slab.nodes) > least * self._pattern.size)
        return (
            wording.series(f"node {node} {word} {wording.point(nodes[node])}" for node in moved) if len(moved) else ""
        )

    def _summary(self) -> list[str]:
        found = [self._headline()]
        if self.nearest is not None and self._offer:
            found.append(
                f"The nearest compatible one that was found has {self._places(self.nearest, 'at', 1e-9)}. "
                f"It shows that the slab carries at most {number(self._offer['load_factor'])} times the loads."
            )
        elif not self.compatible:
            found.append("Found no compatible pattern near it. Add a line.")
        if self.load_factor and self.load_factor < 1 - 1e-5:
            found.append("So it does not carry these loads.")
        found.append(BOUND)
        if self.compatible:
            found.append(f"The pattern is compatible, with {wording.count(self.freedoms, 'degree')} of freedom.")
        if self.load_factor is not None:
            answer = self._answer()
            if self.freedoms > 1:
                found[-1] += " This is the weakest of its mechanisms that was found."
            found.append(
                f"For a largest deflection of 1, the internal work is {number(answer['internal_work'])} "
                f"and the external {number(answer['external_work'])}."
            )
            if moved := self._places(self.nodes, "to", 1e-5):
                found.append(f"Moved {moved}.")
        return found

    def _rows(self) -> Rows:
        keys = ("kind", "length", "rotation", "moment", "work")
        return [["from", "to", *keys], *([*line["ends"], *(line[key] for key in keys)] for line in self.lines)]

    def _scenes(self) -> list[Scene]:
        start = self._pattern.slab.nodes
        other = (
            self.nearest if self.nodes is start or largest(self.nodes - start) < 1e-3 * self._pattern.size else start
        )
        scenes = [slabs.pattern_scene(self._pattern, self.nodes, self.lines, other, self._units.get("length", ""))]
        return (
            scenes
            if self._planes is None
            else [*scenes, slabs.minkowski_scene(self.nodes, self.faces, self._planes[:, :2], self.lines)]
        )

    def _panels(self) -> list[tuple[str, Painter]]:
        pattern, *rest = super()._panels()
        if self._planes is None:
            return [pattern]
        pieces = [(corners, COMPRESSION) for corners in slabs.collapsed(self._pattern, self.nodes, self._planes)]
        return [pattern, ("Mechanism: the external work", pieces_painter(pieces, True)), *rest]

    def _items(self) -> list[Item]:
        shapes = [] if self._planes is None else slabs.collapsed(self._pattern, self.nodes, self._planes)
        scenes, (low, high) = self._scenes(), np.reshape(self._pattern.slab.area.bounds, (2, 2))
        scenes[0].during(0, layer="Pattern").label([low[0], high[1] + 0.08 * self._pattern.size], self._headline())
        return [
            *scene_items(scenes, self._data.get("plane")),
            *(
                mesh_item(in_space(ring, self._data.get("plane")), [range(len(ring))], "Collapsed shape")
                for ring in shapes
            ),
        ]


def _repairs(slab: Slab) -> list[Note]:
    count, notes = len(slab.drawn), []
    if len(slab.nodes) > count:
        added = wording.named("node", range(count, len(slab.nodes)))
        notes.append(Note("repair", f"Added {added}, where an edge ends part of the way along a side."))
    moved = np.flatnonzero(norms(slab.nodes[:count] - slab.drawn) > 1e-7 * slab.size)
    if len(moved):
        nodes = wording.named("node", moved.tolist())
        notes.append(Note("repair", f"Moved {nodes} onto a straight edge, by less than the tolerance."))
    return notes


def _merge(options: dict[str, Any], data: dict[str, Any]) -> dict[str, Any]:
    added = {
        "loads": [{"point": row[:2], "force": row[2]} for row in options.pop("point_loads", ())],
        "line_loads": strips(options.pop("line_loads", ())),
    }
    lists = {
        key: [*data.get(key, []), *rows] for key, rows in added.items() if rows and isinstance(data.get(key, []), list)
    }
    moments = {key: value[0] for key, value in options.items() if key.endswith("moment") and len(value) == 1}
    return {**data, **options, **moments, **lists}


def run_yield_lines(source: Any, options: Mapping[str, Any]) -> YieldLines:
    with given_by(source, SlabFile, slab_data, partial(_merge, chosen(options))) as given:
        return YieldLines(given)
