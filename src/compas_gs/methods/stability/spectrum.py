"""The lowest eigenvectors of a stiffness G + Cᵀ k C, in which the bars' k may be enormous, or infinite.

Added up, the stiff bars would drown G and the soft bars in round-off. So dense matrices go through the square
root of the sum, and sparse ones keep the bars' forces as unknowns beside the displacements.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, SuperLU, eigsh, splu

from compas_gs import limits
from compas_gs.core.arrays import Floats, Sparse, largest
from compas_gs.core.factor import ill_conditioned

Solver = Callable[[Floats], Floats]
DENSE = 900
"""The most unknowns for dense matrices."""
PENALTY = 1e9
"""The stiffness of a bar, over that of G, up to which their sum still shows the sign of an eigenvalue."""


def is_dense(unknowns: int, count: int) -> bool:
    return unknowns <= DENSE or 4 * count > unknowns


def null_basis(constraints: Sparse, rigid: Floats, size: int) -> Floats:
    """The `size` orthonormal columns that best keep the constraints, and are orthogonal to `rigid`."""
    rows, columns = constraints.shape
    limits.require_within(max(rows, columns) * columns, limits.DENSE_ENTRIES / 4, "members times freedoms")
    stacked = np.concatenate([constraints.toarray(), rigid.T, np.zeros((max(columns - rows, 0), columns))])
    return linalg.svd(stacked, False)[2][columns - size :].T


def lowest_dense(geometric: Sparse, stretch: Sparse, stiffness: Floats, rigid: Floats, count: int) -> Floats:
    """The lowest eigenvectors of G + Cᵀ k C, by a dense singular value decomposition.

    They are the right singular vectors of [√k C; R], where Rᵀ R is G shifted until it is positive semidefinite.

    Parameters
    ----------
    geometric : (unknowns, unknowns)
        G, sparse and symmetric.
    stretch : (bars, unknowns)
        C, sparse.
    stiffness : (bars,)
        k.
    rigid : (unknowns, motions)
        Orthonormal columns, to which the eigenvectors are orthogonal.

    Returns
    -------
    (unknowns, at most count) orthonormal columns, lowest first.
    """
    unknowns = geometric.shape[0]
    limits.require_within(sum(stretch.shape) * unknowns, limits.DENSE_ENTRIES / 2, "members times freedoms")
    basis = linalg.null_space(rigid.T) if rigid.size else np.eye(unknowns)
    if not basis.size:
        return basis
    values, axes = np.linalg.eigh(basis.T @ (geometric @ basis))
    roots = [np.sqrt(stiffness)[:, None] * (stretch @ basis), np.sqrt(values - values[0])[:, None] * axes.T]
    return basis @ linalg.svd(np.concatenate(roots), False)[2][::-1][:count].T


def lowest_sparse(geometric: Sparse, stretch: Sparse, stiffness: Floats | None, rigid: Floats, count: int) -> Floats:
    """The lowest eigenvectors of G + Cᵀ k C, by Lanczos iteration on its inverse, shifted to below its spectrum.

    Parameters
    ----------
    geometric : (unknowns, unknowns)
        G, sparse and symmetric.
    stretch : (bars, unknowns)
        C, sparse.
    stiffness : (bars,)
        k. None for rigid bars, so that C u = 0.
    rigid : (unknowns, motions)
        Orthonormal columns, to which the eigenvectors are orthogonal.

    Returns
    -------
    (unknowns, count) orthonormal columns, lowest first.
    """
    unknowns, bars = geometric.shape[0], stretch.shape[0]
    limits.require_within(unknowns * count, limits.DENSE_ENTRIES / 8, "modes times freedoms", "Ask for fewer modes.")
    size = largest(geometric.data) or (1.0 if stiffness is None else 1e-6 * float(stiffness.min()))
    capped = _capped(stretch, stiffness, size)
    shift, factors = _below_the_spectrum(geometric / size, stretch.T @ sparse.diags(capped) @ stretch)
    shifted = geometric / size - shift * sparse.identity(unknowns)
    flexibility = np.zeros(bars) if stiffness is None else size / stiffness
    displaced = _by_multipliers(factors, shifted, stretch, flexibility, capped)
    displaced = displaced or _by_mixed_equations(shifted, stretch, flexibility)
    held = displaced(rigid) @ np.linalg.inv(rigid.T @ displaced(rigid)) if rigid.size else rigid

    def invert(loads: Floats) -> Floats:
        displacements = displaced(loads)
        return displacements - held @ (rigid.T @ displacements)

    operator = LinearOperator(geometric.shape, invert, dtype=float)  # pyright: ignore[reportCallIssue]
    start = np.random.default_rng(0).uniform(-1, 1, unknowns)
    try:
        vectors = eigsh(operator, count, which="LA", v0=start, tol=1e-9)[1]  # pyright: ignore[reportArgumentType]
    except ArpackError:
        raise ill_conditioned() from None
    # One more step rids them of the slight stretches that a stiff bar would turn into energy.
    return np.linalg.qr(invert(vectors[:, ::-1]))[0]


def _by_multipliers(
    factors: SuperLU | None, geometric: Sparse, stretch: Sparse, flexibility: Floats, capped: Floats
) -> Solver | None:
    """Displacements by two augmented Lagrangian steps on the `factors` of the capped sum. None if those fall short."""
    if factors is None or (flexibility.any() and (capped == PENALTY).any()):
        return None

    def displaced(loads: Floats, steps: int = 2) -> Floats:
        given = loads.reshape(len(loads), -1)
        moves, forces = np.zeros_like(given), np.zeros((len(capped), given.shape[1]))
        for _ in range(steps):
            residuals = flexibility[:, None] * forces - stretch @ moves
            step = factors.solve(given - geometric @ moves - stretch.T @ (forces - capped[:, None] * residuals))
            moves, forces = moves + step, forces + capped[:, None] * (stretch @ step - residuals)
        return moves.reshape(loads.shape)

    probe = np.random.default_rng(1).uniform(-1, 1, geometric.shape[0])
    displacements = displaced(probe)
    return displaced if largest(displaced(probe, 3) - displacements) <= 1e-9 * largest(displacements) else None


def mixed_factors(geometric: Sparse, constraints: Sparse, flexibility: Floats) -> SuperLU:
    """Those of the saddle point matrix [[G, Cᵀ], [C, −F]], where F has a flexibility for each row of C."""
    try:
        return splu(sparse.bmat([[geometric, constraints.T], [constraints, sparse.diags(-flexibility)]], "csc"))
    except RuntimeError:
        raise ill_conditioned() from None


def _by_mixed_equations(geometric: Sparse, stretch: Sparse, flexibility: Floats) -> Solver:
    """Displacements from the equations in displacements and forces. It is slower, but suits slender parts and any k."""
    unit, unknowns = min(largest(flexibility), 1.0) or 1.0, geometric.shape[0]
    lu = mixed_factors(geometric * unit, stretch, np.maximum(flexibility / unit, 1e-14))
    return lambda loads: lu.solve(np.concatenate([loads, np.zeros((len(flexibility), *loads.shape[1:]))]))[:unknowns]


def is_clearly_positive(geometric: Sparse, stretch: Sparse, stiffness: Floats) -> bool:
    """Whether one factorisation shows that every eigenvalue is positive."""
    size = largest(geometric.data) or float(stiffness.min())
    elastic = stretch.T @ sparse.diags(_capped(stretch, stiffness, size)) @ stretch
    return _factors_if_above(geometric / size + elastic, 1e-6) is not None


def _capped(stretch: Sparse, stiffness: Floats | None, size: float) -> Floats:
    """k / size, with none beyond the penalty. Softer bars can only lower an eigenvalue."""
    return np.full(stretch.shape[0], PENALTY) if stiffness is None else np.minimum(stiffness / size, PENALTY)


def _factors_if_above(matrix: Sparse, shift: float) -> SuperLU | None:
    """Those of the shifted matrix, or None. Every eigenvalue is above the shift if all the pivots are positive."""
    shifted = (matrix - shift * sparse.identity(matrix.shape[0])).tocsc()
    with suppress(RuntimeError):
        lu = splu(shifted, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        return lu if (lu.perm_r == lu.perm_c).all() and lu.U.diagonal().min() > 0 else None
    return None


def _below_the_spectrum(geometric: Sparse, elastic: Sparse) -> tuple[float, SuperLU | None]:
    """A shift just below the lowest eigenvalue of the sum, so that no low mode can be missed; and the factors."""
    matrix, high, low = geometric + elastic, -1e-5, -1.01 * float(abs(geometric).sum(axis=1).max()) - 1e-4
    if (factors := _factors_if_above(matrix, high)) is not None:
        return high, factors
    while low / high > 1.02:
        middle = -float(np.sqrt(low * high))
        low, high = (low, middle) if _factors_if_above(matrix, middle) is None else (middle, high)
    return low - 1e-5, _factors_if_above(matrix, low - 1e-5)
