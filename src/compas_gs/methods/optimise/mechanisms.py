"""The mechanisms that a design is left with."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from compas_gs.core.arrays import Mask
from compas_gs.errors import CompasGSError
from compas_gs.methods.stability.operation import stability
from compas_gs.methods.truss.result import Solution
from compas_gs.operation.common import StructureOptions
from compas_gs.statics.analysis import load_states
from compas_gs.statics.counts import count
from compas_gs.statics.structure import Structure

CHECKED = 1500
"""The most bars for which the stability of the mechanisms is found."""


def shown_case(solution: Solution) -> StructureOptions:
    """The option that names the case that is shown, if the model has several."""
    return {"case": solution.case} if len(load_states(solution._loaded.model, None)) > 1 else {}


def verdict_on(solution: Solution) -> str | None:
    """That of `stability`. None if it gives none, or the structure is too large."""
    if not solution.mechanisms:
        return "rigid"
    with suppress(CompasGSError):
        if len(solution.bars) <= CHECKED:
            return stability(solution.model, **shown_case(solution)).verdict
    return None


def mechanisms_without(solution: Solution, idle: Mask) -> int:
    """How many there are without some bars, and without the nodes that only those reach."""
    if not idle.any():
        return solution.mechanisms
    model = solution._loaded.model
    bare = replace(model, bars=model.bars[~idle], prescribed=(), stiffness=None, bar_names=None, bar_lines=None)
    return max(count(Structure(bare)).mechanisms - model.dimension * (len(model.nodes) - len(np.unique(bare.bars))), 0)
