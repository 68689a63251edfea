"""The form of some force cells: a node in each, and a bar square to each face that two of them share."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.linalg import splu

from compas_gs import wording
from compas_gs.core.arrays import Floats, Sparse, components, largest, norms, sum_rows
from compas_gs.core.factor import AugmentedFactor
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Complex
from compas_gs.methods.rankine.polytope import corners_of


class Forms:
    """Every form of a force diagram. A bar's length counts as positive if it is in compression."""

    def __init__(self, cells: Complex, tolerance: float) -> None:
        self.shared, self._count = np.flatnonzero(cells.between[:, 1] >= 0), len(cells.cells)
        self.bars, self.areas = cells.between[self.shared], cells.faces.areas(cells.nodes)
        axes, spreads, _ = cells.faces.planes(cells.nodes)
        axes = axes[self.shared]
        self.normals = (
            axes[:, :, 0] * np.where(np.einsum("ij,ij->i", axes[:, :, 0], self.areas[self.shared]) < 0, -1, 1)[:, None]
        )
        self.slack = min(max(2 * tolerance / float(spreads[:, 1].min() or np.inf), 1e-9), 0.01)
        """The angle by which the precision of the drawing may turn a face."""
        self._along, self._across = self._rows(self.normals), sparse.vstack([self._rows(axes[:, :, k]) for k in (1, 2)])
        self._pieces = components(self.bars[:, 0], self.bars[:, 1], self._count)
        self._centres = corners_of(cells.cells).centres(cells.nodes)

    def _rows(self, vectors: Floats) -> Sparse:
        """Takes the nodes to the part of each bar along its vector."""
        places = np.repeat(np.arange(len(vectors)), 6), (3 * self.bars[:, :, None] + np.arange(3)).ravel()
        return sparse.csr_matrix(
            (np.hstack([-vectors, vectors]).ravel(), places), shape=(len(vectors), 3 * self._count)
        )

    @cached_property
    def _lu(self) -> Any:
        held = np.zeros(self._count)
        held[np.unique(self._pieces, return_index=True)[1]] = 1.0
        matrix = self._along.T @ self._along + 1e7 * (self._across.T @ self._across) + sparse.diags(np.repeat(held, 3))
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})

    def _nearest(self, lengths: Floats) -> Floats:
        """The form whose lengths are nearest to these. Each pass of the stiff penalty gains about seven digits."""
        nodes = np.zeros(3 * self._count)
        for _ in range(3):
            nodes = self._lu.solve(self._along.T @ lengths)
            lengths = self._along @ nodes
        return nodes

    def _evenness(self, nodes: Floats, signed: bool) -> float:
        """The shortest bar over the longest, or -1 if the bars are not square to their faces."""
        lengths = self._along @ nodes
        square = (np.abs(self._across @ nodes) <= self.slack * np.tile(np.abs(lengths), 2)).all()
        return (
            float((lengths if signed else np.abs(lengths)).min() / largest(lengths))
            if square and largest(lengths) > 1e-3
            else -1.0
        )

    def _most_even(self) -> Floats:
        """The lengths, all positive, whose least is the largest part of their greatest: a linear programme."""
        along, across, ones = self._along, self._across, np.ones((len(self.bars), 1))
        rows = sparse.bmat([[along, None], [-along, ones], [across, None], [-across, None]])
        limits = np.concatenate([ones[:, 0], 0 * ones[:, 0], np.full(4 * len(ones), self.slack / 100)])
        found = linprog([*[0] * along.shape[1], -1], rows, limits, bounds=(None, None))
        return along @ found.x[:-1] if found.success else ones[:, 0]

    def best(self) -> Floats:
        """(c, 3) a form in compression with even bars if there is one, and else one with ties too."""
        if not len(self.bars):
            return self._centres
        found = self._nearest(np.ones(len(self.bars)))
        if self._evenness(found, True) < 0.25:
            forms = [found, self._nearest(self._most_even())]
            found = max(forms, key=lambda nodes: self._evenness(nodes, True))
            if self._evenness(found, True) < 1e-4:
                forms += map(self._nearest, np.random.default_rng(0).choice([-1.0, 1.0], (24, len(self.bars))))
                found = max(forms, key=lambda nodes: self._evenness(nodes, False))
        if self._evenness(found, False) < 1e-4:
            lengths = np.abs(self._along @ found)
            bars = wording.named("bar", np.flatnonzero(lengths <= max(1e-4 * lengths.max(), 1e-3)).tolist())
            raise EquilibriumError("no_figure", f"No form: to be square to their faces, {bars} could have no length.")
        spacing = np.mean(norms(self._centres[self.bars[:, 1]] - self._centres[self.bars[:, 0]])) or 1.0
        nodes = found.reshape(-1, 3) * spacing / np.abs(self._along @ found).mean()
        sizes = np.bincount(self._pieces)
        return nodes + (sum_rows(self._pieces, self._centres - nodes, len(sizes)) / sizes[:, None])[self._pieces]

    @cached_property
    def freedoms(self) -> int | None:
        """In how many ways the bars' lengths can be chosen, scale included. None beyond 500 cells."""
        if self._count > 500:
            return None
        values = np.linalg.svd(self._across.toarray(), compute_uv=False) if len(self.bars) else np.zeros(0)
        return 3 * self._count - int((values > self.slack).sum()) - 3 * len(set(self._pieces.tolist()))


def planarised(cells: Complex) -> Floats:
    """Nodes that make every face plane, by Gauss-Newton steps of least movement."""
    faces, size = cells.faces, largest(np.ptp(cells.nodes, axis=0))
    start = (cells.nodes - cells.nodes.mean(axis=0)) / size
    nodes, rows = start, np.repeat(np.arange(len(faces.corners)), 6)
    columns = np.hstack([3 * faces.corners[:, None], start.size + 3 * faces.owners[:, None]])[:, :, None] + np.arange(3)
    weights = np.repeat([1.0, 1e-6], [start.size, 3 * len(faces.sizes)])
    for _ in range(40):
        axes, _, offsets = faces.planes(nodes)
        if largest(offsets[:, 0]) < 1e-13:
            break
        entries = np.hstack([axes[faces.owners, :, 0], offsets[:, 1:], np.ones((len(offsets), 1))])
        matrix = sparse.csc_matrix((entries.ravel(), (rows, columns.ravel())), shape=(len(offsets), len(weights)))
        nodes = nodes - AugmentedFactor(matrix, weights, 1e-9, broad=False).solve(offsets[:, 0])[: start.size].reshape(
            -1, 3
        )
    return cells.nodes + (nodes - start) * size
