"""A 4D stress function over a complex, and its Rankine reciprocal (Konstantatou 2019, 3.2.3)."""

from __future__ import annotations

import copy
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, largest, norms, sum_rows
from compas_gs.core.liftings import Liftings
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Complex, Polygons


def hyperplanes(cells: Polygons, nodes: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The slope of the best hyperplane over each group of nodes, and how far above it each corner is."""
    axes, spreads, offsets = cells.planes(nodes)
    flat = np.flatnonzero(spreads[:, 0] <= 1e-7 * spreads[:, 2])
    if len(flat):
        raise EquilibriumError(
            "no_lifting", f"No stress function: {wording.named('cell', flat.tolist())} has no volume."
        )
    rises = heights[cells.corners] - cells.centres(heights[:, None])[cells.owners, 0]
    slopes = sum_rows(cells.owners, offsets * rises[:, None], len(axes)) / spreads**2
    return np.einsum("ijk,ik->ij", axes, slopes), rises - np.einsum("ij,ij->i", offsets, slopes[cells.owners])


def corners_of(cells: list[list[list[int]]]) -> Polygons:
    return Polygons([sorted({node for ring in cell for node in ring}) for cell in cells])


def require_flat_cells(cells: Polygons, nodes: Floats, heights: Floats, tolerance: float, inner: int) -> None:
    """Groups from `inner` on are the outside."""
    slopes, above = hyperplanes(cells, nodes, heights)
    if largest(above) > 2 * tolerance * largest(norms(slopes)) + 1e-9 * largest(heights):
        cell = int(cells.owners[np.abs(above).argmax()])
        what = f"cell {cell}" if cell < inner else "the boundary"
        problem = f"No stress function: the heights of {what} are {largest(above):.3g} out of a hyperplane."
        raise EquilibriumError("warped_face", f"{problem} Change them, or leave them out to have them found.")


class Polytope:
    """The cells of a form, closed by the outside. The polar of each cell's hyperplane is a point of the reciprocal."""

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
            remedy = "If they are force cells, add --from force. If not, split some of them, and remove any double."
            raise EquilibriumError("no_lifting", f"No 4D stress function projects onto these cells. {remedy}")
        squares = norms(self.nodes - self.nodes.mean(axis=0)) ** 2
        heights = self.liftings.nearest(1.01 * squares.max() - squares)
        heights = heights if largest(heights) > 1e-6 * squares.max() else self.liftings.basis()[0]
        return heights / np.sqrt(largest(self.forces(heights)) or 1.0)

    def matching(self, forces: Floats) -> tuple[Floats, int] | None:
        """Heights, and a sign on their areas, that give these forces. Areas are quadratic, so this is a search."""
        count, scale = self.liftings.count, largest(forces)
        if count == 0 or count * len(forces) > 20_000 or not scale:
            return None
        basis, random = self.liftings.basis(), np.random.default_rng(0)
        for attempt in range(2 if count == 1 else 12):
            sign, start = (-1) ** attempt, self.dome()[self.liftings.independent]
            start = start * (1 + random.normal(size=count) * (attempt > 1))
            unit = largest(start) / np.sqrt(largest(self.forces(start @ basis)) or 1.0)

            def misfit(mix: Floats, sign: int = sign, unit: float = unit) -> Floats:
                return sign * self.forces(unit * mix @ basis) - forces / scale

            found = least_squares(misfit, start / largest(start), xtol=1e-15, ftol=1e-12, gtol=1e-15, max_nfev=40)
            if largest(found.fun) < 1e-7:
                return unit * np.sqrt(scale) * found.x @ basis, sign
        return None
