"""What the searches in a wall and in a block have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats
from compas_gs.io.sources import Loaded
from compas_gs.methods.stress_field import notes
from compas_gs.methods.stress_field.block import Block
from compas_gs.methods.stress_field.certify import Checker
from compas_gs.methods.stress_field.field import Field, Lists
from compas_gs.methods.stress_field.given import FieldInput
from compas_gs.methods.stress_field.sketch import Fan
from compas_gs.methods.truss.result import Solution
from compas_gs.notes import Note
from compas_gs.operation.study import Given
from compas_gs.statics.independent import holding
from compas_gs.statics.state import State, checked_state

Fitted = TypeVar("Fitted", Field, Block)
FITS = 1 - 1e-7
"""The least load factor at which the loads fit. The rest is round-off."""


class Search(ABC, Generic[Fitted]):
    """`run` seeks the field under the greatest load and, if that is enough, the one under the loads as given.

    It takes only fields that pass the checks. The attributes that it fills are the fields of a `StressField`.
    """

    def __init__(self, given: Given, problem: FieldInput, kinds: list[str], depth: Callable[[Floats], float]) -> None:
        """`kinds` say how each external force enters, and `depth` how far a point is inside the concrete."""
        self._given, self.problem, self._kinds, self._steel = given, problem, kinds, problem.steel(kinds, depth)
        self.checker = Checker(problem, self._steel)
        self.load_factor = 0.0
        self.critical: list[str] = []
        self.limit_field: Lists = {}
        self.loaded_field: Lists = {}
        self.solution: Solution | None = None
        self.shown: Fitted | None = None
        self.fans: list[Fan] = []
        self._taken: list[tuple[Fitted, Lists]] = []
        """Each field that was found, with its entries. That under the loads comes first."""

    @abstractmethod
    def run(self) -> None: ...

    @abstractmethod
    def _lists(self, field: Fitted, /) -> Lists: ...

    def _admits(self, field: Fitted) -> bool:
        return all(check.holds for check in self.checker.admissible(field, self._lists(field)))

    def _show(self, field: Fitted) -> Lists:
        """Take a field into the answer and the pictures. Returns its entries."""
        self.shown, lists = field, self._lists(field)
        self._taken.insert(0, (field, lists))
        return lists

    def _solved(self, state: State) -> Solution:
        """The strut-and-tie model of some resultants, which gives the same forces when it is solved again."""
        model = holding(state.structure.model, state.forces)
        return Solution._of_state(Loaded(model, path=self._given.path), checked_state(model, state.forces))

    def remarks(self) -> Iterator[Note]:
        fields, problem = [(lists, field.factor) for field, lists in self._taken], self.problem
        yield from notes.sliding(fields, problem.data.get("friction", notes.FRICTION))
        yield from notes.cut_ties(fields, problem.state.forces[: len(problem.sketch.bars)] / problem.data["fy"])
        yield from notes.hangers(fields, problem.ties is not None)
        bare = [external.name for external, kind in zip(problem.externals, self._kinds) if kind == "embedded"]
        yield from notes.unhung(bare, self.solution is not None)
        yield from notes.placed(fields, set(problem.ties or ()) - set(self._steel.lines))
        yield from notes.anchored([found for lists, _ in fields for found in self.checker.overruns(lists)])

    def checks(self) -> Iterator[Check]:
        """Where no field was found, only the sketch is drawn, and nothing is claimed but its equilibrium."""
        if self.solution is not None or not self.limit_field:
            yield self.checker.resultants(self.problem.state if self.solution is None else self.solution._state)
        for field, lists in self._taken:
            yield from self.checker.admissible(field, lists)
        yield from self.checker.line_loads()
