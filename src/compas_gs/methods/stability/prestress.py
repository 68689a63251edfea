"""The state to be checked: as solved, from force densities, or with a prestress that was searched for.

The least eigenvalue is a concave function of the self-stress, and each eigenvector gives a plane above it. A linear
program over those planes bounds the best that is possible, which ends the search if it reaches zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from compas_gs import limits
from compas_gs.core.adjust import adjust
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import rigid_bar_modes, verdict
from compas_gs.model.model import Model
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding, self_stress_basis
from compas_gs.statics.state import State, completed_state
from compas_gs.statics.structure import Structure

ROUNDS = 150


class Search(NamedTuple):
    """How a search for a prestress ended."""

    outcome: str
    """found, none, inconclusive or needless."""
    forces: Floats | None = None
    """The self-stress that was found, with a largest force of 1."""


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


def searched(analysis: Analysis, linkage: Linkage, cables: Sequence[int]) -> tuple[Search, Model | None]:
    """The search for a prestress, and the model that prescribes any that it found."""
    state, model = analysis.state, analysis.structure.model
    if serves(linkage, state.forces, cables):
        return Search("needless"), None
    states = self_stress_basis(analysis.structure)[1][:, : len(state.forces)]
    search = find_prestress(linkage, states, cables, state.forces if state.externals[0].any() else None)
    if search.forces is None or (forces := _with_prestress(linkage, state, search.forces, cables)) is None:
        return search, None
    others = model.others.copy()
    others.pop("force_densities", None)
    return search, holding(replace(model, others=others), forces)


def _with_prestress(linkage: Linkage, state: State, prestress: Floats, cables: Sequence[int]) -> Floats | None:
    """Bar forces with a stabilising prestress: alone if there is no load, else about twice the least that serves."""
    if not state.externals[0].any():
        return prestress * (largest(state.forces) or 1.0)
    for factor in 2.0 ** np.arange(-3, 16, 0.5) * largest(state.forces):
        if serves(linkage, state.forces + factor * prestress, cables):
            doubled = state.forces + 2 * factor * prestress
            return doubled if serves(linkage, doubled, cables) else state.forces + factor * prestress
    return None


def find_prestress(linkage: Linkage, states: Floats, cables: Sequence[int], loaded: Floats | None) -> Search:
    """Maximise the least eigenvalue of the stress matrix on the mechanisms, by cutting planes (Kelley 1960).

    The unknowns are the coefficients, from −1 to 1, of an orthonormal basis of the self-stresses' force densities.
    The force density of each cable must be positive too. It ends once the best is within a fifth of the upper bound.

    Parameters
    ----------
    states : (self-stresses, bars)
        The bar forces of a basis of the self-stresses.
    cables
        The bars that must be in tension.
    loaded : (bars,)
        The forces under the loads, if there are any. They take part with a coefficient from 0 to 1.

    Returns
    -------
    The outcome, and the self-stress if one was found.
    """
    shapes, sizes, _ = np.linalg.svd((states / linkage.lengths).T, full_matrices=False)
    densities = shapes[:, sizes > 1e-9 / linkage.frame.typical_length]
    if densities.size == 0:
        return Search("none")
    own, bounds = densities.shape[1], [(-1.0, 1.0)] * densities.shape[1]
    if loaded is not None and loaded.any():
        densities = np.column_stack([densities, loaded / linkage.lengths / np.linalg.norm(loaded / linkage.lengths)])
        bounds.append((0.0, 1.0))
    limits.require_within(3 * len(densities) * linkage.mechanisms, limits.DENSE_ENTRIES / 4, "bars times mechanisms")
    basis = linkage.basis
    apart = linkage.apart((linkage.allowed @ basis).reshape(*linkage.frame.nodes.shape, basis.shape[1]))
    apart, count = apart.reshape(len(densities) * apart.shape[1], basis.shape[1]), densities.shape[1]
    # Stiffness is measured against the turning of the bars, or the gentle modes of a long string would pass for none.
    apart, turning, _ = np.linalg.svd(apart, full_matrices=False)
    apart = apart * (turning > 1e-9)
    tolerance = max(1e-7, 10 * linkage.frame.tolerance / linkage.frame.typical_length) * largest(densities)
    taut = 10 * densities[list(cables)]
    cuts, coefficients, best, lower_bound = [taut], np.ones(count), np.ones(count), -np.inf
    for _ in range(ROUNDS):
        weights = np.repeat(densities @ coefficients, linkage.frame.nodes.shape[1])
        values, vectors = np.linalg.eigh(apart.T @ (apart * weights[:, None]))
        lowest = float(min(values.min(initial=1.0), (taut @ coefficients).min(initial=1.0)))
        if lowest > lower_bound:
            best, lower_bound = coefficients, lowest
        squares = ((apart @ vectors[:, :12]) ** 2).reshape(len(densities), linkage.frame.nodes.shape[1], -1).sum(axis=1)
        cuts.append(squares.T @ densities)
        rows = np.concatenate(cuts)
        rows = np.column_stack([-rows, np.ones(len(rows))])
        linear_program = linprog([*[0] * count, -1], rows, np.zeros(len(rows)), bounds=[*bounds, (None, 1)])
        if not linear_program.success or (lower_bound > tolerance and lower_bound > 0.8 * linear_program.x[-1]):
            break
        if linear_program.x[-1] <= tolerance:
            return Search("inconclusive" if linkage.has_columns else "none")
        coefficients = linear_program.x[:-1]
    if lower_bound <= tolerance:
        return Search("inconclusive")
    forces = densities[:, :own] @ best[:own] * linkage.lengths
    return Search("found", forces / (largest(forces) or 1.0))
