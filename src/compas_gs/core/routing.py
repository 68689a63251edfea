"""Leads the forces on inner nodes to the outside, across as few bars as possible."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import dijkstra

from compas_gs import limits
from compas_gs.core.arrays import Ints, adjacency, first_of_each
from compas_gs.core.crossings import REMEDY
from compas_gs.core.halfedges import Layout


def lead_out(layout: Layout, leaves: Ints, faces: Ints, outer: Ints) -> Layout:
    """Extend each leaf along a shortest path in the dual, with one of Bow's extra nodes on every bar that it crosses.

    Each face has one exit, towards the outside, so that no two routes cross.

    Parameters
    ----------
    leaves : (k,)
        The half-edges from inner nodes to their tips.
    faces : (half-edges of bars,)
        The face on the left of each, among the bars alone.
    outer : (pieces,)
        The outer face of each piece.
    """
    across = faces[np.arange(len(faces)) ^ 1]
    depth = np.asarray(dijkstra(adjacency(faces, across, faces.max() + 1), False, outer, False, True, min_only=True))
    exits = first_of_each(faces, depth[across])
    origins = layout.origins[: len(faces)]
    corners = np.full(len(layout.points), -1)
    shallowest = first_of_each(origins, depth[faces])
    corners[origins[shallowest]] = shallowest
    starts = corners[layout.origins[leaves]]
    limits.require_within(depth[faces[starts]].sum(), limits.CROSSINGS, "crossings of loads and bars", REMEDY)
    graph = _Editable(layout)
    for leaf in leaves.tolist():
        graph.detach(leaf)
    for leaf, corner in zip(leaves.tolist(), starts.tolist()):
        graph.attach(leaf, graph.piece_at(corner))
        face = faces[corner]
        while depth[face] > 0:
            leaf = graph.cross(leaf, int(exits[face]))
            face = across[exits[face]]
    return graph.layout()


class _Editable:
    """A layout as linked lists. `source` is the half-edge of the given layout of which each one is a piece."""

    def __init__(self, layout: Layout) -> None:
        self.points: list[list[float]] = layout.points.tolist()
        self.origins: list[int] = layout.origins.tolist()
        self.members: list[int] = layout.members.tolist()
        self.following: list[int] = layout.following.tolist()
        self.before: list[int] = np.argsort(layout.following).tolist()
        self.source = list(range(len(self.origins)))
        self._first_piece: dict[int, int] = {}

    def _link(self, first: int, second: int) -> None:
        self.following[first], self.before[second] = second, first

    def _new_edge(self, start: int, end: int, like: int) -> int:
        """A new edge of the member of `like`; returns its half-edge from `start`, which runs the same way."""
        half = len(self.origins) + like % 2
        self.origins += [end, start] if like % 2 else [start, end]
        self.source += [self.source[like & ~1], self.source[like | 1]]
        self.members.append(self.members[like // 2])
        self.following += [-1, -1]
        self.before += [-1, -1]
        return half

    def piece_at(self, half: int) -> int:
        """The piece of a given half-edge that still starts where it did."""
        return self._first_piece.get(half, half)

    def detach(self, leaf: int) -> None:
        self._link(self.before[leaf], self.following[leaf ^ 1])

    def attach(self, leaf: int, corner: int) -> None:
        self._link(self.before[corner], leaf)
        self._link(leaf, leaf ^ 1)
        self._link(leaf ^ 1, corner)

    def cross(self, leaf: int, exit_: int) -> int:
        """Take a leaf's tip through the piece of `exit_` that bounds its space; returns the leaf beyond."""
        half = self.following[leaf ^ 1]
        while self.source[half] != exit_:
            half = self.following[half]
        start, end, middle = self.origins[half], self.origins[half ^ 1], len(self.points)
        self.points.append([(a + b) / 2 for a, b in zip(self.points[start], self.points[end])])
        rest = self._new_edge(middle, end, half)
        beyond = self._new_edge(middle, -1, leaf)
        if self.piece_at(exit_ ^ 1) == half ^ 1:
            self._first_piece[exit_ ^ 1] = rest ^ 1
        self.origins[half ^ 1] = self.origins[leaf ^ 1] = middle
        onward, inward = self.following[half], self.before[half ^ 1]
        self._link(rest, onward)
        self._link(inward, rest ^ 1)
        self._link(half, leaf ^ 1)
        self._link(leaf, rest)
        self._link(rest ^ 1, half ^ 1)
        self.attach(beyond, half ^ 1)
        return beyond

    def layout(self) -> Layout:
        return Layout(np.array(self.points), np.array(self.origins), np.array(self.members), np.array(self.following))
