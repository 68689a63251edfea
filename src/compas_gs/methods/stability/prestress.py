"""The state to be checked: as solved, from force densities, or with a prestress that was searched for."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from compas_gs.core.adjust import adjust
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import rigid_bar_modes, verdict
from compas_gs.model.model import Model
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.state import State, completed_state
from compas_gs.statics.structure import Structure


def analysed(model: Model, case: str | None) -> Analysis:
    """As `solve` does, but it invents no prestress: the sign of one would decide the verdict."""
    if "force_densities" not in model.others or model.prescribed:
        external = model.loads or any(support.type == "leaf" for support in model.supports)
        return Analysis.of(model, case) if external else Analysis(Structure(model), case, False)
    if len(model.others["force_densities"]) != len(model.bars) or len(states := load_states(model, case)) > 1:
        raise InputError("invalid_value", "force_densities need one number per bar, and one set of loads.")
    state = completed_state(model, np.array(model.others["force_densities"]) * model.lengths, *states.values())
    structure, values, unknown = state.structure, state.values, state.unknown
    tolerance = structure.frame.tolerance
    near = None if state.residual < 1e-6 else adjust(structure.frame, values, unknown, 10 * tolerance)
    if near is not None and near.distance <= tolerance and largest(near.forces - values) < 0.05 * largest(values):
        state = State(structure, near.frame, near.forces, unknown, near.distance, state.residual)
    if not state.residual < 1e-6:
        node = model.describe_node(int(norms(structure.frame.resultants(values)).argmax()))
        remedy = "Find their shape with shell, or give a `tolerance`."
        raise EquilibriumError("mechanism", f"The force_densities do not balance at {node}. {remedy}")
    return Analysis(structure, case, False, state)


def slack_cables(forces: Floats, cables: Sequence[int]) -> list[int]:
    tolerance = 1e-9 * largest(forces)
    return [bar for bar in cables if forces[bar] <= tolerance]


def serves(linkage: Linkage, forces: Floats, cables: Sequence[int]) -> bool:
    """Whether the forces keep the cables taut and stiffen every mechanism."""
    return not slack_cables(forces, cables) and verdict(rigid_bar_modes(linkage, forces, 1)) in ("stable", "rigid")


def with_prestress(linkage: Linkage, state: State, prestress: Floats, cables: Sequence[int]) -> Floats | None:
    """Bar forces with a stabilising prestress: alone if there is no load, else about twice the least that serves."""
    if not state.externals[0].any():
        return prestress * (largest(state.forces) or 1.0)
    for factor in 2.0 ** np.arange(-3, 16, 0.5) * largest(state.forces):
        if serves(linkage, state.forces + factor * prestress, cables):
            doubled = state.forces + 2 * factor * prestress
            return doubled if serves(linkage, doubled, cables) else state.forces + factor * prestress
    return None


def verdict_of(state: State, restrained: Sequence[int] | None) -> str:
    return verdict(rigid_bar_modes(Linkage(state, restrained), state.forces, 1))


def coarse_verdict(analysis: Analysis, restrained: Sequence[int] | None) -> tuple[str, float] | None:
    """The verdict if the nodes are only as exact as a thousandth of a bar, and that tolerance. Not for large models."""
    model = analysis.structure.model
    tolerance = min(1e-3 * analysis.structure.frame.typical_length, 0.01 * float(model.lengths.min(initial=np.inf)))
    if len(model.bars) <= 1000 and tolerance > 2 * model.precision():
        with suppress(CompasGSError):
            return verdict_of(analysed(replace(model, tolerance=tolerance), analysis.case).state, restrained), tolerance
    return None


def without_densities(model: Model) -> Model:
    others = model.others.copy()
    others.pop("force_densities", None)
    return replace(model, others=others)
