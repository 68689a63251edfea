"""The rank of an equilibrium matrix, to the precision of the drawing.

A singular value is zero if moving the nodes within the tolerance could make it so. A fixed cut-off cannot
decide that: the bending of a long truss has smaller singular values than a kink of a millimetre in a tie.

Everything here works on W, the matrix or its transpose, whichever has no more rows than columns. Its left
null vectors are few: mechanisms if there are more members than equations, and self-stresses otherwise.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from compas_gs import limits
from compas_gs.core.adjust import least_move
from compas_gs.core.arrays import Floats, Ints, Sparse, largest, norms, sum_at_ends, sum_rows
from compas_gs.core.factor import AugmentedFactor, SymmetricFactor
from compas_gs.core.frame import Frame

ROUND_OFF = 2e-12
"""Singular values below this are zero whatever the tolerance."""
DENSE = 250**2
"""The most entries for which a dense SVD is quicker than iteration."""


class NullVectors(NamedTuple):
    """Left null vectors of W."""

    vectors: Floats
    inexact: bool
    """Whether one of them is null only within the tolerance."""
    closeness: float
    """Of the singular values that are not zero: the largest part that the tolerance could take away."""


def is_wide(frame: Frame) -> bool:
    """Whether W is the equilibrium matrix itself."""
    return frame.size >= frame.nodes.size


def oriented(frame: Frame, matrix: Sparse) -> Sparse:
    """A matrix shaped like the frame's, turned like W."""
    return matrix if is_wide(frame) else matrix.T


def instability(frame: Frame, solve: Callable[[Floats], Floats]) -> float:
    """A cheap estimate of how near W is to losing rank within the tolerance.

    W + dW loses rank when W⁺ dW has an eigenvalue of -1. This is the growth in three power steps for two random moves,
    so it is blind to slenderness.

    Parameters
    ----------
    solve
        A right inverse of W, from (rows, k) to (columns, k). It is called four times.

    Returns
    -------
    About 1 or more if W can lose rank, and infinity if `solve` shows that it has.
    """
    random = np.random.default_rng(0)
    matrix = oriented(frame, frame.matrix)
    rows, columns = matrix.shape
    # One right-hand side may lie in the range of a singular W by chance, but three do not.
    right = random.uniform(-1, 1, (rows, 3))
    solution = solve(right)
    if not (largest(solution) < 0.01 / ROUND_OFF and np.linalg.norm(matrix @ solution - right) < 1e-3):
        return np.inf
    moves = random.uniform(-1, 1, (2, len(frame.nodes) + len(frame.anchors), frame.nodes.shape[1]))
    changes = [oriented(frame, frame.matrix_change(move * frame.tolerance)) for move in moves]
    probes, growth = random.uniform(-1, 1, (2, columns)), np.zeros(2)
    for _ in range(3):
        probes = solve(np.array([change @ probe for change, probe in zip(changes, probes)]).T).T
        growth = np.abs(probes).max(axis=1)
        probes = probes / np.maximum(growth, 1e-300)[:, None]
    return float(growth.max())


def is_clearly_regular(frame: Frame, estimate: float) -> bool:
    """Whether an `instability` is too small to need a closer look. A random move is about √n short of the worst."""
    return estimate < max(1e-3, 0.03 / np.sqrt(len(frame.nodes)))


def null_vectors(frame: Frame, block: int, thorough: bool) -> NullVectors:
    """Some of the left null vectors of W, from its least singular values (Pellegrino & Calladine 1986).

    A singular value σ = uᵀ W v counts as zero if a move within the tolerance can change uᵀ W v by σ.

    Parameters
    ----------
    block
        How many singular values of a large matrix are searched at a time. A small one gets a dense SVD.
    thorough
        Whether the search widens until it finds a null vector, or passes the largest value that the tolerance could
        cancel, or reaches its limit of 512.

    Returns
    -------
    The vectors as orthonormal columns, (rows, found).
    """
    matrix = oriented(frame, frame.matrix)
    rows, columns = matrix.shape
    if rows * columns <= DENSE:
        return _judge(frame, np.eye(rows))[0]
    spaces = _SubspaceIteration(frame, matrix)
    widest = max(16, min(512, limits.DENSE_ENTRIES // (4 * (rows + columns))))
    while True:
        block = min(block, widest, rows)
        null, exhausted = _judge(frame, spaces.of(block))
        if null.vectors.size or exhausted or not thorough or block >= min(widest, rows):
            return null
        block *= 4


def few_mechanisms(frame: Frame) -> int | None:
    """The mechanisms of a broad frame with more members than equations, if one short search finds them all."""
    if not (is_wide(frame) and frame.is_broad):
        return None
    nodes, directions, _ = loose_directions(frame)
    frame = frame.with_lines(nodes, directions)
    others = _judge(frame, _SubspaceIteration(frame, frame.matrix).of(12), near=1.0)[0].vectors.shape[1]
    return len(nodes) + others if others < 10 else None


class _SubspaceIteration:
    """Subspace iteration towards the least left singular vectors of W.

    On a broad frame W Wᵀ is far cheaper to factorise than the augmented matrix. It cannot tell singular values
    below about 1e-6 apart, so it serves only where the subspace reaches well beyond those.
    """

    def __init__(self, frame: Frame, matrix: Sparse) -> None:
        self._matrix = matrix
        self._gram: SymmetricFactor | None = None
        self._augmented: AugmentedFactor | None = None
        if frame.is_broad:
            with suppress(RuntimeError):
                gram = matrix @ matrix.T + 1e-13 * sparse.identity(matrix.shape[0])
                self._gram = SymmetricFactor(gram, frame.dissection.order if is_wide(frame) else None)

    def of(self, size: int) -> Floats:
        """An orthonormal basis of about the `size` least."""
        start = np.random.default_rng(size).uniform(-1, 1, (self._matrix.shape[0], size))
        if self._gram is not None:
            vectors = _iterated(self._gram.solve, start)
            # This is one more step, written so that its round-off is that of W and not of W Wᵀ.
            _, values, turn = linalg.svd(self._matrix.T @ vectors, False, lapack_driver="gesvd")
            vectors, small = vectors @ turn.T, values < 1e-8
            vectors[:, small] -= self._gram.solve(self._matrix @ (self._matrix.T @ vectors[:, small]))
            vectors = orthonormal(vectors[:, ::-1])
            if values[0] > 3e-5 or largest(self._matrix.T @ vectors) < 0.01 * ROUND_OFF:
                return vectors
        self._augmented = self._augmented or AugmentedFactor(self._matrix, broad=False)
        return _iterated(self._augmented.amplify, start)


def _iterated(step: Callable[[Floats], Floats], vectors: Floats) -> Floats:
    for _ in range(3):
        vectors = orthonormal(step(vectors))
    return vectors


def _judge(frame: Frame, space: Floats, near: float = 0.1) -> tuple[NullVectors, bool]:
    """The null vectors within a space, and whether it holds a singular value too large to be zero.

    A closeness below `near` is only an upper bound.
    """
    images, values, turn = linalg.svd(oriented(frame, frame.matrix).T @ space, False, lapack_driver="gesvd")
    vectors = space @ turn.T
    null, closeness = values <= ROUND_OFF, 0.0
    ends = np.concatenate([frame.bars.ravel(), frame.anchors])
    bound = 2 * frame.tolerance / frame.lengths.min() * np.sqrt(2 * np.bincount(ends).max())
    for index in np.flatnonzero(~null & (values <= 10 * bound)):
        pair = vectors[:, index], images[:, index]
        share = frame.reach(*(pair if is_wide(frame) else pair[::-1])) / values[index]
        # A value of second order in the tolerance is beyond the sight of a linear move, and needs no check.
        if near < share < 100 and values[index] > 0.01 * frame.tolerance / frame.typical_length:
            share = min(share, 3 * frame.tolerance / _move_to_null(frame, vectors[:, index]))
        null[index] = share >= 1
        closeness = closeness if null[index] else max(closeness, share)
    return NullVectors(vectors[:, null], bool((values[null] > 1e-9).any()), closeness), values[0] > bound


def _move_to_null(frame: Frame, vector: Floats) -> float:
    """The largest step in the least-squares move that makes a vector null.

    The first-order reach is too generous for a matrix that is not square: the rounding of a fine arch can be
    undone within the tolerance, but the arch cannot be made straight.
    """
    vector = vector / largest(vector)
    matrix = oriented(frame, frame.matrix).T
    jacobian = frame.stretch_gradient(vector) if is_wide(frame) else frame.resultant_gradient(vector)
    image = matrix @ vector
    change, move = least_move(frame, matrix, jacobian, -image, damping=frame.tolerance / frame.typical_length)
    kept = float(1 + change @ vector / (vector @ vector))
    residual = np.linalg.norm(image + matrix @ change + jacobian @ move.ravel()) / np.linalg.norm(image)
    return max(largest(norms(move)) / kept, 1e-300) if kept > 0.5 and residual < 0.1 else np.inf


def loose_directions(frame: Frame) -> tuple[Ints, Floats, bool]:
    """Nodes that can move alone: across a straight line of bars, or out of their plane.

    The directions are the eigenvectors of Σ e eᵀ at a node along which none of its members' unit vectors e has a part.
    There may be thousands, so large frames are rid of them before the general search.

    Returns
    -------
    The nodes (k,), their directions (k, d), and whether any is loose only within the tolerance.
    """
    count, dimension = frame.nodes.shape
    members = np.concatenate([np.arange(frame.size), np.arange(len(frame.bars))])
    ends = np.concatenate([frame.bars[:, 0], frame.anchors, frame.bars[:, 1]])
    units = frame.units[members]
    gram = sum_rows(ends, (units[:, :, None] * units[:, None, :]).reshape(-1, dimension**2), count)
    axes = np.linalg.eigh(gram.reshape(count, dimension, dimension))[1]
    lean = np.abs(np.einsum("ij,ijk->ik", units, axes[ends]))
    slack = (frame.tolerance / frame.lengths[members])[:, None]
    exact = sum_rows(ends, (lean > ROUND_OFF + 1e-3 * slack).astype(float), count) == 0
    near = sum_rows(ends, (lean > ROUND_OFF + slack).astype(float), count) == 0
    # Each of a row of slight kinks could be straightened, but not all at once.
    crowded = np.zeros(count, bool)
    crowded[frame.bars[(near & ~exact).any(axis=1)[frame.bars].all(axis=1)]] = True
    nodes, which = np.nonzero(exact | (near & ~crowded[:, None]))
    return nodes, axes[nodes, :, which], not exact[nodes, which].all()


def slight_kinks(frame: Frame) -> tuple[Ints, Floats]:
    """Nodes where just two bars meet at under 3°, yet beyond the tolerance, and how far each is out of line."""
    count, bars = len(frame.nodes), len(frame.bars)
    ends = frame.bars.T.ravel()
    paired = np.bincount(ends, minlength=count) == 2
    paired[frame.anchors] = False
    if not paired.any():
        return np.zeros(0, int), np.zeros(0)
    angles = norms(sum_at_ends(frame.bars, frame.units[:bars], count))
    offsets = angles / np.bincount(ends, np.tile(1 / frame.lengths[:bars], 2), count).clip(1e-300)
    nodes = np.flatnonzero(paired & (angles < 0.05) & (offsets > 2 * frame.tolerance))
    return nodes, offsets[nodes]


def rigid_motions(frame: Frame) -> Floats:
    """(n, d, r) an orthonormal basis of the motions of the whole as a rigid body."""
    nodes = frame.nodes - frame.nodes.mean(axis=0)
    extent = largest(nodes) or 1.0
    total, dimension = nodes.shape
    motions = [np.broadcast_to(axis, nodes.shape) for axis in np.eye(dimension)]
    for first, second in zip(*np.triu_indices(dimension, 1)):
        turn = np.zeros_like(nodes)
        turn[:, first], turn[:, second] = -nodes[:, second] / extent, nodes[:, first] / extent
        motions.append(turn)
    basis, values, _ = np.linalg.svd(np.reshape(motions, (len(motions), -1)).T, full_matrices=False)
    real = values > np.sqrt(total) * max(min(frame.tolerance / extent, 0.1), 1e-12)
    return basis[:, real].reshape(total, dimension, -1)


def orthonormal(vectors: Floats) -> Floats:
    """An orthonormal basis of the columns."""
    return np.linalg.qr(vectors)[0]


def pivot_rows(vectors: Floats, count: int) -> Ints:
    """The `count` most independent rows, best first, by QR with column pivoting (Businger & Golub 1965)."""
    if count == 0:
        return np.zeros(0, int)
    return np.asarray(linalg.qr(vectors.T, mode="r", pivoting=True)[-1][:count], int)
