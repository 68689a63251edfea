"""A 4D stress function over a complex, and its Rankine reciprocal (Konstantatou 2019, 3.2.3)."""

from __future__ import annotations

import copy
from functools import cached_property

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, largest, norms, sum_rows
from compas_gs.core.liftings import Liftings
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Complex, Polygons, corners_of


def hyperplanes(cells: Polygons, nodes: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Fit w = g · x + c to the heights over each group of nodes, by least squares.

    Parameters
    ----------
    nodes, heights : (nodes, 3) and (nodes,)

    Returns
    -------
    gradients : (groups, 3)
        g, which is the point of the force diagram that stands for the cell.
    residuals : (corners,)
        How far each corner is above its hyperplane.
    """
    axes, spreads, offsets = cells.planes(nodes)
    if flat := np.flatnonzero(spreads[:, 0] <= 1e-7 * spreads[:, 2]).tolist():
        raise EquilibriumError("no_lifting", f"No stress function: {wording.named('cell', flat)} has no volume.")
    rises = heights[cells.corners] - cells.centres(heights[:, None])[cells.owners, 0]
    slopes = sum_rows(cells.owners, offsets * rises[:, None], len(axes)) / spreads**2
    return np.einsum("ijk,ik->ij", axes, slopes), rises - np.einsum("ij,ij->i", offsets, slopes[cells.owners])


def require_flat_cells(cells: Polygons, nodes: Floats, heights: Floats, tolerance: float, inner: int) -> Floats:
    """The gradients of the hyperplanes, in which the heights must lie. Groups from `inner` on are the outside."""
    gradients, residuals = hyperplanes(cells, nodes, heights)
    if largest(residuals) > 2 * tolerance * largest(norms(gradients)) + 1e-9 * largest(heights):
        cell = int(cells.owners[np.abs(residuals).argmax()])
        what = f"cell {cell}" if cell < inner else "the boundary"
        problem = f"No stress function: the heights of {what} are {largest(residuals):.3g} out of a hyperplane."
        raise EquilibriumError("warped_face", f"{problem} Change them, or leave them out to have them found.")
    return gradients


class Polytope:
    """The cells of a form, closed by the outside. Heights at the nodes lift each cell into a hyperplane.

    The gradient of that hyperplane is a point of the force diagram. The points of the cells round a bar make a face
    square to it, whose oriented area is its force (Konstantatou 2019, 3.2.3).

    Attributes
    ----------
    groups
        The nodes of each cell, and then of each boundary.
    faces
        For each of the (bars, 2), the groups in order round it.
    """

    def __init__(self, cells: Complex, bars: Ints, tolerance: float) -> None:
        self.complex, self.nodes, self.bars, self.tolerance = cells, cells.nodes, bars, tolerance
        self.groups, self.faces = corners_of(cells.with_outside), cells.round_edges(bars)

    def moved(self, nodes: Floats) -> Polytope:
        other = copy.copy(self)
        other.nodes = nodes
        other.__dict__.pop("liftings", None)
        return other

    @property
    def counts(self) -> dict[str, int]:
        sizes = len(self.nodes), len(self.bars), len(self.complex.between), len(self.groups.sizes)
        return dict(zip(("nodes", "bars", "faces", "cells"), sizes))

    @cached_property
    def liftings(self) -> Liftings:
        """Those that leave the outside, or the largest cell of a closed complex, at height zero."""
        inner, held = len(self.complex.cells), np.zeros(len(self.nodes), bool)
        for outside in range(inner, len(self.groups.sizes)) or [int(np.abs(self.complex.volumes).argmax())]:
            held[list(self.groups.rings[outside])] = True
        shortest = float(norms(self.nodes[self.bars[:, 1]] - self.nodes[self.bars[:, 0]]).min())
        return Liftings(self.nodes, self.groups.corners, self.groups.sizes, held, 2 * self.tolerance / shortest)

    def points(self, heights: Floats) -> Floats:
        return hyperplanes(self.groups, self.nodes, heights)[0]

    def forces(self, heights: Floats) -> Floats:
        """The oriented area of each bar's face. The inner bars of a convex stress function are in compression."""
        spans = self.nodes[self.bars[:, 1]] - self.nodes[self.bars[:, 0]]
        return np.einsum("ij,ij->i", self.faces.areas(self.points(heights)), spans) / norms(spans)

    def dome(self) -> Floats:
        """The lifting nearest to a paraboloid, with a largest force of 1."""
        if self.liftings.count == 0:
            remedy = "If they are force cells, add `start='force'`. If not, split some of them, and remove any double."
            raise EquilibriumError("no_lifting", f"No 4D stress function projects onto these cells. {remedy}")
        squares = norms(self.nodes - self.nodes.mean(axis=0)) ** 2
        heights = self.liftings.nearest(1.01 * squares.max() - squares)
        heights = heights if largest(heights) > 1e-6 * squares.max() else self.liftings.basis()[0]
        return heights / np.sqrt(largest(self.forces(heights)) or 1.0)
