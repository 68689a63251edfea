"""The result of `airy`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Optional

from compas_gs import diagrams
from compas_gs.core.arrays import Floats, Ints
from compas_gs.methods.airy.equivalent import Equivalent, equivalent_truss
from compas_gs.methods.airy.polyhedra import Polyhedron, force_polyhedron, form_polyhedron
from compas_gs.methods.truss.derived import Derived, with_own_model
from compas_gs.operation.result import frozen
from compas_gs.plain import Entry
from compas_gs.planar.figure import Spaces
from compas_gs.planar.minkowski import Minkowski


class Liftable(NamedTuple):
    """The nodes whose heights can be chosen, those that can be lifted alone, and any basis of the liftings."""

    independent: list[int]
    alone: list[int]
    basis: Floats | None


@dataclass(frozen=True, eq=False, repr=False)
class Airy(Derived):
    """A form, its force diagram, and the two polyhedra that project onto them. Arrays keep the model's order.

    Attributes
    ----------
    nodes : (nodes, 2)
    bars : (bars, 2)
        The two nodes of each.
    forces : (bars,)
        Tension is positive.
    loads, reactions : (loads, 2) and (supports, 2)
        As they act on the structure.
    planes : (spaces, 3)
        (a, b, c) of z = a x + b y + c for each point of the force diagram.
    """

    planes: Floats
    _polarity: Floats
    _blend: float
    _liftable: Optional[Liftable]

    @property
    def liftings(self) -> Optional[int]:
        """The number of independent liftings, if the model has faces."""
        return self._liftable and len(self._liftable.independent)

    @cached_property
    def equivalent(self) -> Equivalent:
        """The `nodes`, `bars` and `forces` of the self-stressed truss in which a funicular closes the loads."""
        return frozen(equivalent_truss(self._state, self._spaces))

    @cached_property
    def form_polyhedron(self) -> diagrams.Mesh:
        """The stress function, as a COMPAS mesh whose first vertices are the nodes.

        An edge that is a whole bar has its `force`. That of any other edge is None.
        """
        return as_mesh(self._form_polyhedron, self.bars, force=self.forces)

    @cached_property
    def force_polyhedron(self) -> diagrams.Mesh:
        """Its polar, as a COMPAS mesh with a vertex for each point of the force diagram."""
        return as_mesh(self._force_polyhedron, self.bars[:0])

    def minkowski(self, blend: float) -> Floats:
        """(r, 4, 2) the rectangles of the Minkowski sum, on the way from the form (0) to the force diagram (1)."""
        return self._minkowski.blended(blend)

    @property
    def _spaces(self) -> Spaces:
        return self._solution._planar().spaces

    @cached_property
    def _form_polyhedron(self) -> Polyhedron:
        return form_polyhedron(self._state, self._spaces, self.planes)

    @cached_property
    def _force_polyhedron(self) -> Polyhedron:
        return force_polyhedron(self._spaces, self.planes, self._polarity)

    @cached_property
    def _minkowski(self) -> Minkowski:
        return Minkowski.of(self._state, self._spaces, self.planes[:, :2])

    def _answer(self) -> Entry:
        total = self._minkowski
        rectangles = zip(total.bars.tolist(), (total.form + total.force).tolist(), total.areas.tolist())
        answer = {
            **super()._answer(),
            "force_diagram": self._solution._planar().to_dict(),
            "planes": self.planes.tolist(),
            "form_polyhedron": self._form_polyhedron.to_dict(),
            "force_polyhedron": self._force_polyhedron.to_dict(),
            "minkowski": [{"bar": bar, "corners": corners, "area": area} for bar, corners, area in rectangles],
            "equivalent": {key: value.tolist() for key, value in self.equivalent._asdict().items()},
        }
        if self._liftable is not None:
            independent, alone, basis = self._liftable
            answer.update(liftings=self.liftings, independent_nodes=list(independent), free_nodes=list(alone))
            if basis is not None:
                answer["lifting_basis"] = basis.tolist()
        return answer

    def _closing_keys(self, answer: Entry) -> Entry:
        keys = super()._closing_keys(answer)
        return with_own_model(keys, "airy", self.model, answer) if "heights" in keys["source"]["structure"] else keys


def as_mesh(polyhedron: Polyhedron, bars: Ints, **attributes: Floats) -> diagrams.Mesh:
    """A COMPAS mesh. The attributes have a number for each bar, and an edge gets the sum of those of its bars."""
    mesh = diagrams.Mesh.from_vertices_and_faces(polyhedron.vertices.tolist(), polyhedron.faces)
    mesh.update_default_edge_attributes(dict.fromkeys(attributes))
    for name, values in attributes.items():
        for (first, second), value in zip(bars.tolist(), values.tolist()):
            if second in mesh.halfedge[first]:
                mesh.edge_attribute((first, second), name, value + (mesh.edge_attribute((first, second), name) or 0.0))
    return mesh
