"""A stress field in a block: its faces carry their forces, it lies in the concrete, and it is within the strength.

A strut is the convex hull of its two ends, under the stress of those ends along its axis.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from compas_gs.certificate import Check
from compas_gs.checks import stress_field as common
from compas_gs.checks.equilibrium import Array
from compas_gs.checks.stress_field import LIMIT, Field, Given, Overlap, Piece, uniaxial


def _area(face: ArrayLike) -> Array:
    """The oriented area of a plane polygon."""
    corners = np.subtract(face, np.mean(face, axis=0))
    return np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) / 2


def pieces_of(field: Field) -> list[Piece]:
    """A node is taken at its stress all round, which bounds that of a prism with free ends."""
    found = [Piece(f"node {e['node']}", np.concatenate(e["faces"]), -e["stress"] * np.eye(3)) for e in field["regions"]]
    for entry in field["struts"]:
        stress = uniaxial(entry["stress"], _area(entry["faces"][0]))
        found.append(Piece(f"strut {entry['bar']}", np.concatenate(entry["faces"]), stress))
    for entry in field["bearings"]:
        if "contact" in entry:
            corners = np.concatenate([entry["polygon"], entry["contact"]])
            found.append(Piece(f"the strut of {entry['member']}", corners, uniaxial(entry["stress"], entry["vector"])))
    return found


def overlaps(pieces: list[Piece], size: float) -> list[Overlap]:
    """Two pieces overlap if a ball of the check's limit fits into both."""
    bodies = {}
    for index, piece in enumerate(pieces):
        corners = (piece.corners - pieces[0].corners[0]) / size
        if np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False)[-1] > LIMIT:
            bodies[index] = corners, ConvexHull(corners, qhull_options="QJ").equations

    def meet(first: int, second: int) -> bool:
        (own, own_planes), (other, other_planes) = bodies[first], bodies[second]
        for corners, planes in ((own, other_planes), (other, own_planes)):
            if ((corners @ planes[:, :3].T).min(axis=0) + planes[:, 3]).max() > -LIMIT:
                return False
        planes = np.vstack([own_planes, other_planes])
        ball = linprog(
            [0, 0, 0, -1], np.column_stack([planes[:, :3], np.ones(len(planes))]), -planes[:, 3], bounds=(None, None)
        )
        return ball.status != 0 or bool(ball.x[3] > LIMIT)

    return common.stacks(pieces, [pair for pair in combinations(bodies, 2) if meet(*pair)])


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
    for name, corners, _ in pieces:
        beside = float(shapely.distance(plan, shapely.points(corners[:, :2])).max())
        reach = max(beside, -corners[:, 2].min(), corners[:, 2].max() - given.thickness, 0.0)
        yield Check("containment", float(reach) / size, LIMIT, name)
    yield from common.strength(pieces, overlaps(pieces, size), given.fc)
    yield from common.steel(field, given)
