"""The base of a result that is built on a solution."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from compas_gs import diagrams
from compas_gs.io.answers import shortened
from compas_gs.methods.truss.result import Equilibrium, Solution, structure_keys
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.statics.state import State


@dataclass(frozen=True, eq=False, repr=False)
class Derived(Equilibrium):
    """A result with the arrays and the diagrams of a solution."""

    _solution: Solution

    @cached_property
    def _notes(self) -> list[Note]:
        return self._solution.notes

    @property
    def model(self) -> Entry:
        """The model file that gives this result again."""
        return self._solution.model

    @property
    def form(self) -> diagrams.FormDiagram:
        """The form diagram as a COMPAS graph, with each bar's `force`."""
        return self._solution.form

    @property
    def force(self) -> diagrams.ForceDiagram:
        """The force diagram as a COMPAS graph. Only a 2D structure has one."""
        return self._solution.force

    @property
    def _state(self) -> State:
        return self._solution._state

    @property
    def _path(self) -> Path | None:
        return self._solution._path

    def _answer(self) -> Entry:
        return {**structure_keys(self._state), "load_path": self.load_path._asdict(), "residual": self.residual}

    def _closing_keys(self, answer: Entry) -> Entry:
        return self._solution._closing_keys(answer)


def with_own_model(keys: Entry, operation: str, model: Entry, answer: Entry) -> Entry:
    """The closing keys of an answer whose operation goes on from a `model` that gives the forces in its own way.

    The other operations get the structure with its forces, and without the heights or force densities behind them.
    """
    source = {**keys["source"], "operation": operation, "model": shortened(model, answer)}
    structure = {key: value for key, value in source["structure"].items() if key not in ("heights", "force_densities")}
    return {**keys, "source": {**source, "structure": shortened(structure, answer)}}
