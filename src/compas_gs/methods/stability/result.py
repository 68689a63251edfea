"""The result of `stability`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Optional

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Sparse
from compas_gs.errors import InputError
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import Mode, verdict
from compas_gs.methods.stability.prestress import Search
from compas_gs.methods.stability.routes import Routes
from compas_gs.methods.truss.derived import Derived
from compas_gs.notes import Note
from compas_gs.plain import Entry


@dataclass(frozen=True, eq=False, repr=False)
class Stability(Derived):
    """The mechanisms of a structure, and the stiffness that its forces give them. It has the arrays of a solution.

    Attributes
    ----------
    modes
        The lowest modes with rigid bars, lowest first. They are mechanisms.
    elastic_modes
        Those of the tangent stiffness, if the model has EA.
    search
        The outcome of the search for a prestress, if one was asked for.
    displacements, force_changes : (nodes, dimension) and (bars,)
        The response to changes of length and to added loads, if there is one.
    """

    modes: list[Mode]
    elastic_modes: Optional[list[Mode]]
    search: Optional[Search]
    displacements: Optional[Floats]
    force_changes: Optional[Floats]
    _restrained: Optional[list[int]]
    _remarks: list[Note]
    _shown: int
    """The mode that is drawn in detail."""
    _animate: bool

    @property
    def verdict(self) -> str:
        """rigid, stable, neutral or unstable: that of the worst mode with rigid bars."""
        return verdict(self.modes)

    @property
    def mechanisms(self) -> int:
        """How many there are, besides the rigid motions that are set apart."""
        return self._linkage.mechanisms

    @property
    def rigid_motions(self) -> int:
        """How many are set apart. A structure with supports has none."""
        return self._linkage.rigid.shape[1]

    @cached_property
    def stress_matrix(self) -> Sparse:
        """Guest's S, sparse, for the displacements of all nodes."""
        return self._linkage.stress_matrix(self.forces)

    @cached_property
    def tangent_stiffness(self) -> Sparse:
        """K = A Ĝ Aᵀ + S, sparse, for the displacements of all nodes. It needs the model's EA."""
        stiffness = self._state.structure.model.stiffness
        if stiffness is None:
            raise InputError("missing_key", "The tangent stiffness needs 'EA'. Add it to the model.")
        return self._linkage.tangent_stiffness(self.forces, stiffness)

    def mechanisms_by(self, route: str) -> Floats:
        """(m, n, 2) a basis of the mechanisms in the plane, by the route "airy", "williot" or "sliding"."""
        if route not in ("airy", "williot", "sliding"):
            raise InputError("invalid_option", f"The route is {wording.quoted(route)}. Give airy, williot or sliding.")
        return getattr(self._routes, route)()

    @cached_property
    def _linkage(self) -> Linkage:
        return Linkage(self._state, self._restrained)

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self._state, self._solution._planar().spaces)

    @cached_property
    def _notes(self) -> list[Note]:
        """Warnings first. The verdict takes the place of those on mechanisms and on the lack of loads."""
        kept = (note for note in self._solution.notes if note.code not in ("unloaded", "undriven_mechanism"))
        return sorted([*self._remarks, *kept], key=lambda note: note.kind != "warning")

    def _answer(self) -> Entry:
        counts = {"verdict": self.verdict, "mechanisms": self.mechanisms, "rigid_motions": self.rigid_motions}
        answer = {**super()._answer(), **counts, "modes": [_plain(mode) for mode in self.modes]}
        if self.elastic_modes is not None:
            answer["elastic_modes"] = [_plain(mode) for mode in self.elastic_modes]
        if self.search is not None:
            answer["search"] = _plain(self.search)
        if self.displacements is not None and self.force_changes is not None:
            answer.update(displacements=self.displacements.tolist(), force_changes=self.force_changes.tolist())
        return answer

    def _closing_keys(self, answer: Entry) -> Entry:
        """Where the forces come from force densities, the other operations get those forces in their place."""
        keys = super()._closing_keys(answer)
        if "forces" in (source := keys["source"]):
            source.update(operation="stability", model=dict(source["structure"]))
            del source["structure"]["force_densities"]
        return keys


def _plain(record: Mode | Search) -> Entry:
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in record._asdict().items()}
