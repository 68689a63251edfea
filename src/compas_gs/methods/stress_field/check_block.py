"""A stress field in a block: its faces carry their forces, it lies in the concrete, and it is within the strength.

A strut is the convex hull of its two ends, under the stress of those ends along its axis.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array
from compas_gs.methods.stress_field import check as common
from compas_gs.methods.stress_field.check import LIMIT, Field, Given, Overlap, Piece, uniaxial


def _area(face: ArrayLike) -> Array:
    """The oriented area of a plane polygon."""
    corners = np.asarray(face, float)
    corners = corners - corners[0]
    return np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) / 2


def pieces_of(field: Field) -> list[Piece]:
    """A node is taken at its stress all round, which bounds that of a prism with free ends."""
    found = [Piece(f"node {e['node']}", np.concatenate(e["faces"]), -e["stress"] * np.eye(3)) for e in field["regions"]]
    for entry in field["struts"]:
        stress = uniaxial(entry["stress"], _area(entry["faces"][0]))
        found.append(Piece(f"strut {entry['bar']}", np.concatenate(entry["faces"]), stress))
    for entry in field["bearings"]:
        if "contact" in entry:
            name, corners = f"the strut of {entry['member']}", np.concatenate([entry["polygon"], entry["contact"]])
            found.append(Piece(name, corners, uniaxial(entry["stress"], entry["vector"]), is_bearing=True))
    return found


class _Body(NamedTuple):
    corners: Array
    normals: Array
    edges: Array


def _apart(first: _Body, second: _Body, axes: Array) -> bool:
    """Whether two bodies overlap by less than the limit of the check along any of some unit vectors."""
    own, other = axes @ first.corners.T, axes @ second.corners.T
    return bool((np.minimum(own.max(axis=1) - other.min(axis=1), other.max(axis=1) - own.min(axis=1)) < LIMIT).any())


def _meet(first: _Body, second: _Body) -> bool:
    """By the separating axis theorem."""
    if _apart(first, second, np.vstack([first.normals, second.normals])):
        return False
    axes = np.cross(first.edges[:, None], second.edges).reshape(-1, 3)
    lengths = np.linalg.norm(axes, axis=1)
    return not _apart(first, second, axes[lengths > 1e-14] / lengths[lengths > 1e-14, None])


def overlaps(pieces: list[Piece], size: float) -> list[Overlap]:
    """Pieces that only touch, to within the limit of the check, do not overlap."""
    bodies = {}
    for index, piece in enumerate(pieces):
        corners = np.unique(((piece.corners - pieces[0].corners[0]) / size).round(11), axis=0)
        if len(corners) > 3 and np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False)[-1] > LIMIT:
            hull = ConvexHull(corners, qhull_options="QJ")
            starts, ends = hull.simplices.ravel(), np.roll(hull.simplices, 1, axis=1).ravel()
            sides = np.unique(np.minimum(starts, ends) * len(corners) + np.maximum(starts, ends))
            edges = corners[sides // len(corners)] - corners[sides % len(corners)]
            bodies[index] = _Body(corners, hull.equations[:, :3], edges)
    lows, highs = (np.array([bound(piece.corners, axis=0) for piece in pieces]) for bound in (np.min, np.max))
    near = (lows[:, None] < highs - LIMIT * size).all(axis=2)
    pairs = [(a, b) for a, b in np.argwhere(np.triu(near & near.T, 1)).tolist() if a in bodies and b in bodies]
    return common.stacks(pieces, [(a, b) for a, b in pairs if _meet(bodies[a], bodies[b])])


def faces(field: Field, forces: ArrayLike, given: Given) -> Iterator[Check]:
    """Each strut's ends, each tie's steel and each bearing's face carry their member's force."""
    sizes = np.asarray(forces, float)
    left, scale = sizes.copy(), max(np.abs(sizes).max(), *(entry["force"] for entry in field["bearings"]))
    for entry in field["struts"]:
        ends = [entry["stress"] * float(np.linalg.norm(_area(face))) for face in entry["faces"]]
        left[entry["bar"]] = np.abs(sizes[entry["bar"]] - np.array(ends)).max()
    for entry in field["ties"]:
        left[entry["bar"]] -= entry["area"] * given.fy
    yield Check("equilibrium", float(np.abs(left).max() / scale), 10 * LIMIT, f"bar {np.abs(left).argmax()}")
    for entry in field["bearings"]:
        if "contact" in entry:
            carried = -entry["stress"] * abs(float(_area(entry["polygon"]) @ common.unit(entry["vector"])))
            yield Check("equilibrium", abs(carried - entry["force"]) / scale, 10 * LIMIT, entry["member"])


def lines(nodes: Array, vectors: Array, given: Given) -> Iterator[Check]:
    """Each external force acts through its point. The arrays are (forces, 3), in the order of `given.forces`."""
    for node, vector, (name, force) in zip(nodes, vectors, given.forces.items()):
        moment = np.linalg.norm(np.cross(node - force.point, vector / np.abs(vectors).max()))
        yield Check("loads", float(moment) / given.size, LIMIT, name)


def admissible(field: Field, given: Given, factor: float) -> Iterator[Check]:
    """The other claims of a field under `factor` times the loads. The plan is convex."""
    pieces, plan, size = pieces_of(field), shapely.Polygon(given.outline), max(given.size, given.thickness)
    yield from common.externals(field, given, factor)
    for name, corners, *_ in pieces:
        beside = float(shapely.distance(plan, shapely.points(corners[:, :2])).max())
        reach = max(beside, -corners[:, 2].min(), corners[:, 2].max() - given.thickness, 0.0)
        yield Check("containment", float(reach) / size, LIMIT, name)
    yield from common.strength(pieces, overlaps(pieces, size), given.fc)
    yield from common.steel(field, given)
