"""How a structure can move: its supports, the stretch of its bars, and the stiffness that its forces give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from compas_gs import limits
from compas_gs.core.arrays import Floats, Ints, Sparse, sum_rows
from compas_gs.core.frame import Frame
from compas_gs.core.rank import rigid_motions
from compas_gs.core.system import System
from compas_gs.methods.stability.spectrum import null_basis
from compas_gs.statics.state import State


def incidence(pairs: Ints, count: int) -> Sparse:
    """The matrix (pairs, count) that takes a value at each node to its rise from the first of a pair to the second."""
    places = np.repeat(np.arange(len(pairs)), 2), pairs.ravel()
    return sparse.csr_matrix((np.tile([-1.0, 1.0], len(pairs)), places), shape=(len(pairs), count))


class Linkage:
    """Bars on supports. Matrices act on displacements that are flat, node by node.

    Parameters
    ----------
    state
        The equilibrium about which it moves.
    restrained
        If given, a plane structure is set in space, and only these nodes are held in its plane.
    """

    def __init__(self, state: State, restrained: Sequence[int] | None = None) -> None:
        self._structure, self.restrained = state.structure, restrained
        self._moved = state.frame is not state.structure.frame
        frame = state.frame.only(~state.structure.is_load)
        self._drawn: Frame = frame
        if restrained is not None:
            frame = replace(frame, nodes=frame.nodes @ np.eye(2, 3), directions=frame.directions @ np.eye(2, 3))
            frame = frame.with_lines(np.array(restrained, int), np.tile([0.0, 0.0, 1.0], (len(restrained), 1)))
        self.frame, self.bars, self.lengths = frame, frame.bars, frame.lengths[: len(frame.bars)]
        self.stretch: Sparse = -frame.matrix[:, : len(frame.bars)].T.tocsr()
        """The compatibility matrix: from displacements to the lengthening of each bar."""
        self.columns: Floats = np.zeros(len(frame.nodes))
        """T / L of the hinged columns under each node. They turn as bars do."""
        for member, index in enumerate(state.structure.support_of.tolist(), len(frame.bars)):
            support = state.structure.model.supports[index]
            if support.type == "column" and support.length:
                self.columns[support.node] += state.values[member] / support.length
        self.has_columns = any(item.type == "column" and item.length for item in state.structure.model.supports)
        self.unused = np.bincount(frame.bars.ravel(), minlength=len(frame.nodes)) == 0

    @cached_property
    def allowed(self) -> Sparse:
        """An orthonormal basis of the displacements that the supports allow. A node without bars stays."""
        frame, (count, dimension) = self.frame, self.frame.nodes.shape
        squares = (frame.directions[:, :, None] * frame.directions[:, None, :]).reshape(-1, dimension**2)
        eigenvalues, axes = np.linalg.eigh(sum_rows(frame.anchors, squares, count).reshape(count, dimension, dimension))
        threshold = 1e-13 + np.bincount(frame.anchors, (frame.tolerance / frame.arms) ** 2, count)
        nodes, which = np.nonzero((eigenvalues <= threshold[:, None]) & ~self.unused[:, None])
        rows = (dimension * nodes[:, None] + np.arange(dimension)).ravel()
        starts = dimension * np.arange(len(nodes) + 1)
        basis = sparse.csc_matrix((axes[nodes, :, which].ravel(), rows, starts), shape=(frame.nodes.size, len(nodes)))
        basis.eliminate_zeros()
        return basis

    @cached_property
    def rigid(self) -> Floats:
        """The rigid motions that are set apart, as columns in terms of `allowed`. A supported structure has none."""
        if self._structure.model.supports or self.unused.all():
            return np.zeros((self.allowed.shape[1], 0))
        used = rigid_motions(replace(self.frame, nodes=self.frame.nodes[~self.unused]))
        motions = np.zeros((*self.frame.nodes.shape, used.shape[2]))
        motions[~self.unused] = used
        flat = motions.reshape(-1, used.shape[2])
        eigenvalues, eigenvectors = linalg.eigh((self.allowed.T @ flat).T @ (self.allowed.T @ flat))
        return self.allowed.T @ flat @ eigenvectors[:, eigenvalues > 1 - 1e-10]

    @cached_property
    def mechanisms(self) -> int:
        """By the same rank as `solve`, to the precision of the drawing."""
        held = self._structure.system(~self._structure.is_load).mechanisms
        if self.restrained is not None:
            held += len(self.frame.nodes) - len(set(self.restrained))
        loose = np.flatnonzero(self.unused).tolist()
        lines = (self.frame.directions[self.frame.anchors == node] for node in loose)
        idle = sum(self.frame.nodes.shape[1] - (np.linalg.matrix_rank(own) if len(own) else 0) for own in lines)
        return max(int(held - idle) - self.rigid.shape[1], 0)

    @property
    def is_inexact(self) -> bool:
        """Whether a mechanism or a self-stress exists only within the tolerance."""
        return self._structure.system(~self._structure.is_load).inexact

    @cached_property
    def basis(self) -> Floats:
        """An orthonormal basis of the mechanisms, as columns in terms of `allowed`.

        The least singular vectors would not do for all: a long truss bends with less stretch than a kink of a
        millimetre gives a mechanism. So they are the motions that random loads drive in the equations of `solve`.
        """
        count, (nodes, dimension) = self.mechanisms, self.frame.nodes.shape
        if not count:
            return self.rigid[:, :0]
        if self.allowed.shape[1] <= 120 and not self.is_inexact:
            return null_basis(self.stretch @ self.allowed, self.rigid, count)
        limits.require_within(count * nodes * dimension, limits.DENSE_ENTRIES / 4, "mechanisms times freedoms")
        system = self._structure.system(~self._structure.is_load, self._structure.model.stiffness is None)
        if self._moved and (own := System(self._drawn)).mechanisms == system.mechanisms:
            system = own
        random, trials = np.random.default_rng(0), count + self.rigid.shape[1] + 2 * int(self.unused.sum()) + 4
        motions = random.normal(size=(trials, nodes, dimension))
        flat = self._drawn.nodes.shape[1]
        for motion in motions:
            motion[:, :flat] = system.motion(motion[:, :flat].ravel()) if system.mechanisms else 0.0
        vectors = self.allowed.T @ motions.reshape(trials, -1).T
        return linalg.svd(vectors - self.rigid @ (self.rigid.T @ vectors), False)[0][:, :count]

    def stress_matrix(self, forces: Floats) -> Sparse:
        """Guest's S: the Laplacian of the force densities T / L, for each axis. Hinged columns add to its diagonal.

        Parameters
        ----------
        forces : (bars,)
            Tension is positive.

        Returns
        -------
        Sparse, (nodes × dimension) square (McRobie, Millar & Baker 2021, eqs. 2.3 and 2.4).
        """
        count, dimension = self.frame.nodes.shape
        steps = incidence(self.bars, count)
        laplacian = steps.T @ sparse.diags(forces / self.lengths) @ steps + sparse.diags(self.columns)
        return sparse.kron(laplacian, sparse.identity(dimension), "csr")

    def tangent_stiffness(self, forces: Floats, stiffness: Floats) -> Sparse:
        """K = A Ĝ Aᵀ + S, where Aᵀ is the compatibility matrix and Ĝ is the diagonal of (EA − T) / L.

        Parameters
        ----------
        forces, stiffness : (bars,)
            T and EA. With an EA of zero, K is the geometric stiffness alone.

        Returns
        -------
        Sparse, (nodes × dimension) square (McRobie, Millar & Baker 2021, eq. 2.2).
        """
        axial = self.stretch.T @ sparse.diags((stiffness - forces) / self.lengths) @ self.stretch
        return axial + self.stress_matrix(forces)

    def geometric_stiffness(self, forces: Floats) -> Sparse:
        """G, the part of K that the forces give, in terms of `allowed`."""
        return self.reduced(self.tangent_stiffness(forces, np.zeros(len(forces))))

    def reduced(self, matrix: Sparse) -> Sparse:
        return (self.allowed.T @ matrix @ self.allowed).tocsc()

    def spread(self, vector: Floats) -> Floats:
        """(n, d) the displacements of a vector in terms of `allowed`."""
        return (self.allowed @ vector).reshape(self.frame.nodes.shape)

    def apart(self, motion: Floats) -> Floats:
        """How the second end of each bar moves against the first."""
        return motion[self.bars[:, 1]] - motion[self.bars[:, 0]]
