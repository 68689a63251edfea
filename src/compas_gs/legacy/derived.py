"""What the results that are built on a solution have in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.legacy.answer import structure_keys
from compas_gs.legacy.result import Solution
from compas_gs.legacy.output import Computed
from compas_gs.planar.polyhedra import Polyhedron

if TYPE_CHECKING:
    from compas.datastructures import Mesh


class Derived(Computed):
    """Has the arrays and figures of a `Solution`."""

    def __init__(self, solution: Solution) -> None:
        self._solution, self._source = solution, solution._source
        self.nodes, self.bars, self.forces = solution.nodes, solution.bars, solution.forces
        self.loads, self.reactions = solution.loads, solution.reactions
        self.load_path, self.residual, self.notes = solution.load_path, solution.residual, solution.notes

    @property
    def model(self) -> dict[str, Any]:
        """The model file that gives this result again."""
        return self._solution.model

    def _checks(self) -> Iterable[Check]:
        return self._solution.certificate

    def _signs(self) -> str:
        ties, struts = (wording.count(int(signs.sum()), "bar") for signs in (self.forces > 0, self.forces < 0))
        return f"{ties.capitalize()} in tension and {struts} in compression."

    def _answer(self) -> dict[str, Any]:
        model = self._solution._loaded.model
        optional = {"name": model.name, "units": dict(model.units), "plane": model.plane}
        return {
            **structure_keys(self._solution._state),
            "load_path": self.load_path._asdict(),
            "residual": self.residual,
            "certificate": [check.to_dict() for check in self.certificate],
            "notes": [note._asdict() for note in self.notes],
            **{key: value for key, value in optional.items() if value},
        }


def as_mesh(polyhedron: Polyhedron) -> Mesh:
    from compas.datastructures import Mesh

    return Mesh.from_vertices_and_faces(polyhedron.vertices.tolist(), polyhedron.faces)
