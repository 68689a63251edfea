"""The results of `funicular` for forces alone, and for a beam."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.colors import EXTERNAL, MOTION, ZERO
from compas_gs.core.arrays import Floats, norms
from compas_gs.drawing.scene import Construction, Scene
from compas_gs.legacy.study import Given, Rows, Study
from compas_gs.methods.funicular import check as funicular
from compas_gs.methods.funicular import check_beam as funicular_beam
from compas_gs.methods.funicular import strings
from compas_gs.methods.funicular.beam import find_beam
from compas_gs.methods.funicular.constructions import beam_steps, resultant_steps
from compas_gs.methods.funicular.loading import Loading

_KEY = (("load F, reaction R", EXTERNAL), ("trial funicular", MOTION), ("closing string, line of action", ZERO))


def resultant_entry(found: strings.Resultant) -> dict[str, Any]:
    point = None if found.point is None else found.point.tolist()
    return {"kind": found.kind, "force": found.force.tolist(), "point": point, "moment": found.moment}


class Resultant(Study):
    """What some forces in a plane amount to."""

    _key = _KEY

    def __init__(self, given: Given, loading: Loading) -> None:
        super().__init__(given, "Resultant")
        self._loading, self._found = loading, strings.resultant(loading.concentrated())
        self.kind: str = self._found.kind
        """force, couple or equilibrium."""
        self.force: Floats = self._found.force
        self.point: Floats | None = self._found.point
        """On the line of action of a force."""
        self.moment: float = self._found.moment
        """About the origin, anticlockwise."""

    def _checks(self) -> Iterator[Check]:
        yield funicular.resultant(funicular.GivenLoads.of(self._data), resultant_entry(self._found))

    def _answer(self) -> dict[str, Any]:
        return {"resultant": resultant_entry(self._found)}

    def _summary(self) -> list[str]:
        if self.point is not None:
            size = f"{wording.number(float(norms(self.force)))}, or {wording.vector(self.force)}"
            return [f"The resultant is a force of {size}, through {wording.point(self.point)}."]
        if self.kind == "couple":
            way = "anticlockwise" if self.moment > 0 else "clockwise"
            return [
                f"The forces are a couple of {wording.number(abs(self.moment))}, {way}. They have no resultant force."
            ]
        return ["The forces are in equilibrium: they have no resultant and no moment."]

    def _construction(self) -> tuple[str, Construction]:
        return self._title, resultant_steps(self._loading, self._found, self._units)

    def _scenes(self) -> list[Scene]:
        return self._construction()[1].scenes

    def _rows(self) -> Rows:
        forces = zip(*(part.tolist() for part in self._loading.concentrated()))
        rows = [[f"F{index}", *point, *vector] for index, (point, vector) in enumerate(forces)]
        place = [None, None] if self.point is None else self.point.tolist()
        return [["force", "x", "y", "fx", "fy"], *rows, ["resultant", *place, *self.force.tolist()]]


class Reactions(Study):
    """A beam or frame with its reactions and bending moments."""

    _key = _KEY

    def __init__(self, given: Given, loading: Loading) -> None:
        super().__init__(given, "Beam")
        self._loading, self._beam = loading, find_beam(given.data, loading, given.notes)
        self.reactions: Floats = self._beam.supports.vectors
        self.couples: Floats = self._beam.couples
        """The anticlockwise moment of each support on the beam."""
        self.stations: Floats = self._beam.points.reshape(-1, 2)
        self.moments: Floats = self._beam.moments.ravel()
        """At each station. Sagging is positive."""
        self.residual: float = self._beam.residual

    def _checks(self) -> Iterator[Check]:
        answer = self._answer()
        yield from funicular_beam.beam(self._data, answer)
        yield funicular.resultant(funicular.GivenLoads.of(self._data), answer["resultant"], self.stations)

    def _answer(self) -> dict[str, Any]:
        supports = zip(self._beam.supports.points.tolist(), self.reactions.tolist(), self.couples.tolist())
        extremes = {"greatest_moment": self._beam.extreme(1), "least_moment": self._beam.extreme(-1)}
        return {
            "reactions": [{"point": point, "force": force, "moment": moment} for point, force, moment in supports],
            **{key: {"moment": moment, "point": point.tolist()} for key, (moment, point) in extremes.items()},
            "stations": self.stations.tolist(),
            "moments": self.moments.tolist(),
            "resultant": resultant_entry(strings.resultant(self._beam.loads)),
            "indeterminacy": self._beam.degree,
            "residual": self.residual,
        }

    def _summary(self) -> list[str]:
        extremes = zip(("sagging", "hogging"), (self._beam.extreme(1), self._beam.extreme(-1)))
        moments = [
            f"{word} {wording.number(abs(size))} at {wording.point(at)}" for word, (size, at) in extremes if size
        ]
        reactions = wording.series(f"R{index} = {wording.vector(force)}" for index, force in enumerate(self.reactions))
        return [f"Reactions: {reactions}.", f"Largest bending moments: {wording.series(moments)}."]

    def _construction(self) -> tuple[str, Construction]:
        return self._title, beam_steps(self._beam, self._loading, self._data, self._units)

    def _scenes(self) -> list[Scene]:
        return self._construction()[1].scenes

    def _rows(self) -> Rows:
        supports = zip(self._data["supports"], self.reactions.tolist(), self.couples.tolist())
        rows = [
            [f"R{i}", entry["type"], *map(float, entry["point"]), *force, couple]
            for i, (entry, force, couple) in enumerate(supports)
        ]
        return [["reaction", "support", "x", "y", "fx", "fy", "moment"], *rows]
