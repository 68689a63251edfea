"""The result of `stress-field`."""

from __future__ import annotations

import copy
from dataclasses import dataclass, field
from typing import ClassVar, Optional, Union

from compas_gs.core.arrays import Floats
from compas_gs.methods.stress_field.block import Block
from compas_gs.methods.stress_field.field import Field
from compas_gs.methods.stress_field.read import is_steel_given
from compas_gs.methods.stress_field.sketch import Fan
from compas_gs.methods.truss.result import Form, Solution
from compas_gs.model.model import Model
from compas_gs.operation.study import Study
from compas_gs.plain import Entry
from compas_gs.statics.state import State

CASE = "case_of_sketch"
"""The option under which an answer keeps its load case. Other operations get a structure that has no such case."""


@dataclass(frozen=True, eq=False, repr=False)
class StressField(Study):
    """A stress field in a wall, or a strut-and-tie model in a block. The lists hold the entries of the answer.

    Its `model` is the sketch. Its `form`, and what other operations get from it, is its `solution`.

    Attributes
    ----------
    load_factor
        The greatest at which a field was found to fit, with the `steel`.
    critical
        The nodes, struts and ties that hold that factor back.
    limit_field
        The `struts`, `ties`, `regions` and `bearings` under `load_factor` times the loads.
    solution
        The strut-and-tie model of the resultants under the loads. None unless the field is `feasible`.
    struts, ties, regions, bearings, overlaps, fans
        The field under the loads. They are empty unless it is `feasible`.
    nodes, bars, forces
        Those of the `solution`, or None. The sketch's come first. Tension is positive.
    loads, reactions
        The `node` and the `force` of each on the `solution`, or None.
    """

    _OPERATION: ClassVar[str] = "stress-field"
    _sketch: Form
    _elastic: State
    """That of the sketch, with its fans and with a node wherever struts cross."""
    _shown: Union[Field, Block, None]
    """The field under the loads or, if they do not fit, under the greatest that do."""
    _fans: list[Fan]
    load_factor: float
    critical: list[str]
    limit_field: dict[str, list[Entry]]
    solution: Optional[Solution]
    struts: list[Entry] = field(default_factory=list)
    ties: list[Entry] = field(default_factory=list)
    regions: list[Entry] = field(default_factory=list)
    bearings: list[Entry] = field(default_factory=list)
    overlaps: list[Entry] = field(default_factory=list)
    fans: list[Entry] = field(default_factory=list)
    nodes: Optional[list[list[float]]] = None
    bars: Optional[list[list[int]]] = None
    forces: Optional[list[float]] = None
    loads: Optional[list[Entry]] = None
    reactions: Optional[list[Entry]] = None

    @property
    def feasible(self) -> bool:
        """Whether a field fits under the loads as given."""
        return self.solution is not None

    @property
    def steel(self) -> str:
        """Whether the load factor is for the steel that was "given", or for "unlimited" steel."""
        return "given" if is_steel_given(self._given.data) else "unlimited"

    @property
    def bound(self) -> str:
        """What kind of bound on the collapse load the factor is: "lower" for a wall, and "none" for a block."""
        return "none" if self._is_block else "lower"

    @property
    def residual(self) -> Optional[float]:
        """The largest force out of balance at a node of the `solution`, over the largest force."""
        return None if self.solution is None else self.solution.residual

    @property
    def _is_block(self) -> bool:
        return self._elastic.structure.model.dimension == 3

    def _structure(self) -> tuple[Model, Floats] | None:
        return None if self.solution is None else (self.solution._loaded.model, self.solution.forces)

    def _answer(self) -> Entry:
        keys = ["feasible", "load_factor", "steel", "critical", "bound", "limit_field"]
        if self.feasible:
            keys += ["nodes", "bars", "forces", "loads", "reactions"]
            keys += ["struts", "ties", "regions", "bearings", "overlaps", "fans", "residual"]
        return copy.deepcopy({key: getattr(self, key) for key in keys})

    def _closing_keys(self, answer: Entry) -> Entry:
        keys = super()._closing_keys(answer)
        if self._sketch._settings.case:
            keys["source"]["options"] = {CASE: self._sketch._settings.case}
        return keys
