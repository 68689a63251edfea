"""Force diagrams in space: Rankine's, of faces, with its Minkowski sum and sliding; and the vector-based one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg

from compas_gs import limits
from compas_gs.core.arrays import Floats, largest
from compas_gs.core.frame import Frame
from compas_gs.core.rank import rigid_motions
from compas_gs.methods.rankine.cells import Polygons
from compas_gs.model.model import Load, Support
from compas_gs.planar.figure import ForceFigure, Spaces
from compas_gs.statics.state import State
from compas_gs.statics.structure import Structure


class Reciprocal(NamedTuple):
    """A face per bar, then one per load. Its oriented area is the member's force on its first node."""

    points: Floats
    faces: list[list[int]]

    def misfit(self, state: State) -> float:
        """The largest difference between an oriented area and its force, over the largest force."""
        return largest(Polygons(self.faces).areas(self.points) - state.pulls) / (largest(state.pulls) or 1.0)

    def cells(self, frame: Frame) -> list[list[list[int]]]:
        """The faces round each node, all turned one way."""
        cells: list[list[list[int]]] = [[] for _ in frame.nodes]
        for ends, face in zip([*frame.bars.tolist(), *frame.anchors[:, None].tolist()], self.faces):
            for node, turn in zip(ends, (-1, 1)):
                cells[node].append(face[::turn])
        return cells

    def placed(self, frame: Frame, blend: float) -> tuple[Floats, Floats]:
        """The nodes and the points, scaled so that their sums run from the form (0) to the force diagram (1)."""
        scale = largest(np.ptp(frame.nodes, axis=0)) / (largest(np.ptp(self.points, axis=0)) or 1.0)
        points = (self.points - self.points.mean(axis=0)) * scale
        # Either sign gives a Minkowski sum. This one moves the cells apart.
        centres = Polygons(self.faces).centres(points)[: len(frame.bars)]
        sign = 1 if (centres * (frame.nodes[frame.bars].mean(axis=1) - frame.nodes.mean(axis=0))).sum() >= 0 else -1
        return (1 - blend) * frame.nodes, blend * (sign * points + frame.nodes.mean(axis=0))

    def prisms(self, frame: Frame, blend: float | None = None) -> list[Floats]:
        """(2, k, 3) the two ends of each bar's prism: its face at each of its nodes. At true size without a blend."""
        nodes, points = (frame.nodes, self.points) if blend is None else self.placed(frame, blend)
        return [nodes[ends, None] + points[face] for ends, face in zip(frame.bars, self.faces)]

    def sliding(self, frame: Frame, real: int) -> Floats:
        """(m, n, 3) the slides of the cells that keep the faces of the first `real` bars in contact: the mechanisms."""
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


def vector_diagram(state: State) -> dict[str, Any]:
    """Edges parallel to the members, with a closed polygon per node (Konstantatou 2019, fig. 2.16).

    The spaces are those of a view of the structure, so a force is drawn twice only where bars cross in that view.
    """
    model, view = state.structure.model, np.array([[0.8817, -0.1913], [0.4718, 0.3575], [0.0, 0.9141]])
    loads = tuple(
        Load(load.node, tuple(force)) for load, force in zip(model.loads, (state.externals[0] @ view).tolist())
    )
    pins = tuple(Support(support.node, "pin") for support in model.supports)
    seen = replace(
        model, nodes=model.nodes @ view, loads=loads, supports=pins, prescribed=(), combinations={}, tolerance=None
    )
    spaces = Spaces(Structure(seen))
    return {**ForceFigure(spaces, spaces.dual.integrate(state.pulls), False).to_dict(), "kind": "vector"}
