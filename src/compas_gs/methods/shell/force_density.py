"""The force density method (Konstantatou 2019, 5.2.1): a net's shape from one linear system."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Mask, components, largest, sum_rows
from compas_gs.errors import EquilibriumError


class Net:
    """Bars with given force densities q, whose free nodes satisfy Σ q (xⱼ − xᵢ) + pᵢ = 0 on each axis.

    The matrix, Cᵀ diag(q) C on the free nodes, is factorised once for all loads (Konstantatou 2019, 5.2.1).

    Parameters
    ----------
    bars : (bars, 2)
    densities : (bars,)
        Force over length. Tension is positive, and the signs may be mixed.
    fixed : (nodes,)
    """

    def __init__(self, bars: Ints, densities: Floats, fixed: Mask) -> None:
        self.bars, self.densities, self.fixed = bars, densities, fixed
        self._free = np.flatnonzero(~fixed)
        number, size = (np.cumsum(~fixed) - 1).astype(np.int32), len(self._free)
        first, second = bars[:, 0], bars[:, 1]
        inner = ~(fixed[first] | fixed[second]) & (densities != 0)
        self._rim = np.flatnonzero(fixed[first] | fixed[second])
        rows, columns, every = number[first[inner]], number[second[inner]], np.arange(size, dtype=np.int32)
        diagonal = (np.bincount(first, densities, len(fixed)) + np.bincount(second, densities, len(fixed)))[self._free]
        places = np.concatenate([rows, columns, every]), np.concatenate([columns, rows, every])
        values = np.concatenate([-densities[inner], -densities[inner], diagonal])
        self._matrix = sparse.csc_matrix((values, places), shape=(size, size))
        self._mixed = densities.min(initial=0) < 0 < densities.max(initial=0)
        self._lu = self._factorise() if size else None

    def _factorise(self) -> SuperLU:
        scale = largest(self.densities)
        with suppress(RuntimeError):
            # Densities of one sign give a definite matrix, which needs no pivoting.
            lu = splu(self._matrix, "MMD_AT_PLUS_A", 0.01 if self._mixed else 0.0, options={"SymmetricMode": True})
            if largest(lu.solve(np.random.default_rng(0).uniform(0, scale, len(self._free)))) < 1e11:
                return lu
        raise self._singular(scale)

    def _singular(self, scale: float) -> EquilibriumError:
        active = self.bars[np.abs(self.densities) > 1e-10 * scale]
        pieces = components(active[:, 0], active[:, 1], len(self.fixed))
        nodes = np.flatnonzero(~np.isin(pieces, pieces[self.fixed]))
        cause = "no bar with a force joins {} to a support. Give those bars a force, or add a support"
        if len(nodes) == 0:
            lu = splu((self._matrix + 1e-9 * scale * sparse.identity(len(self._free))).tocsc())
            mode = np.abs(lu.solve(lu.solve(np.random.default_rng(0).uniform(-1, 1, len(self._free)))))
            nodes = self._free[mode > 0.1 * mode.max()]
            cause = "tension and compression cancel at {}, which can move freely. Change the forces there"
        message = f"No shape: {cause.format(wording.named('node', nodes.tolist()))}."
        return EquilibriumError("singular", message, {"nodes": nodes.tolist()})

    def shape(self, positions: Floats, loads: Floats) -> Floats:
        """(n, k) coordinates in equilibrium with the loads. Of `positions`, only the fixed nodes count."""
        ends, densities = self.bars[self._rim], self.densities[self._rim, None]
        origin = positions[self.fixed.argmax()]
        pulls = np.concatenate([densities * (positions[ends[:, side]] - origin) for side in (1, 0)])
        nodes = self.deflection(loads + sum_rows(ends.T.ravel(), pulls, len(positions))) + origin
        nodes[self.fixed] = positions[self.fixed]
        return nodes

    def deflection(self, loads: Floats) -> Floats:
        """(n, k) what loads add to any shape. Only the axes that have a load cost a solution."""
        moves, axes = np.zeros(loads.shape[::-1]), [axis for axis, column in enumerate(loads.T) if column.any()]
        if self._lu is not None and axes:
            right = loads.T[axes].take(self._free, axis=1).T
            solved = self._lu.solve(right)
            if self._mixed:
                solved += self._lu.solve(right - self._matrix @ solved)
            for axis, column in zip(axes, solved.T):
                moves[axis, self._free] = column
        return moves.T
