"""The result of `yield-lines`."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Optional

from compas_gs import diagrams
from compas_gs.core.arrays import Floats
from compas_gs.methods.yield_lines.slab import slab_of
from compas_gs.methods.yield_lines.yielding import Pattern, kind_of
from compas_gs.model.model import in_space
from compas_gs.operation.study import Study
from compas_gs.plain import Entry
from compas_gs.wording import number


@dataclass(frozen=True, eq=False, repr=False)
class YieldLines(Study):
    """The most that a slab can carry, by one pattern. The mechanism is scaled to a largest deflection of 1.

    Attributes
    ----------
    nodes : (nodes, 2)
        As moved.
    faces
        The nodes of each rigid region, anticlockwise.
    freedoms
        The number of independent mechanisms of the pattern.
    load_factor
        The slab carries at most this times the loads. None if there is no mechanism that the loads work on.
    lines
        The `ends`, `faces`, `kind`, `rotation`, `length`, `moment` and `work` of each yield line of that mechanism.
    deflections
        Of each node in that mechanism, downwards.
    external_work
        That of the loads in that mechanism.
    nearest : (nodes, 2)
        For a pattern that is not compatible: the nodes of the nearest one that is, if one was found.
    """

    _OPERATION: ClassVar[str] = "yield-lines"
    nodes: Floats
    faces: list[list[int]]
    freedoms: int
    load_factor: Optional[float]
    lines: list[Entry]
    deflections: Optional[list[float]] = None
    external_work: Optional[float] = None
    nearest: Optional[Floats] = None
    _planes: Optional[Floats] = None
    """(faces, 3) the mechanism, as `yielding` has it."""
    _offer: Optional[Entry] = None
    """The `nodes`, `load_factor` and `deflections` of the nearest compatible pattern."""

    @property
    def compatible(self) -> bool:
        """Whether the regions can turn while they stay plane, joined and on their supports."""
        return self.freedoms > 0

    @property
    def bound(self) -> str:
        """Always "upper": the slab may collapse at a lower load than `load_factor` says."""
        return "upper"

    @property
    def internal_work(self) -> Optional[float]:
        """That of all the yield lines."""
        return None if self.load_factor is None else sum(line["work"] for line in self.lines)

    @property
    def meaning(self) -> str:
        """What the result shows, in a sentence."""
        if not self.compatible:
            return "The pattern is not compatible: its regions cannot stay plane and joined as they turn."
        if self.load_factor is None:
            return "The loads do no work on this pattern, so it gives no bound."
        if not self.load_factor:
            return "The slab carries none of these loads: it has a mechanism that takes no work."
        return f"The slab carries at most {number(self.load_factor)} times the loads, and may carry far less."

    @cached_property
    def mesh(self) -> diagrams.Mesh:
        """The regions as a COMPAS mesh that lies where the slab does. Openings are not cut out of it.

        Each vertex has its `deflection`, and each edge its `rotation` and its `kind`: "sagging", "hogging" or "none".
        Along a clamped wall inside the slab, the rotation is the sum of those on its two sides.
        """
        points = in_space(self.nodes, self._given.data.get("plane"))
        mesh = diagrams.Mesh.from_vertices_and_faces(points.tolist(), self.faces)
        mesh.update_default_vertex_attributes(deflection=0.0)
        mesh.update_default_edge_attributes(kind="none", rotation=0.0)
        for node, deflection in enumerate(self.deflections or ()):
            mesh.vertex_attribute(node, "deflection", deflection)
        for line in self.lines:
            rotation = mesh.edge_attribute(tuple(line["ends"]), "rotation") + line["rotation"]
            mesh.edge_attributes(tuple(line["ends"]), ["kind", "rotation"], [kind_of(rotation), rotation])
        return mesh

    @property
    def form(self) -> diagrams.Mesh:  # pyright: ignore[reportIncompatibleVariableOverride]
        """The same as `mesh`. A slab has no bars."""
        return self.mesh

    @cached_property
    def _pattern(self) -> Pattern:
        return Pattern(slab_of(self._given.data), self._given.data)

    def _answer(self) -> Entry:
        keys = ["meaning", "compatible", "freedoms", "bound", "nodes", "faces"]
        if self.load_factor is not None:
            keys += ["internal_work", "external_work", "deflections", "lines"]
        answer = {**{key: getattr(self, key) for key in keys}, "nodes": self.nodes.tolist()}
        answer.update({"load_factor": self.load_factor} if self.compatible else {"nearest": self._offer})
        return copy.deepcopy(answer)
