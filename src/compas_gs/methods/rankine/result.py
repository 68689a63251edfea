"""The result of `rankine`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, largest
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.legacy import report as text
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.derived import Derived
from compas_gs.legacy.result import Settings, Solution
from compas_gs.methods.rankine.analysis import Found, model_of, realised
from compas_gs.methods.rankine.certify import checks
from compas_gs.methods.rankine.reciprocal import Reciprocal, vector_diagram
from compas_gs.methods.rankine.shapes import balanced
from compas_gs.report import Block, Paragraph

if TYPE_CHECKING:
    from compas.datastructures import VolMesh


class Rankine(Derived):
    """A structure in space, with a face of the force diagram square to each member."""

    def __init__(self, loaded: Loaded, found: Found, blend: float, basis: bool, motion: float | None) -> None:
        self._stages = [] if motion is None else [(part * motion, _along(found, part * motion)) for part in (0, 0.5, 1)]
        found = self._stages[-1][1] if self._stages else found
        state, lifted = found.state, found.lifted
        loaded = Loaded(model_of(state) if found.reciprocal else state.structure.model, loaded.notes, {}, loaded.path)
        super().__init__(Solution.of_state(loaded, state, Settings()))
        self._found, self._frame, self._blend, self._basis = found, state.frame, blend, basis
        self.heights: Floats | None = lifted and lifted.heights
        """The stress function at each node, and then at the point where the external forces meet."""
        self.counts = lifted and lifted.polytope.counts
        self.liftings = lifted and lifted.polytope.liftings.count

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        yield from checks(self)

    @property
    def freedoms(self) -> int | None:
        """For the form of force cells: in how many ways its bars' lengths can be chosen."""
        return self._found.forms and self._found.forms.freedoms

    @property
    def _reciprocal(self) -> Reciprocal:
        if self._found.reciprocal is None:
            raise InputError("wrong_kind", "This structure has only the vector-based force diagram, with no cells.")
        return self._found.reciprocal

    @cached_property
    def force_diagram(self) -> dict[str, Any]:
        """`points`, with `faces` for Rankine's diagram, or `edges` and `polygons` for the vector-based one."""
        if self._found.reciprocal is None:
            return vector_diagram(self._found.state)
        (points, rings), count = self._reciprocal, len(self.bars)
        faces = [
            {"corners": ring, **({"bar": i} if i < count else {"load": i - count})} for i, ring in enumerate(rings)
        ]
        return {"kind": "rankine", "points": points.tolist(), "faces": faces}

    @cached_property
    def form(self) -> VolMesh | None:
        """The cells of the form as a COMPAS VolMesh, if it has them."""
        lifted = self._found.lifted
        return lifted and _volmesh(lifted.polytope.nodes, lifted.polytope.complex.cells)

    @cached_property
    def force(self) -> VolMesh:
        """The force cells as a COMPAS VolMesh: one for each node."""
        return _volmesh(self._reciprocal.points, self._reciprocal.cells(self._frame))

    def minkowski(self, blend: float | None = None) -> list[Floats]:
        """The two end faces (2, k, 3) of each bar's prism. Without a blend, its volume is |T| L."""
        return self._reciprocal.prisms(self._frame, blend)

    def mechanisms_by_sliding(self) -> Floats:
        """(m, n, 3) a basis of the mechanisms, without the rigid motions. Spokes to an apex may come apart."""
        lifted = self._found.lifted
        return self._reciprocal.sliding(self._frame, lifted.real if lifted else len(self.bars))

    def to_dict(self) -> dict[str, Any]:
        found, answer = self._found, {**self._answer(), **self._found.facts, "force_diagram": self.force_diagram}
        if found.reciprocal is not None:
            prisms = zip(self.minkowski(), (self.forces * self._frame.lengths[: len(self.bars)]).tolist())
            answer["minkowski"] = [{"ends": ends.tolist(), "volume": volume} for ends, volume in prisms]
        if found.forms is not None:
            answer["freedoms"] = self.freedoms
        if found.lifted is not None:
            polytope, heights = found.lifted.polytope, found.lifted.heights
            answer.update(counts=self.counts, liftings=self.liftings, heights=heights.tolist())
            answer["independent_nodes"] = polytope.liftings.independent.tolist()
            corners = polytope.groups.corners[np.cumsum(polytope.groups.sizes) - 1]
            polar = np.einsum("ij,ij->i", self._reciprocal.points, polytope.nodes[corners]) - heights[corners]
            answer["force_heights"] = polar.tolist()
            answer.update({"lifting_basis": polytope.liftings.basis().tolist()} if self._basis else {})
        return answer

    def _summary(self) -> str:
        parts = [self._signs()]
        if self.counts and self.liftings is not None:
            sizes = ", ".join(f"{size} {name}" for name, size in self.counts.items())
            parts.append(f"The stress function has {sizes}, and {wording.count(self.liftings, 'independent lifting')}.")
        if self.freedoms is not None:
            parts.append(f"The form has {wording.count(self.freedoms, 'freedom')}, its scale included.")
        return " ".join(parts)

    def report(self, rows: int | None = 40) -> list[Block]:
        solution = self._solution
        heading = text.heading(solution._loaded.title, solution._structure.model)
        return [heading, Paragraph(self._summary()), *text.forces(solution, rows), *text.closing(solution, rows, self)]

    def _contents(self) -> Contents:
        from compas_gs.methods.rankine.figures import RankineFiles

        return RankineFiles(self)


def _along(found: Found, share: float) -> Found:
    """The structure a share of the way along its balanced motion."""
    lifted = found.lifted
    if lifted is None or lifted.external:
        raise InputError("invalid_option", "--motion needs a self-stressed structure, without loads.")
    noise = 1e-7 + 4 * lifted.polytope.tolerance / largest(np.ptp(lifted.polytope.nodes, axis=0))
    struts = lifted.polytope.bars[lifted.forces < -noise * largest(lifted.forces)]
    moved = realised(
        found.state.structure.model, lifted.reshaped(*balanced(lifted.polytope.nodes, struts, lifted.heights, share))
    )
    moved.facts = found.facts
    return moved


def _volmesh(points: Floats, cells: list[list[list[int]]]) -> VolMesh:
    from compas.datastructures import VolMesh

    return VolMesh.from_vertices_and_cells(
        points.tolist(), [[ring for ring in cell if len(ring) > 2] for cell in cells]
    )
