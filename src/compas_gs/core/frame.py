"""A pin-jointed frame as arrays, its equilibrium matrix, and how that changes when nodes move."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import Floats, Ints, Mask, Sparse, norms, sum_rows, unit_rows
from compas_gs.core.factor import BROAD
from compas_gs.core.ordering import Dissection, nested_dissection


@dataclass(frozen=True, eq=False)
class Frame:
    """Nodes and members. The members are the bars, followed by the lines of action of external forces.

    A member's force is tension for a bar, and acts along the direction for a line.
    """

    nodes: Floats
    """(n, d) coordinates."""
    bars: Ints
    """(b, 2) nodes."""
    anchors: Ints
    """(e,) the node on which each line acts."""
    directions: Floats
    """(e, d) unit vectors."""
    arms: Floats
    """(e,) how long each line was drawn, which bounds the error of its direction. Infinite if it is exact."""
    tolerance: float
    """How far a node, or the far end of a drawn line, may be from where it was meant."""

    @property
    def size(self) -> int:
        """The number of members."""
        return len(self.bars) + len(self.anchors)

    @cached_property
    def _spans(self) -> Floats:
        return self.nodes.take(self.bars[:, 1], axis=0) - self.nodes.take(self.bars[:, 0], axis=0)

    @cached_property
    def lengths(self) -> Floats:
        """The length of each bar, then the arm of each line."""
        return np.concatenate([norms(self._spans), self.arms])

    @cached_property
    def units(self) -> Floats:
        """The direction in which each member's positive force acts on its first node."""
        return np.concatenate([self._spans / self.lengths[: len(self.bars), None], self.directions])

    @cached_property
    def typical_length(self) -> float:
        """The median length of the bars, or of the drawn lines where there is no bar."""
        lengths = self.lengths[: len(self.bars)] if len(self.bars) else self.arms[np.isfinite(self.arms)]
        return float(np.median(lengths)) if len(lengths) else 1.0

    @cached_property
    def matrix(self) -> Sparse:
        """(n * d, members) the equilibrium matrix A: A F is the resultant on each node (Pellegrino & Calladine 1986).

        Its columns hold unit vectors. Its null vectors are the self-stresses, and those of Aᵀ the mechanisms.
        """
        return self._assemble(self.units)

    @cached_property
    def _pattern(self) -> tuple[Ints, Ints]:
        dimension, bars = self.nodes.shape[1], len(self.bars)
        ends = np.concatenate([np.sort(self.bars, axis=1).ravel(), self.anchors]).astype(np.int32)
        rows = np.empty((len(ends), dimension), np.int32)
        for axis in range(dimension):
            rows[:, axis] = ends * dimension + axis
        starts = np.concatenate([np.arange(0, 2 * bars, 2), np.arange(2 * bars, len(ends) + 1)]) * dimension
        return rows.ravel(), starts.astype(np.int32)

    def _assemble(self, vectors: Floats) -> Sparse:
        bars = len(self.bars)
        at_lower = vectors[:bars] * np.sign(self.bars[:, 1] - self.bars[:, 0])[:, None]
        values = np.concatenate([np.hstack([at_lower, -at_lower]).ravel(), vectors[bars:].ravel()])
        return sparse.csc_matrix((values, *self._pattern), shape=(self.nodes.size, self.size))

    @cached_property
    def dissection(self) -> Dissection:
        return nested_dissection(self.nodes, self.bars)

    @property
    def is_broad(self) -> bool:
        """Whether it is so large and wide that only its stiffness matrix is cheap to factorise."""
        return max(self.size, self.nodes.size) > BROAD and not self.dissection.slender

    def laplacian(self, densities: Floats) -> Sparse:
        """(n * d, n * d) the stiffness C diag(q) Cᵀ ⊗ I of bars with the force densities q (b,) (Schek 1974)."""
        incidence = self._scatter[:, : len(self.bars) * self.nodes.shape[1]]
        return incidence @ sparse.diags(np.repeat(densities, self.nodes.shape[1])) @ incidence.T

    def resultants(self, forces: Floats) -> Floats:
        """(n, d) the sum of the members' forces on each node."""
        pulls = self.units * forces[:, None]
        nodes = np.concatenate([self.bars[:, 0], self.anchors, self.bars[:, 1]])
        return sum_rows(nodes, np.concatenate([pulls, -pulls[: len(self.bars)]]), len(self.nodes))

    def only(self, members: Mask) -> Frame:
        """The frame with just these members."""
        lines = members[len(self.bars) :]
        bars = self.bars.compress(members[: len(self.bars)], axis=0)
        directions = self.directions.compress(lines, axis=0)
        return Frame(self.nodes, bars, self.anchors[lines], directions, self.arms[lines], self.tolerance)

    def with_lines(self, anchors: Ints, directions: Floats) -> Frame:
        """The frame with further, exact lines."""
        arms = np.concatenate([self.arms, np.full(len(anchors), np.inf)])
        anchors, directions = np.concatenate([self.anchors, anchors]), np.concatenate([self.directions, directions])
        return replace(self, anchors=anchors, directions=directions, arms=arms)

    # A "move" has one row for each node, then one for the far end of each line, relative to its node.

    def moved(self, move: Floats) -> Frame:
        """The frame after a move."""
        directions = self.directions + move[len(self.nodes) :] / self.arms[:, None]
        nodes = self.nodes + move[: len(self.nodes)]
        return replace(self, nodes=nodes, directions=unit_rows(directions))

    def distance(self, moved: Frame) -> float:
        """The largest step of the move that gives another frame."""
        turns = norms(moved.directions - self.directions) * np.where(np.isfinite(self.arms), self.arms, 0.0)
        return float(max(norms(moved.nodes - self.nodes).max(), turns.max(initial=0.0)))

    def matrix_change(self, move: Floats) -> Sparse:
        """The first-order change of A under a move: a unit vector e turns by (I − e eᵀ) Δ / L if its ends part by Δ."""
        apart = move.take(self.bars[:, 1], axis=0) - move.take(self.bars[:, 0], axis=0)
        apart = np.concatenate([apart, move[len(self.nodes) :]])
        across = apart - self.units * np.einsum("ij,ij->i", apart, self.units)[:, None]
        return self._assemble(across / self.lengths[:, None])

    @cached_property
    def _scatter(self) -> Sparse:
        """Takes one vector per member to their sum on each node."""
        members = np.arange(self.size)
        rows = np.concatenate([self.bars[:, 0], self.anchors, self.bars[:, 1]])
        columns = np.concatenate([members, members[: len(self.bars)]])
        signs = np.repeat([1.0, -1.0], [self.size, len(self.bars)])
        incidence = sparse.csr_matrix((signs, (rows, columns)), shape=(len(self.nodes), self.size))
        return sparse.kron(incidence, sparse.identity(self.nodes.shape[1]), format="csr")

    @cached_property
    def _turning(self) -> Sparse:
        """Takes a move to the change of each member's unit vector."""
        dimension, members = self.nodes.shape[1], np.arange(self.size + 1)
        across = (np.eye(dimension) - self.units[:, :, None] * self.units[:, None, :]) / self.lengths[:, None, None]
        blocks = sparse.bsr_matrix((across, members[:-1], members), shape=(self.size * dimension,) * 2)
        of_bars = -self._scatter[:, : len(self.bars) * dimension].T
        of_lines = sparse.identity(len(self.anchors) * dimension)
        apart: Sparse = sparse.block_diag([of_bars, of_lines], format="csr")
        return blocks.tocsr() @ apart

    def resultant_gradient(self, forces: Floats) -> Sparse:
        """(n * d, points * d) the Jacobian of A F with respect to a move, for the forces F (members,)."""
        return self._scatter @ sparse.diags(np.repeat(forces, self.nodes.shape[1])) @ self._turning

    def stretch_gradient(self, motion: Floats) -> Sparse:
        """(members, points * d) the Jacobian of Aᵀ u with respect to a move, for the motion u (n * d,)."""
        relative, dimension = self._scatter.T @ motion, self.nodes.shape[1]
        pattern = np.arange(len(relative)), np.arange(self.size + 1) * dimension
        return sparse.csr_matrix((relative, *pattern), shape=(self.size, len(relative))) @ self._turning

    def reach(self, motion: Floats, forces: Floats) -> float:
        """How much `motion @ matrix @ forces` can change, to first order, within the tolerance."""
        dimension = self.nodes.shape[1]
        gradient = self._turning.T @ ((self._scatter.T @ motion) * np.repeat(forces, dimension))
        return self.tolerance * float(norms(gradient.reshape(-1, dimension)).sum())
