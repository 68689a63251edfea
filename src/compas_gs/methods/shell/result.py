"""The result of `shell`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Optional

import numpy as np

from compas_gs import diagrams
from compas_gs.core.arrays import Floats, largest, norms, sum_rows
from compas_gs.core.kinks import kink_forces
from compas_gs.core.polarity import polarity_matrix
from compas_gs.core.surface import Surface
from compas_gs.methods.airy.certify import checks as airy_checks
from compas_gs.methods.airy.lifting import state_of
from compas_gs.methods.airy.polyhedra import Polyhedron, airy_planes
from compas_gs.methods.airy.result import Airy, as_mesh
from compas_gs.methods.shell.sensitivity import Sensitivity
from compas_gs.methods.truss.derived import Derived, with_own_model
from compas_gs.methods.truss.result import Solution
from compas_gs.plain import Entry, copied


class Request(NamedTuple):
    """The shell file with the options put in, and the options that are no keys of it."""

    data: Entry
    lifts: dict[int, float]
    tension: bool


@dataclass(frozen=True, eq=False, repr=False)
class Shell(Derived):
    """A shell or a net in equilibrium, with axial forces only.

    Attributes
    ----------
    nodes : (nodes, 3)
    bars : (bars, 2)
        The two nodes of each.
    forces, force_densities : (bars,)
        Tension is positive. A force density is the force over the length.
    loads, reactions : (loads, 3) and (supports, 3)
        As they act on the structure. The point loads come first, and then one for each node that has an area.
    faces
        Rings of nodes. A net may have none.
    heights : (nodes,)
        The stress function, as it was scaled for the rise. None for a net.
    """

    faces: list[list[int]]
    force_densities: Floats
    heights: Optional[Floats]
    _scale: float
    """The factor on the stress function that gave the rise."""
    _sensitivity: Sensitivity
    _mesh_move: Optional[float]
    _request: Request
    _blend: float

    @property
    def sensitivity(self) -> Entry:
        """How far the shape moves when its input changes: `usable`, `tolerance`, `move`, `forces`, `loads`, `mesh`."""
        measures = {key: getattr(self._sensitivity, key) for key in ("tolerance", "move", "forces", "loads")}
        return {"usable": all(note.code != "too_sensitive" for note in self.notes), **measures, "mesh": self._mesh_move}

    @cached_property
    def mesh(self) -> diagrams.Mesh:
        """The shell as a COMPAS mesh, which has no edge for a bar that is the side of no face.

        Each edge has its `force` and `force_density`, and each vertex its `load`, `reaction` and `is_support`.
        """
        faces = Polyhedron(self.nodes, self.faces)
        mesh = as_mesh(faces, self.bars, force=self.forces, force_density=self.force_densities)
        loaded = np.array([load.node for load in self._state.structure.model.loads], int)
        loads = sum_rows(loaded, self.loads, len(self.nodes)).tolist()
        reactions = dict(zip(self._supports, self.reactions.tolist()))
        for node, load in enumerate(loads):
            values = [load, reactions.get(node, [0.0, 0.0, 0.0]), node in reactions]
            mesh.vertex_attributes(node, ["load", "reaction", "is_support"], values)
        return mesh

    @cached_property
    def airy(self) -> Optional[Airy]:
        """The plan with its horizontal forces, as `airy` gives it. None for a net."""
        return self._plan and self._plan._certified(airy_checks(self._plan, self.heights))

    @property
    def _supports(self) -> list[int]:
        return [support.node for support in self._state.structure.model.supports]

    @cached_property
    def _plan(self) -> Airy | None:
        """`airy` without its certificate, which the pictures do not need."""
        if self.heights is None:
            return None
        others = {"faces": self.faces, "heights": self.heights.tolist()}
        plan = replace(self._state.structure.model, nodes=self.nodes[:, :2].copy(), others=others)
        surface, is_fixed = Surface(plan.nodes, self.faces, plan.bars), np.isin(range(len(plan.nodes)), self._supports)
        forces, reactions = kink_forces(surface, surface.fit(self.heights)[0], is_fixed)
        held = np.flatnonzero(norms(reactions) > 1e-9 * largest(forces))
        state, spaces = state_of(plan, surface, forces, held, reactions[held])
        solution = Solution._of_state(replace(self._solution._loaded, model=state.structure.model), state, spaces)
        planes = airy_planes(state, spaces, self.heights)
        return Airy(solution, planes, polarity_matrix("paraboloid"), self._blend, None)

    def _answer(self) -> Entry:
        answer = {**super()._answer(), "faces": [list(face) for face in self.faces]}
        answer["force_densities"] = self.force_densities.tolist()
        if self.heights is not None:
            answer["heights"] = self.heights.tolist()
        return {**answer, "sensitivity": self.sensitivity}

    def _closing_keys(self, answer: Entry) -> Entry:
        data, lifts, tension = self._request
        keys = with_own_model(super()._closing_keys(answer), "shell", copied(data), answer)
        keys["source"]["options"] = {"lifts": {str(node): height for node, height in lifts.items()}, "tension": tension}
        return keys
