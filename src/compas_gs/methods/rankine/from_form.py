"""Finds the stress function of a form: from its heights, to match its forces, or else the one nearest to a dome."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs.core.arrays import largest, sum_rows, unit_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.airy.lifting import relifted
from compas_gs.methods.rankine import coning
from compas_gs.methods.rankine.cells import Complex, edges_of
from compas_gs.methods.rankine.lifted import Lifted, matching
from compas_gs.methods.rankine.operation import RankineOptions
from compas_gs.methods.rankine.polytope import Polytope, require_flat_cells
from compas_gs.methods.rankine.shapes import projected
from compas_gs.model.model import Model, Prescribed
from compas_gs.notes import Note
from compas_gs.statics.analysis import Analysis
from compas_gs.statics.independent import self_stress_basis
from compas_gs.statics.state import State
from compas_gs.statics.structure import Structure

_IN_PROPORTION = "No force has a size, so this is one self-stress, and its forces are only in proportion."


def lifting_of(
    model: Model, cells: Complex | None, state: State | None, options: RankineOptions, notes: list[Note]
) -> tuple[Model, Lifted | None, dict[str, int] | None]:
    """The stress function, as the options change it. `state` has the forces, if loads or a prestress give them.

    Returns
    -------
    The model, with the nodes at which the state is in equilibrium; the stress function, if one is found; and the
    counts of the cone, if a single cell was coned.
    """
    if state is not None and state.shift:
        model = replace(model, nodes=state.frame.nodes)
        cells = cells and Complex(model.nodes, cells.cells)
    cells = cells or coning.one_cell(model.nodes, model.bars, model.precision())
    lifted, coned = None, None
    why = "Found no stress function that gives this self-stress: Rankine's diagram is incomplete."
    if cells is None:
        why = "The bars are not the edges of one polyhedron with plane faces, and no cells are given."
    elif state is not None and largest(state.values[len(model.bars) :]) > 1e-10 * largest(state.values):
        why = "Found no stress function for the loads. That needs external forces that meet in one point, not a node."
        if (lifted := _of_loads(model, cells, state)) is not None:
            message = "The loads and reactions on each node are added up, and listed as one load."
            notes.append(Note("info", "loads_added", message))
    elif len(cells.cells) == 1:
        lifted, coned = _of_one_cell(model, cells, state, options.get("spokes", False), notes)
    else:
        lifted = _of_cells(model, cells, state, bool(options.get("nodes") or options.get("planarise")), notes)
    if lifted is None:
        if options.keys() & {"lifts", "transform", "motion"}:
            raise EquilibriumError("no_lifting", f"{why} So there is none to lift, transform or move.")
        message = f"{why} The force diagram is the vector-based one, whose edges are parallel to the members."
        notes.append(Note("warning", "vector_diagram", message))
        return model, None, coned
    if "lifts" in options:
        lifted = replace(lifted, heights=relifted(lifted.heights, lifted.polytope.liftings, dict(options["lifts"])))
    if options.get("tension") and state is None:
        lifted = replace(lifted, sign=-lifted.sign)
    if "transform" in options:
        lifted = lifted.reshaped(*projected(np.ravel(options["transform"]), lifted.polytope.nodes, lifted.heights))
    return model, lifted, coned


def _of_loads(model: Model, cells: Complex, state: State) -> Lifted | None:
    """That of the equivalent self-stressed truss, in which the external forces are bars to the point where they meet.

    The boundary is coned from that point (Konstantatou 2019, fig. 6.4).
    """
    frame, count, tolerance, skin = state.frame, len(state.forces), model.precision(), cells.skin
    pulls = sum_rows(frame.anchors, frame.directions * state.values[count:, None], len(frame.nodes))
    apex = coning.meeting_point(frame.nodes, pulls, 10 * tolerance)
    if apex is None or np.delete(pulls, [node for ring in skin for node in ring], axis=0).any():
        return None
    nodes, every = np.vstack([frame.nodes, apex]), [*cells.cells, *coning.cones(skin, len(frame.nodes))]
    try:
        polytope = Polytope(Complex(nodes, every), edges_of(every, model.bars), tolerance)
        ends = polytope.bars[count:].min(axis=1)
        spokes = np.einsum("ij,ij->i", pulls[ends], unit_rows(apex - nodes[ends]))
        return matching(polytope, np.concatenate([state.forces, spokes]), count, external=True)
    except EquilibriumError:
        return None


def _of_one_cell(
    model: Model, cells: Complex, state: State | None, keep_spokes: bool, notes: list[Note]
) -> tuple[Lifted | None, dict[str, int]]:
    """That of the cell's cone, and the cone's counts."""
    polytope, is_idle = coning.coned(model.nodes, model.bars, cells.cells[0], model.precision())
    counts = {**polytope.counts, "self_stresses": _self_stresses(Model(polytope.nodes, polytope.bars))}
    if not (is_idle or keep_spokes) and _self_stresses(Model(model.nodes, model.bars, tolerance=model.tolerance)):
        return None, counts
    count, remarks = len(model.bars), [_on_cone(polytope, len(model.bars), is_idle)]
    if "heights" in model.others:
        message = "The model's heights are ignored: a single cell has no fold."
        remarks.append(Note("warning", "heights_ignored", message))
    if state is not None and is_idle:
        lifted = matching(polytope, np.pad(state.forces, (0, len(polytope.bars) - count)), count)
        if lifted is not None:
            notes += remarks
        return lifted, counts
    notes += [*remarks, Note("warning", "unit_values", _IN_PROPORTION)]
    heights = polytope.dome()
    forces = polytope.forces(heights)[:count]
    return Lifted(polytope, heights, count, -1 if (forces < -1e-9).sum() > (forces > 1e-9).sum() else 1), counts


def _on_cone(cone: Polytope, real: int, is_idle: bool) -> Note:
    """What the spokes carry. They are the bars from `real` on, and meet at the last node."""
    apex = len(cone.nodes) - 1
    spokes = f"Coned from node {apex}. Its spokes, from bar {real} on,"
    forces = cone.forces(np.eye(1, apex + 1, apex)[0])
    if not is_idle:
        return Note("warning", "coned", f"{spokes} carry force, and so are part of the structure.")
    share = largest(forces[real:]) / largest(forces)
    carried = "no force" if share < 1e-9 else f"at most {share:.1g} of the largest force, which is rounding"
    return Note("info", "coned", f"{spokes} carry {carried}.")


def _of_cells(model: Model, cells: Complex, state: State | None, is_moved: bool, notes: list[Note]) -> Lifted | None:
    """Where nodes were moved, given heights are replaced by the nearest lifting."""
    polytope, count = Polytope(cells, model.bars, model.precision()), len(model.bars)
    if state is not None:
        return matching(polytope, state.forces, count)
    if "heights" not in model.others:
        notes.append(Note("warning", "unit_values", _IN_PROPORTION))
        return Lifted(polytope, polytope.dome(), count)
    heights = np.array(model.others["heights"], float)
    heights = polytope.liftings.nearest(heights) if is_moved else heights
    require_flat_cells(polytope.groups, polytope.nodes, heights, polytope.tolerance, len(cells.cells))
    return Lifted(polytope, heights, count)


def _self_stresses(model: Model) -> int:
    structure = Structure(model)
    return structure.system(structure.is_bar).self_stresses


def unit_self_stress(model: Model, notes: list[Note]) -> Analysis:
    """The analysis for a force of 1 in the bar that has the greatest share in a self-stress."""
    states = self_stress_basis(Structure(model))[1][:, : len(model.bars)]
    if not states.any():
        raise EquilibriumError("no_figure", "The structure has no load and no self-stress, so it has no force diagram.")
    bar = int(np.abs(states).max(axis=0).argmax())
    message = f"No force has a size, so this is the self-stress for a force of 1 in bar {bar}."
    notes.append(Note("warning", "unit_values", message))
    return Analysis.of(replace(model, prescribed=(Prescribed(bar, 1.0),)))
