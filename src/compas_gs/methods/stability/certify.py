"""Hands a solution, and what is claimed of its stability, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats
from compas_gs.methods.stability.check import Stressed
from compas_gs.methods.stability.modes import verdict
from compas_gs.methods.stability.result import Stability
from compas_gs.methods.truss.result import Solution


def stressed(solution: Solution, restrained: Sequence[int] | None = None) -> Stressed:
    supports, tolerance = solution._structure.model.supports, solution._structure.frame.tolerance
    entries = [{key: value for key, value in item._asdict().items() if value is not None} for item in supports]
    return Stressed(solution.nodes, solution.bars, solution.forces, entries, solution.reactions, tolerance, restrained)


def checks(result: Stability, disturbance: tuple[Floats, Floats] | None) -> Iterator[Check]:
    """`disturbance` has the changes of length and the added loads to which the result gives the response."""
    structure, stiffness = stressed(result._solution, result._restrained), result._state.structure.model.stiffness
    yield from result._solution.certificate
    yield from structure.modes(result.modes)
    yield structure.verdict(result.verdict, result.modes)
    if result.elastic_modes:
        yield from structure.modes(result.elastic_modes, stiffness)
        yield structure.verdict(verdict(result.elastic_modes), result.elastic_modes, stiffness)
    if disturbance and result.displacements is not None and result.force_changes is not None:
        yield from structure.response(result.displacements, result.force_changes, *disturbance, stiffness)
