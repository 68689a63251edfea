"""The words and the tables of a funicular, a beam and a resultant."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, norms
from compas_gs.methods.funicular.result import Funicular, Reactions, Resultant
from compas_gs.operation.study_views import StudyReport
from compas_gs.operation.views import sense, table
from compas_gs.plain import Rows
from compas_gs.report import Block
from compas_gs.wording import number


def _reactions(forces: Floats) -> str:
    listed = wording.series(f"reaction {index} = {wording.vector(force)}" for index, force in enumerate(forces))
    return f"The supports give {listed}."


class FunicularReport(StudyReport[Funicular]):
    def summary(self) -> list[str]:
        result, forces, truss = self.result, self.result.forces, self.result._truss
        kind = "An arch" if forces.max() <= 0 else "A cable" if forces.min() >= 0 else "A line of thrust"
        segments = wording.count(len(forces), "segment")
        lines = [
            f"{kind} of {segments}, with a largest force of {number(result.largest_force)}.",
            f"{_reactions(result.reactions)} Σ |F| L = {number(result._shown.polygon.load_path)}.",
        ]
        for start, apex, end, crown in result.parabolas[:6]:
            top = f" Its crown is at {wording.point(crown)}." if crown else ""
            ends = f"From {wording.point(start)} to {wording.point(end)}"
            lines.append(f"{ends} it is a parabola whose tangents meet at {wording.point(apex)}.{top}")
        if truss is not None:
            ties, struts = int((truss.forces > 0).sum()), int((truss.forces < 0).sum())
            parts = f"{wording.count(struts, 'strut')} and {wording.count(ties, 'tie')}"
            load_path = number(sum(result._built.load_path))
            lines.append(f"It leaves the outline. Redirected by {parts}, Σ |F| L = {load_path}.")
        elif "frame" in result._given.data:
            lines.append("It stays inside the outline, and needs no redirection.")
        return lines

    def table(self) -> Rows:
        lengths, ends = norms(np.diff(self.result.points, axis=0)).tolist(), self.result.nodes
        rows = [[i, *ends[i], *ends[i + 1], lengths[i], f, sense(f)] for i, f in enumerate(self.result.forces.tolist())]
        return [["segment", "from x", "from y", "to x", "to y", "length", "force", "state"], *rows]

    def details(self, rows: int | None) -> list[Block]:
        (header, *body), family, truss = self.table(), self.result._family, self.result._truss
        blocks = table(list(map(str, header)), body, [str(row[-1]) for row in body], rows)
        ranked = [
            [rank, name, polygon.peak, polygon.load_path, f"{polygon.load_path / family[0].polygon.load_path:.0%}"]
            for rank, (name, _, polygon) in enumerate(family, 1)
        ]
        blocks += table(["rank", "alternative", "largest force", "Σ |F| L", "of best"], ranked)
        if truss is not None:
            members = zip(truss.nodes[truss.bars], truss.forces.tolist())
            cells = [[bar, *map(wording.point, ends), force] for bar, (ends, force) in enumerate(members)]
            blocks += table(["redirected bar", "from", "to", "force"], cells, [sense(row[-1]) for row in cells], rows)
        return blocks


class ReactionsReport(StudyReport[Reactions]):
    def summary(self) -> list[str]:
        moments = [
            f"{word} {number(abs(extreme['moment']))} at {wording.point(extreme['point'])}"
            for word, extreme in (("sagging", self.result.greatest_moment), ("hogging", self.result.least_moment))
            if extreme["moment"]
        ]
        return [_reactions(self.result.reactions), f"Largest bending moments: {wording.series(moments)}."]

    def table(self) -> Rows:
        result = self.result
        supports = zip(result._given.data["supports"], result.reactions.tolist(), result.couples.tolist())
        rows = [
            [f"reaction {index}", entry["type"], *map(float, entry["point"]), *force, couple]
            for index, (entry, force, couple) in enumerate(supports)
        ]
        return [["reaction", "support", "x", "y", "fx", "fy", "moment"], *rows]


class ResultantReport(StudyReport[Resultant]):
    def summary(self) -> list[str]:
        result = self.result
        if result.point is not None:
            size = f"{number(float(norms(result.force)))}, or {wording.vector(result.force)}"
            return [f"The resultant is a force of {size}, through {wording.point(result.point)}."]
        if result.kind == "couple":
            way = "anticlockwise" if result.moment > 0 else "clockwise"
            return [f"The forces are a couple of {number(abs(result.moment))}, {way}. They have no resultant force."]
        return ["The forces are in equilibrium: they have no resultant and no moment."]

    def table(self) -> Rows:
        forces = np.hstack(self.result._loading.concentrated()).tolist()
        rows = [[f"F{index}", *force] for index, force in enumerate(forces)]
        place = self.result.resultant["point"] or [None, None]
        return [["force", "x", "y", "fx", "fy"], *rows, ["resultant", *place, *self.result.force.tolist()]]
