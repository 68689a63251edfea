"""One sparse factorisation that gives least-norm and least-squares solutions.

Normal equations would square the condition number, which is already 1e8 for a long truss.
So a square matrix is factorised as it is, and any other inside the augmented matrix

    [ τ F   Wᵀ  ]
    [ W    -τ I ]

whose τ is far below every singular value that counts, yet keeps it regular whatever the rank of W. Where τ F sinks
to the round-off of W, the solution still meets W x = right but is no longer the least. That does no harm to a Newton
step. Elastic forces must be the least, and come from `elastic`.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import structural_rank
from scipy.sparse.linalg import splu

from compas_gs.core.arrays import Floats, Ints, Sparse, largest
from compas_gs.errors import EquilibriumError

DAMPING = 1e-13
BROAD = 1500
"""With more columns than this, and well more than rows, the stiffness matrix is tried first."""


def ill_conditioned() -> EquilibriumError:
    """The error for equations that floating-point numbers cannot solve."""
    message = "The equations are too ill-conditioned to solve. Check for extreme ratios of lengths or of EA."
    return EquilibriumError("ill_conditioned", message)


class SquareFactor:
    """The LU factors of a regular matrix W."""

    def __init__(self, matrix: Sparse) -> None:
        self.matrix = matrix
        self._lu = splu(matrix.tocsc())

    def solve(self, right: Floats, refine: bool = False) -> Floats:
        """The x with W x = right."""
        solution = self._lu.solve(right)
        return solution + self._lu.solve(right - self.matrix @ solution) if refine else solution

    def solve_transposed(self, right: Floats, refine: bool = False) -> Floats:
        """The y with Wᵀ y = right."""
        solution = self._lu.solve(right, "T")
        return solution + self._lu.solve(right - self.matrix.T @ solution, "T") if refine else solution


class SymmetricFactor:
    """The factors of a positive definite matrix, without pivoting. Its rows are eliminated in `order`, if given."""

    def __init__(self, matrix: Sparse, order: Ints | None = None) -> None:
        self._order = order
        if order is not None:
            matrix = matrix.tocsr()[order][:, order]
        # SuperLU's minimum degree order takes forty times as long on a space frame.
        method = "COLAMD" if order is None else "NATURAL"
        self._lu = splu(matrix.tocsc(), method, 0.0, options={"SymmetricMode": True})

    def solve(self, right: Floats) -> Floats:
        if self._order is None:
            return self._lu.solve(right)
        solution = np.empty_like(right)
        solution[self._order] = self._lu.solve(right[self._order])
        return solution


def saddle_matrix(matrix: Sparse, diagonal: Floats) -> Sparse:
    """The symmetric matrix with W below its diagonal and Wᵀ above."""
    entries = matrix.tocoo()
    kept = entries.data != 0
    row, column, values = entries.row[kept] + matrix.shape[1], entries.col[kept], entries.data[kept]
    every = np.arange(len(diagonal))
    places = np.concatenate([row, column, every]), np.concatenate([column, row, every])
    return sparse.csc_matrix((np.concatenate([values, values, diagonal]), places))


class _Condensed:
    """Solves the augmented equations nearly, through the stiffness matrix W F⁻¹ Wᵀ.

    On a broad grid that has a fraction of the fill-in. It is used only where it proves accurate, and
    refinement then removes the slight give that it lends to rigid supports.
    """

    def __init__(self, matrix: Sparse, weights: Floats, damping: float) -> None:
        self._matrix, self._damping = matrix.tocsr(), damping
        self._inverse = sparse.diags(1 / np.maximum(weights, 1e-4 * weights[weights > 0].min(initial=1.0)))
        stiffness = matrix @ self._inverse @ matrix.T + damping**2 * sparse.identity(matrix.shape[0])
        self._lu = SymmetricFactor(stiffness)
        right = np.random.default_rng(0).uniform(-1, 1, matrix.shape[0])
        self.accurate = largest(matrix @ (self._inverse @ (matrix.T @ self._lu.solve(right))) - right) < 1e-6

    def solve(self, whole: Floats) -> Floats:
        top, bottom = np.split(whole, [self._matrix.shape[1]])
        lower = self._lu.solve(self._matrix @ (self._inverse @ top) - self._damping * bottom)
        return np.concatenate([self._inverse @ (top - self._matrix.T @ lower) / self._damping, lower])


class AugmentedFactor:
    """The factors of the augmented matrix of W, for least-norm and least-squares solutions (Björck 1967).

    Parameters
    ----------
    matrix : (rows, columns)
        W, of any rank.
    weights : (columns,)
        F, each at most 1. The default is 1.
    damping
        τ. Singular values well below it count as zero.
    broad
        Whether a large, wide W may be solved through W F⁻¹ Wᵀ, where that proves accurate.
    """

    def __init__(
        self, matrix: Sparse, weights: Floats | None = None, damping: float = DAMPING, broad: bool = True
    ) -> None:
        self.matrix = matrix
        rows, columns = matrix.shape
        self._top, self._bottom = slice(0, columns), slice(columns, None)
        weights = np.ones(columns) if weights is None else weights
        diagonal = damping * np.concatenate([weights, -np.ones(rows)])
        self._augmented = saddle_matrix(matrix, diagonal)
        if broad and columns > max(BROAD, 1.3 * rows):
            with suppress(RuntimeError):
                self._lu = _Condensed(matrix, weights, damping)
                if self._lu.accurate:
                    return
        # Round-off can cancel a pivot exactly. The same problem with another τ then factorises.
        for stretch in (0.0, 0.7, 2.1, 8.7):
            if stretch:
                self._augmented = self._augmented + sparse.diags(stretch * diagonal)
            with suppress(RuntimeError):
                self._lu = splu(self._augmented.tocsc())
                return
        raise ill_conditioned()

    def _block(self, right: Floats, given: slice, wanted: slice, refine: bool) -> Floats:
        whole = np.zeros((sum(self.matrix.shape), *right.shape[1:]), order="F")
        whole[given] = right
        solution = self._lu.solve(whole)
        for _ in range(4 if refine else 0):
            step = self._lu.solve(whole - self._augmented @ solution)
            solution += step
            if largest(step[wanted]) <= 1e-8 * largest(solution[wanted]):
                break
        return solution[wanted]

    def solve(self, right: Floats, refine: bool = False) -> Floats:
        """The x with W x = right that has the least Σ F x²."""
        return self._block(right, self._bottom, self._top, refine)

    def solve_transposed(self, right: Floats, refine: bool = False) -> Floats:
        """The y that brings Wᵀ y nearest to `right`."""
        return self._block(right, self._top, self._bottom, refine)

    def amplify(self, vectors: Floats) -> Floats:
        """A multiple of (W Wᵀ + τ²)⁻¹ times the vectors: one step towards the least singular vectors."""
        return self._block(vectors, self._bottom, self._bottom, False)


def factorise(matrix: Sparse) -> SquareFactor | AugmentedFactor:
    """The cheaper of the two factorisations that suits the matrix."""
    rows, columns = matrix.shape
    # SuperLU is not safe on a matrix that its pattern alone makes singular.
    if rows == columns and structural_rank(matrix.T) == rows:
        with suppress(RuntimeError):
            return SquareFactor(matrix)
    return AugmentedFactor(matrix)
