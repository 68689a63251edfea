"""Whether a stiffness G + Cᵀ k C is above a floor in every direction, and not only in the modes that were listed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from compas_gs.checks.equilibrium import Array


class Stiffness(NamedTuple):
    geometric: sparse.csr_matrix
    """(f, f) sparse G."""
    constraints: sparse.csr_matrix
    """(c, f) sparse C, with a row for each bar and each direction that is held."""
    springs: Array
    """(c,) k, which is infinite for a rigid bar or a support."""
    apart: Array
    """(f, r) orthonormal motions that are left out."""

    def exceeds(self, floor: float, margin: float) -> bool:
        """Whether every eigenvalue is above the floor. It is quick if they are so by about `margin`."""
        try:
            return self._has_inertia_above(floor + margin / 2, 1e12 * margin) or self._lowest() > floor
        except (RuntimeError, ArpackError, np.linalg.LinAlgError):
            return False

    def _has_inertia_above(self, floor: float, cap: float) -> bool:
        """Sylvester's law on the pivots of L D Lᵀ. Capping the springs can only lower eigenvalues."""
        elastic = self.constraints.T @ sparse.diags(np.minimum(self.springs, cap)) @ self.constraints
        matrix = (self.geometric + elastic - floor * sparse.identity(elastic.shape[0])).tocsc()
        try:
            lu = splu(matrix, "COLAMD", 0.0, options={"SymmetricMode": True})
        except RuntimeError:
            return False
        # By Haynsworth's formula, this many of the negative eigenvalues belong to the motions that are left out.
        excused = (np.linalg.eigvalsh(self.apart.T @ lu.solve(self.apart)) < 0).sum() if self.apart.size else 0
        return bool((lu.perm_r == lu.perm_c).all() and (~(lu.U.diagonal() > 0)).sum() == excused)

    def _lowest(self) -> float:
        """By inverse iteration from below, on the equations in displacements and forces. It suits slender parts."""
        size, count, freedoms = float(abs(self.geometric).sum(axis=1).max()), len(self.springs), len(self.apart)
        if size:
            shifts = -size * 10.0 ** np.arange(-6, 0)
            shift = next((float(low) for low in shifts if self._has_inertia_above(low, -1e12 * low)), -2 * size)
        else:
            size = 1e-13 * float(self.springs.min(initial=1.0))
            shift = -1e-13 * size
        top = (self.geometric - shift * sparse.identity(freedoms)) / size
        bottom = sparse.diags(-np.maximum(size / self.springs, 1e-15))
        lu = splu(sparse.bmat([[top, self.constraints.T], [self.constraints, bottom]], "csc"))

        def moved(loads: Array) -> Array:
            return lu.solve(np.concatenate([loads, np.zeros((count, *loads.shape[1:]))]))[:freedoms]

        def inverse(loads: Array) -> Array:
            motion = moved(loads - self.apart @ (self.apart.T @ loads))
            if not props.size:
                return motion
            return motion - props @ np.linalg.solve(self.apart.T @ props, self.apart.T @ motion)

        props = moved(self.apart) if self.apart.size else self.apart
        if freedoms <= 60:
            whole = inverse(np.eye(freedoms))
            greatest = np.linalg.eigvalsh((whole + whole.T) / 2)[-1]
        else:
            operator = LinearOperator(top.shape, inverse, dtype=float)  # pyright: ignore[reportCallIssue]
            start = np.random.default_rng(1).normal(size=freedoms)
            greatest = eigsh(operator, 1, which="LA", v0=start, tol=1e-9)[0][0]  # pyright: ignore[reportArgumentType]
        return float(shift + size / greatest) if greatest > 0 else np.inf
