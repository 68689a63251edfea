"""A plane arch of straight beam elements, with the element forces and the displacements as unknowns together.

That form stays well conditioned with very short elements, and allows an axis that does not stretch.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu

from compas_gs.checks.equilibrium import Array


class ArchFrame:
    """Nodes (n + 1, 2) from end to end, and EA and EI for each of the n elements. EA may be infinite."""

    def __init__(self, nodes: Array, axial: Array, flexural: Array, fixed: bool) -> None:
        self._span, self._stiffness = float(np.ptp(nodes[:, 0])), float(flexural.max())
        steps, count = np.diff(nodes, axis=0) / self._span, len(nodes) - 1
        self._lengths = lengths = np.hypot(*steps.T)
        (cosine, sine), zero = steps.T / lengths, np.zeros(count)
        stretch = np.array([-cosine, -sine, zero, cosine, sine, zero]).T
        sway = np.array([sine, -cosine, zero, -sine, cosine, zero]).T / lengths[:, None]
        held = [0, 1, -3, -2] + ([2, -1] if fixed else [])
        self._free = np.delete(np.arange(3 * count + 3), held)

        def assembled(rows: Array) -> sparse.csr_matrix:
            columns = (3 * np.arange(count)[:, None] + np.arange(6)).ravel()
            return sparse.csr_matrix((rows.ravel(), columns, 6 * np.arange(count + 1)))[:, self._free]

        self._sway = assembled(sway)
        self._strains = sparse.vstack([assembled(rows) for rows in (stretch, sway - np.eye(6)[2], np.eye(6)[5] - sway)])
        stretching = sparse.diags(lengths * self._stiffness / (axial * self._span**2))
        bending = sparse.kron(np.array([[2, 1], [1, 2]]) / 6, sparse.diags(lengths * self._stiffness / flexural))
        self._flexibility = sparse.block_diag([stretching, bending])

    def _solver(self, tensions: Array) -> SuperLU:
        softening = self._sway.T @ sparse.diags(tensions * self._lengths * self._span**2 / self._stiffness) @ self._sway
        return splu(sparse.bmat([[-self._flexibility, self._strains], [self._strains.T, softening]], "csc"))

    def forces(self, loads: Array, tensions: Array | None = None) -> tuple[Array, Array]:
        """The (n,) tension and the (2, n) sagging end moments, under (n + 1, 2) loads. `tensions` give second order."""
        count = len(self._lengths)
        sides = np.concatenate([np.zeros(3 * count), np.pad(loads, ((0, 0), (0, 1))).ravel()[self._free]])
        forces = self._solver(np.zeros(count) if tensions is None else tensions).solve(sides)[: 3 * count]
        return forces[:count], forces[count:].reshape(2, count) * self._span

    def buckling_factor(self, compressions: Array) -> float:
        """The least factor on these (n,) forces at which it buckles."""
        count, unit = len(self._lengths), float(compressions.max())
        solver, turned = self._solver(np.zeros(count)), sparse.diags(np.sqrt(compressions / unit * self._lengths))
        turned = turned @ self._sway

        def respond(vector: Array) -> Array:
            return turned @ solver.solve(np.concatenate([np.zeros(3 * count), turned.T @ vector]))[3 * count :]

        operator = LinearOperator((count, count), respond, dtype=float)  # pyright: ignore[reportCallIssue]
        values = eigsh(operator, 1, which="LA", v0=np.exp(np.linspace(0, 2, count)), return_eigenvectors=False)
        return self._stiffness / (float(values[0]) * unit * self._span**2)
