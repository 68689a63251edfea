"""Hands the user's input and the entries of a field to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import equilibrium
from compas_gs.methods.stress_field import check, check_block, check_wall
from compas_gs.methods.stress_field.bearings import SHALLOW
from compas_gs.methods.stress_field.block import Block
from compas_gs.methods.stress_field.check import End, Force, Given, Piece
from compas_gs.methods.stress_field.field import Field, Lists
from compas_gs.methods.stress_field.given import FieldInput
from compas_gs.methods.stress_field.wall import Steel
from compas_gs.statics.state import State


class Checker:
    def __init__(self, problem: FieldInput, steel: Steel) -> None:
        self._problem, self._model, self.given = problem, problem.state.structure.model, _given(problem, steel)

    @staticmethod
    def resultants(state: State) -> Check:
        model = state.structure.model
        at = [entry.node for entry in (*model.loads, *model.supports)]
        return equilibrium(state.frame.nodes, model.bars, state.forces, at, np.concatenate(state.externals))

    def line_loads(self) -> Iterator[Check]:
        if parts := [external for external in self._problem.externals if external.node < 0]:
            points, forces = [part.point for part in parts], [part.force for part in parts]
            yield check.line_loads(self._problem.data["line_loads"], points, forces)

    def admissible(self, field: Field | Block, lists: Lists) -> Iterator[Check]:
        """Every claim of a field, whose entries in the answer are the `lists`."""
        if isinstance(field, Field):
            yield from check_wall.admissible(lists, self.given, field.factor)
            return
        at = [external.node for external in self._problem.externals]
        yield equilibrium(field.nodes, self._model.bars, field.forces, at, field.externals)
        yield from check_block.faces(lists, field.forces, self.given)
        yield from check_block.lines(field.nodes[at], field.externals, self.given)
        yield from check_block.admissible(lists, self.given, field.factor)

    def overlaps(self, lists: Lists) -> list[tuple[list[Piece], float]]:
        """The pieces that lie on one another, with the greatest compression that they make together."""
        size, height = self.given.size, self.given.thickness
        checks, size = (check_wall, size) if self._model.dimension == 2 else (check_block, max(size, height))
        pieces = checks.pieces_of(lists)
        return [([pieces[at] for at in own], stress) for own, stress in checks.overlaps(pieces, size) if len(own) > 1]

    def overruns(self, lists: Lists) -> list[tuple[float, int]]:
        """How far each tie goes past an end of its steel, if that is more than a trifle, and its bar."""
        lengths = [(check.overrun(lists, end), end.bar) for end in self.given.ends]
        return [(length, bar) for length, bar in lengths if length > 1e-3 * self.given.size]


def _given(problem: FieldInput, steel: Steel) -> Given:
    data, model = problem.data, problem.state.structure.model
    concrete = data["outline"], data.get("openings", []), data["thickness"], data["fc"], data["fy"]
    ties = {bar: (area, steel.lines.get(bar)) for bar, area in (problem.ties or {}).items()}
    given = Given(*concrete, data.get("cover", 0.0), {}, None if problem.ties is None else ties)
    lines = [(np.array(load.force, float), None) for load in model.loads]
    lines += [(None, None if item.type == "pin" else np.array(item.direction, float)) for item in model.supports]
    deepest = SHALLOW * (given.size + (data["thickness"] if model.dimension == 3 else 0.0)) + problem.slack
    forces = {
        name: Force(point, *line, deepest if deep else problem.slack, plate, hanger)
        for (name, _, point, _, deep, plate, hanger), line in zip(problem.externals, lines)
    }
    names = [*(f"tie {bar}" for bar in range(len(model.bars))), *forces]
    ends = [End(bar, node, point, way, {names[at] for at in held}) for bar, node, point, way, held, _ in steel.stops]
    return given._replace(forces=forces, ends=ends)
