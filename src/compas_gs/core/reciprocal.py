"""The figure reciprocal to an embedded frame: one point per space, one edge per piece of a member."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from compas_gs.core.arrays import Floats, Ints, adjacency
from compas_gs.core.embedding import Embedding


class Dual:
    """The dual of an embedding. It is a multigraph, so its edges are listed by member, never by their ends.

    Going clockwise round a member's first node, one passes from space `ends[i, 0]` to `ends[i, 1]`, and the step
    between their points is the member's force on that node.
    """

    def __init__(self, embedding: Embedding, later: int = 0) -> None:
        """Members from `later` on start the load line only if there is no earlier external force."""
        self.embedding, self._later = embedding, later
        layout, sides = embedding.layout, embedding.spaces.reshape(-1, 2)
        self.count = max(int(embedding.spaces.max(initial=0)) + 1, 1)
        order = np.lexsort((sides[:, 1], sides[:, 0], layout.members))
        rows = np.column_stack([layout.members, sides])[order]
        fresh = np.ones(len(rows), bool)
        fresh[1:] = (rows[1:] != rows[:-1]).any(axis=1)
        self.members: Ints = rows[fresh, 0]
        self.ends: Ints = rows[fresh, 1:]
        self.edge_of = np.empty(len(order), int)
        self.edge_of[order] = np.cumsum(fresh) - 1
        self._grow_tree()

    def _grow_tree(self) -> None:
        first, second = self.ends.T
        root = self.root = self._first_space()
        """The space whose point is the origin: the one before the leftmost external force."""
        parents = breadth_first_order(adjacency(first, second, self.count), root, directed=False)[1].astype(int)
        self._steps, self._signs = np.zeros(self.count, int), np.zeros((self.count, 1))
        for sign, start, end in ((1, first, second), (-1, second, first)):
            down = parents[end] == start
            self._steps[end[down]], self._signs[end[down]] = self.members[down], sign
        parents[root] = root
        self._jumps = []
        while (parents != root).any():
            self._jumps.append(parents)
            parents = parents[parents]

    def _first_space(self) -> int:
        embedding, layout = self.embedding, self.embedding.layout
        leaves = 2 * np.flatnonzero(layout.origins[1::2] < 0)
        if len(leaves) == 0:
            return int(embedding.outer[0]) if len(embedding.outer) else 0
        members, points = layout.members[leaves // 2], layout.points[layout.origins[leaves]]
        return int(embedding.spaces[leaves[np.lexsort((members, *points.T[::-1], members >= self._later))[0]]])

    def integrate(self, steps: Floats) -> Floats:
        """Values on the spaces that differ by a given step across each member, summed along a spanning tree.

        With force vectors as steps this is the force diagram, equal to the Laplacian solution of
        Van Mele & Block (2014, eq. 10). The sums are taken by pointer jumping.

        Parameters
        ----------
        steps : (members, k)
            They must add up to zero round each node, which is not checked.

        Returns
        -------
        (spaces, k), zero at the `root`.
        """
        if len(steps) == 0:
            return np.zeros((self.count, steps.shape[1]))
        values = steps.take(self._steps, axis=0) * self._signs
        for ancestors in self._jumps:
            values = values + values.take(ancestors, axis=0)
        return values + 0.0

    @cached_property
    def _fans(self) -> tuple[Ints, Ints]:
        """The half-edges clockwise round each point of the layout, joined, and where each point's run starts."""
        layout = self.embedding.layout
        halves = np.flatnonzero(layout.origins >= 0)
        clockwise = layout.following[np.arange(len(layout.origins)) ^ 1]
        sizes = np.bincount(layout.origins[halves], minlength=len(layout.points))
        starts = np.concatenate([[0], np.cumsum(sizes)])
        first = np.zeros(len(sizes), int)
        first[layout.origins[halves]] = halves
        points = np.flatnonzero(sizes)
        current, fans, turn = first[points], np.empty(len(halves), int), 0
        while len(points):
            fans[starts[points] + turn] = current
            turn += 1
            going = sizes[points] > turn
            points, current = points[going], clockwise[current[going]]
        return fans, starts

    def polygons(self, nodes: int) -> list[list[int]]:
        """For each of the first `nodes` points, the edges that close round it, clockwise."""
        edges, starts = self.edge_of[self._fans[0] // 2].tolist(), self._fans[1].tolist()
        return [edges[start:end] for start, end in zip(starts[:nodes], starts[1 : nodes + 1])]

    def rings(self) -> list[list[int]]:
        """For each point of the layout, the spaces round it, anticlockwise."""
        spaces, starts = self.embedding.spaces[self._fans[0]].tolist(), self._fans[1].tolist()
        return [spaces[start:end][::-1] for start, end in zip(starts, starts[1:])]
