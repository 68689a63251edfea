"""Three graphical routes to the mechanisms of a plane structure. Each has unknowns of its own."""

from __future__ import annotations

import numpy as np
from scipy import linalg

from compas_gs import limits
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.planar.figure import Spaces
from compas_gs.statics.state import State


def turned(vectors: Floats) -> Floats:
    """A quarter turn clockwise, as from Cremona's force diagram to Maxwell's."""
    return vectors[..., ::-1] * [1, -1]


class Routes:
    """Each route writes linear conditions on its own unknowns, and takes their null space.

    It gives (mechanisms, nodes, 2): an orthonormal basis of the mechanisms, without the rigid motions that are set
    apart (McRobie, Millar & Baker 2021).
    """

    def __init__(self, state: State, spaces: Spaces) -> None:
        self._linkage, self._dual, frame = Linkage(state), spaces.dual, state.frame
        self.points: Floats = turned(spaces.dual.integrate(state.pulls))
        """Maxwell's force diagram."""
        self._pulls, self._first = turned(state.pulls), np.concatenate([frame.bars[:, 0], spaces.anchors])
        self._units = frame.units[: len(frame.bars)]

    def increment(self, motion: Floats) -> Floats:
        """The heights over the force points whose slopes, given a quarter turn, are the motion."""
        return self._dual.integrate((turned(motion)[self._first] * self._pulls).sum(axis=1, keepdims=True))[:, 0]

    def _displacements(self, others: int) -> Floats:
        """(n, 2, k) each node's displacement as a function of k unknowns, of which the first are those allowed."""
        allowed = self._linkage.allowed
        limits.require_within((allowed.shape[0] + others) ** 2, limits.DENSE_ENTRIES / 8, "members times nodes")
        return np.pad(allowed.toarray(), ((0, 0), (0, others))).reshape(len(self._linkage.frame.nodes), 2, -1)

    def _solved(self, conditions: Floats, motions: Floats) -> Floats:
        """The motions (nodes, 2, unknowns) of the unknowns that meet the conditions (rows, unknowns)."""
        linkage = self._linkage
        flat, rigid = motions.reshape(-1, motions.shape[2]), linkage.allowed @ linkage.rigid
        tolerance = max(1e-10, linkage.frame.tolerance / linkage.frame.typical_length)
        null_space = flat @ linalg.null_space(np.concatenate([conditions, rigid.T @ flat]), tolerance)
        basis, sizes, _ = np.linalg.svd(null_space, full_matrices=False)
        return basis[:, sizes > 1e-6].T.reshape(-1, len(motions), 2)

    def airy(self) -> Floats:
        """Lift the force points so that each node's polygon stays plane. Its slope, turned, moves that node."""
        bars, (start, end), members = self._linkage.bars, self._dual.ends.T, self._dual.members
        motions, points = self._displacements(len(self.points)), self.points / (largest(self._pulls) or 1.0)
        gradients, heights = motions[:, ::-1] * [[1], [-1]], np.eye(motions.shape[2])[-len(points) :]
        inner = np.flatnonzero(members < len(bars))
        edges = np.concatenate([np.arange(len(members)), inner])
        polygons = np.concatenate([self._first[members], bars[members[inner], 1]])
        rises = np.einsum("ij,ijk->ik", (points[end] - points[start])[edges], gradients[polygons])
        # A bar without a force has no edge to fold along, so it keeps its length directly.
        idle = norms(self._pulls[: len(bars)]) <= 1e-4 * largest(self._pulls)
        kept = np.einsum("ij,ijk->ik", self._units[idle], self._linkage.apart(motions)[idle])
        return self._solved(np.concatenate([(heights[end] - heights[start])[edges] - rises, kept]), motions)

    def sliding(self) -> Floats:
        """Slide the nodes' force polygons, each pair along the edge that they share. Each slide moves its node."""
        count = len(self._units)
        motions, edges = self._displacements(count), self._pulls[:count]
        lines = np.where(norms(edges)[:, None] > 1e-9 * largest(edges), unit_rows(edges), turned(self._units))
        slides = lines[:, :, None] * np.eye(motions.shape[2])[motions.shape[2] - count :, None]
        return self._solved((self._linkage.apart(motions) - slides).reshape(2 * count, -1), motions)

    def williot(self) -> Floats:
        """Plot each node from a neighbour, square to their bar. The other bars and the supports must then fit."""
        linkage, count = self._linkage, len(self._linkage.frame.nodes)
        limits.require_within((2 * count + len(linkage.bars)) ** 2, limits.DENSE_ENTRIES / 8, "members times nodes")
        plotted, used = np.zeros((count, 2, 2 * count)), 0
        neighbours: dict[int, list[tuple[int, int]]] = {node: [] for node in range(count)}
        for bar, (first, second) in enumerate(linkage.bars.tolist()):
            neighbours[first].append((second, bar))
            neighbours[second].append((first, bar))
        unplotted = set(neighbours)
        while unplotted:
            queue = [unplotted.pop()]
            plotted[queue[0], :, used : used + 2], used = np.eye(2), used + 2
            for node in queue:
                for other, bar in neighbours[node]:
                    if other in unplotted:
                        unplotted.remove(other)
                        plotted[other] = plotted[node]
                        plotted[other, :, used], used = turned(self._units[bar]), used + 1
                        queue.append(other)
        plotted = plotted[:, :, :used]
        flat = plotted.reshape(-1, used)
        closing = [linkage.stretch @ flat, flat - linkage.allowed @ (linkage.allowed.T @ flat)]
        return self._solved(np.concatenate(closing), plotted)
