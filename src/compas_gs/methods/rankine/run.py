"""The steps of `rankine`: from cells, bars, a stress function or force cells to the reciprocal pair."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.io.sources import Loaded
from compas_gs.methods.rankine import coning, shapes
from compas_gs.methods.rankine.analysis import Found, Lifted, coned_outside, form_of, realised
from compas_gs.methods.rankine.cells import Complex
from compas_gs.methods.rankine.from_force import planarised
from compas_gs.methods.rankine.polytope import Polytope, require_flat_cells
from compas_gs.methods.rankine.result import Rankine
from compas_gs.model.model import Model, Prescribed
from compas_gs.model.parse import check_geometry, require_index
from compas_gs.notes import Note
from compas_gs.planar.lifting import relifted
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import self_stress_basis
from compas_gs.statics.remarks import remarks
from compas_gs.statics.state import State
from compas_gs.statics.structure import Structure

_VECTORS = "The force diagram is the vector-based one, whose edges are parallel to the members."


class Wishes(NamedTuple):
    """The options of `rankine`."""

    from_force: bool
    planarise: bool
    tension: bool
    spokes: bool
    lifts: Mapping[int, float]
    nodes: Mapping[str, Sequence[float]]
    transform: Sequence[float] | None
    motion: float | None


def run_rankine(loaded: Loaded, case: str | None, wishes: Wishes, blend: float, basis: bool) -> Rankine:
    model, notes = _moved(loaded.model, wishes.nodes), list(loaded.notes)
    load_states(model, case)
    cells = Complex(model.nodes, model.others["cells"]) if "cells" in model.others else None
    if cells is not None:
        if wishes.planarise and largest(cells.faces.planes(model.nodes)[2][:, 0]) > model.round_off:
            moves = norms((nodes := planarised(cells)) - model.nodes)
            moved = f"{wording.count(int((moves > 1e-9 * moves.max()).sum()), 'node')}, by at most {moves.max():.3g}"
            notes.append(Note("warning", f"To make the faces plane, moved {moved} (node {moves.argmax()})."))
            model, cells = replace(model, nodes=nodes), Complex(nodes, cells.cells)
        cells.require_plane_faces(model.precision(), "--planarise moves the nodes a little to mend that.")
        cells.require_no_gap()
    if wishes.from_force:
        if cells is None or wishes.lifts or wishes.transform or wishes.motion:
            raise InputError(
                "invalid_option", "--from force needs cells, and takes no --lift, --transform or --motion."
            )
        found = form_of(model, cells, wishes.tension, notes)
    else:
        found = _from_form(model, cells, case, wishes, notes)
    if found.reciprocal is not None and (misfit := found.reciprocal.misfit(found.state)) > 1e-6:
        problem = f"The cells are not quite exact: the areas miss the forces by up to {misfit:.1g} of the largest."
        notes.append(Note("warning", f"{problem} The form was adjusted until its forces balance."))
    return Rankine(replace(loaded, notes=notes), found, blend, basis, wishes.motion)


def _moved(model: Model, positions: Mapping[str, Sequence[float]]) -> Model:
    if model.dimension != 3:
        raise InputError("wrong_kind", "A Rankine diagram needs a 3D structure. For a 2D one, use solve or airy.")
    nodes = model.nodes.copy()
    for node, position in positions.items():
        if len(position) != 3:
            raise InputError("bad_index", "--node needs a node and three coordinates.")
        nodes[require_index(node, len(nodes), "node")] = position
    check_geometry(model := replace(model, nodes=nodes))
    return model


def _from_form(model: Model, cells: Complex | None, case: str | None, wishes: Wishes, notes: list[Note]) -> Found:
    given, state, facts = bool(model.loads or model.prescribed), None, {}
    if given and "heights" in model.others:
        raise InputError("invalid_value", "'heights' give the forces, so the model takes no loads or prescribed.")
    if given:
        analysis = Analysis.of(model, case)
        state = analysis.state
        notes += remarks(analysis)
        if state.shift:
            model = replace(model, nodes=state.frame.nodes)
            cells = cells and Complex(model.nodes, cells.cells)
    if cells is None and (skin := coning.skin_of(model.bars, len(model.nodes))):
        with suppress(CompasGSError):
            (one := Complex(model.nodes, [skin])).require_plane_faces(model.precision(), "")
            cells = one if one.volumes[0] > 1e-9 * largest(np.ptp(model.nodes, axis=0)) ** 3 else None
    lifted = None
    if cells is None:
        why = "The bars are not the edges of one polyhedron with plane faces, and no cells are given."
    elif state is not None and largest(state.values[len(model.bars) :]) > 1e-10 * largest(state.values):
        why = "Found no stress function for the loads. That needs external forces that meet in one point, not a node."
        with suppress(EquilibriumError):
            lifted = coned_outside(model, cells, state)
        notes += [Note("info", "The loads and reactions on each node are added up, and listed as one load.")] * bool(
            lifted
        )
    else:
        why = "Found no stress function that gives this self-stress: Rankine's diagram is incomplete."
        lifted = _self_stressed(model, cells, state, wishes, notes, facts)
    if lifted is None:
        if wishes.lifts or wishes.transform or wishes.motion:
            raise EquilibriumError("no_lifting", f"{why} So there is none to lift, transform or move.")
        notes.append(Note("warning", f"{why} {_VECTORS}"))
        return Found(state or _unit_self_stress(model, notes), facts=facts)
    if wishes.lifts:
        lifted = replace(lifted, heights=relifted(lifted.heights, lifted.polytope.liftings, dict(wishes.lifts)))
    if wishes.tension and not given:
        lifted = replace(lifted, sign=-lifted.sign)
    if wishes.transform:
        lifted = lifted.reshaped(*shapes.projected(wishes.transform, lifted.polytope.nodes, lifted.heights))
    return replace(realised(model, lifted), facts=facts)


def _self_stressed(
    model: Model, cells: Complex, state: State | None, wishes: Wishes, notes: list[Note], facts: dict[str, Any]
) -> Lifted | None:
    tolerance, count, one = model.precision(), len(model.bars), len(cells.cells) == 1
    if one:
        polytope, idle = coning.coned(model.nodes, model.bars, cells.cells[0], tolerance)
        spoked = Structure(Model(polytope.nodes, polytope.bars))
        facts["coned"] = {**polytope.counts, "self_stresses": spoked.system(spoked.is_bar).self_stresses}
        bare = Structure(Model(model.nodes, model.bars, tolerance=model.tolerance))
        if not (idle or wishes.spokes) and bare.system(bare.is_bar).self_stresses:
            return None
        share = largest(
            (forces := polytope.forces(np.eye(1, len(polytope.nodes), len(model.nodes))[0]))[count:]
        ) / largest(forces)
        said = (
            "carry no force" if share < 1e-9 else f"carry at most {share:.1g} of the largest force, which is rounding"
        )
        said = said if idle else "carry force, and so are part of the structure"
        cone = [
            Note(
                "info" if idle else "warning",
                f"Coned from node {len(model.nodes)}. Its spokes, from bar {count} on, {said}.",
            )
        ]
        cone += [Note("warning", "The model's heights are ignored: a single cell has no fold.")] * (
            "heights" in model.others
        )
        state = state if idle else None
    else:
        polytope, cone = Polytope(cells, model.bars, tolerance), []
    if state is not None:
        match = polytope.matching(np.pad(state.forces, (0, len(polytope.bars) - count)))
        notes += cone * bool(match)
        return match and Lifted(polytope, match[0], count, match[1])
    notes += cone
    if "heights" in model.others and not one:
        heights = np.array(model.others["heights"], float)
        heights = polytope.liftings.nearest(heights) if wishes.nodes or wishes.planarise else heights
        require_flat_cells(polytope.groups, polytope.nodes, heights, tolerance, len(cells.cells))
        return Lifted(polytope, heights, count)
    lifted = Lifted(polytope, polytope.dome(), count)
    notes.append(
        Note("warning", "No force has a size, so this is one self-stress, and its forces are only in proportion.")
    )
    own = lifted.forces[:count]
    struts = (own < -1e-9).sum() > (own > 1e-9).sum()
    return replace(lifted, sign=-1) if one and struts else lifted


def _unit_self_stress(model: Model, notes: list[Note]) -> State:
    states = self_stress_basis(Structure(model))[1][:, : len(model.bars)]
    if not states.any():
        raise EquilibriumError("no_figure", "The structure has no load and no self-stress, so it has no force diagram.")
    bar = int(np.abs(states).max(axis=0).argmax())
    notes.append(Note("warning", f"No force has a size, so this is the self-stress for a force of 1 in bar {bar}."))
    return Analysis.of(replace(model, prescribed=(Prescribed(bar, 1.0),))).state
