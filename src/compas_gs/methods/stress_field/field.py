"""A plane stress field with hydrostatic nodes (Konstantatou 2019, 7.2).

Each node is its force polygon, turned by a right angle and scaled so that it is at the concrete's strength. Each
strut is the rectangle between the sides of two nodes. This is the Minkowski sum, with each polygon reordered to be
convex: every force then pushes on its node, so a tie is anchored behind it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, cross, largest, norms, unit_rows
from compas_gs.plain import Entry

End = tuple[int, float]
"""A member, and the sign of its pull on the node."""
Face = list[End]
"""The members on one side of a node."""
Lists = dict[str, list[Entry]]
"""A field as the answer gives it: its `struts`, `ties`, `regions` and `bearings`."""


class Web(NamedTuple):
    """What stays the same while a field is moved. Its members are the bars and then the external forces."""

    bars: Ints
    signs: Floats
    """Of each member: −1 for a strut, 0 for one that is idle, and otherwise 1."""
    faces: list[list[Face]]
    """For each node, anticlockwise. The first member of a face pushes the way that they all do together."""

    @classmethod
    def of(cls, bars: Ints, at: Ints, signs: Floats, ways: Floats, sizes: Floats, leaning: Floats) -> Web:
        """Ties that run straight through a node share a side, so that only their difference is anchored.

        So do external forces that act one way.

        Parameters
        ----------
        at : (externals,)
            The node of each external force.
        ways, sizes : (members, 2) and (members,)
            The direction of each bar from its first node and of each external force; the size of each force.
        leaning : (nodes, 2)
            Where nothing else decides, steel is anchored on this side of a node.
        """
        count, faces = len(bars), [[] for _ in leaning]

        def shares(member: int, sign: float, face: Face) -> bool:
            other, cosine = face[0][0], sign * face[0][1] * ways[member] @ ways[face[0][0]]
            if max(member, other) < count:
                return bool(min(signs[member], signs[other]) > 0 and cosine < -0.9999 and len(face) == 1)
            return bool(min(member, other) >= count and cosine > 1 - 1e-12)

        for own, ends in zip(faces, member_ends(bars, at, len(faces))):
            for member, sign in (end for end in ends if signs[end[0]]):
                face = next((face for face in own if shares(member, sign, face)), None)
                if face is None:
                    own.append(face := [])
                face.append((member, sign))
        web = cls(bars, signs, faces)
        for own, lean in zip(faces, unit_rows(leaning)):
            for face in own:
                face.sort(key=lambda end, lean=lean: -sizes[end[0]] - 1e-6 * end[1] * ways[end[0]] @ lean)

            def angle(face: Face, lean: Floats = lean) -> float:
                way, is_tie = web.way(face, ways), face[0][0] < count and signs[face[0][0]] > 0
                nudge = 1e-4 * cross(way, lean) if is_tie else 0.0
                return float(np.arctan2(way[1], way[0]) - nudge + 1.0) % (2 * np.pi)

            own.sort(key=angle)
        return web

    def way(self, face: Face, ways: Floats) -> Floats:
        """The direction in which a face is pushed."""
        member, sign = face[0]
        return sign * self.signs[member] * ways[member]

    def name(self, bar: int) -> str:
        return f"{'tie' if self.signs[bar] > 0 else 'strut'} {bar}"

    def polygons(self, centres: Floats, pulls: Floats, width: float) -> list[Floats]:
        """The corners of each node, anticlockwise. Side i runs from corner i to the next.

        `width` is that of a unit force.
        """
        found = []
        for centre, faces in zip(centres, self.faces):
            pushes = [np.sum([sign * pulls[member] for member, sign in face], axis=0) for face in faces]
            sides = width * (np.array(pushes or [0 * centre])[:, ::-1] * [1, -1])
            corners = np.cumsum(sides, axis=0) - sides
            found.append(centre + corners - corners.mean(axis=0))
        return found

    def sides(self, polygons: list[Floats]) -> dict[End, Floats]:
        """For each end of each member, the two corners of its side of the node."""
        return {
            end: polygons[node][[index, (index + 1) % len(faces)]]
            for node, faces in enumerate(self.faces)
            for index, face in enumerate(faces)
            for end in face
        }


class Field(NamedTuple):
    """`pulls` are each member's force on its first node, under `factor` times the loads."""

    web: Web
    centres: Floats
    pulls: Floats
    factor: float
    width: float
    """Of a unit force: one over the stress times the thickness."""

    @property
    def polygons(self) -> list[Floats]:
        return self.web.polygons(self.centres, self.pulls, self.width)

    @property
    def pieces(self) -> dict[str, Floats]:
        """The corners of each node and strut, and the ends of each tie, by name."""
        web, polygons = self.web, self.polygons
        sides = web.sides(polygons)
        found = {f"node {node}": polygon for node, polygon in enumerate(polygons) if web.faces[node]}
        for bar in np.flatnonzero(web.signs[: len(web.bars)]).tolist():
            ends = np.stack([sides[bar, sign] for sign in (1.0, -1.0)])
            found[web.name(bar)] = ends.mean(axis=1) if web.signs[bar] > 0 else np.concatenate(ends)
        return found

    def relieved(self, factor: float) -> Field:
        """The same shapes under a lesser load, and so at a lesser stress."""
        share = factor / self.factor
        return self._replace(pulls=self.pulls * share, factor=factor, width=self.width / share)


def member_ends(bars: Ints, at: Iterable[int], nodes: int) -> list[list[End]]:
    """The members at each node. The external forces, which act `at` these nodes, are numbered after the bars."""
    ends: list[list[End]] = [[] for _ in range(nodes)]
    for bar, (first, second) in enumerate(bars.tolist()):
        ends[first].append((bar, 1.0))
        ends[second].append((bar, -1.0))
    for member, node in enumerate(at, len(bars)):
        ends[node].append((member, 1.0))
    return ends


def in_order(names: Iterable[str]) -> list[str]:
    """Names such as "node 3", each once, by kind and number."""
    return sorted({str(name) for name in names if name}, key=lambda name: (name[0], int(name.split()[1])))


def triangles(polygon: Floats) -> list[tuple[int, int, int]]:
    """Delaunay's triangles of a convex polygon. Sides of no length are passed over."""
    lengths = norms(np.roll(polygon, -1, axis=0) - polygon)
    found, left = [], [np.flatnonzero(lengths > 1e-7 * largest(np.ptp(polygon, axis=0))).tolist()]
    while left:
        run = left.pop()
        if len(run) > 2:
            first, last = polygon[run[0]] - polygon[run[1:-1]], polygon[run[-1]] - polygon[run[1:-1]]
            best = 1 + int(np.einsum("ij,ij->i", unit_rows(first), unit_rows(last)).argmin())
            found.append((run[0], run[best], run[-1]))
            left += [run[: best + 1], run[best:]]
    return found


def circumcentre(corners: Floats) -> Floats:
    """Where the forces on the three sides of a triangle meet."""
    sides = corners[1:] - corners[0]
    return corners[0] + np.linalg.lstsq(sides, norms(sides) ** 2 / 2, 1e-9)[0]
