"""Hands a solution to the independent checks of stability."""

from __future__ import annotations

from collections.abc import Sequence

from compas_gs.legacy.result import Solution
from compas_gs.methods.stability.check import Stressed


def stressed(solution: Solution, restrained: Sequence[int] | None = None) -> Stressed:
    structure = solution._structure
    supports = [
        {key: value for key, value in support._asdict().items() if value is not None}
        for support in structure.model.supports
    ]
    arrays = solution.nodes, solution.bars, solution.forces
    return Stressed(*arrays, supports, solution.reactions, structure.frame.tolerance, restrained)
