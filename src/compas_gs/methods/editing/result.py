"""The result of `edit` and `correct`."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compas_gs.core.arrays import Floats, largest
from compas_gs.methods.editing.notes import MissedPoint, Standing, on_missed_points, on_tangles
from compas_gs.methods.editing.reshape import Constraint, Reshaper
from compas_gs.methods.editing.tangles import tangles
from compas_gs.methods.truss.result import Solution
from compas_gs.model.model import Model
from compas_gs.notes import Note
from compas_gs.operation.result import frozen
from compas_gs.plain import Entry
from compas_gs.statics.structure import Structure


@dataclass(frozen=True, eq=False, repr=False)
class Edited(Solution):
    """A solution whose nodes were moved to meet some constraints.

    Attributes
    ----------
    verdict
        rigid, stable, neutral or unstable, as `stability` finds it in the plane.
    """

    verdict: str
    _standing: Standing
    _missed: list[MissedPoint]
    _given: Model
    """The model before it was edited."""
    _unknowns: Floats
    """Those of the `Reshaper`, where they meet the constraints."""
    _constraints: Sequence[Constraint]

    @cached_property
    def moves(self) -> Floats:
        """(nodes, 2) how each node moved."""
        return frozen(self._loaded.model.nodes - self._given.nodes)

    @property
    def missed_points(self) -> list[Entry]:
        """The force points that could only come near: `point`, the places `asked` and `reached`, and `distance`."""
        return [copy.deepcopy(point._asdict()) for point in self._missed]

    @property
    def freedom(self) -> int:
        """In how many independent ways the nodes could still move, with every constraint met."""
        return self._freedoms.shape[2]

    @property
    def free(self) -> list[Entry]:
        """The nodes that could still move: `{"node"}`, with `along` if only in one direction."""
        entries: list[Entry] = []
        for node, (shares, axes) in enumerate(zip(*np.linalg.eigh(self._freedoms @ self._freedoms.swapaxes(1, 2)))):
            if shares[0] > 1e-9:
                entries.append({"node": node})
            elif shares[1] > 1e-9:
                along = axes[:, 1] * np.sign(axes[np.abs(axes[:, 1]).argmax(), 1])
                entries.append({"node": node, "along": (along.round(9) + 0.0).tolist()})
        return entries

    @cached_property
    def _freedoms(self) -> Floats:
        """They depend only on the Jacobian, and so not on the forces and points from which a `Reshaper` starts."""
        figure = self._planar()
        reshaper = Reshaper(Structure(self._given), figure.spaces, self._state.values, figure.points, 1.0)
        return reshaper.freedoms(self._unknowns, self._constraints)

    @cached_property
    def _remarks(self) -> list[Note]:
        """The notes on the edit itself, which are shown first. That on stability leads."""
        missed = on_missed_points(self._missed, largest(self._state.values))
        return [self._standing.note, *missed, *on_tangles(tangles(self._given.nodes, self.nodes, self.bars))]

    @cached_property
    def _notes(self) -> list[Note]:
        """Warnings first. The verdict takes the place of the general warning about mechanisms."""
        kept = (note for note in super()._notes if note.code != "undriven_mechanism")
        return sorted([*self._remarks, *kept], key=lambda note: note.kind != "warning")

    def _answer(self) -> Entry:
        moved = {"moves": self.moves.tolist(), "freedom": self.freedom, "free": self.free}
        return {**super()._answer(), **moved, "verdict": self.verdict, "missed_points": self.missed_points}
