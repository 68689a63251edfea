"""The result of `rankine`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Optional

from compas_gs import diagrams
from compas_gs.core.arrays import Floats, Ints, norms
from compas_gs.errors import InputError
from compas_gs.methods.rankine.forms import Forms
from compas_gs.methods.rankine.reciprocal import Reciprocal, vector_diagram
from compas_gs.methods.truss.derived import Derived, with_own_model
from compas_gs.operation.result import frozen
from compas_gs.plain import Entry
from compas_gs.planar.figure import ForceFigure


class StressFunction(NamedTuple):
    """The 4D stress function over the cells of the form.

    Attributes
    ----------
    nodes, heights : (nodes, 3) and (nodes,)
        Those of the structure, and then of any point where its external forces meet.
    bars, forces : (edges, 2) and (edges,)
        The edges of the cells. The first `real` are the given bars, and the others are spokes to an apex.
    force_heights : (points,)
        The polar stress function, at each point of the force diagram.
    independent, basis : (liftings,) and (liftings, nodes)
        Nodes whose heights can be chosen, and a lifting for each if that was asked for.
    """

    nodes: Floats
    heights: Floats
    cells: list[list[list[int]]]
    bars: Ints
    forces: Floats
    real: int
    force_heights: Floats
    counts: dict[str, int]
    independent: Ints
    basis: Floats | None


@dataclass(frozen=True, eq=False, repr=False)
class Rankine(Derived):
    """A structure in space, with a face of the force diagram square to each member. Arrays keep the model's order.

    Attributes
    ----------
    nodes : (nodes, 3)
    bars : (bars, 2)
        The two nodes of each.
    forces : (bars,)
        Tension is positive.
    loads, reactions : (loads, 3) and (supports, 3)
        As they act on the structure.
    """

    _reciprocal: Optional[Reciprocal]
    """None if there is only the vector-based diagram."""
    _function: Optional[StressFunction]
    _forms: Optional[Forms]
    """Those of the force cells, if the form was found from them."""
    _coned: Optional[dict[str, int]]
    _stages: list[tuple[float, Reciprocal]]
    """Along the balanced motion, each after its share of that."""
    _blend: float

    @property
    def heights(self) -> Optional[Floats]:
        """The stress function at each node, and then at the point where the external forces meet."""
        return self._function and frozen(self._function.heights)

    @property
    def counts(self) -> Optional[dict[str, int]]:
        """The stress function's `nodes`, `bars`, `faces` and `cells`, the outside included."""
        return self._function and dict(self._function.counts)

    @property
    def liftings(self) -> Optional[int]:
        """The number of independent liftings of the form's cells."""
        return self._function and len(self._function.independent)

    @property
    def freedoms(self) -> Optional[int]:
        """For the form of up to 500 force cells: in how many ways its bars' lengths can be chosen, scale included."""
        return self._forms and self._forms.freedoms

    @cached_property
    def force_diagram(self) -> Entry:
        """`points`, with `faces` for Rankine's diagram, or `edges` and `polygons` for the vector-based one."""
        return self._diagram()

    @cached_property
    def form(self) -> Optional[diagrams.VolMesh]:  # pyright: ignore[reportIncompatibleMethodOverride]
        """The cells of the form as a COMPAS VolMesh, if it has them. Each edge has its `bar` and its `force`.

        An edge to the point where the external forces meet has the force that it stands for, and no bar.
        """
        if self._function is None:
            return None
        function, count = self._function, len(self.bars)
        mesh = _volmesh(function.nodes, function.cells)
        mesh.update_default_edge_attributes(bar=None, force=0.0)
        forces = [*self.forces.tolist(), *function.forces[count:].tolist()]
        for bar, (edge, force) in enumerate(zip(function.bars.tolist(), forces)):
            mesh.edge_attributes(edge, ["bar", "force"], [bar if bar < count else None, force])
        return mesh

    @cached_property
    def force(self) -> diagrams.VolMesh:  # pyright: ignore[reportIncompatibleMethodOverride]
        """The force cells as a COMPAS VolMesh: one for each node. Each face has its `bar` or `load`, and its `force`.

        That of a load is its size. Two members with the same corners have one face, which names the later one.
        """
        reciprocal, forces = self._required_reciprocal(), [*self.forces.tolist(), *norms(self.loads).tolist()]
        mesh = _volmesh(reciprocal.points, reciprocal.cells())
        mesh.update_default_face_attributes(bar=None, load=None, force=0.0)
        members = {frozenset(ring): member for member, ring in enumerate(reciprocal.faces)}
        for face in mesh.faces():
            member = members[frozenset(mesh.halfface_vertices(face))]
            kind, number = self._member(member)
            mesh.face_attributes(face, [kind, "force"], [number, forces[member]])
        return mesh

    def minkowski(self, blend: Optional[float] = None) -> list[Floats]:
        """The two end faces (2, k, 3) of each bar's prism. Without a blend, its volume is |T| L."""
        return self._required_reciprocal().prisms(blend)

    def mechanisms_by_sliding(self) -> Floats:
        """(m, n, 3) a basis of the mechanisms, without the rigid motions. Spokes to an apex may come apart."""
        return self._required_reciprocal().sliding(self._function.real if self._function else len(self.bars))

    def _required_reciprocal(self) -> Reciprocal:
        if self._reciprocal is None:
            raise InputError("wrong_kind", "This structure has only the vector-based force diagram, with no cells.")
        return self._reciprocal

    def _member(self, face: int) -> tuple[str, int]:
        return ("bar", face) if face < len(self.bars) else ("load", face - len(self.bars))

    @cached_property
    def _vectors(self) -> ForceFigure:
        return vector_diagram(self._state)

    def _diagram(self) -> Entry:
        if self._reciprocal is None:
            return {**self._vectors.to_dict(), "kind": "vector"}
        rings = self._reciprocal.faces
        faces = [dict([("corners", list(ring)), self._member(face)]) for face, ring in enumerate(rings)]
        return {"kind": "rankine", "points": self._reciprocal.points.tolist(), "faces": faces}

    def _answer(self) -> Entry:
        answer, function = super()._answer(), self._function
        if self._coned is not None:
            answer["coned"] = dict(self._coned)
        answer["force_diagram"] = self._diagram()
        if self._reciprocal is not None:
            prisms = zip(self.minkowski(), (self.forces * self._state.frame.lengths[: len(self.bars)]).tolist())
            answer["minkowski"] = [{"ends": ends.tolist(), "volume": volume} for ends, volume in prisms]
        if self._forms is not None:
            answer["freedoms"] = self.freedoms
        if function is not None:
            answer.update(counts=self.counts, liftings=self.liftings, heights=function.heights.tolist())
            answer["independent_nodes"] = function.independent.tolist()
            answer["force_heights"] = function.force_heights.tolist()
            if function.basis is not None:
                answer["lifting_basis"] = function.basis.tolist()
        return answer

    def _closing_keys(self, answer: Entry) -> Entry:
        return with_own_model(super()._closing_keys(answer), "rankine", self.model, answer)


def _volmesh(points: Floats, cells: list[list[list[int]]]) -> diagrams.VolMesh:
    faces = [[ring for ring in cell if len(ring) > 2] for cell in cells]
    return diagrams.VolMesh.from_vertices_and_cells(points.tolist(), faces)
