"""A force diagram shows the forces: each edge is the force of its member."""

from __future__ import annotations

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices


def reciprocity(
    nodes: Array,
    bars: Indices,
    forces: Array,
    externals: Array,
    points: Array,
    edges: tuple[Indices, Indices],
    perpendicular: bool,
) -> Check:
    """The largest difference between an edge and its force, over the largest force. A member with no edge fails.

    Parameters
    ----------
    externals : (e, 2)
        The loads, then the reactions. They are the members after the bars.
    points : (spaces, 2)
    edges : (edges, 2) and (edges,)
        The ends of each edge, and its member.
    perpendicular
        Whether the diagram is Maxwell's, turned by a right angle.
    """
    spans = nodes.take(bars[:, 1], axis=0) - nodes.take(bars[:, 0], axis=0)
    vectors = np.concatenate([spans / np.hypot(*spans.T)[:, None] * forces[:, None], externals])
    ends, members = edges
    if perpendicular:
        vectors = np.column_stack([vectors[:, 1], -vectors[:, 0]])
    drawn = points.take(ends[:, 1], axis=0) - points.take(ends[:, 0], axis=0)
    gaps = np.abs(drawn - vectors.take(members, axis=0))
    missing = np.flatnonzero(np.bincount(members, minlength=len(vectors)) == 0)
    worst, gap = (missing[0], np.inf) if len(missing) else (members[gaps.argmax() // 2], gaps.max())
    place = f"bar {worst}" if worst < len(bars) else "an external force"
    return Check("force diagram", float(gap / (np.abs(vectors).max() or 1.0)), 2e-6, place)
