"""Three ways to solve the equations of an elastic frame, each of them only nearly.

With the equilibrium matrix A and the flexibilities f, the forces F and the displacements u obey

    f F + Aᵀ u = misfit        (compatibility)
          A F  = resultant     (equilibrium)

A flexibility of zero is a rigid support. `Elastic` refines what a route gives until both hold.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from compas_gs.core.arrays import Floats, Mask, Sparse
from compas_gs.core.factor import AugmentedFactor, SquareFactor, SymmetricFactor, saddle_matrix
from compas_gs.core.frame import Frame


class Route(Protocol):
    def solve(self, misfit: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        """F (members,) and u (n * d,), for one misfit (members,) and one resultant (n * d,)."""
        ...


class StiffnessRoute:
    """The displacement method, with K = A f⁻¹ Aᵀ.

    On a broad frame it has the least fill-in, but it squares the condition number.
    P projects each node's displacement onto the directions that its supports leave free, and P K P is factorised.
    """

    def __init__(self, frame: Frame, flexibility: Floats) -> None:
        self._rigid = flexibility == 0
        self._stiffness = 1 / flexibility[~self._rigid]
        self._members, supports = frame.matrix[:, ~self._rigid], frame.matrix[:, self._rigid]
        self._reactions = _pseudo_inverse(frame, self._rigid[len(frame.bars) :])
        held = supports @ self._reactions
        self._free = sparse.identity(frame.nodes.size, format="csr") - held
        projected = self._free @ self._members
        # A spring in each held direction, of the node's own stiffness, makes the matrix regular and moves nothing.
        springs = (self._members.power(2) @ self._stiffness).reshape(frame.nodes.shape).sum(axis=1)
        springs = sparse.diags(np.repeat(np.maximum(springs, 1.0), frame.nodes.shape[1]))
        matrix = projected @ sparse.diags(self._stiffness) @ projected.T + springs @ held
        try:
            self._factor = SymmetricFactor(matrix + 1e-18 * springs, frame.dissection.order)
        except RuntimeError:
            # A mechanism cancelled a pivot exactly. Factors are still needed, to show that there is one.
            self._factor = SymmetricFactor(matrix + 1e-14 * springs, frame.dissection.order)

    def solve(self, misfit: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        settlements, of_members = self._reactions.T @ misfit[self._rigid], misfit[~self._rigid]
        locked = self._stiffness * (of_members - self._members.T @ settlements)
        motion = self._free @ self._factor.solve(self._free @ (self._members @ locked - resultant))
        forces = np.empty(len(misfit))
        forces[~self._rigid] = locked - self._stiffness * (self._members.T @ motion)
        forces[self._rigid] = self._reactions @ (resultant - self._members @ forces[~self._rigid])
        return forces, settlements + motion


def _pseudo_inverse(frame: Frame, lines: Mask) -> Sparse:
    """Takes a force on each node to the forces in some of the lines there, which must be independent."""
    anchors, dimension = frame.anchors[lines], frame.nodes.shape[1]
    nodes, group = np.unique(anchors, return_inverse=True)
    order, slots = np.argsort(group, kind="stable"), np.empty(len(group), int)
    slots[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    blocks = np.zeros((len(nodes), dimension, dimension))
    blocks[group, :, slots] = frame.directions[lines]
    rows = np.linalg.pinv(blocks, 1e-12)[group, slots]
    columns = anchors[:, None] * dimension + np.arange(dimension)
    pattern = columns.ravel(), np.arange(len(anchors) + 1) * dimension
    return sparse.csr_matrix((rows.ravel(), *pattern), shape=(len(anchors), frame.nodes.size))


class MixedRoute:
    """Both sets of equations in one pivoted factorisation, which suits slender frames and unequal stiffnesses.

    The flexibilities are scaled so that their middle, on a logarithmic scale, is `balance`. The best balance is near
    the least singular value of A (Björck 1967). None of them may sink to the round-off of A, or the self-stresses of
    the stiffest bars would be decided by that round-off.
    """

    def __init__(self, frame: Frame, flexibility: Floats, balance: float) -> None:
        self._scale = balance / np.sqrt(flexibility[flexibility > 0].min(initial=1.0))
        # SuperLU is not safe on a matrix that its pattern alone makes singular, so the diagonal is never empty.
        diagonal = np.concatenate([self._scale * flexibility, np.full(frame.nodes.size, -1e-30)])
        self._lu = splu(saddle_matrix(frame.matrix, diagonal))

    def solve(self, misfit: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        solution = self._lu.solve(np.concatenate([self._scale * misfit, resultant]))
        return solution[: len(misfit)], solution[len(misfit) :] / self._scale


class ForceRoute:
    """The force method, for a frame with no more members than equations.

    F = F₀ + S x, where F₀ balances the loads without the cut members, S is a basis of the self-stresses, and
    Sᵀ f S x = Sᵀ (misfit − f F₀). Loads that drive a mechanism are carried in the sense of least squares.

    Parameters
    ----------
    flexibility, cut : (members,)
        f, and the redundant members.
    factor
        That of the determinate frame that is left: of its matrix if that is square, and otherwise of the transpose.
    """

    def __init__(self, frame: Frame, flexibility: Floats, cut: Mask, factor: SquareFactor | AugmentedFactor) -> None:
        self._flexibility, self._kept = flexibility, ~cut
        square = self._kept.sum() == frame.nodes.size
        self._least_squares = not square
        self._forces = factor.solve if square else factor.solve_transposed
        self._motion = factor.solve_transposed if square else factor.solve
        self._states = np.zeros((frame.size, int(cut.sum())))
        if cut.any():
            self._states[self._kept] = self._forces(-frame.matrix[:, cut].toarray(), refine=True)
            self._states[cut] = np.eye(self._states.shape[1])
            self._states = np.linalg.qr(self._states)[0]
            self._root = np.linalg.qr(self._states * np.sqrt(flexibility)[:, None], mode="r")

    def solve(self, misfit: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        forces = np.zeros(len(misfit))
        forces[self._kept] = self._forces(resultant, refine=self._least_squares)
        if self._states.size:
            incompatibility = self._states.T @ (misfit - self._flexibility * forces)
            forces += self._states @ linalg.cho_solve((self._root, False), incompatibility, check_finite=False)
        return forces, self._motion((misfit - self._flexibility * forces)[self._kept])
