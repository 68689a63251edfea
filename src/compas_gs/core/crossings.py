"""Bow's extra nodes: where bars cross without meeting, and where the forces on inner nodes are led out across bars."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import dijkstra

from compas_gs import limits
from compas_gs.core.arrays import Floats, Ints, adjacency, components, cross, first_of_each, norms, split_edges
from compas_gs.core.halfedges import Layout

_REMEDY = "Too many bars cross for a force diagram to be drawn. Give the nodes a third coordinate to get forces only."


def split_at_crossings(layout: Layout, shake: float) -> Layout:
    """The layout with one of Bow's extra nodes at each crossing within one piece of the structure (Bow 1873).

    Parameters
    ----------
    layout
        That of the bars alone.
    shake
        The points are first moved at random by this part of the shortest edge at each. That leaves no three edges
        through one crossing and no edge through a node, and changes no force.

    Returns
    -------
    A layout that is not yet ordered, in which each crossed bar is several edges.
    """
    ends = layout.origins.reshape(-1, 2)
    shortest = np.full(len(layout.points), np.inf)
    np.minimum.at(shortest, ends, norms(layout.points[ends[:, 1]] - layout.points[ends[:, 0]])[:, None])
    noise = np.random.default_rng(0).uniform(-shake, shake, layout.points.shape)
    points = layout.points + noise * np.where(np.isfinite(shortest), shortest, 0)[:, None]
    pairs, along = _crossings(points, ends)
    start, end = points[ends[pairs[:, 0], 0]], points[ends[pairs[:, 0], 1]]
    extra = len(points) + np.arange(len(pairs))
    pieces, edges = split_edges(ends, pairs.ravel(), along.ravel(), np.repeat(extra, 2))
    points = np.concatenate([points, start + along[:, :1] * (end - start)])
    return Layout(points, pieces.ravel(), layout.members[edges], layout.following)


def _crossings(points: Floats, ends: Ints) -> tuple[Ints, Floats]:
    """The pairs of edges that cross, and how far along each."""
    import shapely

    lines = np.asarray(shapely.linestrings(points[ends]))
    tree = shapely.STRtree(lines)
    pieces = components(ends[:, 0], ends[:, 1], len(points))[ends[:, 0]]
    pairs, along, total = [np.zeros((0, 2), int)], [np.zeros((0, 2))], 0
    for low in range(0, len(ends), 500):
        first, second = tree.query(lines[low : low + 500])
        first = first + low
        wanted = (first < second) & (pieces[first] == pieces[second])
        first, second = first[wanted], second[wanted]
        apart = (ends[first][:, :, None] != ends[second][:, None, :]).all(axis=(1, 2))
        first, second = first[apart], second[apart]
        (a, b), (c, d) = points[ends[first].T], points[ends[second].T]
        sides = cross(d - c, a - c), cross(d - c, b - c), cross(b - a, c - a), cross(b - a, d - a)
        hit = ((sides[0] > 0) != (sides[1] > 0)) & ((sides[2] > 0) != (sides[3] > 0))
        at_a, at_b, at_c, at_d = (side[hit] for side in sides)
        pairs.append(np.column_stack([first[hit], second[hit]]))
        along.append(np.column_stack([at_a / (at_a - at_b), at_c / (at_c - at_d)]))
        total += len(at_a)
        limits.require_within(total, limits.CROSSINGS, "crossings", _REMEDY)
    return np.concatenate(pairs), np.concatenate(along)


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
    limits.require_within(depth[faces[starts]].sum(), limits.CROSSINGS, "crossings of loads and bars", _REMEDY)
    graph = _Editable(layout)
    for leaf in leaves.tolist():
        graph.detach(leaf)
    for leaf, corner in zip(leaves.tolist(), starts.tolist()):
        graph.attach(leaf, graph.piece_at(corner))
        face = faces[corner]
        while depth[face] > 0:
            leaf = graph.cross(leaf, int(exits[face]))
            face = across[exits[face]]
    return Layout(np.array(graph.points), np.array(graph.origins), np.array(graph.members), np.array(graph.following))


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
