"""From force cells to a structure in equilibrium."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, listed, norms, unit_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Complex, corners_of
from compas_gs.methods.rankine.forms import Forms
from compas_gs.methods.rankine.notes import FORCES_IGNORED, TWIN_BARS
from compas_gs.methods.rankine.polytope import require_flat_cells
from compas_gs.methods.rankine.reciprocal import Reciprocal, balanced_state
from compas_gs.model.model import Load, Model
from compas_gs.notes import Note
from compas_gs.statics.state import completed_state


def form_of(model: Model, cells: Complex, forms: Forms, tension: bool, notes: list[Note]) -> Reciprocal:
    """A node for each cell, a bar for each shared face, and a load for each outer face, with its area as the force.

    With heights, the cells are a stress function, and the nodes are the gradients of its hyperplanes.
    """
    if "heights" in model.others:
        heights = np.array(model.others["heights"], float)
        nodes = require_flat_cells(corners_of(cells.cells), cells.nodes, heights, model.precision(), len(cells.cells))
    else:
        nodes = forms.best()
    spans = nodes[forms.bars[:, 1]] - nodes[forms.bars[:, 0]]
    if short := np.flatnonzero(norms(spans) <= 1e-9 * largest(spans)).tolist():
        bars = wording.named("bar", short)
        raise EquilibriumError("no_figure", f"No form: the stress function gives {bars} no length.")
    along, outer = np.einsum("ij,ij->i", cells.areas[cells.shared], unit_rows(spans)), cells.outer
    sign = 1 if tension else -1
    if len(along) and along.max() < 0:
        sign = -sign
    if len(np.unique(forms.bars, axis=0)) < len(forms.bars):
        notes.append(TWIN_BARS)
    if model.loads or model.supports or model.prescribed:
        notes.append(FORCES_IGNORED)
    if "heights" not in model.others and (along < 0).any():
        kind, others = ("tension", "struts") if tension else ("compression", "ties")
        bars = wording.named("bar", np.flatnonzero(along < 0).tolist())
        message = f"No form of these cells is in {kind} only. This one has {others}: {bars}."
        notes.append(Note("warning", "mixed_signs", message))
    pushes = zip(cells.between[outer, 0].tolist(), (sign * cells.areas[outer] + 0.0).tolist())
    loads = tuple(Load(node, tuple(force)) for node, force in pushes)
    units = {kind: unit for kind, unit in model.units.items() if kind == "force"}
    form = Model(nodes, forms.bars, loads=loads, name=model.name, units=units)
    state, slack = balanced_state(form, sign * along, min(10 * forms.slack, 0.05))
    if state.shift:
        state = completed_state(replace(form, nodes=state.frame.nodes), state.forces)
    rings = [list(cells.faces.rings[face])[::sign] for face in listed(np.concatenate([cells.shared, outer]))]
    return Reciprocal(state, cells.nodes, rings, slack)
