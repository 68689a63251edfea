"""A plane stress field with hydrostatic nodes (Konstantatou 2019, 7.2).

Each node is its force polygon, turned by a right angle and scaled so that it is at the concrete's strength. Each
strut is the rectangle between the sides of two nodes. This is the Minkowski sum, with each polygon reordered to be
convex: every force then pushes on its node, so a tie is anchored behind it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, cross, largest, norms, unit_rows

Face = list[tuple[int, float]]
"""The members on one side of a node, each with the sign of its pull there."""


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
        ends = [(int(node), bar, sign) for bar, pair in enumerate(bars) for node, sign in zip(pair, (1.0, -1.0))]
        ends += [(int(node), member, 1.0) for member, node in enumerate(at, count)]

        def shares(member: int, sign: float, face: Face) -> bool:
            other, cosine = face[0][0], sign * face[0][1] * ways[member] @ ways[face[0][0]]
            if max(member, other) < count:
                return bool(min(signs[member], signs[other]) > 0 and cosine < -0.9999 and len(face) == 1)
            return bool(min(member, other) >= count and cosine > 1 - 1e-12)

        for node, member, sign in ends:
            if signs[member]:
                face = next((face for face in faces[node] if shares(member, sign, face)), None)
                if face is None:
                    faces[node].append(face := [])
                face.append((member, sign))
        web = cls(bars, signs, faces)
        for own, lean in zip(faces, unit_rows(leaning)):
            for face in own:
                face.sort(key=lambda end, lean=lean: -sizes[end[0]] - 1e-6 * end[1] * ways[end[0]] @ lean)

            def angle(face: Face, lean: Floats = lean) -> float:
                way, is_tie = web.way(face, ways), face[0][0] < count and signs[face[0][0]] > 0
                return float(np.arctan2(way[1], way[0]) - 1e-4 * is_tie * cross(way, lean) + 1.0) % (2 * np.pi)

            own.sort(key=angle)
        return web

    def way(self, face: Face, ways: Any) -> Any:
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
            pushes = np.array([push(face, pulls) for face in faces] or [0 * centre])
            sides = width * np.stack([pushes[:, 1], -pushes[:, 0]], axis=1)
            corners = np.cumsum(sides, axis=0) - sides
            found.append(centre + corners - corners.mean(axis=0))
        return found

    def sides(self, polygons: list[Floats]) -> dict[tuple[int, float], tuple[int, int, Floats]]:
        """For each end of each member: its node, the number of its side, and that side's two corners."""
        return {
            end: (node, index, polygons[node][[index, (index + 1) % len(faces)]])
            for node, faces in enumerate(self.faces)
            for index, face in enumerate(faces)
            for end in face
        }

    def pieces(self, polygons: list[Floats]) -> dict[str, Floats]:
        """The corners of each node and strut, and the ends of each tie, by name."""
        sides = self.sides(polygons)
        found = {f"node {node}": polygon for node, polygon in enumerate(polygons) if self.faces[node]}
        for bar in np.flatnonzero(self.signs[: len(self.bars)]).tolist():
            ends = np.stack([sides[bar, sign][2] for sign in (1.0, -1.0)])
            found[self.name(bar)] = ends.mean(axis=1) if self.signs[bar] > 0 else np.concatenate(ends)
        return found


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
        return self.web.pieces(self.polygons)

    def relieved(self, factor: float) -> Field:
        """The same shapes under a lesser load, and so at a lesser stress."""
        share = factor / self.factor
        return self._replace(pulls=self.pulls * share, factor=factor, width=self.width / share)


def in_order(names: Iterable[str]) -> list[str]:
    """Names such as "node 3", each once, by kind and number."""
    return sorted({str(name) for name in names if name}, key=lambda name: (name[0], int(name.split()[1])))


def push(face: Face, pulls: Floats) -> Floats:
    return np.sum([sign * pulls[member] for member, sign in face], axis=0)


def triangles(polygon: Floats) -> list[tuple[int, int, int]]:
    """Delaunay's triangles of a convex polygon. Sides of no length are passed over."""
    real = np.flatnonzero(
        norms(np.roll(polygon, -1, axis=0) - polygon) > 1e-7 * largest(np.ptp(polygon, axis=0))
    ).tolist()
    found, left = [], [real]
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
