"""A program whose functions are sums of products of affine ones, for the interior point method.

An affine function is a row with one entry for each variable and a last one for its constant. Arrays of such rows
add and scale as the values would, so a problem is written with them as it is on paper.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import Floats, Sparse, largest
from compas_gs.core.factor import AugmentedFactor


class Functions:
    """Each is an affine function, plus the dot product of two affine 2D vectors."""

    def __init__(self, width: int) -> None:
        self._zero, self._rows, self.words = np.zeros(width), [], []

    def affine(self, rows: Floats, words: str = "") -> None:
        for row in rows.reshape(-1, len(self._zero)):
            self.dot(np.stack([self._zero] * 2), np.stack([self._zero] * 2), row, words)

    def dot(self, first: Floats, second: Floats, plus: Floats | None = None, words: str = "") -> None:
        self._rows.append(sparse.csr_matrix(np.vstack([self._zero if plus is None else plus, first, second])))
        self.words.append(words)

    def cross(self, first: Floats, second: Floats) -> None:
        self.dot(first, np.stack([second[1], -second[0]]))

    def matrices(self) -> list[Sparse]:
        every: Sparse = sparse.vstack(self._rows, "csr")
        return [every[part::5] for part in range(5)]


class BilinearProgram:
    def __init__(
        self, costs: Floats, anchor: Floats, reach: Floats, equations: Functions, inequalities: Functions
    ) -> None:
        """No variable moves by more than its `reach` in one step."""
        self.costs, self.anchor, self._reach = costs, anchor, reach
        self._groups: Sequence[list[Sparse]] = equations.matrices(), inequalities.matrices()
        self._slopes = [[matrix[:, :-1] for matrix in group] for group in self._groups]

    def values(self, z: Floats) -> tuple[Floats, Floats]:
        first, second = ([matrix @ np.append(z, 1.0) for matrix in group] for group in self._groups)
        return first[0] + first[1] * first[3] + first[2] * first[4], second[0] + second[1] * second[3] + second[
            2
        ] * second[4]

    def slopes(self, z: Floats) -> tuple[Sparse, Sparse]:
        first, second = (
            rows[0]
            + sum(
                sparse.diags(group[other] @ np.append(z, 1.0)) @ rows[own]
                for own, other in ((1, 3), (3, 1), (2, 4), (4, 2))
            )
            for group, rows in zip(self._groups, self._slopes)
        )
        return first, second

    def curvature(self, z: Floats, on_equations: Floats, on_inequalities: Floats) -> Sparse:
        pairs = zip(self._slopes, (on_equations, on_inequalities))
        half: Sparse = sum(
            rows[part].T @ sparse.diags(weights) @ rows[part + 2] for rows, weights in pairs for part in (1, 2)
        )
        return half + half.T

    def polished(self, z: Floats) -> Floats:
        """The nearest point that meets the equations to round-off."""
        for _ in range(4):
            z = z + AugmentedFactor(self.slopes(z)[0], None, 1e-9, broad=False).solve(-self.values(z)[0], refine=True)
        return z

    def metric(self, z: Floats) -> Sparse:
        return sparse.diags(0.1 / self._reach**2)

    def stride(self, z: Floats, step: Floats) -> float:
        return 1 / max(largest(step / self._reach), 1.0)
