"""The ways in which a plan can be lifted with every face plane (Konstantatou 2019, 3.2.1)."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from compas_gs import limits
from compas_gs.core.arrays import Floats, Ints, Mask, largest, norms
from compas_gs.core.rank import pivot_rows
from compas_gs.core.surface import Surface


class Liftings:
    """The heights that keep some groups of nodes each in a plane, or in 3D a hyperplane.

    The heights of a group are plane if they are orthogonal to the left null space of its rows [x, 1]. The liftings are
    the null space of all these conditions, by a dense SVD. `count` is its dimension.

    Parameters
    ----------
    nodes : (n, d)
    corners, sizes : (Σ sizes,) and (groups,)
        The nodes of the groups, one group after another.
    held : (n,)
        The nodes that stay at zero.
    slack
        The relative precision of the nodes. Singular values below it are zero.
    """

    def __init__(self, nodes: Floats, corners: Ints, sizes: Ints, held: Mask, slack: float) -> None:
        count, simplex = len(nodes), nodes.shape[1] + 1
        in_polygon, used, polygons = np.zeros(count, bool), np.zeros(count, bool), np.flatnonzero(sizes > simplex)
        in_polygon[corners[np.repeat(sizes > simplex, sizes)]] = used[corners] = True
        self.alone: Mask = used & ~held & ~in_polygon
        """The nodes that can be lifted by themselves, because only triangles, or tetrahedra, meet there."""
        self._linked = np.flatnonzero(in_polygon & ~held)
        conditions = int((sizes[polygons] - simplex).sum())
        limits.require_within(conditions * count, limits.DENSE_ENTRIES / 2, "polygons times nodes", "Use triangles.")
        rows, starts = [np.zeros((0, count))], np.cumsum(sizes) - sizes
        for face in polygons:
            group = corners[starts[face] : starts[face] + sizes[face]]
            points = nodes[group] - nodes[group].mean(axis=0)
            lifted = np.column_stack([points, np.full(len(group), largest(points))])
            rows.append(np.zeros((len(group) - simplex, count)))
            rows[-1][:, group] = np.linalg.svd(lifted)[0][:, simplex:].T
        matrix = np.vstack(rows)[:, self._linked]
        whole = len(matrix) < len(self._linked)
        values, right = np.linalg.svd(matrix, whole)[1:] if matrix.size else (np.zeros(0), np.eye(len(self._linked)))
        self._null = right[int((values > 1e-11 + slack).sum()) :].T
        self.count = int(self.alone.sum()) + self._null.shape[1]

    @classmethod
    def of(cls, surface: Surface, tolerance: float) -> Liftings:
        """Those that leave the boundary where it is, or the first face if the surface is closed."""
        held = surface.on_boundary.copy()
        held[surface.corners[: surface.sizes[0]]] |= not held.any()
        shortest = norms(surface.nodes[surface.bars[:, 1]] - surface.nodes[surface.bars[:, 0]]).min()
        return cls(surface.nodes, surface.corners, surface.sizes, held, 2 * tolerance / shortest)

    @cached_property
    def _leaders(self) -> Ints:
        return np.sort(pivot_rows(self._null, self._null.shape[1]))

    @property
    def independent(self) -> Ints:
        """Nodes whose heights can be chosen freely, and then fix all others."""
        return np.concatenate([np.flatnonzero(self.alone), self._linked[self._leaders]])

    def basis(self) -> Floats:
        """One lifting per row, of height 1 at its independent node and 0 at the others."""
        limits.require_within(self.count * len(self.alone), limits.DENSE_ENTRIES, "liftings times nodes")
        basis, lone = np.zeros((self.count, len(self.alone))), int(self.alone.sum())
        basis[np.arange(lone), np.flatnonzero(self.alone)] = 1.0
        basis[lone:, self._linked] = np.linalg.solve(self._null[self._leaders].T, self._null.T)
        return np.where(np.abs(basis) > 1e-13, basis, 0.0)

    def nearest(self, heights: Floats) -> Floats:
        """The lifting nearest to some heights."""
        lifting = np.where(self.alone, heights, 0.0)
        lifting[self._linked] = self._null @ (self._null.T @ heights[self._linked])
        return lifting

    def least(self, nodes: Ints, rises: Floats) -> Floats:
        """The least lifting that raises the nodes by so much, as far as any does."""
        lifting, linked = np.zeros(len(self.alone)), np.isin(nodes, self._linked)
        lifting[nodes] = rises * self.alone[nodes]
        rows = self._null[np.searchsorted(self._linked, nodes[linked])]
        if rows.size and largest(rows) > 1e-6:
            lifting[self._linked] = self._null @ np.linalg.lstsq(rows, rises[linked], 1e-6)[0]
        return lifting
