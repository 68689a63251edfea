"""Force diagrams in space: Rankine's, of faces, with its Minkowski sum and sliding; and the vector-based one."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import linalg

from compas_gs import limits
from compas_gs.core.adjust import adjust
from compas_gs.core.arrays import Floats, largest
from compas_gs.core.rank import rigid_motions
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Polygons
from compas_gs.model.model import Load, Model, Support
from compas_gs.planar.figure import ForceFigure, Spaces
from compas_gs.statics.state import State, completed_state
from compas_gs.statics.structure import Structure


class Reciprocal(NamedTuple):
    """A state and its Rankine diagram.

    Attributes
    ----------
    points : (points, 3)
    faces
        A ring of points for each bar, and then for each load. Its oriented area is the force on the first node.
    slack
        By what share of the largest force the areas may miss the forces, because the drawing is not exact.
    """

    state: State
    points: Floats
    faces: list[list[int]]
    slack: float

    def misfit(self) -> float:
        """The largest difference between an oriented area and its force, over the largest force."""
        pulls = self.state.pulls
        return largest(Polygons(self.faces).areas(self.points) - pulls) / (largest(pulls) or 1.0)

    def cells(self) -> list[list[list[int]]]:
        """The faces round each node, all turned one way. Those of two corners, which have no area, are among them."""
        frame = self.state.frame
        cells: list[list[list[int]]] = [[] for _ in frame.nodes]
        for ends, face in zip([*frame.bars.tolist(), *frame.anchors[:, None].tolist()], self.faces):
            for node, turn in zip(ends, (-1, 1)):
                cells[node].append(face[::turn])
        return cells

    def placed(self, blend: float) -> tuple[Floats, Floats]:
        """The nodes and the points, scaled so that their sums run from the form (0) to the force diagram (1)."""
        nodes, bars = self.state.frame.nodes, self.state.frame.bars
        scale = largest(np.ptp(nodes, axis=0)) / (largest(np.ptp(self.points, axis=0)) or 1.0)
        points = (self.points - self.points.mean(axis=0)) * scale
        # Either sign gives a Minkowski sum. This one moves the cells apart.
        centres = Polygons(self.faces).centres(points)[: len(bars)]
        sign = 1 if (centres * (nodes[bars].mean(axis=1) - nodes.mean(axis=0))).sum() >= 0 else -1
        return (1 - blend) * nodes, blend * (sign * points + nodes.mean(axis=0))

    def prisms(self, blend: float | None = None) -> list[Floats]:
        """(2, k, 3) the two ends of each bar's prism: its face at each of its nodes. At true size without a blend."""
        nodes, points = (self.state.frame.nodes, self.points) if blend is None else self.placed(blend)
        return [nodes[ends, None] + points[face] for ends, face in zip(self.state.frame.bars, self.faces)]

    def sliding(self, real: int) -> Floats:
        """The slides u of the cells that keep the faces of the first `real` bars in contact: n · (uᵢ − uⱼ) = 0.

        A face's normal n lies along its bar, so these are the mechanisms.

        Returns
        -------
        (mechanisms, nodes, 3)
            An orthonormal basis, without the rigid motions.
        """
        frame = self.state.frame
        count = int(frame.bars[:real].max(initial=0)) + 1
        limits.require_within((3 * count + real) ** 2, limits.DENSE_ENTRIES / 4, "members times nodes")
        axes, spreads, _ = Polygons(self.faces).planes(self.points)
        # A face that has shrunk to a line has no plane of its own.
        normals = np.where(spreads[:real, 1:2] > 1e-5 * spreads.max(), axes[:real, :, 0], frame.units[:real])
        rows = np.zeros((real, count, 3))
        rows[np.arange(real), frame.bars[:real, 0]], rows[np.arange(real), frame.bars[:real, 1]] = normals, -normals
        rigid = rigid_motions(replace(frame, nodes=frame.nodes[:count])).reshape(3 * count, -1)
        slack = max(1e-9, frame.tolerance / frame.typical_length)
        return linalg.null_space(np.vstack([rows.reshape(real, 3 * count), rigid.T]), slack).T.reshape(-1, count, 3)


def balanced_state(model: Model, forces: Floats, slack: float) -> tuple[State, float]:
    """The state of these forces, and the `slack` if that was needed, or else zero.

    Faces that are plane only within the tolerance leave the forces out of balance by as much. The nodes and the bars'
    forces are then adjusted until they balance.
    """
    free = replace(model, supports=(), prescribed=(), combinations={})
    state = completed_state(free, np.where(np.abs(forces) > 1e-11 * largest(forces), forces, 0.0))
    if state.residual <= 1e-9:
        return state, 0.0
    structure, near = state.structure, None
    if state.residual < slack:
        near = adjust(structure.frame, state.values, structure.is_bar, slack * largest(model.lengths))
    if near is not None and largest(near.forces - state.values) <= slack * largest(state.values):
        return State(structure, near.frame, near.forces, state.unknown, near.distance, state.residual), slack
    if state.residual < 1e-7:
        return state, slack
    problem = "The cells are too far from exact for their forces to balance."
    raise EquilibriumError("warped_face", f"{problem} Give more decimals, or try `planarise`.")


def vector_diagram(state: State) -> ForceFigure:
    """Edges parallel to the members, with a closed polygon per node (Konstantatou 2019, fig. 2.16).

    The spaces are those of a view of the structure, so a force is drawn twice only where bars cross in that view.
    """
    model, view = state.structure.model, np.array([[0.8817, -0.1913], [0.4718, 0.3575], [0.0, 0.9141]])
    forces = (state.externals[0] @ view).tolist()
    loads = tuple(Load(load.node, tuple(force)) for load, force in zip(model.loads, forces))
    pins = tuple(Support(support.node, "pin") for support in model.supports)
    spaces = Spaces(Structure(Model(model.nodes @ view, model.bars, pins, loads)))
    return ForceFigure(spaces, spaces.dual.integrate(state.pulls), False)
