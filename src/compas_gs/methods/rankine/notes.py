"""The sentences of the notes on a stress function and on the form of force cells."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import largest
from compas_gs.methods.rankine.polytope import Polytope
from compas_gs.notes import Note

NO_CELLS = "The bars are not the edges of one polyhedron with plane faces, and no cells are given."
NOT_FOR_LOADS = "Found no stress function for the loads. That needs external forces that meet in one point, not a node."
NOT_FOR_SELF_STRESS = "Found no stress function that gives this self-stress: Rankine's diagram is incomplete."
VECTOR_BASED = "The force diagram is the vector-based one, whose edges are parallel to the members."
LOADS_ADDED = Note("info", "loads_added", "The loads and reactions on each node are added up, and listed as one load.")
HEIGHTS_IGNORED = Note("warning", "heights_ignored", "The model's heights are ignored: a single cell has no fold.")
IN_PROPORTION = Note(
    "warning", "unit_values", "No force has a size, so this is one self-stress, and its forces are only in proportion."
)
TWIN_BARS = Note(
    "warning", "twin_bars", "Some cells share several faces, so several bars join their nodes and share the force."
)
FORCES_IGNORED = Note(
    "warning",
    "loads_ignored",
    "The cells give all the forces, so the model's loads, supports and prestress are ignored.",
)


def on_cone(cone: Polytope, real: int, is_idle: bool) -> Note:
    """What the spokes carry. They are the bars from `real` on, and meet at the last node."""
    apex = len(cone.nodes) - 1
    spokes = f"Coned from node {apex}. Its spokes, from bar {real} on,"
    forces = cone.forces(np.eye(1, apex + 1, apex)[0])
    if not is_idle:
        return Note("warning", "coned", f"{spokes} carry force, and so are part of the structure.")
    share = largest(forces[real:]) / largest(forces)
    carried = "no force" if share < 1e-9 else f"at most {share:.1g} of the largest force, which is rounding"
    return Note("info", "coned", f"{spokes} carry {carried}.")
