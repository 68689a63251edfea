"""From faces and heights to a structure in equilibrium, whose spaces are those faces."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs import wording
from compas_gs.core.adjust import adjust
from compas_gs.core.arrays import Floats, Ints, largest, norms, unit_rows
from compas_gs.core.embedding import Embedding, with_spaces
from compas_gs.core.halfedges import Layout
from compas_gs.core.kinks import kink_forces
from compas_gs.core.liftings import Liftings
from compas_gs.core.surface import Surface
from compas_gs.errors import EquilibriumError
from compas_gs.model.model import Model, Support
from compas_gs.model.parse import require_index
from compas_gs.planar.figure import Spaces
from compas_gs.statics.state import State
from compas_gs.statics.structure import Structure


def warped_faces(surface: Surface, heights: Floats, tolerance: float) -> tuple[Floats, Ints, Floats]:
    """Fit a plane to each face, for the heights (n,). A face is warped if moves within the tolerance cannot mend it.

    Returns
    -------
    The gradient of each plane (faces, 2); the warped faces, worst first; and each face's greatest distance from its
    plane (faces,).
    """
    slopes, above = surface.fit(heights)
    if surface.sizes.max() == 3:
        return slopes, np.zeros(0, int), np.zeros(surface.count)
    warps = np.zeros(surface.count)
    np.maximum.at(warps, surface.face_of, np.abs(above))
    excess = warps - 2 * tolerance * largest(norms(slopes)) - 1e-9 * np.ptp(heights)
    return slopes, np.argsort(-excess)[: np.count_nonzero(excess > 0)], warps


def default_heights(surface: Surface, liftings: Liftings) -> Floats:
    """The lifting nearest to a dome, with a peak of a quarter of the plan's width."""
    if liftings.count == 0:
        remedy = "Run the operation correct to move its nodes to where one does."
        raise EquilibriumError("no_lifting", f"No polyhedron with plane faces projects onto this figure. {remedy}")
    distances = norms(surface.nodes - surface.nodes.mean(axis=0))
    heights = liftings.nearest(1.01 * distances.max() ** 2 - distances**2)
    heights = heights if largest(heights) > 1e-6 * distances.max() ** 2 else liftings.basis()[0]
    return heights / largest(heights) * largest(np.ptp(surface.nodes, axis=0)) / 4


def relifted(heights: Floats, liftings: Liftings, wanted: dict[int, float]) -> Floats:
    """Heights with some nodes set, and the least change elsewhere that keeps every face plane."""
    nodes = np.array([require_index(node, len(heights), "node") for node in wanted])
    values = np.array(list(wanted.values()))
    lifted = heights + liftings.least(nodes, values - heights[nodes])
    if missed := nodes[np.abs(lifted[nodes] - values) > 1e-6 * max(largest(values), largest(heights))].tolist():
        problem = f"No lifting with plane faces gives {wording.named('node', missed)} that height."
        remedy = f"Heights can be chosen at {wording.named('node', liftings.independent.tolist())}."
        raise EquilibriumError("no_lifting", f"{problem} {remedy}")
    return lifted


def lift(model: Model, surface: Surface, heights: Floats) -> tuple[State, Spaces]:
    """The self-stress whose Airy stress function is a polyhedron: each force is a change of slope (Maxwell 1870).

    Nodes on a boundary that is not plane get pins. Raises `EquilibriumError` if a face is warped.

    Parameters
    ----------
    heights : (n,)
        The stress function at each node.
    """
    tolerance = model.precision()
    slopes, warped, warps = warped_faces(surface, heights, tolerance)
    if len(warped):
        corners = wording.named("node", surface.corners[surface.face_of == warped[0]].tolist())
        problem = f"No stress function: face {warped[0]}, on {corners}, is {warps[warped[0]]:.3g} out of plane."
        remedy = "If that is rounding, give a larger `tolerance`. Or else change the heights,"
        remedy += " split the face into triangles, or run the operation correct to move the nodes."
        raise EquilibriumError("warped_face", f"{problem} {remedy}", {"faces": warped.tolist()})
    forces, reactions = kink_forces(surface, slopes)
    slack = 1e-8 + 4 * tolerance / model.lengths.min() if surface.sizes.max() > 3 else 1e-8
    uneven = [loop for loop in surface.loops if largest(reactions[loop]) > slack * largest(forces)]
    held = np.concatenate([np.zeros(0, int), *uneven])
    return state_of(model, surface, forces, held, reactions[held])


def state_of(model: Model, surface: Surface, forces: Floats, held: Ints, reactions: Floats) -> tuple[State, Spaces]:
    """Forces in the bars of a surface and reactions on the boundary nodes `held`, checked."""
    pins = tuple(Support(node, "pin") for node in held.tolist())
    structure = Structure(replace(model, supports=pins, loads=(), prescribed=(), combinations={}))
    every = np.ones(structure.frame.size, bool)
    state = State(structure, structure.frame, np.concatenate([forces, reactions.ravel()]), every, 0.0, 0.0)
    if state.residual > 1e-9:
        near = adjust(structure.frame, state.values, every, 10 * structure.frame.tolerance)
        if near is None:
            problem = "No stress function: the faces are too far from plane for their forces to balance."
            raise EquilibriumError("warped_face", f"{problem} Give more decimals, or use triangles.")
        state = State(structure, near.frame, near.forces, every, near.distance, state.residual)
    return state, Spaces(structure, _embedding(surface, held))


def _embedding(surface: Surface, held: Ints) -> Embedding:
    """The faces as spaces, whatever their genus, with a leaf spliced into the boundary at each held node."""
    origins, following, bars = surface.bars.ravel(), surface.following, len(surface.bars)
    rim = np.flatnonzero(surface.left < 0)
    arriving = np.zeros(len(surface.nodes), int)
    arriving[origins[rim ^ 1]] = rim
    leaves = 2 * bars + 2 * np.arange(len(held))
    spliced = np.concatenate([following, np.column_stack([leaves + 1, following[arriving[held]]]).ravel()])
    spliced[arriving[held]] = leaves
    points = surface.nodes - surface.nodes.mean(axis=0)
    layout = replace(Layout(points, origins, np.arange(bars), following).with_leaves(held, bars), following=spliced)
    return with_spaces(layout, unit_rows(points[held]), rim, as_drawn=True)
