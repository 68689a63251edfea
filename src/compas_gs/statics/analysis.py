"""The analysis of a model: every load case and combination, solved and checked."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats
from compas_gs.errors import InputError
from compas_gs.model.model import Model
from compas_gs.statics.counts import Counts, count
from compas_gs.statics.independent import with_unit_values
from compas_gs.statics.refusal import refuse, require_sizes
from compas_gs.statics.state import Attempt, State
from compas_gs.statics.structure import Structure

ALL_LOADS = "all loads"


@dataclass(frozen=True, eq=False)
class Envelope:
    """The least and the greatest force in each bar over some states, and the state in which each occurs."""

    over: list[str]
    least: Floats
    greatest: Floats
    least_in: list[str]
    greatest_in: list[str]


class Analysis:
    """The states of a structure, by name, and the one that is shown."""

    SAVED = ("structure", "case", "unit_values", "states", "given")

    def __init__(
        self,
        structure: Structure,
        case: str | None,
        unit_values: bool,
        states: State | dict[str, State] | None = None,
        given: bool = True,
    ) -> None:
        """`states`, one for all cases or one for each, are taken as they are. They are `given` if not by `solve`."""
        names = [*structure.model.cases, *structure.model.combinations]
        if case is not None and case not in names:
            case = next((name for name in names if name.lower() == case.lower()), case)
        self.structure, self.case, self.unit_values = structure, case, unit_values
        self.given = given and states is not None
        self.factors = factors = load_states(structure.model, case)
        if not isinstance(states, dict):
            states = {name: states or self._solve(name, factors[name]) for name in factors}
        self.states = states
        self.shown = case or next(iter(structure.model.combinations), None) or next(reversed(self.states))

    @classmethod
    def of(cls, model: Model, case: str | None = None) -> Analysis:
        """Analyse a model, for unit values if it gives no force a size."""
        structure = Structure(model)
        united = None if structure.known.any() else with_unit_values(structure)
        return cls(structure if united is None else Structure(united), case, united is not None)

    def moved(self, nodes: Floats) -> Analysis:
        """The same analysis with the nodes elsewhere."""
        return Analysis(self.structure.moved(nodes), self.case, self.unit_values)

    def _solve(self, name: str, factors: dict[str, float] | None) -> State:
        given, unknown = self.structure.given(factors)
        require_sizes(self.structure, unknown)
        attempt = Attempt(self.structure, given, unknown)
        state = attempt.state()
        if state is None:
            raise refuse(attempt, "" if factors is None else f" under {wording.quoted(name)}")
        return state

    @property
    def state(self) -> State:
        return self.states[self.shown]

    @cached_property
    def counts(self) -> Counts:
        return count(self.structure)

    @cached_property
    def envelope(self) -> Envelope | None:
        """Over the combinations; if there are none, over the cases and their sum."""
        if len(self.states) < 2:
            return None
        over = list(self.structure.model.combinations or self.states)
        forces = np.array([self.states[name].forces for name in over])
        least_in, greatest_in = ([over[index] for index in indices] for indices in (forces.argmin(0), forces.argmax(0)))
        return Envelope(over, forces.min(axis=0), forces.max(axis=0), least_in, greatest_in)


def load_states(model: Model, wanted: str | None) -> dict[str, dict[str, float] | None]:
    """The factors of each state to solve."""
    cases = model.cases
    states: dict[str, dict[str, float] | None] = {case: {case: 1.0} for case in cases}
    states.update(model.combinations)
    if not model.combinations:
        states.setdefault(ALL_LOADS, None)
    if wanted is None:
        return states if len(cases) > 1 or model.combinations else {ALL_LOADS: None}
    if wanted not in states:
        message = f"There is no load case or combination {wording.quoted(wanted)}."
        raise InputError("unknown_case", f"{message} {wording.suggestion(wanted, states)}")
    return {wanted: states[wanted]}
