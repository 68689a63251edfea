"""Force diagrams in space: Rankine's, of faces and cells, and the vector-based one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices, node_sums

Faces = Sequence[Sequence[int]]


def _named(member: int, ends: Indices) -> str:
    return f"bar {member}" if ends[member, 0] != ends[member, 1] else f"an external force on node {ends[member, 0]}"


def areas(ends: Indices, pulls: Array, points: Array, faces: Faces, slack: float) -> Check:
    """Each member's face is square to it, and has its force as its oriented area.

    Parameters
    ----------
    ends : (m, 2)
        The nodes of each bar, and twice the node of each external force.
    pulls : (m, 3)
        The force of each on its first node.
    points, faces
        The (p, 3) corners, and a ring of them for each member.
    slack
        The relative error that the precision of the drawing allows.
    """
    if len(faces) != len(pulls):
        return Check("force faces", np.inf, 1e-6)
    owners = np.repeat(np.arange(len(faces)), [len(face) for face in faces])
    starts, stops = np.concatenate(list(faces)), np.concatenate([[*face[1:], face[0]] for face in faces])
    roots = points[[face[0] for face in faces]][owners]
    arms, force = points[starts] - roots, float(np.abs(pulls).max())
    drawn = node_sums(owners, np.cross(arms, points[stops] - roots) / 2, len(faces))
    reach = float(np.abs(arms).max())
    errors = np.abs(drawn - pulls).max(axis=1) / (force + 1e-8 * reach**2 or 1.0)
    np.maximum.at(errors, owners, np.abs((arms * pulls[owners]).sum(axis=1)) / (reach * force or 1.0))
    return Check("force faces", float(errors.max()), 1e-6 + slack, _named(int(errors.argmax()), ends))


def cells(ends: Indices, faces: Faces, exempt: Collection[int] = ()) -> Check:
    """The faces round each node close: every side of one is a side of another, the other way round."""
    sides: Counter[tuple[int, int, int]] = Counter()
    for (first, second), face in zip(ends.tolist(), faces):
        for start, stop in zip(face, [*face[1:], face[0]]):
            sides[first, start, stop] += 1
            if second != first:
                sides[second, stop, start] += 1
    gaping = {node for (node, start, stop), count in sides.items() if sides[node, stop, start] != count} - set(exempt)
    return Check("closed cells", float(len(gaping)), 0.0, f"node {min(gaping, default=0)}")


def edges(ends: Indices, pulls: Array, points: Array, pairs: Indices, members: Indices) -> Check:
    """Each member has an edge of the vector-based diagram, and each edge (e, 2) is the force of its member (e,)."""
    errors = np.where(np.bincount(members, minlength=len(pulls)) > 0, 0.0, np.inf)
    np.maximum.at(errors, members, np.abs(points[pairs[:, 1]] - points[pairs[:, 0]] - pulls[members]).max(axis=1))
    error = float(errors.max()) / (float(np.abs(pulls).max()) or 1.0)
    return Check("force diagram", error, 2e-6, _named(int(errors.argmax()), ends))
